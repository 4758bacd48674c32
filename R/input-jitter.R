# Equal values, whole numbers and exact zeros tell the engine how a series was recorded. Arithmetic
# blurs them in the last digits, so they are restored here, once, and no later step needs a
# tolerance. Only the engine sees the restored values.

# The engine's sums of squares resolve no noise under about this share of their root (see
# variance_floor.h), so nothing is lost that a fit could have shown.
unresolved_share <- 1e-7
# Logarithms resolve small values in proportion, so a positive series moves by no more than this
# share of each value.
unresolved_ratio <- 1e-4

#' @param values Double vector, or matrix with a series in each column. May hold `NA`.
#' @return The same, with what lies within jitter of a decimal grid put on it, or else with values
#'   that differ only by jitter made equal.
#' @noRd
without_jitter <- function(values) {
  if (is.matrix(values)) {
    for (column in seq_len(ncol(values))) values[, column] <- without_jitter(values[, column])
    return(values)
  }
  if (anyNA(values)) {
    seen <- !is.na(values)
    return(replace(values, seen, without_jitter(values[seen])))
  }
  if (length(values) < 3) {
    return(values)
  }
  # A few thousand rows show the spread and the jitter.
  at <- seq.int(1, length(values) - 2, by = ceiling(length(values) / 4096))
  tolerance <- unresolved_share * lasting_spread(values, at)
  if (!is.finite(tolerance) || tolerance == 0) {
    return(values)
  }
  on_decimal_grid(values, tolerance) %||% with_ties(values, jitter_reach(values, at, tolerance))
}

#' The root sum of squares about the median, without spikes of a row or two, as the engine takes it
#' @param at Integer: the first of each three rows that are looked at.
#' @noRd
lasting_spread <- function(values, at) {
  centre <- middle_value(values[at])
  distance <- function(shift) abs(values[at + shift] - centre)
  lasting <- pmin.int(distance(0), distance(1), distance(2))
  largest <- max(lasting)
  largest * sqrt(sum((lasting / largest)^2))
}

#' @return The values rounded to some number of decimals, or `NULL` if no number suits them all.
#' @noRd
on_decimal_grid <- function(values, tolerance) {
  rounded <- function(values, per_unit) {
    on_grid <- round(values * per_unit) / per_unit
    error <- abs(on_grid - values)
    # Other values are within a tenth of a step one time in five.
    fits <- max(error) <= min(tolerance, 0.1 / per_unit) &&
      (min(values) <= 0 || all(error <= unresolved_ratio * values))
    if (isTRUE(fits)) on_grid
  }
  # The first grid holds all coarser ones. Powers of ten are exact up to the 22nd.
  decimals <- floor(-log10(10 * tolerance)) + 0:4
  # A few values rule out most grids. The 0 leaves the test of logarithms to all of them.
  some <- c(0, values[seq.int(1, length(values), length.out = min(length(values), 16))])
  for (per_unit in 10^unique(pmin.int(pmax.int(decimals, 0), 22))) {
    found <- if (!is.null(rounded(some, per_unit))) rounded(values, per_unit)
    if (!is.null(found)) {
      return(found)
    }
  }
}

#' How far apart jitter puts equal values
#'
#' It shows as moves that are far smaller than the rest, with few of the sizes between.
#' @return Number; 0 if there is no jitter.
#' @noRd
jitter_reach <- function(values, at, tolerance) {
  moves <- abs(values[at + 1] - values[at])
  small <- moves[moves > 0 & moves <= tolerance]
  if (length(small) == 0) {
    return(0)
  }
  # The median move is about one deviation of the jitter, and no sample of it spans ten. Errors of
  # arithmetic are less alike, but far smaller than the tolerance.
  reach <- max(10 * middle_value(small), 1e-4 * tolerance)
  if (sum(small <= reach) > sum(moves > reach & moves <= 100 * reach)) reach else 0
}

#' Each group of values within `reach` of each other becomes its median, or 0 if that is as near
#' @noRd
with_ties <- function(values, reach) {
  if (reach == 0) {
    return(values)
  }
  ranked <- order(values)
  sorted <- values[ranked]
  last <- c(which(diff(sorted) > reach), length(sorted))
  first <- c(1, last[-length(last)] + 1)
  middle <- sorted[(first + last) %/% 2]
  # A longer chain is a slow path.
  is_tie <- sorted[last] - sorted[first] <= 2 * reach &
    (sorted[1] <= 0 | reach <= unresolved_ratio * middle)
  middle[abs(middle) <= reach] <- 0
  group <- rep.int(seq_along(first), last - first + 1)
  replace(values, ranked, ifelse(is_tie[group], middle[group], sorted))
}
