#' Watch many series
#'
#' [vsbt_watch()] on the fits of [vsbt_many()] watches each series as it would alone.
#' [vsbt_alarms()], [augment()][augment.vsbt_watch] and `predict()` give one table for all.
#'
#' `arl` is for each series: multiply it by their number to keep false alarms as rare as for one.
#' `min_size` may have an entry for each.
#'
#' @section New rows:
#' `newdata` is a long table with the fits' `by` columns or `series`; a wide table, matrix, `ts` or
#' `zoo`; a named list; or a named vector with one value each. Series are matched by name, and
#' unnamed columns by order.
#'
#' * A series with bad rows takes none, and the others go on (warning class
#'   `vsbt_warning_failures`).
#' * A series with no watch gives a warning of class `vsbt_warning_unwatched`. Add it with
#'   `watches$name <- vsbt_watch(vsbt(history))`.
#' * A series that gets no value while others do gives a message of class `vsbt_message_silent`.
#'
#' @param object,x A list of class `vsbt_many_watch`. Choose series with `[`.
#' @param newdata For `update()` the new rows, and for `predict()` as in [predict.vsbt_many()].
#' @param ... As for one watch. A `time`, `xreg`, `weights`, `exposure` or `trials` names a column,
#'   or serves all series.
#' @param by `NULL`, or the columns of a long `newdata` that name the series.
#' @param n The most series to list, or `Inf`. The largest and latest alarms come first.
#' @param main String or expression: the title.
#' @return `update()`: the new watches, so assign them.
#' @examples
#' markets <- log(EuStockMarkets[1:700, ])
#' watches <- vsbt_watch(vsbt_many(markets[1:300, ]), arl = 4000)
#' watches <- update(watches, markets[301:700, ])
#' watches
#' vsbt_alarms(watches)
#' @name vsbt_many_watch
#' @order 1
#' @export
update.vsbt_many_watch <- function(object, newdata, ..., by = NULL) {
  if (missing(newdata)) stop_vsbt("There are no new rows.", "Give them as `newdata`.", "newdata")
  arguments <- arguments_with_columns(..., .columns = colnames(newdata))
  known <- setdiff(names(formals(update.vsbt_watch)), c("object", "newdata", "..."))
  given <- names(arguments) %||% character(length(arguments))
  if (!all(given %in% known)) stop_unknown_argument(setdiff(given, known), c(known, "by"))
  pieces <- split_new_rows(newdata, object, by, arguments)
  if (length(pieces) == 0) {
    return(object)
  }
  places <- match(names(pieces), names(object))
  home <- parent.frame()
  results <- Map(function(watch, piece) {
    with_notes(do.call(update.vsbt_watch, c(list(watch, piece), arguments), envir = home))
  }, unclass(object)[places[!is.na(places)]], pieces[!is.na(places)])
  relay_notes(lapply(results, `[[`, "notes"))
  watches <- with_updates(object, results)
  if (anyNA(places)) {
    unwatched <- list_names(names(pieces)[is.na(places)])
    warn_vsbt(
      sprintf("There is no watch for %s, whose rows were left out.", unwatched),
      "Check the names. To add a series: `watches$name <- vsbt_watch(vsbt(history))`.", "unwatched"
    )
  }
  watches
}

#' @param fits A `vsbt_many`.
#' @param ... The other arguments of `vsbt_watch()`.
#' @noRd
watch_each <- function(fits, min_size, ...) {
  if (length(fits) == 0) stop_vsbt("There is no fit to watch.", "`glance()` lists the errors.")
  fits <- open_fits(fits)
  if (!is.null(names(min_size))) min_size <- min_size[names(fits)]
  if (anyNA(min_size) || !length(min_size) %in% c(0, 1, length(fits))) {
    stop_vsbt("`min_size` must have one size, or one for each series, in their order or by name.")
  }
  watches <- each_series(fits, function(fit, place) {
    vsbt_watch(fit, min_size = unname(min_size[min(place, length(min_size))]), ...)
  })
  new_many_watch(watches, attr(fits, "by"), attr(fits, "failures")[0, ], character())
}

#' @param failures Data frame: the `series` whose last rows were refused, and the `error`.
#' @param silent Character: the series that had no value when others last had one.
#' @noRd
new_many_watch <- function(watches, by, failures, silent) {
  failures <- failures[failures$series %in% names(watches), ]
  rownames(failures) <- NULL
  structure(
    watches,
    by = by, failures = failures, silent = intersect(names(watches), silent),
    class = "vsbt_many_watch"
  )
}

#' @export
`[.vsbt_many_watch` <- function(x, i) {
  watches <- unclass(x)[if (missing(i)) TRUE else if (is.factor(i)) as.character(i) else i]
  if (anyNA(names(watches))) {
    stop_vsbt(sprintf("There is no watch for %s.", describe_value(i)), "`names()` lists them.")
  }
  new_many_watch(watches, attr(x, "by"), attr(x, "failures"), attr(x, "silent"))
}

#' @param results List from `with_notes()`, for some of the watches.
#' @noRd
with_updates <- function(watches, results) {
  errors <- Filter(Negate(is.null), lapply(results, `[[`, "error"))
  updated <- lapply(results[!names(results) %in% names(errors)], `[[`, "value")
  old <- unclass(watches)
  has_news <- as.logical(Map(function(new, old) {
    any(last_value_row(new) > last_value_row(old))
  }, updated, old[names(updated)]))
  failures <- failure_table(errors)
  if (nrow(failures) > 0) {
    warn_vsbt(
      sprintf("%s series took no rows:", format_count(nrow(failures))),
      c(format_failures(failures), "The others went on. Mend these rows, and send them again."),
      "failures"
    )
  }
  heard <- names(updated)[has_news]
  silent <- if (any(has_news)) names(old) else attr(watches, "silent")
  silent <- setdiff(silent, c(heard, names(errors)))
  if (any(has_news) && length(silent) > 0) {
    inform_vsbt(sprintf("No new value came for %s.", list_names(silent)), "silent")
  }
  earlier <- attr(watches, "failures")
  failures <- rbind(failures, earlier[!earlier$series %in% c(heard, names(errors)), ])
  new_many_watch(replace(old, names(updated), updated), attr(watches, "by"), failures, silent)
}

#' @return Integer: for each column, the last row that has a value.
#' @noRd
last_value_row <- function(watch) {
  cells <- read_cells(watch$series)
  watch$rows - nrow(cells) + apply(cells, 2, last_true)
}

#' @param read Function from a watch and its place to a table.
#' @noRd
stack_watches <- function(watches, read) {
  if (length(watches) == 0) stop_vsbt("There is no watch.")
  join_tables(each_series(watches, read, check = identity), watches)
}

stack_alarms <- function(watches) {
  alarms <- stack_watches(watches, function(watch, place) vsbt_alarms(watch))
  order <- if (is.character(alarms$time)) TRUE else order(time_numbers(alarms$time))
  plain_table(lapply(alarms, `[`, order))
}

#' @rdname vsbt_many_watch
#' @export
augment.vsbt_many_watch <- function(x, ...) {
  check_dots_empty()
  as_tidy_table(stack_watches(x, function(watch, place) as.list(augment.vsbt_watch(watch))))
}

#' @rdname vsbt_many_watch
#' @export
predict.vsbt_many_watch <- function(object, ..., newdata = NULL) {
  pieces <- split_newdata(newdata, object)
  stack_watches(object, function(watch, place) {
    predict.vsbt_watch(watch, ..., newdata = pieces[[place]])
  })
}
