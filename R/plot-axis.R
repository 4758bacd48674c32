# The time axis. Dates stay dates, so users can add layers and scales in their own units.

#' Times in a class that ggplot2 can draw
#' @param times Times of a series.
#' @return Date, POSIXct or double.
#' @noRd
axis_times <- function(times) {
  numbers <- as.double(time_numbers(times))
  switch(time_scale(times),
    day = .Date(numbers),
    second = .POSIXct(numbers, time_zone(times)),
    numbers
  )
}

#' Where observations lie on the axis
#' @param series A `vsbt_series`.
#' @param rows Integer.
#' @noRd
axis_at <- function(series, rows) axis_times(series$time[rows])

#' Where changes lie: halfway between observations `rows` and `rows + 1`
#' @noRd
axis_after <- function(series, rows) {
  following <- pmin(rows + 1, length(series$value))
  before <- axis_at(series, pmax(rows, 1))
  before + (as.double(axis_at(series, following)) - as.double(before)) / 2
}

#' The part of a series that a plot shows
#' @param xlim NULL, or two times.
#' @return List: the `first` and `last` rows, and their `limits` on the axis.
#' @noRd
plot_view <- function(series, xlim = NULL) {
  rows <- c(1L, length(series$value))
  if (!is.null(xlim)) {
    times <- axis_times(series$time)
    limits <- check_time_limits(xlim, series)
    inside <- which(times >= min(limits) & times <= max(limits))
    if (length(inside) < 2 || all(is.na(series$value[inside]))) {
      stop_vsbt(
        "`xlim` must take in at least two times, and an observed value.",
        sprintf("The series runs from %s.", describe_span(series))
      )
    }
    rows <- range(inside)
  }
  list(first = rows[1], last = rows[2], limits = axis_at(series, rows))
}

#' @return `xlim` on the axis.
#' @noRd
check_time_limits <- function(xlim, series) {
  limits <- times_on_axis(xlim, series)
  if (length(limits) != 2) {
    stop_argument("xlim", sprintf("two times of class %s", class(series$time)[1]), xlim)
  }
  limits
}

#' An empty panel over the view, the same for every plot with time on its axis
#' @param view List from `plot_view()`.
#' @noRd
time_panel <- function(series, view) {
  ggplot2::ggplot() +
    ggplot2::geom_blank(ggplot2::aes(x = .data$time), data.frame(time = view$limits)) +
    scale_time(series, view) +
    ggplot2::coord_cartesian(xlim = view$limits) +
    ggplot2::labs(x = series$time_name) +
    theme_vsbt()
}

#' Breaks and labels in the series' units. ggplot2's own labels can omit the year or the day.
#' @noRd
scale_time <- function(series, view) {
  if (inherits(view$limits, "Date")) {
    return(ggplot2::scale_x_date(labels = date_labels))
  }
  if (inherits(view$limits, "POSIXct")) {
    return(ggplot2::scale_x_datetime(labels = date_labels, timezone = time_zone(view$limits)))
  }
  frequency <- year_frequency(series)
  if (!is.null(frequency)) {
    labels <- year_labels(function(breaks) format_periods(breaks, frequency))
    return(ggplot2::scale_x_continuous(breaks = period_breaks(frequency), labels = labels))
  }
  style <- series$calendar$style
  if (style %in% c("month", "quarter")) {
    labels <- year_labels(function(breaks) format_in_style(breaks, style))
    return(ggplot2::scale_x_continuous(breaks = year_breaks(style), labels = labels))
  }
  if (style == "clock") {
    return(ggplot2::scale_x_continuous(breaks = clock_breaks, labels = clock_labels))
  }
  ends <- axis_at(series, c(1, 2, length(series$value)))
  breaks <- if (all(ends == round(ends))) whole_breaks else pretty
  ggplot2::scale_x_continuous(breaks = breaks, labels = number_labels)
}

#' @param style String: "month" or "quarter", for times that are years with a fraction.
#' @noRd
year_breaks <- function(style) {
  function(limits) {
    if (diff(limits) > 3) {
      return(whole_breaks(limits))
    }
    months <- c(if (style == "month") 1, 3, 6)
    seq(floor(limits[1]), ceiling(limits[2]), by = months[months >= 2 * diff(limits)][1] / 12)
  }
}

#' Years, or else the periods that cut each year into halves, quarters, eighths and so on
#' @noRd
period_breaks <- function(frequency) {
  function(limits) {
    if (diff(limits) > 3) {
      return(whole_breaks(limits))
    }
    parts <- min(2^ceiling(log2(3 / diff(limits))), floor(frequency))
    within <- round(frequency * (seq_len(parts) - 1) / parts) / frequency
    breaks <- outer(within, floor(limits[1]):floor(limits[2]), `+`)
    # So long a label would be cut off in the panel's right margin.
    breaks[breaks < limits[2] - 0.04 * diff(limits)]
  }
}

#' @param name Function from times to text, for breaks that are not all whole years.
#' @noRd
year_labels <- function(name) {
  function(breaks) {
    is_whole <- all(breaks == round(breaks), na.rm = TRUE)
    if (is_whole) format_in_style(breaks, "number") else name(breaks)
  }
}

#' Round times of day, from limits in seconds
#' @noRd
clock_breaks <- function(limits) as.double(pretty(.POSIXct(limits, "UTC")))

clock_labels <- function(breaks, style = "clock") {
  format_in_style(breaks, style, decimals = if (any(as.double(breaks) %% 1 != 0, na.rm = TRUE)) 3)
}

#' As much of each date as tells the breaks apart; under a clock time, each new day
#' @param breaks Date or POSIXct.
#' @noRd
date_labels <- function(breaks) {
  style <- default_style(breaks[!is.na(breaks)])
  text <- clock_labels(breaks, style)
  day <- sub(" .*", "", text)
  if (style != "day") {
    return(paste0(sub(".* ", "", text), ifelse(duplicated(day), "", paste0("\n", day))))
  }
  if (all(endsWith(day, "-01-01"), na.rm = TRUE)) {
    return(sub("-01-01$", "", day))
  }
  if (all(endsWith(day, "-01"), na.rm = TRUE)) format_in_style(as.Date(day), "month") else day
}

#' Thousands are marked only where the numbers cannot be years
#' @noRd
number_labels <- function(breaks) {
  mark <- if (any(abs(breaks) >= 1e4, na.rm = TRUE)) "," else ""
  format(breaks, big.mark = mark, decimal.mark = ".", scientific = 8, digits = 14, trim = TRUE)
}
