# Time classes, and putting rows in time order.

#' What the stored numbers of a time vector count
#' @return "day", "second", "year" (with a fraction) or "number".
#' @noRd
time_scale <- function(time) {
  if (inherits(time, c("Date", "yearmonth", "yearquarter", "yearweek"))) {
    return("day")
  }
  if (inherits(time, "POSIXt")) {
    return("second")
  }
  if (inherits(time, c("yearmon", "yearqtr"))) "year" else "number"
}

is_time_class <- function(x) is.object(x) && time_scale(x) != "number"

time_numbers <- function(time) {
  bare_numbers(if (inherits(time, "POSIXlt")) as.POSIXct(time) else time)
}

time_zone <- function(time) c(attr(time, "tzone"), "")[1]

#' Are these date-times in the zone of whichever session looks at them?
#' @noRd
lacks_zone <- function(time) inherits(time, "POSIXct") && !nzchar(time_zone(time))

#' The inverse of `time_numbers()`: numbers in the class, zone and storage of `model`
#' @noRd
restore_times <- function(numbers, model) {
  fits_integer <- function() {
    all(numbers == round(numbers) & abs(numbers) <= .Machine$integer.max, na.rm = TRUE)
  }
  if (typeof(model) == "integer" && fits_integer()) numbers <- as.integer(numbers)
  kept <- attributes(model)
  attributes(numbers) <- kept[setdiff(names(kept), c("names", "dim", "dimnames", "tclass"))]
  numbers
}

#' Read a vector of times
#' @param name String: what to call it in messages.
#' @param known List: the `field_order` and `zone` of the series that these times continue,
#'   whether its times are `numeric` or `fiscal` years, and the `frequency` and `origin` of a `ts`.
#' @return List of `time`; `style`, how `format_times()` is to show it (`NULL` leaves it to
#'   the calendar); `field_order`, such as "dmy", if the text was all digits; and any `offsets`,
#'   from `offset_table()`.
#' @noRd
read_times <- function(time, name, known = list()) {
  if (inherits(time, "AsIs")) oldClass(time) <- setdiff(oldClass(time), "AsIs")
  if (is_text(time)) {
    return(parse_times(clean_text(time), name, known))
  }
  load_class_methods(time)
  if (inherits(time, "POSIXlt")) time <- as.POSIXct(time)
  if (is_time_class(time) || inherits(time, c("difftime", "ITime"))) {
    styles <- c(
      yearmon = "month", yearmonth = "month", yearqtr = "quarter", yearquarter = "quarter",
      yearweek = "week", hms = "clock", ITime = "clock"
    )
    style <- styles[intersect(class(time), names(styles))]
    time <- restore_times(time_numbers(time), time)
    return(list(time = time, style = if (length(style) > 0) style[[1]]))
  }
  if (!is.numeric(time)) {
    stop_vsbt(
      sprintf("`%s` must hold times, but its class is %s.", name, class(time)[1]),
      "Give numbers, dates as text, or the result of `as.Date()` or `as.POSIXct()`.", "time"
    )
  }
  plain_integer <- typeof(time) == "integer" && !has_own_numbers(time)
  numbers <- if (plain_integer) as.vector(unclass(time)) else as_doubles(time, name)
  packed_dates(numbers, known) %||% list(time = numbers)
}

check_time_argument <- function(time, n) {
  if (is_column_name(time)) {
    stop_vsbt(
      sprintf("`time = \"%s\"` names a column, but there is no table.", valid_text(time)),
      "Pass the whole data frame, or give `time` as a vector with a time for each value.", "time"
    )
  }
  if (is.data.frame(time) && length(time) == 1) time <- time[[1]]
  check_one_per_row("time", length(time), n, "entries")
}

#' Read the times of a series and find the order of its rows
#' @param value Double vector or matrix: the values, in the same order as `time`.
#' @param others List: the columns of its table that the fit does not use.
#' @return As `read_times()`, with `time` never falling, and `rows`: the input's rows in that
#'   order, or `NULL` if they are unchanged.
#' @noRd
ordered_times <- function(time, value, name, others = NULL) {
  if (is.data.frame(time) && length(time) == 1) time <- time[[1]]
  times <- read_times(time, name)
  if (lacks_zone(times$time)) attr(times$time, "tzone") <- session_zone(time_numbers(times$time))
  numbers <- time_numbers(times$time)
  if (all(is.finite(numbers)) && !is.unsorted(numbers, strictly = TRUE)) {
    return(times)
  }
  rows <- timed_rows(numbers, value, name)
  check_repeated_times(times, numbers, name, others)
  if (is.unsorted(numbers[rows])) {
    how <- if (is.unsorted(-numbers[rows])) "not in time order" else "newest first"
    inform_vsbt(
      sprintf("The rows were %s, so they were sorted by `%s`; indices follow time.", how, name),
      "sorted"
    )
    rows <- rows[order(numbers[rows])]
  }
  times$time <- restore_times(numbers[rows], times$time)
  times$rows <- rows
  times
}

#' The rows that have a time; any other must have no value either
#' @noRd
timed_rows <- function(numbers, value, name) {
  untimed <- which(is.infinite(numbers) | (is.na(numbers) & observed_rows(value)))
  if (length(untimed) > 0) {
    problem <- if (is.na(numbers[untimed[1]])) "missing" else "infinite"
    stop_vsbt(
      sprintf("The time `%s` is %s in row %d.", name, problem, untimed[1]),
      "Every value needs a time: fill it in, or remove the row.", "time"
    )
  }
  rows <- which(!is.na(numbers))
  if (max(rows) > length(rows)) {
    inform_vsbt(
      sprintf(
        "Rows with no time and no value were left out (%d, from row %d); indices skip them.",
        max(rows) - length(rows), which.max(is.na(numbers))
      ),
      "empty_rows"
    )
  }
  rows
}
