# Lags can stand in for a trend or a season. These find out when they do, and read it from them.

#' Whether each segment drifts, with no level to return to
#'
#' The rule and its constants are those of src/regimes/regression/contrast_side.cpp. If most of the
#' series drifts, a segment that is persistent, or too short to tell, is taken to drift too. One
#' whose values are all the same never does.
#' @return Logical.
#' @noRd
drifting_segments <- function(fit) {
  segments <- fit$segments
  if (fit$model$order == 0 || has_bends(fit$model)) {
    return(logical(length(segments$end)))
  }
  lags <- lag_columns(fit$model)
  regimes <- vapply(regimes_in_use(fit), function(regime) {
    leverage <- sum(rowSums(regime$whitening[, lags, drop = FALSE])^2)
    c(1 - sum(regime$mean[lags]), sqrt(2 * regime$rate / regime_freedom(regime) * leverage))
  }, numeric(2))
  reversion <- regimes[1, segments$regime]
  size <- segments$end - segments$start + 1
  is_clear <- function(errors, count) errors > (1.5 + 0.7 * fit$model$trend) * sqrt(count) + 1.9
  precision <- 1 / regimes[2, ]^2
  all_revert <- is_clear(sum(regimes[1, ] * precision) / sqrt(sum(precision)), ncol(regimes))
  reverts <- reversion * size > 5 &
    (isTRUE(all_revert) | is_clear(reversion / regimes[2, segments$regime], 1))
  drifts <- reversion < 0.25 & !reverts
  if (sum(size[drifts]) > sum(size) / 2) drifts <- reversion < 0.25 | !reverts
  drifts & !constant_segments(fit)
}

#' @return Logical: whether each segment has several values, and all are the same.
#' @noRd
constant_segments <- function(fit) {
  seen <- which(!is.na(fit$series$value))
  segment <- row_segments(fit)[seen]
  count <- length(fit$segments$end)
  moves <- diff(fit$series$value[seen]) != 0 & diff(segment) == 0
  tabulate(segment, count) > 1 & tabulate(segment[-1][moves], count) == 0
}

#' The period of the calendar whose season is left to the lags
#'
#' What a running mean over the period leaves must be correlated with itself a period later, by
#' more than a half, and far less so within the period, as a merely smooth series would be.
#' @param rows List from `regression_rows()`.
#' @return Integer or `NULL`.
#' @noRd
lagged_period <- function(fit, rows = regression_rows(fit)) {
  periods <- round(fit$series$periods %||% numeric())
  periods <- periods[periods >= 2 & 3 * periods <= length(rows$value)]
  if (fit$model$order == 0 || length(periods) == 0) {
    return(NULL)
  }
  outside <- steady_parts(fit, rows)
  value <- rows$value - outside$season - outside$regressors
  Find(function(period) {
    left <- (value - running_mean(value, rows, period)) * sqrt(rows$weight)
    alike <- function(lag) sum(left[-seq_len(lag)] * utils::head(left, -lag)) / sum(left^2)
    within <- min(vapply(unique(ceiling(period / 2:4)), alike, 0))
    isTRUE(alike(period) > 0.5 && alike(period) - within > 0.5)
  }, sort(periods))
}

#' The weighted mean of `period` rows about each row. The window stays inside the row's segment.
#' @noRd
running_mean <- function(values, rows, period) {
  end <- cumsum(tabulate(rows$segment))
  before <- c(0L, end)[rows$segment]
  end <- end[rows$segment]
  from <- pmax(pmin(seq_along(values) - 1 - period %/% 2, end - period), before)
  over_window <- function(terms) {
    through <- c(0, cumsum(terms))
    through[pmin(from + period, end) + 1] - through[from + 1]
  }
  # Unequal weights would let part of the season through.
  counts <- as.double(rows$weight > 0)
  over_window(values * counts) / pmax(over_window(counts), 1)
}

#' The parts once the lags have their say
#' @param parts List from `steady_parts()`.
#' @param drifts Logical, for each row.
#' @param period From `lagged_period()`.
#' @noRd
follow_lags <- function(fit, rows, parts, drifts, period) {
  columns <- outside_columns(fit, rows)
  if (ncol(columns) > 0) {
    # Least squares without the lags would be spurious in a series that drifts.
    slopes <- own_coefficients(regimes_in_use(fit), ncol(columns))
    slopes <- slopes[fit$segments$regime[rows$segment], ]
    own <- split_outside(fit, columns * slopes)
    own$regressors <- own$regressors + shared_regression(fit, fit$series$xreg)
    for (part in names(own)) parts[[part]][drifts] <- own[[part]][drifts]
  }
  outside <- parts$season + parts$regressors
  path <- from_user(fit$fitted, fit$scaling$value) - rows$season - outside
  # Where a segment starts afresh its first values are all that is known of it.
  fresh <- is.na(path) | seq_along(path) %in% outer(fit$jumps, seq_len(fit$model$order), "+")
  path[fresh] <- ifelse(rows$weight > 0, rows$value - outside, NA)[fresh]
  path <- carry_forward(path, !is.na(path))
  if (is.null(period)) {
    parts$baseline[drifts] <- path[drifts]
    return(parts)
  }
  rows$weight[] <- 1
  parts$baseline[drifts] <- running_mean(path, rows, period)[drifts]
  parts$season <- parts$season + path - parts$baseline
  parts
}

#' Each value that is not known becomes the last one before it that is, or else the first
#' @param is_known Logical.
#' @noRd
carry_forward <- function(values, is_known) {
  known <- which(is_known)
  values[known[pmax(findInterval(seq_along(values), known), 1)]]
}
