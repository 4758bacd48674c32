# What a calendar is called, and which seasons it suggests.

#' @inheritParams find_calendar
#' @return List of `label` (plain words) and `periods` (double, in steps).
#' @noRd
describe_calendar <- function(calendar, time, frequency) {
  if (calendar$kind == "uneven") {
    return(list(label = "uneven times", periods = uneven_periods(calendar, time, frequency)))
  }
  step <- calendar$step
  described <- switch(calendar$unit,
    month = describe_months(step),
    day = describe_seconds(86400 * step),
    second = describe_seconds(step),
    business = list(label = "business days", periods = length(calendar$open) * c(1, 365.25 / 7)),
    number = describe_numbers(calendar, time, frequency)
  )
  periods <- as.double(described$periods)
  list(label = described$label, periods = periods[periods >= 2])
}

#' The day, the week and the year, in typical steps, where uneven times can show them
#'
#' The times must span two cycles, and spread over the cycle: the mean of their phases on the
#' unit circle is shorter than 0.9 once they cover a quarter of it.
#' @noRd
uneven_periods <- function(calendar, time, frequency) {
  cycles <- c(1, 7, 365.25) * 86400
  in_years <- is_years(calendar, time) || any(frequency > 1)
  tick_cycles <- switch(calendar$unit,
    month = 12,
    day = cycles / 86400,
    second = cycles,
    number = if (is_duration(time)) cycles / unit_seconds(time) else if (in_years) 1
  )
  periods <- as.double(tick_cycles) / calendar$step
  elapsed <- if (length(periods) > 0) calendar_positions(calendar, time) - 1
  is_shown <- function(period) {
    turns <- 2 * elapsed / period
    2 * period <= max(elapsed) && mean(cospi(turns))^2 + mean(sinpi(turns))^2 < 0.9^2
  }
  periods[vapply(periods, is_shown, NA)]
}

is_duration <- function(time) inherits(time, c("difftime", "ITime"))

unit_seconds <- function(duration) {
  if (inherits(duration, "ITime")) {
    return(1)
  }
  as.double(as.difftime(1, units = units(duration)), units = "secs")
}

is_years <- function(calendar, time) {
  time_scale(time) == "year" || (calendar$first >= 1000 && calendar$last <= 2500)
}

#' @param series A `vsbt_series`.
#' @return `NULL`, or a string such as "2 absent days".
#' @noRd
describe_holes <- function(series) {
  holes <- series$calendar$holes %||% 0
  if (holes == 0) {
    return(NULL)
  }
  nouns <- c(
    yearly = "year", quarterly = "quarter", monthly = "month", weekly = "week", daily = "day",
    `business days` = "business day", hourly = "hour", `every minute` = "minute",
    `every second` = "second"
  )
  noun <- c(nouns[names(nouns) == series$calendar$label], "step")[[1]]
  count <- formatC(holes, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")
  paste0(count, " absent ", noun, if (holes > 1) "s")
}

describe_months <- function(months) {
  named <- c(monthly = 1, quarterly = 3, `half-yearly` = 6, yearly = 12)
  other <- if (months %% 12 == 0) every(months / 12, "years") else every(months, "months")
  list(label = c(names(named)[named == months], other)[1], periods = 12 / months)
}

describe_seconds <- function(seconds) {
  seconds <- signif(seconds, 9)
  sizes <- c(weeks = 604800, days = 86400, hours = 3600, minutes = 60, seconds = 1)
  singles <- c("weekly", "daily", "hourly", "every minute", "every second")
  unit <- c(which(seconds %% sizes == 0), 5)[1]
  count <- seconds / sizes[[unit]]
  cycles <- if (seconds < 60) {
    sizes[c("hours", "days")]
  } else if (seconds < 86400) {
    sizes[c("days", "weeks")]
  } else {
    c(if (seconds == 86400) sizes[["weeks"]], 365.25 * 86400)
  }
  list(
    label = if (count == 1) singles[unit] else every(count, names(sizes)[unit]),
    periods = cycles / seconds
  )
}

every <- function(count, units) sprintf("every %.6g %s", count, units)

describe_numbers <- function(calendar, time, frequency) {
  step <- calendar$step
  if (is_duration(time)) {
    return(describe_seconds(step * unit_seconds(time)))
  }
  months <- months_per_step(calendar, time)
  described <- if (is.null(months)) list(label = "evenly spaced") else describe_months(months)
  if (any(frequency > 1)) {
    if (is.null(months)) described$label <- sprintf("frequency %.6g", max(frequency))
    daily <- length(frequency) == 1 && frequency >= 365 && frequency <= 366
    described$periods <- c(if (daily) 7, frequency)
  }
  described
}

#' @return The months in a step if the numbers look like years, else `NULL`.
#' @noRd
months_per_step <- function(calendar, time) {
  months <- 12 * calendar$step
  whole <- abs(months - round(months)) < 1e-4 && round(months) > 0
  plausible <- months < 12.5 || time_scale(time) == "year"
  if (is_years(calendar, time) && whole && plausible) round(months)
}

#' "month" or "quarter" for decimal years that fall on those, as in a ts; else `NULL`
#' @noRd
year_style <- function(calendar, time) {
  if (calendar$unit != "number" || is.object(time)) {
    return(NULL)
  }
  if (calendar$kind == "uneven") {
    falls_on <- function(parts) all(abs(parts * time - round(parts * time)) < 0.01)
    in_months <- is_years(calendar, time) && !falls_on(1) && falls_on(12)
    return(if (in_months) c("month", "quarter")[1 + falls_on(4)])
  }
  months <- months_per_step(calendar, time)
  if (isTRUE(months %in% c(1, 3))) {
    count <- 12 * calendar$last / months
    if (abs(count - round(count)) < 0.1) c("month", NA, "quarter")[months]
  }
}
