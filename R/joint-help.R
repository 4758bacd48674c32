#' Several columns that change together
#'
#' [vsbt()] on a matrix, `mts`, `zoo` or `xts` with several columns, on
#' `value = c("a", "b")` or on `cbind(a, b) ~ x` finds one set of changes and regimes
#' for all the columns. A shift too small to see in any of them may be plain in all.
#' [vsbt_many()] fits each column alone instead.
#'
#' @section What may change:
#' Regimes differ in the level of a few columns or of all, in their noise, and in
#' their correlation. `vary` takes any of `"level"`, `"noise"` and `"correlation"`.
#' For more than 16 columns the correlation is that of common factors, and is the
#' same in all regimes.
#'
#' Each column has its own units, gaps, lags, trend, season and coefficients of the
#' regressors, and its baseline may wander. These are chosen for each column by
#' evidence, unless `order`, `trend`, `season` or `wander` sets them for all, and are
#' the same in all regimes. A column that wanders changes in level only by jumping.
#' Columns that share much of their noise may wander at one speed, and a jump in one is
#' judged against the others, which show what that noise was.
#' Noise may have heavy tails in single values or in whole rows.
#'
#' Rescaling or reordering the columns changes nothing. A column that is constant or
#' repeats another adds no evidence. Nor does a sum of others, among up to 256 columns
#' with more complete rows than that.
#'
#' @section Limits:
#' At most 5,000 columns. `family = "auto"` fits the values as they are, even counts, or
#' the logarithms of all columns if all are positive and the evidence favours that by 20
#' to 1. With regressors, or to insist, ask for `"log"`. The families `"count"` and
#' `"binomial"`, mixture noise and a prior on the coefficients are refused. Changes
#' are abrupt, and a change of slope is seen as drift or as steps. So is a slow
#' drift that all columns have in common and none has of its own. Spells of volatility, as in
#' the returns of shares, are changes in noise.
#'
#' @section Reading the fit:
#' The fit has class `c("vsbt_joint", "vsbt")`. [vsbt_changes()], [vsbt_probability()]
#' and [vsbt_tree()] are as for one series. These differ:
#' \describe{
#'   \item{[vsbt_effects()]}{Says which columns changed, each with its probability. The
#'     row for `"correlation"` has no `series`: it gives the mean correlation of all pairs,
#'     and the probability that any changed.}
#'   \item{`coef()`}{A data frame with a row for each `series` and `regime`: the mean
#'     `level` of the baseline; `ar1`, ..., the lags of the departures from it; `trend` for
#'     each row; the regressors; `wander`, the deviation of the baseline's steps; and `sd`,
#'     the scale of the error of a prediction. A column has 0 for a term that it lacks.}
#'   \item{`fitted()`, `residuals()`}{Matrices like the input.}
#'   \item{[vsbt_segments()], [vsbt_components()], `predict()`, `simulate()`, `tidy()`,
#'     `augment()`}{Long tables that start with `series`. Intervals are for each column
#'     alone, and simulations keep the columns' correlation.}
#'   \item{`forecast()`}{A list with a forecast for each column, as for [vsbt_many()].}
#'   \item{`glance()`}{Gains `n_series` and `n_factors`. `order` is the highest of any column.}
#'   \item{`summary()`}{Has the `effects` too.}
#'   \item{`plot()`, `autoplot()`}{A panel for each of up to 8 columns. More make a heat map,
#'     of each column less its season and regressors, in its own deviations.}
#' }
#'
#' @param x,object A fit of several columns.
#' @param columns `NULL` for all, or the names or numbers of the columns to draw.
#' @inheritParams plot.vsbt
#' @return `plot()` and `autoplot()`: as for [plot.vsbt()].
#' @examples
#' fit <- vsbt(Seatbelts[, c("drivers", "front", "rear")])
#' fit
#' subset(vsbt_effects(fit), probability > 0.5)
#' plot(fit)
#' predict(fit, h = 2)
#' @name vsbt_joint
NULL
