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
#'   any. A time column in it gives the times of the steps. If the series has absent
#'   rows, they may skip steps too, whose regressors are taken from the next row.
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
  request <- with_skipped_steps(request, object$series)
  level <- check_levels(level, several = TRUE)
  time <- future_times(object$series, request$h, request$newdata)
  steps <- reader_of(object)$forecast(object, time, request$newdata, level)
  steps <- lapply(steps, `[`, request$wanted)
  with_named_times(plain_table(steps), object$series$calendar$style)
}

most_steps <- 1e6

#' The columns of `predict()` from a mixture of Student distributions
#' @param paths List of its parts, each a list of `share`, and for each step in the engine's units
#'   the `mean`, `variance`, `scale` and `df`.
#' @param scale List: `fit$scaling$value`.
#' @noRd
forecast_columns <- function(paths, time, level, scale) {
  steps <- lapply(stats::setNames(nm = c("mean", "variance", "scale", "df")), function(part) {
    do.call(cbind, lapply(paths, `[[`, part))
  })
  steps$share <- proportions(vapply(paths, `[[`, 0, "share"))
  mean <- drop(steps$mean %*% steps$share)
  variance <- drop((steps$variance + (steps$mean - mean)^2) %*% steps$share)
  check_finite_forecast(variance)
  chances <- as.vector(rbind(1 - level, 1 + level) / 2)
  bounds <- lapply(chances, function(chance) to_user(mixture_quantile(steps, chance), scale))
  names(bounds) <- paste0(c("lower_", "upper_"), rep(signif(100 * level, 12), each = 2))
  moments <- user_moments(unstandardise(mean, scale), sqrt(variance) * scale$unit, scale)
  c(list(time = time), moments, bounds)
}

#' On a log scale they are those of a log-normal distribution, since the exponential of a Student
#' variable has neither a mean nor a deviation
#' @return List of `mean` and `sd`.
#' @noRd
user_moments <- function(mean, sd, scale) {
  if (!isTRUE(scale$log)) {
    return(list(mean = mean, sd = sd))
  }
  moments <- list(mean = exp(mean + sd^2 / 2), sd = exp(mean + sd^2) * sqrt(-expm1(-sd^2)))
  if (!all(is.finite(moments$sd))) {
    stop_vsbt(
      "The forecast of the logarithms is so wide or so high that its exponential overflows.",
      "Lower `h`, or fit the logarithms themselves and forecast those.", "numerical"
    )
  }
  moments
}

#' The real time of each step ahead, in the units of `row_positions()`
#' @noRd
future_positions <- function(series, time) {
  if (is.null(series$position)) {
    return(NROW(series$value) + seq_along(time))
  }
  time_positions(series, time)
}

#' By bisection, between the quantiles of the parts
#' @param steps List of `share`, and of matrices with a column for each part.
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
      "Lower `h`.", "numerical"
    )
  }
}
