# A long series is drawn from the extremes of narrow slices of time. At any
# printed size that is the same picture, and its cost does not grow with n.

slice_count <- 1500L

#' The rows worth drawing
#'
#' @param series A `vsbt_series`.
#' @param values Numeric, one per row of the series.
#' @param view List from `plot_view()`.
#' @param breaks Integer: rows that must end a slice, and are kept with their successors.
#' @param troughs Flag: keep the lowest row of each slice as well as the highest.
#' @return Increasing rows. A slice with no observed value leaves one missing row, as a gap.
#' @noRd
thin_rows <- function(series, values, view, breaks = integer(), troughs = TRUE) {
  if (view$last - view$first < 2 * slice_count) {
    return(view$first:view$last)
  }
  breaks <- breaks[breaks >= view$first & breaks < view$last]
  ends <- sort(unique(c(slice_ends(series, view), breaks)))
  starts <- c(view$first, ends[-length(ends)] + 1L)
  extremes <- lapply(seq_along(ends), function(slice) {
    inside <- values[starts[slice]:ends[slice]]
    found <- c(which.max(inside), if (troughs) which.min(inside))
    starts[slice] - 1L + if (length(found) > 0) found else 1L
  })
  sort(unique(c(view$first, unlist(extremes), breaks, breaks + 1L, view$last)))
}

#' The last row of each slice; slices are equal in time, not in rows
#' @noRd
slice_ends <- function(series, view, count = slice_count) {
  span <- row_positions(series, c(view$first, view$last))
  edges <- span[1] + diff(span) * seq_len(count - 1) / count
  ends <- if (is.null(series$position)) edges else findInterval(edges, series$position)
  c(as.integer(ends), view$last)
}
