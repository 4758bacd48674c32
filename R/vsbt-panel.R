#' Panels: units that change at the same times
#'
#' `vsbt(y ~ x, data, time = "year", by = "state")`, or a data frame with `value` and `by`, finds
#' the changes that units share. It is a [joint fit][vsbt_joint] whose columns are the units, each
#' with its own regressors, weights, exposure or trials.
#'
#' Rows may be unordered or absent, and `index` counts distinct times. A unit may have each time
#' once. One with fewer complete rows than 3 plus the regressors is left out, with a message. A
#' `pdata.frame` brings its `by` and `time`, and a tsibble its `time`. Make lags of regressors
#' beforehand.
#'
#' A shared step is preferred to a shared drift, unless the drift is about seven times as likely. A
#' few dozen times often cannot tell them apart.
#'
#' @section The common change:
#' It is a weighted mean of the units' changes, as in a random-effects meta-analysis; for the noise,
#' counts and a log scale, a ratio. Its interval allows for shared shocks, but is too narrow if they
#' last for much of a segment. A unit that differs from the others at the 5% level, over all units
#' and aspects, *stands apart* and is left out.
#'
#' @section Reading the fit:
#' The fit has class `c("vsbt_panel", "vsbt_joint", "vsbt")`, and `series` names the unit. It cannot
#' be watched.
#' \describe{
#'   \item{[vsbt_effects()]}{The common rows come first, with `series` `NA`. A unit has no row where
#'     it lacks data.}
#'   \item{`coef()`}{`NA` in a regime that a unit missed, and for a regressor constant in it.}
#'   \item{`fitted()`, `residuals()`}{Matrices of times by units. `augment(fit, data)` puts them
#'     beside `data`. Long tables have only the rows given.}
#'   \item{`predict()`, `forecast()`}{From the panel's last time, for the units in `newdata`; for
#'     all if it lacks `by`.}
#'   \item{`plot()`}{Adds the effects over time of up to two regressors that changed.}
#' }
#'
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
