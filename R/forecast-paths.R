# The forecast of one model if its last regime goes on, under each regime that that may be. Every
# model is a regression here. A wandering one has the drift of its intercept too.

#' @param steps List from `future_steps()`, with how far `ahead` of the last row each lies.
#' @param is_damped Flag: `FALSE` leaves the lags as they were estimated.
#' @return List: a mixture of Student variables. Each path has a `share`, and for each step in the
#'   engine's units the `mean`, `variance`, `scale` and `df`; the share of the variance that the
#'   running mean has, `pooled`; and if it is damped the `growth` of the baseline.
#' @noRd
regime_paths <- function(fit, steps, is_damped) {
  series <- fit$series
  state <- fit_state(fit)
  if (length(state$regimes) == 0) {
    stop_vsbt(
      sprintf("`%s` has no value since the last change, so its level is unknown.", series$name),
      "Leave that column out, or forecast it alone."
    )
  }
  rows <- rows_ahead(fit, steps)
  position <- rows$position
  ahead <- rows$ahead
  drift <- drift_ahead(fit, diff(position))
  design <- cbind(outside_design(fit, position[-1], rows$xreg), drift$lever)
  size <- future_noise_size(fit, steps) * noise_share(fit)
  paths <- Map(function(regime, share) {
    chain <- if (has_lagged_outcomes(fit)) outcome_chain(regime)
    if (is_damped) regime <- with_steady_lags(regime, fit)
    path <- lapply(regime_path(regime, fit, design, drift), `[`, ahead)
    path$mean <- path$mean + season_at(fit, steps$position) + shared_regression(fit, steps$xreg)
    if (!is.null(chain)) {
      path$mean <- stats::qlogis(chances_onward(chain, series, NA * path$mean, steps$position))
    }
    if (is_damped) {
      path$growth <- regime_growth(regime, fit, position)[ahead]
      leverages <- c("leverage", "pooled_leverage")
      path[leverages] <- lapply(path[leverages], damp_leverage, fit)
    }
    sizes <- size * future_level_noise(fit, path$mean)
    .mapply(regime_forecast, noise_modes(fit, regime), list(regime, share, path, sizes, fit))
  }, state$regimes, proportions(state$probability))
  unlist(paths, recursive = FALSE)
}

#' The rows after the last that was seen, and then the steps
#' @return List: their `xreg`; their `position`, after that of the last row that was seen; and which
#'   of them are the steps `ahead`.
#' @noRd
rows_ahead <- function(fit, steps) {
  series <- fit$series
  last <- fit_state(fit)$row
  unobserved <- last + seq_len(length(series$value) - last)
  list(
    position = c(row_positions(series, c(last, unobserved)), steps$position),
    xreg = rbind(series$xreg[unobserved, , drop = FALSE], steps$xreg),
    ahead = length(unobserved) + seq_along(steps$position)
  )
}

#' @param elapsed Numeric: the time that each step takes.
#' @return List: for each step the `variance` that the drift has built up, over that of a
#'   prediction, and its `response` to a random step at the first; and if there is a drift, the
#'   `lever` of its last slope.
#' @noRd
drift_ahead <- function(fit, elapsed) {
  drift <- fit_drift(fit)
  if (is.null(drift)) {
    return(list(variance = 0, response = 1))
  }
  moves <- engine_drift(drift, elapsed, NULL)
  list(
    variance = drift$step^2 * moves$variance, lever = moves$lever,
    response = c(1, 1 + moves$lever)[seq_along(elapsed)]
  )
}

#' What each step gains if it starts from the baseline, without regressors or a season
#' @param position Numeric: that of the last row that was seen, and of each step after it.
#' @noRd
regime_growth <- function(regime, fit, position) {
  ar <- regime$mean[lag_columns(fit$model)]
  own <- seq_len(1 + fit$model$trend)
  drive <- drop(outside_design(fit, position, NULL)[, own, drop = FALSE] %*% regime$mean[own])
  if (isTRUE(fit$model$curves)) drive <- drive + regime$mean[length(regime$mean)] * position
  if (length(ar) == 0 || fit$model$wander) {
    return(diff(drive) / (1 - sum(ar)))
  }
  state <- fit_state(fit)
  last <- length(fit$segments$end)
  past <- if (segment_drifts(fit)[last] || has_level_noise(fit)) {
    # The line through the lags, since they may carry a season too.
    mean(state$lags) + fit_lines(fit)$slope[last] * (seq_along(ar) - (length(ar) + 1) / 2)
  } else {
    rows <- pmax(state$row + 1 - rev(seq_along(ar)), 1)
    line_at(fit, row_positions(fit$series, rows), rep(last, length(ar)))
  }
  diff(c(past[length(ar)], run_autoregression(drive[-1], ar, past)))
}

#' @param regime List: a Gauss-gamma posterior.
#' @param design Matrix, with zeros for the lags.
#' @param drift List from `drift_ahead()`.
#' @return List with an entry for each step: the `mean`; its `leverage`; the variance of the
#'   `drift`; those two for the running mean, `pooled_leverage` and `pooled_drift`; the
#'   `pooled_share()` of the noise; and `summed_noise()`.
#' @noRd
regime_path <- function(regime, fit, design, drift) {
  lags <- lag_columns(fit$model)
  ar <- regime$mean[lags]
  past <- fit_state(fit)$lags
  steps <- seq_len(nrow(design))
  mean <- drop(run_autoregression(design %*% regime$mean, ar, past))
  check_finite_forecast(mean)
  for (lag in seq_along(ar)) design[, lags[lag]] <- c(past, mean)[steps + length(ar) - lag]
  # The gradient of the mean in the coefficients obeys the same recursion.
  gradient <- tcrossprod(run_autoregression(design, ar), regime$whitening)
  unbiased <- if (fit$model$wander) ar else unbiased_ar(ar, regime$df, fit$model$trend)
  response <- drop(run_autoregression(as.double(steps == 1), unbiased))
  # The lags carry on each step of a drift too.
  drifted <- drift$variance * cumsum(cumsum(response)^2) / steps
  c(summed_noise(response, fit$model$df), list(
    mean = mean, leverage = rowSums(gradient^2), pooled_share = pooled_share(response),
    pooled_leverage = rowSums(mean_so_far(gradient)^2), drift = drifted,
    pooled_drift = drifted * pooled_share(drift$response)
  ))
}

#' One part of the forecast's mixture: a regime in one mode of its noise
#' @param offset,variance,mode_share From `noise_modes()`.
#' @param size Numeric: the relative variance of the noise at each step.
#' @noRd
regime_forecast <- function(offset, variance, mode_share, regime, share, path, size, fit) {
  # The lags carry on the noise of the earlier steps, whose sizes are averaged.
  earlier <- c(size[1], cumsum(size) / seq_along(size))[seq_along(size)]
  own <- if (is.finite(fit$model$df)) fit$model$df / (fit$model$df - 2) else 1
  noise <- earlier * path$variance + (size * variance - earlier) * own
  # The steps of a drift are normal, so they lighten the tails.
  df <- 2 + (path$df - 2) * (1 + path$drift / pmax(noise, .Machine$double.xmin))
  season <- sum(season_waves(fit)$variance)
  unit <- noise_unit(regime)
  total <- unit * (noise + path$drift + path$leverage) + season
  pooled <- earlier * path$variance * path$pooled_share + path$pooled_drift + path$pooled_leverage
  squared_scale <- (noise + path$drift) * (1 - 2 / df) + path$leverage
  mean <- path$mean + offset
  if (is_counted(fit) && fit$model$wander) {
    mean <- mean + count_lean(fit, mean, pmax(total - fit_drift(fit)$level_variance, 0))
  }
  list(
    share = share * mode_share, mean = mean, growth = path$growth, variance = total,
    pooled = (unit * pooled + season / seq_along(size)) / total,
    scale = sqrt(2 * regime$rate / regime$df * squared_scale + season),
    df = 1 / (1 / df + 1 / regime$df + (unit * path$drift / total)^2 / drift_df(fit))
  )
}

#' The size of a slow drift is known from far fewer values than that of the noise
#'
#' The information on its logarithm is about an eighth of the rows times the smoothing.
#' @return Number: the degrees of freedom of its variance, given the noise.
#' @noRd
drift_df <- function(fit) {
  smoothing <- fit_drift(fit)$smoothing %||% 1
  max(fit$observed * smoothing / (4 * (1 - smoothing)), 3)
}

#' The posterior mean of the squared scale of a regime's noise
#' @noRd
noise_unit <- function(regime) 2 * regime$rate / (regime$df - 2)

#' An estimate of persistence is too low, which would make the intervals too narrow
#'
#' Kendall's bias is (1 + 3 phi) / rows, or (2 + 4 phi) / rows with a trend.
#' @noRd
unbiased_ar <- function(ar, rows, trend) {
  persistence <- sum(ar)
  bias <- (1 + trend + (3 + trend) * persistence) / rows
  ar + (seq_along(ar) == 1) * max(min(bias, 1 - persistence), 0)
}

#' Unit errors summed with the weights `response`, as a Student variable of the same variance
#'
#' A sum of m equal errors nears the normal as m does if they have a fourth moment, and as
#' m^(df / 2 - 1) if not. Unequal ones count as fewer.
#' @noRd
summed_noise <- function(response, df) {
  squares <- cumsum(response^2)
  if (is.infinite(df)) {
    return(list(variance = squares, df = rep(Inf, length(squares))))
  }
  count <- squares^2 / cumsum(response^4)
  list(variance = squares * df / (df - 2), df = 2 + (df - 2) * count^min(1, df / 2 - 1))
}
