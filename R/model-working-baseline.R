# The part of a working model that depends on how the baseline moves: along lines, or by a drift.

#' @param rows List from `working_rows()`.
#' @noRd
working_lines <- function(fit, rows) {
  lines <- fit_lines(fit)
  level <- lines$level + unname(regime_moments(fit)["mean", fit$segments$regime])
  coefficients <- cbind(level, if (fit$model$trend) lines$trend, lines$regressors)
  own <- level[rows$segment] + rowSums(rows$terms * coefficients[rows$segment, -1, drop = FALSE])
  centre <- component_sum(rows$parts)
  errors <- if (is_counted(fit)) count_errors(fit, rows, centre) else line_errors(fit, rows, centre)
  follows <- fit$model$order > 0 & !is_counted(fit) & (segment_drifts(fit) | has_level_noise(fit))
  # Half way through a handover a row tells nothing of either line.
  sureness <- (1 - pmin(2 * abs(fit_handovers(fit)$lean %||% 0), 1))^2
  weight <- rows$is_used * errors$weight * sureness * !follows[rows$segment]
  c(
    list(
      value = rows$value, offset = centre - own, weight = weight, squares = errors$squares,
      spread = prior_spread(fit, rows, rows$value - centre + own),
      shares_levels = is_counted(fit) && ncol(coefficients) == 1 &&
        all(level == level[match(fit$segments$regime, fit$segments$regime)]),
      segments = c(
        list(coefficients = coefficients, follows = as.double(follows)),
        long_run_variances(fit, rows, errors$left * sqrt(weight > 0.5 * errors$weight))
      )
    ),
    if (any(follows)) followed_path(fit, rows)
  )
}

#' @param centre Numeric: the sum of the components about the lines.
#' @return List with an entry for each row: its `weight`, the `squares` for the noise, and what is
#'   `left` of its value, in proportion to the root of its weight.
#' @noRd
line_errors <- function(fit, rows, centre) {
  squares <- (rows$value - from_user(fit$fitted, fit$scaling$value))^2 / rows$size
  robustness <- robust_weights(fit, squares / rows$noise[rows$segment])
  squares[abs(fit_handovers(fit)$lean %||% 0) > 0.01] <- NA
  weight <- robustness / rows$size
  list(
    weight = weight, squares = noise_squares(fit, rows, squares * robustness),
    left = (rows$value - centre) * sqrt(weight)
  )
}

#' The same for counts. As in the fit, one that is wildly far from its mean does not count.
#' @noRd
count_errors <- function(fit, rows, centre) {
  law <- count_law(fit, centre, count_sizes(fit))
  mean <- law$size * law$rate
  variance <- pmax(count_variance(law), .Machine$double.xmin)
  # Twice the root of a Poisson count has a deviation of about 1. Jitter may put a 0 below 0.
  is_wild <- 4 * (sqrt(abs(rows$value)) - sqrt(mean))^2 > 36 * pmax(variance / mean, 1)
  list(weight = as.double(!is_wild %in% TRUE), left = (rows$value - mean) / sqrt(variance))
}

#' How much autocorrelation adds to the variance of a level: by the lags, or by what is `left`
#' where they cannot describe it. The effects do the same: see contrast_side.cpp.
#' @noRd
long_run_variances <- function(fit, rows, left) {
  regime <- fit$segments$regime
  used <- pmax(segment_sums(rows$is_used, rows), 1)
  by_lags <- vapply(fit_regimes(fit), function(own) sum(own$mean[lag_columns(fit$model)]), 0)
  # The weight of a count stands for all its variance, and not just what a lag leaves.
  noise <- if (is_counted(fit)) 1 - by_lags[regime]^2 else rows$total
  long_run <- function(noise, alike, count) {
    alike <- pmin(alike, 1 - 2 / (count + 2))
    # Kendall's correction undoes the estimate's bias towards 0.
    reversion <- 1 - alike - (alike != 0) * pmin((1 + 3 * alike) / count, (1 - alike) / 2)
    df <- pmax(count * (1 - alike) / (2 * pmax(1 + alike, 0.1)), 3)
    cbind(noise / reversion^2, ifelse(alike == 0, Inf, df))
  }
  result <- long_run(noise, by_lags[regime], stats::ave(used, regime, FUN = sum))
  if (fit$model$order == 0 || ncol(rows$terms) > fit$model$trend) {
    squares <- segment_sums(left^2, rows)
    before <- replace(c(0, left[-length(left)]), fit$segments$start, 0)
    alike <- pmin(segment_sums(left * before, rows) / squares, 1 - 2 / (used + 2))
    direct <- long_run(pmax(squares / used, noise) * (1 - alike^2), alike, used)
    is_clear <- which(alike * sqrt(used) > 2 & direct[, 1] > result[, 1])
    result[is_clear, ] <- direct[is_clear, ]
  }
  # Student's weights overstate what a row says of its mean.
  efficiency <- 1 - 2 / (fit$model$df + 3)
  # A level is the plain mean over the season, so its quiet phases cannot make up for the noisy
  # ones. All segments share that error, and each bears its share of the rows.
  phases <- season_variance_at(fit, rows$position)[rows$is_used]
  uneven <- 1 + (mean(phases) * mean(1 / phases) - 1) * used / sum(used)
  list(
    long_run = result[, 1] * uneven / efficiency, long_run_df = result[, 2],
    memory = 2 * pmax(sqrt(result[, 1] / noise) - 1, 0)
  )
}

#' Where the lags carry the baseline it is their prediction, which is off by one step of the walk
#' @noRd
followed_path <- function(fit, rows) {
  parts <- follow_lags(fit, rows$parts)
  # A running mean over a period has the errors of so many predictions and values.
  share <- min(2 / (parts$period %||% 1), 1) / (1 - 2 / fit$model$df)
  list(path = parts$baseline, path_variance = share * rows$total[rows$segment] * rows$size)
}

working_drift <- function(fit, rows) {
  drift <- fit_drift(fit)
  line <- line_at(fit, rows$position, rows$segment) - fit_lines(fit)$level[rows$segment]
  outside <- rows$parts$season + rows$parts$regressors
  is_reported <- !is.null(stored_path(fit))
  ar <- fit_regimes(fit)[[1]]$mean[lag_columns(fit$model)]
  # The errors of the smoother are about an AR(1), on which the lags then act.
  alike <- 1 - drift$smoothing
  carried <- max(min(sum(ar), 0.99), -0.99)
  shared <- list(drift = list(
    motion = drift$motion, kept = drift$kept, line = line, ar = ar, first_lag = 0,
    step = drift$step^2 * rows$noise[rows$segment] * noise_steps(fit),
    lag_gain = (1 + carried * alike) / (1 - carried * alike) / (1 - carried^2),
    is_path_reported = is_reported
  ))
  own <- if (is_counted(fit)) drifting_counts else drifting_values
  own <- own(fit, rows, outside + line, ar)
  own$path <- if (is_reported) rows$parts$baseline else own$path + line
  utils::modifyList(shared, own)
}

#' @param offset Numeric: all but the drift.
#' @return List, whose `path` is a first guess of the drift.
#' @noRd
drifting_counts <- function(fit, rows, offset, ar) {
  size <- count_sizes(fit)
  rest <- if (is_binomial(fit)) size - rows$value + 0.5 else size
  guess <- carry_forward(log((rows$value + 0.5) / rest) - offset, rows$is_used)
  errors <- if (!is.null(stored_path(fit))) count_errors(fit, rows, component_sum(rows$parts))
  list(
    value = rows$value, offset = offset, weight = rows$is_used * (errors$weight %||% 1),
    path = guess, spread = 4 * (stats::var(guess) + 1)
  )
}

drifting_values <- function(fit, rows, offset, ar) {
  value <- rows$value - offset
  filled <- carry_forward(value, rows$is_used)
  noise <- rows$noise[rows$segment]
  squares <- 0
  if (fit$model$noise == "student") {
    # A running median keeps the jumps, and loses the spikes, which later rows do not carry on.
    usual <- stats::runmed(filled, min(5, 2 * ((length(filled) - 1) %/% 2) + 1), "constant")
    squares <- (filled - usual)^2 / (noise * rows$size)
    filled <- ifelse(squares > 25, usual, filled)
  }
  robustness <- robust_weights(fit, squares)
  value <- value - drop(lagged_values(filled, length(ar)) %*% ar)
  own <- pmax(rows$total[rows$segment] - fit_drift(fit)$smoothing * noise, 1e-6 * noise)
  efficiency <- 1 - 2 / (fit$model$df + 3)
  list(
    value = value, offset = 0 * offset, path = filled, drift = list(first_lag = filled[1]),
    weight = rows$is_used * robustness * efficiency / (own * rows$size),
    squares = noise_squares(fit, rows, c(NA, diff(filled))^2 / rows$size + 0 * value),
    spread = prior_spread(fit, rows, value)
  )
}
