# The print and the plot of a watch.

#' @rdname vsbt_watch
#' @param n How many of the last alarms to print.
#' @export
print.vsbt_watch <- function(x, n = 5, ...) {
  watch <- check_watch(x, "x")
  n <- check_row_limit(n)
  series <- watch$series
  alarms <- vsbt_alarms(watch)
  is_change <- alarms$type == "change"
  facts <- c(
    Rows = sprintf(
      "%s watched after %s of history, up to %s", format_count(watch$rows - watch$history),
      format_count(watch$history), format_times(series, series$time[length(series$time)])
    ),
    Normal = describe_stance(watch), Model = toString(watch$model),
    Alarms = paste0(
      count_of(sum(is_change), "change"), " and ", count_of(sum(!is_change), "outlier"),
      ", with arl = ", format_count(watch$settings$arl),
      if (!is.null(watch$settings$min_size)) {
        paste(", min_size =", list_first(signif(unique(watch$settings$min_size), 4), 3))
      },
      if (!watch$settings$rebase) ", rebase = FALSE",
      if (watch$plan$side != 0) sprintf(", direction = \"%s\"", watch$settings$direction)
    )
  )
  writeLines(c(
    strwrap(paste("Watch of", shorten(series$name, 60)), getOption("width")),
    strwrap(describe_state(watch, alarms[is_change, ]), getOption("width")), "",
    format_facts(facts), format_alarms(watch, alarms, n)
  ))
  invisible(x)
}

#' @param changes Data frame: the alarms of a change.
#' @return Character: sentences.
#' @noRd
describe_state <- function(watch, changes) {
  series <- watch$series
  last <- changes[nrow(changes), ]
  unseen <- c(if (!is.null(watch$unread)) describe_unread(watch), describe_blanks(series))
  unseen <- c(unseen, describe_waiting(watch))
  state <- if (nrow(changes) == 0) {
    paste0("No alarm of a change", if (length(unseen) > 0) " in the values that were read", ".")
  } else {
    ago <- watch$rows - last$index
    paste0(
      "The last alarm of a change was at ", format_times(series, last$time), ", ",
      if (ago == 0) "the newest row" else paste(count_of(ago, "row"), "ago"), ": ",
      describe_alarm(watch, last), " after ", format_times(series, last$after_time),
      if (!is.na(last$regime)) paste(", back to regime", last$regime), "."
    )
  }
  paste(c(
    unseen, state, if (watch$is_far) "The newest value is far from what was expected.",
    if (watch$alert > hinting_alert) "The last rows hint at a new change."
  ), collapse = " ")
}

#' @return A sentence on the columns that have no value in the last rows, or `NULL`.
#' @noRd
describe_blanks <- function(series) {
  count <- length(series$time)
  blanks <- count - apply(read_cells(series), 2, last_true)
  if (all(blanks == 0)) {
    return(NULL)
  }
  rows <- max(blanks)
  columns <- colnames(series$value)[blanks == rows]
  sprintf(
    "Nothing%s was read in the last %s%s, for want of %s.",
    if (any(blanks < rows)) paste(" of", list_first(shorten(columns, 30), 3)) else "",
    if (rows == 1) "row" else count_of(rows, "row"), if (rows == count) " or more" else "",
    if (anyNA(take_rows(series$xreg, count))) "a regressor" else "a value"
  )
}

describe_alarm <- function(watch, alarm) {
  place <- match(alarm[["series"]] %||% NA, colnames(watch$series$value), 1L)
  size <- format_measure(abs(alarm$size), 10 * min(watch$stance$spread[place], abs(alarm$size)))
  of <- if (!is.null(alarm[["series"]])) paste(" of", shorten(alarm$series, 30))
  if (alarm$aspect == "slope") {
    turn <- if (alarm$size > 0) "up, to %s above" else "down, to %s below"
    return(paste0("the slope", of, " turned ", sprintf(turn, size), " its course,"))
  }
  what <- if (alarm$aspect == "level") level_word(watch$series) else "noise"
  paste0("the ", what, of, if (alarm$size > 0) " rose by " else " fell by ", size)
}

level_word <- function(series) if (is.null(series$exposure %||% series$trials)) "level" else "rate"

describe_stance <- function(watch) {
  stance <- watch$stance
  shown <- seq_len(min(length(stance$level), 4))
  parts <- vapply(shown, function(place) {
    text <- format_measure(c(stance$level[place], stance$spread[place]), stance$spread[place])
    paste0(
      level_word(watch$series), " ", text[1], " with noise ", text[2],
      if (stance$slope[place] != 0) sprintf(" and slope %+.2g a step", stance$slope[place])
    )
  }, "")
  names <- colnames(watch$series$value)
  if (!is.null(names)) parts <- paste0(shorten(names[shown], 30), ": ", parts)
  more <- if (length(names) > 4) count_of(length(names) - 4, "more column")
  turning <- turning_regimes(watch)
  present <- watch$regimes$present
  among <- if (present %in% turning) sprintf("(of %d that take turns)", length(turning))
  toString(c(paste(c("regime", present, among), collapse = " "), parts, more))
}

format_alarms <- function(watch, alarms, n) {
  if (nrow(alarms) == 0) {
    return(NULL)
  }
  shown <- utils::tail(alarms, n)
  series <- watch$series
  columns <- list(
    raised = format_times(series, shown$time), type = shown$type,
    after = format_times(series, shown$after_time), aspect = shown$aspect,
    size = sprintf("%+.3g", shown$size), regime = ifelse(is.na(shown$regime), "", shown$regime),
    series = if (!is.null(shown[["series"]])) shorten(shown$series, 20)
  )
  earlier <- nrow(alarms) - nrow(shown)
  c(
    "", format_table(Filter(Negate(is.null), columns), nrow(shown), "vsbt_alarms()"),
    if (earlier > 0) sprintf("  ... and %s earlier: see vsbt_alarms()", format_count(earlier))
  )
}

#' @rdname vsbt_watch
#' @param main,xlab,ylab String or expression: the title and the axis labels.
#' @param last How many of the last rows to draw.
#' @export
plot.vsbt_watch <- function(x, ..., last = 200, main = NULL, xlab = NULL, ylab = NULL) {
  print_plot(autoplot.vsbt_watch(x, ..., last = last, main = main, xlab = xlab, ylab = ylab))
}

#' @rdname vsbt_watch
#' @method autoplot vsbt_watch
#' @rawNamespace S3method(ggplot2::autoplot, vsbt_watch)
autoplot.vsbt_watch <- function(object, ..., # nolint: object_name_linter.
                                last = 200, main = NULL, xlab = NULL, ylab = NULL) {
  check_dots_empty()
  watch <- check_watch(object, "x")
  last <- if (identical(last, Inf)) window_rows else check_count(last, "last", 2)
  names <- colnames(watch$series$value)
  draw <- function(place, ...) watch_panel(watch, place, last, ...)
  if (!is.null(names)) {
    places <- stats::setNames(seq_along(names), names)
    # Those with the latest alarms come first, if there is no room for all.
    if (length(names) > most_panels) places <- places[unique(c(rev(watch$alarms$column), places))]
    return(panel_grid(places, main, xlab = xlab, ylab = ylab, draw = draw))
  }
  draw(1, xlab = xlab, ylab = ylab) + ggplot2::labs(
    title = check_label(main, "main"),
    caption = "Blue: expected one row ahead, with a 95% band. Shaded: from a change to its alarm"
  )
}

watch_panel <- function(watch, place, last, xlab, ylab) {
  series <- watch$series
  if (is.matrix(series$value)) series <- column_series(series, place)
  band <- as.data.frame(watch$bands[[place]])
  scene <- as_rates(list(series = relabel_series(series, xlab, ylab), parts = band))
  series <- scene$series
  rows <- utils::tail(seq_along(series$value), last)
  view <- list(first = rows[1], last = max(rows), limits = axis_at(series, range(rows)))
  band <- data.frame(time = axis_at(series, rows), lapply(scene$parts, `[`, rows))
  names(band)[2] <- "centre"
  whole <- list(start = 1, end = length(series$value), regime = 1)
  panel <- time_panel(series, view) + band_layers(band, view) +
    observation_layers(series_points(series, view, whole)) +
    alarm_layers(watch, place, series, view) +
    ggplot2::scale_colour_manual(values = "grey15", guide = "none") + ggplot2::labs(y = series$name)
  # After a gap or a change the band is as wide as what is not known, and would hide the values.
  edges <- stats::quantile(c(band$lower, band$upper), c(0.05, 0.95), na.rm = TRUE)
  shown <- c(series$value[rows], edges)
  if (any(is.finite(shown))) panel$coordinates$limits$y <- range(shown, finite = TRUE)
  panel
}

alarm_layers <- function(watch, place, series, view) {
  alarms <- plain_table(watch$alarms)
  dropped <- watch$rows - length(series$value)
  alarms <- alarms[alarms$index - dropped >= view$first, ]
  row <- alarms$index - dropped
  marks <- data.frame(
    time = axis_at(series, row), value = series$value[row], type = alarms$type,
    began = axis_after(series, pmax(alarms$after - dropped, 1))
  )
  is_change <- alarms$type == "change"
  own <- marks[(is_change | alarms$column == place) & !is.na(marks$value), ]
  span <- ggplot2::aes(xmin = .data$began, xmax = .data$time, ymin = -Inf, ymax = Inf)
  colour <- regime_colour(2)
  list(
    ggplot2::geom_rect(span, marks[is_change, ], fill = colour, alpha = 0.15),
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$time), marks[is_change, ],
      colour = colour, linewidth = 0.4
    ),
    ggplot2::geom_point(
      ggplot2::aes(.data$time, .data$value, shape = .data$type), own,
      colour = colour, size = 2.5, stroke = 0.8
    ),
    # From ggplot2 4, a manual scale that no point uses is a warning.
    if (nrow(own) > 0) ggplot2::scale_shape_manual("Alarm", values = c(change = 17, outlier = 1))
  )
}
