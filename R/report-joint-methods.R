# The methods of a joint fit whose results are matrices or long tables. ?vsbt_joint describes them.

#' @export
fitted.vsbt_joint <- function(object, ...) {
  object <- check_fit(object)
  like_columns(given_fitted(object$fitted, object$series), object$series)
}

#' @export
residuals.vsbt_joint <- function(object, ...) {
  object <- check_fit(object)
  series <- object$series
  like_columns(given_series(series)$value - given_fitted(object$fitted, series), series)
}

like_columns <- function(values, series) {
  dimnames(values) <- list(NULL, colnames(series$value))
  tsp <- series$tsp
  if (is.null(tsp)) values else stats::ts(values, start = tsp[1], frequency = tsp[3])
}

#' @export
simulate.vsbt_joint <- function(object, nsim = 1, seed = NULL, ...) {
  draws <- NextMethod()
  value <- given_series(object$series)$value
  keys <- list(
    series = rep(colnames(value), each = nrow(value)), time = row_times(object, length(value))
  )
  structure(plain_table(c(keys, draws)), seed = attr(draws, "seed"))
}

#' @export
forecast.vsbt_joint <- function(object, h = NULL, newdata = NULL, level = c(80, 95), ...,
                                xreg = NULL, fan = FALSE, changes = TRUE) {
  object <- check_fit(object)
  check_dots_empty()
  forecasts <- each_column(
    object, forecast,
    h = h, newdata = newdata, level = level, xreg = xreg, fan = fan, changes = changes
  )
  structure(forecasts, class = "vsbt_many_forecast")
}

joint_regimes <- function(fit, coefficients) {
  segments <- with_given_cuts(fit$segments, fit$series)
  sizes <- regime_table(segments, matrix(0, max(segments$regime), 0))
  plain_table(c(
    coefficients["series"], lapply(sizes, `[`, coefficients$regime), coefficients[-(1:2)]
  ))
}

#' @export
glance.vsbt_joint <- function(x, ...) {
  row <- NextMethod()
  row$n_series <- ncol(x$series$value)
  row$n_factors <- x$model$factors
  # The columns that came later stay at the end.
  row[order(names(row) %in% c("stable_probability", "switching"))]
}

#' @export
augment.vsbt_joint <- function(x, data = NULL, ..., newdata = NULL) {
  x <- check_fit(x)
  check_dots_empty()
  if (!is.null(newdata)) {
    return(as_tidy_table(plain_table(stack_columns(x, new_observations, newdata))))
  }
  table <- stack_columns(x, function(view) {
    series <- given_series(view$series)
    given <- if (is.null(data)) matrix_columns(series$xreg) else check_fitted_data(data, series)
    own <- c(list(time = series$time, value = series$value), observation_columns(view))
    given <- given[!names(given) %in% c(series$time_name, colnames(x$series$value), names(own))]
    c(own[1:2], given, own[-(1:2)])
  })
  as_tidy_table(plain_table(table))
}
