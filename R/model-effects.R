#' The engine's contrasts, in the user's units
#' @return List of columns, with the `link` ("identity", "log" or "logit") for the scale that each
#'   row is on. The deviations are in multiples of `unit`.
#' @noRd
fit_effects <- function(fit) {
  if (is_joint(fit)) {
    return(joint_effects(fit))
  }
  effects <- fit$effects
  # Lags can carry a slope, so they always come with its row. It is empty where they do not.
  is_empty <- effects$aspect == "slope" & effects$before == 0 & effects$after == 0 &
    !fit$model$trend
  effects <- waves_as_amplitudes(lapply(effects, `[`, !is_empty), season_waves(fit))
  aspect <- as.character(effects$aspect)
  scale <- fit$scaling$value
  unit <- ifelse(aspect %in% c("noise", "dynamics"), 1, scale$unit)
  is_regressor <- aspect == "regressors"
  unit[is_regressor] <- scale$unit / engine_regressor_units(fit)[effects$term[is_regressor]]
  shift <- numeric(length(aspect))
  shared <- shared_slopes(fit)[effects$term[is_regressor]] %||% 0
  shift[is_regressor] <- unit[is_regressor] * shared
  lift <- if (is_counted(fit) && length(aspect) > 0) season_lift(fit, link_components(fit)) else 0
  # An average is of the plain values, with their season and without their weights.
  is_own <- !effects$is_average
  shift[aspect == "level"] <- scale$centre + (lift * is_own)[aspect == "level"]
  shift[aspect == "noise"] <- log(scale$unit * sqrt(fit$scaling$weight)^is_own)[aspect == "noise"]
  is_level <- aspect == "level"
  effects$variance[is_level] <- effects$variance[is_level] +
    unmapped_step_variance(fit, effects$change[is_level])
  effects$before <- effects$before * unit + shift
  effects$after <- effects$after * unit + shift
  effects$unit <- as.double(unit)
  link <- family_link_name(fit$model$family)
  effects$link <- c("identity", link)[1 + aspect %in% c("level", "slope", "regressors")]
  effects$link[aspect == "noise"] <- "log"
  effects
}

#' What shrunk regressors may have done to a step, beyond the engine's columns and the usual noise
#' @param changes Integer.
#' @return Numeric: a variance for each, in the engine's units.
#' @noRd
unmapped_step_variance <- function(fit, changes) {
  shrinkage <- fit$scaling[["shrinkage"]]
  if (is.null(shrinkage) || isTRUE(fit[["has_fellows"]]) || fit$model$wander) {
    return(0)
  }
  rows <- standardise_regressors(fit$series$xreg, fit$scaling["regressors"])
  count <- diff(c(0, fit$segments$end))
  means <- rowsum(rows, row_segments(fit), na.rm = TRUE) / count
  usual <- shrinkage$unmapped$usual * (1 / count[-1] + 1 / count[-length(count)])
  variance <- unmapped_variance(shrinkage, means[-1, , drop = FALSE] - means[-length(count), ])
  pmax(variance - usual, 0)[changes] / fit$scaling$value$unit^2
}

family_link_name <- function(family) {
  switch(family, continuous = "identity", binomial = "logit", "log")
}

#' The engine has a row for each cosine and sine of the regimes' own. With the shared wave of the
#' same period added, each change's rows become one: the root of the sum of their squares.
#' @param season List: `season_waves(fit)`.
#' @noRd
waves_as_amplitudes <- function(effects, season) {
  rows <- which(effects$aspect == "season")
  if (length(rows) == 0) {
    return(effects)
  }
  shared <- vapply(season$regime_periods, function(period) {
    is_same <- abs(season$frequency * period - 1) < 1e-9
    c(sum(season$cosine[is_same]), sum(season$sine[is_same]))
  }, numeric(2))
  by_change <- function(values) matrix(values[rows], length(shared))
  first <- by_change(seq_along(effects$aspect))[1, ]
  for (side in c("before", "after")) {
    effects[[side]][first] <- sqrt(colSums((by_change(effects[[side]]) + as.vector(shared))^2))
  }
  # The errors of waves are about equal and unrelated, so that of any direction is their mean.
  for (name in c("variance_before", "variance_after", "variance")) {
    effects[[name]][first] <- colMeans(by_change(effects[[name]]))
  }
  lapply(effects, `[`, -setdiff(rows, first))
}

#' What matches a row of one table of effects to that of another
#' @noRd
effect_keys <- function(effects) paste(effects$change, effects$aspect, effects$term, effects$column)
