# The size and the shape of the noise, in the engine's units.

#' The variance of each row's noise over its regime's: by its weight, the season, the level, steps
#' @noRd
noise_size <- function(fit) {
  position <- row_positions(fit$series, seq_along(fit$series$value))
  size <- season_variance_at(fit, position) * noise_steps(fit) *
    (fit$result$rows[["level_noise"]] %||% 1)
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
  last_step <- fit_state(fit)$noise_size
  season_variance_at(fit, steps$position) * last_step * fit$scaling$weight / (steps$weights %||% 1)
}

#' What the level adds to that. Each step follows the one before it, as each row did.
#' @param mean Numeric: the forecast of each step.
#' @noRd
future_level_noise <- function(fit, mean) {
  law <- noise_law(fit)
  if (is.null(law)) {
    return(1)
  }
  level <- pmax(mean[-length(mean)] - law$zero, 0)
  c(law$next_size, ((level + law$shift) / law$typical)^law$power)
}

#' What the level adds to the rows of a close model, which was stored without it
#' @param values Numeric: the series, in the engine's units.
#' @noRd
lost_level_noise <- function(fit, values) {
  if (!has_level_noise(fit) || !is.null(fit$result$rows[["level_noise"]])) {
    return(1)
  }
  # As in a forecast, each row follows the one before it.
  values <- carry_forward(values, !is.na(values))
  future_level_noise(fit, c(values[1], values))[-1]
}

noise_law <- function(fit) fit$result[["noise_law"]]

has_level_noise <- function(fit) !is.null(noise_law(fit))

noise_steps <- function(fit) fit$result$rows[["noise_size"]] %||% 1

#' The share of a regime's variance that is noise about the baseline. That of a count is drawn
#' later, about the link.
#' @noRd
noise_share <- function(fit) if (is_counted(fit)) 0 else 1 - (fit_drift(fit)$smoothing %||% 0)

#' Such noise is only for values that cannot be negative, so neither can their bounds
#' @param columns Named list, in the user's units.
#' @noRd
keep_above_zero <- function(columns, fit) {
  if (!has_level_noise(fit)) {
    return(columns)
  }
  bounds <- grepl("lower|upper", names(columns))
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
  modes <- fit$result$modes
  list(offset = modes$mean, variance = modes$variance, mode_share = regime$mode_shares)
}

#' @return Numeric: the `mean` that the modes add, the `variance` of the noise, the part of it that
#'   lies within them, `of_modes`, and the regime's own, `within`, which each mode scales.
#' @noRd
mode_moments <- function(fit, regime) {
  modes <- noise_modes(fit, regime)
  mean <- sum(modes$mode_share * modes$offset)
  within <- regime$rate / regime$shape
  of_modes <- within * sum(modes$mode_share * modes$variance)
  between <- sum(modes$mode_share * (modes$offset - mean)^2)
  c(mean = mean, variance = of_modes + between, of_modes = of_modes, within = within)
}

#' @return Matrix: the `mode_moments()` of each regime in a column.
#' @noRd
regime_moments <- function(fit) {
  recall(fit, "moments", vapply(fit_regimes(fit), mode_moments, numeric(4), fit = fit))
}

#' The edges of a 95% band for each row, about its components
#' @param is_predicted Flag or `NULL`: as from `link_components()`.
#' @return List of `lower` and `upper`.
#' @noRd
noise_reach <- function(fit, is_predicted) {
  regime <- fit$segments$regime
  moments <- regime_moments(fit)[, regime, drop = FALSE]
  spread <- if (isTRUE(is_predicted)) 1 else fit_lines(fit)$spread
  deviation <- function(spread) sqrt(moments["variance", ] + (spread - 1) * moments["of_modes", ])
  # The lags sum many errors, whose tails are then no longer heavy.
  reach <- pmax.int(
    stats::qt(0.975, fit$model$df) * deviation(pmin.int(spread, 1)),
    stats::qnorm(0.975) * deviation(spread)
  )
  segment <- row_segments(fit)
  size <- sqrt(noise_size(fit))
  lapply(c(lower = 0.025, upper = 0.975), function(chance) {
    edge <- vapply(fit_regimes(fit), band_edge, 0, fit, chance)[regime]
    unname(edge * reach)[segment] * size
  })
}

#' Noise with modes is lopsided, and so is its band
#' @return Number: this quantile of the regime's noise, in half widths of an even 95% band.
#' @noRd
band_edge <- function(regime, fit, chance) {
  if (length(regime$mode_shares) < 2) {
    return(sign(chance - 0.5))
  }
  modes <- noise_modes(fit, regime)
  moments <- mode_moments(fit, regime)
  parts <- list(
    share = t(modes$mode_share), mean = t(modes$offset - moments[["mean"]]), df = Inf,
    scale = t(sqrt(moments[["within"]] * modes$variance))
  )
  mixture_quantile(parts, chance) / sqrt(moments[["variance"]]) / stats::qnorm(0.975)
}
