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
