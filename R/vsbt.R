#' Find where a series changed
#'
#' Says where a series changed, how sure that is, and which regimes came back.
#' There is nothing to tune: the priors follow the scale of the data, and whatever
#' is left at `"auto"` is chosen by evidence.
#'
#' A change at `index` i lies between observations i and i + 1, counting the rows
#' of the input in time order, missing values included. Fitting is deterministic
#' and leaves the random stream alone.
#'
#' @section What a regime is:
#' A regression of each value on an intercept, the `order` values before it, a
#' linear trend and the regressors, with noise of its own size. A change in any of
#' these is a change. A season is a sum of waves that all regimes share; the main
#' wave of a period differs between regimes if the evidence favours that. Under
#' Student noise each observation has a weight, so that spikes are not changes.
#'
#' Under autoregression a new regime draws the series to its level gradually. Where
#' a change is abrupt, its segment starts afresh instead: its first `order`
#' observations serve only as lags.
#'
#' @section How it is fitted:
#' Each candidate model is searched for the segmentation with the highest posterior
#' probability: the search cuts the series too finely, groups the pieces into
#' regimes, cuts again given the regimes, and then adds, drops and shifts cuts and
#' merges regimes while that probability rises. The best model's cuts are laid out
#' as a balanced tree, on which the paper's variational updates estimate the
#' regimes. `vignette("model", package = "vsbt")` has the details.
#'
#' @section Limits:
#' From 3 observed values to 100 million rows, an `order` of up to 100, and up to
#' 100 regressors. `order = "auto"` goes up to 8. Time and memory grow in
#' proportion to the length, and time with at least the square of the number of terms.
#' Regimes are linear, so a smooth curve is cut into pieces. A random walk of under a
#' hundred points often looks like a change. Rounding hides the trend of a segment that
#' spans less than about 1/30,000 of the series.
#'
#' @param x The series: a numeric vector, `ts`, `zoo`, `xts`, data frame or
#'   formula. See [vsbt_input] for all that is accepted.
#' @param time `NULL`, a vector of times, or the name of their column.
#' @param ... For a data frame or a formula, the arguments of the default method.
#'   Otherwise it must be empty, so a misspelt argument is an error.
#' @param order `"auto"`, or a whole number: the autoregressive order.
#' @param trend `"auto"`, `TRUE` or `FALSE`: a linear trend in each regime.
#' @param season `"auto"` (the periods of the series' frequency or calendar, kept
#'   if the evidence favours them), `FALSE`, or periods in observations. For a series
#'   with no times at all, `"auto"` tries the usual periods: 4, 7, 12 and 24.
#' @param xreg `NULL`, or regressors: a vector, matrix or data frame with a row for
#'   each value, or names of columns.
#' @param noise `"auto"`, `"gaussian"` or `"student"`.
#' @param min_length Whole number: the fewest rows in a segment. `NULL` means 3,
#'   the fewest that show both a level and a noise with a row to spare.
#' @param max_depth Whole number: the depth of the tree, which then has at most
#'   `2^max_depth` segments. `NULL` sets no limit.
#' @param max_regimes Whole number: the most regimes. `NULL` sets no limit.
#' @param prior From [vsbt_prior()].
#' @param control From [vsbt_control()].
#' @return A plain list of class `vsbt`, which [saveRDS()] keeps whole. Read it with
#'   [vsbt_changes()], [vsbt_segments()], [vsbt_probability()], [vsbt_tree()],
#'   [coef()][coef.vsbt], [predict()][predict.vsbt], [plot()][plot.vsbt],
#'   [summary()][summary.vsbt] and [glance()][glance.vsbt].
#' @seealso [vsbt_many()] for many series, and [vsbt_paper()] for the method exactly
#'   as published.
#' @examples
#' fit <- vsbt(Nile)
#' fit
#' plot(fit)
#' predict(fit, h = 3)
#'
#' # Anything that is set is obeyed.
#' vsbt(UKDriverDeaths, order = 0, trend = FALSE, min_length = 12)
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
                         known = NULL, weights = NULL, exposure = NULL, trials = NULL) {
  check_dots_empty(...)
  if (missing(x)) stop_vsbt("There is no series.", "Give it, or a formula, as the first argument.")
  series <- as_series(
    x, time,
    xreg = xreg, name = label_of(substitute(x)), family = family, several = TRUE,
    sizes = list(weights = weights, exposure = exposure, trials = trials)
  )
  arguments <- list(
    order = order, trend = trend, season = season, noise = noise, min_length = min_length,
    max_depth = max_depth, max_regimes = max_regimes, prior = prior, control = control,
    family = family, wander = wander, gradual = gradual, vary = vary, known = known
  )
  fit <- fit_series(series, search_settings(series, arguments), arguments)
  with_call(fit, match.call())
}

#' @rdname vsbt
#' @param value `NULL`, or the name of the column that holds the series.
#' @export
vsbt.data.frame <- function(x, value = NULL, time = NULL, ..., xreg = NULL, family = "auto",
                            weights = NULL, exposure = NULL, trials = NULL) {
  sizes <- given_sizes(environment(), x)
  series <- as_series(x, time, value, xreg, sizes = sizes, family = family, several = TRUE)
  with_call(vsbt.default(series, time = NULL, ..., family = family), match.call())
}

#' @rdname vsbt
#' @param data `NULL`, or the table that holds the variables of the formula.
#' @export
vsbt.formula <- function(x, data = NULL, time = NULL, ..., xreg = NULL, family = "auto",
                         weights = NULL, exposure = NULL, trials = NULL) {
  sizes <- given_sizes(environment(), data)
  series <- as_series(x, time, NULL, xreg, data, sizes = sizes, family = family, several = TRUE)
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
