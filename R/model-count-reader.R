# The reader of counts and successes: the law of a count, about a link that another reader knows.

#' @param link List of functions, on the scale of the link. Each takes the fit, and:
#'   * `parts()`: `baseline`, `season` and `regressors` for each row.
#'   * `baseline()`: the one that its paths go on from.
#'   * `spread()`: the variance of the link about their sum.
#'   * `coefficients()`: the matrix of `coef()`, without names or `sd`.
#'   * `paths(steps, baseline)`: as the reader's, about the link of each step's mean.
#'   * `draw(count)`: so many paths, one after another.
#'   * `effects()`: as the reader's, with or without the column `link`.
#'   * `words()`: those of the reader's `settings()` that only it can know.
#' @return List: see `reader_of()`.
#' @noRd
count_reader <- function(link) {
  readers <- list(
    coefficients = count_coefficients, simulate = simulate_counts,
    settings = count_settings, components = count_components, effects = count_effects
  )
  readers <- lapply(readers, function(read) function(fit, ...) read(fit, link, ...))
  c(readers, link[c("baseline", "paths")])
}

count_settings <- function(fit, link) {
  model <- fit$model
  shape <- if (is_binomial(fit)) "logistic" else "exponential"
  if (isTRUE(model$power_law)) shape <- "power-law"
  noise <- if (model$noise == "poisson") "Poisson" else model$noise
  dispersion <- if (fit$dispersion > 0) sprintf(" (dispersion %.3g)", fit$dispersion)
  words <- c(
    family = if (is_binomial(fit)) "proportions" else "counts",
    trend = if (!isTRUE(model$curves)) describe_trend(model, shape),
    season = describe_season(model)
  )
  own <- link$words(fit)
  c(
    replace(words, names(own), own),
    noise = paste0(noise, " noise", dispersion),
    gradual = if (isTRUE(model$gradual)) "gradual changes"
  )
}

count_effects <- function(fit, link) {
  effects <- link$effects(fit)
  scale <- if (is_binomial(fit)) "logit" else "log"
  effects$link <- c(scale, "identity")[1 + (effects$aspect == "season")]
  effects
}

count_components <- function(fit, link) {
  size <- count_sizes(fit)
  parts <- link$parts(fit)
  baseline <- size * count_rate(fit, parts$baseline)
  seasonal <- size * count_rate(fit, parts$baseline + parts$season)
  law <- count_law(fit, Reduce(`+`, parts), size, link$spread(fit))
  list(
    baseline = baseline, season = seasonal - baseline, regressors = size * law$rate - seasonal,
    noise_lower = count_quantile(law, 0.025), noise_upper = count_quantile(law, 0.975)
  )
}

count_coefficients <- function(fit, link, type) {
  parts <- link$parts(fit)
  law <- count_law(fit, Reduce(`+`, parts), count_sizes(fit), link$spread(fit))
  lines <- if (type == "link") {
    link$coefficients(fit)
  } else {
    nearest_lines(fit, count_rate(fit, parts$baseline + parts$regressors))
  }
  name_coefficients(cbind(lines, sqrt(regime_means(fit, count_variance(law)))), fit)
}

#' @param rate Numeric: one for each row.
#' @return Matrix: each regime's least squares regression of it on the time and the regressors.
#' @noRd
nearest_lines <- function(fit, rate) {
  scale <- line_scale(fit)
  fit$bend <- 0
  design <- outside_design(fit, row_positions(fit$series, seq_along(rate)), fit$series$xreg)
  design <- design[, seq_len(1 + length(scale$unit)), drop = FALSE]
  lines <- do.call(rbind, lapply(observed_by_regime(fit), function(rows) {
    stats::lm.fit(design[rows, , drop = FALSE], rate[rows])$coefficients
  }))
  user_lines(replace(lines, is.na(lines), 0), scale)
}

#' @return List of the `centre` and the `unit` of the trend's column and the regressors'.
#' @noRd
line_scale <- function(fit) {
  lapply(c(centre = "centre", unit = "unit"), function(part) {
    c(fit$scaling$time[[part]][fit$model$trend], fit$scaling$regressors[[part]])
  })
}

#' @param lines Matrix with a row for each regime: its intercept, and its slopes on that scale.
#' @noRd
user_lines <- function(lines, scale) {
  slopes <- t(t(lines[, -1, drop = FALSE]) / scale$unit)
  cbind(lines[, 1] - slopes %*% scale$centre, slopes)
}

simulate_counts <- function(fit, link, count) {
  path <- as.vector(link$draw(fit, count))
  size <- rep(count_sizes(fit), count)
  if (!is.null(fit[["chances"]])) {
    return(matrix(count_quantile(count_law(fit, path, size), fit$chances)))
  }
  rate <- count_rate(fit, path)
  if (!is_binomial(fit)) {
    values <- stats::rnbinom(length(rate), 1 / fit$dispersion, mu = size * rate)
  } else {
    total <- 1 / fit$dispersion - 1
    if (is.finite(total)) rate <- stats::rbeta(length(rate), rate * total, (1 - rate) * total)
    values <- stats::rbinom(length(rate), size, rate)
  }
  matrix(as.double(values), ncol = count)
}
