# The readings of a series that a forecast averages. The fit holds its own and those of the models
# that came close. It never weighed other places for its last change, or a drift with each trend
# and on each scale, so the engine is asked for those.

# The rows and steps of all the other readings together. A long series leaves few models in doubt.
most_reading_rows <- 2e5
# A change takes about as long to fit as so many rows.
rows_for_a_change <- 100

# One with less of the probability than this cannot move a bound of a 95% interval far.
least_reading_share <- 0.01

# However far ahead, a model that is 20 behind in its log evidence stays under 2% of the weight.
most_tempering <- 5

#' @param count Whole number: the steps ahead.
#' @param changes Flag: as in `predict()`.
#' @return List of `fits`, and of their `weights`, which add up to 1 at each step.
#' @noRd
readings_of <- function(fit, count, changes) {
  if (!may_be_read_again(fit)) {
    return(list(fits = list(fit), weights = list(1)))
  }
  cost <- length(fit$series$value) + rows_for_a_change * length(change_indices(fit)) + count
  room <- max(most_reading_rows %/% cost, count < most_reading_rows)
  plans <- pooled_plans(with_last_change_in_doubt(fit, close_plans(fit)))
  scores <- vapply(plans, `[[`, 0, "score")
  shares <- proportions(exp(scores - max(scores)))
  wanted <- setdiff(order(-shares), c(1, which(shares < least_reading_share)))
  wanted <- utils::head(wanted, room)
  drifts <- if (changes) drift_settings(fit)
  if (length(wanted) + length(drifts) > room) drifts <- NULL
  fits <- c(list(fit), lapply(plans[wanted], planned_fit, fit), lapply(drifts, read_again, fit))
  scores <- scores[c(1, wanted)]
  scores <- c(scores, vapply(fits[-seq_along(scores)], function(one) one$log_evidence %||% 0, 0))
  keys <- vapply(fits, function(one) reading_key(one$model, change_indices(one)), "")
  is_kept <- c(TRUE, vapply(fits[-1], adds_a_reading, NA)) & !duplicated(keys)
  list(fits = fits[is_kept], weights = step_weights(scores[is_kept], count, changes))
}

planned_fit <- function(plan, fit) {
  close_fit(fit, plan$close) %||%
    read_again(settings_with_cuts(replace(fit, "model", list(plan$model)), plan$cuts), fit)
}

#' A baseline that would wander less than the engine lets it has shown no drift, but forecasts one
#' @noRd
adds_a_reading <- function(fit) !is.null(fit) && !isTRUE(fit_drift(fit)$is_slowest)

#' Models that differ only in their form, such as a trend's power, forecast much alike. Since the
#' weights even out with the steps, they would count as many times as there are forms.
#' @return The first plan of each kind, with the evidence of all.
#' @noRd
pooled_plans <- function(plans) {
  keys <- vapply(plans, function(plan) reading_key(plan$model, plan$cuts), "")
  scores <- vapply(plans, `[[`, 0, "score")
  totals <- log(rowsum(exp(scores - max(scores)), keys, reorder = FALSE)) + max(scores)
  Map(replace, plans[!duplicated(keys)], "score", totals)
}

#' Two plans may end in the same fit, which must not count twice either
#' @noRd
reading_key <- function(model, cuts) {
  terms <- model[c("family", "order", "trend", "wander", "noise", "season", "switching")]
  forms <- c(isTRUE(model$curves), isTRUE(model$error_lags), has_bends(model))
  paste(toString(c(unlist(terms), forms)), toString(cuts), sep = "; ")
}

#' A pruned fit has the changes that the user chose, and a column those of all the columns
#' @noRd
may_be_read_again <- function(fit) {
  !fit$stands_alone && is.null(fit[["pruned_from"]]) && !isTRUE(fit[["has_fellows"]])
}

#' @return A fit, or `NULL` if the arithmetic cannot bear that reading.
#' @noRd
read_again <- function(settings, fit) {
  settings[c("progress", "max_iterations")] <- list(FALSE, 1L)
  tryCatch(
    suppressWarnings(fit_series(fit$series, settings, fit$arguments), classes = "vsbt_warning"),
    vsbt_error_numerical = function(error) NULL
  )
}

#' The evidence judges one step ahead. It has only one check of j steps for every j rows, so it
#' counts for that much less at step j, where the model itself may have ceased to hold.
#' @return List with a vector for each score.
#' @noRd
step_weights <- function(scores, count, changes) {
  checks <- if (changes) 1 / pmin(seq_len(count), most_tempering) else 1
  weights <- lapply(scores - max(scores), function(score) exp(checks * score))
  lapply(weights, `/`, Reduce(`+`, weights))
}

#' @param close List of plans: each has a `model`, its `cuts` and a `score`.
#' @return Those after the fit's own, and plans with its last change moved or dropped. These take
#'   their weight from every model that has the same changes.
#' @noRd
with_last_change_in_doubt <- function(fit, close) {
  cuts <- change_indices(fit)
  last <- length(cuts)
  plans <- c(list(list(model = fit$model, cuts = cuts, score = fit$log_evidence)), close)
  # A chain has summed over its paths already.
  if (last == 0 || cuts[last] %in% fit$known || is_chain(fit)) {
    return(plans)
  }
  change <- lapply(fit$changes, `[[`, last)
  # The middles of the first and the last third of its probability.
  places <- change$first + findInterval(c(1, 5) / 6 * sum(change$mass), cumsum(change$mass))
  rows <- length(fit$series$value) - cuts[last]
  # A tenth more or fewer rows hardly move what the last segment says.
  places <- places[abs(places - cuts[last]) > rows / 10 & places > max(cuts[-last], 0)]
  if (change$width > 0) places <- NULL
  is_same <- vapply(plans, function(plan) identical(plan$cuts, cuts) && !plans_chain(plan), NA)
  odds <- sum(exp(vapply(plans[is_same], `[[`, 0, "score") - fit$log_evidence))
  stays <- log(max(change$probability * (1 - length(places) / 3), 1e-9))
  for (same in which(is_same)) plans[[same]]$score <- plans[[same]]$score + stays
  other <- function(cuts, share) {
    list(model = fit$model, cuts = cuts, score = fit$log_evidence + log(odds * share))
  }
  c(
    plans, lapply(places, function(place) other(c(cuts[-last], place), change$probability / 3)),
    list(other(cuts[-last], 1 - change$probability))
  )
}

close_plans <- function(fit) {
  plans <- lapply(fit$models[-1], function(model) {
    terms <- replace(model$terms, "season", list(model_periods(model$terms)))
    list(model = terms, cuts = model$cuts, score = model$score, close = model)
  })
  # A chain that the fit left undescribed cannot be had again from its cuts.
  is_lost <- function(plan) plans_chain(plan) && is.null(close_fit(fit, plan$close))
  Filter(function(plan) is_counted(plan) == is_counted(fit) && !is_lost(plan), plans)
}

plans_chain <- function(plan) !is.null(plan$model[["switching"]])

#' A baseline that wanders, with a trend and without, on each scale that the user allows. Changes
#' of every kind and size add up to such a drift.
#' @return List of settings.
#' @noRd
drift_settings <- function(fit) {
  settings <- search_settings(fit$series, without_number(fit$arguments))
  if (isFALSE(settings$wander)) {
    return(NULL)
  }
  families <- fit$model$family
  if (!is_counted(fit) && !settings$keeps_values) {
    may_log <- min(fit$series$value, na.rm = TRUE) > 0
    families <- intersect(settings$families, c("continuous", if (may_log) "log"))
  }
  settings[c("wander", "periods", "keep_periods")] <- list(TRUE, fit$model$season, TRUE)
  settings[c("keeps_values", "guess_periods", "find_periods")] <- FALSE
  settings$shrinkage <- as.list(fit$scaling[["shrinkage"]])
  trends <- settings$trend %||% c(FALSE, TRUE)
  terms <- list(families = rep(families, each = length(trends)), trend = trends)
  .mapply(function(...) utils::modifyList(settings, list(...)), terms, NULL)
}
