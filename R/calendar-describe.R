# What a calendar is called, and which seasons it suggests.

#' @inheritParams find_calendar
#' @return List of `label` (plain words) and `periods` (double, in steps).
#' @noRd
describe_calendar <- function(calendar, time, frequency) {
  step <- calendar$step
  described <- switch(calendar$unit,
    month = describe_months(step),
    day = describe_seconds(86400 * step),
    second = describe_seconds(step),
    # Each holiday shifts the week against the rows, so then it has no fixed period.
    business = list(
      label = "business days", periods = if (calendar$holidays == 0) length(calendar$open)
    ),
    number = describe_numbers(calendar, time, frequency)
  )
  periods <- as.double(described$periods)
  list(
    label = if (calendar$kind == "uneven") "uneven times" else described$label,
    periods = periods[periods >= 2]
  )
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
  if (inherits(time, "ITime")) {
    return(describe_seconds(step))
  }
  if (inherits(time, "difftime")) {
    return(describe_seconds(as.double(as.difftime(step, units = units(time)), units = "secs")))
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
  years <- time_scale(time) == "year" || (calendar$first >= 1000 && calendar$last <= 2500)
  whole <- abs(months - round(months)) < 1e-4 && round(months) > 0
  if (years && whole && (months < 12.5 || time_scale(time) == "year")) round(months)
}

#' "month" or "quarter" for decimal years that fall on those, as in a ts; else `NULL`
#' @noRd
year_style <- function(calendar, time) {
  if (calendar$unit != "number" || is.object(time) || calendar$kind == "uneven") {
    return(NULL)
  }
  months <- months_per_step(calendar, time)
  if (isTRUE(months %in% c(1, 3))) {
    count <- 12 * calendar$last / months
    if (abs(count - round(count)) < 0.1) c("month", NA, "quarter")[months]
  }
}
