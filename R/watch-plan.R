# What a watch takes from a fit: see src/watch/plan.h. All is in the engine's units.

# The last rows of the history that a watch learns from: as many as it remembers.
replayed_rows <- 2000L

#' @return Integer: those rows, and any blank ones after them.
#' @noRd
learning_span <- function(series) {
  count <- NROW(series$value)
  usable <- usable_rows(series)
  seq.int(max((if (is.null(usable)) count else last_true(usable)) - replayed_rows, 0L) + 1L, count)
}

learning_rows <- function(series) {
  given <- given_series(series)
  first <- row_positions(series, learning_span(series)[1])
  series_rows(given, which(row_positions(given, seq_along(given$time)) >= first))
}

#' @param settings List of `arl`, `min_size`, `rebase` and `direction`.
#' @param told Whole number: a change is news if it has at least so many rows before it.
#' @return List: the engine's `WatchPlan`, but for a chain. Each of its `columns` has a
#'   `background` too.
#' @noRd
watch_plan <- function(fit, settings, told) {
  views <- column_views(fit)
  shared <- shared_aspects(fit$arguments$vary)
  list(
    columns = Map(column_plan, views, settings$min_size %||% 0, list(learning_span(fit$series))),
    arl = settings$arl, rebase = settings$rebase,
    tells_level = !all(c("level", "slope") %in% shared), tells_noise = !"noise" %in% shared,
    redundancy = column_redundancy(fit), told = told, side = watched_sides[[settings$direction]]
  )
}

column_views <- function(fit) {
  if (is.matrix(fit$series$value)) unname(each_column(fit, identity)) else list(fit)
}

#' The largest eigenvalue of the correlation of the residuals
#' @noRd
column_redundancy <- function(fit) {
  if (!is.matrix(fit$series$value)) {
    return(1)
  }
  max(1, vapply(correlation_roots(fit), function(root) norm(root$axes, "2")^2, 0))
}

#' @param fit A fit of one series, or the view of one column.
#' @param least_size Number: its `min_size`.
#' @param rows Integer: those that it learns from.
#' @noRd
column_plan <- function(fit, least_size, rows) {
  model <- fit$model
  segment <- row_segments(fit)[rows[1]]
  regime <- fit_regimes(fit)[[fit$segments$regime[length(fit$segments$regime)]]]
  lags <- if (is_counted(fit)) numeric() else regime$mean[lag_columns(model)]
  effects <- regime$mean[-seq_len(1 + model$trend + model$order)]
  drift <- fit_drift(fit) %||% list(motion = 0L, kept = 1, smoothing = 0)
  background <- watch_background(fit)
  data <- watched_column(background, series_rows(fit$series, rows), 1)
  baseline <- watched_baseline(fit)[rows]
  has_slope <- model$trend || isTRUE(model$curves)
  noise <- if (is_counted(fit)) 1 else segment_noises(fit)[segment]
  # On the scale of the link, a row of counts is worth about as much as it counts.
  worth <- if (is_counted(fit)) mean(fit$series$value[rows], na.rm = TRUE) else 1 / noise
  learns_lags <- !is_counted(fit) && is_auto(fit$arguments$order) && !has_repeats(fit$series)
  c(watched_modes(fit, regime), list(
    background = background, scale = fit$scaling$value, is_log = isTRUE(fit$scaling$value$log),
    law = match(model$family, c("count", "binomial"), 0L), dispersion = fit_dispersion(fit) %||% 0,
    noise_law = noise_law(fit), motion = drift$motion,
    kept = drift$kept, df = model$df,
    least_noise = least_noise(fit, rows), may_drift = !isFALSE(check_wander(fit$arguments)),
    has_noise = !is_binomial(fit) || any(count_sizes(fit) > 1), least_size = least_size,
    fading = if (isTRUE(model$error_lags)) numeric() else lags,
    level = baseline[1], has_slope = has_slope,
    slope = if (has_slope) first_slope(baseline, row_positions(fit$series, rows)) else 0,
    noise = noise, smoothing = drift$smoothing,
    lags = if (learns_lags && model$order == 0) 0 else lags,
    effects = c(effects, numeric(ncol(data$terms) - length(effects))),
    effect_variances = effect_variances(data$terms, worth, background)
  ))
}

#' @param terms Matrix from `watched_column()`, and `worth` the precision of one of its rows.
#' @noRd
effect_variances <- function(terms, worth, background) {
  # A term that the history never showed may move the series by about three deviations.
  variances <- 1 / (max(worth, 1e-6, na.rm = TRUE) * (colSums(terms^2) + 0.1))
  # The last term has an effect of 0 if the season follows the local clock, and of 1 if not.
  if (isTRUE(background[["doubts_clock"]])) variances[length(variances)] <- 1
  variances
}

#' A row of counts that is missing has no baseline of its own
#' @noRd
watched_baseline <- function(fit) {
  baseline <- link_components(fit)$baseline
  baseline <- carry_forward(baseline, is.finite(baseline))
  baseline[is.na(baseline)] <- 0
  if (is_counted(fit)) within_reach(baseline) else baseline
}

#' As `kFarthestLink` in src/watch/row_law.h
#' @noRd
within_reach <- function(link) pmin(pmax(link, -100), 100)

first_slope <- function(baseline, position) {
  second <- which.max(position > position[1])
  (baseline[second] - baseline[1]) / max(position[second] - position[1], .Machine$double.eps)
}

#' @return List of the last segment's `mode_shares`, `mode_offsets` and `mode_variances`, if any.
#' @noRd
watched_modes <- function(fit, regime) {
  modes <- noise_modes(fit, regime)
  kept <- rep(length(modes$offset) > 1, length(modes$offset))
  list(
    mode_shares = modes$mode_share[kept], mode_variances = modes$variance[kept],
    mode_offsets = modes$offset[kept] - mode_moments(fit, regime)[["mean"]]
  )
}

#' @return Numeric: the variance of a prediction in each segment.
#' @noRd
segment_noises <- function(fit) {
  steps <- rep_len(noise_steps(fit), length(fit$series$value))[fit$segments$end]
  unname(regime_moments(fit)["within", fit$segments$regime]) * steps
}

#' Counts have the noise of chance, and measurements that of their rounding
#' @noRd
least_noise <- function(fit, rows) {
  if (is_counted(fit)) {
    others <- if (is_binomial(fit)) count_sizes(fit) - 1 else fit$fitted
    return(1 / (1 + fit_dispersion(fit) * mean(others, na.rm = TRUE)))
  }
  values <- from_user(fit$series$value[rows], fit$scaling$value)
  gaps <- diff(sort(unique(values)))
  noises <- segment_noises(fit)
  # A value midway between two steps of its rounding goes either way.
  max(if (length(gaps) > 0) min(gaps)^2 / 4, 1e-6 * min(noises))
}

#' @return List: the parts of the fit that `watched_column()` reads.
#' @noRd
watch_background <- function(fit) {
  background <- fit_background(fit)
  is_untold <- is.null(fit$model[["clock"]]) && length(fit$model$season) > 0
  if (is_untold && !is.null(fit$scaling[["clock"]])) background$doubts_clock <- TRUE
  if (has_lagged_outcomes(fit)) background$outcome_chains <- segment_chains(fit)
  background
}
