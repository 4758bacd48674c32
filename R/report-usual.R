# The usual course of a series: its components, as if nothing brief had happened. Episodes are
# departures from it, and the plot of the main changes draws it.

#' @param fit A fit of one series, or the view of one column.
#' @return List, as from `fit_components()`. Passing segments go on as the segment beside them, and
#'   a steady run has one level, with a band that holds 95% of its values. The regimes of a
#'   chain are all usual.
#' @noRd
usual_components <- function(fit) {
  parts <- fit_components(fit)
  roles <- segment_roles(fit)
  if (all(roles == "lasting") || is_chain(fit)) {
    return(parts)
  }
  backdrop <- backdrop_of(fit, parts)
  value <- backdrop$remove(fit$series$value)
  usual <- cbind(
    parts$baseline / count_sizes(fit), backdrop$remove(parts$noise_lower),
    backdrop$remove(parts$noise_upper)
  )
  states <- group_segments(fit, replace(state_numbers(fit), roles != "steady", NA))
  for (state in seq_along(states$start)) {
    rows <- states$start[state]:states$end[state]
    band <- stats::quantile(value[rows], c(0.025, 0.975), names = FALSE, na.rm = TRUE)
    usual[rows, ] <- rep(c(mean(value[rows], na.rm = TRUE), band), each = length(rows))
  }
  passing <- pick_rows(fit$segments, roles == "passing")
  models <- rep(model_rows(fit)[roles == "passing"], passing$end - passing$start + 1L)
  usual[rows_within(passing), ] <- usual[models, ]
  baseline <- usual[, 1] * count_sizes(fit)
  growth <- if (backdrop$multiplies) ifelse(parts$baseline > 0, baseline / parts$baseline, 1) else 1
  list(
    baseline = baseline, season = parts$season * growth, regressors = parts$regressors * growth,
    noise_lower = backdrop$restore(usual[, 2]), noise_upper = backdrop$restore(usual[, 3])
  )
}

#' What the season, the regressors and any exposure or trials do to each row
#' @param parts List, as from `fit_components()`.
#' @return List: whether the first two multiply the baseline, and functions of a value for each row
#'   that `remove` them all and `restore` them.
#' @noRd
backdrop_of <- function(fit, parts) {
  outside <- parts$season + parts$regressors
  multiplies <- fit$model$family != "continuous"
  shift <- if (multiplies) 0 else outside
  factor <- if (multiplies) ifelse(parts$baseline > 0, 1 + outside / parts$baseline, 1) else 1
  # A rate that the season takes to 0 can come out of the subtraction as less.
  factor <- pmax.int(factor, .Machine$double.eps) * count_sizes(fit)
  list(
    multiplies = multiplies, remove = function(values) (values - shift) / factor,
    restore = function(values) values * factor + shift
  )
}

#' @return Integer: for each passing segment, the nearest row of a state on its own side of any
#'   main change. The entries of other segments mean nothing.
#' @noRd
model_rows <- function(fit) {
  stays <- which(segment_roles(fit) != "passing")
  place <- findInterval(seq_along(fit$segments$end), stays)
  stretch <- cumsum(c(1L, is_main(fit) %in% TRUE))
  ifelse(
    stretch == stretch[stays[place]],
    fit$segments$end[stays[place]], fit$segments$start[stays[place + 1L]]
  )
}
