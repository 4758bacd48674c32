# The picture of the main changes: minor ones fold into the stretches that hold them.

# More marks than this would hide the series.
most_marked_episodes <- 30

#' @param scene List from `plot_scene()`, with every change.
#' @return The scene with the main changes, and a segment and a leaf for each stretch between them.
#' @noRd
fold_minor_changes <- function(scene) {
  fit <- scene$fit
  scene$shows_main <- TRUE
  if (all(is_leading(is_main(fit)))) {
    return(scene)
  }
  scene$changes <- scene$changes[scene$changes$main, ]
  scene$segments <- plain_table(main_stretches(fit))
  tree <- scene$tree
  tree$worth <- fit$tree$own_worth
  cuts <- change_indices(fit)[is_main(fit)]
  stretch <- findInterval(tree$start - 1L, cuts) + 1L
  is_leaf <- tree$end <= scene$segments$end[stretch]
  tree$regime[is_leaf] <- scene$segments$regime[stretch[is_leaf]]
  tree[is_leaf, c("split", "rank", "worth")] <- NA
  scene$tree <- tree[!is_leaf[tree$parent] %in% TRUE, ]
  scene
}

#' A ring about the peak of each episode in view
#' @param scene List from `plot_scene()`, before `as_rates()`.
#' @noRd
episode_layers <- function(scene) {
  if (!isTRUE(scene$shows_main)) {
    return(NULL)
  }
  episodes <- find_episodes(scene$fit, scene$parts, scene$columns %||% 1)
  peaks <- episodes$peak_row[order(-abs(episodes$peak))]
  peaks <- peaks[peaks >= scene$view$first & peaks <= scene$view$last]
  peaks <- utils::head(peaks, most_marked_episodes)
  value <- scene$series$value / count_sizes(scene$fit)
  if (length(peaks) == 0) {
    return(NULL)
  }
  list(
    ggplot2::geom_point(
      ggplot2::aes(.data$time, .data$value, shape = "Episode"),
      data.frame(time = axis_at(scene$series, peaks), value = value[peaks]),
      size = 2, stroke = 0.45, colour = "grey10"
    ),
    ggplot2::scale_shape_manual(NULL, values = 1, guide = ggplot2::guide_legend(order = 4))
  )
}

#' @return Logical: for each row, whether the change that is nearest to it is folded away.
#' @noRd
is_near_minor <- function(scene) {
  fit <- scene$fit
  index <- change_indices(fit)
  rows <- NROW(fit$series$value)
  if (!isTRUE(scene$shows_main) || length(index) == 0) {
    return(logical(rows))
  }
  edges <- c(0, (index[-1] + index[-length(index)]) %/% 2, rows)
  rep(!is_leading(is_main(fit)), diff(edges))
}
