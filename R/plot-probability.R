#' The probability panel: a bar between each two observations, and a diamond for each change
#' @param scene List from `plot_scene()`.
#' @noRd
probability_panel <- function(scene) {
  is_paper <- scene$probability == "paper"
  probability <- vsbt_probability(scene$fit, type = scene$probability)
  is_minor <- is_near_minor(scene)
  time_panel(scene$series, scene$view) +
    (if (any(is_minor)) bar_layer(scene, probability * is_minor, "grey82")) +
    (if (!is_paper) existence_layers(scene)) +
    bar_layer(scene, probability * !is_minor, "grey25") +
    ggplot2::geom_hline(yintercept = 0, colour = "grey25", linewidth = 0.25) +
    ggplot2::scale_y_continuous(
      limits = c(0, 1), breaks = c(0, 0.5, 1), labels = c("0", "0.5", "1"), expand = c(0.07, 0)
    ) +
    ggplot2::labs(y = if (is_paper) "Probability\n(paper)" else "Probability\nof a change")
}

#' The bars that are high enough to see. The outline keeps one visible when narrower than a pixel.
#' @param probability Numeric, for each row.
#' @param colour String.
#' @noRd
bar_layer <- function(scene, probability, colour) {
  rows <- thin_rows(scene$series, probability, scene$view, troughs = FALSE)
  rows <- rows[rows < scene$view$last & probability[rows] >= 0.002]
  bars <- data.frame(
    left = axis_at(scene$series, rows), right = axis_at(scene$series, rows + 1),
    probability = probability[rows]
  )
  ggplot2::geom_rect(
    ggplot2::aes(xmin = .data$left, xmax = .data$right, ymin = 0, ymax = .data$probability), bars,
    fill = colour, colour = colour, linewidth = 0.25
  )
}

#' A sure change whose place is unsure has only low bars, so its total is drawn too
#' @noRd
existence_layers <- function(scene) {
  if (length(change_indices(scene$fit)) == 0) {
    return(no_change_label(scene))
  }
  if (nrow(scene$changes) == 0) {
    return(NULL)
  }
  list(
    # Pale, or they would pass for narrow bars.
    change_lines(scene, "grey75"),
    ggplot2::geom_point(
      ggplot2::aes(.data$x, .data$probability, shape = "P(change exists)"), scene$changes,
      size = if (nrow(scene$changes) > 30) 0.9 else 1.8, stroke = 0.4, colour = "grey15"
    ),
    ggplot2::scale_shape_manual(NULL, values = 5, guide = ggplot2::guide_legend(order = 4))
  )
}

#' An empty panel would not say whether the absence of a change is a finding
#' @noRd
no_change_label <- function(scene) {
  probability <- format_probability(scene$fit$no_change_probability)
  note <- data.frame(x = scene$view$limits[1], label = paste("P(no change):", probability))
  ggplot2::geom_text(
    ggplot2::aes(.data$x, 0.75, label = .data$label), note,
    hjust = 0, size = 2.9, colour = "grey15"
  )
}
