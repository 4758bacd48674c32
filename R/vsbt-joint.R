#' Several columns that change together
#'
#' [vsbt()] on a matrix, `mts`, `zoo` or `xts` with several columns, on
#' `value = c("a", "b")` or on `cbind(a, b) ~ x` finds one set of changes and regimes
#' for all the columns. A shift too small to see in any of them may be plain in all.
#' [vsbt_many()] fits each column alone instead, and [vsbt_panel] takes a long table of units.
#'
#' @section What may change:
#' Each column is modelled as one series is, with its own units, gaps, lags, trend, season,
#' noise, regressors' coefficients and drift. These are chosen for each column by evidence,
#' unless an argument sets them for all. At a change, a few columns or all may move in any
#' way that one series can, and their correlation may change: `vary` limits that.
#' For more than 16 columns the correlation is that of common factors, and is the
#' same in all regimes.
#'
#' Columns may also change by the same size, in their level, slope, noise or the effect of a
#' regressor, counted in deviations of each one's noise. Such a *pooled* change is weighed against
#' one in a few columns, and is found when it is far too faint for any of them. What the columns
#' share may drift or have memory instead, which is weighed as in one series.
#'
#' Columns that share much of their noise, or a drift, are also searched in mixtures that
#' are nearly independent. So a move in one is judged against the others, which show what
#' the shared part did, and a drift that all have in common is no change.
#'
#' Reordering the columns, or scaling them by positive factors, changes nothing.
#' A column that is constant or
#' repeats another adds no evidence. Nor does a sum of others, among up to 256 columns
#' with more complete rows than that.
#'
#' @section Main changes:
#' A column shows a change if it moves by more than it does elsewhere in the series. So the drift of
#' one sensor makes no main change, nor do the steps of one that is always stepping, beside a change
#' that several show. A move in which the columns go fast together has a main change at each end.
#'
#' @section Limits:
#' At most 5,000 columns. All are of one family: `"auto"` takes the logarithms, counts or
#' proportions only if every column allows it.
#' Columns of counts are not mixed, so their shared noise only
#' makes a change dearer. A prior on the coefficients is refused. Changes that columns share
#' are abrupt. Spells of volatility, as in the returns of shares, are changes in noise, or regimes
#' that take turns. All columns follow one Markov chain, if any.
#'
#' @section Reading the fit:
#' The fit has class `c("vsbt_joint", "vsbt")`. [vsbt_changes()], [vsbt_probability()]
#' and [vsbt_tree()] are as for one series. These differ:
#' \describe{
#'   \item{[vsbt_effects()]}{Says which columns changed, each with its probability. The
#'     row for `"correlation"` has no `series`: it gives the mean correlation of all pairs,
#'     and the probability that any changed. Of a pooled change, further
#'     such rows give the size, from 0, in deviations of each column's noise.}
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
#' @order 1
#' @examples
#' fit <- vsbt(Seatbelts[, c("drivers", "front", "rear")])
#' fit
#' subset(vsbt_effects(fit), probability > 0.5)
#' plot(fit)
#' predict(fit, h = 2)
#' @name vsbt_joint
NULL
