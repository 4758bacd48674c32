# The times of a `ts` are years with a fraction, which nobody reads as months or weeks.

#' Have a table of forecasts print such times by name. They stay numbers.
#' @param table Data frame with a column `time`.
#' @param style,frequency The calendar's style and `year_frequency()`, if its series share them.
#' @noRd
with_named_times <- function(table, style, frequency = NULL) {
  in_years <- is.double(table$time) && !is.object(table$time)
  if (!in_years || (is.null(frequency) && !isTRUE(style %in% c("month", "quarter")))) {
    return(table)
  }
  class(table) <- c("vsbt_prediction", class(table))
  structure(table, time_style = style, time_frequency = frequency)
}

#' @export
print.vsbt_prediction <- function(x, ...) {
  table <- as.data.frame(x)
  style <- attr(x, "time_style")
  frequency <- attr(x, "time_frequency")
  time <- table[["time"]]
  # The user may have changed the column since.
  if (!is.null(style) && is_numbers(time)) {
    steps <- time * c(month = 12, quarter = 4, number = NA)[[style]]
    if (isTRUE(all(abs(steps - round(steps)) < 0.1))) table$time <- format_in_style(time, style)
    is_year <- time >= 1000 & time < 1e4
    if (!is.null(frequency) && all(is_year)) table$time <- format_periods(time, frequency)
  }
  print(table, ...)
  invisible(x)
}
