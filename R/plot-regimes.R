# The picture of regimes that take turns.

# More switches than this are under three pixels apart in a figure of the usual width.
most_drawn_switches <- 300

# Each then holds a few switches at least.
crowded_slices <- 150L

#' @param scene List from `plot_scene()`.
#' @return Integer: the last rows of the segments that end within the view.
#' @noRd
cuts_in_view <- function(scene) {
  cuts <- change_indices(scene$fit)
  cuts[cuts >= scene$view$first & cuts < scene$view$last]
}

is_crowded <- function(scene) {
  is_chain(scene$fit) && length(cuts_in_view(scene)) > most_drawn_switches
}

#' A chain's colours show each of its switches, so only the changes that stand apart are marked
#' @noRd
with_switches <- function(scene) {
  fit <- scene$fit
  if (is_crowded(scene) || (is_chain(fit) && isTRUE(scene$shows_main))) {
    whole <- list(start = 1L, end = length(fit$probability), regime = 1L)
    scene$segments <- plain_table(if (is_crowded(scene)) whole else fit$segments)
    is_marked <- scene$changes$index %in% change_indices(fit)[stands_apart(fit)]
    scene$changes <- scene$changes[is_marked, ]
  }
  scene
}

#' @return Integer: the rows after which the colours of a heat map may change.
#' @noRd
edges_in_view <- function(scene) {
  if (is_chain(scene$fit) && !is_crowded(scene)) cuts_in_view(scene) else scene$changes$index
}

#' @param count Integer: the most slices of time. With fewer rows, each row is one.
#' @return List: the `rows` in view, the `slice` of each, and the `left` and `right` of each slice.
#' @noRd
view_slices <- function(scene, count) {
  view <- scene$view
  rows <- view$first:view$last
  ends <- if (length(rows) > count) slice_ends(scene$series, view, count) else rows
  ends <- unique(ends[ends >= view$first])
  edges <- axis_after(scene$series, c(view$first, ends))
  edges[c(1, length(edges))] <- view$limits
  list(
    rows = rows, slice = findInterval(rows - 1L, ends) + 1L, left = edges[-length(edges)],
    right = edges[-1]
  )
}

#' The regimes panel: the probability of each, stacked
#' @param scene List from `plot_scene()`.
#' @noRd
regimes_panel <- function(scene) {
  is_averaged <- length(cuts_in_view(scene)) > most_drawn_switches
  slices <- view_slices(scene, if (is_averaged) crowded_slices else 2L * slice_count)
  membership <- vsbt_membership(scene$fit)[slices$rows, , drop = FALSE]
  share <- rowsum(membership, slices$slice) / tabulate(slices$slice)
  top <- matrix(apply(share, 1, cumsum), nrow(share), byrow = TRUE)
  twice <- rep(seq_along(share), each = 2)
  corners <- sort(c(slices$left, slices$right))
  steps <- data.frame(
    time = rep(corners, ncol(share)), lower = (top - share)[twice], upper = top[twice],
    regime = col(share)[twice]
  )
  time_panel(scene$series, scene$view) +
    ggplot2::geom_ribbon(
      ggplot2::aes(
        .data$time,
        ymin = .data$lower, ymax = .data$upper, fill = as.character(.data$regime)
      ),
      steps
    ) +
    scale_regime(steps$regime, legend = !scene$colours_series, "fill") +
    ggplot2::scale_y_continuous(breaks = c(0, 0.5, 1), labels = c("0", "0.5", "1")) +
    ggplot2::labs(y = if (is_averaged) "Regime\nshare" else "Regime\nprobability", fill = "Regime")
}

#' The series where its switches would be a blur: each regime's range and level in slices of time
#' @noRd
crowded_series_panel <- function(scene) {
  slices <- view_slices(scene, crowded_slices)
  is_seen <- !is.na(scene$series$value[slices$rows])
  rows <- slices$rows[is_seen]
  count <- length(slices$left)
  cell <- slices$slice[is_seen] + count * (row_regimes(scene$fit$segments)[rows] - 1L)
  cells <- sort(unique(cell)) - 1L
  ranges <- vapply(split(scene$series$value[rows], cell), range, numeric(2))
  slice <- cells %% count + 1L
  boxes <- data.frame(
    left = slices$left[slice], right = slices$right[slice], regime = cells %/% count + 1L,
    lower = ranges[1, ], upper = ranges[2, ], level = slice_means(scene$parts$baseline[rows], cell)
  )
  # A narrow range lies over a wide one.
  boxes <- boxes[order(-stats::ave(boxes$upper - boxes$lower, boxes$regime)), ]
  time_panel(scene$series, scene$view) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$left, xmax = .data$right, ymin = .data$lower, ymax = .data$upper),
      boxes,
      fill = regime_colour(boxes$regime), alpha = 0.45
    ) +
    ggplot2::geom_segment(
      ggplot2::aes(
        .data$left, .data$level,
        xend = .data$right, yend = .data$level, colour = as.character(.data$regime)
      ),
      boxes[is.finite(boxes$level), ],
      linewidth = 0.7
    ) +
    change_lines(scene) +
    scale_regime(boxes$regime) +
    ggplot2::labs(y = scene$series$name, colour = "Regime")
}
