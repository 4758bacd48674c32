# The likelihood of a fit at its estimates.

#' @param fit A fit of one series, or the view of one column.
#' @return Numeric: the log density of each modelled value given those before it, or `NA`.
#' @noRd
log_densities <- function(fit) {
  value <- used_values(fit)
  if (is_counted(fit)) {
    size <- count_sizes(fit)
    law <- count_law(fit, family_link(fit$model$family)$linkfun(fit$fitted / size), size)
    return(count_log_mass(law, replace(value, size == 0, NA)))
  }
  scale <- fit$scaling$value
  error <- from_user(value, scale) - from_user(fit$fitted, scale)
  size <- noise_size(fit)
  densities <- Map(function(regime, rows) {
    moments <- mode_moments(fit, regime)
    modes <- .mapply(function(offset, variance, mode_share) {
      deviation <- sqrt(moments[["within"]] * variance * size[rows])
      standard <- (error[rows] + moments[["mean"]] - offset) / deviation
      log(mode_share / deviation) + stats::dt(standard, fit$model$df, log = TRUE)
    }, noise_modes(fit, regime), NULL)
    highest <- do.call(pmax, modes)
    highest + log(Reduce(`+`, lapply(modes, function(mode) exp(mode - highest))))
  }, fit_regimes(fit), split(seq_along(value), row_regimes(fit$segments)))
  jacobian <- log(abs(scale$unit)) + if (isTRUE(scale$log)) log(value) else 0
  unsplit(densities, row_regimes(fit$segments)) - jacobian
}

#' A value that regimes share counts once
#' @noRd
count_parameters <- function(fit) {
  regimes <- fit_regimes(fit)
  values <- do.call(rbind, lapply(regimes, `[[`, "mean"))
  if (!is_counted(fit)) values <- cbind(values, regime_moments(fit)["within", ])
  distinct <- apply(signif(values, 9), 2, function(column) length(unique(column)))
  sum(
    distinct, 2 * length(season_waves(fit)$frequency), fit$model$wander, is.finite(fit$model$df),
    fit_dispersion(fit) > 0
  )
}
