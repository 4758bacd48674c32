#' Counts, rates and proportions
#'
#' How [vsbt()] fits `family = "count"` and `family = "binomial"`.
#'
#' @section The model:
#' A count has the mean `exposure * rate`, and successes `trials * chance`. The log rate or log odds
#' is modelled like any series, with these terms chosen by evidence:
#'
#' * **Overdispersion** `d`, which cannot change. Counts are Poisson or negative binomial, with
#'   variance `mean * (1 + d * mean)`. Successes are binomial or beta-binomial, with correlation `d`
#'   between a row's trials.
#' * **A season, a trend and regressors** multiply the rate or odds. A trend is exponential or a
#'   power of a straight line.
#' * **Drift** takes the place of lags. It is a random walk, a smooth curve, or a process that
#'   reverts to the regime's level, which `coef()` then gives.
#' * **Outliers**, one or two counts in a row, are set aside.
#'
#' `weights`, `noise` and a prior on the coefficients are refused. So is an `order` above 0, except
#' for single trials.
#'
#' A series of 0 and 1 may have `order = 1`, with no trend, season, regressors or drift. Its rate
#' and its autocorrelation may each change. `coef()`, `fitted()` and `predict()` are then given the
#' previous value, and the regression on it is logistic under `type = "link"`. A watch reports any
#' change as one of rate.
#'
#' @section When they are chosen:
#' `exposure` or an `offset()` implies counts, and `trials` proportions. Otherwise `family = "auto"`
#' takes whole numbers of 0 or more as follows:
#'
#' | values | family |
#' |---|---|
#' | much steadier than chance allows | continuous |
#' | 0 and 1, in many runs, some brief | binomial |
#' | mostly 0 and 1 | count |
#' | tens of thousands, whose variance is their mean | count |
#' | with `wander = TRUE`, down to 0 or 1 and never above 30 | count |
#' | all above 30 | continuous |
#' | any others | by evidence; counts need 20 to 1 if all exceed 5 |
#'
#' @section Reading the fit:
#' * [vsbt_effects()] gives rates per unit of exposure, averaged over the season, or chances.
#' * `coef(type = "link")` gives the log rate or log odds, with a power-law trend as its tangent at
#'   mid-series. `"response"` gives the line nearest to each regime's rate or chance. `sd` is that
#'   of a typical value.
#' * `fitted()`, [vsbt_components()] and `predict()` are in the units of the values. Forecast bounds
#'   are whole numbers, so they hold at least their level. If exposure or trials vary, give their
#'   future values in `newdata`.
#'
#' @examples
#' vsbt(discoveries, family = "count")
#'
#' set.seed(1)
#' visits <- rpois(90, 400)
#' sales <- rbinom(90, visits, rep(c(0.05, 0.035), c(50, 40)))
#' fit <- vsbt(sales, trials = visits)
#' vsbt_effects(fit)
#' predict(fit, newdata = data.frame(trials = c(400, 800)))
#' @name vsbt_counts
NULL

count_aspects <- c("level", "slope", "season", "regressors")

#' Refuses the arguments that the count and binomial families cannot obey
#' @param series A `vsbt_series`.
#' @param arguments List: those of `vsbt()`.
#' @param family String.
#' @noRd
check_count_settings <- function(series, arguments, family) {
  refuse <- function(what, cure) {
    stop_vsbt(sprintf("The family \"%s\" cannot have %s.", family, what), cure)
  }
  if (!is.null(series$weights)) {
    size <- if (family == "count") "exposure" else "trials"
    refuse("`weights`", sprintf("A count's precision follows from its size: give `%s`.", size))
  }
  most_lags <- family == "binomial" && may_lag_outcomes(series, arguments)
  if (!is_auto(arguments$order) && arguments$order > most_lags) {
    refuse("lags", c(
      "Leave `order` out: `wander` allows for counts that are autocorrelated.",
      if (family == "binomial") "Single trials may have `order = 1`, with no other term or `vary`."
    ))
  }
  if (!is_auto(arguments$noise)) {
    refuse(
      sprintf("`noise = \"%s\"`", arguments$noise),
      "Leave `noise` out: overdispersion and outliers are learnt from the values."
    )
  }
  if (has_regime_prior(arguments$prior)) {
    refuse("a prior on the coefficients or the noise", "Leave them out of `prior`.")
  }
  if (all(count_aspects %in% shared_aspects(arguments$vary))) {
    refuse(
      "changes in only what `vary` names",
      sprintf("Its regimes differ in %s: name one of them.", toString(dQuote(count_aspects, FALSE)))
    )
  }
  if (max(series$value, series$trials, na.rm = TRUE) >= 2^53) {
    refuse("numbers of 2^53 or more", "They cannot be held exactly: fit them as `\"continuous\"`.")
  }
}

#' As `outcomes_may_depend()` in src/selection/count/outcome_candidate.h
#' @noRd
may_lag_outcomes <- function(series, arguments) {
  has_terms <- c(
    isTRUE(arguments$trend), isTRUE(check_wander(arguments)), !is.null(series$xreg),
    !is_auto(arguments$switching) && isTRUE(arguments$switching > 0),
    !is_auto(arguments$season) && length(check_season(arguments$season, series)) > 0
  )
  !any(has_terms, series$trials > 1, has_repeats(series), na.rm = TRUE) &&
    !any(c("level", "dynamics") %in% shared_aspects(arguments$vary))
}
