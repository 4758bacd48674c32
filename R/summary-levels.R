# The level of a segment is read from its observations, not from the regime's
# intercept: intercept / (1 - sum of ar) is wild near a unit root.

#' The level at both ends of each segment
#'
#' The mean of the segment or, when the model has a trend, its least-squares
#' line. Under Student noise the observations carry their weights.
#'
#' @param fit A `vsbt` fit.
#' @param segments Data frame: rows of `vsbt_segments(fit)`.
#' @return Data frame: `first` and `last`, a row per segment.
#' @noRd
segment_levels <- function(fit, segments) {
  if (!fit$model$trend && is.null(fit$weights)) {
    return(data.frame(first = segments$mean, last = segments$mean))
  }
  ends <- vapply(seq_len(nrow(segments)), function(segment) {
    rows <- segments$start[segment]:segments$end[segment]
    fit_level(
      row_positions(fit$series, rows), fit$series$value[rows], fit$weights[rows], fit$model$trend
    )
  }, numeric(2))
  data.frame(first = ends[1, ], last = ends[2, ])
}

#' Where rows lie in real time, in units of the typical step
#' @param series A `vsbt_series`.
#' @param rows Integer.
#' @noRd
row_positions <- function(series, rows) {
  if (is.null(series$position)) rows else series$position[rows]
}

#' @param position,value Numeric, one element per row of a segment.
#' @param weight Numeric like `value`, or NULL for equal weights.
#' @param trend Flag: whether the level may slope.
#' @return Numeric: the level at the first and at the last position.
#' @noRd
fit_level <- function(position, value, weight, trend) {
  ends <- position[c(1, length(position))]
  if (all(is.na(weight))) weight <- rep(1, length(value))
  if (anyNA(value) || anyNA(weight)) {
    known <- which(!is.na(value) & !is.na(weight))
    position <- position[known]
    value <- value[known]
    weight <- weight[known]
  }
  if (length(value) == 0) {
    return(c(NA_real_, NA_real_))
  }
  share <- weight / sum(weight)
  level <- sum(share * value)
  if (!trend || length(value) == 1) {
    return(c(level, level))
  }
  centre <- sum(share * position)
  offset <- position - centre
  leverage <- share * offset
  level + (ends - centre) * sum(leverage * (value - level)) / sum(leverage * offset)
}
