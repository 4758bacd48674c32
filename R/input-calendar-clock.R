# Calendars of date-times, which may follow a wall clock across daylight saving.

second_calendar <- function(seconds, steps, zone) {
  if (min(steps) >= 23 * 3600) {
    # Dates turned into date-times are at midnight in UTC, whatever zone shows them.
    daily <- time_of_day_calendar(seconds, zone) %||% time_of_day_calendar(seconds, "UTC")
    if (!is.null(daily)) {
      return(daily)
    }
  }
  grid <- exact_grid(seconds, steps)
  found <- if (is.null(grid)) wall_clock_calendar(seconds, steps, zone)
  found %||% new_calendar("second", seconds, grid %||% find_grid(seconds, steps))
}

#' Days at one time of day, or an hour beside it on a day when the clocks skipped that time
#' @noRd
time_of_day_calendar <- function(seconds, zone) {
  wall <- wall_seconds(seconds, zone)
  clock <- lower_median(wall %% 86400)
  days <- round((wall - clock) / 86400)
  off <- which(wall %% 86400 != clock)
  meant <- 86400 * days[off] + clock
  is_skipped <- function() {
    # Offsets tell only between which rows the clocks changed.
    if (is.list(zone)) {
      return(off %in% outer(which(diff(round(wall - seconds)) > 0), 0:1, `+`))
    }
    wall_seconds(from_wall_seconds(meant, zone), zone) != meant
  }
  if (length(off) == 0 || (all(abs(wall[off] - meant) <= 3600) && all(is_skipped()))) {
    c(day_calendar(days), list(zone = zone, clock = clock))
  }
}

is_at_midnights <- function(calendar, zone) {
  identical(calendar$zone, zone) && calendar$clock == 0 && calendar$step %% 1 == 0 &&
    calendar$first %% 1 == 0
}

#' Times that are on a grid but for an hour's jump wherever the clocks changed
#' @noRd
wall_clock_calendar <- function(seconds, steps, zone) {
  step <- lower_median(steps)
  jumps <- steps %% step
  if (all(jumps == 0) || !all(jumps %in% (c(0, 3600, -3600) %% step))) {
    return(NULL)
  }
  wall <- wall_seconds(seconds, zone)
  grid <- exact_holed_grid(wall)
  if (!is.null(grid)) {
    in_ticks <- names(grid) != "holes"
    grid[in_ticks] <- lapply(grid[in_ticks], `/`, 86400)
    new_calendar("day", wall / 86400, grid, zone = zone, clock = 0)
  }
}
