# Bursts that the baseline rose or fell with. A drift or a steep trend can take up an outbreak, and
# then it has no segment and no outlier. It still stands out from the values on both sides of it.

#' @param rows List from `departures()`.
#' @param columns Integer: how many columns are looked through.
#' @return List of `start`, `end`, `probability` and the usual `level` beside each, or `NULL`.
#' @noRd
absorbed_bursts <- function(fit, rows, columns) {
  moves <- segment_roles(fit) != "steady" & (segment_drifts(fit) | fit$model$trend)
  seen <- if (any(moves)) which(is.finite(rows$value + rows$noise))
  count <- length(seen)
  longest <- ceiling(longest_burst(fit))
  flank <- 2 * ((least_flank * longest) %/% 2) + 1
  if (longest < 2 || count <= flank) {
    return(NULL)
  }
  # Rates are straightened as counts of a typical size.
  typical <- mean(count_sizes(fit), na.rm = TRUE)
  gaps_of <- function(power) {
    straighten <- normal_scale(fit, power)
    own <- lapply(rows[c("value", "lower", "upper")], function(all) straighten(typical * all[seen]))
    flank_gaps(own$value, (own$upper - own$lower) / (2 * stats::qnorm(0.975)), flank)
  }
  rises <- gaps_of(1 / 3)
  # The cube root would overstate a run of zeros. Two thirds makes Poisson counts symmetric.
  falls <- if (is_counted(fit)) gaps_of(2 / 3) else rises
  falls[c("before", "after")] <- list(-falls$before, -falls$after)
  runs <- join_rows(outlying_runs(rises), outlying_runs(falls))
  size <- runs$end - runs$start + 1
  log_odds <- outlier_log_odds(runs$score, count * columns)
  is_moving <- moves[row_segments(fit)][seen]
  kept <- which(log_odds > 0 & size <= longest & is_moving[runs$start] & is_moving[runs$end])
  runs <- pick_rows(runs, kept)
  beside <- replace(rows$value[seen], rows_within(runs), NA)
  level <- span_means(
    beside,
    list(start = pmax.int(runs$start - longest, 1), end = pmin.int(runs$end + longest, count))
  )
  list(
    start = seen[runs$start], end = seen[runs$end], probability = stats::plogis(log_odds[kept]),
    level = level
  )
}

#' How far each value lies from the median of the `flank` values on either side
#'
#' The unit is what such gaps usually are, so the swings of a drift or of a cycle are no bursts.
#' @param noise Numeric: the deviation of each value about the fit.
#' @param flank Odd number.
#' @return List of `before` and `after`, and the `correlation` of neighbouring gaps.
#' @noRd
flank_gaps <- function(values, noise, flank) {
  # Less than this is rounding.
  noise <- pmax.int(noise, 1e-9 * abs(values), sqrt(.Machine$double.xmin), na.rm = TRUE)
  # A count's noise is small on its scale where its rate is high, which would flatter a burst.
  noise <- pmax.int(noise, stats::runmed(noise, flank, endrule = "constant"))
  medians <- stats::runmed(values, flank, endrule = "constant")
  reach <- (flank + 1) / 2
  gap <- function(shift) {
    (values - medians[pmin.int(pmax.int(seq_along(values) + shift, 1), length(values))]) / noise
  }
  before <- gap(-reach)
  # Bursts may fill a tenth of the series, and barely move this quantile or the clipped products.
  unit <- max(stats::quantile(abs(before), 0.8, names = FALSE) / stats::qnorm(0.9), 1)
  clipped <- pmin.int(pmax.int(before / unit, -1), 1)
  alike <- sum(clipped[-1] * clipped[-length(clipped)]) / max(sum(clipped^2), 1)
  list(before = before / unit, after = gap(reach) / unit, correlation = max(alike, 0))
}

#' Runs of values above the band about their flanks, which the series enters and leaves
#' @param gaps List from `flank_gaps()`.
#' @return List of `start`, `end` and the normal `score` of its height above the higher flank.
#' @noRd
outlying_runs <- function(gaps) {
  middle <- (gaps$before + gaps$after) / 2
  count <- length(middle)
  above <- which(middle > stats::qnorm(0.975))
  apart <- diff(c(-Inf, above, Inf)) > longest_lull + 1
  runs <- list(start = above[apart[-length(apart)]], end = above[apart[-1]])
  runs <- pick_rows(runs, runs$end > runs$start & runs$start > 1 & runs$end < count)
  size <- runs$end - runs$start + 1
  leading <- list(start = pmax.int(runs$start - size, 1), end = runs$start - 1)
  trailing <- list(start = runs$end + 1, end = pmin.int(runs$end + size, count))
  height <- pmax.int(span_means(pmin.int(gaps$before, gaps$after), runs), 0)
  # As if all its rows were as alike as neighbours are, which errs towards no episode.
  runs$score <- height * sqrt(size / (1 + (size - 1) * gaps$correlation))
  shoulder <- pmax.int(span_means(middle, leading), span_means(middle, trailing))
  pick_rows(runs, which(shoulder < span_means(middle, runs) / 2))
}
