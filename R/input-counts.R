#' Counts, rates and proportions
#'
#' How [vsbt()] fits `family = "count"` and `family = "binomial"`, and how to read
#' such a fit.
#'
#' @section The model:
#' A count has the mean `exposure * rate`, and successes have the mean
#' `trials * chance`. Each regime has its own rate or chance, and regimes may come
#' back. The logarithm of the rate, or of the odds, is modelled as a series of measurements
#' is, and each term is kept where the evidence favours it:
#'
#' * **Overdispersion.** Counts are Poisson or negative binomial, with variance
#'   `mean * (1 + d * mean)`. Successes are binomial or beta-binomial, with
#'   correlation `d` between the trials of one row. `print()` shows `d`.
#' * **A season, a trend and regressors** multiply the rate, or the odds, and may differ
#'   between regimes. Quiet nights are a season, and steady growth is a trend: exponential,
#'   or a power of a straight line, which includes linear growth.
#' * **A wandering rate** (`wander`) is a random walk, a smooth curve, or spells that fade back
#'   to the regime's level. That covers slow drift, the rise and fall of an epidemic and busy
#'   spells, and takes the place of `order`. The baseline follows it, and a change is what the
#'   wandering does not explain. Under spells, `coef()` gives the level that they fade back to.
#' * **A gradual change** hands over from one rate to the next.
#' * **Outliers.** One or two counts in a row that are far from their neighbours are
#'   set aside.
#'
#' A change in the overdispersion is not looked for. `weights`, `noise` and a prior on the
#' coefficients do not apply, and are refused. So is an `order` above 0, except for single trials.
#'
#' @section Series of 0 and 1:
#' A value may depend on the one before, so that the series comes in runs or alternates. That is
#' `order = 1`, which the evidence chooses. Each regime then has its own rate and its own
#' autocorrelation, and a change may be in either: a series that alternates and is then coin flips
#' has one, and a series that comes in like runs throughout has none. This model has no trend,
#' season, regressors or wandering rate.
#'
#' `coef()` gives the regression on the previous value, which is logistic under `type = "link"`.
#' `fitted()` and `predict()` give the chance of a 1 given the last value. A watch expects the
#' last regime's dependence, and tells any departure from it as a change in the rate.
#'
#' @section When they are chosen:
#' `exposure` or an `offset()` implies counts, and `trials` proportions. Otherwise
#' `family = "auto"` takes whole numbers of 0 or more as follows:
#'
#' | values | family |
#' |---|---|
#' | much steadier than chance allows | measurements |
#' | 0 and 1, flickering or in many runs of which some are brief | binomial |
#' | mostly 0 and 1 | count |
#' | tens of thousands, whose variance is their mean | count |
#' | with `wander = TRUE`, down to 0 or 1 and never above 30 | count |
#' | all above 30 | measurements, so ask for `family = "count"` |
#' | any others | by the evidence, which must be 20 to 1 for counts that are all above 5 |
#'
#' @section Reading the fit:
#' * [vsbt_effects()] gives the rate or the chance on each side of a change, and their
#'   ratio. A rate is for one unit of exposure, averaged over the season.
#' * `coef(type = "link")` gives the log rate or the log odds, as [stats::glm()] does,
#'   with a power-law trend as its tangent at the middle of the series.
#'   `type = "response"` gives the straight line that is nearest to each regime's rate or
#'   chance. In both, `sd` is the deviation of a typical value.
#' * `fitted()`, [vsbt_components()] and `predict()` are in the units of the values. The
#'   bounds of a forecast are whole numbers, so they hold at least their level. If
#'   exposure or trials vary, give their future values in `newdata`.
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
