#' Plot a forecast
#'
#' Draws the series, coloured by regime, and then the forecast with its
#' intervals in the colour of the last regime, on the series' own time axis.
#'
#' @param x,object A forecast from [forecast.vsbt()].
#' @param include Whole number: how many past observations to show. By default
#'   all, up to 200 or ten times the steps ahead, whichever is more.
#' @param ... Must be empty.
#' @param PI Flag: whether to draw the intervals. It has this name in the
#'   forecast package.
#' @param main,xlab,ylab String or expression: the title and the axis labels.
#' @return A ggplot; `plot()` draws it and returns it invisibly.
#' @examples
#' plot(forecast(vsbt(Nile), h = 10))
#' @export
plot.vsbt_forecast <- function(x, include = NULL, ..., PI = TRUE, # nolint: object_name_linter.
                               main = NULL, xlab = NULL, ylab = NULL) {
  check_dots_empty()
  print_plot(autoplot.vsbt_forecast(x, include, PI = PI, main = main, xlab = xlab, ylab = ylab))
}

#' @rdname plot.vsbt_forecast
#' @method autoplot vsbt_forecast
#' @rawNamespace S3method(ggplot2::autoplot, vsbt_forecast)
autoplot.vsbt_forecast <- function(object, include = NULL, ..., # nolint: object_name_linter.
                                   PI = TRUE, # nolint: object_name_linter.
                                   main = NULL, xlab = NULL, ylab = NULL) {
  object$model <- check_fit(object$model)
  check_dots_empty()
  series <- relabel_series(object$model$series, xlab, ylab)
  segments <- vsbt_segments(on_modelled_rows(object$model))
  steps <- data.frame(time = axis_times(object$time), mean = as.double(object$mean))
  view <- forecast_view(series, steps$time, include)
  points <- series_points(series, view, segments)
  colour <- regime_colour(segments$regime[nrow(segments)])
  centre <- if (nrow(steps) > 1) {
    ggplot2::geom_line(ggplot2::aes(.data$time, .data$mean), steps, linewidth = 0.55)
  } else {
    ggplot2::geom_point(ggplot2::aes(.data$time, .data$mean), steps)
  }
  time_panel(series, view) +
    (if (check_flag(PI, "PI")) interval_layers(object, steps$time, view, colour)) +
    observation_layers(points) +
    centre +
    scale_regime(points$regime) +
    ggplot2::labs(title = check_label(main, "main"), y = series$name, colour = "Regime")
}

#' The last `include` rows, never without an observed value, and the steps ahead
#' @param ahead The times of the steps, on the axis.
#' @noRd
forecast_view <- function(series, ahead, include) {
  if (is.null(include)) include <- max(200, 10 * length(ahead))
  include <- check_count(include, "include", lowest = 1)
  n <- length(series$value)
  first <- max(n - include + 1, 1)
  if (all(is.na(series$value[first:n]))) first <- max(which(!is.na(series$value)))
  list(first = first, last = n, limits = c(axis_at(series, first), ahead[length(ahead)]))
}

#' Nested bands in tints of `colour`, each drawn over the wider ones
#' @param forecast A `vsbt_forecast`.
#' @param ahead The times of the steps, on the axis.
#' @noRd
interval_layers <- function(forecast, ahead, view, colour) {
  steps <- seq_along(ahead)
  if (length(steps) == 1) {
    steps <- c(1, 1)
    ahead <- widen_time(ahead, view)
  }
  labels <- format_percent(forecast$level / 100)
  bands <- data.frame(
    time = rep(ahead, length(labels)),
    lower = as.double(forecast$lower[steps, ]), upper = as.double(forecast$upper[steps, ]),
    level = factor(rep(labels, each = length(steps)), rev(labels))
  )
  named <- labels[unique(round(seq(1, length(labels), length.out = 4)))]
  strengths <- seq(if (length(labels) > 4) 75 else 50, 25, length.out = length(labels))
  tints <- grDevices::colorRampPalette(c("white", colour))(100)[strengths]
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(.data$time, ymin = .data$lower, ymax = .data$upper, fill = .data$level), bands
    ),
    ggplot2::scale_fill_manual(
      "Interval",
      values = stats::setNames(tints, labels), breaks = named,
      guide = ggplot2::guide_legend(order = 2)
    )
  )
}

#' A band of one step would have no width
#' @noRd
widen_time <- function(time, view) time + c(-0.005, 0.005) * diff(as.double(view$limits))
