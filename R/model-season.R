# The season: which periods the engine is given, and reading the waves that it found.

#' @return Double: the periods to try, shortest first.
#' @noRd
check_season <- function(season, series) {
  if (isFALSE(season)) {
    return(numeric())
  }
  span <- diff(row_positions(series, c(1, NROW(series$value)))) + 1
  # Uneven times can show a cycle that is shorter than their typical step.
  is_uneven <- any(series$position %% 1 != 0)
  shortest <- if (is_uneven) span * .Machine$double.eps else 2
  if (is_auto(season) || isTRUE(season)) {
    # A pattern must repeat to be told from anything else.
    periods <- as.double(series$periods[series$periods >= shortest & 2 * series$periods <= span])
    if (isTRUE(season) && length(periods) == 0) stop_no_periods(series)
    return(sort(periods))
  }
  if (!is_numbers(season) || any(season < shortest | season > span)) {
    wanted <- sprintf(
      "\"auto\", TRUE, FALSE, or periods %s to the length of the series, %s",
      if (is_uneven) "in typical steps, from above 0" else "from 2", format(signif(span, 7))
    )
    stop_argument("season", wanted, season)
  }
  sort(unique(as.double(season)))
}

stop_no_periods <- function(series) {
  cause <- if (length(series$periods) == 0) {
    "the series has no calendar with a season"
  } else {
    sprintf("the series does not cover two cycles of %s steps", signif(min(series$periods), 5))
  }
  stop_argument("season", sprintf("\"auto\", FALSE or a period such as 12, since %s", cause), TRUE)
}

#' The shared season: its waves and its timetable
#' @param position Numeric: real times, as from `row_positions()`.
#' @return Numeric, in the engine's units.
#' @noRd
season_at <- function(fit, position) {
  clock <- season_positions(fit, position)
  season <- waves_at(fit$season, clock) + (timetable_at(fit, "level", clock) %||% 0)
  unless_stuck(season, fit, position)
}

#' The factor by which the season multiplies the variance of the noise
#' @noRd
season_variance_at <- function(fit, position) {
  position <- season_positions(fit, position)
  exp(waves_at(fit$season[["noise"]], position)) * (timetable_at(fit, "variance", position) %||% 1)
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
  timetable <- fit$season$timetable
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
  lapply(fit$season$regime_periods, function(period) {
    cbind(cospi(2 * (position - 1) / period), sinpi(2 * (position - 1) / period))
  })
}

#' @param model List: `fit$model`.
#' @return String.
#' @noRd
describe_season <- function(model) {
  if (length(model$season) == 0) {
    return("no season")
  }
  paste0(
    "season of period ", paste(signif(model$season, 5), collapse = " and "),
    c(local = " by the local clock", UTC = " by UTC")[model[["clock"]]],
    if (isTRUE(model$sharp_season)) " with sharp edges",
    if (isTRUE(model$seasonal_noise)) " (in the noise too)"
  )
}
