# Time zones from the offsets and names that text carries.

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
  needs_zone <- !anyNA(hours) && any(hours != 0) && (named || follows_wall_clock(wall[given]))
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
