#' Plot many fits
#'
#' A few series get a panel each. Many get an overview: a strip for each, cut at its main changes,
#' under a count of those over time. A segment's colour is its standardised mean.
#'
#' The largest and latest changes come first, and up to 40 strips are named. Series whose times
#' differ in kind, or hardly overlap, are each stretched to the full width.
#'
#' @param x,object The result of [vsbt_many()], or its [forecast()][forecast.vsbt_many].
#'   Choose series with `[`, as in `plot(fits[1:4])`.
#' @param type `"series"` for a panel each, of the first 12; `"overview"`; or `"auto"`, which is
#'   `"series"` for up to 12.
#' @param ... Arguments of [plot.vsbt()] or [plot.vsbt_forecast()]; empty for the overview.
#' @param main,xlab String or expression: the title and the label of the time axis.
#' @return A \pkg{patchwork}; `plot()` returns it invisibly.
#' @examples
#' fits <- vsbt_many(list(nile = Nile, huron = LakeHuron, drivers = UKDriverDeaths))
#' plot(fits)
#' plot(fits, "overview")
#' @export
plot.vsbt_many <- function(x, type = c("auto", "series", "overview"), ...,
                           main = NULL, xlab = NULL) {
  print_plot(autoplot.vsbt_many(x, type, ..., main = main, xlab = xlab))
}

#' @rdname plot.vsbt_many
#' @method autoplot vsbt_many
#' @rawNamespace S3method(ggplot2::autoplot, vsbt_many)
autoplot.vsbt_many <- function(object, # nolint: object_name_linter.
                               type = c("auto", "series", "overview"), ...,
                               main = NULL, xlab = NULL) {
  type <- check_choice(type, "type", c("auto", "series", "overview"))
  if (length(object) == 0) stop_vsbt("There is no fit to plot.", "`glance()` lists the errors.")
  object <- open_fits(object)
  object <- object[rank_fits(object)$order]
  if (type == "series" || (type == "auto" && length(object) <= most_panels)) {
    return(panel_grid(object, main, panels = "series", xlab = xlab, ...))
  }
  check_dots_empty()
  overview_plot(object, check_label(main, "main"), check_label(xlab, "xlab"))
}

#' @rdname plot.vsbt_many
#' @export
plot.vsbt_many_forecast <- function(x, ..., main = NULL) {
  print_plot(autoplot.vsbt_many_forecast(x, ..., main = main))
}

#' @rdname plot.vsbt_many
#' @method autoplot vsbt_many_forecast
#' @rawNamespace S3method(ggplot2::autoplot, vsbt_many_forecast)
autoplot.vsbt_many_forecast <- function(object, ..., main = NULL) { # nolint: object_name_linter.
  if (length(object) == 0) stop_vsbt("There is no forecast to plot.")
  panel_grid(object, main, ...)
}

# Four rows of three panels are the most whose axes can be read on one page.
most_panels <- 12

#' The plots of the first few objects, without legends: regimes are numbered within each series
#' @param objects Named list of what the function `draw` takes, with `...`.
#' @noRd
panel_grid <- function(objects, main, ..., xlab = NULL, ylab = NULL, draw = ggplot2::autoplot) {
  count <- min(length(objects), most_panels)
  columns <- ceiling(count / 4)
  plots <- lapply(seq_len(count), function(place) {
    draw(objects[[place]], ..., xlab = xlab, ylab = ylab) +
      ggplot2::labs(title = shorten(names(objects)[place], 72 %/% columns)) +
      ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
      ggplot2::theme(
        legend.position = "none", plot.title = ggplot2::element_text(size = 9),
        axis.text = ggplot2::element_text(size = 7.5)
      ) +
      (if (is.null(ylab)) ggplot2::labs(y = NULL)) +
      (if (is.null(xlab) || place <= count - columns) ggplot2::labs(x = NULL))
  })
  caption <- if (count < length(objects)) {
    sprintf("The first %d of %s series", count, format_count(length(objects)))
  }
  patchwork::wrap_plots(plots, ncol = columns) + patchwork::plot_annotation(
    title = check_label(main, "main"), caption = caption, theme = theme_vsbt()
  )
}
