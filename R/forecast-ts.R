# A series on the time axis of a `ts`, which is what the forecast package reads.

#' Where the rows of a series lie in a `ts`
#' @param series A `vsbt_series`.
#' @return List of `frequency`, `end` (the time of the last row) and `slots` (of each row).
#' @noRd
ts_frame <- function(series) {
  slots <- grid_slots(series)
  if (!is.null(series$tsp)) {
    return(list(frequency = series$tsp[3], end = series$tsp[2], slots = slots))
  }
  calendar <- series$calendar
  count <- slots[length(slots)]
  regular <- calendar$kind == "regular"
  periods <- if (regular) calendar$periods
  # A cycle that the series never completes would leave no seasonal naive forecast to scale by.
  if (!calendar$unit %in% c("month", "number")) periods <- periods[periods < count]
  frequency <- if (length(periods) > 0) min(periods) else 1
  end <- if (regular) calendar_end(calendar, frequency)
  list(frequency = frequency, end = end %||% (1 + (count - 1) / frequency), slots = slots)
}

#' Rows keep their places on a grid with holes, unless the holes would dwarf the series
#' @noRd
grid_slots <- function(series) {
  rows <- seq_along(series$time)
  if (series$calendar$kind != "regular" || is.null(series$position)) {
    return(rows)
  }
  slots <- round(series$position - series$position[1]) + 1
  if (slots[length(slots)] <= max(1e6, 10 * length(rows))) slots else rows
}

#' @return The last time, if a cycle is a year or one unit of the times; else `NULL`.
#' @noRd
calendar_end <- function(calendar, frequency) {
  cycle <- c(month = 12, day = 365.25, number = 1)[calendar$unit]
  if (!isTRUE(abs(calendar$step * frequency / cycle - 1) < 1e-6)) {
    return(NULL)
  }
  last <- calendar$last
  switch(calendar$unit,
    month = last %/% calendar$step / frequency,
    day = 1970 + last / 365.25,
    number = if (calendar$style == "number") last else round(last * frequency) / frequency
  )
}

#' @param values Numeric: one for each row.
#' @param frame List from `ts_frame()`.
#' @noRd
past_as_ts <- function(values, frame) {
  filled <- rep(NA_real_, max(frame$slots))
  filled[frame$slots] <- as.double(values)
  if (anyDuplicated(frame$slots) > 0) {
    means <- as.vector(tapply(as.double(values), frame$slots, mean, na.rm = TRUE))
    filled[unique(frame$slots)] <- replace(means, is.nan(means), NA)
  }
  stats::ts(filled, end = frame$end, frequency = frame$frequency)
}

future_as_ts <- function(values, frame) {
  stats::ts(values, start = frame$end + 1 / frame$frequency, frequency = frame$frequency)
}
