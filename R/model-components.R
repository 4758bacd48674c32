# The components of each row, laid out from the lines of the segments.

#' @return List: `baseline`, `season` and `regressors` for each row, which add in the user's units,
#'   and `noise_lower` and `noise_upper`, a 95% band for a value about their sum. For several
#'   columns each is a matrix.
#' @noRd
fit_components <- function(fit) {
  recall(fit, "components", if (is_joint(fit)) joint_components(fit) else own_components(fit))
}

own_components <- function(fit) {
  parts <- link_components(fit)
  if (is_counted(fit)) {
    return(count_components(fit, parts))
  }
  scale <- fit$scaling$value
  centre <- component_sum(parts)
  baseline <- to_user(parts$baseline, scale)
  seasonal <- to_user(parts$baseline + parts$season, scale)
  reach <- noise_reach(fit, parts$is_predicted)
  keep_above_zero(fit = fit, list(
    baseline = baseline, season = seasonal - baseline,
    regressors = to_user(centre, scale) - seasonal,
    noise_lower = to_user(centre + parts$below + reach$lower, scale),
    noise_upper = to_user(centre + parts$above + reach$upper, scale)
  ))
}

#' @return List, in the engine's units: the `baseline`, `season` and `regressors` of each row; how
#'   far `below` and `above` their sum the two regimes of a handover lie; and `is_predicted`, if
#'   that sum is everywhere the prediction from the lags.
#' @noRd
link_components <- function(fit) {
  recall(fit, "link", {
    parts <- line_components(fit)
    if (fit$model$order > 0 && is_piecewise(fit)) follow_lags(fit, parts) else parts
  })
}

#' The same about the lines or the drift, whatever the lags carry
#' @noRd
line_components <- function(fit) {
  segment <- row_segments(fit)
  position <- row_positions(fit$series, seq_along(segment))
  parts <- with_handovers(fit, segment, function(segment) line_parts(fit, position, segment))
  parts$season <- parts$season + season_at(fit, position)
  parts$regressors <- parts$regressors + common_regressors(fit)
  of_modes <- unname(regime_moments(fit)["mean", fit$segments$regime])
  parts$baseline <- (stored_path(fit) %||% parts$baseline) + of_modes[segment]
  parts
}

#' @param segment Integer: whose line to read at each `position`.
#' @noRd
line_at <- function(fit, position, segment) {
  lines <- fit_lines(fit)
  rise <- if (fit$model$trend) lines$trend[segment] * trend_column(fit, position) else 0
  lines$level[segment] + rise
}

line_parts <- function(fit, position, segment) {
  baseline <- line_at(fit, position, segment)
  terms <- outside_columns(fit, position, fit$series$xreg)
  if (ncol(terms) == 0) {
    none <- numeric(length(position))
    return(list(baseline = baseline, season = none, regressors = none))
  }
  terms <- terms * fit_lines(fit)$regressors[segment, , drop = FALSE]
  is_regressor <- seq_len(ncol(terms)) <= length(engine_regressor_names(fit))
  list(
    baseline = baseline, season = rowSums(terms[, !is_regressor, drop = FALSE]),
    regressors = rowSums(terms[, is_regressor, drop = FALSE])
  )
}

#' Across a gradual change, each segment's parts give way to the next one's along the gate
#' @param parts_of Function: the parts that these segments, one for each row, would give.
#' @noRd
with_handovers <- function(fit, segment, parts_of) {
  parts <- parts_of(segment)
  handovers <- fit_handovers(fit)
  if (is.null(handovers)) {
    return(c(parts, list(below = 0, above = 0)))
  }
  share <- abs(handovers$lean)
  gaps <- Map(`-`, parts_of(segment + sign(handovers$lean)), parts)
  # A row that is drawn from one regime or the other lies at neither's share of the way.
  is_drawn <- share > 0.025 & !c(TRUE, handovers$blends, TRUE)[segment + (handovers$lean > 0)]
  gap <- is_drawn * Reduce(`+`, gaps)
  c(Map(function(own, gap) own + share * gap, parts, gaps), list(
    below = pmin(-share * gap, (1 - share) * gap), above = pmax(-share * gap, (1 - share) * gap)
  ))
}

#' What the regressors do in every segment alike. A missing one counts as its mean.
#' @noRd
common_regressors <- function(fit) {
  if (is.null(fit$series$xreg)) {
    return(0)
  }
  regressors <- known_regressors(fit, fit$series$xreg)
  times <- function(slopes) regressors %*% (slopes %||% numeric(ncol(regressors)))
  ar <- fit_regimes(fit)[[1]]$mean[lag_columns(fit$model)]
  drop(times(shared_slopes(fit)) + run_autoregression(times(fit_drift(fit)$carried), ar))
}

row_segments <- function(fit) {
  end <- fit$segments$end
  rep.int(seq_along(end), end - c(0L, end[-length(end)]))
}

component_sum <- function(parts) parts$baseline + parts$season + parts$regressors
