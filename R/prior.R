#' Set hyperparameters
#'
#' Every hyperparameter of the paper. One that is left out is as in the paper for
#' [vsbt_paper()], and follows the scale of the data for [vsbt()]. All are in the
#' units of the series.
#'
#' @section Node by node:
#' [vsbt_paper()] also takes a value for each of its `2^max_depth - 1` inner nodes,
#' level by level from the root and from left to right, and a `concentration` for
#' each regime. [vsbt()] finds its own tree, so it takes one value for all.
#'
#' @section The defaults of vsbt():
#' * A regime's level is Cauchy about the mean of the series, as wide as the series,
#'   so that no shift is too large.
#' * The series has typical autoregressive coefficients, with deviation 1 for the
#'   first and 1/2 for the others, and each regime's lie within about 0.35 of them.
#'   A trend or a regressor may move the series as much as the series moves.
#' * The noise has two observations' worth of prior, centred on the median residual
#'   variance of short stretches, with heavy tails on both sides. Half of the regimes
#'   are expected to have that typical noise. For rounded values the noise is never
#'   less than the rounding could hide.
#' * Changes fall at an unknown rate, which gives even odds on none and makes each
#'   further one cheaper. `split_probability` multiplies the odds of each change by
#'   its own odds. Skewed noise makes each change dearer, by as much as it inflates
#'   chance gains.
#' * Segments take regimes by the Chinese restaurant process, the limit of the
#'   paper's Dirichlet prior, with twice the `concentration`, or more if regimes
#'   seldom come back.
#'
#' @param split_probability The paper's g: the probability that a node splits, from
#'   0 to 1. By default 1/2.
#' @param gate_mean The paper's eta: a gate's slope and intercept, or a matrix with
#'   a row for each node. Time counts rows from 1 in `vsbt_paper()`, and from the
#'   node's own cut in `vsbt()`. By default the slope is 1, and the gate crosses at
#'   the node's midpoint or at that cut.
#' @param gate_precision The paper's L: a positive definite 2 by 2 matrix, or an
#'   array with one for each node. By default the identity.
#' @param concentration The paper's alpha: positive. By default 1/2.
#' @param coefficient_mean The paper's mu, in the order of [coef.vsbt()]: lags,
#'   intercept, trend, regressors. One number serves for all.
#' @param coefficient_precision The paper's Lambda, which the noise precision
#'   multiplies: a positive definite matrix in that order, its diagonal, or one
#'   number. With either coefficient prior, `vsbt()` needs `order` and `trend` set.
#' @param noise_shape,noise_rate The paper's a and b, of the gamma prior on the
#'   noise precision: positive numbers.
#' @param ... Must be empty.
#' @return A list of class `vsbt_prior`.
#' @examples
#' # Ask for more evidence before reporting a change.
#' vsbt(Nile, prior = vsbt_prior(split_probability = 0.1))
#'
#' # Give the paper's model priors that suit the Nile's units.
#' wide <- vsbt_prior(coefficient_mean = 900, coefficient_precision = 0.1, noise_rate = 1e4)
#' vsbt_paper(Nile, order = 0, max_depth = 2, prior = wide)
#' @export
vsbt_prior <- function(split_probability = NULL, gate_mean = NULL, gate_precision = NULL,
                       concentration = NULL, coefficient_mean = NULL,
                       coefficient_precision = NULL, noise_shape = NULL, noise_rate = NULL, ...) {
  check_dots_empty(...)
  prior <- list(
    split_probability = split_probability, gate_mean = gate_mean, gate_precision = gate_precision,
    concentration = concentration, coefficient_mean = coefficient_mean,
    coefficient_precision = coefficient_precision, noise_shape = noise_shape,
    noise_rate = noise_rate
  )
  for (name in names(prior)) {
    value <- prior[[name]]
    if (is.null(value)) next
    rule <- prior_rule(name)
    if (!is_numbers(value) || !rule$holds(value)) stop_argument(name, rule$wanted, value)
  }
  class(prior) <- "vsbt_prior"
  prior
}

#' @return List: what the hyperparameter `name` must be, in words and as a function.
#' @noRd
prior_rule <- function(name) {
  rule <- function(wanted, holds) list(wanted = wanted, holds = holds)
  switch(name,
    split_probability = rule("from 0 to 1", function(value) all(value >= 0 & value <= 1)),
    gate_mean = rule("a slope and an intercept, or a matrix of two columns", function(value) {
      (if (is.matrix(value)) ncol(value) else length(value)) == 2
    }),
    gate_precision = rule("one or more positive definite 2 by 2 matrices", function(value) {
      identical(dim(value)[1:2], c(2L, 2L)) &&
        all(apply(array(value, c(2, 2, length(value) / 4)), 3, is_positive_definite))
    }),
    concentration = rule("positive", function(value) all(value > 0)),
    coefficient_mean = rule("numbers", function(value) TRUE),
    coefficient_precision = rule("a positive definite matrix or positive numbers", function(value) {
      if (is.matrix(value)) is_positive_definite(value) else all(value > 0)
    }),
    rule("a positive number", function(value) length(value) == 1 && value > 0)
  )
}

is_positive_definite <- function(matrix) {
  isSymmetric(unname(matrix)) && !is.null(tryCatch(chol(matrix), error = function(error) NULL))
}

#' Check that a prior suits a model, and lay it out for the engine
#' @param nodes,regimes,coefficients Whole numbers: how many values each part may have.
#' @return The prior as a plain list, whose coefficient parts have their full size.
#' @noRd
check_prior_sizes <- function(prior, nodes, regimes, coefficients) {
  if (!inherits(prior, "vsbt_prior")) stop_argument("prior", "from vsbt_prior()", prior)
  prior <- unclass(prior)
  check_size <- function(name, size, wanted, unit) {
    if (!size %in% c(0, 1, wanted)) {
      cure <- if (wanted > 1) sprintf("Give one, or %d: one for each %s.", wanted, unit)
      stop_vsbt(sprintf("`%s` has values for %d %ss.", name, size, unit), cure %||% "Give one.")
    }
  }
  check_size("split_probability", length(prior$split_probability), nodes, "inner node")
  check_size("gate_mean", length(prior$gate_mean) / 2, nodes, "inner node")
  check_size("gate_precision", length(prior$gate_precision) / 4, nodes, "inner node")
  check_size("concentration", length(prior$concentration), regimes, "regime")
  check_size("coefficient_mean", length(prior$coefficient_mean), coefficients, "coefficient")
  precision <- prior$coefficient_precision
  check_size("coefficient_precision", NROW(precision), coefficients, "coefficient")

  prior$split_probability <- prior$split_probability %||% 0.5
  prior$concentration <- prior$concentration %||% 0.5
  if (!is.null(prior$gate_mean)) prior$gate_mean <- t(prior$gate_mean)
  if (!is.null(prior$coefficient_mean)) {
    prior$coefficient_mean <- rep_len(prior$coefficient_mean, coefficients)
  }
  if (length(precision) %in% c(1, coefficients)) {
    prior$coefficient_precision <- diag(as.double(precision), coefficients)
  }
  prior
}
