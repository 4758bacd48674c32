#' The tree panel: split nodes above their changes, leaves as bars above their segments
#' @param scene List from `plot_scene()`.
#' @noRd
tree_panel <- function(scene) {
  nodes <- lay_out_tree(scene)
  leaves <- nodes[!is.na(nodes$regime), ]
  splits <- nodes[nodes$is_split, ]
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
    (if (deepest <= 5) split_labels(changes, scene)) +
    ggplot2::scale_y_reverse(
      breaks = seq(0, deepest, by = ceiling((deepest + 1) / 6)),
      limits = c(deepest + 0.5, -0.5 - 0.1 * deepest), expand = c(0, 0)
    ) +
    ggplot2::labs(y = "Depth") +
    ggplot2::theme(panel.grid.major.y = ggplot2::element_blank())
}

#' The part of the MAP tree that is in view, with places on the axis
#'
#' @return `vsbt_tree()` with `left` and `right` (the node's interval), `x` (its split, or
#'   the middle of a leaf), `is_split` (a split in view) and `is_change` (one with different
#'   regimes on its two sides).
#' @noRd
lay_out_tree <- function(scene) {
  view <- scene$view
  nodes <- scene$tree[scene$tree$end >= view$first & scene$tree$start <= view$last, ]
  place <- function(rows) pmin(pmax(axis_after(scene$series, rows), view$limits[1]), view$limits[2])
  nodes$left <- place(nodes$start - 1)
  nodes$right <- place(nodes$end)
  nodes$x <- nodes$left + (as.double(nodes$right) - as.double(nodes$left)) / 2
  inner <- !is.na(nodes$split)
  nodes$x[inner] <- place(nodes$split[inner])
  nodes$is_split <- inner & nodes$split >= view$first & nodes$split < view$last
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
  # A branch to a split out of view runs off the edge and does not come down.
  branches <- branches[c(rep(TRUE, nrow(children)), children$is_split | !is.na(children$regime)), ]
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
  (as.double(to) - as.double(from)) / diff(as.double(view$limits)) > 0.0125 * nchar(text) + 0.004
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
  if (nrow(changes) == 0) {
    return(NULL)
  }
  changes$label <- format_times(scene$series, scene$series$time[changes$split])
  padded <- paste0(changes$label, " ")
  fits_left <- text_fits(padded, changes$left, changes$x, scene$view)
  fits_right <- text_fits(padded, changes$x, changes$right, scene$view)
  changes$side <- ifelse(fits_left, 1, 0)
  changes$label <- ifelse(fits_left, padded, paste0(" ", changes$label))
  ggplot2::geom_text(
    ggplot2::aes(.data$x, .data$depth, label = .data$label, hjust = .data$side),
    changes[fits_left | fits_right, ],
    vjust = -0.5, size = 2.7, colour = "grey15"
  )
}

#' @return Number: the panel's height, where that of the series is 3.
#' @noRd
tree_panel_height <- function(scene) min(0.5 + 0.3 * max(lay_out_tree(scene)$depth), 2.1)
