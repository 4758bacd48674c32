# New rows for a watch, read as its fit read its own.

#' @param newdata Vector, ts, zoo, xts, matrix, list or data frame.
#' @param time,xreg As in `vsbt()`, or `NULL` to find them in `newdata`.
#' @param sizes List of `weights`, `exposure` and `trials`, likewise.
#' @param home Environment: where the functions in the left side of a formula are.
#' @return List as from `series_rows()`: the rows in time order.
#' @noRd
new_rows <- function(watch, newdata, time, xreg, sizes, home) {
  series <- watch$series
  if (NROW(newdata) == 0) {
    return(list())
  }
  table <- new_table(series, newdata, time)
  rows <- new_values(series, table, home)
  count <- NROW(rows$value)
  rows$time <- new_times(series, table, count, is.data.frame(newdata))
  rows$xreg <- new_regressors(series, table, xreg, count)
  rows <- with_new_sizes(rows, watch, table, sizes)
  rows[setdiff(row_fields, names(rows))] <- list(NULL)
  rows$position <- time_positions(series, rows$time)
  series_rows(rows, order(time_numbers(rows$time)))
}

#' @return List from `as_table()`, with the `time` that belongs to the series if it has one.
#' @noRd
new_table <- function(series, newdata, time) {
  if (!is.list(newdata) && !is.atomic(newdata)) {
    stop_argument("newdata", "a vector, a time series or a table", newdata)
  }
  if (is.matrix(series$value)) newdata <- as_one_row(newdata)
  # The time of one row, as text, is not the name of a column.
  if (is_column_name(time) && looks_like_times(time)) time <- factor(time)
  is_timeless <- series$calendar$kind == "index" && is.null(time)
  table <- as_table(newdata, time, trim = is.data.frame(newdata) && !is_timeless)
  table$is_named <- !is.null(if (is.list(newdata)) names(newdata) else colnames(newdata))
  if (is_timeless) {
    return(replace(table, c("time", "tsp"), list(NULL)))
  }
  labels <- if (is.atomic(newdata)) times_in_names(newdata) else table$row_names
  replace(table, "time", list(table_times(series, table, labels)))
}

#' One row of a matrix has lost its shape
#' @noRd
as_one_row <- function(x) if (is.atomic(x) && is.null(dim(x)) && !is_timed(x)) t(x) else x

#' @param labels `NULL` or character: the names of the rows.
#' @return The times that were given, or else those that the table has, if any.
#' @noRd
table_times <- function(series, table, labels) {
  if (isTRUE(abs(table$tsp[3] / series$tsp[3] - 1) > 1e-6)) {
    stop_vsbt(
      sprintf("`newdata` has frequency %g, but the series has %g.", table$tsp[3], series$tsp[3]),
      "Give it the frequency of the series, or make it plain with `as.numeric()`.", "newdata"
    )
  }
  if (length(table$time_at) > 0) {
    parts <- table$columns[table$time_at]
    return(if (length(parts) > 1) join_time_parts(parts) else parts[[1]])
  }
  table$time %||% newdata_times(series, table$columns) %||%
    if (looks_like_times(labels %||% character())) labels
}

#' @return List of the `value` and its `name`, and the `trials` if they were part of it.
#' @noRd
new_values <- function(series, table, home) {
  columns <- table$columns
  wanted <- colnames(series$value) %||% series$name
  side <- series[["response"]]
  is_made <- is.call(side) && !all(wanted %in% names(columns) & is.null(series$trials))
  if (is_made && length(all.vars(side)) > 0 && all(all.vars(side) %in% names(columns))) {
    used <- all.vars(side)
    levels <- lapply(used, series_levels, series = series)
    columns[used] <- Map(read_response, columns[used], used, list(side), levels)
    made <- evaluate_formula(eval(side, columns, home), "`newdata`", "newdata")
    columns <- table_columns(name_response(made, side))
    if (length(columns) > length(wanted)) {
      counts <- Map(as_numbers, columns, names(columns))
      return(list(value = counts[[1]], name = wanted, trials = counts[[1]] + counts[[2]]))
    }
  } else if (all(wanted %in% names(columns))) {
    columns <- columns[wanted]
  } else {
    columns <- unnamed_values(series, table, wanted)
  }
  value <- Map(function(column, name) {
    value <- as_outcomes(drop_times(column), name, series_levels(series, name))
    replace(value, is.nan(value), NA)
  }, columns, wanted)
  if (length(unique(lengths(value))) > 1) {
    stop_vsbt("The values in `newdata` differ in length.", kind = "newdata")
  }
  names(value) <- wanted
  list(value = if (length(value) > 1) do.call(cbind, value) else value[[1]], name = series$name)
}

#' @return Character: the columns that hold the times, the regressors and the sizes of a series.
#' @noRd
job_columns <- function(series) {
  times <- c(series$time_name, series$calendar$time_parts)
  c(times, series$recipe$variables, size_column_names(series))
}

#' The columns that have no other job are the values, unless both sides name theirs differently
#' @noRd
unnamed_values <- function(series, table, wanted) {
  jobs <- c(job_columns(series), names(table$columns)[table$time_at])
  free <- table$columns[!names(table$columns) %in% jobs]
  is_named <- !is.null(series[["response"]]) ||
    (is.matrix(series$value) && !identical(wanted, clean_names(character(length(wanted)))))
  if ((table$is_named && is_named) || length(free) != length(wanted)) {
    needed <- if (is.call(series[["response"]])) all.vars(series$response) else wanted
    stop_vsbt(
      sprintf("`newdata` has no column %s.", list_names(setdiff(needed, names(table$columns)))),
      sprintf(
        "Give the %s by that name, or alone and without one.",
        if (length(wanted) > 1) sprintf("values of all %d columns", length(wanted)) else "values"
      ),
      "newdata"
    )
  }
  free
}

#' Rows without times go on from the last, as the calendar does
#' @param is_table Flag: is `newdata` a data frame?
#' @noRd
new_times <- function(series, table, count, is_table) {
  if (!is.null(table$time)) {
    check_one_per_row("time", NROW(table$time), count, "entries")
    return(conform_times(series, drop_times(table$time)))
  }
  if (is_table && isTRUE(series$calendar$in_column)) {
    wanted <- series$calendar$time_parts %||% series$time_name
    stop_vsbt(
      sprintf("`newdata` has no column %s.", list_names(wanted)),
      "Add it, or name the column that holds the times in `time =`.", "newdata"
    )
  }
  future_times(series, count)
}

new_regressors <- function(series, table, xreg, count) {
  if (is.null(series$xreg)) {
    if (!is.null(xreg)) stop_vsbt("The fit has no regressors.", "Leave `xreg` out.", "newdata")
    return(NULL)
  }
  needed <- series$recipe$variables
  if (is.null(xreg) || (is.character(xreg) && all(xreg %in% names(table$columns)))) {
    if (!table$is_named) {
      stop_vsbt(
        "The fit has regressors, so the new rows need theirs.",
        sprintf("Give %s in `xreg =`, or as columns of `newdata`.", list_names(needed)), "newdata"
      )
    }
    source <- table$columns[names(table$columns) %in% needed]
  } else {
    source <- trim_untimed(align_rows(xreg, table, "xreg"), table)
    if (length(needed) > 1) source <- as_one_row(source)
    check_one_per_row("xreg", NROW(table_columns(source)[[1]]), count, "rows")
  }
  future_regressors(series, source, count, complete = FALSE)
}

#' @param rows List of `value`, `name`, `time` and perhaps `trials`.
#' @return The same with the sizes that the series has, and its values checked against them.
#' @noRd
with_new_sizes <- function(rows, watch, table, sizes) {
  series <- watch$series
  sizes <- table_sizes(Filter(Negate(is.null), sizes), table)$sizes
  for (kind in size_kinds) {
    if (is.null(series[[kind]])) {
      if (!is.null(sizes[[kind]])) {
        stop_vsbt(sprintf("The fit has no %s.", kind), sprintf("Leave `%s` out.", kind), "newdata")
      }
      next
    }
    column <- new_size_column(series, kind, table$columns)
    # The size of one row, as text, is not the name of a column.
    column <- lapply(column, function(size) if (is_column_name(size)) factor(size) else size)
    size <- sizes[[kind]] %||% rows[[kind]] %||%
      if (length(column) > 0) column[[1]] else rep(usual_size(series, kind), NROW(rows$value))
    if (!is.null(series$size_units[[kind]])) size <- in_units(size, series$size_units[[kind]])
    sizes[[kind]] <- size
  }
  families <- watched_families(watch)
  # A log scale that nobody asked for takes any value: see `watched_values()`.
  asked <- asked_family(series, watch$arguments$family)
  family <- asked %||% c(intersect(families, c("binomial", "count")), "continuous")[1]
  place <- paste0("In `newdata`", if (is.null(asked) && family != "continuous") {
    sprintf(" (the history was read as `family = \"%s\"`; fit it as another to allow more)", family)
  })
  with_error_place(place, sized_rows(rows, sizes, family, series$size_names))
}
