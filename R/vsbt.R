#' Find where a series changed
#'
#' Says where a series changed, what changed and by how much, how sure that is, and
#' which regimes came back. There is nothing to tune: the priors follow the scale of
#' the data, and whatever is left at `"auto"` is chosen by evidence. Whatever you set
#' is obeyed, and `print()` says which was which.
#'
#' A matrix, or several names in `value`, gives one fit whose columns share their changes.
#' So does a long table with `by`, whose units make a [panel][vsbt_panel].
#'
#' A change at `index` i lies between observations i and i + 1, counting the rows
#' of the input in time order, missing values included. Fitting is deterministic
#' and leaves the random stream alone.
#'
#' @section What a regime is:
#' A regime is one way in which the series behaves: its level, its slope, the size of
#' its noise, how each value depends on the `order` values before it, and the effects of
#' the regressors. A change is a move from one regime to another, and a segment is the
#' rows between two changes. Distant segments can have the same regime.
#'
#' A change is abrupt, or is a handover with a `width`. Under autoregression a new regime
#' draws the series to its level, unless the evidence is that it jumped there. A bend is a
#' change of slope with no jump; [vsbt_trends()] has the slopes on each side.
#'
#' [vsbt_counts] describes the regimes of counts and proportions, and [vsbt_joint] those
#' of several columns.
#'
#' @section What is not a change:
#' What goes on all the time is shared by all regimes, and is kept where the evidence
#' favours it.
#'
#' * **Growth.** On a log scale, steady growth is a straight line, and changes, seasons
#'   and noise are proportions of the level.
#' * **Drift.** A wandering baseline is a random walk seen through noise. Its changes are
#'   the jumps that the walk does not explain, and changes in the size of the noise or in
#'   what the regressors do. Its slope and lags are the same throughout. It may be a smooth
#'   curve instead, whose slope is the random walk; giving `trend` rules that out. [vsbt_trends()]
#'   says how it moved.
#' * **Seasons.** A season is a sum of waves in real time, at the calendar's periods or at
#'   others that the data show, whole or not. It may have sharp edges, as office hours do,
#'   and the size of the noise may follow it. Its main wave may differ between regimes.
#'   Flat levels that take turns at no calendar period are regimes, and not a season.
#' * **Errors that persist.** Beside regressors, the lags are either the values before or only
#'   their errors. Setting `order` keeps to the values, and so does a last value that
#'   lacks a regressor.
#' * **Spikes and modes.** Student noise gives stray values little weight. Under mixture
#'   noise each value falls at random into one of a few modes, such as fast and slow.
#' * **Noise that follows the level.** In values that cannot be negative, such as sunspots, the
#'   variance may be a power of the recent level.
#' * **Rounding.** Where a series moves slowly beside the step of its rounding, each value
#'   stands for its interval, and the noise includes the rounding. Set points that are held, and a
#'   few steps with no flicker, are changes.
#' * **Dry spells.** Where values keep returning to their least at random, as rainfall does, a
#'   change must be as much clearer as the tails are heavy.
#'
#' @section Regimes that take turns:
#' Slumps and recoveries, or calm and nervous markets, are a few regimes that follow a Markov chain,
#' as in a hidden Markov model. Such a chain is one of the candidates, scored by the sum over all
#' its paths, so brief stays add up to evidence. The evidence also picks the number of regimes,
#' which may differ in level, noise, lags or regressors. `switching` overrides both choices, and
#' the probabilities then take the chain as given. Left at `"auto"`, a chain must also have regimes
#' that are clearly apart and all come back, and leave nothing but noise.
#'
#' The listed segments are then the most probable path, and the switches are all main or none.
#' `print()` describes the regimes, [vsbt_transitions()] gives the chances of moving between them,
#' [vsbt_membership()] the probability of each in each row, and `tidy(fit, "regimes")` their shares
#' and durations. Forecasts follow the transitions.
#'
#' @section How it is fitted:
#' Each candidate model is searched for its most probable segmentation, and the
#' candidates are weighed by their evidence. The changes are those of the best, unless the
#' others outvote one of them. Their probabilities and bounds are read from the posterior over all
#' that come close ([vsbt_models()]). The changes are then graded as main or minor
#' ([vsbt_changes()]), and ranked in a tree ([vsbt_tree()]).
#' `vignette("model", package = "vsbt")` has the details.
#'
#' @section A given number of changes:
#' With `n_changes`, a first fit with any number sees to it that they are spent on what matters.
#' * A drift, lags, a trend or a season that the first fit does without may not stand in for the
#'   changes that are left out.
#' * Changes beyond those of the first fit would cut off a few rows each. So unless you set
#'   `min_length`, a segment then has at least 15% of the rows, as in Bai and Perron's method. That
#'   is less for over three changes, and at most half of the shortest that was found.
#'
#' @section Limits:
#' * From 3 observed values to 100 million rows, an `order` of up to 100, and up to 2,000
#'   regressors, which are [shrunk][vsbt_coefficients] if they are many. `order = "auto"` goes up to
#'   8. Time and memory grow in proportion to the length, and time with at least the square of the
#'   number of terms.
#' * The search is local, so it can miss the best segmentation.
#' * In a short series, slow drift and a few steps can explain the data equally well. The
#'   probabilities then say so; `wander` settles it if you know which it is.
#' * A regressor acts at once, or fades with the lags. Give any other delay as a regressor.
#' * Changes are gradual only in a single series that does not wander, and
#'   that has at most 1,000 changes.
#' * A Markov chain has abrupt switches and no wandering baseline. Unless asked for, it has at most
#'   6 regimes and one lag. Beyond a shortest stay of up to 12 rows, its chance of leaving a regime
#'   does not depend on how long the stay has lasted.
#' * A few bends, a smooth curve and a drift can look alike. A series has at most 12 bends, and a
#'   long one 4.
#' * Arithmetic hides the trend of a segment that spans less than about 1/30,000 of the series.
#'
#' @param x The series: a numeric or logical vector, `ts`, `zoo`, `xts`, data frame or
#'   formula. See [vsbt_input] for all that is accepted.
#' @param time `NULL`, a vector of times, or the name of their column.
#' @param ... For a data frame or a formula, the arguments of the default method.
#'   Otherwise it must be empty, so a misspelt argument is an error.
#' @param order `"auto"`, or a whole number: the autoregressive order. Setting it leaves
#'   `wander = "auto"` off.
#' @param trend `"auto"`, `TRUE` or `FALSE`: a linear trend in each regime.
#' @param season `"auto"` (the periods of the series' frequency or calendar and any others
#'   that the data show, each kept if the evidence favours it), `TRUE` (the calendar's
#'   periods, whatever the evidence), `FALSE`, or periods in steps of the series (typical
#'   steps, if its times are uneven). For a series with no times at all, `"auto"` also
#'   tries the usual periods: 4, 7, 12 and 24.
#' @param xreg `NULL`, or regressors: a vector, matrix or data frame with a row for
#'   each value, or names of columns.
#' @param noise `"auto"`, `"gaussian"`, `"student"` (heavy tails) or `"mixture"` (several modes).
#' @param min_length Whole number: the fewest rows in a segment. `NULL` means 3,
#'   the fewest that show both a level and a noise with a row to spare, and 2 at either
#'   end of the series. In a Markov chain it means 1.
#' @param max_depth Whole number: the depth of the tree, which then has at most
#'   `2^max_depth` segments. `NULL` sets no limit.
#' @param max_regimes Whole number: the most regimes. `NULL` sets no limit.
#' @param prior From [vsbt_prior()].
#' @param control From [vsbt_control()].
#' @param family `"auto"`, `"continuous"` (the values as they are), `"log"` (positive values
#'   whose changes and noise are proportional), `"count"` or `"binomial"`. `"auto"` takes
#'   logarithms only at odds of 20 to 1; [vsbt_counts] says when it takes counts. If
#'   `noise`, `prior` or regressors are given, it keeps the values as they are, and `print()`
#'   may suggest another family. Results are in the units of the values; for the
#'   coefficients, see [coef.vsbt()].
#' @param wander `"auto"`, `TRUE` or `FALSE`: a baseline that drifts beneath the changes. With
#'   `TRUE` only a jump is a change of level; with `FALSE` the rest is left to changes, a trend
#'   and the lags.
#' @param gradual `"auto"` or `FALSE`: whether a regime may hand over to the next over many
#'   rows. [vsbt_changes()] gives the `width` of such a change.
#' @param vary What may differ between regimes: `"all"`, or some of `"level"`, `"slope"`,
#'   `"noise"`, `"dynamics"` (the lags), `"season"`, `"regressors"` and `"correlation"`
#'   (between columns). The rest is shared, so `vary = "level"` ignores a change of noise.
#'   `"slope"` brings `"level"` with it, since lines of different slopes need not meet. If the
#'   model has none of what is named, that is a warning of class `vsbt_warning_vary`.
#' @param known `NULL`, or times after which a change is imposed, such as the last day before
#'   a release. Give them in the class of the series' times, as text in the form that the fit
#'   prints, or as rows if it has no times. The `probability` of such a change is that anything
#'   changed there. Other changes are still searched for.
#' @param weights `NULL`, or a vector or the name of a column: precision weights, as in
#'   [stats::lm()]. For a mean, that is how many things it is the mean of. A weight of 0 is a
#'   missing value.
#' @param exposure `NULL`, or a vector or the name of a column: what each count is a count in,
#'   such as hours or people. It implies `family = "count"`. A formula may give it as
#'   `offset(log(hours))`.
#' @param trials `NULL`, or a vector or the name of a column: the trials behind each count of
#'   successes. It implies `family = "binomial"`.
#' @param n_changes `"auto"`, or a whole number: the best fit with exactly so many changes, the
#'   `known` ones included. All are main, and the probabilities take the number as given. See
#'   "A given number of changes".
#' @param switching `"auto"`, `TRUE`, `FALSE` or a number of regimes, up to 12: whether a few
#'   regimes take turns as a Markov chain. `TRUE` leaves their number to the evidence. If no such
#'   chain can be fitted, that is an error of class `vsbt_error_switching`. A chain that is asked
#'   for rules out `wander = TRUE`, `n_changes` and `max_depth`.
#' @return A plain list of class `vsbt`, which [saveRDS()] keeps whole.
#'   * Where: [vsbt_changes()], [vsbt_segments()] and [vsbt_probability()].
#'   * The whole posterior: [vsbt_number()] and [vsbt_draws()].
#'   * What, and how much: [vsbt_effects()], [vsbt_components()], [coef()][coef.vsbt] and
#'     [a regression table][vsbt_coefficients].
#'   * Which changes matter: `main` in [vsbt_changes()], [vsbt_tree()] and [vsbt_prune()].
#'   * How fast it rose or fell: [vsbt_trends()].
#'   * Regimes that take turns: [vsbt_transitions()] and [vsbt_membership()].
#'   * What did not last: [vsbt_episodes()].
#'   * Which model: [vsbt_models()] and [glance()][glance.vsbt].
#'   * What next: [predict()][predict.vsbt] and [simulate()][simulate.vsbt].
#'   * What a change has cost: [vsbt_impact()].
#'   * Whether it changes again: [vsbt_watch()].
#'   * All at once: [plot()][plot.vsbt] and [summary()][summary.vsbt].
#'   * For a report: [vsbt_format()] writes the times of any table as the print does.
#' @seealso [vsbt_many()] for many series, and [vsbt_paper()] for the method exactly
#'   as published. `vignette("vsbt")` is a tour, and `vignette("recipes", package = "vsbt")`
#'   has examples on other kinds of data.
#' @examples
#' fit <- vsbt(Nile)
#' fit
#' plot(fit)
#' vsbt_effects(fit)
#' predict(fit, h = 3)
#'
#' # What did the seat belt law do? It took effect on 31 January 1983.
#' vsbt(UKDriverDeaths, known = "Jan 1983")
#'
#' # Anything that is set is obeyed.
#' vsbt(UKDriverDeaths, vary = "level", order = 0, trend = FALSE, min_length = 12)
#'
#' # The best two changes, however many there are.
#' vsbt(Nile, n_changes = 2)
#'
#' # Slumps that keep coming back.
#' set.seed(1)
#' slump <- rep(rep(0:1, 20), 2 + rgeom(40, c(1 / 15, 1 / 4)))
#' vsbt(ts(rnorm(length(slump), 1 - 2 * slump, 0.6), start = 1920, frequency = 4))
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
