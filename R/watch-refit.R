# A short history may hide a season, lags or heavy tails. So a watch chooses its model again each
# time its rows have doubled, for as long as it keeps all of them.

# While nothing changes, the evidence is above this share of the bar in about one row in 200.
hinting_alert <- 0.1

#' @return Number: the row at which that is next due.
#' @noRd
next_refit <- function(watch) {
  due <- 2 * watch$fitted_rows + (watch$refit_delay %||% 0)
  # A new fit would take a change for the normal.
  is_due <- due <= window_rows && (watch$settings$rebase || last_change_alarm(watch) == 0)
  if (is_due) due else Inf
}

#' @return Whole number: the last of the watch's rows to have raised an alarm of a change, or 0.
#'   The switches of a chain are its normal.
#' @noRd
last_change_alarm <- function(watch) {
  alarms <- watch$alarms
  is_change <- alarms$type == "change" & !alarms$regime %in% turning_regimes(watch)
  max(0L, alarms$index[is_change & alarms$index <= watch$rows])
}

#' The old model has had its say on the rows so far, so what the new one finds in them is no news.
#' A change that may be under way would be lost between the two, so the old one first sees it out.
#' @noRd
refit_watch <- function(watch) {
  delayed <- replace(watch, "refit_delay", (watch$refit_delay %||% 0) + unsettled_rows)
  if (watch$alert > hinting_alert) {
    return(delayed)
  }
  watch$refit_delay <- NULL
  fit <- fit_again(watch)
  # The model that it has is better than a watch that can take no more rows.
  if (is.null(fit)) {
    return(replace(watch, "fitted_rows", watch$rows))
  }
  watch <- with_model(watch, fit, max(watch$plan$told, last_change_alarm(watch)))
  run <- replay_rows(watch, learning_rows(fit$series), holds_news = FALSE)
  raised <- vapply(run$alarms, function(alarm) alarm$index, 0)
  if (any(raised > watch$rows - unsettled_rows)) {
    return(delayed)
  }
  with_run(watch, run)
}

#' @return A fit of the rows of the watch, or `NULL` if they are refused.
#' @noRd
fit_again <- function(watch) {
  series <- watch$series
  if (all(series$position == seq_along(series$position))) series["position"] <- list(NULL)
  arguments <- without_number(watch$arguments)
  series <- modelled_series(series, arguments)
  settings <- search_settings(series, arguments)
  # Values that it takes now must not be refused later.
  narrower <- c("binomial", if (!"binomial" %in% watched_families(watch)) "count")
  settings$families <- setdiff(settings$families, setdiff(narrower, watched_families(watch)))
  if (length(settings$families) == 0) {
    return(NULL)
  }
  tryCatch(
    suppressWarnings(fit_series(series, settings, arguments), classes = "vsbt_warning"),
    vsbt_error = function(error) NULL
  )
}
