# The clock that a season follows. People keep to the local one, and the sun ignores it.

#' @param series A `vsbt_series`.
#' @return `NULL` unless its times are instants in a zone whose clocks change, during the series or
#'   the year after. Else a list of that `zone`, and the `first` instant and the `step`, in seconds.
#' @noRd
local_clock <- function(series) {
  calendar <- series$calendar
  if (!identical(calendar$unit, "second")) {
    return(NULL)
  }
  clock <- list(zone = clock_zone(series), first = calendar$first, step = calendar$step)
  # No summer time has lasted less than a month.
  months <- seq(1, (calendar$last - calendar$first + 3.2e7) / clock$step, 2.5e6 / clock$step)
  if (any(clock_positions(months, clock) != months)) clock
}

#' @param position Numeric: real times, as from `row_positions()`.
#' @param clock `NULL`, or a list from `local_clock()`.
#' @return Numeric: those positions, moved by as much as the clock has been since the first.
#' @noRd
clock_positions <- function(position, clock) {
  if (is.null(clock)) {
    return(position)
  }
  seconds <- round(clock$first + clock$step * (c(1, position) - 1))
  # Clocks change on the quarter hour, so few of the times need be looked up.
  quarters <- 900 * (seconds %/% 900)
  distinct <- unique(quarters)
  ahead <- round(wall_seconds(distinct, clock$zone) - distinct)[match(quarters, distinct)]
  position + (ahead[-1] - ahead[1]) / clock$step
}

season_positions <- function(fit, position) clock_positions(position, fit$scaling[["clock"]])

#' @param data List from `engine_data()`.
#' @return Numeric: the time of each row by the `clock`, from 0. `NULL` if that never changes.
#' @noRd
engine_clock <- function(data, clock) {
  if (is.null(clock)) {
    return(NULL)
  }
  position <- data$position + 1
  if (length(position) == 0) position <- seq_len(NROW(data$value))
  moved <- clock_positions(position, clock)
  if (any(moved != position)) moved - 1
}

#' Runs the engine with the season on the local clock and, if that matters, on UTC
#' @inheritParams fit_series
#' @return List: the better `report`, and the `scaling` that has its `clock`, if any. Until the
#'   clocks have changed nothing tells the two apart, and the local one is taken.
#' @noRd
run_on_best_clock <- function(series, scaling, settings) {
  run <- function(clock) {
    scaling$clock <- clock
    list(report = run_engine(series, scaling, settings), scaling = scaling)
  }
  clock <- if (settings$method == "search") local_clock(series)
  first <- run(if (!identical(settings$clock, "UTC")) clock)
  position <- row_positions(series, seq_len(NROW(series$value)))
  is_told <- !is.null(clock) && length(model_periods(first$report$terms)) > 0 &&
    any(clock_positions(position, clock) != position)
  rival <- if (is_told && is.null(settings$clock)) run(NULL)
  best <- if (isTRUE(rival$report$score > first$report$score)) rival else first
  if (is_told) best$report$terms$clock <- if (is.null(best$scaling$clock)) "UTC" else "local"
  best
}

#' @return `NULL` or string: the clock that a refit keeps to.
#' @noRd
fit_clock <- function(fit) {
  if (!is.null(local_clock(fit$series))) if (is.null(fit$scaling[["clock"]])) "UTC" else "local"
}
