# The sentence and the plot of vsbt_impact().

#' The rows of each series, with what is known of it
#' @return List of cases, as in `new_impact()`, each with its `rows`. `NULL` once the user has
#'   changed the table so that they no longer belong to it.
#' @noRd
impact_cases <- function(impact) {
  cases <- attr(impact, "cases")
  counts <- vapply(cases, function(case) case$until - case$at, 0)
  if (length(cases) == 0 || sum(counts) != nrow(impact)) {
    return(NULL)
  }
  cases <- Map(function(case, last, count) {
    c(case, list(rows = as.data.frame(impact)[last - count + seq_len(count), ]))
  }, cases, cumsum(counts), counts)
  is_whole <- function(case) {
    identical(case$rows[["observed"]], case$series$value[(case$at + 1):case$until]) &&
      all(impact_names %in% names(impact))
  }
  if (all(vapply(cases, is_whole, NA))) cases
}

impact_names <- c(
  "observed", "expected", "lower", "upper", "effect", "cumulative", "cumulative_lower",
  "cumulative_upper"
)

#' @rdname vsbt_impact
#' @param x,object A result of `vsbt_impact()`.
#' @param n The most rows to print, or for several series the most sentences.
#' @param ... For `plot()` it must be empty.
#' @export
print.vsbt_impact <- function(x, n = 10, ...) {
  cases <- impact_cases(x)
  if (is.null(cases)) {
    print(as.data.frame(x), ...)
    return(invisible(x))
  }
  shown <- cases[seq_along(shown_rows(length(cases), check_row_limit(n)))]
  names <- names(shown) %||% shown[[1]]$series$name
  sentences <- c(
    unlist(Map(describe_impact, shown, names, attr(x, "level"))),
    if (length(cases) > length(shown)) {
      sprintf("... %s more series.", format_count(length(cases) - length(shown)))
    },
    if (any(vapply(cases, `[[`, NA, "found"))) {
      "The date was found in these data and not given, so the effect is somewhat overstated."
    }
  )
  table <- if (length(cases) == 1) c("", format_impact_table(cases[[1]], n))
  writeLines(c(strwrap(sentences, getOption("width"), exdent = 2 * (length(cases) > 1)), table))
  invisible(x)
}

describe_impact <- function(case, name, level) {
  rows <- case$rows
  last <- rows[nrow(rows), ]
  counts <- !is.na(rows$effect)
  time <- format_times(case$series, case$series$time[c(case$at, case$until)])
  opening <- sprintf("After %s and up to %s, %s", time[1], time[2], shorten(name, 60))
  if (!any(counts)) {
    return(paste(opening, "has no complete observation."))
  }
  bounds <- c(last$cumulative_lower, last$cumulative_upper)
  expected <- sum(rows$expected[counts])
  text <- format_measure(c(abs(last$cumulative), bounds, expected), diff(bounds))
  text[2:3] <- paste0(ifelse(bounds > 0, "+", ""), text[2:3])
  is_positive <- expected > 0 && min(case$series$value, na.rm = TRUE) >= 0
  percent <- if (is_positive) sprintf(" (%s)", describe_share(last$cumulative / expected))
  total <- paste0(
    opening, " totalled ", text[1], if (last$cumulative < 0) " less" else " more", " than the ",
    text[4], " expected", percent, ". The ", format_percent(level), " interval of that effect is ",
    text[2], " to ", text[3], if (prod(sign(bounds)) <= 0) ", so there may be none", "."
  )
  lacking <- if (!all(counts)) {
    sprintf(
      "%s of the %s rows had no value%s, and %s not counted.", format_count(sum(!counts)),
      format_count(length(counts)), if (anyNA(rows$expected)) " or lacked a regressor" else "",
      if (sum(!counts) == 1) "is" else "are"
    )
  }
  paste(c(total, lacking, describe_course(rows[counts, ]), describe_controls(case)), collapse = " ")
}

#' @param share Number: an effect over what was expected.
#' @noRd
describe_share <- function(share) {
  plain <- function(value) format(signif(value, 2), scientific = FALSE, big.mark = ",")
  if (share >= 1e6) {
    "over a million times as much"
  } else if (share >= 10) {
    paste(plain(1 + share), "times as much")
  } else if (abs(share) < 1e-4) {
    "under 0.01%"
  } else {
    paste0(if (share > 0) "+", plain(100 * share), "%")
  }
}

# Each third needs two rows, or it would be one value's noise.
fewest_course_rows <- 6

#' Whether the effect lasted
#' @param rows Data frame: those of an impact that have an effect.
#' @return String, or `NULL` if no third of the rows shows one.
#' @noRd
describe_course <- function(rows) {
  if (nrow(rows) < fewest_course_rows) {
    return(NULL)
  }
  ends <- round(nrow(rows) * 1:3 / 3)
  count <- diff(c(0, ends))
  mean <- diff(c(0, rows$cumulative[ends])) / count
  widths <- (rows$cumulative_upper - rows$cumulative_lower)[ends] / 2
  unit <- max(widths, .Machine$double.xmin)
  # As if the thirds were independent, which errs on the wide side.
  reach <- unit * sqrt(pmax(diff(c(0, (widths / unit)^2)), 0)) / count
  is_clear <- abs(mean) > reach
  if (!any(is_clear) && abs(rows$cumulative[ends[3]]) <= widths[3]) {
    return(NULL)
  }
  peak <- which.max(abs(mean) * (is_clear | !any(is_clear)))
  left <- mean[3] / mean[peak]
  # The last third is set against the peak by its own bounds, since they share much of their error.
  is_so <- c(
    "The effect lasted." = left >= 1 / 2,
    "Whether the effect lasted is not clear." = abs(mean[peak] - mean[3]) <= reach[3],
    "The effect turned the other way." = left < 0 & is_clear[3],
    # One that ended was whole or gone in the middle third.
    "The effect ended." = left < 1 / 4 & !is_clear[3] & abs(mean[2] / mean[peak] - 1 / 2) > 1 / 4,
    "The effect faded." = TRUE
  )
  names(which.max(is_so))
}

#' @return String, or `NULL` if there is no choice of controls.
#' @noRd
describe_controls <- function(case) {
  controls <- case$controls
  count <- length(controls$term)
  if (count < 2 || !any(controls$probability > 0.5 | controls$weight > 0)) {
    return(NULL)
  }
  shown <- which(seq_len(count) <= 3 & controls$weight >= 0.005)
  weights <- sprintf("%s (%.0f%%)", shorten(controls$term[shown], 20), 100 * controls$weight[shown])
  sprintf("Of %s controls, the most weight is on %s.", format_count(count), toString(weights))
}

format_impact_table <- function(case, n) {
  shown <- shown_rows(nrow(case$rows), n)
  rows <- case$rows[shown, impact_names]
  unit <- stats::median(case$rows$upper - case$rows$lower, na.rm = TRUE)
  text <- matrix(format_measure(unlist(rows), unit), length(shown))
  range <- function(lower) paste(text[, lower], "to", format(text[, lower + 1], justify = "right"))
  columns <- list(
    time = format_times(case$series, case$series$time[case$at + shown]), observed = text[, 1],
    expected = text[, 2], effect = text[, 5], cumulative = text[, 6], `its interval` = range(7)
  )
  format_table(columns, nrow(case$rows), "as.data.frame()")
}

#' @rdname vsbt_impact
#' @param main,xlab,ylab String or expression: the title and the axis labels.
#' @export
plot.vsbt_impact <- function(x, ..., main = NULL, xlab = NULL, ylab = NULL) {
  print_plot(autoplot.vsbt_impact(x, ..., main = main, xlab = xlab, ylab = ylab))
}

#' @rdname vsbt_impact
#' @method autoplot vsbt_impact
#' @rawNamespace S3method(ggplot2::autoplot, vsbt_impact)
autoplot.vsbt_impact <- function(object, ..., # nolint: object_name_linter.
                                 main = NULL, xlab = NULL, ylab = NULL) {
  check_dots_empty()
  cases <- impact_cases(object)
  if (is.null(cases)) {
    stop_vsbt(
      "Rows or columns of this table were dropped or moved, so it cannot be plotted.",
      "Plot it whole. `until` in vsbt_impact() shortens it."
    )
  }
  if (length(cases) > 1) {
    panel <- function(case, ...) impact_panels(case, ...)[[1]]
    return(panel_grid(cases, main, xlab = xlab, ylab = ylab, draw = panel))
  }
  panels <- impact_panels(cases[[1]], xlab, ylab)
  panels[1:2] <- lapply(panels[1:2], `+`, ggplot2::labs(x = NULL))
  caption <- sprintf(
    "Blue: fitted before the change and expected after it, and the effect, with %s intervals",
    format_percent(attr(object, "level"))
  )
  patchwork::wrap_plots(panels, ncol = 1, heights = c(2, 1, 1)) + patchwork::plot_annotation(
    title = check_label(main, "main"), caption = caption, theme = theme_vsbt()
  )
}

#' @return List of plots: the series with what was expected, the effect, and its running total.
#' @noRd
impact_panels <- function(case, xlab, ylab) {
  series <- relabel_series(case$series, xlab, ylab)
  rows <- case$rows
  first <- max(case$at - max(100, 4 * nrow(rows)), 1)
  view <- list(first = first, last = case$until, limits = axis_at(series, c(first, case$until)))
  time <- axis_at(series, (case$at + 1):case$until)
  panel <- function(label, centre, lower, upper) {
    time_panel(series, view) + band_layers(data.frame(time, centre, lower, upper), view) +
      change_lines(list(changes = data.frame(x = axis_after(series, case$at)))) +
      ggplot2::labs(y = label)
  }
  earlier <- first:case$at
  before <- function(values) {
    line <- data.frame(time = axis_at(series, earlier), value = values[earlier])
    line <- line[!is.na(line$value), ]
    if (nrow(line) > 1) {
      ggplot2::geom_line(ggplot2::aes(.data$time, .data$value), line, colour = regime_colour(1))
    }
  }
  zero <- ggplot2::geom_hline(yintercept = 0, colour = "grey45", linewidth = 0.3)
  whole <- list(start = 1, end = length(series$value), regime = 1)
  list(
    panel(series$name, rows$expected, rows$lower, rows$upper) + before(case$followed) +
      observation_layers(series_points(series, view, whole)) +
      ggplot2::scale_colour_manual(values = "grey15", guide = "none"),
    panel("Effect", rows$effect, rows$observed - rows$upper, rows$observed - rows$lower) + zero +
      before(series$value[seq_len(case$at)] - case$followed),
    panel("In total", rows$cumulative, rows$cumulative_lower, rows$cumulative_upper) + zero
  )
}

#' @param band Data frame: `time`, `centre`, `lower` and `upper`.
#' @noRd
band_layers <- function(band, view) {
  band <- band[stats::complete.cases(band), ]
  if (nrow(band) == 1) {
    band <- band[c(1, 1), ]
    band$time <- widen_time(band$time, view)
  }
  edges <- ggplot2::aes(.data$time, ymin = .data$lower, ymax = .data$upper)
  list(
    ggplot2::geom_ribbon(edges, band, fill = regime_colour(1), alpha = 0.22),
    ggplot2::geom_line(ggplot2::aes(.data$time, .data$centre), band, colour = regime_colour(1))
  )
}
