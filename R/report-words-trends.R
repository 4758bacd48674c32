# Slopes, trends and drift in words.

# The moves of a drift that one sentence can hold.
most_moves <- 3
# A drift that is less than this share of the baseline's range, beside its jumps, hardly shows.
least_visible_drift <- 1 / 20
# The values that print() fits again without drift, which takes about a second at most.
most_refitted <- 1e4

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
#' @return Character: sentences, or none.
#' @noRd
describe_baseline <- function(fit) {
  if (fit$method != "search") {
    return(NULL)
  }
  if (inherits(fit, "vsbt_joint")) {
    return(c(describe_joint_drift(fit), describe_without_drift(fit)))
  }
  if (mostly_drifts(fit)) {
    return(c(paste("The baseline drifts:", describe_drift(fit)), describe_without_drift(fit)))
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

#' @return String: the largest moves between its turns, in time order.
#' @noRd
describe_drift <- function(fit) {
  course <- linked_path(fit)
  stretches <- baseline_stretches(fit, course)
  # A turn ends one move and starts the next.
  from <- (stretches$start - !stretches$start %in% fit$segments$start)[stretches$drifts]
  to <- stretches$end[stretches$drifts]
  told <- sort(utils::head(order(-abs(course$baseline[to] - course$baseline[from])), most_moves))
  largest <- max(abs(course$level[to] - course$level[from]))
  if (largest <= least_visible_drift * diff(range(course$level))) {
    return("it moves little beside the changes; see vsbt_trends().")
  }
  ends <- c(from[told], to[told])
  levels <- course$level[ends]
  smallest <- min(abs(course$level[to[told]] - course$level[from[told]]))
  unit <- min(max(abs(levels)), diff(range(levels)) * 3, smallest * 30)
  # Growth can span many powers of ten, and each level then needs digits of its own.
  units <- if (fit$model$family == "continuous") unit else levels * min(unit / min(levels), 1)
  levels <- matrix(mapply(format_measure, levels, units), ncol = 2)
  times <- matrix(format_times(fit$series, fit$series$time[ends]), ncol = 2)
  moves <- sprintf(
    "%s from %s to %s (%s to %s)",
    ifelse(course$level[to[told]] > course$level[from[told]], "rose", "fell"),
    levels[, 1], levels[, 2], times[, 1], times[, 2]
  )
  joints <- c("", ifelse(diff(told) == 1, ", then ", ", later "))
  sprintf(
    "%s %s; see vsbt_trends().", if (length(told) < length(to)) "in its largest moves it" else "it",
    paste0(joints, moves, collapse = "")
  )
}

describe_joint_drift <- function(fit) {
  drifting <- which(unlist(each_column(fit, mostly_drifts)) & is_informative(fit))
  if (length(drifting) == 0) {
    return(NULL)
  }
  name <- shorten(names(drifting)[1], 20)
  opening <- if (length(drifting) == 1) {
    sprintf("The baseline of %s drifts:", name)
  } else {
    sprintf("The baselines of %s drift. As for %s,", count_of(length(drifting), "column"), name)
  }
  paste(opening, describe_drift(column_fit(fit, drifting[[1]])))
}

#' The changes that a drift may be standing in for
#' @noRd
describe_without_drift <- function(fit) {
  if (!isTRUE(fit$model$wander) || !"wander" %in% fit$model$automatic || is_pruned(fit)) {
    return(NULL)
  }
  series <- fit$series
  if (length(series$value) > most_refitted) {
    return("`wander = FALSE` looks for changes in its place.")
  }
  arguments <- replace(fit$arguments, "wander", FALSE)
  steady <- suppressWarnings(fit_series(series, search_settings(series, arguments), arguments))
  cuts <- change_indices(steady)
  if (all(cuts %in% change_indices(fit))) {
    return(NULL)
  }
  best <- sort(cuts[change_ranks(steady) <= most_moves])
  sprintf(
    "`wander = FALSE` finds %s, %safter %s.", count_of(length(cuts), "change"),
    if (length(best) < length(cuts)) "the chief ones " else "",
    toString(format_times(series, series$time[best]))
  )
}
