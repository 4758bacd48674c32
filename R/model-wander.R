# The reader of a fit with a wandering baseline, in the engine's units until the last step.
#
# `fit$walk` is the smoothed walk, with its jumps. `fit$wander` has the `smoothing` a, the `slopes`
# of the regressors, the lags and time, the last `level` and `lags`, and the `noises` of the
# segments. If a prediction errs with variance v, a step of the walk has variance a^2 v and the
# noise (1 - a) v. The walk is an intercept, which lags carry on as they do any other.
# `is_slowest` says that the smoothing is the least that the engine fits.
# Under a curve it is the slope that takes the steps: `fit$wander$curve` has its own `smoothing`,
# and the last `slope`, with its variance and its covariance with the level.
# Under spells `fit$walk` is the level that they return to, and that `slope` is the departure from
# it, of which the share `kept` is left one row later.

wander_reader <- function() {
  list(
    coefficients = wander_coefficients, simulate = simulate_wander, paths = wander_paths,
    baseline = function(fit) wander_parts(fit)$baseline,
    settings = function(fit) describe_terms(fit$model), components = wander_components,
    effects = regression_effects
  )
}

#' @inheritParams outside_design
#' @return Matrix with a column for each of `fit$wander$slopes`, and zeros for the lags.
#' @noRd
wander_design <- function(fit, position, xreg) {
  outside_design(fit, position, xreg)[, slope_columns(fit), drop = FALSE]
}

#' The place of each slope in the order of a regression's coefficients
#' @noRd
slope_columns <- function(fit) {
  model <- fit$model
  regressors <- 1 + model$trend + model$order + seq_along(colnames(fit$series$xreg))
  c(regressors, lag_columns(model), 1 + seq_len(model$trend))
}

wander_lags <- function(fit) fit$wander$slopes[match(lag_columns(fit$model), slope_columns(fit))]

has_ar_state <- function(fit) isTRUE(fit$model$spells)

#' The variance of the baseline about the level that it returns to
#' @noRd
spell_variance <- function(fit) {
  if (!has_ar_state(fit)) {
    return(0)
  }
  curve <- fit$wander$curve
  wander_noises(fit)[["within", 1]] * curve$smoothing^2 / (1 - curve$kept^2)
}

#' @return Matrix, segments by regressors: how far each slope is from that in `fit$wander$slopes`.
#' @noRd
own_slopes <- function(fit) {
  count <- length(colnames(fit$series$xreg))
  noises <- fit$wander$noises
  if (!isTRUE(fit$model$own_slopes)) {
    return(matrix(0, length(noises), count))
  }
  own_coefficients(noises, count)
}

#' What those add to the rows `xreg`, before the lags see the series
#' @param segment Integer: that of each row.
#' @noRd
own_regression <- function(fit, xreg, segment) {
  if (!isTRUE(fit$model$own_slopes)) {
    return(0)
  }
  rowSums(standardise_regressors(xreg, fit$scaling) * own_slopes(fit)[segment, ], na.rm = TRUE)
}

#' @return List with an entry for each row: its `position`, and the parts that add to the walk.
#' @noRd
wander_rows <- function(fit) {
  position <- row_positions(fit$series, seq_along(fit$walk))
  terms <- t(t(wander_design(fit, position, fit$series$xreg)) * fit$wander$slopes)
  is_time <- seq_len(ncol(terms)) > length(colnames(fit$series$xreg))
  list(
    position = position, season = season_at(fit, position),
    shared = shared_regression(fit, fit$series$xreg) +
      own_regression(fit, fit$series$xreg, row_segments(fit)),
    drift = rowSums(terms[, is_time, drop = FALSE]),
    regressors = rowSums(terms[, !is_time, drop = FALSE])
  )
}

#' @return Matrix: for each segment (column), its `mode_moments()`, its variance v, `within`, and
#'   the mean variance of its modes, `of_modes`.
#' @noRd
wander_noises <- function(fit) {
  vapply(fit$wander$noises, function(noise) {
    modes <- noise_modes(fit, noise)
    relative <- c(within = 1, of_modes = sum(modes$mode_share * modes$variance))
    c(mode_moments(fit, noise), noise$rate / noise$shape * relative)
  }, numeric(4))
}

row_segments <- function(fit) rep(seq_along(fit$segments$end), diff(c(0, fit$segments$end)))

wander_coefficients <- function(fit, type) {
  regime <- fit$segments$regime
  first <- match(seq_len(max(regime)), regime)
  noises <- wander_noises(fit)[, first, drop = FALSE]
  level <- regime_means(fit, fit$walk) +
    noises["mean", ] * (1 - sum(wander_lags(fit)))
  slopes <- fit$wander$slopes[order(slope_columns(fit))]
  means <- rbind(level, matrix(slopes, length(slopes), length(level)))
  own <- t(own_slopes(fit)[first, , drop = FALSE])
  regressors <- nrow(means) - nrow(own) + seq_len(nrow(own))
  means[regressors, ] <- means[regressors, ] + own
  user_coefficients(fit, means, sqrt(noises["variance", ]), type)
}

wander_parts <- function(fit) {
  rows <- wander_rows(fit)
  ar <- wander_lags(fit)
  of_modes <- wander_noises(fit)["mean", row_segments(fit)]
  list(
    baseline = (fit$walk + rows$drift) / (1 - sum(ar)) + unname(of_modes), season = rows$season,
    regressors = drop(run_autoregression(rows$regressors, ar)) + rows$shared
  )
}

wander_components <- function(fit) {
  parts <- wander_parts(fit)
  noises <- wander_noises(fit)[, row_segments(fit), drop = FALSE]
  ar <- wander_lags(fit)
  carried <- sum(run_autoregression(as.double(1:100 == 1), ar)^2) * (1 - fit$wander$smoothing)
  variance <- noises["variance", ] + (carried - 1) * noises["of_modes", ]
  reach <- stats::qt(0.975, fit$model$df) * sqrt(variance * noise_size(fit))
  lean <- band_lean(fit, fit$wander$noises)
  user_components(parts$baseline, parts$season, parts$regressors, reach, fit$scaling$value, lean)
}

#' @param variance,elapsed Numeric: for each row, that of a prediction, and the time since the last.
#' @return Matrix of the baseline's steps into each row, with `count` columns.
#' @noRd
draw_steps <- function(fit, variance, elapsed, count) {
  curve <- fit$wander$curve
  deviation <- (curve %||% fit$wander)$smoothing * sqrt(variance * elapsed)
  draw <- function() matrix(stats::rnorm(length(elapsed) * count, sd = deviation), ncol = count)
  if (is.null(curve)) {
    return(draw())
  }
  # The integral of a Brownian slope, given its two ends.
  bends <- draw()
  second <- which.max(elapsed > 0)
  first_slope <- (fit$walk[second] - fit$walk[1]) / elapsed[second]
  elapsed * (first_slope + apply(bends, 2, cumsum) - bends / 2 + draw() / sqrt(12))
}

#' @return Matrix with a new path of `fit$walk` in each column, which keeps its jumps.
#' @noRd
draw_walks <- function(fit, position, count) {
  if (has_ar_state(fit)) {
    kept <- fit$wander$curve$kept
    draw <- function(size) stats::rnorm(size * count, sd = sqrt(spell_variance(fit)))
    shocks <- matrix(sqrt(1 - kept^2) * draw(length(position)), ncol = count)
    return(fit$walk + run_autoregression(shocks, kept, draw(1)))
  }
  variance <- wander_noises(fit)["within", row_segments(fit)]
  steps <- draw_steps(fit, variance, c(0, diff(position)), count)
  afresh <- c(1, fit$jumps + 1)
  steps[afresh, ] <- diff(c(0, fit$walk))[afresh]
  apply(steps, 2, cumsum)
}

simulate_wander <- function(fit, count) {
  rows <- wander_rows(fit)
  segment <- row_segments(fit)
  walks <- draw_walks(fit, rows$position, count)
  noise <- offsets <- 0 * walks
  size <- (1 - fit$wander$smoothing) * noise_size(fit)
  for (own in split(seq_along(segment), segment)) {
    drawn <- draw_regime_noise(fit, fit$wander$noises[[segment[own[1]]]], own, size[own], count)
    noise[own, ] <- drawn$noise
    offsets[own, ] <- drawn$offset
  }
  ar <- wander_lags(fit)
  baseline <- (walks + rows$drift) / (1 - sum(ar))
  carried <- run_autoregression(noise + rows$regressors, ar)
  to_user(baseline + carried + offsets + rows$season + rows$shared, fit$scaling$value)
}
