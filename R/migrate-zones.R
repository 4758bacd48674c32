# Zones for the date-times of old fits and watches.

#' The first release saved times without a zone as they were. If their calendar follows a wall
#' clock, it shows what the offsets were where it was made.
#' @param series A `vsbt_series`.
#' @return The same, in the session's zone unless the calendar rules that out.
#' @noRd
with_fixed_zone <- function(series) {
  if (!lacks_zone(series$time)) {
    return(series)
  }
  seconds <- time_numbers(series$time)
  zone <- session_zone(seconds)
  if (identical(series$calendar$zone, "")) {
    offset <- calendar_offsets(series, seconds)
    # A date that a holiday moved is whole days off.
    is_on_grid <- abs(offset - lower_median(offset)) <= 3600
    seconds <- seconds[is_on_grid]
    offset <- offset[is_on_grid]
    # A reading that the clocks skipped is an hour off, so rows beside a change rule nothing out.
    is_steady <- c(diff(offset) == 0, TRUE) & c(TRUE, diff(offset) == 0)
    if (!has_offsets(zone, seconds[is_steady], offset[is_steady])) {
      zone <- fixed_zone(offset)
      series$calendar$offsets <- offset_table(seconds, offset)
    }
    series$calendar$zone <- series$calendar[["offsets"]] %||% zone
  }
  attr(series$time, "tzone") <- zone
  series
}

#' @return Double: the offset from UTC that the calendar implies at each of the `seconds`.
#' @noRd
calendar_offsets <- function(series, seconds) {
  calendar <- replace(series$calendar, "zone", "UTC")
  ticks <- calendar$first + calendar$step * (row_positions(series, seq_along(seconds)) - 1)
  round(ticks_to_numbers(calendar, ticks) - seconds)
}
