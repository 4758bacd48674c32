#' Forecast for the forecast package
#'
#' The numbers of [predict.vsbt()] as an object that the forecast package accepts. That package need
#' not be installed.
#'
#' It holds `ts` objects: months and quarters with their years, and otherwise the shortest cycle,
#' such as 7 for days, counted from 1. Absent rows are `NA`, unless that takes over a million
#' entries and ten times the series. Uneven times become 1, 2, ...
#'
#' From forecast 8.21, `checkresiduals()` does not take the lags off its degrees of freedom. For
#' that, use `Box.test(residuals(fit), lag, "Ljung-Box", fitdf = glance(fit)$order)`.
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()].
#' @param h The steps ahead. By default 10, or the rows of `newdata`.
#' @param newdata,xreg Their regressors, under either name: a data frame, matrix or vector.
#' @param level The levels of the intervals, as percentages or fractions.
#' @param ... Must be empty.
#' @param fan `TRUE` sets `level` to 51, 54, ..., 99.
#' @param changes Whether to allow for further changes.
#' @return A list of class `vsbt_forecast` and `forecast`: `mean`, `lower`,
#'   `upper`, `level`, `x`, `fitted`, `residuals`, `method`, `series` and `model`
#'   as in the forecast package, and `time`, the times of the steps in the
#'   series' own class.
#' @seealso [plot.vsbt_forecast()]
#' @examples
#' fit <- vsbt(window(Nile, end = 1960))
#' ahead <- forecast(fit, h = 10)
#' ahead
#'
#' if (requireNamespace("forecast", quietly = TRUE)) {
#'   forecast::accuracy(ahead, Nile)
#' }
#' @export
forecast.vsbt <- function(object, h = NULL, newdata = NULL, level = c(80, 95), ..., xreg = NULL,
                          fan = FALSE, changes = TRUE) {
  object <- check_fit(object)
  check_dots_empty()
  request <- steps_request(h, newdata_or_xreg(newdata, xreg), default = 10)
  request <- with_skipped_steps(request, object$series)
  if (check_flag(fan, "fan")) level <- seq(51, 99, by = 3)
  level <- sort(check_levels(level, several = TRUE))
  steps <- stats::predict(object, request$h, request$newdata, level, changes = changes)
  series <- given_series(object$series)
  frame <- ts_frame(series)
  past <- function(values) past_as_ts(values, frame)
  future <- function(values) future_as_ts(values, frame)
  bounds <- function(side) {
    columns <- as.matrix(steps[startsWith(names(steps), side)])
    dimnames(columns) <- list(NULL, format_percent(level))
    future(columns)
  }
  structure(
    list(
      method = "VSBT", model = object, level = signif(100 * level, 12), mean = future(steps$mean),
      lower = bounds("lower_"), upper = bounds("upper_"), x = past(series$value),
      series = series$name, fitted = past(stats::fitted(object)),
      residuals = past(stats::residuals(object)), time = steps$time
    ),
    class = c("vsbt_forecast", "forecast")
  )
}

#' Without it, `checkresiduals()` of forecast 8.20 warns and makes no test. Later ones ignore it.
#' @rawNamespace S3method(forecast::modeldf, vsbt)
#' @noRd
modeldf.vsbt <- function(object, ...) glance(object)$order[1] # nolint: object_name_linter.

#' @export
print.vsbt_forecast <- function(x, ...) {
  levels <- seq_along(x$level)
  bounds <- cbind(unclass(x$lower), unclass(x$upper))
  colnames(bounds) <- paste(rep(c("Lo", "Hi"), each = length(levels)), x$level)
  paired <- bounds[, order(c(levels, levels)), drop = FALSE]
  table <- cbind(`Point Forecast` = as.double(x$mean), paired)
  rownames(table) <- format_times(x$model$series, x$time)
  print(table, ...)
  invisible(x)
}
