#' What counts as a change, and the limits of a fit
#'
#' [vsbt()] weighs many models by their evidence. This page says what they assume;
#' `vignette("model", package = "vsbt")` says how they are fitted.
#'
#' @section What is not a change:
#' * **Growth.** On a log scale, steady growth is a straight line.
#' * **Drift.** The baseline may be a random walk, with one slope and one set of lags. Its changes
#'   are jumps, and changes in the noise or the regressors' effects. Unless `trend` is given, it may
#'   be a smooth curve instead.
#' * **Seasons**, though the main wave may differ between regimes. Flat levels that take turns at no
#'   calendar period are regimes.
#' * **Errors that persist.** Beside regressors, the lags are of the values or of the errors.
#'   Setting `order` keeps to the values, as does a last value that lacks a regressor.
#' * **The shape of the noise**: outliers, several modes, rounding, or a variance that follows the
#'   level or the season. Where values keep returning to their minimum, as rainfall does, a change
#'   needs more evidence.
#'
#' @section Regimes that take turns:
#' Slumps and recoveries may be a few regimes that follow a Markov chain, as in a hidden Markov
#' model. `switching = "auto"` takes a chain only if its regimes are clearly apart, all come back,
#' and leave nothing but noise. If you ask for one, the probabilities take it as given.
#'
#' The segments are then the most probable path, and its changes, the *switches*, are all main or
#' all minor. See [vsbt_transitions()] and [vsbt_membership()].
#'
#' @section A given number of changes:
#' With `n_changes`, all changes are main, and the probabilities take their number as given. The
#' model has no drift, lags, trend or season that a free fit does without. If you ask for more
#' changes than that fit finds, `min_length` defaults to 15% of the rows: less for over three
#' changes, and at most half of its shortest segment.
#'
#' @section Limits:
#' * From 3 observed values to 100 million rows, an `order` of up to 100, and up to 2,000
#'   regressors. Time and memory are linear in the length, and time is at least quadratic in the
#'   number of terms.
#' * The search is local, so it can miss the best segmentation.
#' * In a short series, drift and a few steps can fit equally well. Set `wander` if you know which
#'   it is.
#' * A series has at most 12 [bends][vsbt_trends()], and a long one 4. They can look like drift.
#' * A regressor acts at once, or fades with the lags. Give any other delay as a regressor.
#' * Gradual changes need a single series with no drift and at most 1,000 changes.
#' * A Markov chain has abrupt switches and no drift. Unless asked for, it has at most 6 regimes and
#'   one lag. Beyond a shortest stay of up to 12 rows, the chance of leaving a regime is constant.
#' * Rounding error hides the trend of a segment shorter than about 1/30,000 of the series.
#'
#' @name vsbt_model
NULL
