# Format 3 held the engine's fields for a regression or a wandering baseline beside all the rest.

#' @param fit A fit of one series in that format, with its `regimes` in the engine's order.
#' @param held The same from `held_fit()`.
#' @return The fit with a `result` in their place.
#' @noRd
with_old_result <- function(fit, held) {
  old <- unclass(fit)
  kept <- c("jumps", "season", "stuck", "modes", "noise_law", "dispersion", "bend", "shared_slopes")
  result <- old[intersect(c(kept, "blends"), names(old))]
  row_parts <- c("noise_size", "level_noise")
  result$rows <- old[intersect(row_parts, names(old))]
  result$rows$lean <- old[["handover_lean"]]
  result$rows$path <- old[["line"]]
  ratio <- held$scaling$value$unit / fit$scaling$value$unit
  on_old_scale <- function(values) {
    standardise(unstandardise(values, held$scaling$value), fit$scaling$value)
  }
  lines <- fit_lines(held)
  sizes <- c("trend", "regressors", "jump", "slope")
  lines[sizes] <- lapply(lines[sizes], `*`, ratio)
  lines$slope_variance <- lines$slope_variance * ratio^2
  lines$level <- on_old_scale(lines$level)
  lines$drifts <- lines$drifts & (fit$model$wander || is.null(old[["line"]]))
  # The refit's regressors may have another part in common.
  moved <- ratio * (shared_slopes(held) %||% 0) - (old[["shared_slopes"]] %||% 0)
  regressors <- seq_along(colnames(fit$series$xreg))
  lines$regressors <- t(t(lines$regressors[, regressors, drop = FALSE]) + moved)
  fit$result <- c(result, list(lines = lines))
  fit$result <- if (fit$kind == "wander") {
    old_drift_result(fit, on_old_scale(stored_path(held)))
  } else {
    old_regression_result(fit)
  }
  fit$result$state$noise_size <- utils::tail(noise_steps(fit), 1)
  gone <- c("kind", "regimes", "outlook", "wander", "walk", "line", "slopes", "fitted_link")
  fit[c(kept, row_parts, "blends", "handover_lean", gone)] <- NULL
  if (has_ar_state(fit) && fit$format_version == 3) {
    # Its levels were those that the rate returns to, and were lifted when they were read.
    is_own <- fit$effects$aspect == "level" & !fit$effects$is_average
    lifted <- function(side) side + is_own * ar_state_lift(fit, side)
    fit$effects[c("before", "after")] <- lapply(fit$effects[c("before", "after")], lifted)
  }
  if (is_piecewise(fit) && is.null(fit_handovers(fit))) with_mean_levels(fit) else fit
}

#' Each level was the weighted mean of its segment, and the coefficients of a column still show it
#' @noRd
with_mean_levels <- function(fit) {
  left <- from_user(used_values(fit), fit$scaling$value) - component_sum(link_components(fit))
  weight <- (fit[["weights"]] %||% 1) / noise_size(fit) * !is.na(left)
  sums <- rowsum(cbind(weight * left, weight), row_segments(fit), na.rm = TRUE)
  shift <- unname(sums[, 1] / pmax(sums[, 2], 1e-300))
  fit$result$lines$level <- fit_lines(fit)$level + shift
  fit$result$lines$jump <- fit_lines(fit)$jump + c(0, diff(shift))
  fit
}

old_regime <- function(regime) {
  regime$precision <- NULL
  regime$df <- regime[["df"]] %||% max(2 * regime$shape - length(regime$mean), 3)
  regime
}

old_regression_result <- function(fit) {
  result <- fit$result
  result$regimes <- lapply(fit$regimes[fit$variational$regime_order], old_regime)
  result$state <- replace(fit$outlook, "regimes", list(lapply(fit$outlook$regimes, old_regime)))
  means <- do.call(rbind, lapply(result$regimes[fit$segments$regime], `[[`, "mean"))
  outside <- means[, -seq_len(1 + fit$model$trend + fit$model$order), drop = FALSE]
  # The refit may have other waves. Counts have no lags, so their regimes are their lines.
  own <- seq_len(ncol(result$lines$regressors))
  if (!is_counted(fit)) outside[, own] <- result$lines$regressors
  result$lines$regressors <- outside
  if (is_counted(fit)) {
    result$lines$level <- means[, 1]
    if (fit$model$trend) result$lines$trend <- means[, 2]
  }
  result
}

#' @param held_path Numeric: the baseline of the refit. It serves where the saved walk is not the
#'   baseline: with lags it runs ahead, and under an AR(1) state it is only the level beneath.
#' @noRd
old_drift_result <- function(fit, held_path) {
  result <- fit$result
  model <- fit$model
  wander <- fit$wander
  count <- length(colnames(fit$series$xreg))
  # Its slopes are those of the regressors, of the lags and of the time.
  places <- order(c(model$trend + model$order + seq_len(count), lag_columns(model) - 1, 1)[
    seq_along(wander$slopes)
  ])
  slopes <- wander$slopes[places]
  own_slopes <- function(noise) c(noise$mean[-1], numeric(count))[seq_len(count)]
  as_regime <- function(noise, level) {
    own <- c(numeric(length(slopes) - count), own_slopes(noise))
    replace(old_regime(noise), "mean", list(c(level, slopes + own)))
  }
  first <- match(seq_len(max(fit$segments$regime)), fit$segments$regime)
  # The level of a rate was its mean over the rows that it predicted.
  fit$series$value[is.na(fit[["fitted_link"]] %||% 0)] <- NA
  result$regimes <- Map(as_regime, wander$noises[first], regime_means(fit, fit$walk))
  result$lines$regressors <- do.call(rbind, lapply(wander$noises, own_slopes))
  if (has_ar_state(fit)) {
    result$lines$level <- fit$walk[fit$segments$start]
    result$lines$trend[] <- if (model$trend) slopes[1] else 0
  }
  design <- outside_design(fit, row_positions(fit$series, seq_along(fit$walk)), fit$series$xreg)
  is_baseline <- model$order == 0 && !has_ar_state(fit)
  rise <- if (model$trend) slopes[1] * design[, 2] else 0
  result$rows$path <- stored_path(fit) %||% if (is_baseline) fit$walk + rise else held_path
  curve <- wander$curve
  result$drift <- list(
    motion = if (has_ar_state(fit)) 2L else 1L * !is.null(curve), kept = curve$kept %||% 1,
    smoothing = wander$smoothing, step = (curve %||% wander)$smoothing,
    level_variance = wander$level_variance, carried = wander$slopes[seq_len(count)]
  )
  result$state <- list(row = length(fit$walk), lags = wander$lags, probability = 1)
  if (is.finite(wander$level_variance)) {
    last <- as_regime(wander$noises[[length(wander$noises)]], wander$level)
    last$mean <- c(last$mean, curve$slope %||% 0)
    covariance <- old_state_covariance(fit, design, places)
    last$whitening <- covariance_root(covariance * last$df / (2 * last$rate))
    result$state$regimes <- list(last)
  }
  result
}

#' Of the level, the slopes, and what moves the level. The walk has made up for any error of a slope
#' at the mean of its column over the rows that it remembers.
#' @noRd
old_state_covariance <- function(fit, design, places) {
  wander <- fit$wander
  rows <- which(usable_rows(fit$series) %||% !logical(nrow(design)))
  fading <- if (has_ar_state(fit)) 1 else 1 - wander$smoothing
  centre <- drop(proportions(fading^(rev(seq_along(rows)) - 1)) %*% design[rows, , drop = FALSE])
  centre[lag_columns(fit$model)] <- rev(wander$lags)
  map <- rbind(-centre[1 + seq_along(places)], diag(1, length(places)), numeric(length(places)))
  covariance <- map %*% wander$slope_covariance[places, places, drop = FALSE] %*% t(map)
  ends <- c(1, nrow(covariance))
  curve <- wander$curve %||% list(covariance = 0, slope_variance = 0)
  covariance[ends, ends] <- covariance[ends, ends] +
    c(wander$level_variance, curve$covariance, curve$covariance, curve$slope_variance)
  covariance
}

covariance_root <- function(covariance) {
  axes <- eigen(covariance, symmetric = TRUE)
  sqrt(pmax(axes$values, 0)) * t(axes$vectors)
}
