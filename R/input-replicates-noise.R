# Whether the rows of a time share noise of that time's own.

# With fewer rows than this for each time, pooling loses little, and keeps the lags.
least_rows_of_time <- 1.5
# The variance of a time's mean, over what the spread of its rows would give it.
variance_ratios <- c(1, exp(seq(0.05, 14, by = 0.1)))
# The contrasts that straddle a change or hold an outlier: their share, and their Cauchy scale.
outlying_contrasts <- c(share = 0.02, scale = 10)
# Neighbouring second differences have correlations of -2/3 and 1/6, so each tells this much less.
contrast_overlap <- 1 + 2 * (4 / 9 + 1 / 36)
# So many contrasts fix the ratio within a few per cent.
most_contrasts <- 5000

#' @param series A `vsbt_series` with repeated times.
#' @param family String: the one that was asked for, or "auto".
#' @return List: `is_independent`, a flag; `between`, the share of a row's variance that its time
#'   has; and `slopes`, of each column on each regressor within times.
#' @noRd
replicate_noise <- function(series, family) {
  group <- time_groups(series)
  size <- row_sizes(series)
  values <- replicate_values(series, family)
  slopes <- slopes_within(values, series$xreg, size, group)
  if (!is.null(series$xreg)) values <- values - series$xreg %*% slopes
  times <- length(unique(group[size > 0]))
  if (sum(size > 0) < least_rows_of_time * times) {
    return(list(is_independent = FALSE, between = 1, slopes = slopes))
  }
  position <- series$position[!duplicated(group)]
  likelihood <- 0
  for (column in seq_len(ncol(values))) {
    contrasts <- time_contrasts(values[, column], size, group, position)
    likelihood <- likelihood + ratio_likelihood(contrasts)
  }
  # Times have no noise of their own with probability 1/2. Else its share of a mean's is uniform.
  prior <- c(1, proportions(1 / variance_ratios[-1]))
  posterior <- prior * exp(likelihood - max(likelihood))
  ratio <- variance_ratios[-1][which.max(likelihood[-1])]
  between <- (ratio - 1) / (ratio - 1 + sum(size) / times)
  list(
    is_independent = posterior[1] > sum(posterior[-1]),
    between = if (ratio == max(variance_ratios)) 1 else between, slopes = slopes
  )
}

#' @return Matrix of regressors by columns: least squares with a level for each time.
#' @noRd
slopes_within <- function(values, xreg, size, group) {
  slopes <- matrix(0, length(colnames(xreg)), ncol(values))
  for (column in seq_len(ncol(values) * (nrow(slopes) > 0))) {
    both <- cbind(values[, column], xreg)
    is_used <- size > 0 & !is.na(both[, 1])
    apart <- both - group_means(both, size * is_used, group)[group, , drop = FALSE]
    if (!any(apart[is_used, -1] != 0)) next
    line <- stats::lm.wfit(apart[is_used, -1, drop = FALSE], apart[is_used, 1], size[is_used])
    slopes[, column] <- replace(line$coefficients, is.na(line$coefficients), 0)
  }
  slopes
}

#' How far each time's mean lies from the line through its neighbours'
#'
#' Each is measured by the spread within those three times, so neither a trend, nor heavy tails,
#' nor a change in the spread passes for noise between times.
#' @return List of `t`, Student's statistics, and their `df`.
#' @noRd
time_contrasts <- function(value, size, group, position) {
  size[is.na(value)] <- 0
  value <- value / max(abs(value), .Machine$double.xmin, na.rm = TRUE)
  mean <- group_means(as.matrix(value), size, group)[, 1]
  sums <- rowsum(cbind(size, size > 0, size * (value - mean[group])^2), group, na.rm = TRUE)
  kept <- which(sums[, 1] > 0)
  count <- max(length(kept) - 2, 0)
  firsts <- unique(round(seq(1, count, length.out = min(count, most_contrasts))))
  trios <- matrix(kept[outer(firsts, 0:2, "+")], ncol = 3)
  of_trios <- function(values) matrix(values[trios], ncol = 3)
  time <- of_trios(position)
  later <- (time[, 2] - time[, 1]) / (time[, 3] - time[, 1])
  weights <- cbind(1 - later, rep(-1, length(later)), later)
  df <- rowSums(of_trios(sums[, 2] - 1))
  variance <- rowSums(of_trios(sums[, 3])) / df * rowSums(weights^2 / of_trios(sums[, 1]))
  t <- rowSums(weights * of_trios(mean)) / sqrt(variance)
  list(t = t[df > 0 & !is.nan(t)], df = df[df > 0 & !is.nan(t)])
}

#' @return Double: the log likelihood of each of `variance_ratios`.
#' @noRd
ratio_likelihood <- function(contrasts) {
  # Rows that agree exactly fit the largest ratio.
  t <- pmin(abs(contrasts$t), sqrt(max(variance_ratios)))
  share <- outlying_contrasts[["share"]]
  outlying <- share * stats::dcauchy(t, 0, outlying_contrasts[["scale"]])
  at_zero <- stats::dt(0, contrasts$df)
  vapply(variance_ratios, function(ratio) {
    usual <- at_zero * (1 + t^2 / ratio / contrasts$df)^(-(contrasts$df + 1) / 2) / sqrt(ratio)
    sum(log((1 - share) * usual + outlying)) / contrast_overlap
  }, 0)
}

# The times whose spreads say what is usual for the middle one.
usual_spread_times <- 9
# Even the variance of two rows is this many times its median in only one time of a hundred.
most_usual_spread <- 15

#' A time that holds an outlier, or a change, has a mean that says less
#' @param values,means Matrices: the rows, and the mean of each `group` of them.
#' @return Double: for each time, the factor on the variance of its rows. It is 1 for most.
#' @noRd
excess_spread <- function(values, means, size, group) {
  excess <- rep(1, nrow(means))
  for (column in seq_len(ncol(means))) {
    apart <- values[, column] - means[group, column]
    apart <- apart / max(abs(apart), .Machine$double.xmin, na.rm = TRUE)
    sums <- rowsum(cbind(size * apart^2, size > 0 & !is.na(apart)), group, na.rm = TRUE)
    told <- which(sums[, 2] > 1)
    if (length(told) < usual_spread_times) next
    spread <- sums[told, 1] / (sums[told, 2] - 1)
    usual <- stats::runmed(spread, usual_spread_times, endrule = "constant")
    own <- ifelse(usual > 0, spread / usual - most_usual_spread + 1, 1)
    excess[told] <- pmax(excess[told], pmin(own, max(variance_ratios)))
  }
  excess
}
