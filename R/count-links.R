# The link of a fit of counts: the log of its rate, or its log odds.

is_binomial <- function(fit) fit$model$family == "binomial"

#' @param link Numeric.
#' @return Numeric: the mean for one unit of exposure, or one trial.
#' @noRd
count_rate <- function(fit, link) if (is_binomial(fit)) stats::plogis(link) else exp(link)

#' The link of the mean rate less the mean of a link that has this variance, as in rate_filter.cpp
#' @noRd
count_lean <- function(fit, link, variance) {
  variance / (2 + variance) * if (is_binomial(fit)) 1 - 2 * count_rate(fit, link) else 1
}

#' @return Numeric: each row's exposure or trials, or a typical one where that is missing.
#' @noRd
count_sizes <- function(fit) {
  size <- fit$series$exposure %||% fit$series$trials %||% rep(1, length(fit$series$value))
  if (anyNA(size)) size[is.na(size)] <- middle_value(size[!is.na(size)])
  size
}

#' @return List of the `centre` and the `unit` of the trend's column and the regressors'.
#' @noRd
count_column_scale <- function(fit) {
  lapply(c(centre = "centre", unit = "unit"), function(part) {
    c(fit$scaling$time[[part]][fit$model$trend], fit$scaling$regressors[[part]])
  })
}

#' The standardised trend and regressors. A missing regressor is at its mean.
#' @param position Numeric: real time in steps.
#' @param xreg Matrix or `NULL`.
#' @param bend Number: 0 for exponential growth. See multiplier.h.
#' @noRd
count_columns <- function(fit, position, xreg, bend = fit$multiplier$bend) {
  time <- standardise(position, fit$scaling$time)
  # A falling line stops just short of 0.
  if (bend != 0) time <- log(pmax(1 + bend * time, 0.5 / length(fit$series$value))) / bend
  columns <- matrix(time)[, fit$model$trend, drop = FALSE]
  if (!is.null(xreg)) columns <- cbind(columns, standardise_regressors(xreg, fit$scaling))
  replace(columns, is.na(columns), 0)
}

#' The cosine and the sine of one wave of the season. At two rows a cycle there is no sine.
#' @param wave Whole number.
#' @noRd
count_wave <- function(fit, wave, position) {
  period <- fit$multiplier$period[wave]
  harmonic <- fit$multiplier$harmonic[wave]
  turns <- 2 * harmonic * (position - row_positions(fit$series, 1)) / period
  cbind(cospi(turns), if (2 * harmonic != period) sinpi(turns))
}

#' @return List of `baseline`, `season` and `regressors`, which add up to each row's link.
#' @noRd
count_links <- function(fit) {
  position <- row_positions(fit$series, seq_along(fit$series$value))
  multiplier <- fit$multiplier
  outside <- count_columns(fit, position, fit$series$xreg)
  part <- function(columns) {
    drop(outside[, columns, drop = FALSE] %*% multiplier$coefficients[columns])
  }
  trend <- seq_len(fit$model$trend)
  season <- -multiplier$season_mean
  used <- ncol(outside)
  # Wave by wave, since a long series has no room for all their columns.
  for (wave in seq_along(multiplier$period)) {
    columns <- count_wave(fit, wave, position)
    season <- season + drop(columns %*% multiplier$coefficients[used + seq_len(ncol(columns))])
    used <- used + ncol(columns)
  }
  list(
    baseline = fit$level + multiplier$season_mean + part(trend), season = season,
    regressors = part(setdiff(seq_len(ncol(outside)), trend))
  )
}
