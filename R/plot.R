#' Plot a fit
#'
#' Draws the tree, the series and the probability of a change on one time axis. `plot()` draws;
#' `autoplot()` returns the plot.
#'
#' A regime has one colour throughout; colours repeat after 20. Over 3,000 points are thinned,
#' keeping the extremes, and over 300 switches of a Markov chain are drawn as each regime's range.
#' Zoom in with `xlim` for the detail.
#'
#' @section Panels:
#' \describe{
#'   \item{`"tree"`}{Up to 24 main changes, each as high as its `worth` in [vsbt_tree()], over a
#'     strip of the regimes. `known` ones are open squares. For [vsbt_paper()], the tree by depth.}
#'   \item{`"series"`}{The values, coloured by regime; the baseline in its purple credible band; a
#'     pale blue band for 95% of the values; and each main change in its interval, shaded if
#'     gradual. Counts with `trials` or `exposure` are drawn as rates.}
#'   \item{`"components"`}{The parts of [vsbt_components()]. Unless `changes = "all"`, brief
#'     segments are drawn in the remainder.}
#'   \item{`"probability"`}{Bars for [vsbt_probability()], and a diamond for the probability that
#'     each main change exists.}
#'   \item{`"regimes"`}{[vsbt_membership()], stacked.}
#'   \item{`"elbo"`}{[vsbt_elbo()], which should level off.}
#'   \item{`"acf"`}{The autocorrelation of the scaled residuals. Bars well outside the band suggest
#'     a higher `order`, or a `season`.}
#' }
#'
#' @param x,object A fit from [vsbt()] or [vsbt_paper()].
#' @param panels The panels to draw, from the top. `"diagnostics"` stands for `c("elbo", "acf")`.
#'   `NULL` is `c("tree", "series", "probability")`, or for a Markov chain `c("series", "regimes")`.
#' @param ... Must be empty.
#' @param probability `"posterior"` or `"paper"`: the `type` of [vsbt_probability()].
#' @param level The level of the credible band and intervals, as a fraction or percentage.
#' @param xlim Two times in the series' own class: the part to show.
#' @param changes `"main"` colours the stretch between [main changes][vsbt_changes()] by its
#'   commonest regime, rings the largest episodes, and shows switches by colour alone. `"all"` draws
#'   every change.
#' @param main,xlab,ylab String or expression: the title and the axis labels.
#' @return A ggplot for one panel, or a \pkg{patchwork} for several, where `&` changes all of them.
#'   `plot()` returns it invisibly.
#' @seealso [plot.vsbt_forecast()]
#' @examples
#' fit <- vsbt(Nile)
#' plot(fit, xlab = "Year", ylab = "Flow")
#' plot(fit, "diagnostics")
#' plot(vsbt(co2), "components")
#'
#' autoplot(fit, panels = "series", xlim = c(1880, 1920)) +
#'   ggplot2::theme_classic()
#' @export
plot.vsbt <- function(x, panels = NULL, ...,
                      probability = c("posterior", "paper"), level = 0.95, xlim = NULL,
                      main = NULL, xlab = NULL, ylab = NULL, changes = c("main", "all")) {
  check_dots_empty()
  print_plot(autoplot.vsbt(
    x, panels,
    probability = probability, level = level, xlim = xlim, main = main, xlab = xlab, ylab = ylab,
    changes = changes
  ))
}

#' @rdname plot.vsbt
#' @method autoplot vsbt
#' @rawNamespace S3method(ggplot2::autoplot, vsbt)
autoplot.vsbt <- function(object, # nolint: object_name_linter.
                          panels = NULL, ...,
                          probability = c("posterior", "paper"), level = 0.95, xlim = NULL,
                          main = NULL, xlab = NULL, ylab = NULL, changes = c("main", "all")) {
  object <- with_replicate_points(check_fit(object))
  check_dots_empty()
  panels <- check_panels(panels, object)
  check_label(main, "main")
  object$series <- relabel_series(object$series, xlab, ylab)
  scene <- plot_scene(
    object, panels, check_choice(probability, "probability", c("posterior", "paper")),
    check_levels(level), xlim, changes
  )
  plots <- lapply(panel_makers()[panels], function(make) make(scene))
  if (length(plots) == 1) {
    return(plots[[1]] + ggplot2::labs(title = main))
  }
  stack_panels(plots, scene, main)
}

panel_makers <- function() {
  list(
    tree = tree_panel, series = series_panel, probability = probability_panel,
    components = components_panel, elbo = elbo_panel, acf = acf_panel, regimes = regimes_panel
  )
}

#' @return The names of the panels, each once.
#' @noRd
check_panels <- function(panels, fit) {
  if (is.null(panels)) {
    return(if (is_chain(fit)) c("series", "regimes") else c("tree", "series", "probability"))
  }
  choices <- c(names(panel_makers()), "diagnostics")
  if (!is.character(panels) || length(panels) == 0 || !all(panels %in% choices)) {
    stop_argument("panels", paste("among", toString(dQuote(choices, FALSE))), panels)
  }
  spelt_out <- lapply(panels, function(name) if (name == "diagnostics") c("elbo", "acf") else name)
  unique(unlist(spelt_out))
}

check_label <- function(value, name) {
  is_string <- is.character(value) && length(value) == 1
  if (!is.null(value) && !is_string && !is.language(value)) {
    stop_argument(name, "a string or an expression", value)
  }
  value
}

#' The series under the user's axis labels, where given
#' @noRd
relabel_series <- function(series, xlab, ylab) {
  if (!isTRUE(series$calendar$in_column)) {
    series$time_name <- if (series$calendar$kind == "index") "Index" else "Time"
  }
  if (!is.null(check_label(xlab, "xlab"))) series$time_name <- xlab
  if (!is.null(check_label(ylab, "ylab"))) series$name <- ylab
  series$is_relabelled <- !is.null(ylab)
  series
}

#' What the panels share, read from the fit once
#'
#' @param fit A `vsbt` fit.
#' @param panels Character: the panels to draw.
#' @param probability String: the type of probability to show.
#' @param level Number: a fraction.
#' @param xlim NULL, or two times.
#' @param shown The user's `changes`.
#' @return List. Its `changes` are those in view, with their place `x` on the axis and their
#'   band, from `left`, the observation before the earliest place, to `right`, after the latest.
#'   Its `parts` are from `fit_components()` or `usual_components()`, with the baseline's band.
#' @noRd
plot_scene <- function(fit, panels, probability, level, xlim, shown) {
  shows_main <- check_choice(shown, "changes", c("main", "all")) == "main"
  series <- fit$series
  view <- plot_view(series, xlim)
  changes <- vsbt_changes(fit, level = level)
  changes <- changes[changes$index >= view$first & changes$index < view$last, ]
  changes$x <- axis_after(series, changes$index)
  changes$left <- axis_at(series, pmax(changes$lower, view$first))
  changes$right <- axis_at(series, pmin(changes$upper + 1, view$last))
  scene <- list(
    fit = fit, series = series, view = view, panels = panels, probability = probability,
    level = level, changes = changes, segments = vsbt_segments(fit), tree = vsbt_tree(fit),
    colours_series = "series" %in% panels
  )
  if (shows_main && !is.null(fit[["outline"]])) scene <- fold_minor_changes(scene)
  if (any(c("series", "components") %in% panels)) scene$parts <- scene_parts(scene)
  scene
}

#' @param cuts List from `band_cuts()`.
#' @noRd
scene_parts <- function(scene, cuts = band_cuts(scene$fit)) {
  fit <- scene$fit
  shows_main <- isTRUE(scene$shows_main)
  parts <- if (shows_main) usual_components(fit) else fit_components(fit)
  none <- rep(list(NA * parts$baseline), 2)
  band <- if (is_crowded(scene)) none else baseline_band(fit, parts$baseline, scene$level, cuts)
  # The line that is drawn through an episode or a steady state is not the one that the band is for.
  is_replaced <- shows_main && !is.null(fit[["outline"]]) && !is_chain(fit)
  if (is_replaced) is_replaced <- (segment_roles(fit) != "lasting")[row_segments(fit)]
  parts[c("baseline_lower", "baseline_upper")] <- lapply(band, replace, is_replaced, NA)
  parts
}

#' Panels in one column, with a time axis only under the last of those that share it
#' @param plots Named list of ggplots.
#' @param scene List from `plot_scene()`.
#' @param column_height `NULL`, or a number: that of each panel of one among several columns.
#' @noRd
stack_panels <- function(plots, scene, main, column_height = NULL) {
  heights <- c(
    tree = tree_panel_height(scene), series = 3, probability = 1.15, components = 4.5, elbo = 2,
    acf = 2, regimes = 1.15, effect = 1.5
  )
  if (!is.null(column_height)) heights[c("series", "components", "acf")] <- column_height
  over_time <- !names(plots) %in% c("elbo", "acf")
  for (panel in which(over_time & c(over_time[-1], FALSE))) {
    plots[[panel]] <- plots[[panel]] + ggplot2::theme(
      axis.title.x = ggplot2::element_blank(), axis.text.x = ggplot2::element_blank(),
      axis.ticks.x = ggplot2::element_blank()
    )
  }
  patchwork::wrap_plots(
    unname(plots),
    ncol = 1, heights = panel_units(heights[names(plots)]), guides = "collect"
  ) + patchwork::plot_annotation(title = main, theme = theme_vsbt())
}

# Text does not shrink with a figure, and the tree's labels need this much.
least_tree_inches <- 0.7

#' @param heights Numeric, named by panel: their shares.
#' @return Units of grid.
#' @noRd
panel_units <- function(heights) {
  units <- ggplot2::unit(unname(heights), "null")
  if ("tree" %in% names(heights)) {
    # The axis, the legend and the margins take about a fifth of a figure.
    share <- ggplot2::unit(0.8 * heights[["tree"]] / sum(heights), "npc")
    units[names(heights) == "tree"] <- max(share, ggplot2::unit(least_tree_inches, "in"))
  }
  units
}

print_plot <- function(plot) {
  print(plot)
  invisible(plot)
}
