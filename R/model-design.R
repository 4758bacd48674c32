# Running a regime forward, in the engine's units: what forecasts and simulations share.

#' The columns of the design that do not depend on the series itself
#'
#' @param position Numeric: the real times of rows, in steps. They may lie beyond the series.
#' @param xreg Matrix of their regressors, or `NULL`. A missing one counts as its mean.
#' @return Matrix in the engine's column order, with zeros for the lags.
#' @noRd
outside_design <- function(fit, position, xreg) {
  time <- if (fit$model$trend) trend_column(fit, position)
  cbind(1, time, matrix(0, length(position), fit$model$order), outside_columns(fit, position, xreg))
}

#' The user's regressors and then the regimes' own waves
#' @noRd
outside_columns <- function(fit, position, xreg) {
  none <- matrix(0, length(position), 0)
  do.call(cbind, c(list(known_regressors(fit, xreg) %||% none), regime_waves(fit, position)))
}

known_regressors <- function(fit, xreg) {
  regressors <- standardise_regressors(xreg, fit$scaling)
  if (anyNA(regressors)) regressors[is.na(regressors)] <- 0
  regressors
}

trend_column <- function(fit, position) {
  bend <- trend_bend(fit)
  time <- standardise(position, fit$scaling$time)
  # A falling line stops just short of 0.
  if (bend == 0) time else log(pmax(1 + bend * time, 0.5 / NROW(fit$series$value))) / bend
}

lag_columns <- function(model) 1 + model$trend + seq_len(model$order)

#' The autoregression that `drive` sets going
#' @param drive Numeric vector, or a matrix with a path in each column.
#' @param past Numeric like `drive`: the `length(ar)` values before, oldest first. By default 0.
#' @return Matrix.
#' @noRd
run_autoregression <- function(drive, ar, past = 0) {
  drive <- as.matrix(drive)
  if (length(ar) == 0) {
    return(drive)
  }
  newest_first <- matrix(past, length(ar), ncol(drive))[rev(seq_along(ar)), , drop = FALSE]
  matrix(stats::filter(drive, ar, "recursive", init = newest_first), nrow(drive))
}

#' What the regressors add before the lags see the series, if the lags are those of the errors
#' @param xreg Matrix in the user's units, or `NULL`.
#' @return Numeric, in the engine's units.
#' @noRd
shared_regression <- function(fit, xreg) {
  slopes <- shared_slopes(fit)
  if (is.null(slopes)) 0 else drop(standardise_regressors(xreg, fit$scaling) %*% slopes)
}
