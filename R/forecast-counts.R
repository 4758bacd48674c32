# A mixture of laws of counts, such as the regimes of a chain make.

#' The least value that has at least `chance` at or below it, by bisection between those of the laws
#' @param laws List, each from `count_law()`.
#' @param share Matrix, rows by laws, whose rows add up to 1.
#' @noRd
count_mixture_quantile <- function(laws, share, chance) {
  own <- lapply(laws, count_quantile, chance)
  low <- do.call(pmin, own)
  high <- do.call(pmax, own)
  # Beyond 2^53 the middle of two counts may be one of them.
  while (any(high - low > 1e-12 * high)) {
    middle <- floor((low + high) / 2)
    is_below <- rowSums(share * vapply(laws, count_probability, middle, middle)) < chance
    low[is_below] <- pmin(middle + 1, high)[is_below]
    high[!is_below] <- middle[!is_below]
  }
  high
}

#' The probability of at most `value`, as `count_quantile()` has it
#' @param law List from `count_law()`.
#' @noRd
count_probability <- function(law, value) {
  if (!law$binomial) {
    return(stats::pnbinom(value, 1 / law$dispersion, mu = law$size * law$rate))
  }
  below <- stats::pbinom(value, law$size, law$rate)
  rows <- which(law$dispersion * (law$size - 1) > 1e-6 & law$rate > 0 & law$rate < 1)
  rows <- rows[order(law$size[rows])]
  is_summed <- cumsum(law$size[rows] + 20) <= most_summed_trials
  row <- rep(rows[is_summed], value[rows[is_summed]] + 1)
  hits <- sequence(value[rows[is_summed]] + 1) - 1
  shapes <- cbind(law$rate, 1 - law$rate)[row, , drop = FALSE] * (1 / law$dispersion[row] - 1)
  log_mass <- lchoose(law$size[row], hits) - lbeta(shapes[, 1], shapes[, 2]) +
    lbeta(shapes[, 1] + hits, shapes[, 2] + law$size[row] - hits)
  below[rows[is_summed]] <- rowsum(exp(log_mass), row, reorder = FALSE)
  rows <- rows[!is_summed]
  size <- law$size[rows]
  rate <- law$rate[rows]
  total <- size / (1 + law$dispersion[rows] * (size - 1)) - 1
  replace(below, rows, stats::pbeta((value[rows] + 0.5) / size, rate * total, (1 - rate) * total))
}
