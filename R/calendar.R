# Finding the calendar in which times are regular.

#' A calendar counts time in ticks of its `unit`, and has an observation every `step` ticks
#'
#' @param unit String: "number" (the stored numbers), "day", "second", "month" or
#'   "business" (days that are open).
#' @param ticks Double, increasing: the times in that unit.
#' @param grid From `even_grid()`; `NULL` makes the calendar uneven.
#' @param ... What the unit needs: `month_day` for months, `open` for business days.
#' @return Plain list. `kind` is "index", "regular" or "uneven"; `first` and `last` are ticks.
#'   `find_calendar()` adds `label`, `periods`, `style` and `decimals`. Date-times that follow
#'   a wall clock are first turned into days, by `zone` and `clock` (seconds since midnight).
#' @noRd
new_calendar <- function(unit, ticks, grid, ...) {
  list(
    kind = if (is.null(grid)) "uneven" else "regular", unit = unit,
    step = grid$step %||% lower_median(steps_of(ticks)),
    first = ticks[1], last = grid$last %||% ticks[length(ticks)], ...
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
#' @noRd
find_calendar <- function(time, style, frequency, step = NULL) {
  numbers <- time_numbers(time)
  steps <- step %||% steps_of(numbers)
  check_time_span(numbers, steps, time_scale(time))
  calendar <- switch(time_scale(time),
    day = day_calendar(numbers),
    second = second_calendar(numbers, steps, time_zone(time)),
    new_calendar("number", numbers, even_grid(numbers, steps))
  )
  calendar <- c(calendar, describe_calendar(calendar, time, frequency))
  calendar$style <- style %||% year_style(calendar, time) %||% default_style(time)
  # Enough decimal places to tell neighbours apart, and one more for a fractional number.
  decimals <- max(0, ceiling(-log10(min(steps)) - 1e-3))
  calendar$decimals <- if (calendar$style == "number") decimals + 2 else decimals
  calendar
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

#' As `diff()`, whose negative indices are slow on long vectors
#' @noRd
steps_of <- function(x) x[seq.int(2, length(x))] - x[seq_len(length(x) - 1)]

lower_median <- function(x) {
  middle <- (length(x) + 1) %/% 2
  sort(x, partial = middle)[middle]
}

#' @return List of `step` and `last` if all steps are equal but for rounding, else `NULL`.
#' @noRd
exact_grid <- function(ticks, steps = steps_of(ticks)) {
  n <- length(ticks)
  step <- (ticks[n] - ticks[1]) / (n - 1)
  if (max(steps) - min(steps) <= 1e-6 * step) list(step = step, last = ticks[n])
}

#' As `exact_grid()`, but also for times that stray a little from their grid: a logger's
#' jitter, rounded decimal years, a weekly close moved a day by a holiday
#' @param whole Logical: must the step be a whole number?
#' @noRd
even_grid <- function(ticks, steps = steps_of(ticks), whole = FALSE) {
  slack <- 0.15
  exact <- exact_grid(ticks, steps)
  n <- length(ticks)
  mean_step <- (ticks[n] - ticks[1]) / (n - 1)
  if (!is.null(exact) || max(abs(range(steps) / mean_step - 1)) > 2 * slack) {
    return(exact)
  }
  round_step <- if (mean_step >= 1) round(mean_step) else 1 / round(1 / mean_step)
  for (step in c(round_step, if (!whole) mean_step)) {
    ends <- ticks + step * (n - seq_len(n))
    last <- lower_median(ends)
    if (max(abs(ends - last)) <= slack * step) {
      return(list(step = step, last = last))
    }
  }
  NULL
}

day_calendar <- function(days) {
  steps <- steps_of(days)
  if (any(steps != round(steps))) {
    return(new_calendar("day", days, even_grid(days, steps)))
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
  new_calendar("day", days, grid %||% even_grid(days, steps, whole = TRUE))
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
  new_calendar("month", months, exact_grid(months), month_day = rule)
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

#' Every working day, but for holidays: up to a tenth of the days, and two weeks at a stretch
#' @noRd
business_calendar <- function(days, steps) {
  if (min(steps) > 1) {
    return(NULL)
  }
  open <- which(tabulate(weekday_of(days) + 1, 7) > 0) - 1
  # A working week other than Monday to Friday must show itself three times.
  other_week <- length(open) %in% 5:6 && length(days) >= 3 * length(open)
  if (all(open <= 4)) {
    open <- 0:4
  } else if (!other_week) {
    return(NULL)
  }
  ticks <- business_ticks(days, open)
  skipped <- steps_of(ticks) - 1
  if (sum(skipped) > 0.1 * length(days) + 2 * (length(days) >= 10) || max(skipped) > 10) {
    return(NULL)
  }
  grid <- list(step = 1, last = ticks[length(ticks)])
  new_calendar("business", ticks, grid, open = open, holidays = sum(skipped))
}

business_ticks <- function(days, open) {
  (days + 3) %/% 7 * length(open) + findInterval(weekday_of(days), open) - 1
}

second_calendar <- function(seconds, steps, zone) {
  if (min(steps) >= 23 * 3600) {
    # Dates turned into date-times are at midnight in UTC, whatever zone shows them.
    for (clock_zone in c(zone, "UTC")) {
      wall <- wall_seconds(seconds, clock_zone)
      clock <- wall[1] %% 86400
      if (all(wall %% 86400 == clock)) {
        return(c(day_calendar(wall %/% 86400), list(zone = clock_zone, clock = clock)))
      }
    }
  }
  grid <- exact_grid(seconds, steps)
  found <- if (is.null(grid)) daylight_saving_calendar(seconds, steps, zone)
  found %||% new_calendar("second", seconds, grid %||% even_grid(seconds, steps))
}

#' Times whose steps are equal except where the clocks changed
#' @noRd
daylight_saving_calendar <- function(seconds, steps, zone) {
  step <- lower_median(steps)
  jumps <- which(steps != step)
  if (!all(abs(steps[jumps] - step) == 3600)) {
    return(NULL)
  }
  grid <- list(step = step, last = seconds[length(seconds)])
  if (zone == "UTC") {
    # Local readings that were given no zone skip an hour in spring.
    skips <- step <= 3600 && all(steps[jumps] > step & is_clock_change_hour(seconds[jumps + 1]))
    return(if (skips) new_calendar("second", seconds, grid))
  }
  wall <- wall_seconds(seconds, zone)
  grid <- exact_grid(wall)
  if (!is.null(grid)) {
    new_calendar("day", wall / 86400, lapply(grid, `/`, 86400), zone = zone, clock = 0)
  }
}
