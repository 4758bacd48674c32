# The distribution of a count or of successes, as forecasts, bands and simulations need it.

#' @param link,size Numeric.
#' @param doubt Numeric: the variance of the link, which acts as more dispersion.
#' @return List of `binomial`, and of `rate`, `size` and `dispersion` with an entry for each row.
#' @noRd
count_law <- function(fit, link, size, doubt = 0) {
  rate <- count_rate(fit, link)
  own <- fit$dispersion
  if (is_binomial(fit)) {
    spread <- doubt * rate * (1 - rate)
    dispersion <- own + (1 - own) * spread / (1 + spread)
  } else {
    dispersion <- own + doubt + own * doubt
  }
  list(
    binomial = is_binomial(fit), rate = rate, size = rep_len(size, length(rate)),
    dispersion = rep_len(dispersion, length(rate))
  )
}

#' @param law List from `count_law()`.
#' @noRd
count_variance <- function(law) {
  mean <- law$size * law$rate
  if (law$binomial) {
    return(mean * (1 - law$rate) * (1 + law$dispersion * (law$size - 1)))
  }
  mean * (1 + law$dispersion * mean)
}

#' The least value that has at least `chance` at or below it
#' @noRd
count_quantile <- function(law, chance) {
  # Rows come in runs that have one distribution.
  starts <- c(TRUE, diff(law$rate) != 0 | diff(law$size) != 0 | diff(law$dispersion) != 0)
  runs <- lapply(law[c("rate", "size", "dispersion")], `[`, starts)
  quantile <- if (law$binomial) success_quantile else event_quantile
  quantile(chance, runs$rate, runs$size, runs$dispersion)[cumsum(starts)]
}

event_quantile <- function(chance, rate, size, dispersion) {
  mean <- size * rate
  # qnbinom() can take seconds over a large and skewed count, which is as good as gamma.
  large <- dispersion * mean > 1e4
  bound <- numeric(length(mean))
  bound[large] <- round(stats::qgamma(chance, 1 / dispersion[large]) * (dispersion * mean)[large])
  bound[!large] <- stats::qnbinom(chance, 1 / dispersion[!large], mu = mean[!large])
  bound
}

# Beta-binomial probabilities are summed in the rows with the fewest trials, up to so many in all.
most_summed_trials <- 2e6

success_quantile <- function(chance, rate, size, dispersion) {
  bound <- stats::qbinom(chance, size, rate)
  rows <- which(dispersion * (size - 1) > 1e-6 & rate > 0 & rate < 1)
  rows <- rows[order(size[rows])]
  is_summed <- cumsum(size[rows] + 20) <= most_summed_trials
  bound[rows[is_summed]] <- vapply(rows[is_summed], function(row) {
    shapes <- c(rate[row], 1 - rate[row]) * (1 / dispersion[row] - 1)
    values <- 0:size[row]
    log_mass <- lchoose(size[row], values) - lbeta(shapes[1], shapes[2]) +
      lbeta(shapes[1] + values, shapes[2] + size[row] - values)
    min(sum(cumsum(exp(log_mass)) < chance), size[row])
  }, 0)
  # The share of successes in the others is taken to be beta, with the same two moments.
  rows <- rows[!is_summed]
  total <- size[rows] / (1 + dispersion[rows] * (size[rows] - 1)) - 1
  shares <- stats::qbeta(chance, rate[rows] * total, (1 - rate[rows]) * total)
  replace(bound, rows, round(size[rows] * shares))
}

count_forecast <- function(fit, time, newdata, level) {
  series <- fit$series
  steps <- length(time)
  end <- length(series$value)
  position <- if (is.null(series$position)) end + seq_len(steps) else time_positions(series, time)
  sizes <- future_sizes(series, newdata, steps)
  multiplier <- fit$multiplier
  waves <- lapply(seq_along(multiplier$period), count_wave, fit = fit, position = position)
  outside <- count_columns(fit, position, future_regressors(series, newdata, steps))
  design <- do.call(cbind, c(list(outside), waves))
  # The last level is best known where its own rows lie.
  lever <- t(t(design) - multiplier$last_centre)
  ahead <- seq_len(steps)
  drift <- fit$drift
  state <- cbind(1, drift$memory^ahead, drift$smooth * ahead * drift$memory^ahead)
  response <- drift$memory^(ahead - 1) * if (drift$smooth) ahead else 1
  doubt <- rowSums((state %*% fit$outlook$covariance) * state) + drift$step * cumsum(response^2)
  link <- drop(state %*% fit$outlook$mean + design %*% multiplier$coefficients)
  if (fit$model$wander) link <- link + count_lean(fit, link, doubt)
  doubt <- doubt + rowSums((lever %*% multiplier$covariance) * lever)
  law <- count_law(fit, link, sizes$exposure %||% sizes$trials %||% 1, doubt)
  variance <- count_variance(law)
  check_finite_forecast(variance)
  bounds <- lapply(as.vector(rbind(1 - level, 1 + level) / 2), count_quantile, law = law)
  names(bounds) <- paste0(c("lower_", "upper_"), rep(signif(100 * level, 12), each = 2))
  c(list(time = time, mean = law$size * law$rate, sd = sqrt(variance)), bounds)
}

#' @param count Whole number: how many series to draw.
#' @return Matrix with a column for each.
#' @noRd
simulate_counts <- function(fit, count) {
  link <- Reduce(`+`, count_links(fit))
  rows <- length(link)
  drift <- fit$drift
  link <- rep(link, count)
  if (drift$variance > 0) {
    steps <- matrix(stats::rnorm(rows * count, sd = sqrt(drift$step)), rows)
    past <- stats::rnorm(count, sd = sqrt(drift$variance))
    departure <- as.vector(run_autoregression(steps, drift$memory, past))
    link <- link - count_lean(fit, link, drift$variance) + departure
  }
  rate <- count_rate(fit, link)
  size <- rep(count_sizes(fit), count)
  if (!is_binomial(fit)) {
    values <- stats::rnbinom(length(rate), 1 / fit$dispersion, mu = size * rate)
  } else {
    total <- 1 / fit$dispersion - 1
    if (is.finite(total)) rate <- stats::rbeta(length(rate), rate * total, (1 - rate) * total)
    values <- stats::rbinom(length(rate), size, rate)
  }
  matrix(as.double(values), rows)
}
