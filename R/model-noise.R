# The size and the shape of the noise, in the engine's units.

#' The variance of each row's noise over its regime's: by its weight, the season, the level, steps
#' @noRd
noise_size <- function(fit) {
  position <- row_positions(fit$series, seq_along(fit$series$value))
  size <- season_variance_at(fit, position) * (fit[["noise_size"]] %||% 1) *
    (fit[["level_noise"]] %||% 1)
  weights <- fit$series$weights
  if (is.null(weights)) {
    return(size)
  }
  size / ifelse(weights > 0 & !is.na(weights), weights / fit$scaling$weight, 1)
}

#' The same for the steps ahead
#' @param steps List from `future_steps()`.
#' @noRd
future_noise_size <- function(fit, steps) {
  last_step <- utils::tail(fit[["noise_size"]] %||% 1, 1)
  season_variance_at(fit, steps$position) * last_step * fit$scaling$weight / (steps$weights %||% 1)
}

#' What the level adds to that. Each step follows the one before it, as each row did.
#' @param mean Numeric: the forecast of each step.
#' @noRd
future_level_noise <- function(fit, mean) {
  law <- fit[["noise_law"]]
  if (is.null(law)) {
    return(1)
  }
  level <- pmax(mean[-length(mean)] - law$zero, 0)
  c(law$next_size, ((level + law$shift) / law$typical)^law$power)
}

has_level_noise <- function(fit) !is.null(fit[["noise_law"]])

#' Such noise is only for values that cannot be negative, so neither can their bounds
#' @param columns Named list, in the user's units.
#' @noRd
keep_above_zero <- function(columns, fit) {
  bounds <- grepl("lower|upper", names(columns)) & has_level_noise(fit)
  replace(columns, bounds, lapply(columns[bounds], pmax, 0))
}

#' @param regime List: a regime's posterior.
#' @return List of the `offset`, the relative `variance` and the `mode_share` of each mode. Noise
#'   that is no mixture has one.
#' @noRd
noise_modes <- function(fit, regime) {
  if (length(regime$mode_shares) == 0) {
    return(list(offset = 0, variance = 1, mode_share = 1))
  }
  list(offset = fit$modes$mean, variance = fit$modes$variance, mode_share = regime$mode_shares)
}

#' What the modes add to a regime's mean, and to the variance of its noise
#' @noRd
mode_moments <- function(fit, regime) {
  modes <- noise_modes(fit, regime)
  mean <- sum(modes$mode_share * modes$offset)
  within <- regime$rate / regime$shape * modes$variance
  c(mean = mean, variance = sum(modes$mode_share * (within + (modes$offset - mean)^2)))
}

even_band <- list(lower = -1, upper = 1)

#' Noise with modes is lopsided, and so is its band
#' @param regimes List: the posterior for each segment.
#' @return List: each row's `lower` and `upper` edge, in half widths of an even 95% band.
#' @noRd
band_lean <- function(fit, regimes) {
  if (length(regimes[[1]]$mode_shares) < 2) {
    return(even_band)
  }
  edge <- function(regime, chance) {
    modes <- noise_modes(fit, regime)
    moments <- mode_moments(fit, regime)
    parts <- list(
      share = t(modes$mode_share), mean = t(modes$offset - moments[["mean"]]), df = Inf,
      scale = t(sqrt(regime$rate / regime$shape * modes$variance))
    )
    mixture_quantile(parts, chance) / sqrt(moments[["variance"]]) / stats::qnorm(0.975)
  }
  lapply(list(lower = 0.025, upper = 0.975), function(chance) {
    vapply(regimes, edge, 0, chance)[row_segments(fit)]
  })
}

#' @param rows Integer.
#' @param size Numeric: the relative variance of each of them.
#' @return List of matrices, rows by draws: the `noise`, and the `offset` of its mode. A column of a
#'   joint fit is handed the `chances` at which its noise is drawn.
#' @noRd
draw_regime_noise <- function(fit, regime, rows, size, count) {
  modes <- noise_modes(fit, regime)
  total <- length(size) * count
  kinds <- length(modes$offset)
  mode <- if (kinds == 1) 1 else sample.int(kinds, total, TRUE, modes$mode_share)
  scale <- sqrt(regime$rate / regime$shape * size * modes$variance[mode])
  df <- fit$model$df
  chances <- fit[["chances"]]
  noise <- if (is.null(chances)) draw_noise(total, df) else stats::qt(chances[rows], df)
  list(
    noise = matrix(scale * noise, ncol = count),
    offset = matrix(modes$offset[mode], length(size), count)
  )
}
