# The components, the effects and the terms of a joint fit, from those of its columns.

joint_components <- function(fit) {
  parts <- each_column(fit, fit_components)
  lapply(stats::setNames(nm = names(parts[[1]])), function(name) {
    do.call(cbind, lapply(parts, `[[`, name))
  })
}

joint_effects <- function(fit) {
  effects <- stack_columns(fit, fit_effects)
  count <- length(effects$change)
  effects[c("is_common", "is_apart", "count")] <- lapply(list(FALSE, FALSE, 1L), rep, count)
  if (has_common_effects(fit)) effects <- with_common_effects(effects, fit)
  correlation <- lapply(fit$effects, `[`, fit$effects$aspect == "correlation")
  count <- length(correlation$change)
  added <- list(
    series = NA_character_, unit = 1, link = "identity", is_common = FALSE, is_apart = FALSE,
    count = ncol(fit$series$value)
  )
  correlation[names(added)] <- lapply(added, rep, count)
  effects <- bind_tables(list(effects, correlation[names(effects)]))
  aspects <- match(effects$aspect, unique(c("level", effects$aspect)))
  lapply(effects, `[`, order(effects$change, !effects$is_common, aspects, effects$column))
}

#' @return Character, named by setting. Those that only some columns have say how many.
#' @noRd
joint_settings <- function(fit) {
  words <- each_column(fit, fit_terms)[is_informative(fit)]
  has <- list(
    order = function(model) model$order > 0, trend = function(model) model$trend,
    wander = function(model) model$wander, season = function(model) length(model$season) > 0,
    noise = function(model) model$noise == fit$model$noise
  )
  models <- lapply(fit$columns[is_informative(fit)], `[[`, "model")
  settings <- intersect(c("family", names(has)), unlist(lapply(words, names)))
  vapply(settings, function(name) {
    own <- unname(vapply(words, function(one) c(one, NA)[name], ""))
    is_had <- !is.na(own) & vapply(models, has[[name]] %||% is.list, NA)
    if (!any(is_had)) {
      return(own[!is.na(own)][1])
    }
    phrase <- if (length(unique(own[is_had])) == 1) own[is_had][1] else widest_setting(fit, name)
    if (all(is_had)) phrase else paste(phrase, "in", count_of(sum(is_had), column_noun(fit$series)))
  }, "")
}

#' The words for a setting in which the columns differ
#' @noRd
widest_setting <- function(fit, name) {
  model <- fit$model
  switch(name,
    order = paste("AR order up to", model$order), trend = "linear trend",
    wander = "wandering baseline", season = describe_season(model),
    noise = paste(
      c(gaussian = "Gaussian", student = "Student", mixture = "mixture", model$noise)[model$noise],
      "noise"
    ),
    model$family
  )
}
