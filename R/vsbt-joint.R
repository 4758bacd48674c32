#' Several columns that change together
#'
#' [vsbt()] on a matrix, `mts`, `zoo` or `xts` of several columns, on `value = c("a", "b")` or on
#' `cbind(a, b) ~ x` finds one set of changes and regimes for all. [vsbt_many()] fits each column
#' alone instead, and [vsbt_panel] takes a long table.
#'
#' Each column has its own units, gaps and model terms, unless an argument sets them for all. At a
#' change, a few columns or all may move, and their correlation may change. A *pooled* change is of
#' the same size in each column, relative to its noise, and can be found when too faint for any one.
#'
#' A drift that all columns share is no change, and a column's habitual steps make no main change.
#' The columns' order and scale do not matter. A constant or repeated column adds no evidence; nor
#' does a sum of others, among up to 256 columns with more complete rows than that.
#'
#' @section Limits:
#' * At most 5,000 columns, each with 3 observed values, all of one family. `"auto"` takes
#'   logarithms, counts or proportions only if every column allows it.
#' * Beyond 16 columns, the correlation is that of common factors, and cannot change.
#' * Shared changes are abrupt, and all columns follow one Markov chain, if any.
#' * Noise that columns of counts share makes changes harder to find.
#' * A prior on the coefficients is refused.
#'
#' @section Reading the fit:
#' The fit has class `c("vsbt_joint", "vsbt")`. These differ from one series:
#' \describe{
#'   \item{[vsbt_effects()]}{Has rows for each column, and some with no `series`. That for
#'     `"correlation"` gives the mean over all pairs, and the probability that any changed. The
#'     others give a pooled change, from 0, in standard deviations of each column's noise.}
#'   \item{`coef()`}{A data frame by `series` and `regime`: the mean `level`; `ar1`, ..., the lags
#'     of departures from the baseline; `trend` per row; the regressors; `wander`, the standard
#'     deviation of the drift's steps; and `sd`, the scale of the noise. Absent terms are 0.}
#'   \item{`fitted()`, `residuals()`}{Matrices like the input.}
#'   \item{[vsbt_segments()], [vsbt_components()], `predict()`, `simulate()`, `tidy()`,
#'     `augment()`}{Long tables that start with `series`. Intervals are for each column alone;
#'     simulations keep the correlation.}
#'   \item{`forecast()`}{A list with a forecast for each column.}
#'   \item{`glance()`}{Gains `n_series` and `n_factors`. `order` is the highest of any column.}
#'   \item{`summary()`}{Gains `effects`.}
#'   \item{`plot()`}{A panel for each of up to 8 columns. More make a heat map, standardised and
#'     without season and regressors.}
#' }
#'
#' @param x,object A fit of several columns.
#' @param columns `NULL` for all, or the names or numbers of the columns to draw.
#' @param panels,...,probability,level,xlim,changes,main,xlab,ylab As in [plot.vsbt()].
#' @return `plot()` and `autoplot()`: as for [plot.vsbt()].
#' @order 1
#' @examples
#' fit <- vsbt(Seatbelts[, c("drivers", "front", "rear")])
#' fit
#' subset(vsbt_effects(fit), probability > 0.5)
#' plot(fit)
#' predict(fit, h = 2)
#' @name vsbt_joint
NULL
