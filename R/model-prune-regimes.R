# The regimes of a pruned fit. Evidence tells any two long segments apart, but a fit that drops
# small changes should not keep differences as small as those.

# Spreads within this factor of each other look the same in a plot.
alike_spreads <- 2

#' @param segments List from `group_segments()`: the segments that are left.
#' @param most Integer: the most regimes allowed.
#' @return Integer: a regime for each, from 0. `NULL` leaves them all to the evidence.
#' @noRd
pruned_regimes <- function(fit, segments, most) {
  regimes <- alike_regimes(fit, segments)
  if (length(unique(regimes %||% segments$start)) <= most) {
    return(regimes)
  }
  # Each keeps its commonest regime, unless that would join it to the one before.
  apart <- function(before, own) if (own == before) (own + 1L) %% most else own
  Reduce(apart, segments$regime - 1L, accumulate = TRUE)
}

#' @return Integer: a regime for each segment, from 0. `NULL` if no two look alike.
#' @noRd
alike_regimes <- function(fit, segments) {
  count <- length(segments$start)
  if (count < 3) {
    return(NULL)
  }
  looks <- segment_looks(fit, segments)
  # Half of a typical step keeps apart the levels that the kept changes move between.
  widest <- apply(abs(diff(t(looks$level))), 2, stats::median, na.rm = TRUE) / 2
  reach <- pmin(marking_rule$step * looks$spread, pmax(widest, looks$spread / 2))
  is_alike <- function(one, others) {
    near <- abs(looks$level[, others, drop = FALSE] - looks$level[, one]) <=
      pmax(reach[, others, drop = FALSE], reach[, one])
    spread <- looks$spread[, others, drop = FALSE]
    own <- looks$spread[, one]
    near <- near & pmax(spread, own) <= alike_spreads * pmin(spread, own)
    colSums(!near, na.rm = TRUE) == 0
  }
  # Lines, and neighbours that differ in what the eye does not see, are left to the evidence.
  is_hidden <- vapply(seq_len(count - 1), function(one) is_alike(one, one + 1L), NA)
  is_plain <- colSums(abs(looks$rise) > reach, na.rm = TRUE) == 0 &
    !c(is_hidden, FALSE) & !c(FALSE, is_hidden)
  regime <- seq_len(count)
  models <- integer()
  for (one in intersect(order(segments$start - segments$end), which(is_plain))) {
    found <- setdiff(models[is_alike(one, models)], regime[c(one - 1L, one + 1L)])
    gaps <- abs(looks$level[, found, drop = FALSE] - looks$level[, one]) / reach[, one]
    if (length(found) == 0) models <- c(models, one)
    regime[one] <- c(found[order(colSums(gaps, na.rm = TRUE))], one)[1]
  }
  if (anyDuplicated(regime) > 0) match(regime, unique(regime)) - 1L
}

#' @return List of matrices, columns by segments: the median `level` less the season and the
#'   regressors, the `spread` about it, and the `rise` from the first half to the second.
#' @noRd
segment_looks <- function(fit, segments) {
  values <- as.matrix(backdrop_of(fit, fit_components(fit))$remove(fit$series$value))
  values[passing_rows(fit), ] <- NA
  looks <- vapply(seq_along(segments$start), function(segment) {
    apply(values[segments$start[segment]:segments$end[segment], , drop = FALSE], 2, look_of)
  }, matrix(0, 3, ncol(values)))
  lapply(c(level = 1, spread = 2, rise = 3), function(row) matrix(looks[row, , ], ncol(values)))
}

#' The spread is a deviation from the middle 80% of the values, as in src/importance/picture.h
#' @noRd
look_of <- function(values) {
  values <- values[!is.na(values)]
  edges <- stats::quantile(values, c(0.1, 0.5, 0.9), names = FALSE)
  is_late <- seq_along(values) > length(values) / 2
  c(
    edges[2], (edges[3] - edges[1]) / (2 * stats::qnorm(0.9)),
    stats::median(values[is_late]) - stats::median(values[!is_late])
  )
}
