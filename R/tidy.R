#' The changes, segments or regimes of a fit as a tidy table
#'
#' @param x A fit from [vsbt()] or [vsbt_paper()], or fits from [vsbt_many()].
#' @param type `"changes"`, `"segments"` or `"regimes"`: what a row stands for.
#' @param conf.int Flag: whether changes have their credible bounds.
#' @param conf.level Number: the level of those bounds.
#' @param ... Must be empty.
#' @return A tibble, or a data frame if \pkg{tibble} is not installed. Changes have
#'   the columns of [vsbt_changes()] and segments those of [vsbt_segments()].
#'   Regimes have `regime`, `n_segments`, `n_rows` and the columns of `coef()`.
#'   Many series give one table, with `series` as its first column.
#' @seealso [glance.vsbt()], [augment.vsbt()]
#' @examples
#' fit <- vsbt(Nile)
#' tidy(fit)
#' tidy(fit, "segments")
#' tidy(fit, "regimes")
#' @export
tidy.vsbt <- function(x, type = c("changes", "segments", "regimes"),
                      conf.int = TRUE, conf.level = 0.95, ...) { # nolint: object_name_linter.
  x <- check_fit(x)
  check_dots_empty(...)
  as_tidy_table(table_maker(type, conf.int, conf.level)(x))
}

#' Check the arguments of `tidy()`
#' @param bounds,level Its `conf.int` and `conf.level`.
#' @return A function from a fit to its table.
#' @noRd
table_maker <- function(type, bounds, level) {
  level <- check_levels(level)
  dropped <- if (!check_flag(bounds, "conf.int")) c("lower", "upper", "lower_time", "upper_time")
  switch(check_choice(type, "type", c("changes", "segments", "regimes")),
    changes = function(fit) {
      changes <- vsbt_changes(fit, level = level)
      changes[setdiff(names(changes), dropped)]
    },
    segments = vsbt_segments,
    regimes = function(fit) regime_table(vsbt_segments(fit), stats::coef(fit))
  )
}

#' @param segments Data frame from `vsbt_segments()`.
#' @param coefficients Matrix from `coef()`.
#' @noRd
regime_table <- function(segments, coefficients) {
  regimes <- seq_len(nrow(coefficients))
  lengths <- split(segments$end - segments$start + 1, factor(segments$regime, regimes))
  plain_table(c(
    list(
      regime = regimes, n_segments = unname(lengths(lengths)),
      n_rows = as.integer(vapply(lengths, sum, 0))
    ),
    matrix_columns(coefficients)
  ))
}

#' One row about a fit
#'
#' @param x A fit from [vsbt()] or [vsbt_paper()], or fits from [vsbt_many()].
#' @param ... Must be empty.
#' @return A tibble of one row, or a data frame if \pkg{tibble} is not installed:
#'   \describe{
#'     \item{`n_changes`, `n_regimes`}{What was found.}
#'     \item{`no_change_probability`}{The probability that the series has no change.}
#'     \item{`order`, `trend`, `season`, `noise`, `noise_df`}{The model. `season` is
#'       its periods as text, `NA` if it has none; `noise_df` is `Inf` for Gaussian noise.}
#'     \item{`log_evidence`, `elbo`}{The log evidence and the last variational lower bound.}
#'     \item{`iterations`, `converged`}{How the updates ended.}
#'     \item{`n_missing`, `nobs`}{The missing values, and `nobs()` of the fit.}
#'     \item{`family`, `wander`}{The rest of the model.}
#'   }
#'   Many series give a row each, with `series` first and `error` last. Those that
#'   failed come at the end, with their message in `error` and `NA` elsewhere.
#' @seealso [tidy.vsbt()], [augment.vsbt()]
#' @examples
#' glance(vsbt(Nile))
#' @export
glance.vsbt <- function(x, ...) {
  x <- check_fit(x)
  check_dots_empty(...)
  as_tidy_table(list2DF(fit_statistics(x)))
}

#' @return List of single values: the row of `glance()`.
#' @noRd
fit_statistics <- function(fit) {
  regimes <- fit$segments$regime
  model <- fit$model
  list(
    n_changes = length(regimes) - 1L, n_regimes = length(unique(regimes)),
    no_change_probability = fit$no_change_probability, order = model$order, trend = model$trend,
    season = period_text(model),
    noise = model$noise, noise_df = model$df, log_evidence = fit$log_evidence, elbo = fit$elbo,
    iterations = length(vsbt_elbo(fit)), converged = fit$converged,
    n_missing = sum(is.na(fit$series$value)), nobs = stats::nobs(fit), family = model$family,
    wander = model$wander
  )
}

#' Each observation with what the fit says about it
#'
#' @param x A fit from [vsbt()] or [vsbt_paper()], or fits from [vsbt_many()].
#' @param data `NULL`, or the data frame that was fitted, to keep all its columns.
#'   It must have a row for each observation, in time order.
#' @param ... Must be empty.
#' @return A tibble with a row per observation in time order, or a data frame if
#'   \pkg{tibble} is not installed. After the time, the value and the regressors
#'   under their own names, or after the columns of `data`, come
#'   \describe{
#'     \item{`.fitted`, `.resid`}{The one-step prediction and its error.}
#'     \item{`.regime`}{The regime.}
#'     \item{`.probability`}{The probability of a change after this observation.}
#'     \item{`.weight`}{Its weight in the fit: near 0 for an outlier under Student
#'       noise, 1 under Gaussian noise, and `NA` where there is no residual.}
#'   }
#'   Many series give one table that starts with `series`, `time` and `value`.
#' @seealso [tidy.vsbt()], [glance.vsbt()]
#' @examples
#' augment(vsbt(Nile))
#' @export
augment.vsbt <- function(x, data = NULL, ...) {
  x <- check_fit(x)
  check_dots_empty(...)
  series <- x$series
  added <- observation_columns(x)
  given <- if (is.null(data)) {
    own <- stats::setNames(list(series$time, series$value), c(series$time_name, series$name))
    c(own, matrix_columns(series$xreg))
  } else {
    check_fitted_data(data, series)
  }
  as_tidy_table(plain_table(c(given[!names(given) %in% names(added)], added)))
}

observation_columns <- function(fit) {
  residual <- as.double(stats::residuals(fit))
  list(
    .fitted = as.double(stats::fitted(fit)), .resid = residual,
    .regime = row_regimes(fit$segments), .probability = vsbt_probability(fit),
    .weight = fit$weights %||% ifelse(is.na(residual), NA_real_, 1)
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

#' @param values Matrix with column names, or NULL.
#' @return Named list of plain vectors.
#' @noRd
matrix_columns <- function(values) {
  names <- colnames(values)
  stats::setNames(lapply(seq_along(names), function(column) unname(values[, column])), names)
}

#' A data frame whose names are kept as they are, but for being made distinct
#' @param columns Named list of vectors or matrices with equally many rows.
#' @noRd
plain_table <- function(columns) {
  structure(
    columns,
    names = make.unique(names(columns)), class = "data.frame",
    row.names = .set_row_names(NROW(columns[[1]]))
  )
}

as_tidy_table <- function(table) {
  if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(table) else table
}
