# The season: which periods the engine is given, and reading the waves that it found.

#' @return Double: the periods to try, shortest first.
#' @noRd
check_season <- function(season, series) {
  rows <- NROW(series$value)
  if (isFALSE(season)) {
    return(numeric())
  }
  if (is_auto(season)) {
    # A pattern must repeat to be told from anything else.
    return(sort(as.double(series$periods[series$periods >= 2 & 2 * series$periods <= rows])))
  }
  if (!is_numbers(season) || any(season < 2 | season > rows)) {
    wanted <- sprintf("\"auto\", FALSE, or periods from 2 to the length of the series, %d", rows)
    stop_argument("season", wanted, season)
  }
  sort(unique(as.double(season)))
}

#' The shared season
#' @param position Numeric: real times, as from `row_positions()`.
#' @return Numeric, in the engine's units.
#' @noRd
season_at <- function(fit, position) {
  season <- fit$season
  sum <- numeric(length(position))
  for (wave in seq_along(season$frequency)) {
    turns <- 2 * season$frequency[wave] * (position - 1)
    sum <- sum + season$cosine[wave] * cospi(turns) + season$sine[wave] * sinpi(turns)
  }
  sum
}

#' The factor by which the season multiplies the variance of the noise
#' @noRd
season_variance_at <- function(fit, position) rep(1, length(position))

#' The waves that differ between regimes, which follow the regressors in the design
#' @return List of matrices.
#' @noRd
regime_waves <- function(fit, position) {
  lapply(fit$season$regime_periods, function(period) {
    cbind(cospi(2 * (position - 1) / period), sinpi(2 * (position - 1) / period))
  })
}

#' @param model List: `fit$model`.
#' @return String.
#' @noRd
describe_season <- function(model) {
  periods <- paste(signif(model$season, 5), collapse = " and ")
  if (length(model$season) == 0) "no season" else paste("season of period", periods)
}
