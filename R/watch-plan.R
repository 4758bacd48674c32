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

#' @param settings List of `arl`, `min_size` and `rebase`.
#' @param told Whole number: a change is news if it has at least so many rows before it.
#' @return List: the engine's `WatchPlan`. Each of its `columns` has a `background` too.
#' @noRd
watch_plan <- function(fit, settings, told) {
  views <- column_views(fit)
  shared <- shared_aspects(fit$arguments$vary)
  list(
    columns = Map(column_plan, views, settings$min_size %||% 0, list(learning_span(fit$series))),
    arl = settings$arl, rebase = settings$rebase,
    tells_level = !all(c("level", "slope") %in% shared), tells_noise = !"noise" %in% shared,
    redundancy = column_redundancy(fit), told = told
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
  last <- last_regime(fit)
  background <- watch_background(fit)
  data <- watched_column(background, series_rows(fit$series, rows), 1)
  baseline <- watched_baseline(fit)[rows]
  has_slope <- model$trend || isTRUE(model$curves)
  noise <- if (is_counted(fit)) 1 else segment_noises(fit)[segment]
  # On the scale of the link, a row of counts is worth about as much as it counts.
  worth <- if (is_counted(fit)) mean(fit$series$value[rows], na.rm = TRUE) else 1 / noise
  learns_lags <- !is_counted(fit) && is_auto(fit$arguments$order) && !has_repeats(fit$series)
  c(last_modes(fit), list(
    background = background, scale = fit$scaling$value, is_log = isTRUE(fit$scaling$value$log),
    law = match(model$family, c("count", "binomial"), 0L), dispersion = fit[["dispersion"]] %||% 0,
    noise_law = fit[["noise_law"]], motion = if (has_ar_state(fit)) 2L else 1L * isTRUE(model$curves),
    kept = if (has_ar_state(fit)) fit$wander$curve$kept else 1, df = model$df,
    least_noise = least_noise(fit, rows), may_drift = !isFALSE(check_wander(fit$arguments)),
    has_noise = !is_binomial(fit) || any(count_sizes(fit) > 1), least_size = least_size,
    fading = if (isTRUE(model$error_lags)) numeric() else last$lags,
    level = baseline[1], has_slope = has_slope,
    slope = if (has_slope) first_slope(baseline, row_positions(fit$series, rows)) else 0,
    noise = noise, smoothing = fit$wander$smoothing %||% 0,
    lags = if (learns_lags && model$order == 0) 0 else last$lags,
    effects = c(last$effects, numeric(ncol(data$terms) - length(last$effects))),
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
  baseline <- reader_of(fit)$baseline(fit)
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

#' @return List of the last segment's `lags`, and the `effects` of its regressors and own waves.
#' @noRd
last_regime <- function(fit) {
  segments <- length(fit$segments$end)
  if (fit$model$wander) {
    effects <- fit$wander$slopes[seq_along(colnames(fit$series$xreg))] + own_slopes(fit)[segments, ]
    return(list(lags = wander_lags(fit), effects = effects))
  }
  means <- segment_regimes(fit)[[segments]]$mean
  own <- seq_len(1 + fit$model$trend + fit$model$order)
  list(lags = means[lag_columns(fit$model)], effects = means[-own])
}

#' @return List: the posterior of each segment's regime, or under a wandering baseline its noise.
#' @noRd
segment_regimes <- function(fit) fit$wander$noises %||% regimes_in_use(fit)[fit$segments$regime]

#' @return List of the last segment's `mode_shares`, `mode_offsets` and `mode_variances`, if any.
#' @noRd
last_modes <- function(fit) {
  regime <- segment_regimes(fit)[[length(fit$segments$end)]]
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
  noises <- vapply(segment_regimes(fit), function(regime) regime$rate / regime$shape, 0)
  steps <- fit[["noise_size"]]
  unname(noises) * if (is.null(steps)) 1 else steps[fit$segments$end]
}

#' Counts have the noise of chance, and measurements that of their rounding
#' @noRd
least_noise <- function(fit, rows) {
  if (is_counted(fit)) {
    others <- if (is_binomial(fit)) count_sizes(fit) - 1 else fit$fitted
    return(1 / (1 + fit$dispersion * mean(others, na.rm = TRUE)))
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
  kept <- c("season", "scaling", "shared_slopes", "dispersion")
  background <- c(unclass(fit)[intersect(kept, names(fit))], list(model = fit$model["family"]))
  is_untold <- is.null(fit$model[["clock"]]) && length(fit$model$season) > 0
  if (is_untold && !is.null(fit$scaling[["clock"]])) background$doubts_clock <- TRUE
  background
}
