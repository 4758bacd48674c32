# The terms of a model, in words.

#' @param model List: `fit$model`, or the terms of a close model.
#' @return Character, named as in `fit$model$automatic`. What is ordinary goes unsaid.
#' @noRd
describe_terms <- function(model) {
  curves <- isTRUE(model$curves)
  c(
    family = if (identical(model$family, "log")) "log scale",
    wander = if (isTRUE(model$wander)) paste(if (curves) "curving" else "wandering", "baseline"),
    order = if (!isTRUE(model$wander) || model$order > 0) {
      paste0("AR order ", model$order, if (isTRUE(model$error_lags)) " in the errors")
    },
    trend = if (!curves || model$trend) describe_trend(model, "linear"),
    season = describe_season(model),
    noise = paste0(
      describe_noise(model), if (isTRUE(model$noise_steps)) " of varying size",
      if (isTRUE(model$level_noise)) " that grows with the level"
    ),
    gradual = if (isTRUE(model$gradual)) "gradual changes"
  )
}

#' @param shape String: that of a trend, if there is one.
#' @noRd
describe_trend <- function(model, shape) {
  paste0(if (model$trend) shape else "no", " trend", if (isTRUE(model$bends > 0)) " with bends")
}

describe_vary <- function(vary) {
  if (length(vary) > 0 && !"all" %in% vary) {
    c(vary = sprintf("changes in %s only", paste(unique(vary), collapse = " or ")))
  }
}

#' A pruned fit has fewer, and says so in a line of its own
#' @noRd
describe_number <- function(fit) {
  number <- fit$arguments[["n_changes"]]
  if (is.numeric(number) && is.null(fit[["pruned_from"]])) {
    c(n_changes = paste("exactly", count_of(number, "change")))
  }
}

describe_noise <- function(model) {
  if (model$noise == "mixture") {
    modes <- if (model$modes > 1) count_of(model$modes, "mode") else "no distinct modes found"
    return(sprintf("mixture noise (%s)", modes))
  }
  if (model$noise == "gaussian") {
    "Gaussian noise"
  } else if (model$df > 1000) {
    "Student noise (light tails, but for outliers)"
  } else {
    sprintf("Student noise (%s df)", signif(model$df, 3))
  }
}

#' @param model List: `fit$model`.
#' @return String.
#' @noRd
describe_season <- function(model) {
  if (length(model$season) == 0) {
    return("no season")
  }
  paste0(
    "season of period ", paste(signif(model$season, 5), collapse = " and "),
    c(local = " by the local clock", UTC = " by UTC")[model[["clock"]]],
    if (isTRUE(model$sharp_season)) " with sharp edges",
    if (isTRUE(model$seasonal_noise)) " (in the noise too)"
  )
}

#' @return Character: words for each chosen or given term, named as in `fit$model$automatic`.
#' @noRd
fit_terms <- function(fit) {
  if (is_joint(fit)) {
    return(joint_settings(fit))
  }
  if (is_counted(fit)) describe_count_terms(fit) else describe_terms(fit$model)
}

describe_count_terms <- function(fit) {
  model <- fit$model
  shape <- if (is_binomial(fit)) "logistic" else "exponential"
  if (isTRUE(model$power_law)) shape <- "power-law"
  noise <- if (model$noise == "poisson") "Poisson" else model$noise
  dispersion <- if (fit_dispersion(fit) > 0) sprintf(" (dispersion %.3g)", fit_dispersion(fit))
  memory <- if (has_ar_state(fit)) {
    sprintf(" (memory of about %s steps)", format_count(signif(1 / (1 - fit_drift(fit)$kept), 2)))
  }
  motion <- if (isTRUE(model$curves)) "curving" else "wandering"
  c(
    family = if (is_binomial(fit)) "proportions" else "counts",
    order = if (model$order > 0) "dependence on the previous value",
    trend = if (!isTRUE(model$curves)) describe_trend(model, shape),
    season = describe_season(model), wander = if (model$wander) paste0(motion, " rate", memory),
    noise = paste0(noise, " noise", dispersion),
    gradual = if (isTRUE(model$gradual)) "gradual changes"
  )
}
