#' Say what you expect before seeing the data
#'
#' Most fits need no prior of yours. The defaults follow the scale of the data in [vsbt()], and the
#' paper in [vsbt_paper()]. What you give is in the units of the series.
#'
#' Any prior keeps `family = "auto"` on the values as they are. One on the coefficients or the noise
#' also rules out drift and `vary`. To drop small changes, [vsbt_prune()] is more direct.
#'
#' [vsbt_paper()] also takes a value for each of its `2^max_depth - 1` inner nodes, level by level
#' from the root, left to right, and a `concentration` for each regime.
#'
#' @section What vsbt() assumes:
#' * **Changes.** None is as likely as some. The more are found, the less evidence the next needs.
#' * **Levels** probably lie within the series' usual range, but no shift is too large (a Cauchy
#'   distribution).
#' * **Lags** have coefficients within about 0.35 of those typical of the series.
#' * **Trends and regressors** may move the series by as much as it moves in all.
#' * **Noise** is about as large as in a typical short stretch. That belief is worth two
#'   observations.
#'
#' @param split_probability From 0 to 1, by default 1/2. In `vsbt()` it scales the odds of each
#'   change: at 0.1 a change needs 9 times the evidence. In `vsbt_paper()` it is the probability
#'   that a node splits.
#' @param gate_mean The expected slope and intercept of a *gate*, a logistic cut in time, or a
#'   matrix with a row for each node. Time counts rows from 1 in `vsbt_paper()`, and from the node's
#'   cut in `vsbt()`. By default the slope is 1, and the gate crosses at the node's midpoint or that
#'   cut.
#' @param gate_precision Its precision: a positive definite 2 by 2 matrix, by default the identity,
#'   or an array with one for each node.
#' @param concentration Positive, by default 1/2: how readily a segment takes a new regime
#'   rather than an earlier one.
#' @param coefficient_mean The expected coefficients, in the order of [coef.vsbt()]: lags,
#'   intercept, trend, regressors. One number serves for all.
#' @param coefficient_precision Their precision; for the intercept, in observations. One number, one
#'   for each coefficient, or a positive definite matrix. With either coefficient prior, `vsbt()`
#'   needs `order` and `trend` set.
#' @param noise_shape,noise_rate Positive: the gamma prior on 1 over the noise variance. For a
#'   standard deviation near `s`, give `a` and `a * s^2`; a larger `a` is firmer.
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
  check_dots_empty()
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
