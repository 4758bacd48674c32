# From the paths of a forecast to the distribution of the values that they stand for.

#' @param paths List from `forecast_paths()`.
#' @param part String.
#' @return Matrix, steps by paths.
#' @noRd
path_matrix <- function(paths, part) {
  steps <- length(paths[[1]]$mean)
  values <- vapply(paths, function(path) rep_len(path[[part]], steps), numeric(steps))
  dim(values) <- c(steps, length(paths))
  values
}

#' @return Matrix, steps by paths, whose rows add up to 1.
#' @noRd
path_shares <- function(paths) {
  shares <- path_matrix(paths, "share")
  shares / rowSums(shares)
}

#' @return List of the `mean` and the `sd` of each step, and the function `quantile(chance)`.
#' @noRd
mixed_law <- function(fit, paths) {
  parts <- value_parts(fit, paths)
  unit <- parts$unit
  moments <- mixture_moments(value_moments(parts), parts$share)
  lowest <- if (has_level_noise(fit)) 0 else -Inf
  quantile <- function(chance) pmax(unit * mixture_quantile(parts, chance), lowest)
  mean <- pmax(unit * moments$mean, lowest)
  # Modes and switches are sure to come. A large change that is unlikely should not lead.
  is_sure <- fit$model$noise == "mixture" || is_chain(fit)
  if (!is_sure) mean <- pmin(pmax(mean, quantile(0.1)), quantile(0.9))
  list(mean = mean, sd = unit * sqrt(moments$variance), quantile = quantile)
}

#' @return List: the parts of `mixture_quantile()` and their `variance`, in the `unit` given too.
#' @noRd
value_parts <- function(fit, paths) {
  own <- fit$scaling$value
  unit <- if (isTRUE(own$log)) exp(own$centre) else abs(own$unit)
  paths <- lapply(paths, in_common_units, unit)
  names <- c("mean", "variance", "leaning", "scale", "df")
  c(lapply(stats::setNames(nm = names), path_matrix, paths = paths), list(
    share = path_shares(paths), log = path_matrix(paths, "log") > 0,
    unit = unit
  ))
}

#' @param unit Number: the value that is to count as 1.
#' @return The path of the values in that unit, or if `log`, of their logarithms.
#' @noRd
in_common_units <- function(path, unit) {
  units <- path$units
  path$log <- isTRUE(units$log)
  centre <- if (path$log) units$centre - log(unit) else units$centre / unit
  factor <- if (path$log) units$unit else units$unit / unit
  path$mean <- centre + factor * path$mean
  path$scale <- abs(factor) * path$scale
  path$variance <- factor^2 * path$variance
  path$leaning <- factor^2 * path$leaning
  path
}

#' The exponential of a Student variable has no moments, so those of a log-normal one stand in
#'
#' Beyond a variance of 1 they would be set by a far tail of which no data speak, and so stop there.
#' @param parts List of matrices: `mean`, `variance`, `leaning` and `log`.
#' @return List of `mean` and `variance`.
#' @noRd
value_moments <- function(parts) {
  logs <- parts$log
  parts$mean[logs] <- exp(parts$mean[logs] + pmin(parts$leaning[logs], 1) / 2)
  parts$variance[logs] <- parts$mean[logs]^2 * expm1(pmin(parts$variance[logs], 1))
  parts[c("mean", "variance")]
}

#' @param parts List of matrices, steps by parts: `mean` and `variance`.
#' @param share Matrix like those, whose rows add up to 1.
#' @noRd
mixture_moments <- function(parts, share) {
  mean <- rowSums(share * parts$mean)
  list(mean = mean, variance = rowSums(share * (parts$variance + (parts$mean - mean)^2)))
}

#' The law of a count whose rate has the mean and the variance of the paths' rates
#'
#' The regimes of a chain may lie far apart, so in the quantiles each has a law of its own.
#' @return As from `mixed_law()`.
#' @noRd
mixed_count_law <- function(fit, paths, steps) {
  law_of <- function(paths) {
    rate <- mixed_rate(fit, paths)
    count_law(fit, rate$link, steps$exposure %||% steps$trials %||% 1, rate$link_variance)
  }
  law <- law_of(paths)
  variance <- count_variance(law)
  check_finite_forecast(variance)
  part <- seq_along(paths) * vapply(paths, function(path) !is.null(path[["chain"]]), NA)
  share <- t(rowsum(t(path_shares(paths)), part))
  is_held <- apply(share, 2, min) > 0
  laws <- lapply(split(paths, part)[is_held], law_of)
  list(
    mean = law$size * law$rate, sd = sqrt(variance),
    quantile = function(chance) count_mixture_quantile(laws, share[, is_held, drop = FALSE], chance)
  )
}

#' @return List of the `link` of the mean rate, and the `link_variance` of `count_law()`.
#' @noRd
mixed_rate <- function(fit, paths) {
  share <- path_shares(paths)
  rates <- count_rate(fit, path_matrix(paths, "mean"))
  variance <- path_matrix(paths, "variance") * rate_slope(fit, rates)^2
  rate <- mixture_moments(list(mean = rates, variance = variance), share)
  list(
    link = if (is_binomial(fit)) stats::qlogis(pmin(rate$mean, 1)) else log(rate$mean),
    link_variance = rate$variance / pmax(rate_slope(fit, rate$mean)^2, .Machine$double.xmin)
  )
}

#' The share of a step's variance that the running mean of the steps so far has
#' @param response Numeric: what a shock leaves in each step from its own on.
#' @noRd
pooled_share <- function(response) {
  cumsum(cumsum(response)^2) / seq_along(response)^2 / cumsum(response^2)
}

#' @param values Numeric, or a matrix with a row for each step.
#' @noRd
mean_so_far <- function(values) {
  if (length(values) == 0) values else run_autoregression(values, 1) / seq_len(NROW(values))
}
