# The overview of many fits: a strip for each series, under a count of their changes.

# More names would overlap.
most_named_strips <- 40

#' @param fits A `vsbt_many` with at least one fit, in the order to draw.
#' @param main,xlab `NULL`, or labels.
#' @noRd
overview_plot <- function(fits, main, xlab) {
  strips <- each_fit(fits, segment_strip)
  shared <- share_time_axis(fits, strips)
  if (!shared) strips <- lapply(strips, stretch_strip)
  segments <- plain_table(bind_tables(strips))
  segments$row <- rep(seq_along(strips), lengths(lapply(strips, `[[`, "left")))
  changes <- segments[duplicated(segments$row), ]
  limits <- range(segments$left, segments$right)
  axis <- if (shared) {
    series <- relabel_series(fits[[1]]$series, xlab, NULL)
    time_panel(series, list(limits = limits))
  } else {
    ggplot2::ggplot() + theme_vsbt() + ggplot2::coord_cartesian(xlim = limits) +
      ggplot2::scale_x_continuous(xlab %||% "Share of each series' span", labels = format_percent)
  }
  caption <- if (length(strips) > most_named_strips) {
    paste("On top:", toString(shorten(names(strips)[1:5], 20)))
  }
  patchwork::wrap_plots(
    axis + count_layers(changes$left, limits),
    axis + strip_layers(segments, changes, names(strips)),
    ncol = 1, heights = c(1, 6)
  ) + patchwork::plot_annotation(title = main, caption = caption, theme = theme_vsbt())
}

#' @return List of columns with a row per main stretch: `left` and `right` on the time axis, and
#'   `shift`, its mean less that of the series, in deviations of the series.
#' @noRd
segment_strip <- function(fit) {
  # The columns of one fit share their segments, so the first stands for all.
  fit <- on_modelled_rows(fit)
  fit$segments <- main_stretches(fit)
  segments <- vsbt_segments(fit)
  segments <- segments[!duplicated(segments$start), ]
  share <- prop.table((segments$end - segments$start + 1) * !is.na(segments$mean))
  shift <- segments$mean - sum(share * segments$mean, na.rm = TRUE)
  spread <- sqrt(sum(share * shift^2, share * segments$sd^2, na.rm = TRUE))
  left <- axis_after(fit$series, segments$start - 1)
  list(
    left = left, right = axis_after(fit$series, segments$end),
    shift = if (spread > 0) shift / spread else shift
  )
}

#' One axis serves if the times are of one kind, and the typical series fills a tenth of it
#' @noRd
share_time_axis <- function(fits, strips) {
  kinds <- Map(function(fit, strip) {
    c(class(strip$left), attr(fit$series$time, "units"), fit$series$calendar$kind == "index")
  }, fits, strips)
  ends <- vapply(strips, function(strip) as.double(range(strip$left, strip$right)), numeric(2))
  length(unique(kinds)) == 1 && stats::median(ends[2, ] - ends[1, ]) >= diff(range(ends)) / 10
}

stretch_strip <- function(strip) {
  edges <- lapply(strip[c("left", "right")], as.double)
  ends <- range(edges)
  c(lapply(edges, function(edge) (edge - ends[1]) / diff(ends)), strip["shift"])
}

#' @param times The changes, on the axis.
#' @param limits The ends of the axis.
#' @noRd
count_layers <- function(times, limits) {
  bins <- 60
  edges <- limits[1] + diff(as.double(limits)) * (0:bins) / bins
  bars <- data.frame(
    left = edges[-(bins + 1)], right = edges[-1],
    count = tabulate(findInterval(as.double(times), as.double(edges), all.inside = TRUE), bins)
  )
  list(
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$left, xmax = .data$right, ymin = 0, ymax = .data$count), bars,
      fill = "grey30"
    ),
    ggplot2::scale_y_continuous(
      "Changes",
      limits = c(0, max(bars$count, 1)), breaks = c(0, max(bars$count, 1))
    ),
    ggplot2::theme(axis.title.x = ggplot2::element_blank(), axis.text.x = ggplot2::element_blank())
  )
}

#' @param segments,changes Data frames: the strips with their `row`, and those that follow a change.
#' @param names Character: the series of each row.
#' @noRd
strip_layers <- function(segments, changes, names) {
  named <- length(names) <= most_named_strips
  half <- if (named) 0.42 else 0.5
  # A mark stays visible even where a strip is thinner than a pixel.
  reach <- max(half, length(names) / 400)
  list(
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$left, xmax = .data$right, ymin = .data$row - half, ymax = .data$row + half,
        fill = pmin(pmax(.data$shift, -2), 2)
      ),
      segments
    ),
    ggplot2::geom_linerange(
      ggplot2::aes(.data$left, ymin = .data$row - reach, ymax = .data$row + reach), changes,
      linewidth = 0.6
    ),
    ggplot2::scale_fill_gradient2(
      "Segment mean, in standard deviations from the series' mean",
      low = regime_colour(1), mid = "grey92", high = regime_colour(2), limits = c(-2, 2)
    ),
    ggplot2::scale_y_reverse(
      if (!named) sprintf("%s series, the most changed on top", format_count(length(names))),
      breaks = if (named) seq_along(names), labels = if (named) shorten(names, 24),
      expand = c(0.01, 0)
    ),
    ggplot2::theme(
      panel.grid.major.y = ggplot2::element_blank(), axis.text.y = ggplot2::element_text(size = 7),
      legend.key.width = ggplot2::unit(18, "pt")
    )
  )
}
