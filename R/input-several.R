# Several columns as the values of one series.

most_columns <- 5000L

#' @param x Matrix, or named list of columns.
#' @return Double matrix with distinct column names.
#' @noRd
several_values <- function(x, name) {
  check_column_count(if (is.list(x)) length(x) else ncol(x), name)
  columns <- table_columns(x)
  names(columns) <- make.unique(names(columns))
  value <- matrix(NA_real_, NROW(columns[[1]]), length(columns))
  for (j in seq_along(columns)) value[, j] <- series_values(columns[[j]], names(columns)[j])
  colnames(value) <- names(columns)
  value
}

check_column_count <- function(count, name) {
  if (count > most_columns) {
    stop_vsbt(
      sprintf("`%s` has %d columns; the limit for one fit is 5,000.", name, count),
      "Time runs down the rows: use `t()` if it runs across. `vsbt_many()` fits each column alone.",
      "size"
    )
  }
}

#' Every column of a matrix that has no other job is a value
#' @param taken Integer: the places of regressors and sizes.
#' @param timed Flag: did the user give the time?
#' @return Integer; `NULL` if no column is left.
#' @noRd
matrix_value_places <- function(table, taken, timed) {
  at <- setdiff(seq_along(table$columns), c(table$time_at, taken))
  if (length(at) == 0) {
    return(NULL)
  }
  if (!timed) check_no_time_column(table$columns[at])
  at
}

check_no_time_column <- function(columns) {
  at <- which(unlist(Map(is_time_like, columns, names(columns), name_keys(columns))))[1]
  if (!is.na(at)) {
    stop_vsbt(
      sprintf("The matrix has a column that looks like time: `%s`.", names(columns)[at]),
      c(
        "If it is the time, name it in `time =`, or convert the matrix with `as.data.frame()`.",
        "If it is a series, name all the columns to fit in `value =`."
      ),
      "columns"
    )
  }
}

#' A name alone is not enough, since `t` may be a temperature
#' @param key String: the name, from `name_keys()`.
#' @noRd
is_time_like <- function(column, name, key) {
  if (!is.numeric(column) || anyNA(column) || length(column) < 2) {
    return(looks_like_times(column))
  }
  if (all(key %in% calendar_part_names, column == round(column))) {
    return(TRUE)
  }
  steps <- steps_of(as.double(column))
  if (!isTRUE(all(steps > 0) || all(steps < 0))) {
    return(FALSE)
  }
  # Fewer than five rows may be in equal steps by chance.
  even <- all(length(column) >= 5, abs(steps / steps[1] - 1) < 1e-6)
  any(even, key %in% time_names, implies_time(column, name), na.rm = TRUE)
}

#' @return Logical: which rows have a value, in any column.
#' @noRd
observed_rows <- function(value) if (is.matrix(value)) rowSums(!is.na(value)) > 0 else !is.na(value)

#' Name the columns of `cbind(log(a), b)` after its arguments
#' @param side The left side of a formula, and `response` its value.
#' @noRd
name_response <- function(response, side) {
  if (rlang::is_call(side, "cbind") && is.matrix(response) && ncol(response) == length(side) - 1) {
    names <- colnames(response) %||% character(ncol(response))
    colnames(response) <- ifelse(nzchar(names), names, vapply(as.list(side)[-1], deparse1, ""))
  }
  response
}

#' Read `cbind(successes, failures)` as a value and its trials
#' @param parts As from `vector_parts()`, with a `value` of two columns.
#' @param side The left side of the formula.
#' @noRd
split_successes <- function(parts, side) {
  if (!is.null(parts$sizes$trials)) {
    stop_vsbt(
      "`trials` cannot be given with `cbind(successes, failures)`, whose sum they are.",
      "Leave `trials` out, or put only the successes on the left side.", "formula"
    )
  }
  counts <- several_values(parts$value, parts$name)
  cure <- "Successes and failures are whole numbers of 0 or more."
  refuse_entry(counts < 0 | is_fractional(counts), counts, parts$name, cure, NULL)
  parts$sizes$trials <- rowSums(counts)
  parts$value <- replace(counts[, 1], is.na(parts$sizes$trials), NA)
  parts$name <- colnames(counts)[1]
  # After `cbind(won, n - won)`, future trials are given as `n`.
  failures <- if (rlang::is_call(side, "cbind", n = 2)) side[[3]]
  if (rlang::is_call(failures, "-", n = 2) && identical(failures[[3]], side[[2]])) {
    parts$size_names$trials <- deparse1(failures[[2]])
  }
  parts
}
