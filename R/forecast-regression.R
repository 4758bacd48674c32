# Forecasts of a regression, under each regime that the last segment may have.

regression_paths <- function(fit, steps, baseline) {
  series <- fit$series
  outlook <- fit$outlook
  unobserved <- outlook$row + seq_len(length(series$value) - outlook$row)
  position <- c(row_positions(series, c(outlook$row, unobserved)), steps$position)
  xreg <- rbind(series$xreg[unobserved, , drop = FALSE], steps$xreg)
  design <- outside_design(fit, position[-1], xreg)
  size <- future_noise_size(fit, steps)
  ahead <- length(unobserved) + seq_along(steps$position)
  paths <- Map(function(regime, share) {
    if (!is.null(baseline)) regime <- with_steady_lags(regime, fit)
    path <- lapply(regime_path(regime, fit, design), `[`, ahead)
    path$mean <- path$mean + season_at(fit, steps$position) + shared_regression(fit, steps$xreg)
    if (!is.null(baseline)) {
      path$growth <- regime_growth(regime, fit, position, baseline)[ahead]
      leverages <- c("leverage", "pooled_leverage")
      path[leverages] <- lapply(path[leverages], damp_leverage, fit)
    }
    sizes <- size * future_level_noise(fit, path$mean)
    .mapply(regime_forecast, noise_modes(fit, regime), list(regime, share, path, sizes, fit))
  }, outlook$regimes, proportions(outlook$probability))
  unlist(paths, recursive = FALSE)
}

#' What each step gains if it starts from the baseline, without regressors or a season
#' @param position Numeric: that of the last observed row, and of each step after it.
#' @noRd
regime_growth <- function(regime, fit, position, baseline) {
  own <- seq_len(1 + fit$model$trend)
  before <- pmax(fit$outlook$row - rev(seq_len(fit$model$order)), 1)
  past <- baseline[before] - mode_moments(fit, regime)[["mean"]]
  drive <- outside_design(fit, position, NULL)[, own, drop = FALSE] %*% regime$mean[own]
  diff(drop(run_autoregression(drive, regime$mean[lag_columns(fit$model)], past)))
}

#' @param regime List: a Gauss-gamma posterior.
#' @param design Matrix from `outside_design()`.
#' @return List with an entry for each step: the `mean`, its `leverage`, that of the running mean,
#'   `pooled_leverage`, the `pooled_share()` of the noise, and `summed_noise()`.
#' @noRd
regime_path <- function(regime, fit, design) {
  lags <- lag_columns(fit$model)
  ar <- regime$mean[lags]
  past <- fit$outlook$lags
  steps <- seq_len(nrow(design))
  mean <- drop(run_autoregression(design %*% regime$mean, ar, past))
  check_finite_forecast(mean)
  for (lag in seq_along(ar)) design[, lags[lag]] <- c(past, mean)[steps + length(ar) - lag]
  # The gradient of the mean in the coefficients obeys the same recursion.
  gradient <- tcrossprod(run_autoregression(design, ar), regime$whitening)
  unbiased <- unbiased_ar(ar, regime_freedom(regime), fit$model$trend)
  response <- drop(run_autoregression(as.double(steps == 1), unbiased))
  c(summed_noise(response, fit$model$df), list(
    mean = mean, leverage = rowSums(gradient^2), pooled_share = pooled_share(response),
    pooled_leverage = rowSums(mean_so_far(gradient)^2)
  ))
}

#' The posterior counts every row, but each coefficient has used one up
#' @noRd
regime_freedom <- function(regime) max(2 * regime$shape - length(regime$mean), 3)

#' One part of the forecast's mixture: a regime in one mode of its noise
#' @param offset,variance,mode_share From `noise_modes()`.
#' @param size Numeric: the relative variance of the noise at each step.
#' @noRd
regime_forecast <- function(offset, variance, mode_share, regime, share, path, size, fit) {
  rows <- regime_freedom(regime)
  # The lags carry on the noise of the earlier steps, whose sizes are averaged.
  earlier <- c(size[1], cumsum(size) / seq_along(size))[seq_along(size)]
  own <- if (is.finite(fit$model$df)) fit$model$df / (fit$model$df - 2) else 1
  factor <- earlier + (size * variance - earlier) * own / path$variance
  season <- sum(fit$season$variance)
  noise <- 2 * regime$rate / (rows - 2)
  total <- noise * (factor * path$variance + path$leverage) + season
  pooled <- noise * (earlier * path$variance * path$pooled_share + path$pooled_leverage)
  list(
    share = share * mode_share, mean = path$mean + offset, growth = path$growth, variance = total,
    pooled = (pooled + season / seq_along(size)) / total,
    scale = sqrt(2 * regime$rate / rows * (factor * path$squared_scale + path$leverage) + season),
    df = 1 / (1 / path$df + 1 / rows)
  )
}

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
    return(list(variance = squares, squared_scale = squares, df = rep(Inf, length(squares))))
  }
  count <- squares^2 / cumsum(response^4)
  summed_df <- 2 + (df - 2) * count^min(1, df / 2 - 1)
  variance <- squares * df / (df - 2)
  list(variance = variance, squared_scale = variance * (1 - 2 / summed_df), df = summed_df)
}
