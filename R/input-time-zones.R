# Time zones: from the offsets and names that text carries, and for times that have none.

# Hours ahead of UTC, for the names that have one usual meaning. IST has three, and CST two.
zone_hours <- c(
  z = 0, utc = 0, gmt = 0, wet = 0, west = 1, bst = 1, cet = 1, cest = 2, eet = 2, eest = 3,
  wat = 1, cat = 2, sast = 2, eat = 3, pkt = 5, hkt = 8, sgt = 8, awst = 8, jst = 9, kst = 9,
  acst = 9.5, acdt = 10.5, aest = 10, aedt = 11, nzst = 12, nzdt = 13, nst = -3.5, ndt = -2.5,
  adt = -3, est = -5, edt = -4, cdt = -5, mst = -7, mdt = -6, pst = -8, pdt = -7, akst = -9,
  akdt = -8, hst = -10
)

#' @param names Character, in lower case.
#' @return Double: seconds ahead of UTC, `NA` if unknown.
#' @noRd
zone_offsets <- function(names) {
  # Their summer names show that these are the American ones.
  hours <- c(zone_hours, cst = if ("cdt" %in% names) -6, ast = if ("adt" %in% names) -4)
  3600 * unname(hours[names])
}

#' @param wall Double: the clock readings, as seconds since 1970.
#' @param offset Double: seconds ahead of UTC, `NA` where not given.
#' @param zone `NULL` or string: the zone of readings with no offset.
#' @param named Flag: did the text name its zone?
#' @return POSIXct, in a zone that shows the clock as written if there is need and one is found.
#' @noRd
join_date_time <- function(wall, offset, zone, named) {
  plain <- is.na(offset)
  seconds <- wall - replace(offset, plain, 0)
  if (!is.null(zone)) seconds[plain] <- from_wall_seconds(wall[plain], zone)
  given <- !is.na(wall)
  hours <- unique(offset[given]) / 3600
  if (length(hours) == 1 && hours %in% c(-12:-1, 1:14)) {
    return(.POSIXct(seconds, sprintf("Etc/GMT%+d", -as.integer(hours))))
  }
  needs_zone <- !anyNA(hours) && any(hours != 0) &&
    (length(hours) > 1 || named || follows_wall_clock(wall[given]))
  .POSIXct(seconds, (if (needs_zone) find_zone(seconds[given], offset[given])) %||% "UTC")
}

#' Readings over an hour apart, at a few times of day, are regular only on their own clock
#' @noRd
follows_wall_clock <- function(wall) {
  length(unique(wall %% 86400)) <= 12 && all(diff(sort(wall)) > 3600)
}

#' A zone that has these offsets at these instants, the most widely used first; or `NULL`
#' @noRd
find_zone <- function(seconds, offset) {
  usual <- c(
    "Europe/Berlin", "Europe/London", "Europe/Athens", "America/New_York", "America/Chicago",
    "America/Denver", "America/Los_Angeles", "America/Sao_Paulo", "Australia/Sydney",
    "Pacific/Auckland", "Asia/Kolkata"
  )
  fits <- function(zone, rows) {
    all(round(wall_seconds(seconds[rows], zone) - seconds[rows]) == offset[rows])
  }
  # The rows on each side of a change of offset rule out nearly every zone at little cost.
  changes <- utils::head(which(diff(offset) != 0), 50)
  telling <- c(1, changes, changes + 1)
  is_zone <- function(zone) fits(zone, telling) && fits(zone, seq_along(seconds))
  Find(is_zone, usual) %||% Find(is_zone, sort(OlsonNames(), method = "radix"))
}

#' The name of the session's zone, which means the same in any other session
#' @param seconds Double: instants at which it must show the session's clock.
#' @return String.
#' @noRd
session_zone <- function(seconds) {
  # `Sys.timezone()` remembers its first answer, and on Linux starts a program that may complain.
  if (nzchar(Sys.getenv("TZ"))) {
    return(Sys.getenv("TZ"))
  }
  seconds <- seconds[is.finite(seconds)]
  seconds <- seconds[seq(1, length(seconds), length.out = min(length(seconds), 200))]
  wall <- wall_seconds(seconds, "")
  shows_clock <- function(zone) !is.na(zone) && isTRUE(all(wall_seconds(seconds, zone) == wall))
  link <- Sys.readlink("/etc/localtime")
  linked <- if (grepl("/zoneinfo/", link, fixed = TRUE)) sub(".*/zoneinfo/", "", link) else NA
  Find(shows_clock, linked) %||% Find(shows_clock, suppressWarnings(Sys.timezone())) %||%
    zone_with_offsets(seconds, round(wall - seconds)) %||% "UTC"
}

zone_with_offsets <- function(seconds, offset) {
  if (all(offset == 0)) "UTC" else find_zone(seconds, offset)
}

#' The first release saved times without a zone as they were. If their calendar follows a wall
#' clock, it shows what the offsets were where it was made.
#' @param series A `vsbt_series`.
#' @return The same, with a zone.
#' @noRd
with_fixed_zone <- function(series) {
  if (!lacks_zone(series$time)) {
    return(series)
  }
  seconds <- time_numbers(series$time)
  zone <- session_zone(seconds)
  if (identical(series$calendar$zone, "")) {
    zone <- calendar_zone(series, seconds, zone)
    series$calendar$zone <- zone
  }
  attr(series$time, "tzone") <- zone
  series
}

#' @param own String: the zone to take unless the calendar rules it out.
#' @noRd
calendar_zone <- function(series, seconds, own) {
  calendar <- replace(series$calendar, "zone", "UTC")
  ticks <- calendar$first + calendar$step * (row_positions(series, seq_along(seconds)) - 1)
  offset <- round(ticks_to_numbers(calendar, ticks) - seconds)
  # A reading that the clocks skipped is an hour off, so the rows beside each change are left out.
  is_steady <- c(diff(offset) == 0, TRUE) & c(TRUE, diff(offset) == 0)
  seconds <- seconds[is_steady]
  offset <- offset[is_steady]
  if (all(round(wall_seconds(seconds, own) - seconds) == offset)) {
    return(own)
  }
  zone_with_offsets(seconds, offset) %||% own
}
