# A `ts` holds years with a fraction, which nobody reads as weeks. They are named by their year
# and their place in it, as `cycle()` counts it. That claims no date, which a `ts` does not have.

#' @param series A `vsbt_series`.
#' @return Number: the steps in a year, if its times are named so. Else `NULL`.
#' @noRd
year_frequency <- function(series) {
  calendar <- series$calendar
  # Other numbers from 1000 to 2500 need not be years. A zoo shows its frequency in the label.
  is_declared <- !is.null(series$tsp) || startsWith(calendar$label %||% "", "frequency")
  is_fraction <- is_declared && calendar$style == "number" && !is.object(series$time)
  if (is_fraction && calendar$step <= 0.501 && is_years(calendar, series$time)) {
    signif(1 / calendar$step, 9)
  }
}

#' Halves, weeks and days; any other period is "p", as when a `ts` is printed
#' @noRd
period_letter <- function(frequency) {
  c("p", "H", "W", "W", "D", "D")[match(round(frequency), c(2, 52, 53, 365, 366), 0) + 1]
}

# A time is named for the period whose start is nearest. Just under a half settles ties one way.
period_slack <- 0.499

#' @param years Double: years with a fraction.
#' @return List of the `year`, and the `place` in it from 1.
#' @noRd
year_periods <- function(years, frequency) {
  years <- years + period_slack / frequency
  list(year = floor(years), place = floor(years %% 1 * frequency) + 1)
}

#' @return Character, such as "2004 W36"; `NA` where the time is.
#' @noRd
format_periods <- function(years, frequency) {
  period <- year_periods(years, frequency)
  digits <- nchar(ceiling(frequency))
  text <- sprintf("%.0f %s%0*.0f", period$year, period_letter(frequency), digits, period$place)
  replace(text, !is.finite(years), NA)
}

#' The inverse of `format_periods()`, within the series or beyond it
#' @param frequency From `year_frequency()`.
#' @param origin Number: a time of the series.
#' @return Double, `NA` where there is no such period; `NULL` if no text is of this form.
#' @noRd
parse_periods <- function(text, frequency, origin) {
  if (is.null(frequency)) {
    return(NULL)
  }
  pattern <- sprintf("(?i)^(?<year>\\d{4})[- ]*%s(?<place>\\d+)$", period_letter(frequency))
  given <- lapply(match_groups(pattern, text), as.double)
  earliest <- given$year + (given$place - 1 - period_slack) / frequency
  years <- origin + ceiling((earliest - origin) * frequency) / frequency
  is_real <- year_periods(years, frequency)$year == given$year
  if (!all(is.na(years))) ifelse(is_real, years, NA)
}
