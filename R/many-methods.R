#' @param fits Named list of `vsbt` fits.
#' @param failures Data frame: `series` and `error`.
#' @noRd
new_many <- function(fits, failures) structure(fits, failures = failures, class = "vsbt_many")

#' @export
`[.vsbt_many` <- function(x, i) {
  if (missing(i)) {
    return(x)
  }
  fits <- unclass(x)[if (is.factor(i)) as.character(i) else i]
  if (anyNA(names(fits))) {
    stop_vsbt(
      sprintf("There is no fit for %s.", describe_value(i)),
      "`names()` lists the fits, and `glance()` also the series that failed."
    )
  }
  new_many(fits, attr(x, "failures")[0, ])
}

#' @export
print.vsbt_many <- function(x, n = 10, ...) {
  failures <- attr(x, "failures")
  shown <- shown_rows(length(x), check_row_limit(n))
  changes <- vapply(x, function(fit) length(check_fit_of_many(fit)$segments$end) - 1L, 0L)
  unfinished <- sum(!vapply(x, `[[`, NA, "converged"))
  writeLines(c(
    sprintf(
      "Change points of %s series: %s in %s of them", format_count(length(x)),
      count_of(sum(changes), "change"), format_count(sum(changes > 0))
    ),
    if (length(x) > 0) format_table(many_columns(x[shown]), length(x), "glance()"),
    if (unfinished > 0) sprintf("%s did not converge: see glance().", count_of(unfinished, "fit")),
    if (nrow(failures) > 0) {
      c(
        "", sprintf("%s other series failed:", format_count(nrow(failures))),
        paste0("  ", shorten(format_failures(failures), max(getOption("width") - 2, 20)))
      )
    }
  ))
  invisible(x)
}

check_fit_of_many <- function(fit) {
  check_fit(fit)
  fit
}

#' @param fits A `vsbt_many`: the fits to show.
#' @return Named list of character vectors.
#' @noRd
many_columns <- function(fits) {
  statistics <- bind_tables(lapply(fits, fit_statistics))
  latest <- vapply(fits, function(fit) {
    ends <- vsbt_segments(fit)$end_time
    if (length(ends) > 1) format_times(fit$series, ends[length(ends) - 1]) else "-"
  }, "")
  list(
    series = shorten(names(fits), 24), changes = format_count(statistics$n_changes),
    regimes = format_count(statistics$n_regimes),
    `P(no change)` = format_probability(statistics$no_change_probability),
    `latest after` = latest
  )
}

#' @param failures Data frame: `series` and `error`.
#' @return Character: a line for each of the first few, with the cause but not the cure.
#' @noRd
format_failures <- function(failures) {
  shown <- utils::head(failures, 5)
  c(
    paste0(shown$series, ": ", sub("\n.*", "", shown$error)),
    if (nrow(failures) > 5) sprintf("... and %s more", format_count(nrow(failures) - 5))
  )
}

#' @rdname vsbt_many
#' @param fit The result of `vsbt_many()`.
#' @param level Number: the level of the credible bounds.
#' @export
vsbt_changes.vsbt_many <- function(fit, level = 0.95, ...) { # nolint: object_name_linter.
  check_dots_empty(...)
  stack_fits(fit, table_maker("changes", TRUE, level))
}

#' @rdname tidy.vsbt
#' @export
tidy.vsbt_many <- function(x, type = c("changes", "segments", "regimes"),
                           conf.int = TRUE, conf.level = 0.95, ...) { # nolint: object_name_linter.
  check_dots_empty(...)
  as_tidy_table(stack_fits(x, table_maker(type, conf.int, conf.level)))
}

#' @rdname glance.vsbt
#' @export
glance.vsbt_many <- function(x, ...) {
  check_dots_empty(...)
  failures <- attr(x, "failures")
  fitted <- stack_fits(x, fit_statistics)
  table <- lapply(fitted, `[`, seq_len(length(x) + nrow(failures)))
  table$series <- c(fitted$series, failures$series)
  table$error <- c(rep(NA_character_, length(x)), failures$error)
  as_tidy_table(plain_table(table))
}

#' @rdname augment.vsbt
#' @export
augment.vsbt_many <- function(x, ...) {
  check_dots_empty(...)
  as_tidy_table(stack_fits(x, function(fit) {
    c(fit$series[c("time", "value")], observation_columns(fit))
  }))
}

#' One table from a table of each fit
#' @param fits A `vsbt_many`.
#' @param make Function from a fit to a data frame, or to a list of equally long columns.
#' @noRd
stack_fits <- function(fits, make) {
  # With no fit at all, one of a made-up series supplies the columns.
  if (length(fits) == 0) {
    return(stack_fits(list(x = vsbt(numeric(10))), make)[0, ])
  }
  tables <- lapply(fits, function(fit) unclass(make(check_fit_of_many(fit))))
  calendars <- unique(lapply(fits, function(fit) time_kind(fit$series$time)))
  if (length(calendars) > 1) tables <- Map(times_as_text, tables, fits)
  rows <- vapply(tables, function(table) length(table[[1]]), 0L)
  plain_table(c(list(series = rep(names(fits), rows)), bind_tables(tables)))
}

#' What must agree for times to share a column
#' @noRd
time_kind <- function(time) c(oldClass(time), attr(time, "units"))

times_as_text <- function(table, fit) {
  is_time <- names(table) %in% c(
    "time", "next_time", "lower_time", "upper_time", "start_time", "end_time"
  )
  # A table of regimes has no times, whatever its regressors are called.
  if (!"n_segments" %in% names(table)) {
    table[is_time] <- lapply(table[is_time], format_times, series = fit$series)
  }
  table
}

#' Bind column by column, which stays quick for thousands of tables, as `rbind()` does not
#' @param tables List of named lists of columns. A column that one lacks is filled with `NA`.
#' @return Named list of columns.
#' @noRd
bind_tables <- function(tables) {
  tables <- unname(tables)
  widest_first <- order(-lengths(tables))
  names <- unique(unlist(lapply(tables[widest_first], names)))
  lapply(stats::setNames(nm = names), function(name) {
    parts <- lapply(tables, function(table) table[[name]] %||% rep(NA, length(table[[1]])))
    bound <- unlist(lapply(parts, unclass), use.names = FALSE)
    if (is.object(parts[[1]])) restore_times(bound, parts[[1]]) else bound
  })
}
