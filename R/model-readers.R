# The R side of the family seam. Each kind of fit has a reader: the few things that the methods
# cannot do without knowing what a regime is.

#' @param fit A fit that has been through `check_fit()`.
#' @return List of functions, each of the fit and:
#'   * `coefficients(type)`: the matrix of `coef()`, for `type` "response" or "link".
#'   * `baseline()`: that of each row, in the engine's units.
#'   * `paths(steps, baseline)`: the forecast of one column if its last regime goes on, as a mixture
#'     of Student variables. Each path has a `share`, and for each step in the engine's units the
#'     `mean`, `variance`, `scale` and `df`; the share of the variance that the running mean has,
#'     `pooled`; and the `growth` of the baseline. Given no `baseline`, lags stay as estimated.
#'     `steps` is from `future_steps()`, with how far `ahead` of the last row each lies.
#'   * `simulate(count)`: a matrix with a column for each draw.
#'   * `settings()`: words for each chosen or given term, named as in `fit$model$automatic`.
#'   * `components()`: `baseline`, `season` and `regressors` for each row, which add in the user's
#'     units, and `noise_lower` and `noise_upper`, a 95% band for a value about their sum.
#'   * `effects()`: `fit$effects` in the user's units, with a column `link` ("identity", "log" or
#'     "logit") for the scale that each row is on.
#'
#'   And `is_piecewise`, if each segment is a regression in the user's values and nothing more.
#' @noRd
reader_of <- function(fit) {
  switch(fit$kind,
    regression = if (has_link(fit)) count_reader(link_of(fit)) else regression_reader(),
    wander = if (has_link(fit)) count_reader(link_of(fit)) else wander_reader(),
    count = count_reader(format_2_link()),
    joint = joint_reader()
  )
}

regression_reader <- function() {
  list(
    coefficients = regression_coefficients, baseline = engine_baseline, paths = regression_paths,
    simulate = simulate_paths, settings = function(fit) describe_terms(fit$model),
    components = regression_components, effects = regression_effects, is_piecewise = TRUE
  )
}

engine_baseline <- function(fit) {
  from_user(fit_components(fit)$baseline, fit$scaling$value)
}

fit_components <- function(fit) reader_of(fit)$components(fit)

fit_effects <- function(fit) reader_of(fit)$effects(fit)

fit_coefficients <- function(fit, type) reader_of(fit)$coefficients(fit, type)

fit_terms <- function(fit) reader_of(fit)$settings(fit)

is_piecewise <- function(fit) isTRUE(reader_of(fit)$is_piecewise)
