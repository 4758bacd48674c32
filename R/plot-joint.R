# A joint fit is drawn under one tree and above one probability panel.

# More panels than this are too flat to read, and give way to a heat map.
most_stacked_columns <- 8L

#' @rdname vsbt_joint
#' @export
plot.vsbt_joint <- function(x, panels = NULL, ..., columns = NULL,
                            probability = c("posterior", "paper"), level = 0.95, xlim = NULL,
                            main = NULL, xlab = NULL, ylab = NULL, changes = c("main", "all")) {
  check_dots_empty()
  print_plot(autoplot.vsbt_joint(
    x, panels,
    columns = columns, probability = probability, level = level, xlim = xlim, main = main,
    xlab = xlab, ylab = ylab, changes = changes
  ))
}

#' @rdname vsbt_joint
#' @method autoplot vsbt_joint
#' @rawNamespace S3method(ggplot2::autoplot, vsbt_joint)
autoplot.vsbt_joint <- function(object, # nolint: object_name_linter.
                                panels = NULL, ..., columns = NULL,
                                probability = c("posterior", "paper"), level = 0.95, xlim = NULL,
                                main = NULL, xlab = NULL, ylab = NULL, changes = c("main", "all")) {
  object <- on_modelled_rows(check_fit(object))
  check_dots_empty()
  panels <- check_panels(panels, object)
  check_label(main, "main")
  places <- check_plotted_columns(columns, colnames(object$series$value), panels)
  object$series <- relabel_series(object$series, xlab, ylab)
  # What all columns share is read from one that has every row.
  frame <- column_fit(object, places[1])
  frame$series$value <- numeric(nrow(object$fitted))
  scene <- plot_scene(
    frame, setdiff(panels, c("series", "components")),
    check_choice(probability, "probability", c("posterior", "paper")), check_levels(level), xlim,
    changes
  )
  scene$columns <- ncol(object$fitted)
  scene$is_map <- length(places) > most_stacked_columns
  scene$colours_series <- "series" %in% panels && !scene$is_map
  plots <- do.call(c, lapply(panels, joint_panels, object, scene, places, ylab))
  if (is_panel(object$series) && "series" %in% panels) {
    plots <- append(plots, effect_panels(object, scene), max(which(names(plots) == "series")))
  }
  if (length(plots) == 1) {
    return(plots[[1]] + ggplot2::labs(title = main))
  }
  stack_panels(plots, scene, main, if (scene$is_map) 4 else 3 / sqrt(length(places)))
}

#' @return Integer: the places of the columns to draw.
#' @noRd
check_plotted_columns <- function(columns, names, panels) {
  columns <- columns %||% names
  places <- match(columns, if (is.numeric(columns)) seq_along(names) else names)
  if (length(places) == 0 || anyNA(places)) {
    wanted <- sprintf("names or numbers of the fit's columns: %s", list_columns(names, 4))
    stop_argument("columns", wanted, columns)
  }
  if (length(unique(places)) > most_stacked_columns && any(c("components", "acf") %in% panels)) {
    stop_vsbt(
      sprintf("That panel is drawn for up to %d columns.", most_stacked_columns),
      "Choose some with `columns`."
    )
  }
  unique(places)
}

#' @return Named list of ggplots: one, or one for each column.
#' @noRd
joint_panels <- function(panel, fit, scene, places, ylab) {
  make <- panel_makers()[[panel]]
  if (panel %in% c("tree", "probability", "regimes", "elbo")) {
    return(stats::setNames(list(make(scene)), panel))
  }
  if (scene$is_map) {
    ylab <- ylab %||% if (is_panel(fit$series)) toString(fit$series$panel$by)
    return(list(series = heat_panel(fit, with_switches(scene), places) + ggplot2::labs(y = ylab)))
  }
  cuts <- if (panel != "acf" && !is_crowded(scene)) band_cuts(fit)
  plots <- lapply(places, function(place) {
    view <- column_fit(fit, place)
    scene[c("fit", "series")] <- list(view, view$series)
    if (panel != "acf") scene$parts <- scene_parts(scene, cuts)
    label <- if (length(places) == 1) ylab
    label <- label %||% shorten(column_labels(view$series$name, fit$series), 16)
    plot <- make(scene) + ggplot2::labs(y = label)
    # A column with gaps may lack a regime, and its legend would then be drawn again.
    if (place == places[1]) plot else plot + ggplot2::theme(legend.position = "none")
  })
  stats::setNames(plots, rep(panel, length(plots)))
}

#' Each column as a strip of colour, less its season and regressors, in its own deviations
#' @noRd
heat_panel <- function(fit, scene, places) {
  view <- scene$view
  rows <- view$first:view$last
  # Slices of time, which end at changes, calm the noise and keep to about 100,000 tiles.
  width <- ceiling(length(rows) / min(120, max(1e5 / length(places), 40)))
  starts <- c(seq(view$first, view$last, by = width), edges_in_view(scene) + 1L)
  starts <- sort(unique(starts))
  ends <- c(starts[-1] - 1L, view$last)
  slice <- findInterval(rows, starts)
  heat <- vapply(places, function(place) {
    slice_means(standard_values(column_fit(fit, place))[rows], slice)
  }, numeric(length(starts)))
  edges <- axis_after(scene$series, c(view$first, ends[-length(ends)], view$last))
  edges[c(1, length(edges))] <- view$limits
  tiles <- data.frame(
    left = edges[row(heat)], right = edges[row(heat) + 1], strip = as.vector(col(heat)),
    heat = pmin(pmax(as.vector(heat), -3), 3)
  )
  labelled <- labelled_strips(fit, places)
  time_panel(scene$series, view) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$left, xmax = .data$right, ymin = .data$strip - 0.5, ymax = .data$strip + 0.5,
        fill = .data$heat
      ),
      tiles
    ) +
    change_lines(scene, "grey10") +
    ggplot2::scale_fill_gradient2(
      "Deviations",
      low = "#2166AC", high = "#B2182B", na.value = "grey80",
      limits = c(-3, 3), breaks = c(-3, 0, 3)
    ) +
    ggplot2::scale_y_reverse(
      breaks = labelled, labels = shorten(colnames(fit$series$value)[places[labelled]], 14),
      expand = c(0, 0)
    ) +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = 7))
}

#' A column less its season and its regressors, in its own deviations
#' @param view From `column_fit()`.
#' @noRd
standard_values <- function(view) {
  parts <- fit_components(view)
  backdrop <- backdrop_of(view, parts)
  rows <- lapply(list(view$series$value, parts$noise_lower, parts$noise_upper), backdrop$remove)
  if (view$model$family == "log") rows <- lapply(rows, log)
  values <- rows[[1]] - stats::median(rows[[1]], na.rm = TRUE)
  noise <- stats::median(rows[[3]] - rows[[2]], na.rm = TRUE) / (2 * stats::qnorm(0.975))
  # A column that drifts far exceeds its noise.
  values / max(stats::mad(values, 0, na.rm = TRUE), noise, .Machine$double.xmin, na.rm = TRUE)
}

slice_means <- function(values, slice) {
  sums <- rowsum(cbind(replace(values, is.na(values), 0), !is.na(values)), slice)
  sums[, 1] / sums[, 2]
}

#' The strips that have room for a name: those of the main columns first
#' @noRd
labelled_strips <- function(fit, places) {
  room <- length(places) / 20
  main <- match(main_columns(fit)$series, colnames(fit$series$value)[places])
  kept <- integer()
  for (strip in unique(c(main[!is.na(main)], seq_along(places)))) {
    if (all(abs(kept - strip) >= room)) kept <- c(kept, strip)
  }
  sort(kept)
}
