# The season that the engine found, at any time.

#' The shared season: its waves and its timetable
#' @param position Numeric: real times, as from `row_positions()`.
#' @return Numeric, in the engine's units.
#' @noRd
season_at <- function(fit, position) {
  clock <- season_positions(fit, position)
  season <- waves_at(fit$result$season, clock) + (timetable_at(fit, "level", clock) %||% 0)
  unless_stuck(season, fit, position)
}

#' The factor by which the season multiplies the variance of the noise
#' @noRd
season_variance_at <- function(fit, position) {
  position <- season_positions(fit, position)
  smooth <- exp(waves_at(season_waves(fit)[["noise"]], position))
  smooth * (timetable_at(fit, "variance", position) %||% 1)
}

#' @param waves `NULL`, or a list of `frequency`, `cosine` and `sine`.
#' @noRd
waves_at <- function(waves, position) {
  sum <- numeric(length(position))
  for (wave in seq_along(waves$frequency)) {
    turns <- 2 * waves$frequency[wave] * (position - 1)
    sum <- sum + waves$cosine[wave] * cospi(turns) + waves$sine[wave] * sinpi(turns)
  }
  sum
}

#' @param what String: `"level"` or `"variance"`.
#' @return Numeric: its value in the nearest slot of the cycle. `NULL` if the fit has no timetable.
#' @noRd
timetable_at <- function(fit, what, position) {
  timetable <- fit$result$season$timetable
  if (!is.null(timetable)) {
    slots <- length(timetable[[what]])
    turns <- (position - 1) / timetable$period
    timetable[[what]][floor((turns - floor(turns)) * slots + 0.5) %% slots + 1]
  }
}

#' The waves that differ between regimes, which follow the regressors in the design
#' @return List of matrices.
#' @noRd
regime_waves <- function(fit, position) {
  position <- season_positions(fit, position)
  lapply(fit$result$season$regime_periods, function(period) {
    cbind(cospi(2 * (position - 1) / period), sinpi(2 * (position - 1) / period))
  })
}

#' A gauge that stuck at one value had no season in those rows
#' @param season Numeric: its value at each `position`.
#' @return The same, with 0 where the series was stuck. One that ends so is taken to stay so.
#' @noRd
unless_stuck <- function(season, fit, position) {
  stuck <- fit$result[["stuck"]]
  if (is.null(stuck)) {
    return(season)
  }
  last <- row_positions(fit$series, stuck$end)
  last[stuck$end >= max(which(!is.na(fit$series$value)))] <- Inf
  run <- findInterval(position, row_positions(fit$series, stuck$start))
  replace(season, position <= c(-Inf, last)[run + 1], 0)
}

#' @return List: the shared waves, with the `frequency`, `cosine`, `sine` and `variance` of each,
#'   and the `regime_periods` of the waves that regimes have of their own.
#' @noRd
season_waves <- function(fit) fit$result$season
