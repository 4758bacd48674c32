# Forecasts of a regression, under each regime that the last segment may have.

regression_forecast <- function(fit, time, newdata, level) {
  series <- fit$series
  outlook <- fit$outlook
  unobserved <- outlook$row + seq_len(length(series$value) - outlook$row)
  position <- future_positions(series, time)
  xreg <- future_regressors(series, newdata, length(time))
  design <- outside_design(
    fit, c(row_positions(series, unobserved), position),
    rbind(series$xreg[unobserved, , drop = FALSE], xreg)
  )
  size <- future_noise_size(fit, position, newdata)
  ahead <- length(unobserved) + seq_along(time)
  paths <- Map(function(regime, share) {
    path <- lapply(regime_path(regime, fit, design), `[`, ahead)
    path$mean <- path$mean + season_at(fit, position) + shared_regression(fit, xreg)
    sizes <- size * future_level_noise(fit, path$mean)
    .mapply(regime_forecast, noise_modes(fit, regime), list(regime, share, path, sizes, fit))
  }, outlook$regimes, outlook$probability)
  columns <- forecast_columns(unlist(paths, recursive = FALSE), time, level, fit$scaling$value)
  keep_above_zero(columns, fit)
}

#' @param regime List: a Gauss-gamma posterior.
#' @param design Matrix from `outside_design()`.
#' @return List with an entry for each step: the `mean`, its `leverage`, and `summed_noise()`.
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
  leverage <- rowSums(tcrossprod(run_autoregression(design, ar), regime$whitening)^2)
  unbiased <- unbiased_ar(ar, regime_freedom(regime), fit$model$trend)
  response <- run_autoregression(as.double(steps == 1), unbiased)
  c(list(mean = mean, leverage = leverage), summed_noise(drop(response), fit$model$df))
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
  list(
    share = share * mode_share, mean = path$mean + offset,
    variance = 2 * regime$rate / (rows - 2) * (factor * path$variance + path$leverage) + season,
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
