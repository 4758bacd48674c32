#' Counts, rates and proportions
#'
#' How [vsbt()] fits `family = "count"` and `family = "binomial"`, and how to read
#' such a fit.
#'
#' @section The model:
#' A count has the mean `exposure * rate`, and successes have the mean
#' `trials * chance`. Each regime has its own rate or chance, and regimes may come
#' back. The rest is shared by all regimes, and is kept where the evidence favours it:
#'
#' * **Overdispersion.** Counts are Poisson or negative binomial, with variance
#'   `mean * (1 + d * mean)`. Successes are binomial or beta-binomial, with
#'   correlation `d` between the trials of one row. `print()` shows `d`.
#' * **A season, a trend and regressors** multiply the rate, or the odds. Quiet nights are
#'   a season, and steady growth is a trend: exponential, or a power of a straight line,
#'   which includes linear growth.
#' * **A wandering rate** (`wander`). Its logarithm is an autoregression about the
#'   regime's level. That covers busy spells, slow drift and the smooth rise and fall of
#'   an epidemic, and takes the place of `order`. A change is then a jump that the
#'   wandering does not explain.
#' * **Outliers.** One or two counts in a row that are far from their neighbours are
#'   set aside.
#'
#' A change in the overdispersion, the slope, the season or a regressor's effect is not
#' looked for. `weights`, `noise`, an `order` above 0 and a prior on the coefficients do
#' not apply, and are refused.
#'
#' @section When they are chosen:
#' `exposure` and `trials` imply their families. Otherwise `family = "auto"` takes values
#' of 0 and 1 that flicker to be binomial, and whole numbers that are mostly 0 and 1 to be
#' counts, as are tens of thousands of whole numbers whose variance is their mean. Other
#' whole numbers are counts if the evidence favours that, by 20 to 1 if they are all above 5.
#' They are not if they are all above 30, or are much steadier than chance allows. For large
#' counts, ask for the family.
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

count_reader <- function() {
  list(
    coefficients = count_coefficients, forecast = count_forecast, simulate = simulate_counts,
    settings = describe_count_settings, components = count_components, effects = count_effects
  )
}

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
  if (!is_auto(arguments$order) && arguments$order > 0) {
    refuse("lags", "Leave `order` out: `wander` allows for counts that are autocorrelated.")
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
  if ("level" %in% shared_aspects(arguments$vary)) {
    refuse("a `vary` without \"level\"", "Its regimes differ in nothing else: leave `vary` out.")
  }
  if (max(series$value, series$trials, na.rm = TRUE) >= 2^53) {
    refuse("numbers of 2^53 or more", "They cannot be held exactly: fit them as `\"continuous\"`.")
  }
}

describe_count_settings <- function(fit) {
  model <- fit$model
  memory <- signif(1 / (1 - fit$drift$memory), 2)
  shape <- if (is_binomial(fit)) "logistic" else "exponential"
  if (fit$multiplier$bend != 0) shape <- "power-law"
  noise <- if (model$noise == "poisson") "Poisson" else model$noise
  dispersion <- if (fit$dispersion > 0) sprintf(" (dispersion %.3g)", fit$dispersion)
  c(
    family = if (is_binomial(fit)) "proportions" else "counts",
    trend = paste(if (model$trend) shape else "no", "trend"),
    season = describe_season(model),
    wander = if (model$wander) {
      sprintf("wandering rate (memory of about %s steps)", format_count(memory))
    },
    noise = paste0(noise, " noise", dispersion)
  )
}

count_effects <- function(fit) {
  link <- if (is_binomial(fit)) "logit" else "log"
  c(fit$effects, list(link = rep(link, length(fit$effects$change))))
}

count_components <- function(fit) {
  size <- count_sizes(fit)
  links <- count_links(fit)
  baseline <- size * count_rate(fit, links$baseline)
  seasonal <- size * count_rate(fit, links$baseline + links$season)
  law <- count_law(fit, Reduce(`+`, links), size, fit$drift$variance)
  list(
    baseline = baseline, season = seasonal - baseline, regressors = size * law$rate - seasonal,
    noise_lower = count_quantile(law, 0.025), noise_upper = count_quantile(law, 0.975)
  )
}

count_coefficients <- function(fit, type) {
  links <- count_links(fit)
  series <- fit$series
  law <- count_law(fit, Reduce(`+`, links), count_sizes(fit), fit$drift$variance)
  scale <- count_column_scale(fit)
  own <- seq_along(scale$unit)
  if (type == "link") {
    intercept <- regime_means(fit, fit$level) + fit$multiplier$season_mean
    slopes <- matrix(fit$multiplier$coefficients[own], length(intercept), length(own), byrow = TRUE)
    lines <- cbind(intercept, slopes)
  } else {
    rate <- count_rate(fit, links$baseline + links$regressors)
    position <- row_positions(series, seq_along(rate))
    design <- cbind(1, count_columns(fit, position, series$xreg, bend = 0))
    lines <- do.call(rbind, lapply(observed_by_regime(fit), function(rows) {
      stats::lm.fit(design[rows, , drop = FALSE], rate[rows])$coefficients
    }))
    lines[is.na(lines)] <- 0
  }
  slopes <- t(t(lines[, -1, drop = FALSE]) / scale$unit)
  coefficients <- cbind(
    lines[, 1] - slopes %*% scale$centre, slopes, sqrt(regime_means(fit, count_variance(law)))
  )
  names <- c("intercept", if (fit$model$trend) "trend")
  # A regressor called "sd" or "trend" gives way.
  regressors <- make.unique(c(names, "sd", colnames(series$xreg)))[-seq_len(length(names) + 1)]
  dimnames(coefficients) <- list(seq_len(nrow(coefficients)), c(names, regressors, "sd"))
  coefficients
}
