#' A fit as a tidy table
#'
#' @param x A fit from [vsbt()] or [vsbt_paper()], or fits from [vsbt_many()].
#' @param type `"changes"`, `"segments"`, `"regimes"` or `"coefficients"`: what a row stands for.
#' @param conf.int Whether changes and coefficients have credible bounds.
#' @param conf.level Their level.
#' @param ... Must be empty.
#' @param exponentiate For a log or logit scale: `TRUE` makes the `size` of a change a ratio of
#'   levels, rates or odds, and exponentiates the intercept, trend and regressors' coefficients and
#'   their bounds. Standard errors and segments are unchanged.
#' @return A tibble, or a data frame without \pkg{tibble}, as in [vsbt_changes()], [vsbt_segments()]
#'   or [vsbt_coefficients]. Regimes have `regime`, `n_segments`, `n_rows`, the columns of `coef()`,
#'   and
#'   \describe{
#'     \item{`share`}{Its share of the rows; in a Markov chain, its mean [vsbt_membership()].}
#'     \item{`duration`}{The mean length of its segments in time steps, absent rows included; in a
#'       Markov chain, 1 over its chance of leaving.}
#'   }
#'   Many series give one table that starts with `series`.
#' @seealso [glance.vsbt()], [augment.vsbt()]
#' @examples
#' fit <- vsbt(Nile)
#' tidy(fit)
#' tidy(fit, "segments")
#' tidy(fit, "regimes")
#' @export
tidy.vsbt <- function(x, type = c("changes", "segments", "regimes", "coefficients"),
                      conf.int = TRUE, conf.level = 0.95, # nolint: object_name_linter.
                      ..., exponentiate = FALSE) {
  x <- check_fit(x)
  check_dots_empty()
  as_tidy_table(table_maker(type, conf.int, conf.level, exponentiate)(x))
}

#' Check the arguments of `tidy()`
#' @param bounds,level Its `conf.int` and `conf.level`.
#' @return A function from a fit to its table.
#' @noRd
table_maker <- function(type, bounds, level, exponentiate) {
  exponentiate <- check_flag(exponentiate, "exponentiate")
  level <- check_levels(level)
  dropped <- if (!check_flag(bounds, "conf.int")) {
    c("lower", "upper", "lower_time", "upper_time", "conf.low", "conf.high")
  }
  switch(check_choice(type, "type", c("changes", "segments", "regimes", "coefficients")),
    changes = function(fit) {
      changes <- vsbt_changes(fit, level = level)
      if (exponentiate) changes$size <- exponentiated(fit, change_kinds(fit, on_link = TRUE)$size)
      changes[setdiff(names(changes), dropped)]
    },
    segments = vsbt_segments,
    coefficients = function(fit) {
      table <- plain_table(regression_table(fit, level))
      is_linear <- !table$term %in% sprintf("ar%d", seq_len(fit$model$order))
      sizes <- c("estimate", "conf.low", "conf.high")
      if (exponentiate) table[is_linear, sizes] <- exponentiated(fit, table[is_linear, sizes])
      table[setdiff(names(table), dropped)]
    },
    regimes = function(fit) {
      coefficients <- tidy_coefficients(fit, exponentiate)
      table <- if (is.data.frame(coefficients)) {
        joint_regimes(fit, coefficients)
      } else {
        regime_table(with_given_cuts(fit$segments, fit$series), coefficients)
      }
      plain_table(c(table, lapply(regime_occupancy(fit), `[`, table$regime)))
    }
  )
}

#' @return As from `coef()`.
#' @noRd
tidy_coefficients <- function(fit, exponentiate) {
  if (!exponentiate) {
    return(stats::coef(fit))
  }
  coefficients <- stats::coef(fit, type = "link")
  others <- c(sprintf("ar%d", seq_len(fit$model$order)), "sd")
  if (is.data.frame(coefficients)) others <- c(others, "series", "regime", "wander")
  linear <- !colnames(coefficients) %in% others
  coefficients[, linear] <- exponentiated(fit, coefficients[, linear])
  coefficients
}

exponentiated <- function(fit, values) {
  if (fit$model$family == "continuous") {
    warn_vsbt(
      "The model is not on a log or a logit scale, but its sizes were exponentiated.",
      "They are ratios only if the series is itself a logarithm. Else set `family`.", "exponentiate"
    )
  }
  exp(values)
}

#' @param segments Data frame from `vsbt_segments()`.
#' @param coefficients Matrix from `coef()`.
#' @noRd
regime_table <- function(segments, coefficients) {
  regimes <- seq_len(nrow(coefficients))
  lengths <- split(segments$end - segments$start + 1, factor(segments$regime, regimes))
  plain_table(c(
    list(
      regime = regimes, n_segments = unname(lengths(lengths)),
      n_rows = as.integer(vapply(lengths, sum, 0))
    ),
    matrix_columns(coefficients)
  ))
}

#' One row about a fit
#'
#' @param x A fit from [vsbt()] or [vsbt_paper()], or fits from [vsbt_many()].
#' @param ... Must be empty.
#' @return A tibble of one row, or a data frame if \pkg{tibble} is not installed:
#'   \describe{
#'     \item{`n_changes`, `n_regimes`}{What was found.}
#'     \item{`no_change_probability`}{The probability that the series has no change.}
#'     \item{`order`, `trend`, `season`, `noise`, `noise_df`}{The model. `season` is
#'       its periods as text, `NA` if it has none; `noise_df` is `Inf` for Gaussian noise.}
#'     \item{`log_evidence`, `elbo`}{The log evidence and the last variational lower bound.}
#'     \item{`iterations`, `converged`}{How the updates ended.}
#'     \item{`n_missing`, `nobs`}{The missing values, and `nobs()` of the fit.}
#'     \item{`family`, `wander`}{The rest of the model.}
#'     \item{`stable_probability`}{The probability of no change and no drift, which is the null of
#'       the classical tests. A steady trend or season is no drift.}
#'     \item{`switching`}{The number of regimes if they follow a Markov chain, and otherwise `NA`.}
#'   }
#'   Many series give a row each, with `series` first and `error` after `nobs`. Those that
#'   failed come at the end, with their message in `error` and `NA` elsewhere.
#' @seealso [tidy.vsbt()], [augment.vsbt()]
#' @examples
#' glance(vsbt(Nile))
#' @export
glance.vsbt <- function(x, ...) {
  x <- check_fit(x)
  check_dots_empty()
  as_tidy_table(list2DF(fit_statistics(x)))
}

#' @return List of single values: the row of `glance()`.
#' @noRd
fit_statistics <- function(fit) {
  regimes <- fit$segments$regime
  model <- fit$model
  list(
    n_changes = length(regimes) - 1L, n_regimes = length(unique(regimes)),
    no_change_probability = fit$no_change_probability, order = model$order, trend = model$trend,
    season = period_text(model),
    noise = model$noise, noise_df = model$df, log_evidence = fit$log_evidence, elbo = fit$elbo,
    iterations = length(vsbt_elbo(fit)), converged = fit$converged,
    n_missing = sum(is.na(given_series(fit$series)$value)), nobs = stats::nobs(fit),
    family = model$family, wander = model$wander, stable_probability = fit$stable_probability,
    switching = chain_size(model)
  )
}

#' @param values Matrix with column names, or NULL.
#' @return Named list of plain vectors.
#' @noRd
matrix_columns <- function(values) {
  names <- colnames(values)
  stats::setNames(lapply(seq_along(names), function(column) unname(values[, column])), names)
}

#' A data frame whose names are kept as they are, but for being made distinct
#' @param columns Named list of vectors or matrices with equally many rows.
#' @noRd
plain_table <- function(columns) {
  attributes(columns) <- list(
    names = make.unique(names(columns)), class = "data.frame",
    row.names = .set_row_names(NROW(columns[[1]]))
  )
  columns
}

as_tidy_table <- function(table) {
  if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(table) else table
}
