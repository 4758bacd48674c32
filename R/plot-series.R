#' The series panel: observations by regime, the baseline with its noise, and changes
#' @param scene List from `plot_scene()`.
#' @noRd
series_panel <- function(scene) {
  episodes <- episode_layers(scene)
  scene <- as_rates(with_switches(scene))
  if (is_crowded(scene)) {
    return(crowded_series_panel(scene) + episodes)
  }
  points <- series_points(scene$series, scene$view, scene$segments)
  time_panel(scene$series, scene$view) +
    shading_layers(scene) +
    change_lines(scene) +
    replicate_layer(scene) +
    baseline_layers(scene, observation_layers(points)) +
    episodes +
    scale_regime(points$regime, legend = !tree_is_legend(scene)) +
    ggplot2::labs(y = scene$series$name, colour = "Regime")
}

#' Counts are divided by their trials or exposure, whose ups and downs would hide the changes
#' @noRd
as_rates <- function(scene) {
  series <- scene$series
  size <- series$trials %||% series$exposure
  if (is.null(size)) {
    return(scene)
  }
  scene$series$value <- series$value / size
  scene$parts <- lapply(scene$parts, `/`, size)
  if (!isTRUE(series$is_relabelled) && length(series$size_names) > 0) {
    divisor <- if (is.null(series$trials)) "exposure" else "trials"
    scene$series$name <- paste(series$name, "/", divisor)
  }
  scene
}

#' A long legend is not needed under a tree whose leaves show every regime's number
#' @noRd
tree_is_legend <- function(scene) {
  regimes <- unique(scene$segments$regime)
  "tree" %in% scene$panels && length(regimes) > 5 &&
    all(regimes %in% numbered_leaves(lay_out_tree(scene), scene$view)$regime)
}

#' The observations to draw
#'
#' @param series A `vsbt_series`.
#' @param view List from `plot_view()`.
#' @param segments Data frame from `vsbt_segments()`.
#' @return Data frame: `time`, `value`, `regime`, `joined` (to the point before, with no
#'   gap between them) and `run` (points on one unbroken line of one colour).
#' @noRd
series_points <- function(series, view, segments) {
  rows <- thin_rows(series, series$value, view, segments$end)
  observed <- !is.na(series$value[rows])
  position <- row_positions(series, rows)
  # Among uneven times a long silence is a gap too, though no row is missing.
  longest_step <- max(20, diff(range(position)) / 50)
  joined <- c(FALSE, observed[-length(rows)] & diff(position) <= longest_step)[observed]
  rows <- rows[observed]
  segment <- findInterval(rows, segments$start)
  data.frame(
    time = axis_at(series, rows), value = series$value[rows], regime = segments$regime[segment],
    joined = joined, run = cumsum(!joined | c(TRUE, diff(segment) != 0))
  )
}

#' Lines within segments, grey steps across changes, and dots where a line would show nothing
#' @param points Data frame from `series_points()`.
#' @noRd
observation_layers <- function(points) {
  alone <- tabulate(points$run)[points$run] == 1
  crossing <- which(points$joined & !duplicated(points$run))
  steps <- points[c(crossing - 1, crossing), ]
  steps$run <- rep(crossing, 2)
  linewidth <- if (nrow(points) > 600) 0.25 else 0.4
  coloured <- ggplot2::aes(
    .data$time, .data$value,
    colour = as.character(.data$regime), group = .data$run
  )
  list(
    ggplot2::geom_line(
      ggplot2::aes(.data$time, .data$value, group = .data$run), steps,
      colour = "grey55", linewidth = linewidth
    ),
    ggplot2::geom_line(coloured, points[!alone, ], linewidth = linewidth),
    ggplot2::geom_point(
      coloured, points[alone | nrow(points) <= 120, ],
      size = 2.5 * linewidth, shape = 16, show.legend = FALSE
    )
  )
}

#' A fit on its modelled rows, which keeps the `points` that were pooled into them
#' @noRd
with_replicate_points <- function(fit) {
  if (is_pooled(fit$series)) {
    value <- replicate_values(given_series(fit$series), "continuous")[, 1]
    fit$points <- list(row = fit$series$replicates$row, value = value)
  }
  on_modelled_rows(fit)
}

# More points than this would hide the line, and take long to draw.
most_replicate_points <- 5000

replicate_layer <- function(scene) {
  points <- scene$fit[["points"]]
  view <- scene$view
  shown <- which(points$row >= view$first & points$row <= view$last & !is.na(points$value))
  if (length(shown) > 0 && length(shown) <= most_replicate_points) {
    data <- data.frame(time = axis_at(scene$series, points$row[shown]), value = points$value[shown])
    ggplot2::geom_point(
      ggplot2::aes(.data$time, .data$value), data,
      colour = "grey45", alpha = 0.45, size = 0.7, shape = 16
    )
  }
}

#' Dashed lines at the changes, left out when there are so many that they would hide the data
#' @param colour String.
#' @noRd
change_lines <- function(scene, colour = "grey45") {
  if (nrow(scene$changes) > 0 && nrow(scene$changes) <= 30) {
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$x), scene$changes,
      colour = colour, linetype = "22", linewidth = change_linewidth(scene)
    )
  }
}

change_linewidth <- function(scene) if (nrow(scene$changes) > 30) 0.12 else 0.3
