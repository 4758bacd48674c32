#' Forecast for the forecast package
#'
#' The numbers of [predict.vsbt()] as an object of class `forecast`, which
#' `forecast::accuracy()`, `forecast::autolayer()` and the other tools of that
#' package accept. The package need not be installed. Like `predict()`, it
#' assumes that there is no further change.
#'
#' That class holds `ts` objects. A series that was not a `ts` gets the times
#' 1, 2, ... there, while `print()` and `plot()` show its own times.
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()].
#' @param h Whole number: the steps ahead. By default 10, or the rows of `newdata`.
#' @param newdata The regressors of those steps, as in [predict.vsbt()].
#' @param level Numeric: the levels of the intervals, as percentages or fractions.
#' @param ... Must be empty.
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
forecast.vsbt <- function(object, h = NULL, newdata = NULL, level = c(80, 95), ...) {
  check_fit(object)
  check_dots_empty(...)
  if (is.null(h)) h <- if (is.null(newdata)) 10 else NROW(newdata)
  level <- sort(check_levels(level, several = TRUE))
  steps <- stats::predict(object, h = h, newdata = newdata, level = level)
  series <- object$series
  tsp <- if (is.null(series$tsp)) c(1, length(series$value), 1) else series$tsp
  past <- function(values) stats::ts(as.double(values), start = tsp[1], frequency = tsp[3])
  future <- function(values) stats::ts(values, start = tsp[2] + 1 / tsp[3], frequency = tsp[3])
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
