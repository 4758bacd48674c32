#' The trace of the variational lower bound
#' @param scene List from `plot_scene()`.
#' @noRd
elbo_panel <- function(scene) {
  bound <- vsbt_elbo(scene$fit)
  trace <- data.frame(iteration = seq_along(bound), bound = bound)
  ggplot2::ggplot(trace, ggplot2::aes(.data$iteration, .data$bound)) +
    (if (nrow(trace) > 1) ggplot2::geom_line(colour = "grey15", linewidth = 0.5)) +
    (if (nrow(trace) <= 50) ggplot2::geom_point(colour = "grey15", size = 1.2)) +
    # A flat trace must look flat, not like its rounding errors.
    ggplot2::expand_limits(y = max(bound) - 1) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::labs(
      x = if (scene$fit$converged) "Iteration" else "Iteration (not converged)", y = "Lower bound"
    ) +
    theme_vsbt()
}

#' The autocorrelation of the residuals, over the band that white noise would keep to
#' @noRd
acf_panel <- function(scene) {
  residual <- standardised_residuals(scene$fit, vsbt_segments(scene$fit))
  count <- max(sum(!is.na(residual)), 1)
  correlation <- stats::acf(
    residual,
    lag.max = max(ceiling(10 * log10(count)), pmin(scene$series$periods + 1, 60), 1),
    na.action = stats::na.pass, plot = FALSE
  )$acf[-1]
  lags <- data.frame(lag = seq_along(correlation), correlation = correlation)
  limit <- min(stats::qnorm((1 + scene$level) / 2) / sqrt(count), 1)
  band <- data.frame(label = paste(format_percent(scene$level), "band of white noise"))
  ggplot2::ggplot() +
    ggplot2::geom_rect(
      ggplot2::aes(ymin = -limit, ymax = limit, alpha = .data$label), band,
      xmin = -Inf, xmax = Inf, fill = "grey50"
    ) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey45", linewidth = 0.3) +
    ggplot2::geom_segment(
      ggplot2::aes(.data$lag, 0, xend = .data$lag, yend = .data$correlation),
      lags[is.finite(correlation), ],
      colour = "grey15", linewidth = 0.9
    ) +
    ggplot2::expand_limits(x = range(lags$lag), y = c(-1, 1) * min(2 * limit, 1)) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::scale_alpha_manual(NULL, values = 0.25, guide = ggplot2::guide_legend(order = 5)) +
    ggplot2::labs(x = "Lag", y = "Residual\nautocorrelation") +
    theme_vsbt()
}

#' Residuals on one scale, so that neither a noisy regime nor a spike decides the picture
#' @param segments Data frame from `vsbt_segments()`.
#' @noRd
standardised_residuals <- function(fit, segments) {
  noise <- unname(stats::coef(fit)[, "sd"])[row_regimes(segments)]
  residual <- as.double(stats::residuals(fit)) / noise
  if (is.null(fit$weights)) residual else residual * sqrt(fit$weights)
}
