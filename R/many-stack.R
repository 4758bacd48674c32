# How whatever reads or changes one fit comes to work on many.

#' One long table from a table of each fit
#' @param fit A `vsbt_many`.
#' @param accessor Function from a fit to a data frame, or to a list of equally long columns.
#' @param ... Its other arguments.
#' @return Data frame that starts with `series`.
#' @noRd
stack_tables <- function(fit, accessor, ...) {
  stack_each_table(fit, function(own) list(accessor(own, ...)))[[1]]
}

#' The same for an `accessor` that gives a list of tables
#' @noRd
stack_each_table <- function(fit, accessor, ...) {
  # With no fit at all, one of a made-up series supplies the columns.
  if (length(fit) == 0) {
    return(lapply(stack_each_table(list(x = vsbt(numeric(10))), accessor, ...), utils::head, 0))
  }
  fit <- open_fits(fit)
  read <- each_fit(fit, accessor, ...)
  lapply(stats::setNames(seq_along(read[[1]]), names(read[[1]])), function(table) {
    join_tables(lapply(read, `[[`, table), fit)
  })
}

#' The same fits in the present format. Opening an old one costs a refit, so do it once, first.
#' @param fits A `vsbt_many`.
#' @noRd
open_fits <- function(fits) {
  fits[] <- each_fit(fits, identity)
  fits
}

#' New fits from a function of each
#' @param change Function from a fit to a fit.
#' @inheritParams stack_tables
#' @return A `vsbt_many`.
#' @noRd
map_fits <- function(fit, change, ...) {
  new_many(each_fit(fit, change, ...), attr(fit, "failures"), attr(fit, "by"))
}

#' As `lapply()`, whose argument names these are, so that none clashes with one in `...`
#' @noRd
each_fit <- function(X, FUN, ...) { # nolint: object_name_linter.
  each_series(X, function(fit, place) FUN(fit, ...))
}

#' As `each_fit()`, for a function of a fit and its place. An error names the series.
#' @param check Function that opens each, or refuses it.
#' @noRd
each_series <- function(fits, read, check = check_fit) {
  lapply(stats::setNames(seq_along(fits), names(fits)), function(place) {
    with_error_place(paste0("Series `", names(fits)[place], "`"), {
      fit <- check(fits[[place]])
      read(fit, place)
    })
  })
}

#' @param tables List: a table for each of `fits`.
#' @noRd
join_tables <- function(tables, fits) {
  tables <- lapply(tables, unclass)
  calendars <- unique(lapply(fits, function(fit) time_kind(fit$series$time)))
  if (length(calendars) > 1) tables <- Map(times_as_text, tables, fits)
  rows <- vapply(tables, function(table) length(table[[1]]), 0L)
  columns <- bind_tables(tables)
  # A fit of several columns has a `series` of its own.
  names(columns)[names(columns) == "series"] <- "column"
  plain_table(c(list(series = rep(names(fits), rows)), columns))
}

#' What must agree for times to share a column
#' @noRd
time_kind <- function(time) c(oldClass(time), attr(time, "units"))

times_as_text <- function(table, fit) {
  is_time <- grepl("(^|_)time$", names(table))
  # A table of coefficients has no times, whatever its regressors are called.
  if (!"intercept" %in% names(table)) {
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
    parts <- lapply(tables, .subset2, name)
    for (absent in which(lengths(parts) == 0)) {
      parts[[absent]] <- parts[[absent]] %||% rep(NA, length(tables[[absent]][[1]]))
    }
    if (!any(vapply(parts, is.object, NA))) {
      return(unlist(parts, recursive = FALSE, use.names = FALSE))
    }
    parts <- lapply(parts, function(part) if (is.factor(part)) as.character(part) else part)
    bound <- unlist(lapply(parts, unclass), recursive = FALSE, use.names = FALSE)
    model <- Find(is.object, parts)
    if (is.null(model)) bound else restore_times(bound, model)
  })
}
