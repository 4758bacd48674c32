# Finding the calendar in which times are regular.

#' A calendar counts time in ticks of its `unit`, and has an observation every `step` ticks
#'
#' @param unit String: "number" (the stored numbers), "day", "second", "month" or
#'   "business" (days that are open).
#' @param ticks Double, increasing: the times in that unit.
#' @param grid From `find_grid()`; `NULL` makes the calendar uneven.
#' @param ... What the unit needs: `month_day` for months, `open` for business days.
#' @return Plain list. `kind` is "index", "regular" or "uneven"; `first` and `last` are ticks;
#'   `holes` counts the steps of a regular calendar that have no row.
#'   `find_calendar()` adds `label`, `periods`, `style`, `decimals` and any `offsets`. Date-times
#'   that follow a wall clock are first turned into days, by `zone` and `clock` (seconds since
#'   midnight), and a spreadsheet's serial numbers by `origin`.
#' @noRd
new_calendar <- function(unit, ticks, grid, ...) {
  list(
    kind = if (is.null(grid)) "uneven" else "regular", unit = unit,
    step = grid$step %||% lower_median(steps_of(ticks)),
    first = grid$first %||% ticks[1], last = grid$last %||% ticks[length(ticks)],
    holes = grid$holes %||% 0, ...
  )
}

index_calendar <- function(n) {
  list(
    kind = "index", unit = "number", step = 1, first = 1, last = n, label = "",
    periods = numeric(), style = "number"
  )
}

#' @param time Increasing times, from `read_times()`.
#' @param style `NULL` or string: how the user wrote them.
#' @param frequency `NULL` or double: the periods that a ts or zoo declares.
#' @param step `NULL`, or double: the step of times that are known to be even.
#' @param name String: the name of the time column.
#' @param offsets `NULL`, or a list from `offset_table()`.
#' @noRd
find_calendar <- function(time, style, frequency, step = NULL, name = "time", offsets = NULL) {
  numbers <- time_numbers(time)
  zone <- offsets %||% time_zone(time)
  steps <- step %||% steps_of(numbers)
  check_time_span(numbers, steps, time_scale(time))
  calendar <- switch(time_scale(time),
    day = day_calendar(numbers),
    second = second_calendar(numbers, steps, zone),
    serial_calendar(time, name) %||% new_calendar("number", numbers, find_grid(numbers, steps))
  )
  calendar <- c(calendar, describe_calendar(calendar, time, frequency))
  if (is_at_midnights(calendar, zone)) style <- style %||% "day"
  calendar$style <- style %||% year_style(calendar, time) %||% default_style(time, zone)
  calendar$decimals <- time_decimals(numbers, min(steps), calendar$style)
  calendar$offsets <- offsets
  calendar
}

#' Enough decimal places to tell neighbours apart. Numbers get up to two more, but beyond the third
#' only if that shows them exactly, as it does 0.0625.
#' @param step Double: the least between two of the `numbers`.
#' @noRd
time_decimals <- function(numbers, step, style) {
  telling_apart <- function(gap) max(0, ceiling(-log10(gap) - 1e-3))
  if (style != "number") {
    return(telling_apart(step))
  }
  exact <- telling_apart(step) + 2
  first <- seq_len(min(length(numbers), 100))
  ends <- numbers[c(first, length(numbers) + 1L - first)]
  is_exact <- all(abs(ends - round(ends, exact)) < 1e-6 * step)
  if (is_exact) exact else max(telling_apart(step / 2), min(exact, 3))
}

#' A spreadsheet counts days from 30 December 1899. Its numbers stay numbers, on a calendar of days.
#' @return `NULL` unless the column is named as a date, and its numbers run from 1927 to 2119.
#' @noRd
serial_calendar <- function(time, name) {
  named <- grepl("^(date|datum|fecha|timestamp)|(^|[^a-z])date$", ascii_lower(name), perl = TRUE)
  if (named && !is.object(time) && time[1] >= 1e4 && time[length(time)] <= 8e4) {
    origin <- as.double(as.Date("1899-12-30"))
    c(day_calendar(time + origin), list(origin = origin))
  }
}

check_time_span <- function(numbers, steps, scale) {
  ends <- numbers[c(1, length(numbers))]
  million_years <- c(day = 3.65e8, second = 3.15e13, year = 1e6, number = Inf)[[scale]]
  if (!is.finite(diff(ends) / min(steps)) || max(abs(ends)) > million_years) {
    stop_vsbt(
      "The times are too large, or too far apart, to compute with.",
      "Check their unit: milliseconds read as seconds or days are a common cause.", "time"
    )
  }
}

day_calendar <- function(days) {
  steps <- steps_of(days)
  if (any(steps != round(steps))) {
    return(new_calendar("day", days, find_grid(days, steps)))
  }
  days <- floor(days)
  # Months come first, since 1 July, 1 August and 1 September are also 31 days apart.
  monthly <- if (min(steps) >= 21) month_calendar(days)
  if (isTRUE(monthly$month_day$exact)) {
    return(monthly)
  }
  grid <- exact_grid(days, steps)
  if (is.null(grid)) {
    found <- if (identical(monthly$kind, "regular")) monthly else business_calendar(days, steps)
    if (!is.null(found)) {
      return(found)
    }
  }
  new_calendar("day", days, grid %||% find_grid(days, steps, whole = TRUE))
}

#' Dates that fall on about the same day of their months
#' @noRd
month_calendar <- function(days) {
  months <- month_of(days)
  if (anyDuplicated(months) > 0) {
    return(NULL)
  }
  day <- days - month_start(months) + 1
  weekday <- lower_median(weekday_of(days))
  rules <- list(
    list(day = max(day), roll = 0), list(day = 31, roll = 0),
    list(day = 31, roll = -1, open = 0:4), list(day = min(day), roll = 1, open = 0:4),
    list(day = 31, roll = -1, open = weekday),
    list(day = 7 * ((min(day) - 1) %/% 7) + 1, roll = 1, open = weekday),
    list(day = lower_median(day), roll = 0)
  )
  # The 30th of April, June and September is the end of the month.
  if (all(days + 1 == month_start(months + 1))) rules <- rules[2]
  misses <- list()
  for (rule in rules) {
    miss <- abs(days - day_of_month(rule, months))
    misses <- c(misses, list(miss))
    if (max(miss) == 0) break
  }
  best <- which.min(vapply(misses, function(miss) sum(miss > 0), 0L))
  if (max(misses[[best]]) > 7) {
    return(NULL)
  }
  rule <- c(rules[[best]], exact = rules[[best]]$roll == 0 && all(misses[[best]] == 0))
  new_calendar("month", months, exact_holed_grid(months), month_day = rule)
}

#' @param rule List: `day` of the month (or its last, if shorter), moved by `roll` days at
#'   a time until its weekday is in `open`.
#' @noRd
day_of_month <- function(rule, months) {
  days <- pmin(month_start(months) + rule$day, month_start(months + 1)) - 1
  if (rule$roll != 0) {
    for (attempt in 1:6) days <- days + rule$roll * !weekday_of(days) %in% rule$open
  }
  days
}

#' Working days, of which holidays and other absent days are holes
#' @noRd
business_calendar <- function(days, steps) {
  if (min(steps) > 1) {
    return(NULL)
  }
  open <- open_days(days)
  if (is.null(open)) {
    return(NULL)
  }
  ticks <- business_ticks(days, open)
  grid <- exact_holed_grid(ticks)
  # Among many holes, closed days may be chance. So many rows bring that chance to 3%.
  proven <- length(days) >= if (all(open <= 4)) 10 else 35
  if (identical(grid$step, 1) && (proven || (grid$holes %||% 0) <= 0.1 * length(days))) {
    new_calendar("business", ticks, grid, open = open)
  }
}

#' A working week other than Monday to Friday must show itself three times
#' @return Weekdays, as from `weekday_of()`; or `NULL`.
#' @noRd
open_days <- function(days) {
  open <- which(tabulate(weekday_of(days) + 1, 7) > 0) - 1
  if (all(open <= 4)) 0:4 else if (length(open) %in% 5:6 && length(days) >= 3 * length(open)) open
}

business_ticks <- function(days, open) {
  (days + 3) %/% 7 * length(open) + findInterval(weekday_of(days), open) - 1
}
