# A change in what a regressor does shows in no unit's values, so a panel plots the effect itself.

# More would squeeze the units.
most_plotted_effects <- 2

#' @return Named list of ggplots: one for each regressor whose common effect probably changed.
#' @noRd
effect_panels <- function(fit, scene) {
  effects <- read_effects(fit)
  rows <- which(effects$is_common & effects$aspect == "regressors" & effects$probability > 0.5)
  terms <- unique(effects$term[rows[order(-effects$probability[rows])]])
  plots <- lapply(sort(utils::head(terms, most_plotted_effects)), effect_panel, fit, scene)
  stats::setNames(plots, rep("effect", length(plots)))
}

#' The effect across the units at each time, larger where it is surer, and in each segment
#' @param term Integer: which regressor.
#' @noRd
effect_panel <- function(term, fit, scene) {
  sums <- Reduce(`+`, each_column(fit, effect_sums, term))
  segment <- row_segments(fit)
  totals <- rowsum(sums, segment)
  rows <- scene$view$first:scene$view$last
  times <- data.frame(
    x = axis_at(scene$series, rows), segment = segment[rows], precision = sums[rows, 2],
    own = sums[rows, 1] / sums[rows, 2], lasting = (totals[, 1] / totals[, 2])[segment[rows]]
  )
  times <- times[is.finite(times$own), ]
  # Where the regressor is near its mean in all units, a time says next to nothing.
  sure <- times[times$precision > stats::median(times$precision) / 4, ]
  time_panel(scene$series, scene$view) +
    ggplot2::geom_point(ggplot2::aes(.data$x, .data$own), sure, size = 0.9, colour = "grey45") +
    ggplot2::geom_line(ggplot2::aes(.data$x, .data$lasting, group = .data$segment), times) +
    change_lines(scene, "grey10") +
    ggplot2::labs(y = paste0("Effect of\n", shorten(colnames(fit$series$xreg)[term], 14)))
}

#' @param view From `column_fit()`.
#' @return Matrix with a row for each time: the unit's part of the numerator and the denominator of
#'   a regression of its partial residuals on the regressor, on the scale of the link.
#' @noRd
effect_sums <- function(view, term) {
  column <- column_errors(view)
  regressor <- replace(view$series$xreg[, term], is.na(column$error), NA)
  segment <- row_segments(view)
  regressor <- regressor - slice_means(regressor, segment)[segment]
  effect <- column$slopes[row_regimes(view$segments), term]
  weight <- column$weight / mean(column$weight * column$error^2, na.rm = TRUE)
  sums <- weight * regressor * cbind(column$error + effect * regressor, regressor)
  replace(sums, !is.finite(sums), 0)
}
