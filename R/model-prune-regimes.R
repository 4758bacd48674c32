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
  drawn <- drawn_segments(fit, segments)
  # Half of a typical step keeps apart the levels that the kept changes move between.
  widest <- apply(abs(diff(t(drawn$level))), 2, stats::median, na.rm = TRUE) / 2
  reach <- pmin(marking_rule$step * drawn$spread, pmax(widest, drawn$spread / 2))
  is_alike <- function(one, others) {
    near <- abs(drawn$level[, others, drop = FALSE] - drawn$level[, one]) <=
      pmax(reach[, others, drop = FALSE], reach[, one])
    spread <- drawn$spread[, others, drop = FALSE]
    own <- drawn$spread[, one]
    near <- near & pmax(spread, own) <= alike_spreads * pmin(spread, own)
    colSums(!near, na.rm = TRUE) == 0
  }
  # Lines, and neighbours that differ in what the eye does not see, are left to the evidence.
  is_hidden <- vapply(seq_len(count - 1), function(one) is_alike(one, one + 1L), NA)
  is_plain <- colSums(abs(drawn$rise) > reach, na.rm = TRUE) == 0 &
    !c(is_hidden, FALSE) & !c(FALSE, is_hidden)
  regime <- seq_len(count)
  models <- integer()
  for (one in intersect(order(segments$start - segments$end), which(is_plain))) {
    found <- setdiff(models[is_alike(one, models)], regime[c(one - 1L, one + 1L)])
    gaps <- abs(drawn$level[, found, drop = FALSE] - drawn$level[, one]) / reach[, one]
    if (length(found) == 0) models <- c(models, one)
    regime[one] <- c(found[order(colSums(gaps, na.rm = TRUE))], one)[1]
  }
  if (anyDuplicated(regime) > 0) match(regime, unique(regime)) - 1L
}

#' What the whole fit draws in each segment, less the season and the regressors
#' @return List of matrices, columns by segments: the mean `level` of its baseline, the `spread`
#'   of its band about that, and the `rise` from the first half to the second.
#' @noRd
drawn_segments <- function(fit, segments) {
  parts <- fit_components(fit)
  remove <- function(values) as.matrix(backdrop_of(fit, parts)$remove(values))
  baseline <- remove(component_sum(parts))
  spread <- (remove(parts$noise_upper) - remove(parts$noise_lower)) / (2 * stats::qnorm(0.975))
  baseline[passing_rows(fit), ] <- spread[passing_rows(fit), ] <- NA
  segment <- findInterval(seq_len(nrow(baseline)), segments$start)
  is_late <- seq_along(segment) > ((segments$start + segments$end) / 2)[segment]
  means <- function(values, is_used = TRUE) {
    t(apply(values * ifelse(is_used, 1, NA), 2, slice_means, segment))
  }
  level <- means(baseline)
  departure <- abs(baseline - t(level)[segment, ])
  list(
    level = level, spread = means(pmax(spread, departure)),
    rise = means(baseline, is_late) - means(baseline, !is_late)
  )
}
