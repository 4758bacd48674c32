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

# The zones that the names of summer time stand for.
summer_zones <- c(
  bst = "Europe/London", west = "Europe/Lisbon", cest = "Europe/Berlin", eest = "Europe/Athens",
  acdt = "Australia/Adelaide", aedt = "Australia/Sydney", nzdt = "Pacific/Auckland",
  ndt = "America/St_Johns", adt = "America/Halifax", edt = "America/New_York",
  cdt = "America/Chicago", mdt = "America/Denver", pdt = "America/Los_Angeles",
  akdt = "America/Anchorage"
)

#' @param wall Double: the clock readings, as seconds since 1970.
#' @param offset Double: seconds ahead of UTC, `NA` where not given.
#' @param zone `NULL`, or as from `clock_zone()`: that of readings with no offset.
#' @param labels Character: the names of zones in the text, in lower case.
#' @return List of `time`, a POSIXct; and its `offsets`, if they change and no zone is named.
#' @noRd
join_date_time <- function(wall, offset, zone, labels = character()) {
  plain <- is.na(offset)
  seconds <- wall - replace(offset, plain, 0)
  if (!is.null(zone)) seconds[plain] <- from_wall_seconds(wall[plain], zone)
  given <- !is.na(wall)
  offset <- offset[given]
  # Summer time moves a clock by an hour at most. Offsets further apart are those of several places.
  if (length(offset) == 0 || anyNA(offset) || diff(range(offset)) > 3600) {
    return(list(time = .POSIXct(seconds, "UTC")))
  }
  named <- Find(
    function(zone) has_offsets(zone, seconds[given], offset),
    summer_zones[names(summer_zones) %in% labels]
  )
  list(
    time = .POSIXct(seconds, named %||% fixed_zone(offset)),
    offsets = if (is.null(named)) offset_table(seconds[given], offset)
  )
}

has_offsets <- function(zone, seconds, offset) {
  all(round(wall_seconds(seconds, zone) - seconds) == offset)
}

#' A zone at the largest of these offsets, in which each local midnight keeps its date
#' @return String.
#' @noRd
fixed_zone <- function(offset) {
  hours <- max(offset) / 3600
  if (hours %in% -12:14) {
    return(if (hours == 0) "UTC" else sprintf("Etc/GMT%+d", -as.integer(hours)))
  }
  # As in those names, POSIX counts west of Greenwich.
  signs <- if (hours > 0) c("+", "-") else c("-", "+")
  clock <- format_clock(abs(max(offset)), "minute")
  sprintf("<%s%s>%s%s", signs[1], sub(":", "", clock), signs[2], clock)
}

#' Offsets that stand in for a zone. Each starts halfway between two rows, and the last one lasts.
#' @return List of the instants `from` which each `offset` holds; `NULL` if there is but one.
#' @noRd
offset_table <- function(seconds, offset) {
  if (all(offset == offset[1])) {
    return(NULL)
  }
  offset <- offset[order(seconds)]
  seconds <- sort(seconds)
  last <- which(diff(offset) != 0)
  list(from = c(-Inf, (seconds[last] + seconds[last + 1]) / 2), offset = offset[c(1, last + 1)])
}

#' The zone of the clock on which a series was recorded
#' @return String, or a list from `offset_table()`.
#' @noRd
clock_zone <- function(series) series$calendar[["offsets"]] %||% time_zone(series$time)

#' Offsets do not say when the clocks will change next. Say so when they are seen to change.
#' @param times List from `join_date_time()`.
#' @inheritParams join_date_time
#' @noRd
note_unnamed_zone <- function(times, offset, zone, name) {
  is_changed <- !is.null(times$offsets)
  if (!is.null(zone)) {
    seconds <- time_numbers(times$time)
    is_unnamed <- is.list(zone) || grepl("^(Etc/GMT|<)", zone)
    moved <- if (is_unnamed) abs(round(wall_seconds(seconds, zone) - seconds) - offset)
    is_changed <- any(moved %in% c(1800, 3600) & offset != 0)
  }
  if (is_changed) {
    inform_vsbt(paste(
      sprintf("The clocks change in `%s`, which has offsets but names no time zone.", name),
      "Forecasts and watches keep to the last offset of the fit, and miss any later change.",
      "To follow those, fit times in your zone, as from",
      "`lubridate::ymd_hms(x, tz = \"Europe/Paris\")`.",
      sep = "\n"
    ), "offsets")
  }
}

#' The name of the session's zone, which means the same in any other session
#' @param seconds Double: instants at which it must show the session's clock.
#' @return String, empty if the system does not tell the name.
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
    if (all(wall == seconds)) "UTC" else ""
}
