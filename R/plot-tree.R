# More splits than this cannot be told apart across a page.
most_drawn_splits <- 24
most_labelled_splits <- 12

#' The tree panel: split nodes above their changes, leaves as bars above their segments
#' @param scene List from `plot_scene()`.
#' @noRd
tree_panel <- function(scene) {
  nodes <- lay_out_tree(scene)
  axis <- if (is_ranked(scene)) worth_axis(nodes) else depth_axis(nodes)
  leaves <- nodes[!is.na(nodes$regime), ]
  leaves <- leaves[order(leaves$start), ]
  leaves$y <- leaves$y - axis$drop
  splits <- nodes[nodes$is_split & nodes$is_drawn, ]
  changes <- splits[splits$is_change, ]
  labelled <- utils::head(changes[order(!changes$imposed, -changes$y), ], most_labelled_splits)
  time_panel(scene$series, scene$view) +
    ggplot2::geom_segment(
      ggplot2::aes(x = .data$x, xend = .data$x, y = .data$y), changes,
      yend = -Inf, colour = "grey45", linetype = "22", linewidth = change_linewidth(scene)
    ) +
    branch_layers(nodes[nodes$is_drawn, ]) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$left, xmax = .data$right,
        ymin = .data$y - axis$half, ymax = .data$y + axis$half
      ),
      leaves,
      fill = regime_colour(leaves$regime), colour = regime_colour(leaves$regime), linewidth = 0.1
    ) +
    ggplot2::geom_point(
      ggplot2::aes(.data$x, .data$y), splits,
      shape = ifelse(splits$imposed, 22, 21), stroke = 0.4, colour = "grey15",
      size = ifelse(splits$imposed, 2.4, if (nrow(splits) > 30) 0.7 else 1.6),
      fill = ifelse(splits$is_change & !splits$imposed, "grey15", "white")
    ) +
    leaf_labels(numbered_leaves(leaves, scene$view)) +
    split_labels(labelled, scene) +
    axis$scale +
    ggplot2::theme(panel.grid.major.y = ggplot2::element_blank())
}

#' @return Number: the panel's height, where that of the series is 3.
#' @noRd
tree_panel_height <- function(scene) {
  nodes <- lay_out_tree(scene)
  if (is_ranked(scene)) {
    return(min(0.9 + 0.15 * sum(nodes$is_split), 1.7))
  }
  min(0.5 + 0.3 * max(nodes$depth), 2.1)
}

is_ranked <- function(scene) scene$fit$method == "search"

#' The vertical axis of a tree without ranks
#' @return List: the `scale`, the `half` thickness of a leaf's bar, and its `drop` below the leaf.
#' @noRd
depth_axis <- function(nodes) {
  deepest <- max(nodes$depth)
  breaks <- seq(0, deepest, by = ceiling((deepest + 1) / 6))
  scale <- ggplot2::scale_y_continuous(
    "Depth", -breaks,
    labels = breaks, limits = c(-deepest - 0.5, 0.5 + 0.1 * deepest), expand = c(0, 0)
  )
  # Bars keep about the same thickness on paper as the tree deepens.
  list(scale = scale, half = min(0.4, 0.2 + 0.03 * deepest), drop = 0)
}

#' The same for a ranked tree: powers of ten of the worth, over a strip of the leaves
#' @noRd
worth_axis <- function(nodes) {
  floor <- min(nodes$y)
  top <- max(nodes$y)
  span <- max(top - floor, 0.5)
  half <- span * if (top > floor) 0.12 else 0.3
  worths <- 10^seq(floor, top + 1, by = ceiling(span / 4))
  if (span < 1.5) worths <- c(worths, 3 * worths)
  breaks <- if (top > floor) log10(worths)
  labels <- formatC(worths, width = 1, big.mark = ",", format = "fg")
  scale <- ggplot2::scale_y_continuous(
    if (top > floor) "Log\nevidence" else "Regime", breaks,
    labels = if (top > floor) labels, limits = c(floor - 2.2 * half, top + 0.4 * span),
    expand = c(0, 0)
  )
  list(scale = scale, half = half, drop = half)
}

#' The part of the tree that is in view, with places on the axes
#'
#' @return `vsbt_tree()` with `left` and `right` (the node's interval), `x` (its split, or
#'   the middle of a leaf), `y`, `is_split` (a split in view), `is_change` (one with different
#'   regimes on its two sides) and `is_drawn` (a branch leads to it).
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
  nodes$y <- -nodes$depth
  nodes$is_drawn <- TRUE
  if (is_ranked(scene)) upper_levels(nodes) else nodes
}

#' Draws the best ranked splits and those above them, each as high as its worth
#' @noRd
upper_levels <- function(nodes) {
  in_view <- which(nodes$is_split)
  best <- utils::head(in_view[order(nodes$rank[in_view])], most_drawn_splits)
  parent <- match(nodes$parent, nodes$node)
  path <- best
  drawn <- integer()
  while (length(path) > 0) {
    drawn <- union(drawn, path)
    path <- setdiff(parent[path], c(NA, drawn))
  }
  height <- log10(pmax(nodes$worth, 1))
  floor <- if (length(drawn) > 0) ceiling(min(height[drawn]) - 1.2) else 0
  nodes$y <- replace(rep(floor, nrow(nodes)), drawn, height[drawn])
  # Where some splits are left out, branches to the leaves of the others would mislead.
  is_whole <- length(best) == length(in_view)
  nodes$is_drawn <- seq_along(parent) %in% drawn |
    (is_whole & parent %in% drawn & !is.na(nodes$regime))
  nodes
}

#' Each branch runs across from the parent, then down to the child
#' @noRd
branch_layers <- function(nodes) {
  children <- nodes[!is.na(nodes$parent), ]
  parents <- nodes[match(children$parent, nodes$node), ]
  branches <- data.frame(
    x = c(parents$x, children$x), xend = c(children$x, children$x),
    y = c(parents$y, parents$y), yend = c(parents$y, children$y)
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
    ggplot2::aes(.data$x, .data$y, label = .data$regime), leaves,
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
  changes$label <- paste0(changes$label, ifelse(changes$imposed, " (imposed)", ""))
  padded <- paste0(changes$label, " ")
  fits_left <- text_fits(padded, changes$left, changes$x, scene$view)
  fits_right <- text_fits(padded, changes$x, changes$right, scene$view)
  changes$side <- ifelse(fits_left, 1, 0)
  changes$label <- ifelse(fits_left, padded, paste0(" ", changes$label))
  ggplot2::geom_text(
    ggplot2::aes(.data$x, .data$y, label = .data$label, hjust = .data$side),
    changes[fits_left | fits_right, ],
    vjust = -0.5, size = 2.7, colour = "grey15", check_overlap = TRUE
  )
}
