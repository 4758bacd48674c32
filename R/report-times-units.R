# The unit of time in which slopes are told.

unit_lengths <- c(year = 365.25 * 86400, day = 86400, hour = 3600, minute = 60, second = 1)
# A series must span so many of a unit. Over fewer years, rates change within each.
fewest_units <- c(year = 5, day = 2, hour = 2, minute = 2, second = 0)

#' @param series A `vsbt_series`.
#' @return List: the unit's `name`, the `steps` of the series in it, and the words that `follow` a
#'   slope.
#' @noRd
slope_unit <- function(series) {
  calendar <- series$calendar
  tick <- switch(calendar$unit,
    month = unit_lengths[["year"]] / 12,
    day = 86400,
    business = 86400 * 7 / length(calendar$open),
    second = 1,
    number = if (is_duration(series$time)) unit_seconds(series$time)
  )
  if (!is.null(tick)) {
    step <- tick * calendar$step
    fits <- tick * (calendar$last - calendar$first) >= fewest_units * unit_lengths
    unit <- unit_lengths[if (step >= 28 * 86400) 1 else which.max(fits)]
    return(named_unit(names(unit), unit[[1]] / step))
  }
  if (calendar$kind == "index") {
    return(named_unit("step", 1))
  }
  if (is_years(calendar, series$time)) {
    return(named_unit("year", 1 / calendar$step))
  }
  name <- series$time_name
  list(name = name, steps = 1 / calendar$step, follow = paste("per unit of", shorten(name, 20)))
}

named_unit <- function(name, steps) {
  list(name = name, steps = steps, follow = paste(if (name == "hour") "an" else "a", name))
}

#' The series' own step, as such a unit
#' @noRd
step_unit <- function(series) {
  nouns <- c(
    yearly = "year", quarterly = "quarter", monthly = "month", weekly = "week", daily = "day",
    hourly = "hour"
  )
  named_unit(c(nouns[names(nouns) %in% series$calendar$label], "step")[[1]], 1)
}

#' "12 quarters", "3.5 hours": in the series' own step if that has a name and they are few
#' @param steps Number: as `row_steps()` counts them.
#' @return String.
#' @noRd
format_duration <- function(steps, series) {
  rows <- NROW(series$value)
  steps <- steps * diff(row_positions(series, c(1, rows))) / (row_steps(series)[rows] - 1)
  amount <- duration_in_units(steps, series)
  number <- signif(amount, 2)
  paste0(
    format(number, big.mark = ",", decimal.mark = ".", scientific = 6), " ", names(amount),
    if (number != 1) "s",
    if (names(amount) == "unit") paste(" of", shorten(series$time_name, 12))
  )
}

#' @param steps Number: typical steps of the series.
#' @return Number, named by its unit.
#' @noRd
duration_in_units <- function(steps, series) {
  own <- if (series$calendar$label == "business days") "business day" else step_unit(series)$name
  unit <- slope_unit(series)
  is_clocked <- unit$name %in% names(unit_lengths) & !startsWith(unit$follow, "per")
  if (own != "step" && any(steps < 100, !is_clocked, endsWith(own, "day"))) {
    return(stats::setNames(steps, own))
  }
  if (is_clocked) {
    amounts <- steps / unit$steps * unit_lengths[[unit$name]] / unit_lengths
    return(amounts[c(which(amounts >= 2), length(amounts))[1]])
  }
  has_units <- series$calendar$kind != "index" && is.null(series$tsp)
  if (has_units) c(unit = steps / unit$steps) else c(row = steps)
}
