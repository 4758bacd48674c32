# Matching the rows of a ts, zoo or xts to the times of a series.

#' Has `x` times of its own? `stats::lag()` gives them even to a plain vector.
#' @noRd
is_timed <- function(x) inherits(x, "zoo") || !is.null(attr(x, "tsp"))

#' The data of `x`, without its times
#' @noRd
drop_times <- function(x) {
  if (inherits(x, "zoo")) {
    load_class_methods(x)
    return(zoo::coredata(x))
  }
  if (is_timed(x)) {
    oldClass(x) <- setdiff(oldClass(x), c("msts", "mts", "ts", "matrix", "array"))
    attr(x, "tsp") <- NULL
  }
  x
}

#' A row of `x` for each of the `wanted` times, `NA` where it has none
#'
#' @param x Anything. It is taken row by row unless both sides have times.
#' @param wanted List of `time` (`NULL`, or times that may still be text) and `tsp`.
#' @param name String: what to call `x` in messages.
#' @return `x` without its times.
#' @noRd
align_rows <- function(x, wanted, name) {
  if (!is_timed(x) || NROW(wanted$time) < 2) {
    return(drop_times(x))
  }
  rows <- matching_rows(own_times(x), wanted, name)
  if (anyNA(rows)) {
    inform_vsbt(
      sprintf(
        "`%s` was aligned by time, and has no value at %d of the series' %d times.",
        name, sum(is.na(rows)), length(rows)
      ),
      "aligned"
    )
  }
  take_rows(drop_times(x), rows)
}

#' @param own List from `own_times()`.
#' @param least Number: the share of the wanted times that must be found.
#' @return Integer: for each wanted time, its place in `own$time` or `NA`.
#' @noRd
matching_rows <- function(own, wanted, name, least = 0.5, kind = "time") {
  time <- if (is.data.frame(wanted$time)) wanted$time[[1]] else wanted$time
  time <- suppressMessages(read_times(time, "time"))$time
  own$time <- read_times(own$time, name)$time
  rows <- match_times(time, own, wanted$tsp)
  # ts() and zoo() count from 1 when they are given no times, which says nothing about time.
  unset <- !is.object(own$time) && isTRUE(own$time[1] == 1)
  if (unset && anyNA(rows) && is_row_for_row(own, time, wanted$tsp)) {
    return(seq_along(time))
  }
  if (mean(!is.na(rows)) < least) {
    stop_vsbt(
      sprintf(
        "The times of `%s` (%s) do not match those that it is needed at (%s).",
        name, describe_times(own$time), describe_times(time)
      ),
      c(
        "Give it those times, of the same kind and frequency, as with `window()` or `aggregate()`.",
        "To take it row by row instead, first make it plain with `as.numeric()` or `data.frame()`."
      ),
      kind
    )
  }
  rows
}

#' Are times that start at 1 unrelated to `time`, with a row for each?
#' @noRd
is_row_for_row <- function(own, time, tsp) {
  unrelated <- is.object(time) || isTRUE(min(time, na.rm = TRUE) > max(own$time))
  length(own$time) == length(time) && (unrelated || isTRUE(time[1] == 1 && own$tsp[3] != tsp[3]))
}

match_times <- function(time, own, tsp) {
  none <- rep(NA_integer_, length(time))
  if (isTRUE(abs(own$tsp[3] / tsp[3] - 1) > 1e-6)) {
    return(none)
  }
  # Two kinds of time meet in the coarser: a date is in a month, and a date-time in a day.
  fineness <- function(x) match(time_scale(x), c("number", "year", "day", "second"))
  model <- if (fineness(time) <= fineness(own$time)) time else own$time
  wanted <- comparable_numbers(time, model)
  held <- comparable_numbers(own$time, model)
  if (is.null(wanted) || is.null(held) || !isFALSE(is.unsorted(held, strictly = TRUE))) {
    return(none)
  }
  # A thousandth of a step allows for the rounding in the times of a ts.
  tolerance <- if (length(held) > 1) 1e-3 * min(steps_of(held)) else 1e-6
  rows <- pmax(findInterval(wanted + tolerance, held), 1L)
  replace(rows, abs(held[rows] - wanted) > tolerance, NA)
}

#' As `convert_times()`, where plain numbers beside dates are the years of a ts
#' @noRd
comparable_numbers <- function(time, model) {
  if (is.object(model) || !time_scale(time) %in% c("day", "second")) {
    return(convert_times(time, model))
  }
  months <- month_of(convert_times(time, .Date(0)))
  steps <- diff(sort(months))
  if (all(steps > 0)) {
    # A quarter or a year may be dated by any of its months.
    span <- Find(function(span) all(steps %% span == 0), c(12, 3, 1))
    months %/% span * span / 12
  }
}

#' @param zone As from `clock_zone()`: where a date starts.
#' @return Double: `times` as the stored numbers of the class of `model`; `NULL` if it cannot be.
#' @noRd
convert_times <- function(times, model, zone = time_zone(model)) {
  if (inherits(times, "difftime") && inherits(model, "difftime")) units(times) <- units(model)
  numbers <- time_numbers(times)
  switch(paste(time_scale(times), "to", time_scale(model)),
    `day to second` = from_wall_seconds(86400 * numbers, zone),
    `second to second` = in_zone_of(times, model, zone),
    `second to day` = wall_seconds(numbers, time_zone(times)) %/% 86400,
    `second to year` = month_of(convert_times(times, .Date(0))) / 12,
    `day to year` = month_of(numbers) / 12,
    `year to day` = month_start(round(12 * numbers)),
    `year to number` = ,
    `number to year` = numbers,
    if (time_scale(times) == time_scale(model)) numbers
  )
}

#' Date-times are instants. But where `model` keeps to one time of day, times without a zone that
#' keep to it only on the session's clock are the same readings, made in another zone.
#' @return Double: seconds.
#' @noRd
in_zone_of <- function(times, model, zone) {
  seconds <- time_numbers(times)
  if (!lacks_zone(times) || length(model) < 2) {
    return(seconds)
  }
  clock <- unique(wall_seconds(utils::tail(time_numbers(model)), zone) %% 86400)
  keeps_to <- function(wall) length(clock) == 1 && all(wall %% 86400 == clock, na.rm = TRUE)
  wall <- wall_seconds(seconds, "")
  is_moved <- keeps_to(wall) && !keeps_to(wall_seconds(seconds, zone))
  if (is_moved) from_wall_seconds(wall, zone) else seconds
}

describe_times <- function(time) {
  ends <- restore_times(range(time_numbers(time), na.rm = TRUE), time)
  shown <- format_in_style(ends, default_style(ends), decimals = if (!is.object(time)) 3)
  sprintf("%d from %s to %s", length(time), shown[1], shown[2])
}
