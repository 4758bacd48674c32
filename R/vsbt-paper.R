#' The method exactly as published
#'
#' Fits the model of Nakahara et al. (2026) with the paper's hyperparameters, greedy start and
#' updates, on unscaled data. Its results depend on the units, so for your own series use [vsbt()].
#'
#' `splits = "fixed"` is the paper's FSBT model, in which every node halves its interval. The paper
#' gives no start for it; here it starts from the greedy cuts, pruned by marginal likelihood.
#'
#' Each iteration costs the length times `2^max_depth`. A request for over 4 GB is refused.
#'
#' @inheritParams vsbt
#' @param order Whole number: the autoregressive order, the paper's D.
#' @param max_depth Whole number: the depth of the perfect tree, the paper's Dmax.
#' @param splits `"variable"` for logistic gates, or `"fixed"` for midpoints.
#' @param ... Must be empty.
#' @param max_regimes Whole number: the paper's K. `NULL` means `2^max_depth`, or
#'   at most 8 for fixed splits.
#' @param x The series: see [vsbt_input].
#' @return A fit of class `vsbt`, as from [vsbt()].
#' @references Nakahara, Saito, Horinouchi, Shimada, Ichijo, Kobayashi and
#'   Matsushima (2026). Variable Splitting Binary Tree Models Based on Bayesian
#'   Context Tree Models for Time Series Segmentation. arXiv:2601.16112.
#' @examples
#' high <- list(ar = 0.8, intercept = 2)
#' low <- list(ar = 0.8, intercept = -2)
#' x <- vsbt_simulate(c(25, 25, 25), list(high, low, high), seed = 1)
#' vsbt_paper(x)
#' max(vsbt_tree(vsbt_paper(x, max_depth = 10, splits = "fixed"))$depth)
#' @export
vsbt_paper <- function(x, order = 1, max_depth = 5, splits = c("variable", "fixed"), ...,
                       time = NULL, value = NULL, data = NULL, max_regimes = NULL,
                       prior = vsbt_prior(), control = vsbt_control()) {
  check_dots_empty()
  series <- as_series(x, time, value, data = data, name = label_of(substitute(x)))
  if (!is.null(series[["offset"]])) {
    stop_vsbt("The paper's model has no `offset()`.", "For counts, use vsbt().", "formula")
  }
  arguments <- list(
    order = order, max_depth = max_depth, splits = splits, max_regimes = max_regimes,
    prior = prior, control = control
  )
  fit <- fit_series(series, paper_settings(series, arguments), arguments)
  with_call(fit, match.call(), quote(vsbt_paper))
}

most_paper_bytes <- 4e9

#' @param arguments Named list: those of `vsbt_paper()` that are not the series.
#' @return List: the options of the engine.
#' @noRd
paper_settings <- function(series, arguments) {
  if (has_repeats(series)) {
    stop_vsbt(
      "The paper's model has one row for each time, but times are repeated.",
      "Use vsbt(), or `aggregate()` the rows of each time.", "time"
    )
  }
  splits <- check_choice(arguments$splits, "splits", c("variable", "fixed"))
  order <- check_order(arguments$order, series)
  depth <- check_count(arguments$max_depth, "max_depth")
  regimes <- if (is.null(arguments$max_regimes)) {
    min(2^depth, if (splits == "fixed") 8)
  } else {
    check_count(arguments$max_regimes, "max_regimes", 1)
  }
  rows <- length(series$value)
  check_paper_size(rows, order, depth, regimes, splits)
  check_paper_series(series)
  prior <- check_prior_sizes(arguments$prior, 2^depth - 1, regimes, order + 1)
  prior$coefficient_mean <- prior$coefficient_mean %||% numeric(order + 1)
  prior$coefficient_precision <- prior$coefficient_precision %||% diag(order + 1)
  prior$noise_shape <- prior$noise_shape %||% 1
  prior$noise_rate <- prior$noise_rate %||% 1
  control <- check_control(arguments$control, rows, min_length = 1)
  control$band <- rows
  c(control, list(
    method = splits, order = order, trend = FALSE, student = FALSE, mixture = FALSE, wander = FALSE,
    gradual = FALSE, families = "continuous", keeps_values = FALSE, shared = character(),
    known = integer(), only_known = FALSE, periods = numeric(), keep_periods = FALSE,
    guess_periods = FALSE, find_periods = FALSE, min_length = 1, end_length = 1,
    max_depth = depth, max_regimes = regimes, prior = prior, automatic = character()
  ))
}

check_paper_size <- function(rows, order, depth, regimes, splits) {
  statistics <- 8 * (order + 3)^2 / 2
  soft_rows <- if (splits == "variable") rows else 0
  per_node <- 600 + 3 * statistics + 70 * soft_rows + 40 * regimes
  bytes <- 2^(depth + 1) * per_node + soft_rows * statistics + regimes * (2000 + 14 * statistics)
  if (bytes > most_paper_bytes) {
    stop_vsbt(
      sprintf(
        "`max_depth = %d` with %.3g regimes and %s rows needs about %.2g GB of memory.",
        depth, regimes, format_count(rows), bytes / 1e9
      ),
      "Lower `max_depth` or `max_regimes`, or use vsbt(), whose tree grows only as needed.", "size"
    )
  }
}

#' The paper has no regressors, and its unscaled sums of squares must keep their digits
#' @noRd
check_paper_series <- function(series) {
  if (!is.null(series$xreg)) {
    stop_vsbt("The paper's model has no regressors.", "Use vsbt(), or the formula `y ~ 1`.")
  }
  extent <- range(series$value, na.rm = TRUE)
  largest <- max(abs(extent))
  if (largest > 1e40 || largest > 1e6 * max(diff(extent), 1)) {
    stop_vsbt(
      sprintf("Values near %.3g are too far from 0 for the paper's unscaled priors.", largest),
      "Use vsbt(), or centre and scale the series first.", "input"
    )
  }
}
