# The times of a monthly or quarterly `ts` are years with a fraction, which nobody reads as months.

#' Have a table of forecasts print such times by name. They stay numbers.
#' @param table Data frame with a column `time`.
#' @param style Character: the calendar's style of each series in it.
#' @noRd
with_named_times <- function(table, style) {
  style <- unique(style)
  in_years <- is.double(table$time) && !is.object(table$time)
  if (!in_years || length(style) != 1 || !style %in% c("month", "quarter")) {
    return(table)
  }
  structure(table, time_style = style, class = c("vsbt_prediction", class(table)))
}

#' @export
print.vsbt_prediction <- function(x, ...) {
  table <- as.data.frame(x)
  style <- attr(x, "time_style")
  time <- table[["time"]]
  # The user may have changed the column since.
  if (!is.null(style) && is_numbers(time)) {
    steps <- time * c(month = 12, quarter = 4)[[style]]
    if (all(abs(steps - round(steps)) < 0.1)) table$time <- format_in_style(time, style)
  }
  print(table, ...)
  invisible(x)
}
