#' Watch a series as its rows arrive
#'
#' `vsbt_watch()` starts from a fit of the history, `update()` gives it new rows, and
#' [vsbt_alarms()] lists the alarms that they raised. No alarm is ever withdrawn or altered, and the
#' same rows raise the same alarms, one at a time or all at once. Seasons, drift, lags and
#' regressors are allowed for, as in the fit.
#'
#' A change of level, slope or noise raises one alarm, after a few rows. A value that is far
#' from what was expected is an outlier at once, so a large change begins with one. If the fit has
#' `vary`, only those changes raise an alarm.
#'
#' @section New rows:
#' `newdata` takes the forms that the fit's data did: a vector, `ts`, `zoo`, `xts`, matrix or table.
#' A table has the same columns as the fit's, and for a formula its variables. Rows that come
#' without times follow the last one. Values, regressors and whole rows may be missing.
#'
#' Rows that are not later than the last one seen are skipped with a message, so a job may send an
#' overlapping window. A value that comes late or is corrected is skipped too. A series without
#' times cannot tell what it has seen, unless `time` gives the numbers of the rows. Bad rows are an
#' error, and then none is taken.
#'
#' @section What it learns:
#' The level, the noise and its tails, the lags, the speed of any drift, the season's waves and the
#' effects of the regressors all go on being learnt, with a memory of about 2,000 rows. Until it has
#' 1,000 rows, a watch also chooses its model again each time they have doubled, with the arguments
#' of the fit. So a short history does no lasting harm.
#'
#' If alarms that later rows do not bear out come more often than `arl` allows, each needs more
#' evidence until they no longer do. A large change then takes a row or two longer.
#'
#' @section Limits:
#' * A change is looked for among the last 500 rows, so one of less than about half of the noise
#'   may become the new normal unnoticed. Under drift, a change is seen soon or never.
#' * An alarm comes too early to tell a gentle slope from a small step, and calls it a step.
#' * Among several columns, a change of their correlation alone raises no alarm.
#' * A change in what a regressor does, or in the lags or the season, shows as one of noise.
#'
#' @param fit A fit from [vsbt()], of any family, and of one column or several.
#' @param arl Number: the mean number of rows between false alarms of a change, for all columns
#'   together. Where the model holds they are about half as frequent as that. False outliers are ten
#'   times rarer.
#' @param min_size `NULL`, or a number in the units of `size` in [vsbt_alarms()]; for several
#'   columns, one or one for each. A smaller change becomes the new normal with no alarm. A larger
#'   one raises its alarm once it is 95% sure to be larger. Small changes within 500 rows add up.
#' @param rebase `TRUE`: the regime after an alarm becomes the new normal, so a return is an alarm
#'   too. `FALSE`: the old normal is kept, as on a control chart, and the alarm is raised again and
#'   again for as long as the series stays away from it.
#' @param object,x A watch.
#' @param newdata The new rows.
#' @param time,xreg,weights,exposure,trials As in [vsbt()], if they are not in `newdata`.
#' @param ... It must be empty, but for `print()`.
#' @return A plain list of class `vsbt_watch`, which [saveRDS()] keeps whole. `update()` returns a
#'   new one, so assign it. But for its alarms, a watch stops growing at 1,000 rows.
#' @seealso `vignette("watch", package = "vsbt")` has a job that runs each night.
#' @examples
#' watch <- vsbt_watch(vsbt(window(Nile, end = 1890)))
#' watch <- update(watch, window(Nile, start = 1891, end = 1910))
#' watch
#' vsbt_alarms(watch)
#' plot(watch)
#' @export
vsbt_watch <- function(fit, arl = 1000, min_size = NULL, rebase = TRUE) {
  fit <- watched_fit(fit)
  if (!is_number(arl) || arl < 10) stop_argument("arl", "a number of rows, of 10 or more", arl)
  settings <- list(
    arl = as.double(arl), min_size = check_min_size(min_size, fit$series),
    rebase = check_flag(rebase, "rebase")
  )
  series <- fit$series
  rows <- NROW(series$value)
  series[row_fields] <- series_rows(series, utils::tail(seq_len(rows), window_rows))
  watch <- list(
    format_version = watch_format_version, settings = settings, arguments = fit$arguments,
    series = series, history = rows, rows = rows, alarms = no_alarms(series),
    regimes = fitted_regimes(fit), is_far = FALSE
  )
  # The fit has had its say on the changes that it found, and on all but its last rows.
  told <- max(rows - unsettled_rows, pmin(change_indices(fit) + fewest_observations, rows))
  structure(start_watch(watch, fit, told), class = "vsbt_watch")
}

# Whoever changes the layout of a watch or of its `state` raises this, has `check_watch()` migrate
# the old one, and adds a saved watch to tests/testthat/fits with tools/save-fits.R.
watch_format_version <- 1L

running_parts <- c("state", "stance", "alert")

# The rows that a watch keeps: twice the `kHorizon` of src/watch/plan.h.
window_rows <- 1000L

# A fit would have found a shift of one and a half deviations that has lasted so many rows.
unsettled_rows <- 20L

watched_fit <- function(fit) {
  if (inherits(fit, "vsbt_many")) {
    stop_vsbt("A watch is of one fit.", "Use `lapply(fits, vsbt_watch)` to watch each of many.")
  }
  is_present <- identical(check_fit(fit)$format_version, fit$format_version)
  if (fit$method != "search") {
    stop_vsbt("A fit from vsbt_paper() cannot be watched.", "Use vsbt().")
  }
  if (is_present) fit else stats::update(fit)
}

#' @return `NULL`, or a double with an entry for each column.
#' @noRd
check_min_size <- function(min_size, series) {
  if (is.null(min_size)) {
    return(NULL)
  }
  count <- NCOL(series$value)
  if (!is_numbers(min_size) || any(min_size < 0) || !length(min_size) %in% c(1, count)) {
    wanted <- paste0("NULL, or a size of 0 or more", if (count > 1) " for all columns or for each")
    stop_argument("min_size", wanted, min_size)
  }
  if (count > 1 && !is.null(names(min_size))) {
    min_size <- min_size[colnames(series$value)]
    if (anyNA(min_size)) {
      stop_vsbt(sprintf("The names of `min_size` must be %s.", list_names(colnames(series$value))))
    }
  }
  rep_len(as.double(min_size), count)
}

#' Takes the model of `fit`, and learns the rest from its last rows
#' @inheritParams watch_plan
#' @noRd
start_watch <- function(watch, fit, told) {
  watch$plan <- watch_plan(fit, watch$settings, told)
  words <- reader_of(fit)$settings(fit)
  watch$model <- words[names(words) != "gradual"]
  watch$fitted_rows <- watch$rows
  watch["state"] <- list(NULL)
  rows <- series_rows(fit$series, utils::tail(seq_len(watch$rows), replayed_rows))
  before <- watch$rows - length(rows$time)
  run <- run_watch(watch, rows, rows$position[1], before, is_replay = TRUE)
  watch$bands <- watch$bands %||% recent_bands(watch, run)
  replace(watch, running_parts, run[running_parts])
}

#' @return List with a matrix from `expected_range()` for each column, for the last rows of a run.
#' @noRd
recent_bands <- function(watch, run) {
  rows <- utils::tail(seq_len(nrow(run$centre)), window_rows)
  lapply(seq_along(run$columns), expected_range, watch = watch, run = run, rows, chance = 0.025)
}

#' @rdname vsbt_watch
#' @export
update.vsbt_watch <- function(object, newdata, ..., time = NULL, xreg = NULL, weights = NULL,
                              exposure = NULL, trials = NULL) {
  check_dots_empty(...)
  watch <- check_watch(object, "object")
  if (missing(newdata)) stop_vsbt("There are no new rows.", "Give them as `newdata`.", "newdata")
  sizes <- given_sizes(environment(), newdata)
  rows <- new_rows(watch, newdata, time, xreg, sizes, parent.frame())
  done <- 0
  while (done < length(rows$time)) {
    count <- min(length(rows$time) - done, rows_at_once(watch), next_refit(watch) - watch$rows)
    watch <- feed_watch(watch, series_rows(rows, done + seq_len(count)))
    if (watch$rows == next_refit(watch)) watch <- refit_watch(watch)
    done <- done + count
  }
  watch
}

#' So many that R's own work is nothing beside the engine's, and so few that memory is small
#' @noRd
rows_at_once <- function(watch) {
  terms <- sum(vapply(watch$plan$columns, function(plan) 5 + length(plan$effects), 0))
  ceiling(5e5 / terms)
}

#' @param rows List from `series_rows()`, of rows that are new.
#' @noRd
feed_watch <- function(watch, rows) {
  series <- watch$series
  run <- run_watch(watch, rows, utils::tail(series$position, 1), watch$rows, is_replay = FALSE)
  series <- append_rows(series, rows)
  watch <- add_alarms(watch, run, rows, series$time)
  series[row_fields] <- series_rows(series, utils::tail(seq_along(series$time), window_rows))
  watch$series <- series
  watch$rows <- watch$rows + length(rows$time)
  watch$bands <- Map(function(old, new) {
    utils::tail(rbind(old, new), window_rows, keepnums = FALSE)
  }, watch$bands, recent_bands(watch, run))
  replace(watch, running_parts, run[running_parts])
}

append_rows <- function(series, rows) {
  calendar <- series$calendar
  steps <- diff(c(utils::tail(series$position, 1), rows$position))
  calendar$last <- calendar$first + calendar$step * (utils::tail(rows$position, 1) - 1)
  if (calendar$kind != "uneven") calendar$holes <- sum(calendar$holes, pmax(steps - 1, 0))
  if (has_repeats(series)) calendar$repeats <- calendar$repeats + sum(steps == 0)
  series$calendar <- calendar
  series$time <- join_times(series$time, rows$time)
  for (field in setdiff(row_fields, "time")) {
    old <- series[[field]]
    if (!is.null(old)) series[[field]] <- (if (is.matrix(old)) rbind else c)(old, rows[[field]])
  }
  series
}

join_times <- function(old, new) restore_times(c(time_numbers(old), time_numbers(new)), old)

#' A short history may hide a season, lags or heavy tails. So the model is chosen again each time
#' the rows have doubled, for as long as the watch keeps all of them.
#' @return Number: the row at which that is next due.
#' @noRd
next_refit <- function(watch) {
  due <- 2 * watch$fitted_rows
  # A new fit would take a change for the normal.
  is_due <- due <= window_rows && (watch$settings$rebase || !"change" %in% watch$alarms$type)
  if (is_due) due else Inf
}

watched_families <- function(watch) {
  vapply(watch$plan$columns, function(plan) plan$background$model$family, "")
}

refit_watch <- function(watch) {
  series <- watch$series
  if (all(series$position == seq_along(series$position))) series["position"] <- list(NULL)
  settings <- search_settings(series, watch$arguments)
  # Values that it takes now must not be refused later.
  narrower <- c("binomial", if (!"binomial" %in% watched_families(watch)) "count")
  settings$families <- setdiff(settings$families, setdiff(narrower, watched_families(watch)))
  fit <- tryCatch(
    suppressWarnings(fit_series(series, settings, watch$arguments), classes = "vsbt_warning"),
    vsbt_error = function(error) NULL
  )
  # The model that it has is better than a watch that can take no more rows.
  if (is.null(fit)) {
    return(replace(watch, "fitted_rows", watch$rows))
  }
  alarms <- watch$alarms
  start_watch(watch, fit, max(watch$plan$told, alarms$index[alarms$type == "change"]))
}

#' @param name String: the argument that holds it.
#' @return The watch.
#' @noRd
check_watch <- function(watch, name = "watch") {
  if (!inherits(watch, "vsbt_watch") || !is.list(watch) || !is_number(watch[["format_version"]])) {
    stop_argument(name, "a watch from vsbt_watch()", watch)
  }
  check_format_version(watch, "watch", watch_format_version, "start a new watch")
  if (length(watch$state) == 0) stop_damaged_watch()
  load_class_methods(watch$series$time)
  watch
}

stop_damaged_watch <- function() {
  stop_vsbt("This watch is damaged.", "Read a saved copy, or start a new one from a fit.", "format")
}
