#' Find where a series changed
#'
#' Says where a series changed, what changed and by how much, and how sure that is. The priors
#' follow the scale of the data, and whatever is left at `"auto"` is chosen by evidence.
#'
#' A *change* at `index` i lies between rows i and i + 1, in time order, missing values included. A
#' *segment* is the rows between two changes. Its *regime* is its level, slope, noise, lags and
#' regressors' effects, and can come back in a later segment. The *baseline* is the series without
#' its season, regressors and noise; one that moves slowly is said to *drift*.
#'
#' Fitting is deterministic and leaves the random stream alone. [vsbt_model] says what counts as a
#' change, and lists the limits.
#'
#' @param x The series: a vector, `ts`, `zoo`, `xts`, data frame or formula (see [vsbt_input]).
#'   Several columns [share their changes][vsbt_joint].
#' @param time `NULL`, a vector of times, or the name of their column.
#' @param ... For a data frame or a formula, the arguments of the default method. Otherwise it must
#'   be empty.
#' @param order `"auto"` (up to 8), or the number of autoregressive lags. Setting it turns
#'   `wander = "auto"` off.
#' @param trend `"auto"`, `TRUE` or `FALSE`: a linear trend in each regime.
#' @param season `"auto"` (the calendar's periods and any that the data show; without times, also 4,
#'   7, 12 and 24), `TRUE` (the calendar's, whatever the evidence), `FALSE`, or periods in steps
#'   (typical steps, if times are uneven).
#' @param xreg `NULL`, or regressors: a vector, matrix, data frame or names of columns.
#' @param noise `"auto"`, `"gaussian"`, `"student"` (heavy tails) or `"mixture"` (several modes).
#' @param min_length The fewest rows in a segment. `NULL` means 3, but 2 at either end of the series
#'   and 1 in a Markov chain.
#' @param max_depth The depth of the [tree][vsbt_tree()], which allows `2^max_depth` segments.
#'   `NULL` sets no limit.
#' @param max_regimes The most regimes. `NULL` sets no limit.
#' @param prior From [vsbt_prior()].
#' @param control From [vsbt_control()].
#' @param family `"auto"`, `"continuous"` (the values as they are), `"log"` (positive values whose
#'   changes and noise are proportional), `"count"` or `"binomial"` (see [vsbt_counts]). `"auto"`
#'   takes logarithms only at odds of 20 to 1, and keeps the values as they are if `noise`, `prior`
#'   or regressors are given. Results are in the units of the values, but see [coef.vsbt()].
#' @param wander `"auto"`, `TRUE` or `FALSE`: whether the baseline drifts. If so, only a jump is a
#'   change of level.
#' @param gradual `"auto"` or `FALSE`: whether a change may take many rows.
#' @param vary What may differ between regimes: `"all"`, or some of `"level"`, `"slope"` (which
#'   implies `"level"`), `"noise"`, `"dynamics"` (the lags), `"season"`, `"regressors"` and
#'   `"correlation"` (between columns). The rest is shared, so `vary = "level"` ignores a change of
#'   noise. If the model has none of those named, a warning of class `vsbt_warning_vary` says so.
#' @param known `NULL`, or times after which a change is imposed, such as the last day before a
#'   release. Give them in the series' class, as text that the fit prints, or as rows if it has no
#'   times. Other changes are still searched for.
#' @param weights `NULL`, or a vector or column name: precision weights, as in [stats::lm()].
#' @param exposure `NULL`, or a vector or column name: the hours, people or the like behind each
#'   count. It implies `family = "count"`.
#' @param trials `NULL`, or a vector or column name: the trials behind each count of successes. It
#'   implies `family = "binomial"`.
#' @param n_changes `"auto"`, or the exact number of changes, `known` ones included. See
#'   [vsbt_model].
#' @param switching `"auto"`, `TRUE`, `FALSE` or a number of regimes, up to 12: whether regimes take
#'   turns as a Markov chain. Asking for one rules out `wander = TRUE`, `n_changes` and `max_depth`;
#'   if none can be fitted, the error has class `vsbt_error_switching`.
#' @return A list of class `vsbt`, which [saveRDS()] keeps whole.
#'   * Overview: [print()][print.vsbt], [plot()][plot.vsbt], [summary()][summary.vsbt].
#'   * Where: [vsbt_changes()], [vsbt_segments()], [vsbt_probability()].
#'   * How much: [vsbt_effects()], [vsbt_trends()], [vsbt_impact()], [vsbt_components()],
#'     [vsbt_coefficients].
#'   * What matters: [vsbt_tree()], [vsbt_prune()], [vsbt_episodes()].
#'   * How sure: [vsbt_number()], [vsbt_draws()], [vsbt_models()].
#'   * What next: [predict()][predict.vsbt], [simulate()][simulate.vsbt], [vsbt_transitions()],
#'     [vsbt_watch()].
#'   * For a report: [tidy()][tidy.vsbt], [glance()][glance.vsbt], and [vsbt_format()] for a table's
#'     times as text.
#' @seealso `vignette("vsbt")` for a tour, [vsbt_many()] for many series, and [vsbt_paper()] for the
#'   method as published.
#' @examples
#' fit <- vsbt(Nile)
#' fit
#' plot(fit)
#' vsbt_effects(fit)
#' predict(fit, h = 3)
#'
#' # The seat belt law took effect on 31 January 1983.
#' vsbt(UKDriverDeaths, known = "Jan 1983")
#'
#' vsbt(UKDriverDeaths, vary = "level", order = 0, trend = FALSE, min_length = 12)
#' vsbt(Nile, n_changes = 2)
#'
#' belts <- data.frame(Seatbelts, month = seq(as.Date("1969-01-01"), by = "month", length = 192))
#' vsbt(log(front) ~ log(PetrolPrice), belts, time = "month")
#' @export
vsbt <- function(x, ...) UseMethod("vsbt")

#' @rdname vsbt
#' @export
vsbt.default <- function(x, time = NULL, ..., order = "auto", trend = "auto", season = "auto",
                         xreg = NULL, noise = "auto", min_length = NULL, max_depth = NULL,
                         max_regimes = NULL, prior = vsbt_prior(), control = vsbt_control(),
                         family = "auto", wander = "auto", gradual = "auto", vary = "all",
                         known = NULL, weights = NULL, exposure = NULL, trials = NULL,
                         n_changes = "auto", switching = "auto") {
  check_dots_empty()
  if (missing(x)) stop_vsbt("There is no series.", "Give it, or a formula, as the first argument.")
  series <- as_series(
    x, time,
    xreg = xreg, name = label_of(substitute(x)), family = family, several = TRUE,
    sizes = list(weights = weights, exposure = exposure, trials = trials)
  )
  arguments <- list(
    order = order, trend = trend, season = season, noise = noise, min_length = min_length,
    max_depth = max_depth, max_regimes = max_regimes, prior = prior, control = control,
    family = family, wander = wander, gradual = gradual, vary = vary, known = known,
    n_changes = n_changes, switching = switching
  )
  check_complete_rows(series)
  series <- modelled_series(series, arguments)
  settings <- search_settings(series, arguments)
  fit <- fit_series(series, settings, arguments)
  check_number_found(fit, settings)
  check_chain_found(fit, settings)
  with_call(with_idle_vary(fit, settings), match.call())
}

#' @rdname vsbt
#' @param value `NULL`, or the name of the column that holds the series.
#' @param by `NULL`, or character: the columns that tell the units of a [panel][vsbt_panel] apart.
#' @export
vsbt.data.frame <- function(x, value = NULL, time = NULL, ..., xreg = NULL, family = "auto",
                            weights = NULL, exposure = NULL, trials = NULL, by = NULL) {
  sizes <- given_sizes(environment(), x)
  by <- by %||% panel_index(x)[1]
  series <- if (is.null(by)) {
    as_series(x, time, value, xreg, sizes = sizes, family = family, several = TRUE)
  } else {
    as_panel(x, time, value, xreg, NULL, sizes, family, by)
  }
  with_call(vsbt.default(series, time = NULL, ..., family = family), match.call())
}

#' @rdname vsbt
#' @param data `NULL`, or the table that holds the variables of the formula.
#' @export
vsbt.formula <- function(x, data = NULL, time = NULL, ..., xreg = NULL, family = "auto",
                         weights = NULL, exposure = NULL, trials = NULL, by = NULL) {
  sizes <- given_sizes(environment(), data)
  by <- by %||% panel_index(data)[1]
  series <- if (is.null(by)) {
    as_series(x, time, NULL, xreg, data, sizes = sizes, family = family, several = TRUE)
  } else {
    as_panel(x, time, NULL, xreg, data, sizes, family, by)
  }
  with_call(vsbt.default(series, time = NULL, ..., family = family), match.call())
}

#' The weights, exposure and trials of a call. As in lm(), a bare name may be that of a column.
#' @param frame Environment of the method that has those arguments.
#' @noRd
given_sizes <- function(frame, table) {
  lapply(stats::setNames(nm = size_kinds), function(kind) {
    code <- eval(call("substitute", as.name(kind)), frame)
    is_column <- is.name(code) && as.character(code) %in% colnames(table)
    if (is_column) as.character(code) else get(kind, frame)
  })
}

#' @param expression What the user wrote for the series, or its value under `do.call()`.
#' @return String.
#' @noRd
label_of <- function(expression) {
  if (is.language(expression)) deparse(expression, width.cutoff = 200, nlines = 1) else "x"
}
