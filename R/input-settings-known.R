# Changes that the user imposes.

#' @param known `NULL`, or times in the series' own class; text is read as the series' was.
#' @return Integer: the index of each change, in order.
#' @noRd
check_known <- function(known, series, min_length) {
  if (length(known) == 0) {
    return(integer())
  }
  rows <- NROW(series$value)
  cuts <- sort(unique(rows_through(known, series, "known")))
  if (cuts[1] < 1 || cuts[length(cuts)] >= rows) {
    stop_vsbt(
      "Each `known` time must lie within the series, and before its last row.",
      sprintf("A change is imposed after that time. The series spans %s.", describe_span(series))
    )
  }
  usable <- cumsum(usable_rows(series) %||% rep(TRUE, rows))
  if (any(diff(c(0, usable[c(cuts, rows)])) < min_length)) {
    stop_vsbt(
      sprintf("`known` leaves a segment with fewer than %s.", count_of(min_length, "observation")),
      "Move or drop a time, or lower `min_length`."
    )
  }
  cuts
}

#' @param name String: the argument that gave the times.
#' @return Integer: the last row at or before each, or 0.
#' @noRd
rows_through <- function(given, series, name) {
  times <- as.double(axis_times(series$time))
  # A month of a ts is a fraction of a year, which is printed, and so typed, rounded.
  slack <- min(diff(unique(times))) / 10
  wanted <- known_times(given, series, name)
  rows <- findInterval(wanted + slack, times)
  # So is any other number: one that is typed as the next row prints stands for that row.
  following <- times[pmin(rows + 1L, length(times))]
  is_next <- series$calendar$style == "number" &
    format_decimals(following, series$calendar$decimals) == format_decimals(wanted, NULL)
  replace(rows, is_next, findInterval(following[is_next], times))
}

#' @return Double: the times on the series' axis.
#' @noRd
known_times <- function(known, series, name) {
  given <- times_on_axis(known, series)
  if (is.null(given)) {
    example <- dQuote(format_times(series, series$time[NROW(series$value) %/% 2]), FALSE)
    stop_argument(name, sprintf("times like those of the series, such as %s", example), known)
  }
  as.double(given)
}

#' @param times Anything that the user gave as times of the series.
#' @return As from `axis_times()`, or `NULL` unless all of them are such times.
#' @noRd
times_on_axis <- function(times, series) {
  own <- axis_times(series$time[1])
  given <- if (is_text(times)) text_times(as.character(times), series) else times
  given <- in_own_units(given, series$time)
  if (is.numeric(given) && is.object(own)) given <- read_like(given, series)
  given <- if (is.numeric(given) || is_time_class(given)) axis_times(given)
  if (inherits(given, "Date")) given <- dates_on_axis(given, own, series)
  if (length(given) == length(times) && !anyNA(given) && identical(class(given), class(own))) given
}

#' Times as the fit prints them, or else as any column of times is read
#' @noRd
text_times <- function(text, series) {
  rows <- match(text, format_times(series, series$time))
  if (!anyNA(rows)) {
    return(series$time[rows])
  }
  read_like(text, series)
}

#' @return The times as those of the series were read, or `NULL` if they cannot be.
#' @noRd
read_like <- function(times, series) {
  tryCatch(
    read_times(times, "known", reading_of(series))$time,
    vsbt_error = function(error) NULL
  )
}

#' @param own The series' times.
#' @return Durations as numbers in the units of those, if they have any; anything else as it is.
#' @noRd
in_own_units <- function(times, own) {
  if (!is_duration(own) || !(is_duration(times) || inherits(times, c("Period", "Duration")))) {
    return(times)
  }
  bare_numbers(in_units(times, "secs")) / unit_seconds(own)
}

#' A date stands for its midnight among date-times, and for its month among months
#' @param own One time of the series, on its axis.
#' @noRd
dates_on_axis <- function(dates, own, series) {
  if (inherits(own, "POSIXct")) {
    return(restore_times(convert_times(dates, own, clock_zone(series)), own))
  }
  if (inherits(own, "Date") || !series$calendar$style %in% c("quarter", "month")) {
    return(dates)
  }
  fields <- as.POSIXlt(dates)
  1900 + fields$year + fields$mon / 12
}

#' @param count Whole number: how many changes there must be.
#' @param noun String: what they are, for the message.
#' @noRd
check_limits <- function(count, noun, settings) {
  # A wandering baseline never comes back after a jump, so each starts a new regime.
  regimes <- 1 + if (isTRUE(settings$wander)) count else min(count, 1)
  if (count >= 2^settings$max_depth || regimes > settings$max_regimes) {
    changes <- count_of(count, noun)
    stop_vsbt(
      sprintf("`max_depth` and `max_regimes` leave no room for %s.", changes),
      "Raise them, or leave them out."
    )
  }
}
