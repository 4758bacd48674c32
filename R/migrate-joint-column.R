# Reads the view of one column of a joint fit of format 2. The column is its baseline, its season
# and its regressors' part, plus an autoregression. Its `unit` may be negative.

#' @return Matrix with a row for each regime in use, in the engine's units.
#' @noRd
column_moments <- function(fit) {
  used <- fit$variational$regime_order[seq_len(max(fit$segments$regime))]
  moments <- do.call(rbind, fit$joint$regimes[used])
  colnames(moments) <- c("mean", "mean_variance", "variance", "freedom")
  moments
}

#' The standardised regressors, 0 where missing, and then time
#' @noRd
column_design <- function(fit, position, xreg) {
  regressors <- standardise_regressors(xreg, fit$scaling)
  regressors[is.na(regressors)] <- 0
  cbind(if (!is.null(xreg)) regressors, standardise(position, fit$scaling$time))
}

#' @return List of the `season`, the `regressors`' part and the `trend`, in the engine's units.
#' @noRd
column_offsets <- function(fit, position = row_positions(fit$series, seq_along(fit$baseline)),
                           xreg = fit$series$xreg) {
  terms <- t(t(column_design(fit, position, xreg)) * fit$column$slopes)
  list(
    season = season_at(fit, position), regressors = rowSums(terms[, -ncol(terms), drop = FALSE]),
    trend = terms[, ncol(terms)]
  )
}

#' @param order,has The lags, and the flags `trend` and `wander`, that the table has room for.
#' @noRd
column_coefficients <- function(fit, type, order = fit$model$order, has = fit$model) {
  column <- fit$column
  scale <- fit$scaling$value
  level <- as.vector(tapply(fit$baseline, row_regimes(fit$segments), mean))
  sd <- sqrt(column_moments(fit)[, "variance"] * fit$scaling$weight) * abs(scale$unit)
  slopes <- column$slopes * scale$unit / c(fit$scaling$regressors$unit, fit$scaling$time$unit)
  time <- length(slopes)
  shared <- c(column$ar, numeric(order - length(column$ar)), slopes[time][has$trend], slopes[-time])
  coefficients <- cbind(
    if (type == "response") to_user(level, scale) else unstandardise(level, scale),
    matrix(shared, length(level), length(shared), byrow = TRUE),
    if (has$wander) column$smoothing * sd, sd
  )
  own <- c("level", sprintf("ar%d", seq_len(order)), if (has$trend) "trend")
  last <- c(if (has$wander) "wander", "sd")
  taken <- c("series", "regime", own, last)
  regressors <- make.unique(c(taken, colnames(fit$series$xreg)))[-seq_along(taken)]
  dimnames(coefficients) <- list(seq_along(level), c(own, regressors, last))
  coefficients
}

column_components <- function(fit) {
  scale <- fit$scaling$value
  column <- fit$column
  offsets <- column_offsets(fit)
  seasonal <- fit$baseline + offsets$season
  centre <- seasonal + offsets$regressors
  # Lags widen the noise about the baseline, and a wandering baseline takes up part of it.
  widening <- sum(run_autoregression(c(1, numeric(999)), column$ar)^2) * (1 - column$smoothing)
  variance <- column_moments(fit)[row_regimes(fit$segments), "variance"] * widening /
    ((fit$series$weights %||% 1) / fit$scaling$weight)
  reach <- sign(scale$unit) * stats::qt(0.975, column$df) * sqrt(unname(variance))
  baseline <- to_user(fit$baseline, scale)
  list(
    baseline = baseline, season = to_user(seasonal, scale) - baseline,
    regressors = to_user(centre, scale) - to_user(seasonal, scale),
    noise_lower = to_user(centre - reach, scale), noise_upper = to_user(centre + reach, scale)
  )
}

#' What errors add up to, through the lags and then a wandering baseline
#' @param errors Numeric.
#' @param past Numeric: the departures from the baseline before them, oldest first.
#' @noRd
carry_errors <- function(errors, column, past = 0) {
  departures <- drop(run_autoregression(errors, column$ar, past))
  departures + column$smoothing * (cumsum(departures) - departures)
}

column_forecast <- function(fit, steps, baseline) {
  series <- fit$series
  xreg <- steps$xreg
  column <- fit$column
  outlook <- column$outlook
  end <- length(series$value)
  position <- steps$position
  last <- column_moments(fit)[fit$segments$regime[length(fit$segments$regime)], ]
  mean <- outlook$level + carry_errors(numeric(length(position)), column, outlook$lags) +
    Reduce(`+`, column_offsets(fit, position, xreg))
  ahead <- outlook$gap + seq_along(position)
  response <- carry_errors(c(1, numeric(max(ahead) - 1)), column)
  noise <- lapply(summed_noise(response, column$df), `[`, ahead)
  design <- column_design(fit, position, xreg)
  doubt <- sum(fit$season$variance)
  if (column$smoothing > 0) {
    # A wandering baseline is known at the last row, so a slope counts only from there.
    at_end <- column_design(fit, row_positions(series, end), series$xreg[end, , drop = FALSE])
    design <- t(t(design) - drop(at_end))
  } else {
    doubt <- doubt + last[["mean_variance"]] * cumsum(response)[ahead]^2
  }
  doubt <- doubt + drop(design^2 %*% column$slope_variances)
  list(list(
    share = 1, mean = mean, variance = last[["variance"]] * noise$variance + doubt,
    scale = sqrt(last[["variance"]] * noise$squared_scale + doubt),
    df = 1 / (1 / noise$df + 1 / max(last[["freedom"]], 3)), pooled = 1
  ))
}

#' @param errors Numeric: one of scale 1 for each row, in the user's sign.
#' @noRd
column_path <- function(fit, errors) {
  column <- fit$column
  offsets <- column_offsets(fit)
  variance <- column_moments(fit)[row_regimes(fit$segments), "variance"] /
    ((fit$series$weights %||% 1) / fit$scaling$weight)
  variance[!is.finite(variance)] <- 0
  baseline <- fit$baseline
  if (column$smoothing > 0) {
    lengths <- diff(c(0L, fit$segments$end))
    jumps <- rep(rep_len(cumsum(c(0, column$jumps)), length(lengths)), lengths)
    baseline <- baseline[1] + jumps + offsets$trend - offsets$trend[1]
  }
  noise <- carry_errors(errors * sign(column$unit) * sqrt(unname(variance)), column)
  to_user(baseline + offsets$season + offsets$regressors + noise, fit$scaling$value)
}

column_paths <- function(fit, count) {
  rows <- length(fit$baseline)
  vapply(seq_len(count), function(draw) {
    column_path(fit, draw_noise(rows, fit$column$df))
  }, numeric(rows))
}
