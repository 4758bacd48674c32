# The running total of a forecast, whose errors are far from independent.

#' @param paths List from `forecast_paths()`.
#' @param counts Logical: the steps that are in the total.
#' @return Function of a chance: that quantile of the total up to each step.
#' @noRd
total_law <- function(fit, paths, steps, counts) {
  paths <- with_merged_chains(fit, paths)
  # A change that has come by now has had part of the steps to itself.
  share <- mean_so_far(path_shares(paths))
  variance <- path_matrix(paths, "variance")
  summed <- pmax(cumsum(counts), 1)
  # Steps that are left out no longer help to average away what is new in each.
  left_out <- outer(1 / summed - 1 / seq_along(counts), variance[1, ]) / variance
  pooled <- pmin(path_matrix(paths, "pooled") + replace(left_out, !is.finite(left_out), 0), 1)
  sum_of <- function(values) run_autoregression(counts * values, 1)
  if (is_counted(fit)) {
    return(count_total_law(fit, paths, steps, share, pooled * variance, sum_of))
  }
  parts <- value_parts(fit, paths)
  average <- sum_of(value_moments(parts)$mean) / summed
  parts$share <- share
  parts$scale <- parts$scale * sqrt(pooled)
  parts$mean <- average
  logs <- parts$log
  lean <- pmin(parts$variance * pooled, parts$leaning, 1) / 2
  parts$mean[logs] <- log(pmax(average[logs], .Machine$double.xmin)) - lean[logs]
  function(chance) summed * parts$unit * mixture_quantile(parts, chance)
}

#' A sum of counts is near enough to a gamma variable of its mean and variance
#' @param link_variance Matrix, steps by paths: the variance of the running mean of the link.
#' @param sum_of Function: the running sum of each column over the steps that count.
#' @noRd
count_total_law <- function(fit, paths, steps, share, link_variance, sum_of) {
  size <- steps$exposure %||% steps$trials %||% 1
  link <- path_matrix(paths, "mean")
  law <- count_law(fit, link, size)
  noise <- sum_of(count_variance(law)) * run_inflation(fit)
  total <- mixture_moments(share = share, list(
    mean = sum_of(size * law$rate),
    variance = noise + sum_of(size * rate_slope(fit, law$rate))^2 * link_variance
  ))
  most <- if (is_binomial(fit)) drop(sum_of(size)) else Inf
  scale <- pmax(total$variance / total$mean, .Machine$double.xmin, na.rm = TRUE)
  function(chance) pmin(round(stats::qgamma(chance, total$mean / scale, scale = scale)), most)
}
