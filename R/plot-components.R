#' The components, one under another on scales of their own, less those that the model lacks
#' @param scene List from `plot_scene()`.
#' @noRd
components_panel <- function(scene) {
  scene <- with_switches(scene)
  value <- scene$series$value
  parts <- list(
    Baseline = scene$parts$baseline, Season = scene$parts$season,
    Regressors = scene$parts$regressors
  )
  parts$Remainder <- value - Reduce(`+`, parts)
  is_absent <- vapply(parts, function(part) all(part == 0, na.rm = TRUE), NA)
  parts <- parts[!is_absent | names(parts) %in% c("Baseline", "Remainder")]
  line_of <- function(name, values = parts[[name]]) {
    scene$series$value <- values
    points <- series_points(scene$series, scene$view, scene$segments)
    points$part <- factor(rep(name, nrow(points)), names(parts))
    points
  }
  lines <- do.call(rbind, lapply(names(parts), line_of))
  is_alone <- function(points) stats::ave(points$run, points$part, points$run, FUN = length) == 1
  alone <- is_alone(lines)
  values <- line_of("Baseline", value)
  along <- ggplot2::aes(.data$time, .data$value, group = .data$run)
  time_panel(scene$series, scene$view) +
    ggplot2::geom_line(along, values[!is_alone(values), ], colour = "grey75", linewidth = 0.25) +
    credible_band_layers(scene, part = factor("Baseline", names(parts))) +
    change_lines(scene) +
    ggplot2::geom_line(along, lines[!alone, ], colour = "grey10", linewidth = 0.35) +
    ggplot2::geom_point(along, lines[alone, ], colour = "grey10", size = 0.6) +
    ggplot2::facet_grid(ggplot2::vars(.data$part), scales = "free_y") +
    ggplot2::labs(y = scene$series$name) +
    ggplot2::theme(strip.background = ggplot2::element_rect(fill = "grey95", colour = "grey60"))
}
