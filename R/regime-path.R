# Running a regime forward, in the engine's units: what forecasts and simulations share.

#' The columns of the design that do not depend on the series itself
#'
#' @param rows Integer: row numbers, which may lie beyond the series.
#' @param position Numeric: their real times, in typical steps.
#' @param xreg Matrix of their regressors, or `NULL`. A missing one counts as its mean.
#' @return Matrix in the engine's column order, with zeros for the lags.
#' @noRd
outside_design <- function(fit, rows, position, xreg) {
  regressors <- standardise_regressors(xreg, fit$scaling)
  regressors[is.na(regressors)] <- 0
  waves <- lapply(fit$season$regime_periods, function(period) {
    cbind(cospi(2 * (rows - 1) / period), sinpi(2 * (rows - 1) / period))
  })
  time <- if (fit$model$trend) standardise(position, fit$scaling$time)
  lags <- matrix(0, length(rows), fit$model$order)
  do.call(cbind, c(list(1, time, lags), if (!is.null(xreg)) list(regressors), waves))
}

lag_columns <- function(model) 1 + model$trend + seq_len(model$order)

#' The shared season at some rows
#' @noRd
season_at <- function(season, rows) {
  sum <- numeric(length(rows))
  for (wave in seq_along(season$frequency)) {
    turns <- 2 * season$frequency[wave] * (rows - 1)
    sum <- sum + season$cosine[wave] * cospi(turns) + season$sine[wave] * sinpi(turns)
  }
  sum
}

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
