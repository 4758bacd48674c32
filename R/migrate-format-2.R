# In format 2, counts and the columns of a joint fit had models of their own kinds. Each is put in
# the terms of a regression or a wandering baseline, as format 3 had them.

#' @param variance,df Numbers: of its noise.
#' @param covariance Matrix: that of `mean`.
#' @noRd
regime_of_moments <- function(mean, covariance, variance, df) {
  whitening <- covariance_root(covariance / variance)
  list(mean = mean, whitening = whitening, shape = df / 2, rate = variance * df / 2, df = df)
}

#' @param noises List: a regime with a level alone, for each segment.
#' @param walk,slopes The walk at each row, and the coefficients beside it.
#' @noRd
as_wander <- function(own, walk, slopes, noises, ...) {
  own[c("kind", "walk")] <- list("wander", walk)
  own$wander <- list(slopes = slopes, noises = noises, ...)
  own
}

#' Such a fit has a `level` for each row, and a `multiplier` of time, the regressors and the waves
#' @noRd
counts_as_regression <- function(fit) {
  multiplier <- fit$multiplier
  drift <- fit$drift
  outlook <- fit$outlook
  count <- fit$model$trend + length(colnames(fit$series$xreg))
  slopes <- multiplier$coefficients[seq_len(count)]
  # A wave at the highest frequency has no sine.
  is_had <- rbind(TRUE, 2 * multiplier$harmonic != multiplier$period)[, seq_along(multiplier$period)]
  as_waves <- function(values) matrix(replace(0 * is_had, is_had, values[seq_along(values) > count]), 2)
  waves <- as_waves(multiplier$coefficients)
  fit$season <- list(
    period = multiplier$period, frequency = multiplier$harmonic / multiplier$period,
    cosine = waves[1, ], sine = waves[2, ],
    variance = colSums(as_waves(diag(multiplier$covariance))) / 2
  )
  fit$scaling$value <- list(centre = 0, unit = 1)
  fit[c("kind", "bend", "jumps")] <- list("regression", multiplier$bend, integer())
  fit$model$power_law <- if (multiplier$bend != 0) TRUE
  # Its levels were those of the mean rate over the season.
  is_level <- fit$effects$aspect == "level"
  for (side in c("before", "after")) {
    fit$effects[[side]] <- fit$effects[[side]] - is_level * multiplier$season_mean
  }
  covariance <- multiplier$covariance[seq_len(count), seq_len(count), drop = FALSE]
  level <- fit$level
  fit[c("multiplier", "drift", "level")] <- NULL
  # The noise of a count is known.
  as_regime <- function(mean, covariance) regime_of_moments(mean, covariance, 1, 1e12)
  if (fit$model$wander) {
    fit$model$spells <- TRUE
    state <- c(1, 1, 0)
    return(as_wander(
      fit, level, slopes[order(seq_len(count) <= fit$model$trend)],
      rep(list(as_regime(0, matrix(0))), length(fit$segments$end)),
      slope_covariance = covariance[order(seq_len(count) <= fit$model$trend), , drop = FALSE][
        , order(seq_len(count) <= fit$model$trend), drop = FALSE
      ],
      smoothing = 0, level = sum(state * outlook$mean), lags = numeric(),
      level_variance = drop(state %*% outlook$covariance %*% state),
      curve = list(
        slope = outlook$mean[2], covariance = sum(state * outlook$covariance[, 2]),
        slope_variance = outlook$covariance[2, 2], kept = drift$memory,
        smoothing = sqrt(drift$variance * (1 - drift$memory^2))
      )
    ))
  }
  map <- rbind(-multiplier$last_centre[seq_len(count)], diag(1, count))
  covariance <- map %*% covariance %*% t(map)
  covariance[1] <- covariance[1] + outlook$covariance[1]
  used <- fit$variational$regime_order[seq_len(max(fit$segments$regime))]
  regime_at <- function(level) as_regime(c(level, slopes), covariance)
  fit$variational$regimes <- rep(list(regime_at(0)), length(fit$variational$regimes))
  fit$variational$regimes[used] <- lapply(regime_means(fit, level), regime_at)
  fit$outlook <- list(
    row = length(level), lags = numeric(), probability = 1,
    regimes = list(regime_at(outlook$mean[1]))
  )
  fit
}

#' Each column is its `baseline`, a season and the regressors' part, plus an autoregression
#' @noRd
with_old_columns <- function(fit) {
  columns <- fit$joint$columns
  fit$columns <- lapply(seq_along(columns), old_column, fit)
  # A column's unit could be negative.
  effects <- fit$effects
  sign <- sign(vapply(columns, `[[`, 0, "unit"))[effects$column]
  sign[effects$aspect != "level"] <- 1
  fit$effects[c("before", "after")] <- lapply(effects[c("before", "after")], `*`, sign)
  fit$variational$regimes <- fit$joint$regimes
  fit[c("joint", "baseline")] <- NULL
  fit
}

old_column <- function(place, fit) {
  column <- fit$joint$columns[[place]]
  sign <- sign(column$unit)
  baseline <- sign * fit$baseline[, place]
  own <- list(
    model = fit$model, scaling = fit$scaling, informative = column$informative, jumps = integer(),
    observed = count_usable(column_series(fit$series, place)), fitted = fit$fitted[, place]
  )
  own$weights <- if (!is.null(fit[["weights"]])) fit$weights[, place]
  own$scaling$value <- list(
    centre = column$centre, unit = abs(column$unit), log = fit$model$family == "log"
  )
  own$model[c("order", "trend", "wander", "df", "noise", "season")] <- list(
    length(column$ar), column$trend, column$smoothing > 0, column$df,
    if (is.finite(column$df)) "student" else "gaussian", unique(c(numeric(), column$season$period))
  )
  own$season <- column$season
  for (part in intersect(c("cosine", "sine"), names(own$season))) {
    own$season[[part]] <- sign * own$season[[part]]
  }
  time <- length(column$slopes)
  if (time > 1) own$shared_slopes <- sign * column$slopes[-time]
  reversion <- 1 - sum(column$ar)
  trend <- (sign * column$slopes[time])[column$trend]
  rise <- sum(trend) * standardise(row_positions(fit$series, seq_along(baseline)), fit$scaling$time)
  level <- sign * column$outlook$level
  lags <- level + utils::tail(rise, length(column$ar)) + sign * column$outlook$lags
  # The moments of a regime are its mean, that mean's variance, and its noise's variance and freedom.
  moments <- lapply(fit$joint$regimes, function(regime) regime$moments[place, ])
  as_regime <- function(moments, mean, variances) {
    regime_of_moments(mean, diag(variances, length(mean)), moments[3], max(moments[4], 3))
  }
  of_segments <- moments[fit$variational$regime_order[fit$segments$regime]]
  others <- c(trend * reversion, column$ar, numeric(time - 1))
  variances <- c(column$slope_variances[time][column$trend], 0 * column$ar, column$slope_variances[-time])
  if (own$model$wander) {
    own$jumps <- change_indices(fit)
    order <- rev(split(seq_along(others), rep(1:3, c(column$trend, length(column$ar), time - 1))))
    order <- unlist(order, use.names = FALSE)
    return(as_wander(
      own, (baseline - rise) * reversion, others[order], lapply(of_segments, as_regime, 0, 0),
      slope_covariance = diag(variances[order], length(order)), smoothing = column$smoothing,
      level = level * reversion, lags = lags,
      level_variance = column$smoothing * of_segments[[length(of_segments)]][3]
    ))
  }
  regime_at <- function(moments, level = sign * moments[1]) {
    as_regime(moments, c(level * reversion, others), c(moments[2], variances))
  }
  last <- regime_at(of_segments[[length(of_segments)]], level)
  c(own, list(
    kind = "regression", line = baseline, regimes = lapply(moments, regime_at),
    outlook = list(row = length(baseline), lags = lags, probability = 1, regimes = list(last))
  ))
}
