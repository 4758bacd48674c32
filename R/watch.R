#' Watch a series as its rows arrive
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

# A shift of one and a half deviations that began before so many of a fit's last rows would be in the fit.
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
  watch$model <- reader_of(fit)$settings(fit)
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
    refit_at <- next_refit(watch)
    count <- min(length(rows$time) - done, rows_at_once(watch), refit_at - watch$rows)
    watch <- feed_watch(watch, series_rows(rows, done + seq_len(count)))
    if (watch$rows == refit_at) watch <- refit_watch(watch)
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
  if (due <= window_rows) due else Inf
}

refit_watch <- function(watch) {
  series <- watch$series
  if (all(series$position == seq_along(series$position))) series["position"] <- list(NULL)
  fit <- suppressWarnings(
    fit_series(series, search_settings(series, watch$arguments), watch$arguments),
    classes = "vsbt_warning"
  )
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
  if (watch$format_version > watch_format_version) {
    stop_vsbt(
      sprintf(
        "This watch has format version %s, from a newer vsbt. This one reads up to version %d.",
        watch$format_version, watch_format_version
      ),
      "Update the package, or start a new watch.", "format"
    )
  }
  if (length(watch$state) == 0) stop_damaged_watch()
  load_class_methods(watch$series$time)
  watch
}

stop_damaged_watch <- function() {
  stop_vsbt("This watch is damaged.", "Read a saved copy, or start a new one from a fit.", "format")
}
