# Series that are drawn from a fit.

#' @param count Whole number: how many.
#' @param chances Numeric, or `NULL`: for a column of a joint fit, the quantile of each row's noise.
#' @param path `NULL`, or for a column of a joint fit that is a chain, from `draw_chain()`.
#' @return Matrix in the user's units, with a column for each draw.
#' @noRd
draw_series <- function(fit, count, chances = NULL, path = NULL) {
  if (is_joint(fit)) {
    return(joint_paths(fit, count))
  }
  if (has_lagged_outcomes(fit)) {
    return(draw_outcomes(fit, count, chances))
  }
  position <- row_positions(fit$series, seq_along(fit$series$value))
  shared <- season_at(fit, position) + shared_regression(fit, fit$series$xreg)
  design <- outside_design(fit, position, fit$series$xreg)
  start <- if (is_counted(fit)) 0 * position else from_user(fit$series$value, fit$scaling$value)
  start <- start - shared
  if (fit$model$wander) {
    # The regimes then give only the departures from the baseline.
    design[, seq_len(1 + fit$model$trend)] <- 0
    start <- start - stored_path(fit)
    shared <- shared + draw_baselines(fit, position, count)
  }
  drawn <- if (is_chain(fit)) {
    draw_along_chain(fit, design, start, path %||% draw_chain(fit, count), chances)
  } else {
    draw_regimes(fit, design, start, count, chances)
  }
  paths <- hand_over(fit, drawn$paths, design) + drawn$offsets + shared
  if (is_counted(fit)) draw_counts(fit, paths, chances) else to_user(paths, fit$scaling$value)
}

#' @param start Numeric: the series as the lags see it, for the rows that serve only as lags.
#' @return List of matrices, rows by draws: the `paths`, and the `offsets` of the noise's modes.
#' @noRd
draw_regimes <- function(fit, design, start, count, chances) {
  order <- fit$model$order
  size <- noise_size(fit) * noise_share(fit)
  first <- if (order > 0) which.min(is.na(start)) else 1
  paths <- matrix(carry_forward(start, !is.na(start)), length(start), count)
  offsets <- matrix(0, length(start), count)
  segments <- fit$segments
  regimes <- fit_regimes(fit)
  afresh <- (segments$start - 1) %in% fit_jumps(fit)
  for (segment in seq_along(segments$end)) {
    rows <- segments$start[segment]:segments$end[segment]
    rows <- rows[rows >= max(first + order, rows[1] + afresh[segment] * order)]
    if (length(rows) == 0) next
    regime <- regimes[[segments$regime[segment]]]
    drawn <- draw_regime_noise(fit, regime, size[rows], count, chances[rows])
    offsets[rows, ] <- drawn$offset
    drive <- drop(design[rows, , drop = FALSE] %*% regime$mean) + drawn$noise
    past <- paths[rows[1] - rev(seq_len(order)), , drop = FALSE]
    paths[rows, ] <- run_autoregression(drive, regime$mean[lag_columns(fit$model)], past)
  }
  list(paths = paths, offsets = offsets)
}

#' @param size Numeric: the relative variance of each row.
#' @return List of matrices, rows by draws: the `noise`, and the `offset` of its mode.
#' @noRd
draw_regime_noise <- function(fit, regime, size, count, chances) {
  modes <- noise_modes(fit, regime)
  total <- length(size) * count
  kinds <- length(modes$offset)
  mode <- if (kinds == 1) 1 else sample.int(kinds, total, TRUE, modes$mode_share)
  scale <- sqrt(regime$rate / regime$shape * size * modes$variance[mode])
  df <- fit$model$df
  noise <- if (is.null(chances)) draw_noise(total, df) else stats::qt(chances, df)
  list(
    noise = matrix(scale * noise, ncol = count),
    offset = matrix(modes$offset[mode], length(size), count)
  )
}

#' New paths of a wandering baseline, which start as it did and have its jumps
#' @noRd
draw_baselines <- function(fit, position, count) {
  drift <- fit_drift(fit)
  segment <- row_segments(fit)
  elapsed <- c(0, diff(position))
  deviation <- drift$step * sqrt(regime_moments(fit)["within", fit$segments$regime])
  shocks <- matrix(stats::rnorm(2 * count * length(segment)), ncol = 2 * count) * deviation[segment]
  moves <- engine_drift(drift, elapsed, shocks)
  second <- which.max(elapsed > 0)
  slope <- isTRUE(fit$model$curves) * diff(stored_path(fit)[c(1, second)]) / elapsed[second]
  ar <- fit_regimes(fit)[[1]]$mean[lag_columns(fit$model)]
  line_at(fit, position, segment) + slope * moves$lever + run_autoregression(moves$paths, ar)
}
