#' The probability panel: a bar between each two observations, and a diamond for each change
#' @param scene List from `plot_scene()`.
#' @noRd
probability_panel <- function(scene) {
  is_paper <- scene$probability == "paper"
  time_panel(scene$series, scene$view) +
    (if (!is_paper) existence_layers(scene)) +
    # The outline keeps a bar visible when it is narrower than a pixel.
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$left, xmax = .data$right, ymin = 0, ymax = .data$probability),
      probability_bars(scene),
      fill = "grey25", colour = "grey25", linewidth = 0.25
    ) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey25", linewidth = 0.25) +
    ggplot2::scale_y_continuous(
      limits = c(0, 1), breaks = c(0, 0.5, 1), labels = c("0", "0.5", "1"), expand = c(0.07, 0)
    ) +
    ggplot2::labs(y = if (is_paper) "Probability\n(paper)" else "Probability\nof a change")
}

#' @return Data frame: `left`, `right` and `probability` of the bars high enough to see.
#' @noRd
probability_bars <- function(scene) {
  probability <- vsbt_probability(scene$fit, type = scene$probability)
  rows <- thin_rows(scene$series, probability, scene$view, troughs = FALSE)
  rows <- rows[rows < scene$view$last & probability[rows] >= 0.002]
  data.frame(
    left = axis_at(scene$series, rows), right = axis_at(scene$series, rows + 1),
    probability = probability[rows]
  )
}

#' A sure change whose place is unsure has only low bars, so its total is drawn too
#' @noRd
existence_layers <- function(scene) {
  if (nrow(scene$changes) == 0) {
    return(NULL)
  }
  list(
    change_lines(scene),
    ggplot2::geom_point(
      ggplot2::aes(.data$x, .data$probability, shape = "P(change exists)"), scene$changes,
      size = if (scene$changes_in_view > 30) 0.9 else 1.8, stroke = 0.4, colour = "grey15"
    ),
    ggplot2::scale_shape_manual(NULL, values = 5, guide = ggplot2::guide_legend(order = 4))
  )
}
