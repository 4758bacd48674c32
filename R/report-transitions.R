#' The chance of moving from one regime to another
#'
#' For a [Markov chain][vsbt_model], the posterior of its transitions from one time step to the
#' next. For other fits in which a regime returns, the listed changes are counted as certain. The
#' prior credits each regime with one stay of five rows.
#'
#' @inheritParams vsbt_segments
#' @param level The level of the bounds, as a fraction or percentage.
#' @return A data frame with a row for each pair of regimes, staying included:
#'   \describe{
#'     \item{`from`, `to`}{The regimes.}
#'     \item{`probability`}{That `to` follows `from`: the posterior mean.}
#'     \item{`lower`, `upper`}{Bounds that hold it, and reach 0 for a move never seen.}
#'   }
#'   If no regime returns, the error has class `vsbt_error_transitions`; among many fits, that
#'   series has no rows.
#' @seealso [vsbt_membership()], [tidy.vsbt()]
#' @examples
#' set.seed(1)
#' busy <- rep(rep(0:1, 20), rgeom(40, c(0.05, 0.15)) + 1)
#' fit <- vsbt(rnorm(length(busy), 10 + 3 * busy))
#' vsbt_transitions(fit)
#' xtabs(probability ~ from + to, vsbt_transitions(fit))
#' tidy(fit, "regimes")
#' @export
vsbt_transitions <- function(fit, level = 0.95) {
  if (!inherits(fit, "vsbt_many")) fit <- check_fit(fit)
  level <- check_levels(level)
  if (inherits(fit, "vsbt_many")) {
    return(stack_tables(fit, transition_table, level))
  }
  if (!has_transitions(fit)) {
    stop_vsbt(
      "No regime returns in this fit, so it has no transitions to estimate.",
      "To look for regimes that take turns, fit with `switching = TRUE` in vsbt().", "transitions"
    )
  }
  transition_table(fit, level)
}

#' @return Data frame, which has no rows if no regime returns.
#' @noRd
transition_table <- function(fit, level) {
  posterior <- t(if (has_transitions(fit)) transition_posterior(fit) else diag(0))
  from <- as.vector(col(posterior))
  own <- as.vector(posterior)
  others <- colSums(posterior)[from] - own
  probability <- own / (own + others)
  # A density that is highest at 0 or at 1 has no tail there.
  below <- (1 - level) * (0.5 - (own <= 1) / 2 + (others <= 1) / 2)
  plain_table(list(
    from = from, to = as.vector(row(posterior)), probability = probability,
    lower = pmin(stats::qbeta(below, own, others), probability),
    upper = pmax(stats::qbeta(pmin(below + level, 1), own, others), probability)
  ))
}
