# Single values, and runs too short to be segments, that lie far from the usual course.

# An outlier is Cauchy, on this scale in deviations of the noise: half of them lie beyond
# what noise does once in two million rows.
outlier_scale <- 5

#' @param parts List from `usual_components()`.
#' @return List with an entry for each row: its `value` less the season and the regressors, its
#'   `baseline`, the deviation of its `noise`, all as rates for counts, and its normal `score`.
#'   `lower` and `upper` are the band about `value`.
#' @noRd
departures <- function(fit, parts) {
  backdrop <- backdrop_of(fit, parts)
  is_count <- is_counted(fit)
  straighten <- normal_scale(fit)
  # A band of whole numbers reaches half a step further.
  lower <- parts$noise_lower - is_count / 2
  upper <- parts$noise_upper + is_count / 2
  centre <- straighten(component_sum(parts))
  band <- lapply(list(lower = lower, upper = upper), backdrop$remove)
  list(
    value = backdrop$remove(fit$series$value), baseline = parts$baseline / count_sizes(fit),
    noise = (band$upper - band$lower) / (2 * stats::qnorm(0.975)), lower = band$lower,
    upper = band$upper,
    score = normal_scores(
      straighten(fit$series$value) - centre, centre - straighten(lower), straighten(upper) - centre,
      centre
    )
  )
}

#' @param power Number, for counts. A third is Wilson and Hilferty's.
#' @return Function: takes values to a scale on which their noise is nearly normal.
#' @noRd
normal_scale <- function(fit, power = 1 / 3) {
  if (is_counted(fit)) {
    return(function(values) pmax.int(values + 0.5, 0)^power)
  }
  if (fit$model$family == "log") function(values) log(pmax.int(values, 0)) else identity
}

#' The log odds that a normal score is an outlier, if one is expected among `count`
#' @param df Number: the degrees of freedom from which the noise is known.
#' @noRd
outlier_log_odds <- function(score, count, df = Inf) {
  score <- pmin.int(abs(score), 1e6)
  outlier <- stats::dcauchy(score, 0, outlier_scale, log = TRUE)
  outlier - stats::dt(score, df, log = TRUE) - log(count)
}

#' Each side of the band counts as 1.96 deviations, once it is wide enough to hold its share of
#' the values, or all but three of a short series
#' @param gap,below,above Numeric: how far each value, and each edge of its band, is from `centre`.
#' @noRd
normal_scores <- function(gap, below, above, centre) {
  # A band may end at its centre, as at a floor or in a constant run. Less than this is rounding.
  least <- pmax.int((below + above) / 10, 1e-9 * abs(centre), .Machine$double.xmin)
  ratio <- gap / pmax.int(replace(below, which(gap > 0), above[which(gap > 0)]), least)
  seen <- ratio[!is.na(ratio)]
  outside <- max(floor(0.025 * length(seen)), 3)
  edges <- c(1 + outside, length(seen) - outside)
  reach <- if (edges[1] < edges[2]) c(-1, 1) * sort.int(seen, partial = edges)[edges] else c(1, 1)
  stats::qnorm(0.975) * ratio / pmax.int(reach, 1)[1 + (gap > 0)]
}

#' @param rows List from `departures()`.
#' @param columns Integer: how many columns are looked through.
#' @return List of `start`, `end`, `probability` and `level`, with a span from each stray value to
#'   where the series has come half of the way back.
#' @noRd
outlying_values <- function(fit, rows, columns) {
  seen <- which(!is.na(rows$score))
  score <- rows$score[seen]
  # The level, each lag and the outlier itself take a degree of freedom.
  df <- max(length(seen) - fit$model$order - 2, 3)
  log_odds <- outlier_log_odds(score, length(seen) * columns, df)
  is_outlier <- log_odds > 0
  at <- which(is_outlier)
  value <- rows$value[seen]
  side <- sign(score[at])
  usual <- c(NA, which(!is_outlier))
  level <- rows$baseline[seen[at]]
  # Lags expect an outlier to echo. The next value misses that, but is like those before.
  latest <- value[usual[findInterval(at, usual[-1]) + 1L]]
  from <- pmax.int(side * level, side * latest, na.rm = TRUE)
  halfway <- (side * value[at] + from) / 2
  is_open <- is_apart <- side * value[at] - from > abs(value[at] - level) / 2
  end <- at
  for (step in seq_len(ceiling(lasting_rows(fit)))) {
    is_open <- is_open & (side * value[at + step] > halfway) %in% TRUE
    end <- end + is_open
  }
  # What has not come back by then is a shock that the baseline took up.
  kept <- which(is_apart & !is_open)
  list(
    start = seen[at[kept]], end = seen[end[kept]], probability = stats::plogis(log_odds[at[kept]]),
    level = level[kept]
  )
}
