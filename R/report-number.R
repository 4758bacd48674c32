#' How many changes there are
#'
#' The posterior of the number of changes, main and minor. Its mean is the sum of
#' [vsbt_probability()]. A `known` change counts as far as anything changed there, and a pruned fit
#' counts only those it kept. Where rows are absent from a calendar, several changes may fall
#' between two given rows. Each counts here, so the mean may exceed that sum, and the number in
#' [vsbt_draws()].
#'
#' @param fit A fit from [vsbt()] or [vsbt_paper()], or the fits of [vsbt_many()].
#' @return A data frame with `changes`, from 0 up, and the `probability` of exactly so many. It ends
#'   where all larger numbers together have less than a millionth.
#' @examples
#' vsbt_number(vsbt(Nile))
#'
#' number <- vsbt_number(vsbt(UKDriverDeaths))
#' sum(number$probability[number$changes >= 2])
#' @export
vsbt_number <- function(fit) {
  if (inherits(fit, "vsbt_many")) {
    return(stack_tables(fit, vsbt_number))
  }
  fit <- check_fit(fit)
  probability <- number_probabilities(fit$posterior)
  count <- max(sum(rev(cumsum(rev(probability))) > 1e-6), length(fit$segments$end))
  probability <- c(probability, numeric(count))[seq_len(count)]
  plain_table(list(changes = seq_len(count) - 1L, probability = proportions(probability)))
}
