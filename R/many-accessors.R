#' Read many fits at once
#'
#' Whatever reads one fit also reads those of [vsbt_many()], and gives one long table that starts
#' with `series`. Failed series have no rows, except in [glance()][glance.vsbt].
#'
#' Times of different classes become text, and times in different zones are shown in that of the
#' first. A column that a series lacks is `NA`.
#'
#' @param fit,object The result of [vsbt_many()].
#' @param level The level of the bounds.
#' @param parm Which changes of each series, by number.
#' @param nsim,seed As in [simulate.vsbt()]. One seed serves all the series.
#' @param ... As for one fit.
#' @return After `series`, the columns are as for one fit. That holds for [vsbt_changes()],
#'   [vsbt_segments()], [vsbt_effects()], [tidy()][tidy.vsbt] and the other tables, except:
#'
#' | call | columns |
#' |---|---|
#' | `coef()` | `regime` and the coefficients |
#' | `confint()` | `time`, `lower`, `upper` |
#' | `fitted()`, `residuals()` | `time`, and `fitted` or `residual` |
#' | [vsbt_probability()] | `time`, `probability` |
#' | [vsbt_membership()] | `time`, `regime`, `probability` |
#' | [vsbt_elbo()] | `iteration`, `elbo` |
#' | `simulate()` | `time`, `sim_1`, ... |
#'
#' `nobs()` is a named vector. `summary()` is a list of `changes`, `segments`, `coefficients` and
#' `statistics`, as in [summary.vsbt()], and `failures`.
#' @seealso [predict.vsbt_many()], [plot.vsbt_many()], [update.vsbt_many()]
#' @examples
#' fits <- vsbt_many(list(nile = Nile, huron = LakeHuron))
#' summary(fits)
#' vsbt_segments(fits)
#' coef(fits)
#' head(residuals(fits))
#' @name vsbt_many_methods
NULL

#' @rdname vsbt_many_methods
#' @export
vsbt_changes.vsbt_many <- function(fit, level = 0.95, ...) { # nolint: object_name_linter.
  check_dots_empty()
  stack_tables(fit, vsbt_changes, level = check_levels(level))
}

#' @rdname vsbt_many_methods
#' @export
coef.vsbt_many <- function(object, ...) {
  with_sd_last(stack_tables(object, function(fit) coefficient_table(stats::coef(fit, ...))))
}

with_sd_last <- function(table) table[order(names(table) == "sd")]

coefficient_table <- function(coefficients) {
  if (is.data.frame(coefficients)) {
    return(coefficients)
  }
  plain_table(c(list(regime = seq_len(nrow(coefficients))), matrix_columns(coefficients)))
}

#' @rdname vsbt_many_methods
#' @export
confint.vsbt_many <- function(object, parm, level = 0.95, ...) {
  bounds <- vsbt_changes(object, level = level, ...)[c("series", "time", "lower", "upper")]
  if (missing(parm)) {
    return(bounds)
  }
  if (!is_numbers(parm) || any(parm < 1 | parm != round(parm))) {
    stop_argument("parm", "numbers of changes", parm)
  }
  plain_table(lapply(bounds, `[`, sequence(rle(bounds$series)$lengths) %in% parm))
}

#' @rdname vsbt_many_methods
#' @export
fitted.vsbt_many <- function(object, ...) {
  stack_tables(object, row_table, stats::fitted, "fitted", ...)
}

#' @rdname vsbt_many_methods
#' @export
residuals.vsbt_many <- function(object, ...) {
  stack_tables(object, row_table, stats::residuals, "residual", ...)
}

#' @rdname vsbt_many_methods
#' @export
nobs.vsbt_many <- function(object, ...) {
  unlist(each_fit(object, stats::nobs, ...)) %||% integer()
}

#' @rdname vsbt_many_methods
#' @export
simulate.vsbt_many <- function(object, nsim = 1, seed = NULL, ...) {
  check_dots_empty()
  draw <- function(fit) {
    paths <- stats::simulate(fit, nsim = nsim)
    if ("time" %in% names(paths)) paths else c(list(time = row_times(fit, nrow(paths))), paths)
  }
  record <- with_seed(seed, table <- stack_tables(object, draw))
  structure(table, seed = record)
}

#' A value for each row, beside its time
#' @param read Function from a fit and `...` to a vector, or to a matrix with a column per series.
#' @param name String: what to call the values.
#' @noRd
row_table <- function(fit, read, name, ...) {
  values <- read(fit, ...)
  c(
    if (NCOL(values) > 1) list(series = rep(colnames(values), each = nrow(values))),
    list(time = row_times(fit, length(values))), stats::setNames(list(as.double(values)), name)
  )
}

#' The times of a fit, repeated for a long table of `count` rows
#' @noRd
row_times <- function(fit, count) {
  time <- given_series(fit$series)$time
  time[rep_len(seq_along(time), count)]
}

membership_table <- function(fit) {
  membership <- vsbt_membership(fit)
  list(
    time = row_times(fit, length(membership)), regime = as.vector(col(membership)),
    probability = as.vector(membership)
  )
}

elbo_table <- function(fit) {
  elbo <- vsbt_elbo(fit)
  list(iteration = seq_along(elbo), elbo = elbo)
}
