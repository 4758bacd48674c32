# Months, weeks and wall clocks as numbers. Days count from 1970-01-01, and months from January
# of year 0.

# The calendar repeats every 400 years. One cycle from base R serves for all, since R walks to
# a distant date a year at a time.
cycle_months <- 4800
cycle_days <- 146097
cycle_starts <- as.double(seq(.Date(0), by = "month", length.out = cycle_months))

#' The first day of each month
#' @noRd
month_start <- function(month) {
  since <- month - 12 * 1970
  cycle_starts[since %% cycle_months + 1] + since %/% cycle_months * cycle_days
}

month_of <- function(days) {
  within <- findInterval(days %% cycle_days, cycle_starts) - 1
  12 * 1970 + within + days %/% cycle_days * cycle_months
}

#' @return Days, `NA` where there is no such date.
#' @noRd
checked_days <- function(year, month, day) {
  count <- 12 * year + month - 1
  days <- month_start(count) + day - 1
  days[which(month < 1 | month > 12 | day < 1 | days >= month_start(count + 1))] <- NA
  days
}

#' @return 0 for Monday to 6 for Sunday.
#' @noRd
weekday_of <- function(days) (days + 3) %% 7

#' The Monday of an ISO week, `NA` if the year has no such week
#' @noRd
iso_week_start <- function(year, week) {
  january_4 <- month_start(12 * year) + 3
  monday <- january_4 - weekday_of(january_4) + 7 * (week - 1)
  replace(monday, as.double(format(.Date(monday), "%G")) != year, NA)
}

#' What a clock in `zone` reads at each instant, as seconds since it read 1970-01-01
#' @param zone As from `clock_zone()`.
#' @noRd
wall_seconds <- function(seconds, zone) {
  if (is.list(zone)) {
    return(seconds + zone$offset[findInterval(seconds, zone$from)])
  }
  if (zone %in% c("UTC", "GMT")) {
    return(seconds)
  }
  clock <- as.POSIXlt(.POSIXct(seconds, zone))
  86400 * as.double(as.Date(clock)) + 3600 * clock$hour + 60 * clock$min + clock$sec
}

#' The inverse of `wall_seconds()`. A skipped reading moves forward, on every platform.
#' @noRd
from_wall_seconds <- function(wall, zone) {
  offset <- function(seconds) round(wall_seconds(seconds, zone) - seconds)
  by_old_offset <- wall - offset(wall - 86400)
  by_new_offset <- wall - offset(by_old_offset)
  exists <- offset(by_new_offset) == offset(by_old_offset)
  ifelse(exists, by_new_offset, by_old_offset)
}

#' Is this an hour at which clocks are put forward or back: early on a Sunday, in season?
#' @noRd
is_clock_change_hour <- function(wall) {
  days <- wall %/% 86400
  weekday_of(days) == 6 & wall %% 86400 < 4.5 * 3600 & (month_of(days) %% 12 + 1) %in% c(3:4, 9:11)
}
