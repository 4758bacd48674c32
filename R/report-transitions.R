#' The chance of moving from one regime to another
#'
#' For a fit in which a regime returns: how likely each regime is to go on from one row to the
#' next, or to give way to each of the others. `tidy(fit, "regimes")` has the `share` of the rows
#' that each regime holds, and the `duration` of a stay in it.
#'
#' If the regimes follow a Markov chain (see `switching` in [vsbt()]), this is its posterior, which
#' allows for switches that are unsure or too brief to be listed. Otherwise the moves between the
#' rows of [vsbt_segments()] are counted as if they were certain. Either way each regime is first
#' credited with one stay of five rows, so that no move is ruled out.
#'
#' A move is from one time to the next: rows that share a time make one step, and each absent row of
#' a calendar makes one too.
#'
#' @inheritParams vsbt_segments
#' @param level Number: the level of the credible bounds, as a fraction or a percentage.
#' @return A data frame with a row for each pair of regimes, staying included:
#'   \describe{
#'     \item{`from`, `to`}{The regimes.}
#'     \item{`probability`}{That a row of `from` is followed by one of `to`: the posterior mean.
#'       Those of each `from` add up to 1.}
#'     \item{`lower`, `upper`}{Its bounds. They reach 0 for a move that was never seen, and always
#'       hold the `probability`.}
#'   }
#'   If no regime returns, that is an error of class `vsbt_error_transitions`. Among many fits, such
#'   a series has no rows.
#' @seealso [vsbt_membership()] for the probability of each regime in each row.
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
