# Moving between times and a calendar's ticks, and continuing a series past its end.

#' The times of the next steps
#' @param series A `vsbt_series`.
#' @param h Integer: the number of steps.
#' @param newdata `NULL`, or a table, whose time column is used if it has one.
#' @return Vector of length `h`, of the class of `series$time`.
#' @noRd
future_times <- function(series, h, newdata = NULL) {
  load_class_methods(series$time)
  calendar <- series$calendar
  numbers <- ticks_to_numbers(calendar, calendar$last + calendar$step * seq_len(h))
  # zoo compares months and quarters exactly.
  if (time_scale(series$time) == "year") numbers <- round(12 * numbers) / 12
  expected <- restore_times(numbers, series$time)
  given <- newdata_times(series, newdata)
  if (is.null(given)) {
    return(expected)
  }
  times <- conform_times(series, first_rows(given, h))
  check_future_times(series, times, expected)
  times
}

#' @param times Vector of the class of `series$time`.
#' @return Double: the times on the scale of `series$position`.
#' @noRd
time_positions <- function(series, times) {
  positions <- calendar_positions(series$calendar, times)
  if (series$calendar$kind == "regular") round(positions) else positions
}

calendar_positions <- function(calendar, times) {
  numbers <- time_numbers(times) + (calendar$origin %||% 0)
  if (!is.null(calendar$zone)) {
    numbers <- (wall_seconds(numbers, calendar$zone) - calendar$clock) / 86400
  }
  ticks <- switch(calendar$unit,
    month = {
      months <- month_of(numbers)
      months + (numbers - day_of_month(calendar$month_day, months)) / 31
    },
    business = business_ticks(numbers, calendar$open),
    numbers
  )
  1 + (ticks - calendar$first) / calendar$step
}

ticks_to_numbers <- function(calendar, ticks) {
  open <- calendar$open
  numbers <- switch(calendar$unit,
    month = day_of_month(calendar$month_day, ticks),
    business = 7 * (ticks %/% length(open)) + open[ticks %% length(open) + 1] - 3,
    ticks
  )
  if (is.null(calendar$zone)) {
    return(numbers - (calendar$origin %||% 0))
  }
  from_wall_seconds(round(86400 * numbers) + calendar$clock, calendar$zone)
}

#' No calendar can foretell holidays or uneven times, so those of a zoo are taken
#' @noRd
times_ahead <- function(series, zoo) {
  own <- own_times(zoo)$time
  ahead <- convert_times(own, series$time) > time_numbers(series$time)[NROW(series$value)]
  if (any(ahead)) own[ahead]
}

has_fixed_future <- function(calendar) calendar$kind != "uneven" && calendar$unit != "business"

newdata_times <- function(series, newdata) {
  if (is.null(newdata) || series$calendar$kind == "index") {
    return(NULL)
  }
  if (inherits(newdata, "zoo") && !has_fixed_future(series$calendar)) {
    return(times_ahead(series, newdata))
  }
  parts <- series$calendar$time_parts
  if (length(parts) > 0 && all(parts %in% names(newdata_columns(newdata)))) {
    return(join_time_parts(newdata_columns(newdata)[parts]))
  }
  name <- series$time_name
  only_a_regressor <- !series$calendar$in_column && name %in% series$recipe$variables
  if (!only_a_regressor) newdata_columns(newdata)[[name]]
}

#' @return List: how the series' times were read, as `read_times()` takes it.
#' @noRd
reading_of <- function(series) {
  list(
    field_order = series$calendar$field_order, zone = clock_zone(series),
    numeric = time_scale(series$time) == "number",
    fiscal = identical(series$calendar$style, "fiscal"),
    frequency = year_frequency(series), origin = series$calendar$first
  )
}

#' Read further times as those of the series were read, and give them its class
#' @noRd
conform_times <- function(series, times) {
  model <- series$time
  times <- read_times(times, series$time_name, reading_of(series))$time
  numbers <- convert_times(times, model, clock_zone(series))
  if (is.null(numbers)) {
    stop_vsbt(
      sprintf(
        "`%s` is of class %s in `newdata`, but of class %s in the fit.",
        series$time_name, class(times)[1], class(model)[1]
      ),
      "Convert it, or leave it out to continue the series' own calendar.", "newdata"
    )
  }
  check_complete(replace(numbers, is.infinite(numbers), NA), series$time_name)
  restore_times(numbers, model)
}

check_future_times <- function(series, times, expected) {
  end <- restore_times(time_numbers(series$time)[NROW(series$value)], series$time)
  shown <- function(row) {
    time <- format_times(series, times)[row]
    sprintf("`%s` is %s in row %d of `newdata`", series$time_name, time, row)
  }
  early <- which(diff(c(time_numbers(end), time_numbers(times))) <= 0)
  if (length(early) > 0) {
    stop_vsbt(
      paste0(shown(early[1]), ", which is too early."),
      sprintf("The times must increase, from after the last one, %s.", format_times(series, end)),
      "newdata"
    )
  }
  if (!has_fixed_future(series$calendar)) {
    return(invisible())
  }
  places <- lapply(list(times, expected), calendar_positions, calendar = series$calendar)
  off <- which(abs(places[[1]] - places[[2]]) >= 0.99)
  if (length(off) > 0) {
    warn_vsbt(
      sprintf("%s, but that step is %s.", shown(off[1]), format_times(series, expected)[off[1]]),
      "Each row is forecast one step after the row before: give a row for every step.", "newdata"
    )
  }
}
