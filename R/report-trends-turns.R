# The stretches of a baseline: its segments, cut at the large turns of any drift.

# A turn is large if it takes the baseline this share of its range from a straight line. That is
# about what a reader of the plot would sketch.
large_turn <- 1 / 4
# More turns in one segment are no summary.
most_turns <- 12

#' @param linked List from `linked_path()`.
#' @return List with the `start` and the `end` of each, and whether it `drifts`.
#' @noRd
baseline_stretches <- function(fit, linked) {
  segments <- fit$segments
  drifts <- segment_drifts(fit)
  own <- Map(seq.int, segments$start[drifts], segments$end[drifts])
  # Jumps are no part of the drift.
  ranges <- vapply(own, function(rows) diff(range(linked$baseline[rows])), 0)
  turns <- lapply(own, function(rows) {
    rows[large_turns(linked$position[rows], linked$baseline[rows], large_turn * max(ranges))]
  })
  end <- sort(c(segments$end, unlist(turns)))
  start <- c(1L, end[-length(end)] + 1L)
  list(start = start, end = end, drifts = drifts[findInterval(start, segments$start)])
}

#' Douglas and Peucker's simplification of a path, the farthest point first
#' @return Integer: the places that it keeps between the ends. Each is the last of its time, and
#'   leaves two rows or more on each side.
#' @noRd
large_turns <- function(position, path, tolerance) {
  kept <- c(1L, length(path))
  is_open <- c(diff(position) > 0, FALSE)
  while (length(kept) < most_turns + 2 && position[length(path)] > position[1]) {
    is_open[pmin(pmax(outer(kept, -1:1, "+"), 1), length(path))] <- FALSE
    line <- stats::approx(position[kept], path[kept], position, ties = "ordered")$y
    distance <- abs(path - line) * is_open
    if (!isTRUE(max(distance) > tolerance)) break
    kept <- sort(c(kept, which.max(distance)))
  }
  kept[-c(1, length(kept))]
}
