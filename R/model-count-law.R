# The distribution of a count or of successes, as forecasts, bands and simulations need it.

is_counted <- function(fit) fit$model$family %in% c("count", "binomial")

is_binomial <- function(fit) fit$model$family == "binomial"

#' @param link Numeric.
#' @return Numeric: the mean for one unit of exposure, or one trial.
#' @noRd
count_rate <- function(fit, link) if (is_binomial(fit)) stats::plogis(link) else exp(link)

#' The derivative of `count_rate()`, at a rate
#' @noRd
rate_slope <- function(fit, rate) if (is_binomial(fit)) rate * (1 - rate) else rate

#' The link of the mean rate less the mean of a link that has this variance
#'
#' It is half the variance while that is small. It is bounded, since no data speak of the far tail
#' that would make a log-normal mean.
#' @noRd
count_lean <- function(fit, link, variance) {
  variance / (2 + variance) * if (is_binomial(fit)) 1 - 2 * count_rate(fit, link) else 1
}

#' @return Numeric: each row's exposure or trials, or a typical one where that is missing.
#' @noRd
count_sizes <- function(fit) {
  size <- fit$series$exposure %||% fit$series$trials %||% rep(1, length(fit$series$value))
  if (anyNA(size)) size[is.na(size)] <- middle_value(size[!is.na(size)])
  size
}

#' @param link,size Numeric.
#' @param link_variance Numeric: the variance of the link, which acts as more dispersion.
#' @return List of `binomial`, and of `rate`, `size` and `dispersion` with an entry for each row.
#' @noRd
count_law <- function(fit, link, size, link_variance = 0) {
  rate <- count_rate(fit, link)
  own <- fit_dispersion(fit)
  if (is_binomial(fit)) {
    spread <- link_variance * rate * (1 - rate)
    dispersion <- own + (1 - own) * spread / (1 + spread)
  } else {
    dispersion <- own + link_variance + own * link_variance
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

#' @inheritParams count_variance
#' @param value Numeric: one for each row.
#' @noRd
count_log_mass <- function(law, value) {
  if (!law$binomial) {
    return(stats::dnbinom(value, 1 / law$dispersion, mu = law$size * law$rate, log = TRUE))
  }
  shapes <- cbind(law$rate, 1 - law$rate) * (1 / pmax(law$dispersion, 1e-9) - 1)
  lchoose(law$size, value) - lbeta(shapes[, 1], shapes[, 2]) +
    lbeta(shapes[, 1] + value, shapes[, 2] + law$size - value)
}

#' The least value that has at least `chance` at or below it
#' @param chance Numeric: one, or one for each row.
#' @noRd
count_quantile <- function(law, chance) {
  rows <- c(list(chance = rep_len(chance, length(law$rate))), law[c("rate", "size", "dispersion")])
  # Rows come in runs that have one answer.
  starts <- c(TRUE, Reduce(`|`, lapply(rows, function(part) diff(part) != 0)))
  quantile <- if (law$binomial) success_quantile else event_quantile
  do.call(quantile, lapply(rows, `[`, starts))[cumsum(starts)]
}

event_quantile <- function(chance, rate, size, dispersion) {
  mean <- size * rate
  # qnbinom() can take seconds over a large and skewed count, which is as good as gamma.
  large <- dispersion * mean > 1e4
  bound <- numeric(length(mean))
  shape <- 1 / dispersion[large]
  bound[large] <- round(stats::qgamma(chance[large], shape) * mean[large] / shape)
  bound[!large] <- stats::qnbinom(chance[!large], 1 / dispersion[!large], mu = mean[!large])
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
    min(sum(cumsum(exp(log_mass)) < chance[row]), size[row])
  }, 0)
  # The share of successes in the others is taken to be beta, with the same two moments.
  rows <- rows[!is_summed]
  total <- size[rows] / (1 + dispersion[rows] * (size[rows] - 1)) - 1
  # It warns of a share that is nearer to 0 or 1 than a double can say, which rounding hides.
  shares <- suppressWarnings(
    stats::qbeta(chance[rows], rate[rows] * total, (1 - rate[rows]) * total)
  )
  replace(bound, rows, round(size[rows] * shares))
}
