#' Panels: units that change at the same times
#'
#' `vsbt(y ~ x, data, time = "year", by = "state")`, or a data frame with `value` and `by`, finds
#' the changes that states, firms or shops share. It is a [joint fit][vsbt_joint] whose columns are
#' the units, each with its own level, noise, coefficients and values of the regressors, weights,
#' exposure or trials. [vsbt_many()] takes the same arguments and fits each unit alone.
#'
#' A step of all the units' levels is preferred to a drift that they share, unless the drift is
#' about seven times as likely. A few dozen times often cannot tell them apart: see [vsbt_models()].
#'
#' Rows may be in any order, or absent, and `index` counts the distinct times. A unit may have each
#' time once. One with fewer complete rows than 3 plus the regressors is left out, with a message.
#' A `pdata.frame` of \pkg{plm} brings its `by` and `time`, and a tsibble its `time`. Make lags of
#' regressors before the call.
#'
#' @section The common change:
#' For the level, the slope, each regressor and the noise, it is a weighted mean of the units' own
#' changes, as in a random-effects meta-analysis. Its interval allows for how much the units differ,
#' for shocks that they share, and for doubt about the date. It is too narrow if those shocks last
#' for much of a side. The level is that at each unit's mean regressors. The noise, counts and a log
#' scale have ratios.
#'
#' A unit *stands apart*, and is left out of the mean, if its change is further from the others than
#' its own error and their spread allow, at 5% for all units and aspects together.
#'
#' @section Reading the fit:
#' The fit has class `c("vsbt_panel", "vsbt_joint", "vsbt")`, and `series` names the unit.
#' \describe{
#'   \item{[vsbt_effects()]}{The common rows come first at each change, and their `series` is `NA`.
#'     A unit has no row for what it has no data to show.}
#'   \item{`coef()`}{`NA` in a regime that a unit missed, and for a regressor constant in it.}
#'   \item{`fitted()`, `residuals()`}{Matrices of times by units. `augment(fit, data)` puts them
#'     beside the rows of `data`. Long tables have only the rows that were given.}
#'   \item{`predict()`, `forecast()`}{From the panel's last time, for the units in a long `newdata`.
#'     Without the `by` columns it serves every unit.}
#'   \item{`plot()`}{Adds the effect, at each time, of up to two regressors whose effect changed.}
#'   \item{[vsbt_watch()]}{Is refused.}
#' }
#' @examples
#' set.seed(1)
#' shops <- expand.grid(week = 1:40, shop = LETTERS[1:12])
#' shops$price <- rnorm(480, 10)
#' shops$sales <- 50 - ifelse(shops$week > 25, 4, 2) * (shops$price - 10) + rnorm(480)
#' fit <- vsbt(sales ~ price, shops, time = "week", by = "shop")
#' fit
#' plot(fit)
#' subset(vsbt_effects(fit), is.na(series))
#' @name vsbt_panel
NULL
