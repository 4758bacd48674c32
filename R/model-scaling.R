# The engine sees standardised values, time and regressors, in the column order intercept, trend,
# lags, regressors. A `scaling` holds the centre and the unit of each, and perhaps the `shrinkage`
# of R/model-shrink.R.

#' @param series A `vsbt_series`.
#' @param scaled Flag: `FALSE` leaves the values as they are, for the paper.
#' @return List of `value`, `time` and `regressors`, each a list of `centre` and `unit`, and the
#'   `weight` that the engine takes as 1. A panel has `units`, each with its own `weight` and
#'   `regressors`, and only their typical `unit` for all.
#' @noRd
new_scaling <- function(series, scaled) {
  ends <- row_positions(series, c(1, NROW(series$value)))
  scaling <- list(
    value = if (scaled) robust_scale(series$value) else list(centre = 0, unit = 1),
    weight = 1, time = list(centre = mean(ends), unit = ends[2] - ends[1])
  )
  if (is_panel(series)) {
    units <- lapply(unit_series(series), own_scaling)
    deviations <- do.call(rbind, lapply(units, function(own) own$regressors$unit))
    typical <- as.double(apply(deviations, 2, middle_value))
    return(c(scaling, list(regressors = list(unit = typical), units = units)))
  }
  replace(scaling, c("weight", "regressors"), own_scaling(series))
}

own_scaling <- function(series) {
  columns <- lapply(seq_len(NCOL(series$xreg) * !is.null(series$xreg)), function(column) {
    plain_scale(series$xreg[, column])
  })
  list(weight = typical_weight(series), regressors = list(
    centre = vapply(columns, `[[`, 0, "centre"), unit = vapply(columns, `[[`, 0, "unit")
  ))
}

column_scaling <- function(scaling, place) {
  own <- scaling[["units"]][[place]]
  scaling$units <- NULL
  replace(scaling, names(own), own)
}

typical_weight <- function(series) {
  if (is.null(series$weights)) 1 else exp(mean(log(series$weights[observed_rows(series$value)])))
}

#' The median and the median deviation, which no spike moves
#'
#' They only keep the arithmetic in range, so a thousand of the values are enough.
#' @noRd
robust_scale <- function(values) {
  if (anyNA(values)) values <- values[!is.na(values)]
  some <- values[seq.int(1, length(values), length.out = min(length(values), 1001))]
  centre <- middle_value(some)
  # Halves, because the difference of two finite numbers can overflow.
  farthest <- max(max(values) / 2 - centre / 2, centre / 2 - min(values) / 2)
  unit <- middle_value(abs(some / 2 - centre / 2))
  if (unit == 0) unit <- if (farthest > 0) farthest else if (centre != 0) abs(centre) else 1
  # Fourth powers of standardised values must stay finite.
  list(centre = centre, unit = max(unit, 1e-45 * farthest))
}

middle_value <- function(values) {
  middle <- (length(values) + 1) %/% 2
  sort.int(values, partial = middle)[middle]
}

#' The mean and the deviation. A constant column becomes 0.
#' @noRd
plain_scale <- function(values) {
  values <- values[!is.na(values)]
  largest <- max(abs(values), 0)
  unit <- if (largest > 0 && length(values) > 1) stats::sd(values / largest) else 0
  # Less than this is rounding error, which scaling would blow up into a regressor.
  if (unit < 1e-14) {
    return(list(centre = c(values, 0)[1], unit = max(largest, 1)))
  }
  list(centre = mean(values / largest) * largest, unit = unit * largest)
}

standardise <- function(values, scale) {
  if (abs(scale$centre) > 1e290 || scale$unit > 1e260) {
    return(values / scale$unit - scale$centre / scale$unit)
  }
  (values - scale$centre) / scale$unit
}

unstandardise <- function(values, scale) values * scale$unit + scale$centre

#' From the engine's scale to the user's, which under the log family takes an exponential too
#' @noRd
to_user <- function(values, scale) {
  if (isTRUE(scale$log)) exp(unstandardise(values, scale)) else unstandardise(values, scale)
}

#' @param xreg Matrix or `NULL`.
#' @return The same, as the engine has it.
#' @noRd
standardise_regressors <- function(xreg, scaling) {
  if (is.null(xreg)) {
    return(NULL)
  }
  standard <- t((t(xreg) - scaling$regressors$centre) / scaling$regressors$unit)
  map <- scaling[["shrinkage"]]$map
  if (is.null(map)) standard else standard %*% map
}

#' The user's coefficients are `unit * matrix %*% engine's + shift`, row by row
#'
#' @param order,trend The terms of the model.
#' @return List of `matrix`, `unit` and `shift`, with rows in the order of `coef()`.
#' @noRd
coefficient_map <- function(scaling, order, trend) {
  value <- scaling$value
  centres <- c(scaling$time$centre[trend], rep(value$centre, order), scaling$regressors$centre)
  units <- c(scaling$time$unit[trend], rep(value$unit, order), scaling$regressors$unit)
  size <- 1 + length(units)
  matrix <- diag(size)
  matrix[1, -1] <- -centres / units
  map <- scaling[["shrinkage"]]$map
  own <- seq_len(1 + trend + order)
  if (!is.null(map)) matrix <- cbind(matrix[, own], matrix[, -own] %*% map)
  lags <- 1 + trend + seq_len(order)
  rows <- c(lags, setdiff(seq_len(size), lags))
  list(
    matrix = matrix[rows, , drop = FALSE], unit = (value$unit / c(1, units))[rows],
    shift = c(value$centre, numeric(size - 1))[rows]
  )
}

#' @param settings List: the options of the engine, with the prior in the user's units.
#' @return That prior in the engine's units and column order.
#' @noRd
standardise_prior <- function(settings, scaling) {
  prior <- settings$prior
  unit <- scaling$value$unit
  if (!is.null(prior$noise_rate)) prior$noise_rate <- prior$noise_rate / unit / unit
  if (is.null(prior$coefficient_mean) && is.null(prior$coefficient_precision)) {
    return(prior)
  }
  map <- coefficient_map(scaling, settings$order, settings$trend)
  if (!is.null(prior$coefficient_mean)) {
    target <- (prior$coefficient_mean - map$shift) / map$unit
    prior$coefficient_mean <- solve(map$matrix, target, tol = 0)
  }
  if (!is.null(prior$coefficient_precision)) {
    jacobian <- map$unit / unit * map$matrix
    prior$coefficient_precision <- crossprod(jacobian, prior$coefficient_precision %*% jacobian)
  }
  prior
}

from_user <- function(values, scale) {
  standardise(if (isTRUE(scale$log)) log(values) else values, scale)
}
