# The parts of a regression fit, in the engine's units until the last step. The level of a segment
# is read from its values, because intercept / (1 - sum of ar) is wild near a unit root.

#' @return List: see `reader_of()`.
#' @noRd
regression_components <- function(fit) {
  rows <- regression_rows(fit)
  parts <- blend_handovers(fit, rows, steady_parts(fit, rows))
  # Noise that follows the level belongs about the level that it follows.
  drifts <- drifting_segments(fit)[rows$segment] | (has_level_noise(fit) && fit$model$order > 0)
  period <- lagged_period(fit, rows)
  if (any(drifts) || !is.null(period)) parts <- follow_lags(fit, rows, parts, drifts, period)
  reach <- noise_reach(fit, rows, parts, follows = drifts | !is.null(period))
  parts <- user_components(
    parts$baseline, rows$season + parts$season, parts$regressors, reach, fit$scaling$value,
    band_lean(fit, regimes_in_use(fit)[fit$segments$regime])
  )
  keep_above_zero(parts, fit)
}

from_user <- function(values, scale) {
  standardise(if (isTRUE(scale$log)) log(values) else values, scale)
}

#' @return List with an entry for each row: its `segment`, `position`, the shared `season`, its
#'   `value` less that, its `precision` before Student's weights, and its `weight` after them.
#'   Rows that cannot be used have value and weight 0.
#' @noRd
regression_rows <- function(fit) {
  series <- fit$series
  segment <- row_segments(fit)
  position <- row_positions(series, seq_along(segment))
  season <- season_at(fit, position)
  value <- from_user(series$value, fit$scaling$value) - season
  precision <- 1 / noise_size(fit)
  weight <- precision * (fit[["weights"]] %||% 1)
  # A row that serves only as a lag has no weight. It counts where its segment has nothing else.
  weight[is.na(weight)] <- 1e-9
  unusable <- !(rows_in_use(fit) %||% TRUE)
  weight[unusable] <- 0
  value[unusable] <- 0
  list(
    segment = segment, position = as.double(position), season = season, value = value,
    precision = precision, weight = weight
  )
}

#' The posterior of each regime in use, in the user's order
#' @noRd
regimes_in_use <- function(fit) {
  state <- fit$variational
  state$regimes[state$regime_order[seq_len(max(fit$segments$regime))]]
}

#' @param regimes List of posteriors.
#' @return Matrix with a row for each: its last `count` coefficients.
#' @noRd
own_coefficients <- function(regimes, count) {
  last <- vapply(regimes, function(regime) utils::tail(regime$mean, count), numeric(count))
  t(matrix(last, count, length(regimes)))
}

regime_noise <- function(fit) {
  vapply(regimes_in_use(fit), function(regime) mode_moments(fit, regime)[["variance"]], 0)
}

#' The user's regressors and then the regimes' own waves
#' @noRd
outside_columns <- function(fit, rows) {
  if (is.null(fit$series$xreg) && length(fit$season$regime_periods) == 0) {
    return(matrix(0, length(rows$position), 0))
  }
  own <- seq_len(1 + fit$model$trend + fit$model$order)
  outside_design(fit, rows$position, fit$series$xreg)[, -own, drop = FALSE]
}

#' @param terms Matrix: each of `outside_columns()` times its coefficient.
#' @noRd
split_outside <- function(fit, terms) {
  is_regressor <- seq_len(ncol(terms)) <= length(colnames(fit$series$xreg))
  list(
    regressors = rowSums(terms[, is_regressor, drop = FALSE]),
    season = rowSums(terms[, !is_regressor, drop = FALSE])
  )
}

#' Weighted least squares in each segment, on time, the regressors and the regimes' waves
#' @return List of `baseline`, `season` and `regressors`.
#' @noRd
steady_parts <- function(fit, rows) {
  columns <- outside_columns(fit, rows)
  if (ncol(columns) > 0) columns <- columns * outside_slopes(fit, rows, columns)[rows$segment, ]
  parts <- split_outside(fit, columns)
  parts$baseline <- fit[["line"]] %||%
    segment_lines(rows$value - rowSums(columns), rows, fit$model$trend)
  parts
}

#' @return Numeric: each segment's weighted mean of `values`, or its line, at every row.
#' @noRd
segment_lines <- function(values, rows, trend) {
  total <- function(terms) rowsum(rows$weight * terms, rows$segment, reorder = FALSE)[, 1]
  ratio <- function(above, below) unname(ifelse(below > 0, above / below, 0))[rows$segment]
  weight <- total(1)
  level <- ratio(total(values), weight)
  if (!trend) {
    return(level)
  }
  offset <- rows$position - ratio(total(rows$position), weight)
  level + offset * ratio(total(offset * (values - level)), total(offset^2))
}

#' A segment has coefficients of its own only if they pay for themselves, by Schwarz's criterion.
#' Otherwise a short one would lose its level to them.
#' @return Matrix, segments by columns.
#' @noRd
outside_slopes <- function(fit, rows, columns) {
  noise <- regime_noise(fit)[fit$segments$regime]
  within <- apply(cbind(columns, rows$value), 2, function(column) {
    column - segment_lines(column, rows, fit$model$trend)
  }) * sqrt(rows$weight / noise[rows$segment])
  terms <- seq_len(ncol(columns))
  # As in the engine, a term may move the series by about as much as it moves.
  ridge <- diag(1 / max(stats::var(rows$value), noise), length(terms))
  solve_for <- function(scatter, target) {
    scatter <- scatter[terms, terms, drop = FALSE]
    solve(scatter + ridge + diag(1e-12 * diag(scatter), length(terms)), target, tol = 0)
  }
  whole <- crossprod(within)
  shared <- solve_for(whole, whole[terms, -terms])
  slopes <- vapply(seq_along(noise), function(segment) {
    own <- fit$segments$start[segment]:fit$segments$end[segment]
    scatter <- crossprod(within[own, , drop = FALSE])
    pull <- drop(scatter[terms, , drop = FALSE] %*% c(-shared, 1))
    step <- solve_for(scatter, pull)
    if (sum(step * pull) > length(terms) * log(length(own) + 1)) shared + step else shared
  }, shared)
  t(matrix(slopes, length(terms)))
}

#' Across a gradual change, each segment's line gives way to the next one's along a logistic gate
#' @noRd
blend_handovers <- function(fit, rows, parts) {
  segments <- fit$segments
  width <- fit$changes$width
  # A segment between two handovers gives half of its rows to each.
  middle <- (segments$start + segments$end) %/% 2
  first <- ifelse(c(0, width) > 0, middle + 1, segments$start)
  last <- ifelse(c(width, 0) > 0, middle, segments$end)
  value <- rows$value - parts$season - parts$regressors
  for (change in which(width > 0)) {
    index <- segments$end[change]
    near <- first[change]:last[change + 1]
    # The gate rises from 10% to 90% over the width.
    gate <- stats::plogis((near - index - 0.5) * 2 * log(9) / width[change])
    design <- cbind(1 - gate, gate)
    time <- rows$position[near] - rows$position[index]
    if (fit$model$trend) design <- cbind(design, design * time)
    slopes <- stats::lm.wfit(design, value[near], rows$weight[near])$coefficients
    parts$baseline[near] <- design %*% replace(slopes, is.na(slopes), 0)
  }
  parts
}

#' Half the width of a 95% band. About a steady baseline, lags widen it to the series' own spread.
#' @param follows Logical: the rows whose parts add up to the prediction from the lags.
#' @noRd
noise_reach <- function(fit, rows, parts, follows) {
  variance <- regime_noise(fit)[fit$segments$regime][rows$segment]
  reach <- stats::qt(0.975, fit$model$df) * sqrt(variance)
  if (fit$model$order > 0) {
    left <- (rows$value - parts$baseline - parts$season - parts$regressors) * sqrt(rows$weight)
    sums <- settled_squares(left, rows)
    spread <- stats::qnorm(0.975) * sqrt(unname(sums[, 1] / pmax(sums[, 2], 1)))[rows$segment]
    reach <- pmax(reach, spread * !follows)
  }
  reach / sqrt(rows$precision)
}

#' The way to a new level is no part of the spread about it. It is the rows of a segment before its
#' values first cross the baseline, if they are the fewer and yet hold most of the squares.
#' @param left Numeric: each row's weighted departure from its baseline.
#' @return Matrix with a row for each segment: the other rows' sum of squares, and their count.
#' @noRd
settled_squares <- function(left, rows) {
  terms <- cbind(left^2, rows$weight > 0)
  whole <- rowsum(terms, rows$segment, reorder = FALSE)
  last <- cumsum(tabulate(rows$segment))
  first <- c(1L, last[-length(last)] + 1L)
  next_of <- function(places) c(places, Inf)[findInterval(first - 1L, places) + 1L]
  crossing <- pmax(next_of(which(left > 0)), next_of(which(left < 0)))
  early <- sequence(pmin(crossing - 1, last) - first + 1, first)
  way <- rowsum(terms[early, , drop = FALSE], rows$segment[early], reorder = FALSE)
  is_way <- 2 * way[, 1] > whole[, 1] & 2 * way[, 2] < whole[, 2]
  whole - way * is_way
}
