# The one door for what an earlier release saved. Nothing else knows that there were other layouts.
#
# A fit goes up one format at a time. Every number that it stored stays as it is, and what it never
# stored comes from a refit that is held at its changes.

#' @param fit A fit of an earlier format.
#' @return The same fit in the present one.
#' @noRd
migrate_fit <- function(fit) {
  fit$series <- with_fixed_zone(fit$series)
  # The first two formats were scored by another engine, so no new model can be weighed beside them.
  fit$stands_alone <- fit$method != "search" || fit$format_version < 3
  steps <- list(from_format_1, from_format_2, from_format_3)
  for (step in steps[fit$format_version:length(steps)]) fit <- step(fit)
  fit$format_version <- format_version
  fit
}

from_format_1 <- function(fit) {
  fit$kind <- "regression"
  fit$model[c("family", "wander")] <- list("continuous", FALSE)
  fit$changes$width <- numeric(length(fit$changes$probability))
  fit$known <- integer()
  fit$scaling$weight <- 1
  if (fit$method == "search") {
    own <- list(terms = fit$model, cuts = change_indices(fit), score = fit$log_evidence)
    fit$models <- list(own)
  }
  fit
}

from_format_2 <- function(fit) {
  if (fit$method == "search") {
    defaults <- formals(vsbt.default)[c("family", "wander", "gradual", "vary")]
    fit$arguments <- c(fit$arguments, defaults[setdiff(names(defaults), names(fit$arguments))])
  }
  switch(fit$kind, count = counts_as_regression(fit), joint = with_old_columns(fit), fit)
}

from_format_3 <- function(fit) {
  held <- held_fit(fit)
  fit$effects <- old_effects(fit, held)
  fit <- with_main_changes(fit, held)
  fit$regimes <- fit$variational$regimes
  fit$variational$regimes <- length(fit$regimes)
  fit$blends <- fit$changes[["blends"]]
  fit$changes$blends <- NULL
  if (is_joint(fit)) {
    fit$columns <- lapply(column_views(fit), function(view) {
      view <- with_old_result(view, held_fit(view))
      view[intersect(c(model_parts, "informative"), names(view))]
    })
  } else {
    fit <- with_old_result(fit, held)
  }
  # A pruned fit kept what it inherits beside its table.
  if (!is.null(fit[["inherited"]])) fit$effects <- inherit_effects(fit, fit$inherited$effects)
  fit[c("kind", "regimes", "inherited")] <- NULL
  with_lone_posterior(fit)
}

#' Each change stands alone, and so does whatever else the bars hold
#' @noRd
with_lone_posterior <- function(fit) {
  others <- fit$probability - probability_of_changes(fit$changes, length(fit$probability))
  fit$posterior <- lone_changes(fit$changes, change_indices(fit), pmax(others, 0))
  none <- 1
  if (!is.null(fit[["models"]])) {
    scores <- vapply(fit$models, `[[`, 0, "score")
    shares <- proportions(exp(scores - max(scores)))
    fit$models <- Map(replace, fit$models, "probability", shares)
    finds_none <- lengths(lapply(fit$models, `[[`, "cuts")) == 0
    none <- shares * (finds_none | !any(finds_none))
  }
  fit$stable_probability <- stable_probability(fit, none)
  fit
}

#' The present engine's fit of the same model, with the same changes
#' @noRd
held_fit <- function(fit) {
  series <- fit$series
  if (fit$method != "search") {
    return(suppressWarnings(do.call(vsbt_paper, c(list(series), fit$arguments))))
  }
  # Every change is imposed here, and one column may have too few values for those that were.
  fit$arguments["known"] <- list(NULL)
  settings <- settings_with_cuts(fit, change_indices(fit))
  settings$known_widths <- fit$changes$width
  settings$known_roles <- fit[["outline"]]$role
  settings$known_grades <- fit[["outline"]]$grade
  settings[c("progress", "max_iterations")] <- list(FALSE, 1L)
  series$value[row(as.matrix(series$value)) %in% fit[["set_aside"]]] <- NA
  suppressWarnings(fit_series(series, settings, fit$arguments), classes = "vsbt_warning")
}

#' The grades and the ranks of the changes, where the fit has none
#' @noRd
with_main_changes <- function(fit, held) {
  if (fit$method == "search") {
    if (is.null(fit[["outline"]])) {
      fit$outline <- held$outline
      fit$outline$grade[is_imposed(fit)] <- "step"
    }
    nodes <- match(fit$tree$split, held$tree$split, incomparables = NA)
    for (name in setdiff(c("rank", "worth"), names(fit$tree))) {
      fit$tree[[name]] <- held$tree[[name]][nodes]
    }
    fit$tree$own_worth <- fit$tree[["own_worth"]] %||% fit$tree$worth
  }
  fit
}

#' Rows that share a time were once modelled in the order in which they came. Such a fit keeps its
#' results, but a watch must pool new rows as the old ones were, so it starts from a new fit.
#' @noRd
with_read_replicates <- function(fit) {
  is_unread <- has_repeats(fit$series) && is.null(fit$series[["replicates"]])
  if (is_unread) suppressMessages(stats::update(fit)) else fit
}

#' @param watch A watch of an earlier format, whose parts all have their forms.
#' @noRd
migrate_watch <- function(watch) {
  watch$series <- with_fixed_zone(watch$series)
  watch$plan$columns <- lapply(watch$plan$columns, function(column) {
    old <- column$background
    is_moved <- names(old) %in% c("season", "shared_slopes", "dispersion")
    replace(column, "background", list(c(list(result = old[is_moved]), old[!is_moved])))
  })
  watch$settings$direction <- "both"
  watch$plan$side <- 0L
  watch$alarms$deviations <- NA_real_ * watch$alarms$size
  # It keeps no earlier normal in mind: see `keep()` in src/watch/shiryaev_roberts.cpp.
  watch$state <- c(watch$state, numeric(5))
  # It has no seal, and only the engine knows which numbers of the state may be missing.
  last <- series_rows(watch$series, length(watch$series$time))
  run <- run_watch(watch, last, last$position, watch$rows, holds_news = TRUE)
  if (!run$was_sound) stop_damaged_watch("state")
  watch$format_version <- watch_format_version
  # It kept no rows open, so blanks at its end could not be filled in.
  recent <- series_rows(watch$series, seq_along(watch$series$time))
  with_seal(open_last_rows(watch, recent, last_change_alarm(watch)))
}
