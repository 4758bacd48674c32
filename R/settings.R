# From the arguments of vsbt() to the options of the engine, where NULL means "choose".

most_order <- 100
# A deeper tree would have more leaves than the longest series has rows.
most_depth <- 27

#' @param series A `vsbt_series`.
#' @param arguments Named list: those of `vsbt()` that are not the series.
#' @return List: the options of the engine.
#' @noRd
search_settings <- function(series, arguments) {
  rows <- length(series$value)
  order <- if (!is_auto(arguments$order)) check_order(arguments$order, series, "\"auto\" or ")
  trend <- check_trend(arguments$trend)
  noise <- check_choice(arguments$noise, "noise", c("auto", "gaussian", "student"))
  min_length <- min(check_count(arguments$min_length %||% 3, "min_length", 1), rows)
  max_regimes <- check_count(arguments$max_regimes %||% rows, "max_regimes", 1)
  c(check_control(arguments$control, rows, min_length), list(
    method = "search", order = order, trend = trend,
    student = if (noise != "auto") noise == "student",
    periods = check_season(arguments$season, series), keep_periods = !is_auto(arguments$season),
    guess_periods = is_auto(arguments$season) && series$calendar$kind == "index",
    min_length = min_length, max_regimes = max_regimes,
    max_depth = check_count(arguments$max_depth %||% most_depth, "max_depth", 0, most_depth),
    prior = check_search_prior(arguments$prior, series, order, trend)
  ))
}

is_auto <- function(value) identical(value, "auto")

#' @param also String: what else the argument may be, for the message.
#' @noRd
check_order <- function(order, series, also = "") {
  if (!is_number(order)) stop_argument("order", paste0(also, "a whole number"), order)
  order <- check_count(order, "order", 0, most_order)
  observed <- length(series$value) - if (anyNA(series$value)) sum(is.na(series$value)) else 0
  needed <- 2 * order + 1
  if (observed < needed) {
    stop_vsbt(
      sprintf("`order = %d` needs %d observations, but there are %d.", order, needed, observed),
      sprintf("Lower `order` to %d or less.", (observed - 1) %/% 2)
    )
  }
  order
}

check_trend <- function(trend) {
  if (!is_auto(trend) && !isTRUE(trend) && !isFALSE(trend)) {
    stop_argument("trend", "\"auto\", TRUE or FALSE", trend)
  }
  if (!is_auto(trend)) isTRUE(trend)
}

#' @return Double: the periods to try, shortest first.
#' @noRd
check_season <- function(season, series) {
  rows <- length(series$value)
  if (isFALSE(season)) {
    return(numeric())
  }
  if (is_auto(season)) {
    # A pattern must repeat to be told from anything else.
    return(sort(as.double(series$periods[series$periods >= 2 & 2 * series$periods <= rows])))
  }
  if (!is_numbers(season) || any(season < 2 | season > rows)) {
    wanted <- sprintf("\"auto\", FALSE, or periods from 2 to the length of the series, %d", rows)
    stop_argument("season", wanted, season)
  }
  sort(unique(as.double(season)))
}

check_search_prior <- function(prior, series, order, trend) {
  sized <- inherits(prior, "vsbt_prior") &&
    length(c(prior$coefficient_mean, prior$coefficient_precision)) > 0
  if (sized && (is.null(order) || is.null(trend))) {
    stop_vsbt(
      "A prior on the coefficients needs to know which coefficients there are.",
      "Set `order` and `trend` too."
    )
  }
  check_prior_sizes(prior, 1, 1, sum(order, 1, trend, ncol(series$xreg)))
}
