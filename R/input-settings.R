# From the arguments of vsbt() to the options of the engine, where NULL means "choose".

most_order <- 100
# A deeper tree would have more leaves than the longest series has rows.
most_depth <- 27

#' @param series A `vsbt_series`.
#' @param arguments Named list: those of `vsbt()` that are not the series.
#' @return List: the options of the engine.
#' @noRd
search_settings <- function(series, arguments) {
  rows <- NROW(series$value)
  order <- if (!is_auto(arguments$order)) check_order(arguments$order, series, "\"auto\" or ")
  trend <- check_switch(arguments$trend, "trend")
  noise <- check_choice(arguments$noise, "noise", c("auto", "gaussian", "student", "mixture"))
  min_length <- min(check_count(arguments$min_length %||% 3, "min_length", 1), rows)
  control <- with_modelled_start(arguments$control, series)
  finds_season <- is_auto(arguments$season)
  settings <- c(check_control(control, rows, min_length), list(
    method = "search", order = order %||% if (has_repeats(series)) 0L, trend = trend,
    student = if (noise != "auto") noise == "student",
    mixture = if (noise != "auto") noise == "mixture",
    wander = check_wander(arguments), gradual = check_gradual(arguments$gradual),
    shared = shared_aspects(arguments$vary),
    known = check_known(arguments$known, series, min_length), only_known = FALSE,
    periods = check_season(arguments$season, series), keep_periods = !finds_season,
    guess_periods = finds_season && series$calendar$kind == "index", find_periods = finds_season,
    rules = list(marking_rule), min_length = min_length,
    # A segment at an end is cut short by the data, so two rows may be all there is of it yet.
    end_length = if (is.null(arguments$min_length)) 2L else min_length,
    max_regimes = check_count(arguments$max_regimes %||% rows, "max_regimes", 1),
    max_depth = check_count(arguments$max_depth %||% most_depth, "max_depth", 0, most_depth),
    prior = check_search_prior(arguments$prior, series, order, trend)
  ), family_settings(series, arguments))
  check_limits(length(settings$known), "known change", settings)
  settings$n_changes <- check_n_changes(arguments[["n_changes"]], series, settings)
  settings <- with_switching(settings, series, arguments)
  check_combinations(series, arguments, settings)
  automatic <- c(
    order = is.null(order), trend = is.null(trend), season = finds_season, noise = noise == "auto",
    gradual = TRUE, wander = is_auto(arguments$wander),
    family = is.null(asked_family(given_series(series), arguments$family))
  )
  c(settings, list(automatic = names(automatic)[automatic]))
}

check_combinations <- function(series, arguments, settings) {
  if (length(settings$shared) > 0 && has_regime_prior(arguments$prior)) {
    stop_vsbt(
      "A prior on the coefficients or the noise is for regimes that have all of their own.",
      "Leave them out of `prior`, or drop `vary`."
    )
  }
  if (is.matrix(series$value)) check_joint_settings(series, arguments)
  if (all(settings$families %in% c("count", "binomial"))) {
    check_count_settings(series, arguments, settings$families)
  }
}

#' The settings that fit the same model again with just these changes, and search for no others
#' @param cuts Integer: indices of changes, in order.
#' @noRd
settings_with_cuts <- function(fit, cuts) {
  model <- fit$model
  settings <- search_settings(fit$series, without_number(fit$arguments))
  fixed <- list(
    order = model$order, trend = model$trend, student = model$noise == "student",
    mixture = model$noise == "mixture", wander = model$wander, curves = isTRUE(model$curves),
    families = model$family, keeps_values = FALSE, periods = model$season, keep_periods = TRUE,
    guess_periods = FALSE, find_periods = FALSE, known = as.integer(cuts), only_known = TRUE,
    start = "search", error_lags = isTRUE(model$error_lags), bends = has_bends(model),
    clock = fit_clock(fit), switching = FALSE, shrinkage = as.list(fit$scaling[["shrinkage"]])
  )
  if (is.matrix(fit$series$value)) {
    # Each of several columns chooses again among the terms that any of them has.
    has_none <- c(
      order = model$order == 0, trend = !model$trend, wander = !model$wander,
      student = model$noise == "gaussian", mixture = model$noise == "gaussian",
      bends = !any(vapply(fit[["columns"]], function(own) has_bends(own$model), NA))
    )
    held <- c("families", "known", "only_known", "start", "clock", "switching", "shrinkage")
    fixed <- fixed[c(held, names(which(has_none)))]
  }
  replace(settings, names(fixed), fixed)
}

is_auto <- function(value) identical(value, "auto")

#' @param also String: what else the argument may be, for the message.
#' @noRd
check_order <- function(order, series, also = "") {
  if (!is_number(order)) stop_argument("order", paste0(also, "a whole number"), order)
  order <- check_count(order, "order", 0, most_order)
  observed <- NROW(series$value)
  if (anyNA(series$value)) observed <- min(colSums(!is.na(as.matrix(series$value))))
  needed <- 2 * order + 1
  if (observed < needed) {
    stop_vsbt(
      sprintf("`order = %d` needs %d observations, but there are %d.", order, needed, observed),
      sprintf("Lower `order` to %d or less.", (observed - 1) %/% 2)
    )
  }
  order
}

#' @return `NULL` for "auto", or the flag.
#' @noRd
check_switch <- function(value, name) {
  if (!is_auto(value) && !isTRUE(value) && !isFALSE(value)) {
    stop_argument(name, "\"auto\", TRUE or FALSE", value)
  }
  if (!is_auto(value)) isTRUE(value)
}

#' Whoever sets the order or the coefficients' prior has said what carries the persistence
#' @noRd
check_wander <- function(arguments) {
  wander <- check_switch(arguments$wander, "wander")
  if (isTRUE(wander) && has_regime_prior(arguments$prior)) {
    stop_vsbt(
      "A prior on the coefficients or the noise does not describe a wandering baseline.",
      "Leave them out of `prior`, or drop `wander = TRUE`."
    )
  }
  wander %||% if (!is_auto(arguments$order) || has_regime_prior(arguments$prior)) FALSE
}

has_regime_prior <- function(prior) {
  parts <- c("coefficient_mean", "coefficient_precision", "noise_shape", "noise_rate")
  is.list(prior) && any(lengths(prior[parts]) > 0)
}

check_gradual <- function(gradual) {
  if (!is_auto(gradual) && !isFALSE(gradual)) stop_argument("gradual", "\"auto\" or FALSE", gradual)
  is_auto(gradual)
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
