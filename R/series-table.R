# From any kind of table to a plain list of columns.

#' @inherit vector_parts return
#' @noRd
table_parts <- function(x, time, value, xreg) {
  table <- as_table(x, time)
  columns <- table$columns
  if (length(columns) == 0 || table$given_rows == 0) check_single_series(NULL, "x")
  value_at <- if (!is.null(value)) find_column(columns, value, "value")
  by_name <- is.character(xreg) && is.null(dim(xreg)) && length(xreg) != table$given_rows
  xreg_at <- if (by_name) vapply(xreg, find_column, 0L, columns = columns, argument = "xreg")
  table <- choose_time(table, excluded = value_at, regressors = xreg_at)
  value_at <- value_at %||% choose_value(table, excluded = xreg_at)
  if (value_at %in% c(table$time_at, xreg_at)) {
    stop_vsbt(
      sprintf("Column `%s` is the value, so it cannot be in `time` or `xreg` too.", value),
      kind = "columns"
    )
  }
  c(table[c("time", "time_name", "tsp", "periods")], list(
    value = columns[[value_at]], name = names(columns)[value_at],
    regressors = xreg_regressors(if (by_name) columns[unique(xreg_at)] else trim_rows(xreg, table))
  ))
}

#' @param x Data frame of any kind, list, matrix, or ts, zoo or xts with columns.
#' @param time `NULL`, a vector of times, or a string naming a column.
#' @return List of `columns`, without the empty rows at the end; `rows` and
#'   `given_rows`, their number after and before; the fields of `own_times()`; and, as
#'   places in `columns`, `time_at` and `keys` (those of a tsibble).
#' @noRd
as_table <- function(x, time = NULL) {
  columns <- table_columns(x)
  table <- c(own_times(x), list(columns = columns, given_rows = max(0L, vapply(columns, NROW, 0L))))
  if (is.data.frame(x)) {
    table$row_names <- if (is.character(.row_names_info(x, 0L))) rownames(x)
    check_separator(table)
    check_heading_rows(columns)
  }
  if (inherits(x, "tbl_ts")) {
    table$keys <- which(names(x) %in% names(attr(x, "key")))
    check_single_key(columns[table$keys])
    time <- time %||% as.vector(attr(x, "index"))
  }
  if (is.character(time) && length(time) == 1) {
    table$time_at <- find_column(columns, time, "time")
    table["tsp"] <- list(NULL)
  } else if (!is.null(time)) {
    table[c("time", "tsp")] <- list(time, NULL)
  }
  table$rows <- last_filled_row(c(columns, if (!is.null(table$time)) list(table$time)), table)
  table$columns <- lapply(columns, trim_rows, table)
  table["time"] <- list(trim_rows(table$time, table))
  table
}

#' @return Named list, with no class.
#' @noRd
table_columns <- function(x) {
  if (inherits(x, "zoo")) {
    load_class_methods(x)
    x <- zoo::coredata(x)
  }
  columns <- if (is.list(x)) {
    lapply(seq_along(x), function(j) .subset2(x, j))
  } else {
    lapply(seq_len(NCOL(x)), function(j) if (is.matrix(x)) unclass(x)[, j] else x)
  }
  given <- if (is.list(x)) names(x) else colnames(x)
  names(columns) <- clean_names(given %||% character(length(columns)))
  columns
}

#' Drop a byte-order mark, in each form that `read.csv()` leaves it, and name the nameless
#' @noRd
clean_names <- function(names) {
  names <- enc2utf8(valid_text(as.character(names)))
  mark <- "^(\ufeff|\u00ef\u00bb\u00bf|<ef><bb><bf>|X\\.U\\.FEFF\\.|\u00ef\\.\\.|X\\.{3}(?=\\pL))"
  names <- sub(mark, "", names, perl = TRUE)
  blank <- which(is.na(names) | names == "")
  replace(names, blank, paste0("V", blank))
}

find_column <- function(columns, name, argument) {
  if (!is.character(name) || length(name) != 1 || is.na(name)) {
    stop_argument(argument, "the name of a column, in quotes", name)
  }
  at <- which(names(columns) == clean_names(name))
  if (length(at) != 1) {
    problem <- if (length(at) == 0) "is not a column" else "is the name of several columns"
    stop_vsbt(
      sprintf("`%s = \"%s\"` %s.", argument, valid_text(name), problem),
      sprintf("The columns are: %s.", list_names(names(columns))), "columns"
    )
  }
  at
}

list_names <- function(names) {
  shown <- toString(paste0("`", utils::head(names, 20), "`"))
  if (length(names) > 20) sprintf("%s and %d more", shown, length(names) - 20) else shown
}

take_rows <- function(x, rows) if (length(dim(x)) == 2) x[rows, , drop = FALSE] else x[rows]

#' Cut from `x` the rows that are empty at the end of `table`
#' @noRd
trim_rows <- function(x, table) {
  if (table$rows == table$given_rows || NROW(x) != table$given_rows) {
    return(x)
  }
  take_rows(x, seq_len(table$rows))
}

is_blank <- function(x) {
  blank <- is.na(if (is_text(x)) clean_text(x) else x)
  if (length(dim(blank)) == 2) rowSums(!blank) == 0 else blank
}

last_filled_row <- function(columns, table) {
  n <- table$given_rows
  columns <- Filter(function(column) NROW(column) == n, columns)
  ends_blank <- function(column) isTRUE(is_blank(take_rows(column, n))[1])
  # A lone column is a vector, whose missing values at the end are part of the series.
  if (n == 0 || length(columns) < 2 || !all(vapply(columns, ends_blank, NA))) {
    return(n)
  }
  filled <- which(!Reduce(`&`, lapply(columns, is_blank)))
  if (length(filled) == 0) n else max(filled)
}

check_single_key <- function(keys) {
  varying <- vapply(keys, function(key) length(unique(key)) > 1, NA)
  if (any(varying)) {
    stop_vsbt(
      sprintf("The tsibble holds several series, keyed by %s.", list_names(names(keys)[varying])),
      "Keep one of them, or use `vsbt_many()` to fit each.", "columns"
    )
  }
}
