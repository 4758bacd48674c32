#' Watch a series as its rows arrive
#'
#' `vsbt_watch()` starts from a fit of the history, `update()` gives it new rows, and
#' [vsbt_alarms()] lists the alarms. No alarm is withdrawn or altered, and rows raise the same
#' alarms one at a time as all at once.
#'
#' A change of level, slope or noise, if the fit's `vary` allows it, raises one alarm after a few
#' rows. An outlier raises one at once, so a large change begins with one. The end of an episode of
#' up to 40 rows is a change back to the earlier regime.
#'
#' The watch keeps learning its parameters, with a memory of about 2,000 rows. Until it has 1,000,
#' it chooses its model again each time they double. If false alarms come more often than `arl`
#' allows, it asks for more evidence.
#'
#' @section New rows:
#' `newdata` takes the forms and columns that the fit's data did; a factor's levels are matched by
#' name. Rows without times follow the last one. Rows already seen are skipped with a message;
#' without times, that needs their numbers in `time`. A bad row is an error, and then none is taken.
#'
#' * **Blanks.** Values, regressors and whole rows may be missing. A row that lacks a regressor or
#'   its exposure is blank. Blank rows after a column's last value, in the history too, may be sent
#'   again filled in. One column may be up to 500 rows late, which can shift an alarm by a row or
#'   two.
#' * **Other late or corrected values** are skipped, with a warning if the update takes no value.
#' * **Mistyped times.** A gap of over 50 steps and twice the series' length (ten times, if uneven)
#'   needs `leap = TRUE`. A lone time after an unusual gap of over 7 steps is taken back, with a
#'   warning, if rows in that gap follow.
#' * **Replicates** may come singly, together or again; a message says how doubtful repeats were
#'   read. A time is judged once it has the usual number of rows or the next has begun.
#' * **Date-times without a zone** keep that of the session that fitted the history.
#'
#' @section Regimes that take turns:
#' In a [Markov chain][vsbt_model], a switch raises an alarm whose `regime` has its number in the
#' fit, and whose size is the difference of the two regimes. `rebase` does not apply. A switch often
#' takes one to three rows to raise, so a briefer stay is missed. A level or noise that no regime
#' explains has `regime` `NA`, and may first be raised as a switch. The transitions and lags stay as
#' last fitted.
#'
#' @section Limits:
#' * Changes are sought in the last 500 rows, so one under about half the noise may go unnoticed.
#'   Under drift, a change is seen soon or never.
#' * A gentle slope is reported as a step.
#' * A change in the lags, the season or a regressor's effect is reported as one of noise.
#' * A change in the columns' correlation, or in the length of a chain's stays, raises no alarm.
#'
#' @param fit A fit from [vsbt()], or [many][vsbt_many_watch] from [vsbt_many()].
#' @param arl The mean number of rows between false alarms of a change, for all columns together.
#'   Where the model holds they are about half as frequent. False outliers are ten times rarer.
#' @param min_size `NULL`, or the least `size` in [vsbt_alarms()], for all columns or for each. A
#'   change is raised once it is 95% sure to be larger. A smaller one becomes the new normal, though
#'   small changes within 500 rows add up.
#' @param rebase `TRUE`: the regime after an alarm becomes the new normal, so a return is an alarm
#'   too. `FALSE`: the alarm repeats while the series is away from the old normal.
#' @param direction `"both"`, `"up"` or `"down"`: the sign of the alarms to raise. A change the
#'   other way raises none, nor does the end of an episode. False alarms stay as rare as `arl` says.
#' @param object,x A watch.
#' @param newdata The new rows.
#' @param time,xreg,weights,exposure,trials As in [vsbt()], if they are not in `newdata`.
#' @param leap `TRUE` accepts a time far beyond the series.
#' @param ... Must be empty, except in `print()`.
#' @return A list of class `vsbt_watch`, which [saveRDS()] keeps whole; a damaged one is refused.
#'   `update()` returns a new one, so assign it. It keeps its alarms, the last 1,000 rows, and up to
#'   1,500 more with blanks.
#' @seealso [predict.vsbt_watch()], `vignette("watch", package = "vsbt")`
#' @examples
#' watch <- vsbt_watch(vsbt(window(Nile, end = 1890)))
#' watch <- update(watch, window(Nile, start = 1891, end = 1910))
#' watch
#' vsbt_alarms(watch)
#' plot(watch)
#' @export
vsbt_watch <- function(fit, arl = 1000, min_size = NULL, rebase = TRUE, direction = "both") {
  if (!is_number(arl) || arl < 10) stop_argument("arl", "a number of rows, of 10 or more", arl)
  rebase <- check_flag(rebase, "rebase")
  direction <- check_choice(direction, "direction", names(watched_sides))
  if (inherits(fit, "vsbt_many")) {
    return(watch_each(fit, min_size, arl = arl, rebase = rebase, direction = direction))
  }
  fit <- watched_fit(fit)
  settings <- list(
    arl = as.double(arl), min_size = check_min_size(min_size, fit$series), rebase = rebase,
    direction = direction
  )
  series <- given_series(fit$series)
  rows <- NROW(series$value)
  series[row_fields] <- series_rows(series, utils::tail(seq_len(rows), window_rows))
  watch <- list(
    format_version = watch_format_version, settings = settings, arguments = fit$arguments,
    series = series, history = rows, rows = rows, alarms = no_alarms(series),
    regimes = fitted_regimes(fit), is_far = FALSE
  )
  # The fit has had its say on the changes that it found, and on all but its last values.
  learnt <- learning_rows(fit$series)
  read <- rows - length(learnt$time) + last_read_row(learnt)
  told <- pmin(change_indices(fit) + fewest_observations, NROW(fit$series$value))
  told <- max(0L, given_cuts(fit$series, told))
  watch <- learn_rows(with_model(watch, fit, max(told, read - unsettled_rows)), learnt)
  with_seal(open_last_rows(watch, learnt, told))
}

watched_sides <- c(both = 0L, up = 1L, down = -1L)

running_parts <- c("state", "stance", "alert")

# The rows that a watch keeps: twice the `kHorizon` of src/watch/plan.h.
window_rows <- 1000L

# A fit would have found a shift of one and a half deviations that has lasted so many rows.
unsettled_rows <- 20L

watched_fit <- function(fit) {
  fit <- check_fit(fit)
  if (fit$method != "search") {
    stop_vsbt("A fit from vsbt_paper() cannot be watched.", "Use vsbt().")
  }
  if (is_panel(fit$series)) {
    stop_vsbt("A panel cannot be watched.", "Fit its units with vsbt_many(), and watch those.")
  }
  with_read_replicates(fit)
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

#' @inheritParams watch_plan
#' @noRd
with_model <- function(watch, fit, told) {
  had_chain <- !is.null(watch[["plan"]][["chain"]])
  watch$plan <- watch_plan(fit, watch$settings, told)
  if (is_chain(fit)) watch <- with_watched_chain(watch, fit, had_chain)
  words <- fit_terms(fit)
  watch$model <- words[names(words) != "gradual"]
  watch$fitted_rows <- watch$rows
  watch$batches <- new_batches(fit$series)
  watch
}

#' Starts the filter afresh
#' @param rows List from `series_rows()`: the last rows of the watch.
#' @inheritParams run_watch
#' @noRd
replay_rows <- function(watch, rows, holds_news) {
  watch["state"] <- list(NULL)
  if (!is.null(watch[["batches"]])) watch$batches$progress <- NULL
  judge_rows(watch, rows, rows$position[1], watch$rows - length(rows$time), holds_news)
}

learn_rows <- function(watch, rows) {
  run <- replay_rows(watch, rows, holds_news = TRUE)
  watch$bands <- lapply(run$bands, utils::tail, window_rows, keepnums = FALSE)
  with_run(watch, run)
}

with_run <- function(watch, run) {
  watch$batches <- run[["batches"]]
  replace(watch, running_parts, run[running_parts])
}

#' @rdname vsbt_watch
#' @export
update.vsbt_watch <- function(object, newdata, ..., time = NULL, xreg = NULL, weights = NULL,
                              exposure = NULL, trials = NULL, leap = FALSE) {
  check_dots_empty()
  watch <- check_watch(object, "object")
  if (missing(newdata)) stop_vsbt("There are no new rows.", "Give them as `newdata`.", "newdata")
  leap <- check_flag(leap, "leap")
  sizes <- given_sizes(environment(), newdata)
  rows <- new_rows(watch, newdata, time, xreg, sizes, parent.frame())
  if (length(rows$time) == 0) {
    return(watch)
  }
  unseen <- unseen_rows(watch, rows, leap)
  unread <- unseen[["unread"]] %||% if (!unseen$has_read) watch$unread
  watch <- read_unseen_rows(watch, unseen)
  watch$unread <- unread
  if (!is.null(unseen[["unread"]])) {
    cure <- "Check the times. If the watch took a wrong one, use an earlier copy or a new fit."
    warn_vsbt(describe_unread(watch), cure, "unread")
  }
  with_seal(watch)
}

#' @param rows List from `series_rows()`: rows that follow the last one of `watch`.
#' @noRd
run_rows <- function(watch, rows) {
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
  run <- judge_rows(watch, rows, utils::tail(series$position, 1), watch$rows, holds_news = FALSE)
  series <- append_rows(series, rows)
  if (!is.null(run[["rows"]])) watch <- add_alarms(watch, run, series$time, length(rows$time))
  series[row_fields] <- series_rows(series, utils::tail(seq_along(series$time), window_rows))
  watch$series <- series
  watch$rows <- watch$rows + length(rows$time)
  watch$bands <- Map(function(old, new) {
    old <- utils::head(old, max(nrow(old) - waiting_rows(watch), 0))
    utils::tail(rbind(old, new), window_rows, keepnums = FALSE)
  }, watch$bands, run$bands)
  with_run(watch, run)
}

append_rows <- function(series, rows) {
  series$calendar <- moved_calendar(series, c(utils::tail(series$position, 1), rows$position), 1)
  series[row_fields] <- bind_rows(unclass(series)[row_fields], rows)
  series
}

#' @param position Double: that of a row, and then those of the rows that come or go after it.
#' @param sign 1 if they come, and -1 if they go.
#' @noRd
moved_calendar <- function(series, position, sign) {
  calendar <- series$calendar
  steps <- diff(position)
  last <- position[if (sign > 0) length(position) else 1]
  calendar$last <- calendar$first + calendar$step * (last - 1)
  if (calendar$kind != "uneven") calendar$holes <- sum(calendar$holes, sign * pmax(steps - 1, 0))
  if (has_repeats(series)) calendar$repeats <- max(calendar$repeats + sign * sum(steps == 0), 1)
  calendar
}

#' @param old,new Lists from `series_rows()`; `new` may be `NULL`.
#' @noRd
bind_rows <- function(old, new) {
  if (is.null(new)) {
    return(old)
  }
  old$time <- join_times(old$time, new$time)
  for (field in setdiff(row_fields, "time")) {
    part <- old[[field]]
    if (!is.null(part)) old[[field]] <- (if (is.matrix(part)) rbind else c)(part, new[[field]])
  }
  old
}

join_times <- function(old, new) restore_times(c(time_numbers(old), time_numbers(new)), old)

watched_families <- function(watch) {
  vapply(watch$plan$columns, function(plan) plan$background$model$family, "")
}
