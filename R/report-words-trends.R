# Slopes, trends and drift in words.

# A drift that is less than this share of the baseline's range, beside its jumps, hardly shows.
least_visible_drift <- 1 / 20

#' The parts of "growth fell from 2.1% to -0.4% a year"
#' @param sides Numeric: for one step, slopes or factors.
#' @return List, as from `effect_phrase()`.
#' @noRd
slope_phrase <- function(sides, is_ratio, fit) {
  unit <- slope_unit(fit$series)
  if (!is_ratio) {
    return(list(subject = "slope", sides = format_sides(sides * unit$steps), follow = unit$follow))
  }
  unit <- growth_unit(log(sides), fit$series)
  list(
    subject = if (is_binomial(fit)) "growth of the odds" else "growth",
    sides = format_shares(sides^unit$steps - 1), follow = unit$follow
  )
}

#' Growth of more than tenfold in a unit is told for a step, where that has a name
#' @param rates Numeric: logarithms of the factors for one step.
#' @noRd
growth_unit <- function(rates, series) {
  unit <- slope_unit(series)
  step <- step_unit(series)
  if (isTRUE(max(abs(rates)) * unit$steps > log(10)) && step$name != "step") step else unit
}

#' What the baseline does besides changing, since "no change" is read as "stable"
#' @return String: a line, or `NULL`.
#' @noRd
describe_baseline <- function(fit) {
  if (fit$method != "search") {
    return(NULL)
  }
  if (inherits(fit, "vsbt_joint")) {
    return(describe_joint_drift(fit))
  }
  if (mostly_drifts(fit)) {
    return(describe_drift(fit, "The baseline drifts"))
  }
  if (fit$model$trend && length(fit$segments$end) == 1) describe_steady_trend(fit)
}

mostly_drifts <- function(fit) {
  size <- fit$segments$end - fit$segments$start + 1
  sum(size[segment_drifts(fit)]) > sum(size) / 2
}

describe_steady_trend <- function(fit) {
  unit <- slope_unit(fit$series)
  slopes <- unlist(trend_columns(fit, 0.95)[c("slope", "lower", "upper")], use.names = FALSE)
  if (!all(is.finite(slopes))) {
    return(NULL)
  }
  if (fit$model$family == "continuous") {
    return(sprintf("%s %s.", describe_shift("The baseline", slopes), unit$follow))
  }
  rates <- slopes / unit$steps
  unit <- growth_unit(rates[1], fit$series)
  subject <- if (is_binomial(fit)) "The odds" else "The baseline"
  sprintf("%s %s.", describe_shift(subject, 100 * expm1(rates * unit$steps), "%", 10), unit$follow)
}

#' The path that the plot draws: where it starts, its highest and lowest turns, and where it ends
#' @param subject String: the words that open the line.
#' @return String, or `NULL` if the drift hardly shows.
#' @noRd
describe_drift <- function(fit, subject) {
  level <- usual_components(fit)$baseline / count_sizes(fit)
  rows <- widest_drift(level, change_indices(fit))
  if (length(rows) == 0) {
    return(NULL)
  }
  wordings <- vapply(drift_waypoints(level, rows), describe_path, "", fit = fit, level = level)
  undated <- gsub(" \\(.*?\\)", "", wordings)
  one_line(paste(subject, c(wordings, undated)), "vsbt_trends()")
}

#' @param level Numeric: the baseline, which is not finite in rows without exposure.
#' @param cuts Integer: the changes.
#' @return Integer: the rows between visible jumps over which it ranges furthest, if that shows.
#' @noRd
widest_drift <- function(level, cuts) {
  rows <- which(is.finite(level))
  visible <- least_visible_drift * diff(range(level[rows]))
  last <- findInterval(cuts, rows)
  last <- last[last > 0 & last < length(rows)]
  jumps <- last[abs(level[rows[last + 1]] - level[rows[last]]) > visible]
  pieces <- split(rows, findInterval(seq_along(rows) - 1, jumps))
  ranges <- vapply(pieces, function(own) diff(range(level[own])), 0)
  if (max(ranges) > visible) pieces[[which.max(ranges)]]
}

#' @return List of integer vectors: rows that sketch the path, and then fewer of them.
#' @noRd
drift_waypoints <- function(level, rows) {
  extremes <- sort(rows[c(which.min(level[rows]), which.max(level[rows]))])
  ends <- range(rows)
  # An extreme is a turn if the way between it and its end is large. If not, the end stands for it.
  legs <- abs(level[ends] - level[extremes]) / abs(diff(level[extremes]))
  is_turn <- legs > large_turn
  sketch <- sort(c(ends, extremes[is_turn]))
  # A path with no such turn may still go a long way back.
  path <- sign(diff(level[extremes])) * level[rows]
  setback <- cummax(path) - path
  trough <- which.max(setback)
  crest <- max(which(setback[seq_len(trough)] == 0))
  is_set_back <- !any(is_turn) && setback[trough] > large_turn * abs(diff(level[extremes]))
  list(
    if (is_set_back) sort(unique(c(ends, rows[c(crest, trough)]))) else sketch, sketch,
    if (all(is_turn)) setdiff(sketch, ends[which.min(legs)]) else sketch, extremes
  )
}

#' "from 13 up to 32 (1948), down to 11", with a time for all but the ends of the series
#' @param rows Integer, in order.
#' @noRd
describe_path <- function(rows, fit, level) {
  levels <- level[rows]
  unit <- min(max(abs(levels)), diff(range(levels)) * 3)
  # Growth can span many powers of ten, and each level then needs digits of its own.
  units <- if (fit$model$family == "continuous") unit else pmin(levels, unit)
  times <- format_times(fit$series, fit$series$time[rows])
  times <- sprintf(if (fit$series$calendar$kind == "index") " (at %s)" else " (%s)", times)
  points <- paste0(
    mapply(format_measure, levels, units), ifelse(rows %in% c(1, length(level)), "", times)
  )
  moves <- paste(ifelse(diff(levels) > 0, "up to", "down to"), points[-1])
  paste("from", points[1], toString(moves))
}

describe_joint_drift <- function(fit) {
  drifting <- which(unlist(each_column(fit, mostly_drifts)) & is_informative(fit))
  for (column in drifting) {
    name <- shorten(column_labels(colnames(fit$series$value)[column], fit$series), 14)
    subject <- if (length(drifting) == 1) {
      sprintf("The baseline of %s drifts", name)
    } else {
      sprintf("%s baselines drift, that of %s", format_count(length(drifting)), name)
    }
    line <- describe_drift(column_fit(fit, column), subject)
    if (!is.null(line)) {
      return(line)
    }
  }
}
