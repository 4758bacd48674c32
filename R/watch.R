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
#' For 40 rows after a change, the watch keeps the earlier normal in mind. So the end of a clear
#' burst is raised within a few rows, as a change back to that regime.
#'
#' @section New rows:
#' `newdata` takes the forms that the fit's data did: a vector, `ts`, `zoo`, `xts`, matrix or table.
#' A table has the same columns as the fit's, and for a formula its variables. Rows that come
#' without times follow the last one. Values, regressors and whole rows may be missing.
#'
#' A job may send an overlapping window: rows that the watch has had are skipped with a message. A
#' series without times cannot tell what it has had, unless `time` gives the numbers of the rows.
#' Bad rows are an error, and then none is taken.
#'
#' * **Blanks.** The rows after the last value of a column, in the history too, may be sent again
#'   filled in, and are then read. A row that lacks a regressor or its exposure is blank. The other
#'   columns do not wait, so with a column that comes late, by up to 500 rows, an alarm may differ
#'   by a row or two from that of complete rows. `print()` says which rows are still blank.
#' * **Late values.** Any other value that comes late or is corrected is skipped. If the update then
#'   takes no value at all, it warns, and `print()` says so until it takes one.
#' * **Mistyped times.** A gap of over 50 steps that is twice as long as the whole series before
#'   it (for uneven times, ten times) is refused without `leap = TRUE`. A time that stands alone
#'   after an unusual gap of over 7 steps is taken back, with a warning, if rows in that gap follow.
#' * **Replicates** may come one at a time, together or again. If the rows begin at the last time
#'   and equal some that it has, the watch judges by the usual number of replicates and how often
#'   they tie, and says which way in a message. A window that begins earlier leaves no doubt. A
#'   time is judged as a whole, once it has the usual number of rows or the next has begun.
#' * **Time zones.** Date-times without a zone keep that of the session that fitted the history. If
#'   that saw no change of the clocks, the watch learns at the first which clock the season keeps.
#'
#' @section Regimes that take turns:
#' If the fit is a Markov chain (see `switching` in [vsbt()]), the watch follows its regimes and its
#' transitions, and `print()` says which regime it is in.
#'
#' * **A switch** is a change whose `regime` has the number that it has in the fit, and whose size
#'   is the difference of the two regimes. It is told once it is so sure that false ones are about
#'   `arl` rows apart, often after one to three rows, so a spell that is too brief for that is not
#'   told. It is no outlier, there is nothing to learn after it, and `rebase` has no part in it.
#' * **Something new**, a level or a noise that none of the regimes explains, is a change whose
#'   `regime` is `NA`. It may be told as a switch to the nearest regime first. Until the series is
#'   back in one of the regimes, the watch then goes on as for any other fit.
#'
#' Each regime goes on learning its level, slope, noise, season and regressors. The transitions, the
#' lags and the shape of the noise stay as in the last fit.
#'
#' @section What it learns:
#' The level, the noise and its tails, the lags, the speed of any drift, the season's waves and the
#' effects of the regressors all go on being learnt, with a memory of about 2,000 rows. Until it has
#' 1,000 rows, a watch also chooses its model again each time they have doubled, with the arguments
#' of the fit. So a short history does no lasting harm. That raises no alarm, and it waits while
#' the last rows hint at a change.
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
#' * In a Markov chain, spells that grow longer or shorter are nothing new.
#'
#' @param fit A fit from [vsbt()], of any family, and of one column or several. The fits of
#'   [vsbt_many()] give [a watch of each][vsbt_many_watch].
#' @param arl Number: the mean number of rows between false alarms of a change, for all columns
#'   together. Where the model holds they are about half as frequent as that. False outliers are ten
#'   times rarer.
#' @param min_size `NULL`, or a number in the units of `size` in [vsbt_alarms()]; for several
#'   columns, one or one for each. A smaller change becomes the new normal with no alarm. A larger
#'   one raises its alarm once it is 95% sure to be larger. Small changes within 500 rows add up.
#' @param rebase `TRUE`: the regime after an alarm becomes the new normal, so a return is an alarm
#'   too. `FALSE`: the old normal is kept, as on a control chart, and the alarm is raised again and
#'   again for as long as the series stays away from it.
#' @param direction `"both"`, `"up"` or `"down"`: the sign of the `size` of the alarms to raise. A
#'   change to the other side is followed in silence, and so is the end of a burst. False alarms
#'   stay as rare as `arl` says, so one side is seen a little sooner.
#' @param object,x A watch.
#' @param newdata The new rows.
#' @param time,xreg,weights,exposure,trials As in [vsbt()], if they are not in `newdata`.
#' @param leap `TRUE` takes a time that is far beyond the series: see the section on new rows.
#' @param ... It must be empty, but for `print()`.
#' @return A plain list of class `vsbt_watch`, which [saveRDS()] keeps whole. `update()` returns a
#'   new one, so assign it. But for its alarms, a watch stops growing at 1,000 rows, and up to 1,500
#'   more that have blanks. One that was damaged is refused.
#' @seealso [predict.vsbt_watch()] for the next row's thresholds.
#'   `vignette("watch", package = "vsbt")` has a job that runs each night.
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
