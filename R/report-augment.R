#' Each observation with what the fit says about it
#'
#' @param x A fit from [vsbt()] or [vsbt_paper()], or fits from [vsbt_many()].
#' @param data `NULL`, or the data frame that was fitted, in time order, to keep its columns.
#' @param ... Must be empty.
#' @param newdata `NULL`, or the steps ahead, as in [predict.vsbt()]. They gain the forecast
#'   `.fitted`, its 95% bounds `.lower` and `.upper`, and `.resid` if they hold the series. The
#'   fitted table counts as `data`.
#' @return A tibble, or a data frame without \pkg{tibble}, with a row for each observation. After
#'   the time, value and regressors, or the columns of `data`, come
#'   \describe{
#'     \item{`.fitted`, `.resid`}{The one-step prediction and its error.}
#'     \item{`.regime`}{The regime.}
#'     \item{`.probability`}{That a change follows this row.}
#'     \item{`.weight`}{Near 0 for an outlier under Student noise, 1 under Gaussian noise, and `NA`
#'       without a residual.}
#'   }
#'   Many series give one table that starts with `series`, `time` and `value`.
#' @seealso [tidy.vsbt()], [glance.vsbt()]
#' @order 1
#' @examples
#' augment(vsbt(Nile))
#' @export
augment.vsbt <- function(x, data = NULL, ..., newdata = NULL) {
  x <- check_fit(x)
  check_dots_empty()
  if (!is.null(newdata)) {
    return(as_tidy_table(plain_table(new_observations(x, newdata))))
  }
  series <- given_series(x$series)
  added <- observation_columns(x)
  given <- if (is.null(data)) {
    own <- stats::setNames(list(series$time, series$value), c(series$time_name, series$name))
    c(own, matrix_columns(series$xreg))
  } else {
    check_fitted_data(data, series)
  }
  as_tidy_table(plain_table(c(given[!names(given) %in% names(added)], added)))
}

#' @param fit A fit of one series, or the view of one column.
#' @return List of columns.
#' @noRd
new_observations <- function(fit, newdata) {
  if (!is.data.frame(newdata)) stop_argument("newdata", "a data frame", newdata)
  given <- table_columns(newdata)
  values <- given[[fit$series$name]]
  added <- if (holds_fitted_rows(given, given_series(fit$series))) {
    observation_columns(fit)
  } else {
    steps <- stats::predict(fit, h = nrow(newdata), newdata = newdata, level = 95)
    c(
      list(.fitted = steps$mean, .lower = steps$lower_95, .upper = steps$upper_95),
      if (is.numeric(values) || is.logical(values)) list(.resid = as.double(values) - steps$mean)
    )
  }
  c(given[!names(given) %in% names(added)], added)
}

holds_fitted_rows <- function(columns, series) {
  values <- columns[[series$name]]
  times <- columns[[series$time_name]]
  is_later <- is_time_class(times) && !identical(time_numbers(times), time_numbers(series$time))
  is.numeric(values) && identical(as.double(values), series$value) && !is_later
}

observation_columns <- function(fit) {
  residual <- as.double(stats::residuals(fit))
  list(
    .fitted = as.double(stats::fitted(fit)), .resid = residual,
    .regime = on_given_rows(row_regimes(fit$segments), fit$series),
    .probability = vsbt_probability(fit),
    .weight = ifelse(is.na(residual), NA_real_, on_given_rows(fit$weights, fit$series) %||% 1)
  )
}

#' The regime of each observation
#' @param segments List or data frame: the `start`, `end` and `regime` of each segment.
#' @noRd
row_regimes <- function(segments) rep(segments$regime, segments$end - segments$start + 1)

#' Rows in another order than the fit's would silently get other rows' results
#' @return The columns of `data`, as a list.
#' @noRd
check_fitted_data <- function(data, series) {
  n <- length(series$value)
  if (!is.data.frame(data) || nrow(data) != n) {
    stop_vsbt(
      sprintf("`data` must be a data frame with %d rows, one for each observation.", n),
      "Leave it out to get the times and values that were fitted."
    )
  }
  columns <- table_columns(data)
  times <- columns[[series$time_name]]
  values <- columns[[series$name]]
  other_times <- is_time_class(times) && is.unsorted(time_numbers(times), na.rm = TRUE)
  other_values <- is.numeric(values) && any(as.double(values) != series$value, na.rm = TRUE)
  if (other_times || other_values) {
    stop_vsbt(
      "The rows of `data` are not the fitted observations in time order.",
      "Sort it by time, or leave it out."
    )
  }
  columns
}
