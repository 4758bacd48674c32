# The reader of a fit with a wandering baseline, in the engine's units until the last step.
#
# `fit$walk` is the smoothed walk, with its jumps. `fit$wander` has the `smoothing` a, the `slopes`
# of the regressors and then of time, the last `level`, and the `noises` of the segments. If a
# prediction errs with variance v, a step of the walk has variance a^2 v and the noise (1 - a) v.

wander_reader <- function() {
  list(
    coefficients = wander_coefficients, forecast = wander_forecast, simulate = simulate_wander,
    settings = function(fit) describe_terms(fit$model), components = wander_components,
    effects = regression_effects
  )
}

#' @inheritParams outside_design
#' @return Matrix with a column for each of `fit$wander$slopes`.
#' @noRd
wander_design <- function(fit, position, xreg) {
  design <- outside_design(fit, position, xreg)
  time <- 1 + seq_len(fit$model$trend)
  design[, c(seq_len(ncol(design))[-c(1, time)], time), drop = FALSE]
}

#' @return List with an entry for each row: its `position`, and the parts that add to the walk.
#' @noRd
wander_rows <- function(fit) {
  position <- row_positions(fit$series, seq_along(fit$walk))
  terms <- t(t(wander_design(fit, position, fit$series$xreg)) * fit$wander$slopes)
  is_time <- seq_len(ncol(terms)) > length(colnames(fit$series$xreg))
  list(
    position = position, season = season_at(fit, position),
    drift = rowSums(terms[, is_time, drop = FALSE]),
    regressors = rowSums(terms[, !is_time, drop = FALSE])
  )
}

#' @return Matrix: for each segment (column), its `mode_moments()` and its variance v, `within`.
#' @noRd
wander_noises <- function(fit) {
  vapply(fit$wander$noises, function(noise) {
    c(mode_moments(fit, noise), within = noise$rate / noise$shape)
  }, numeric(3))
}

row_segments <- function(fit) rep(seq_along(fit$segments$end), diff(c(0, fit$segments$end)))

wander_coefficients <- function(fit, type) {
  regime <- fit$segments$regime
  noises <- wander_noises(fit)[, match(seq_len(max(regime)), regime), drop = FALSE]
  level <- tapply(fit$walk, row_regimes(fit$segments), mean) + noises["mean", ]
  slopes <- fit$wander$slopes
  if (fit$model$trend) slopes <- c(slopes[length(slopes)], slopes[-length(slopes)])
  means <- rbind(level, matrix(slopes, length(slopes), length(level)))
  user_coefficients(fit, means, sqrt(noises["variance", ]), type)
}

wander_components <- function(fit) {
  rows <- wander_rows(fit)
  noises <- wander_noises(fit)[, row_segments(fit), drop = FALSE]
  variance <- noises["variance", ] - fit$wander$smoothing * noises["within", ]
  reach <- stats::qt(0.975, fit$model$df) * sqrt(variance * noise_size(fit))
  user_components(
    fit$walk + rows$drift + noises["mean", ], rows$season, rows$regressors, reach, fit$scaling$value
  )
}

wander_forecast <- function(fit, time, newdata, level) {
  series <- fit$series
  wander <- fit$wander
  position <- future_positions(series, time)
  design <- wander_design(fit, position, future_regressors(series, newdata, length(time)))
  mean <- wander$level + drop(design %*% wander$slopes) + season_at(fit, position)
  regime <- wander$noises[[length(wander$noises)]]
  rows <- regime_freedom(regime)
  variance <- 2 * regime$rate / rows
  steps <- position - row_positions(series, length(series$value))
  walk <- wander$level_variance + variance * wander$smoothing^2 * steps +
    slope_doubt(fit, design) + sum(fit$season$variance)
  size <- (1 - wander$smoothing) * variance * future_noise_size(fit, position, newdata)
  paths <- .mapply(function(offset, variance, mode_share) {
    total <- walk_and_noise(walk, size * variance, fit$model$df)
    list(
      share = mode_share, mean = mean + offset, variance = total$variance * rows / (rows - 2),
      scale = sqrt(total$variance * (1 - 2 / total$df)), df = 1 / (1 / total$df + 1 / rows)
    )
  }, noise_modes(fit, regime), NULL)
  forecast_columns(paths, time, level, fit$scaling$value)
}

#' The variance that the slopes add, as the steps leave the rows that the last level rests on
#' @noRd
slope_doubt <- function(fit, design) {
  if (ncol(design) == 0) {
    return(0)
  }
  series <- fit$series
  rows <- which(usable_rows(series) %||% !logical(length(series$value)))
  memory <- proportions((1 - fit$wander$smoothing)^(rev(seq_along(rows)) - 1))
  past <- wander_design(fit, row_positions(series, rows), series$xreg[rows, , drop = FALSE])
  moved <- t(t(design) - drop(memory %*% past))
  rowSums((moved %*% fit$wander$slope_covariance) * moved)
}

#' A normal variable plus a Student one, as a Student one that is the nearer to normal the less
#' of the variance is Student's
#' @noRd
walk_and_noise <- function(walk, squared_scale, df) {
  noise <- squared_scale / (1 - 2 / df)
  list(variance = walk + noise, df = 2 + (df - 2) * (1 + walk / noise))
}

simulate_wander <- function(fit, count) {
  rows <- wander_rows(fit)
  segment <- row_segments(fit)
  smoothing <- fit$wander$smoothing
  variance <- smoothing^2 * wander_noises(fit)["within", segment] * c(0, diff(rows$position))
  steps <- matrix(stats::rnorm(length(segment) * count, sd = sqrt(variance)), ncol = count)
  afresh <- c(1, fit$jumps + 1)
  steps[afresh, ] <- diff(c(0, fit$walk))[afresh]
  paths <- apply(steps, 2, cumsum) + rows$drift + rows$season + rows$regressors
  size <- (1 - smoothing) * noise_size(fit)
  for (own in split(seq_along(segment), segment)) {
    drawn <- draw_regime_noise(fit, fit$wander$noises[[segment[own[1]]]], size[own], count)
    paths[own, ] <- paths[own, ] + drawn$noise + drawn$offset
  }
  to_user(paths, fit$scaling$value)
}
