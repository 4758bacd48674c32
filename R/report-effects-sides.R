# Where the two sides of each change lie. src/selection/main_effects.h measures them.

#' @return List: for each change, the segments `before` and `after` it that it is measured between,
#'   and whether it `is_averaged` over the whole stretches on its sides.
#' @noRd
measured_sides <- function(fit) recall(fit, "sides", find_sides(fit))

find_sides <- function(fit) {
  roles <- segment_roles(fit)
  change <- seq_along(roles[-1])
  main <- is_main(fit) %in% TRUE
  stretch <- stretch_numbers(fit)
  stays <- which(roles != "passing")
  stay <- findInterval(change, stays)
  before <- pmax.int(stays[stay], match(stretch[change], stretch))
  after <- pmin.int(stays[stay + 1L], findInterval(stretch[change + 1L], stretch))
  before[!main] <- change[!main]
  after[!main] <- change[!main] + 1L
  is_steady <- main & (roles[before] == "steady" | roles[after] == "steady")
  list(before = before, after = after, is_averaged = is_steady | is_new_pattern(fit))
}

is_new_pattern <- function(fit) {
  seq_along(change_indices(fit)) %in% which(fit[["outline"]]$grade == "pattern")
}

#' The deviation of Gaussian values that would fill the band of the plot. Like the noise, that of a
#' main change is of all that lasts as far as the next ones.
#' @param view A fit of one series, or the view of one column.
#' @return List of `before` and `after`, for each change and on the scale of the model.
#' @noRd
side_spreads <- function(view) {
  parts <- fit_components(view)
  link <- family_link(view$model$family)$linkfun
  width <- (link(parts$noise_upper) - link(parts$noise_lower)) / (2 * stats::qnorm(0.975))
  own <- slice_means(replace(width, !is.finite(width), NA), row_segments(view))
  rows <- (view$segments$end - view$segments$start + 1) * (segment_roles(view) != "passing")
  stretch <- stretch_numbers(view)
  unit <- max(own, .Machine$double.xmin, na.rm = TRUE)
  sums <- rowsum(cbind(rows * (own / unit)^2, rows * !is.na(own)), stretch, na.rm = TRUE)
  pooled <- unit * sqrt(sums[, 1] / sums[, 2])
  lapply(measured_sides(view)[c("before", "after")], function(segment) {
    unname(ifelse(is_main(view) %in% TRUE, pooled[stretch[segment]], own[segment]))
  })
}

#' @param levels List from `read_effects()`: effects on the level.
#' @return Numeric: the deviation of the noise before each, in the units of its size. That of a
#'   panel's common change is the median of its units'.
#' @noRd
noise_before <- function(fit, levels) {
  if (!is_joint(fit)) {
    return(own_noise_before(fit, levels))
  }
  noise <- numeric(length(levels$change))
  for (column in unique(levels$column)) {
    own <- pick_rows(levels, levels$column == column)
    views <- if (column > 0) list(column_fit(fit, column)) else each_column(fit, identity)
    each <- do.call(cbind, lapply(views, own_noise_before, own))
    noise[levels$column == column] <- apply(each, 1, stats::median)
  }
  noise
}

own_noise_before <- function(fit, levels) {
  if (is_counted(fit)) {
    size <- middle_value(count_sizes(fit))
    return(sqrt(count_variance(count_law(fit, within_reach(levels$before), size))) / size)
  }
  segment <- measured_sides(fit)$before[levels$change]
  variance <- regime_moments(fit)["variance", fit$segments$regime[segment]] *
    rep_len(noise_steps(fit), length(fit$series$value))[fit$segments$end[segment]]
  scale <- fit$scaling$value
  unname(sqrt(variance)) * abs(scale$unit) * if (isTRUE(scale$log)) exp(levels$before) else 1
}
