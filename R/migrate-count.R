# The link of a fit of counts that was saved in format 2, whose `kind` is "count". It has a `level`
# for each row, a `multiplier` of the trend, the regressors and the waves, and a `drift`.

#' @return List: see `count_reader()`.
#' @noRd
format_2_link <- function() {
  list(
    parts = old_parts, coefficients = old_coefficients, paths = old_paths, draw = old_draws,
    effects = function(fit) fit$effects, spread = function(fit) fit$drift$variance,
    baseline = function(fit) old_parts(fit)$baseline, words = old_words
  )
}

old_words <- function(fit) {
  c(
    trend = if (fit$multiplier$bend != 0) "power-law trend",
    wander = if (fit$model$wander) describe_spells(fit$drift$memory)
  )
}

#' The standardised trend and regressors. A missing regressor is at its mean.
#' @param position Numeric: real time in steps.
#' @param xreg Matrix or `NULL`.
#' @noRd
old_columns <- function(fit, position, xreg) {
  time <- matrix(trend_column(fit, position, fit$multiplier$bend))
  columns <- time[, fit$model$trend, drop = FALSE]
  if (!is.null(xreg)) columns <- cbind(columns, standardise_regressors(xreg, fit$scaling))
  replace(columns, is.na(columns), 0)
}

#' The cosine and the sine of one wave of the season. At two rows a cycle there is no sine.
#' @param wave Whole number.
#' @noRd
old_wave <- function(fit, wave, position) {
  period <- fit$multiplier$period[wave]
  harmonic <- fit$multiplier$harmonic[wave]
  turns <- 2 * harmonic * (position - row_positions(fit$series, 1)) / period
  cbind(cospi(turns), if (2 * harmonic != period) sinpi(turns))
}

#' @return List of `baseline`, `season` and `regressors`, which add up to each row's link.
#' @noRd
old_parts <- function(fit) {
  position <- row_positions(fit$series, seq_along(fit$series$value))
  multiplier <- fit$multiplier
  outside <- old_columns(fit, position, fit$series$xreg)
  part <- function(columns) {
    drop(outside[, columns, drop = FALSE] %*% multiplier$coefficients[columns])
  }
  trend <- seq_len(fit$model$trend)
  season <- -multiplier$season_mean
  used <- ncol(outside)
  # Wave by wave, since a long series has no room for all their columns.
  for (wave in seq_along(multiplier$period)) {
    columns <- old_wave(fit, wave, position)
    season <- season + drop(columns %*% multiplier$coefficients[used + seq_len(ncol(columns))])
    used <- used + ncol(columns)
  }
  list(
    baseline = fit$level + multiplier$season_mean + part(trend), season = season,
    regressors = part(setdiff(seq_len(ncol(outside)), trend))
  )
}

old_coefficients <- function(fit) {
  scale <- line_scale(fit)
  intercept <- regime_means(fit, fit$level) + fit$multiplier$season_mean
  slopes <- fit$multiplier$coefficients[seq_along(scale$unit)]
  user_lines(cbind(intercept, matrix(slopes, length(intercept), length(slopes), TRUE)), scale)
}

old_paths <- function(fit, steps, baseline) {
  position <- steps$position
  multiplier <- fit$multiplier
  waves <- lapply(seq_along(multiplier$period), old_wave, fit = fit, position = position)
  outside <- old_columns(fit, position, steps$xreg)
  design <- do.call(cbind, c(list(outside), waves))
  # The last level is best known where its own rows lie.
  lever <- t(t(design) - multiplier$last_centre)
  ahead <- seq_along(position)
  drift <- fit$drift
  state <- cbind(1, drift$memory^ahead, drift$smooth * ahead * drift$memory^ahead)
  response <- drift$memory^(ahead - 1) * if (drift$smooth) ahead else 1
  doubt <- rowSums((state %*% fit$outlook$covariance) * state) + drift$step * cumsum(response^2)
  link <- drop(state %*% fit$outlook$mean + design %*% multiplier$coefficients)
  if (fit$model$wander) link <- link + count_lean(fit, link, doubt)
  doubt <- doubt + rowSums((lever %*% multiplier$covariance) * lever)
  list(list(share = 1, mean = link, variance = doubt, scale = sqrt(doubt), df = Inf, pooled = 1))
}

old_draws <- function(fit, count) {
  link <- rep(Reduce(`+`, old_parts(fit)), count)
  drift <- fit$drift
  if (drift$variance == 0) {
    return(link)
  }
  steps <- matrix(stats::rnorm(length(link), sd = sqrt(drift$step)), ncol = count)
  past <- stats::rnorm(count, sd = sqrt(drift$variance))
  departure <- as.vector(run_autoregression(steps, drift$memory, past))
  link - count_lean(fit, link, drift$variance) + departure
}
