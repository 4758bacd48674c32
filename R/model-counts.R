# Counts and successes. The engine's result is that of their link: the log rate, or the log odds.

#' A baseline is the mean rate over the season, which is above the rate at the season's mean
#' @param parts List from `link_components()`.
#' @noRd
season_lift <- function(fit, parts) log(mean(exp(parts$season[!is.na(fit$series$value)])))

#' The engine predicts the link, and the user wants counts
#' @return Numeric. A row that nothing predicts, such as the first after a jump, has its estimate.
#' @noRd
fitted_counts <- function(fit, link) {
  if (anyNA(link)) link[is.na(link)] <- component_sum(link_components(fit))[is.na(link)]
  count_sizes(fit) * count_rate(fit, link)
}

count_components <- function(fit, parts) {
  size <- count_sizes(fit)
  baseline <- size * count_rate(fit, parts$baseline + season_lift(fit, parts))
  seasonal <- size * count_rate(fit, parts$baseline + parts$season)
  link <- component_sum(parts)
  edge <- function(shift, chance) count_quantile(count_law(fit, link + shift, size), chance)
  list(
    baseline = baseline, season = seasonal - baseline,
    regressors = size * count_rate(fit, link) - seasonal,
    noise_lower = edge(parts$below, 0.025), noise_upper = edge(parts$above, 0.975)
  )
}

#' The variance of the link about the level that it returns to
#' @noRd
ar_state_variance <- function(fit) {
  drift <- fit_drift(fit)
  if (!has_ar_state(fit)) {
    return(0)
  }
  regime_moments(fit)[["within", 1]] * drift$step^2 / (1 - drift$kept^2)
}

#' The mean rate lies above that level. The engine's estimate is a mode, which has risen by its own
#' variance already.
#' @noRd
ar_state_lift <- function(fit, link) {
  count_lean(fit, link, max(ar_state_variance(fit) - (fit_drift(fit)$level_variance %||% 0), 0))
}

#' Where the rate wanders and returns, these are of what it returns to
#' @param coefficients Matrix: those of the link.
#' @return The same on the scale of `type`, with the deviation of a count.
#' @noRd
count_coefficients <- function(fit, coefficients, type) {
  if (has_lagged_outcomes(fit)) {
    return(outcome_coefficients(fit, type))
  }
  parts <- link_components(fit)
  segment <- row_segments(fit)
  if (has_ar_state(fit)) {
    parts$baseline <- line_at(fit, row_positions(fit$series, seq_along(segment)), segment)
  }
  lift <- function(link) season_lift(fit, parts) + ar_state_lift(fit, link)
  sd <- ncol(coefficients)
  coefficients[, 1] <- coefficients[, 1] + lift(regime_means(fit, parts$baseline))
  if (type == "response") {
    link <- parts$baseline + lift(parts$baseline) + parts$regressors
    coefficients[, -sd] <- nearest_lines(fit, link)
  }
  link <- component_sum(parts) + ar_state_lift(fit, parts$baseline)
  law <- count_law(fit, link, count_sizes(fit), ar_state_variance(fit))
  coefficients[, sd] <- sqrt(regime_means(fit, count_variance(law)))
  coefficients
}

#' @param link Numeric: one for each row.
#' @return Matrix: each regime's least squares regression of the rate on time and the regressors.
#' @noRd
nearest_lines <- function(fit, link) {
  rate <- count_rate(fit, link)
  time <- standardise(row_positions(fit$series, seq_along(rate)), fit$scaling$time)
  design <- cbind(1, as.matrix(time)[, fit$model$trend], known_regressors(fit, fit$series$xreg))
  lines <- do.call(cbind, lapply(observed_by_regime(fit), function(rows) {
    stats::lm.fit(design[rows, , drop = FALSE], rate[rows])$coefficients
  }))
  map <- coefficient_map(fit$scaling, 0, fit$model$trend)
  t(map$unit * (map$matrix %*% replace(lines, is.na(lines), 0)))
}

#' @param links Matrix: a path of the link in each column.
#' @param chances Numeric, or `NULL`: the quantile to take in each row, in place of a draw.
#' @noRd
draw_counts <- function(fit, links, chances) {
  size <- rep(count_sizes(fit), ncol(links))
  if (!is.null(chances)) {
    return(matrix(count_quantile(count_law(fit, as.vector(links), size), chances)))
  }
  rate <- count_rate(fit, as.vector(links))
  if (!is_binomial(fit)) {
    values <- stats::rnbinom(length(rate), 1 / fit_dispersion(fit), mu = size * rate)
  } else {
    total <- 1 / fit_dispersion(fit) - 1
    if (is.finite(total)) rate <- stats::rbeta(length(rate), rate * total, (1 - rate) * total)
    values <- stats::rbinom(length(rate), size, rate)
  }
  matrix(as.double(values), nrow(links))
}
