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
  own <- seq_len(fit$model$trend + length(colnames(fit$series$xreg)))
  # A wave at the highest frequency has no sine.
  is_had <- outer(2 * multiplier$harmonic != multiplier$period, c(TRUE, FALSE), "|")
  is_wave <- !seq_along(multiplier$coefficients) %in% own
  as_waves <- function(values) replace(0 * t(is_had), t(is_had), values[is_wave])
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
  season <- waves_at(fit$season, row_positions(fit$series, seq_along(fit$level)))
  shift <- (fit$effects$aspect == "level") * season_lift(fit, list(season = season))
  fit$effects[c("before", "after")] <- lapply(fit$effects[c("before", "after")], `-`, shift)
  convert <- if (fit$model$wander) old_wandering_rate else old_steady_rate
  fit <- convert(fit, multiplier$coefficients[own], multiplier$covariance[own, own, drop = FALSE])
  fit[c("multiplier", "drift", "level")] <- NULL
  fit
}

# The noise of a count is known.
count_regime <- function(mean, covariance) regime_of_moments(mean, covariance, 1, 1e12)

#' @param slopes,covariance The coefficients of time and the regressors, and their covariance.
#' @noRd
old_steady_rate <- function(fit, slopes, covariance) {
  # The last level is best known where its own rows lie.
  map <- rbind(-fit$multiplier$last_centre[seq_along(slopes)], diag(1, length(slopes)))
  covariance <- map %*% covariance %*% t(map)
  covariance[1] <- covariance[1] + fit$outlook$covariance[1]
  regime_at <- function(level) count_regime(c(level, slopes), covariance)
  state <- fit$variational
  levels <- regime_means(fit, fit$level)[order(state$regime_order)]
  fit$variational$regimes <- lapply(replace(levels, is.na(levels), 0), regime_at)
  fit$outlook <- list(
    row = length(fit$level), lags = numeric(), probability = 1,
    regimes = list(regime_at(fit$outlook$mean[1]))
  )
  fit
}

#' Its state is a level and a departure from it. `level` is the mean rate about which the departures
#' have a `variance`, or if they fade slowly it holds them too, and they are taken as a walk.
#' @noRd
old_wandering_rate <- function(fit, slopes, covariance) {
  drift <- fit$drift
  state <- lapply(fit$outlook, function(part) as.matrix(part)[1:2, seq_len(min(NCOL(part), 2))])
  places <- order(seq_along(slopes) <= fit$model$trend)
  curve <- if (drift$variance > 0) {
    list(
      slope = state$mean[2], covariance = sum(state$covariance[, 2]),
      slope_variance = state$covariance[2, 2], kept = drift$memory,
      smoothing = sqrt(drift$variance * (1 - drift$memory^2))
    )
  }
  fit$model$spells <- if (!is.null(curve)) TRUE
  lift <- count_lean(fit, fit$level, max(drift$variance - sum(state$covariance), 0))
  as_wander(
    fit, fit$level - lift, slopes[places], rep(list(count_regime(0, 0)), length(fit$segments$end)),
    slope_covariance = covariance[places, places, drop = FALSE], lags = numeric(), curve = curve,
    smoothing = min(sqrt(drift$step), 0.99), level = sum(state$mean),
    level_variance = sum(state$covariance)
  )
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
  column$slopes <- sign * column$slopes
  column$outlook <- lapply(column$outlook, `*`, sign)
  own <- list(
    model = fit$model, scaling = fit$scaling, informative = column$informative, jumps = integer(),
    observed = count_usable(column_series(fit$series, place)), fitted = fit$fitted[, place],
    line = sign * fit$baseline[, place]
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
  own$shared_slopes <- if (!is.null(fit$series$xreg)) utils::head(column$slopes, -1)
  moments <- lapply(fit$joint$regimes, function(regime) regime$moments[place, ] * c(sign, 1, 1, 1))
  with_old_regimes(own, column, moments, fit)
}

#' @param column List: its `slopes` are those of the regressors and then of time.
#' @param moments List: each regime's mean, that mean's variance, and its noise's variance and
#'   degrees of freedom.
#' @noRd
with_old_regimes <- function(own, column, moments, fit) {
  time <- length(column$slopes)
  reversion <- 1 - sum(column$ar)
  trend <- column$slopes[time][column$trend]
  rise <- sum(trend) * standardise(row_positions(fit$series, seq_along(own$line)), fit$scaling$time)
  level <- column$outlook$level
  lags <- level + utils::tail(rise, length(column$ar)) + column$outlook$lags
  # In the order of a regression. The regressors' own slopes are shared.
  slopes <- c(trend * reversion, column$ar, numeric(time - 1))
  variances <- column$slope_variances
  variances <- c(variances[time][column$trend], 0 * column$ar, variances[-time])
  as_regime <- function(moments, mean, variances) {
    regime_of_moments(mean, diag(variances, length(mean)), moments[3], max(moments[4], 3))
  }
  of_segments <- moments[fit$variational$regime_order[fit$segments$regime]]
  last <- of_segments[[length(of_segments)]]
  if (own$model$wander) {
    own$jumps <- change_indices(fit)
    places <- order(-rep(1:3, c(column$trend, length(column$ar), time - 1)))
    return(as_wander(
      own, (own$line - rise) * reversion, slopes[places], lapply(of_segments, as_regime, 0, 0),
      slope_covariance = diag(variances[places], length(places)), smoothing = column$smoothing,
      level = level * reversion, lags = lags,
      level_variance = column$smoothing * (1 - column$smoothing) * last[3]
    ))
  }
  regime_at <- function(moments, level = moments[1]) {
    as_regime(moments, c(level * reversion, slopes), c(moments[2], variances))
  }
  state <- list(
    row = length(rise), lags = lags, probability = 1, regimes = list(regime_at(last, level))
  )
  c(own, list(kind = "regression", regimes = lapply(moments, regime_at), outlook = state))
}
