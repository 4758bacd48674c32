# Single trials with a first lag: each regime is a Markov chain of 0 and 1. The engine reports it as
# an autoregression of the link, which has its level and its autocorrelation. What one outcome adds
# to the chance of the next is linear in the chance, and not in the link, so it is added here.

has_lagged_outcomes <- function(fit) is_binomial(fit) && isTRUE(fit$model$order > 0)

#' @param regime List: one of `fit_regimes()`.
#' @return List of the `rate` of 1s in the long run, and the `correlation` of neighbours.
#' @noRd
outcome_chain <- function(regime) {
  correlation <- regime$mean[2]
  list(rate = stats::plogis(regime$mean[1] / (1 - correlation)), correlation = correlation)
}

#' @return The same with an entry for each segment, and the `position` at which it starts.
#' @noRd
segment_chains <- function(fit) {
  chains <- lapply(fit_regimes(fit), outcome_chain)[fit$segments$regime]
  list(
    rate = vapply(chains, `[[`, 0, "rate"), correlation = vapply(chains, `[[`, 0, "correlation"),
    position = row_positions(fit$series, fit$segments$start)
  )
}

#' @param chains List from `segment_chains()`.
#' @return The same with an entry for each `position`.
#' @noRd
chains_at <- function(chains, position) {
  lapply(chains, `[`, findInterval(position, chains$position[-1]) + 1)
}

#' The chance of a 1, some steps after an outcome
#' @param outcome,steps Numeric. Where they are `NA`, the chance is the chain's rate.
#' @noRd
chance_after <- function(chain, outcome, steps) {
  pull <- chain$correlation^round(steps) * (outcome - chain$rate)
  chain$rate + replace(pull, is.na(pull), 0)
}

#' A lag counts the absent rows of a calendar too
#' @param position Numeric: that of successive rows.
#' @noRd
lag_clock <- function(series, position) {
  if (series$calendar$kind == "uneven") seq_along(position) else position
}

#' The chance of a 1 in rows that go on from a series, given the last outcome before each
#' @param value,position Numeric: those of the rows. A value may be `NA`.
#' @param column Whole number: which of the series'.
#' @noRd
chances_onward <- function(chain, series, value, position, column = 1) {
  past <- row_positions(series, seq_len(NROW(series$value)))
  is_before <- past < position[1]
  known <- c(column_of(series$value, column)[is_before], value)
  clock <- lag_clock(series, c(past[is_before], position))
  rows <- sum(is_before) + seq_along(position)
  seen <- which(!is.na(known))
  last <- c(NA, seen)[findInterval(rows - 1, seen) + 1]
  chance_after(chain, known[last], clock[rows] - clock[last])
}

#' @param count Whole number: how many series.
#' @param chances Numeric, or `NULL`: the quantile to take in each row, in place of a draw.
#' @return Matrix with a column for each.
#' @noRd
draw_outcomes <- function(fit, count, chances) {
  position <- row_positions(fit$series, seq_along(fit$series$value))
  chain <- chains_at(segment_chains(fit), position)
  steps <- c(NA, diff(lag_clock(fit$series, position)))
  chances <- matrix(chances %||% stats::runif(length(steps) * count), length(steps), count)
  after_zero <- chances > 1 - chance_after(chain, 0, steps)
  after_one <- chances > 1 - chance_after(chain, 1, steps)
  # A row repeats the one before, or reverses it, or is the same after either, as the first is.
  reversals <- cumsum(after_zero & !after_one)
  afresh <- cummax(seq_along(chances) * (after_zero == after_one))
  matrix((after_zero[afresh] + reversals - reversals[afresh]) %% 2, length(steps))
}

#' The regression of an outcome on the one before: linear, or on the link logistic
#' @return Matrix laid out as `coef()`.
#' @noRd
outcome_coefficients <- function(fit, type) {
  t(vapply(fit_regimes(fit), function(regime) {
    chain <- outcome_chain(regime)
    after <- chance_after(chain, 0:1, 1)
    if (type == "link") after <- stats::qlogis(after)
    c(diff(after), after[1], sqrt(chain$rate * (1 - chain$rate) * (1 - chain$correlation^2)))
  }, numeric(3)))
}

#' The factor by which the last regime's runs raise the variance of a long total
#' @noRd
run_inflation <- function(fit) {
  if (!has_lagged_outcomes(fit)) {
    return(1)
  }
  correlation <- utils::tail(segment_chains(fit)$correlation, 1)
  (1 + correlation) / (1 - correlation)
}
