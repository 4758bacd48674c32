# The terms of a model of measurements, in words.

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
