# Times as text, in the user's units and the same in every locale.

#' @param series A `vsbt_series`.
#' @param times Vector of the class of `series$time`.
#' @return Character, `NA` where the time is.
#' @noRd
format_times <- function(series, times) {
  load_class_methods(series$time)
  frequency <- year_frequency(series)
  if (!is.null(frequency)) {
    return(format_periods(time_numbers(times), frequency))
  }
  calendar <- series$calendar
  zone <- calendar[["offsets"]] %||% time_zone(times)
  if (inherits(times, "POSIXct") && is_at_midnights(calendar, zone)) {
    # Where the clocks skip midnight, R may make it 23:00 of the day before.
    times <- times + 3600 * (wall_seconds(time_numbers(times), zone) %% 86400 == 82800)
  }
  format_in_style(times, calendar$style, calendar$decimals, zone)
}

#' The style that tells these times apart
#' @noRd
default_style <- function(time, zone = time_zone(time)) {
  scale <- time_scale(time)
  if (scale != "second") {
    return(if (scale == "day") "day" else "number")
  }
  seconds <- time_numbers(time)
  if (any(seconds %% 60 != 0)) {
    return("second")
  }
  midnight <- function(at) all(wall_seconds(at, zone) %% 86400 == 0)
  if (midnight(utils::head(seconds)) && midnight(seconds)) "day" else "minute"
}

#' @param style String: "number", "clock", "quarter", "month", "week", "fiscal",
#'   "day", "minute" or "second".
#' @param decimals `NULL` or integer: the decimal places of a number or of the seconds.
#' @param zone As from `clock_zone()`.
#' @noRd
format_in_style <- function(times, style, decimals = NULL, zone = time_zone(times)) {
  numbers <- time_numbers(times)
  text <- rep(NA_character_, length(numbers))
  known <- is.finite(numbers)
  # These know on which month their year starts, and on which day their week.
  if (inherits(times, c("yearquarter", "yearweek"))) {
    return(replace(text, known, format(times[known])))
  }
  numbers <- numbers[known]
  scale <- time_scale(times)
  if (scale == "second") numbers <- round(wall_seconds(numbers, zone), decimals %||% 0)
  months <- function() if (scale == "day") month_of(numbers) else round(12 * numbers)
  text[known] <- switch(style,
    number = paste0(
      format_decimals(numbers, decimals), if (inherits(times, "difftime")) paste("", units(times))
    ),
    clock = format_clock(round(numbers, decimals %||% 0), "second", decimals),
    month = sprintf("%s %.0f", month.abb[months() %% 12 + 1], months() %/% 12),
    quarter = sprintf("%.0f Q%.0f", months() %/% 12, months() %% 12 %/% 3 + 1),
    week = format(.Date(numbers), "%G W%V"),
    fiscal = sprintf("%.0f/%02.0f", numbers, (numbers + 1) %% 100),
    day = format_day(if (scale == "second") numbers %/% 86400 else floor(numbers)),
    paste(format_day(numbers %/% 86400), format_clock(numbers %% 86400, style, decimals))
  )
  text
}

format_decimals <- function(numbers, decimals) {
  sprintf("%.15g", if (is.null(decimals)) numbers else round(numbers, decimals))
}

format_day <- function(days) format(.Date(days), "%Y-%m-%d")

format_clock <- function(seconds, style, decimals) {
  text <- sprintf("%02.0f:%02.0f", seconds %/% 3600, seconds %% 3600 %/% 60)
  if (style == "minute") {
    return(text)
  }
  decimals <- min(decimals %||% 0, 6)
  width <- if (decimals > 0) decimals + 3 else 2
  sprintf(paste0("%s:%0", width, ".", decimals, "f"), text, seconds %% 60)
}
