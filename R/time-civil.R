# Arithmetic of the Gregorian calendar and of wall clocks. Days count from 1970-01-01,
# and months from January of year 0.

#' The first day of each month
#' @noRd
month_start <- function(month) {
  # Years that begin in March have their leap day last.
  year <- (month - 2) %/% 12
  since_march <- (month - 2) %% 12
  leap_days <- year %/% 4 - year %/% 100 + year %/% 400
  365 * year + leap_days + (153 * since_march + 2) %/% 5 - 719468
}

month_of <- function(days) {
  guess <- floor((days + 719528) / 30.436875)
  guess + (days >= month_start(guess + 1)) - (days < month_start(guess))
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
  replace(monday, month_of(monday + 3) %/% 12 != year, NA)
}

#' What a clock in `zone` reads at each instant, as seconds since it read 1970-01-01
#' @noRd
wall_seconds <- function(seconds, zone) {
  if (zone %in% c("UTC", "GMT")) {
    return(seconds)
  }
  clock <- as.POSIXlt(.POSIXct(seconds, zone))
  days <- month_start(12 * (clock$year + 1900) + clock$mon) + clock$mday - 1
  86400 * days + 3600 * clock$hour + 60 * clock$min + clock$sec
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
