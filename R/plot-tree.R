#' The tree panel: split nodes above their changes, leaves as bars above their segments
#' @param scene List from `plot_scene()`.
#' @noRd
tree_panel <- function(scene) {
  nodes <- lay_out_tree(scene)
  leaves <- nodes[!is.na(nodes$regime), ]
  splits <- nodes[is.na(nodes$regime), ]
  changes <- splits[splits$is_change, ]
  deepest <- max(nodes$depth)
  # Bars keep about the same thickness on paper as the tree deepens.
  half <- min(0.4, 0.2 + 0.03 * deepest)
  size <- if (nrow(splits) > 30) 0.7 else 1.8
  time_panel(scene$series, scene$view) +
    ggplot2::geom_segment(
      ggplot2::aes(x = .data$x, xend = .data$x, y = .data$depth), changes,
      yend = -Inf, colour = "grey45", linetype = "22", linewidth = change_linewidth(scene)
    ) +
    branch_layers(nodes) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$left, xmax = .data$right, ymin = .data$depth - half, ymax = .data$depth + half
      ),
      leaves,
      fill = regime_colour(leaves$regime), colour = regime_colour(leaves$regime), linewidth = 0.1
    ) +
    ggplot2::geom_point(
      ggplot2::aes(.data$x, .data$depth), splits,
      shape = 21, size = size, stroke = 0.4, colour = "grey15",
      fill = c("white", "grey15")[1 + splits$is_change]
    ) +
    leaf_labels(numbered_leaves(nodes, scene$view)) +
    split_labels(changes, scene) +
    ggplot2::scale_y_reverse(
      breaks = seq(0, deepest, by = ceiling((deepest + 1) / 6)),
      limits = c(deepest + 0.5, -0.5 - 0.1 * deepest), expand = c(0, 0)
    ) +
    ggplot2::labs(y = "Depth") +
    ggplot2::theme(panel.grid.major.y = ggplot2::element_blank())
}

#' The MAP tree with places on the axis
#'
#' @return `vsbt_tree()` with `left` and `right` (the node's interval), `x` (its split, or
#'   the middle of a leaf) and `is_change` (a split with different regimes on its two sides).
#' @noRd
lay_out_tree <- function(scene) {
  nodes <- scene$tree
  nodes$left <- axis_after(scene$series, nodes$start - 1)
  nodes$right <- axis_after(scene$series, nodes$end)
  nodes$x <- nodes$left + (as.double(nodes$right) - as.double(nodes$left)) / 2
  inner <- !is.na(nodes$split)
  nodes$x[inner] <- axis_after(scene$series, nodes$split[inner])
  nodes$is_change <- nodes$split %in% scene$changes$index
  nodes
}

#' Each branch runs across from the parent, then down to the child
#' @noRd
branch_layers <- function(nodes) {
  children <- nodes[!is.na(nodes$parent), ]
  parents <- nodes[match(children$parent, nodes$node), ]
  branches <- data.frame(
    x = c(parents$x, children$x), xend = c(children$x, children$x),
    y = c(parents$depth, parents$depth), yend = c(parents$depth, children$depth)
  )
  ggplot2::geom_segment(
    ggplot2::aes(.data$x, .data$y, xend = .data$xend, yend = .data$yend), branches,
    colour = "grey15", linewidth = if (nrow(nodes) > 60) 0.2 else 0.35, lineend = "square"
  )
}

#' Whether text fits between two places on the axis of a plot 7 inches wide
#' @param text Character.
#' @param from,to Places on the axis.
#' @noRd
text_fits <- function(text, from, to, view) {
  (as.double(to) - as.double(from)) / diff(as.double(view$limits)) > 0.011 * (nchar(text) + 0.5)
}

numbered_leaves <- function(nodes, view) {
  nodes[!is.na(nodes$regime) & text_fits(nodes$regime, nodes$left, nodes$right, view), ]
}

#' Numbers tell regimes apart where colour cannot
#' @noRd
leaf_labels <- function(leaves) {
  ggplot2::geom_text(
    ggplot2::aes(.data$x, .data$depth, label = .data$regime), leaves,
    size = 2.6, colour = contrasting_ink(regime_colour(leaves$regime))
  )
}

#' The time of each change, above its node on the side with more room
#' @noRd
split_labels <- function(changes, scene) {
  if (nrow(changes) == 0 || max(scene$tree$depth) > 5) {
    return(NULL)
  }
  changes$label <- format_times(scene$series, scene$series$time[changes$split])
  fits_left <- text_fits(changes$label, changes$left, changes$x, scene$view)
  fits_right <- text_fits(changes$label, changes$x, changes$right, scene$view)
  changes$side <- ifelse(fits_left, 1, 0)
  changes$label <- ifelse(fits_left, paste0(changes$label, " "), paste0(" ", changes$label))
  ggplot2::geom_text(
    ggplot2::aes(.data$x, .data$depth, label = .data$label, hjust = .data$side),
    changes[fits_left | fits_right, ],
    vjust = -0.5, size = 2.7, colour = "grey15"
  )
}
