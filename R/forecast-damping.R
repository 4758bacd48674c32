# What keeps a short segment, or growth that compounds, from running away with a forecast.

# The rest of the series counts as so many rows of a regime: about what one coefficient needs.
borrowed_rows <- 5

#' How far the last segment or regime speaks for itself
#' @param power Number: what is known of the coefficient grows as this power of the rows.
#' @noRd
own_share <- function(fit, rows, power) {
  is_whole <- length(fit$segments$end) == 1 || is_chain(fit)
  if (is_whole) 1 else 1 / (1 + (borrowed_rows / rows)^power)
}

slope_share <- function(fit) {
  last <- fit$segments$start[length(fit$segments$start)]:length(fit$series$value)
  own_share(fit, sum(!is.na(fit$series$value[last])), power = 3)
}

#' The doubt that a short segment's slope and lags add from step to step shrinks as they do
#' @param leverage Numeric: for each step.
#' @noRd
damp_leverage <- function(leverage, fit) {
  gained <- pmax(sqrt(leverage) - sqrt(leverage[1]), 0)
  (sqrt(leverage) - (1 - slope_share(fit)) * gained)^2
}

#' Draw the growth of a path toward the series' typical slope
#'
#' A stretch that has lasted L steps outlasts j more with probability L / (L + j), whatever the
#' scale of such lives. Growth on a log scale fades so too, and is not compounded: it is
#' divided by what it has grown, so that the values gain no more in a step than they do now.
#' @param path List: see `regime_paths()`.
#' @param past List from `past_segments()`.
#' @param carries Flag: the mean keeps its growth, and the damping only adds to the variance.
#' @noRd
damp_growth <- function(path, fit, steps, past, changes, carries) {
  lasting <- 1 / (1 + changes * steps$ahead / past$span[length(past$span)])
  typical <- typical_slope(past) * diff(c(0, steps$ahead))
  own <- slope_share(fit) * (path$growth - typical)
  growth <- typical + lasting * own
  compounds <- isTRUE(fit$scaling$value$log) || fit$model$family == "count"
  rise <- compounds * pmax(growth, 0)
  compounded <- changes * cumsum(rise) * abs(fit$scaling$value$unit)
  given_up <- cumsum(rise * (1 - 1 / (1 / lasting + compounded)))
  moved <- cumsum(growth - path$growth)
  path$mean <- path$mean + if (carries) cumsum(typical + own - path$growth) else moved - given_up
  # Had growth been fading by more than the path's own error, the rows would have shown it.
  fading <- if (carries) pmin(given_up^2, path$variance) else given_up^2
  # The slope as it was may be right after all, as far as it is still trusted.
  widen(path, pmin(moved^2, cumsum(growth - typical)^2) + fading)
}

#' Have both a slope, on one scale? Growth that only a runner-up sees has not been shown, and would
#' swamp the mean if it compounded.
#' @noRd
grows_alike <- function(reading, fit) {
  has_slope(reading$model) && has_slope(fit$model) && reading$model$family == fit$model$family
}

has_slope <- function(model) model$trend || isTRUE(model$unit_root) || isTRUE(model$curves)

#' @param variance Numeric: more for each step.
#' @param pooled Numeric: more for the running mean. By default, as for a kind that builds up.
#' @noRd
widen <- function(path, variance, pooled = drop(mean_so_far(sqrt(variance)))^2) {
  path$pooled <- path$pooled * path$variance + pooled
  path$variance <- path$variance + variance
  path$pooled <- path$pooled / path$variance
  path$scale <- sqrt(path$scale^2 + variance)
  path
}

#' The median over the rows, which a short and steep segment does not move
#' @noRd
typical_slope <- function(past) {
  by_slope <- order(past$slope)
  past$slope[by_slope][which.max(cumsum(past$span[by_slope]) >= sum(past$span) / 2)]
}

#' The regime, given that its lags are nearer to those of the whole series, and do not explode
#' @param regime List: a Gauss-gamma posterior.
#' @noRd
with_steady_lags <- function(regime, fit) {
  lags <- lag_columns(fit$model)
  if (length(lags) == 0) {
    return(regime)
  }
  regimes <- fit_regimes(fit)
  all <- matrix(vapply(regimes, function(one) one$mean[lags], numeric(length(lags))), length(lags))
  common <- drop(all %*% proportions(vapply(regimes, `[[`, 0, "shape")))
  trust <- own_share(fit, regime$df, power = 1)
  ar <- common + trust * (regime$mean[lags] - common)
  growth <- max(1 / Mod(polyroot(c(1, -ar))), 1)
  moved <- ar / growth^seq_along(ar) - regime$mean[lags]
  # The other coefficients follow as the posterior says, which keeps the regime's level.
  shape <- svd(regime$whitening[, lags, drop = FALSE])
  free <- shape$d > 1e-8 * max(shape$d, 1e-4)
  axes <- shape$u[, free, drop = FALSE]
  pull <- axes %*% (crossprod(shape$v[, free, drop = FALSE], moved) / shape$d[free])
  regime$mean <- regime$mean + drop(crossprod(regime$whitening, pull))
  regime
}
