#' Forecast from the last regime
#'
#' Continues the series from its last segment's regime, which has learnt from every
#' segment that shares it. **It assumes that there is no further change.**
#'
#' The intervals include the noise (Gaussian or Student), the uncertainty of the
#' regime's coefficients and of the season, and the chance that the last segment
#' belongs to another regime. Beyond the first step, the coefficients' uncertainty
#' is carried forward to first order, and a sum of Student errors is taken as
#' Student. The position of the last change is taken as known.
#'
#' Steps count from the last row of the input, even if its value is missing.
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()].
#' @param h Whole number: the steps ahead. With `newdata`, by default its rows.
#'   A table in this place is taken as `newdata`, as in `predict(fit, table)`.
#' @param newdata A data frame with the regressors of each step, if the fit has
#'   any. A time column in it gives the times of the steps.
#' @param level Numeric: the levels of the intervals, as percentages or fractions.
#' @param ... Must be empty.
#' @return A data frame with a row for each step: `time`, which continues the
#'   series' own calendar, `mean`, `sd`, and `lower_80`, `upper_80` and so on.
#'   The months and quarters of a `ts` are numbers that print by name.
#' @seealso [forecast.vsbt()], whose result can be plotted.
#' @examples
#' predict(vsbt(Nile), h = 3)
#'
#' belts <- as.data.frame(Seatbelts)
#' fit <- vsbt(front ~ PetrolPrice, belts, season = 12)
#' predict(fit, newdata = data.frame(PetrolPrice = c(0.11, 0.12)), level = 90)
#' @export
predict.vsbt <- function(object, h = 1, newdata = NULL, level = c(80, 95), ...) {
  object <- check_fit(object)
  check_dots_empty(...)
  request <- steps_request(if (!missing(h)) h, newdata, default = 1)
  h <- request$h
  newdata <- request$newdata
  level <- check_levels(level, several = TRUE)
  time <- future_times(object$series, h, newdata)
  steps <- reader_of(object)$forecast(object, time, newdata, level)
  with_named_times(plain_table(steps), object$series$calendar$style)
}

regression_forecast <- function(object, time, newdata, level) {
  steps <- forecast_steps(object, time, future_regressors(object$series, newdata, length(time)))
  scale <- object$scaling$value
  mean <- drop(steps$mean %*% steps$share)
  variance <- drop((steps$variance + (steps$mean - mean)^2) %*% steps$share)
  check_finite_forecast(variance)
  chances <- as.vector(rbind(1 - level, 1 + level) / 2)
  bounds <- lapply(chances, function(chance) unstandardise(mixture_quantile(steps, chance), scale))
  names(bounds) <- paste0(c("lower_", "upper_"), rep(signif(100 * level, 12), each = 2))
c(list(time = time, mean = unstandardise(mean, scale), sd = sqrt(variance) * scale$unit), bounds)
}

most_steps <- 1e6

#' The forecast under each regime that the last segment may have
#' @param time,xreg The times and the regressors of the steps.
#' @return List of `share` (of each regime) and matrices, steps by regimes, in the engine's units:
#'   `mean`, `variance`, and the `scale` and `df` of a Student distribution.
#' @noRd
forecast_steps <- function(fit, time, xreg) {
  series <- fit$series
  outlook <- fit$outlook
  end <- length(series$value)
  unobserved <- outlook$row + seq_len(end - outlook$row)
  ahead <- end + seq_along(time)
  position <- if (is.null(series$position)) ahead else time_positions(series, time)
  design <- outside_design(
    fit, c(row_positions(series, unobserved), position),
    rbind(series$xreg[unobserved, , drop = FALSE], xreg)
  )
  paths <- lapply(outlook$regimes, regime_forecast, fit = fit, design = design)
  steps <- lapply(stats::setNames(nm = names(paths[[1]])), function(part) {
    do.call(cbind, lapply(paths, function(path) path[[part]][ahead - outlook$row]))
  })
  steps$mean <- steps$mean + season_at(fit, position)
  c(steps, list(share = outlook$probability / sum(outlook$probability)))
}

#' @param regime List: a Gauss-gamma posterior.
#' @param design Matrix from `outside_design()`.
#' @noRd
regime_forecast <- function(regime, fit, design) {
  lags <- lag_columns(fit$model)
  ar <- regime$mean[lags]
  past <- fit$outlook$lags
  steps <- seq_len(nrow(design))
  mean <- drop(run_autoregression(design %*% regime$mean, ar, past))
  check_finite_forecast(mean)
  for (lag in seq_along(ar)) design[, lags[lag]] <- c(past, mean)[steps + length(ar) - lag]
  # The gradient of the mean in the coefficients obeys the same recursion.
  leverage <- rowSums(tcrossprod(run_autoregression(design, ar), regime$whitening)^2)
  # The posterior counts every row, but each coefficient has used one up.
  rows <- max(2 * regime$shape - length(regime$mean), 3)
  response <- run_autoregression(as.double(steps == 1), unbiased_ar(ar, rows, fit$model$trend))
  noise <- summed_noise(drop(response), fit$model$df)
  season <- sum(fit$season$variance)
  list(
    mean = mean,
    variance = 2 * regime$rate / (rows - 2) * (noise$variance + leverage) + season,
    scale = sqrt(2 * regime$rate / rows * (noise$squared_scale + leverage) + season),
    df = 1 / (1 / noise$df + 1 / rows)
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

#' By bisection, between the quantiles of the parts
#' @param steps List from `forecast_steps()`.
#' @noRd
mixture_quantile <- function(steps, chance) {
  parts <- asplit(steps$mean + steps$scale * stats::qt(chance, steps$df), 2)
  low <- as.vector(do.call(pmin, parts))
  high <- as.vector(do.call(pmax, parts))
  for (halving in seq_len(if (length(parts) > 1) 40 else 0)) {
    middle <- (low + high) / 2
    below <- drop(stats::pt((middle - steps$mean) / steps$scale, steps$df) %*% steps$share) < chance
    low[below] <- middle[below]
    high[!below] <- middle[!below]
  }
  (low + high) / 2
}

check_finite_forecast <- function(values) {
  overflowing <- !(abs(values) < 1e150)
  if (anyNA(overflowing) || any(overflowing)) {
    stop_vsbt(
      "The last regime grows without limit, and its forecast overflows.",
      "Lower `h`, or fit the logarithm of the series.", "numerical"
    )
  }
}
