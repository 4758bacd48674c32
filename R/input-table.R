# From any kind of table to a plain list of columns.

# What a table knows about its time.
time_fields <- c("time_name", "time_parts", "tsp", "periods")

#' @inherit vector_parts return
#' @noRd
table_parts <- function(x, time, value, xreg, sizes, several, name) {
  joint_matrix <- several && is.matrix(x) && length(value) != 1
  table <- as_table(x, time, trim = !joint_matrix)
  columns <- table$columns
  if (min(length(columns), table$given_rows) == 0) check_single_series(NULL, "x")
  xreg_at <- regressor_places(table, xreg)
  size_at <- size_places(sizes, columns)
  value_at <- if (!is.null(value)) {
    value_places(columns, value, several)
  } else if (joint_matrix) {
    matrix_value_places(table, c(xreg_at, size_at), timed = !is.null(time))
  }
  table <- choose_time(table, excluded = value_at, regressors = xreg_at, sizes = size_at)
  value_at <- value_at %||% choose_value(table, excluded = c(xreg_at, size_at))
  check_value_apart(names(columns), value_at, c(table$time_at, xreg_at), size_at)
  if (is.null(value)) check_value_heading(columns)
  xreg <- if (is.null(xreg_at)) trim_untimed(xreg, table) else lapply(columns[xreg_at], drop_times)
  c(
    table[c("time", time_fields)], table_sizes(sizes, table),
    table_values(columns[value_at], if (is.null(value)) name),
    list(
      regressors = xreg_regressors(xreg, table),
      others = columns[-c(value_at, table$time_at, xreg_at, size_at)]
    )
  )
}

#' @param name `NULL`, or a string: what to call several columns together.
#' @return List of `value`, a column or a data frame of several, and `name`.
#' @noRd
table_values <- function(columns, name) {
  names <- names(columns)
  if (length(columns) == 1) {
    return(list(value = columns[[1]], name = names, response = as.name(names)))
  }
  shown <- if (length(names) > 4) c(names[1:3], "...") else names
  list(value = list2DF(columns), name = name %||% toString(shown))
}

#' @return Integer: the columns that `xreg` names; `NULL` if it holds the regressors itself.
#' @noRd
regressor_places <- function(table, xreg) {
  if (is.character(xreg) && is.null(dim(xreg)) && length(xreg) != table$given_rows) {
    unique(vapply(xreg, find_column, 0L, columns = table$columns, argument = "xreg"))
  }
}

value_places <- function(columns, value, several) {
  if (!several || !is.character(value) || length(value) < 2) {
    return(find_column(columns, value, "value"))
  }
  check_column_count(length(value), "value")
  unique(vapply(value, find_column, 0L, columns = columns, argument = "value", USE.NAMES = FALSE))
}

check_value_apart <- function(names, value_at, others, size_at) {
  twice <- intersect(value_at, c(others, size_at))[1]
  if (!is.na(twice)) {
    role <- "`time` or `xreg`"
    if (twice %in% size_at) role <- list_names(names(which(size_at == twice)))
    stop_vsbt(
      sprintf("Column `%s` is the value, so it cannot be in %s too.", names[twice], role),
      kind = "columns"
    )
  }
}

#' @param x Data frame of any kind, list, matrix, or ts, zoo or xts with columns.
#' @param time `NULL`, a vector of times, or the names of the columns that hold it.
#' @param trim Flag: are empty rows at the end left over from a file, and not missing values?
#' @return List of `columns`, without the empty rows at the end; `rows` and
#'   `given_rows`, their number after and before; the fields of `own_times()`; and, as
#'   places in `columns`, `time_at` and `keys` (those of a tsibble).
#' @noRd
as_table <- function(x, time = NULL, trim = TRUE) {
  columns <- table_columns(x)
  table <- c(own_times(x), list(columns = columns, given_rows = max(0L, vapply(columns, NROW, 0L))))
  if (is.data.frame(x)) {
    table$row_names <- if (is.character(.row_names_info(x, 0L))) rownames(x)
    check_separator(table)
    check_heading_rows(columns)
  } else if (is.matrix(x) && is.null(table$time)) {
    table$row_names <- rownames(x)
  }
  if (inherits(x, "tbl_ts")) {
    table$keys <- which(names(x) %in% names(attr(x, "key")))
    check_single_key(columns[table$keys])
    time <- time %||% as.vector(attr(x, "index"))
  }
  if (!is.null(time)) table <- with_given_time(table, time)
  filled <- c(columns, if (!is.null(table$time)) list(table$time))
  table$rows <- if (trim) last_filled_row(filled, table) else table$given_rows
  table$columns <- lapply(columns, trim_rows, table)
  table["time"] <- list(trim_rows(table$time, table))
  table
}

with_given_time <- function(table, time) {
  names <- names(table$columns)
  table["tsp"] <- list(NULL)
  if (is_column_name(time)) {
    table$time_at <- find_column(table$columns, time, "time")
  } else if (is.character(time) && length(time) > 1 && all(time %in% names)) {
    table$time_at <- check_time_parts(table$columns, match(time, names))
  } else {
    table$time <- time
  }
  table
}

#' @return Named list, with no class.
#' @noRd
table_columns <- function(x) {
  x <- drop_times(x)
  columns <- if (is.list(x)) {
    lapply(seq_along(x), function(j) .subset2(x, j))
  } else if (is.matrix(x)) {
    lapply(seq_len(ncol(x)), function(j) x[, j])
  } else {
    list(x)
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

list_names <- function(names) list_first(paste0("`", names, "`"), 20)

take_rows <- function(x, rows) if (length(dim(x)) == 2) x[rows, , drop = FALSE] else x[rows]

#' Cut from `x` the rows that are empty at the end of `table`
#' @noRd
trim_rows <- function(x, table) {
  if (table$rows == table$given_rows || NROW(x) != table$given_rows) {
    return(x)
  }
  take_rows(x, seq_len(table$rows))
}

#' What has times of its own is aligned by them instead
#' @noRd
trim_untimed <- function(x, table) if (is_timed(x)) x else trim_rows(x, table)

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
      c(
        "Keep one of them, or use `vsbt_many()` to fit each.",
        sprintf("For the changes that they share, add `by = %s`.", deparse1(names(keys)[varying]))
      ),
      "columns"
    )
  }
}
