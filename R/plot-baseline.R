# What the fit believes, as layers of the series panel.

#' @param scene List from `plot_scene()`.
#' @return Data frame of straight pieces, `from` and `to` on the axis at heights `first` and `last`.
#'   A level or a line is one piece.
#' @noRd
baseline_pieces <- function(scene) {
  baseline <- scene$parts$baseline
  rows <- thin_rows(scene$series, baseline, scene$view, scene$segments$end)
  rows <- rows[is.finite(baseline[rows]) & !duplicated(row_positions(scene$series, rows))]
  segment <- findInterval(rows, scene$segments$start)
  slope <- diff(baseline[rows]) / diff(row_positions(scene$series, rows))
  is_bend <- abs(diff(slope)) > 1e-9 * diff(range(baseline[rows]))
  is_edge <- !duplicated(segment) | !duplicated(segment, fromLast = TRUE)
  is_corner <- is_edge | c(FALSE, is_bend, FALSE)[seq_along(rows)]
  rows <- rows[is_corner]
  piece <- which(diff(segment[is_corner]) == 0)
  data.frame(
    from = axis_at(scene$series, rows[piece]), to = axis_at(scene$series, rows[piece + 1]),
    first = baseline[rows[piece]], last = baseline[rows[piece + 1]]
  )
}

#' A baseline that follows every move is drawn faintly, and its band beneath the series, or they
#' would hide it
#' @param observations List of the layers of the series.
#' @noRd
baseline_layers <- function(scene, observations) {
  pieces <- baseline_pieces(scene)
  turns <- sum(diff(sign(pieces$last - pieces$first)) != 0)
  is_faint <- turns > 100 && all(scene$parts$season == 0, na.rm = TRUE)
  band <- credible_band_layers(scene)
  c(if (is_faint) c(band, observations) else c(observations, band), ggplot2::geom_segment(
    ggplot2::aes(
      .data$from, .data$first,
      xend = .data$to, yend = .data$last, linetype = "baseline"
    ),
    pieces,
    colour = "grey10", lineend = "round",
    linewidth = if (is_faint) 0.12 else if (nrow(scene$changes) > 10) 0.3 else 0.55
  ))
}

#' The credible band, which shares the baseline's key. In a long series it is that at the end of
#' each slice, since the widest would be that of a row or two beside some minor change.
#' @param ... More columns for its data.
#' @noRd
credible_band_layers <- function(scene, ...) {
  last <- function(edge) edge[length(edge)]
  band <- band_in_view(scene, "baseline", last, last)
  list(
    if (nrow(band) > 0) {
      ggplot2::geom_ribbon(
        ggplot2::aes(
          .data$time,
          ymin = .data$lower, ymax = .data$upper, group = .data$run, linetype = "baseline"
        ),
        data.frame(band, ...),
        fill = "#6A2C91", alpha = 0.4
      )
    },
    ggplot2::scale_linetype_manual(
      NULL,
      values = c(baseline = "solid"), guide = ggplot2::guide_legend(order = 2),
      labels = c(baseline = sprintf("Baseline (%s)", format_percent(scene$level)))
    )
  )
}

#' The band for the noise. In a long series, the widest that it gets in each slice of time.
#' @noRd
noise_band <- function(scene) {
  band_in_view(
    scene, "noise", function(edge) min(edge, Inf, na.rm = TRUE),
    function(edge) max(edge, -Inf, na.rm = TRUE)
  )
}

#' @param name String: `"noise"` or `"baseline"`.
#' @param lowest,highest Functions: what stands for each edge in a slice of a long series.
#' @return Data frame: `time`, `lower`, `upper`, `segment`, and the `run` of rows without a gap.
#' @noRd
band_in_view <- function(scene, name, lowest, highest) {
  view <- scene$view
  rows <- view$first:view$last
  lower <- scene$parts[[paste0(name, "_lower")]][rows]
  upper <- scene$parts[[paste0(name, "_upper")]][rows]
  if (length(rows) > 2 * slice_count) {
    edges <- c(view$first, slice_ends(scene$series, view), scene$segments$end, scene$segments$start)
    rows <- sort(unique(edges[edges >= view$first & edges <= view$last]))
    ends <- rows - view$first + 1
    starts <- c(1, ends[-length(ends)] + 1)
    in_slices <- function(values, pick) {
      vapply(seq_along(ends), function(slice) pick(values[starts[slice]:ends[slice]]), 0)
    }
    lower <- in_slices(lower, lowest)
    upper <- in_slices(upper, highest)
  }
  is_drawn <- is.finite(lower) & is.finite(upper)
  band <- data.frame(
    time = axis_at(scene$series, rows), lower = lower, upper = upper,
    segment = findInterval(rows, scene$segments$start), run = cumsum(!is_drawn)
  )[is_drawn, ]
  # The band of a few outliers must not flatten the series, so it ends a little beyond the values.
  typical <- c(stats::median(band$lower), stats::median(band$upper))
  seen <- c(scene$series$value[view$first:view$last], typical)
  seen <- seen[!is.na(seen)]
  limits <- if (length(seen) > 0) grDevices::extendrange(seen, f = 0.25) else c(-Inf, Inf)
  band[c("lower", "upper")] <- lapply(band[c("lower", "upper")], function(edge) {
    pmin(pmax(edge, limits[1]), limits[2])
  })
  band
}

#' The shaded areas: the noise, the credible interval of each change, and gradual handovers
#' @noRd
shading_layers <- function(scene) {
  changes <- scene$changes
  interval <- paste(format_percent(scene$level), "interval")
  fills <- stats::setNames(c("#7FA6C4", "grey50", "#E6B800"), c("Noise", interval, "Handover"))
  stripes <- function(left, right, label) {
    if (length(left) > 0) {
      ggplot2::geom_rect(
        ggplot2::aes(xmin = .data$left, xmax = .data$right, fill = .data$label),
        data.frame(left = left, right = right, label = label),
        ymin = -Inf, ymax = Inf, alpha = 0.25
      )
    }
  }
  gradual <- changes[changes$width > 0, ]
  reach <- ceiling(gradual$width / 2)
  band <- noise_band(scene)
  # One outline serves where the segments are too many to tell apart.
  if (nrow(changes) > 200) band$segment <- 1
  list(
    stripes(changes$left, changes$right, interval),
    stripes(
      axis_at(scene$series, pmax(gradual$index + 1 - reach, scene$view$first)),
      axis_at(scene$series, pmin(gradual$index + reach, scene$view$last)), "Handover"
    ),
    ggplot2::geom_ribbon(
      ggplot2::aes(
        .data$time,
        ymin = .data$lower, ymax = .data$upper, group = .data$segment, fill = "Noise"
      ),
      band,
      alpha = 0.25
    ),
    ggplot2::scale_fill_manual(
      NULL,
      values = fills, breaks = names(fills),
      guide = ggplot2::guide_legend(order = 3, override.aes = list(alpha = 0.25))
    )
  )
}
