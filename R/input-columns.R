# Which column of a table is the time, and which the value, when the user does not say.

calendar_part_names <- c("year", "yr", "quarter", "qtr", "month", "week", "day", "hour")
time_names <- c(
  calendar_part_names, "time", "times", "date", "dates", "datetime", "timestamp", "t", "ds",
  "index", "period", "years", "yearmonth", "jahr", "datum", "zeit", "annee", "fecha"
)
row_number_names <- c("x", "v1", "1", "unnamed0", "id", "row", "rowid", "obs", "rownames")

#' Lower case by ASCII rules, where `tolower()` follows the locale
#' @noRd
ascii_lower <- function(text) chartr("A-Z", "a-z", text)

name_keys <- function(columns) gsub("[^a-z0-9]", "", ascii_lower(names(columns)), perl = TRUE)

#' Settle the time of a table
#' @param table From `as_table()`.
#' @param excluded,regressors,sizes Integer: places of the columns of the value, the regressors
#'   and the sizes.
#' @return `table` with `time`, `time_name`, `time_at` and `time_parts` (the names of the columns,
#'   if several make the time), each `NULL` if there is none.
#' @noRd
choose_time <- function(table, excluded = NULL, regressors = NULL, sizes = NULL) {
  columns <- table$columns
  if (is.null(table$time) && is.null(table$time_at)) {
    # A regressor such as `month` repeats, so it is not the time.
    repeating <- Filter(function(at) anyDuplicated(columns[[at]]) > 0, regressors)
    needs_value <- is.null(excluded) && length(columns) == length(sizes) + 1
    found <- time_candidates(columns, c(excluded, repeating, sizes), needs_value)
    parts <- find_time_parts(columns, found, c(excluded, sizes))
    if (length(found) > 1 && is.null(parts)) stop_several_times(table, found, excluded)
    if (length(found) > 0) table$time_at <- parts %||% found
    if (length(found) == 0 && looks_like_times(table$row_names)) {
      table$time <- trim_rows(table$row_names, table)
    }
  }
  table[c("time_name", "time_parts")] <- list(NULL)
  if (length(table$time_at) > 1) {
    table$time <- join_time_parts(columns[table$time_at])
    table$time_parts <- names(columns)[table$time_at]
  } else if (!is.null(table$time_at)) {
    table$time <- columns[[table$time_at]]
    table$time_name <- names(columns)[table$time_at]
    check_heading(table$time_name)
  }
  table
}

#' The columns with the best claim: by what they hold, else by name, else by their numbers
#' @param needs_value Flag: is the only free column needed as the value?
#' @noRd
time_candidates <- function(columns, excluded, needs_value) {
  free <- setdiff(which(!vapply(columns, is_empty_column, NA)), excluded)
  dated <- function(column) {
    is_time_class(column) || (looks_like_times(column) && !is_packed_time(column))
  }
  found <- free[vapply(columns[free], dated, NA)]
  if (length(found) > 0 || needs_value) {
    return(found)
  }
  named <- free[name_keys(columns)[free] %in% time_names]
  # A `period` of "before" and "after" is a label.
  is_label <- function(column) is_text(column) && !any(grepl("[0-9]", sample_text(column)))
  found <- named[!vapply(columns[named], is_label, NA)]
  if (length(found) > 0) {
    return(found)
  }
  found <- free[vapply(free, function(at) implies_time(columns[[at]], names(columns)[at]), NA)]
  # A packed number that never varies is a code, such as the date of a release.
  is_stamp <- function(column) is_packed_time(column) && length(unique(column)) > 1
  if (length(found) > 0) found else free[vapply(columns[free], is_stamp, NA)]
}

#' Consecutive years; or a duration, or a name such as `time_s`, that increases
#' @noRd
implies_time <- function(column, name) {
  if (!is_quantity(column) || anyNA(column)) {
    return(FALSE)
  }
  numbers <- bare_numbers(column)
  word <- grepl("^(time|timestamp|date|year)[^a-z]|[^a-z]year$", ascii_lower(name), perl = TRUE)
  if (word || inherits(column, "difftime")) {
    if (!is.unsorted(numbers, strictly = TRUE)) {
      return(TRUE)
    }
  }
  length(numbers) <= 1200 && all(numbers %in% 1000:2200) && all(diff(sort(numbers)) == 1)
}

is_empty_column <- function(column) {
  NROW(column) == 0 || (all(is_blank(take_rows(column, 1))) && all(is_blank(column)))
}

#' Is the first column the row numbers that `write.csv()` and its like add?
#' @return Its place, or `NULL`.
#' @noRd
row_number_column <- function(table) {
  if (length(table$columns) < 2 || !name_keys(table$columns[1]) %in% row_number_names) {
    return(NULL)
  }
  first <- table$columns[[1]]
  if (!is.numeric(first) || anyNA(first)) {
    return(NULL)
  }
  numbers <- sort(bare_numbers(first))
  counts <- all(numbers[1] %in% 0:1, diff(numbers) == 1)
  # The rows of a subset keep their old numbers.
  subset <- names(table$columns)[1] == "X" && is.integer(first) && all(diff(first) > 0)
  if (counts || subset) 1L
}

#' @return Integer: the place of the value's column.
#' @noRd
choose_value <- function(table, excluded) {
  found <- value_candidates(table, excluded)
  names <- names(table$columns)
  if (length(found) == 0) {
    stop_vsbt(
      sprintf("The table has no column of numbers to fit among %s.", list_names(names)),
      "Name the columns with `value =` and `time =`.", "columns"
    )
  }
  if (length(found) > 1) {
    stop_vsbt(
      sprintf("Several columns could be the value: %s.", list_names(names[found])),
      c(
        column_example(names[found[length(found)]], table$time_name),
        "To fit each of them, use `vsbt_many()`."
      ),
      "columns"
    )
  }
  found
}

value_candidates <- function(table, excluded) {
  columns <- table$columns
  free <- setdiff(seq_along(columns), c(excluded, table$time_at, table$keys))
  prefer <- function(at, wanted) if (any(wanted)) at[wanted] else at
  free <- prefer(free, !free %in% row_number_column(table))
  free <- prefer(free, !vapply(columns[free], is_empty_column, NA))
  numeric <- vapply(columns[free], function(column) {
    if (is_text(column)) looks_like_numbers(column) else is_quantity(column) && !is.logical(column)
  }, NA)
  # With no numbers, a lone column is still taken, so that its error shows what it holds.
  if (!any(numeric) && length(free) > 1) numeric <- vapply(columns[free], is.logical, NA)
  found <- if (length(free) == 1) free else free[numeric]
  prefer(found, !name_keys(columns)[found] %in% calendar_part_names)
}

stop_several_times <- function(table, found, value_at) {
  names <- names(table$columns)
  values <- names[if (length(value_at) > 0) value_at else value_candidates(table, found)]
  stop_vsbt(
    c(
      sprintf("Several columns could be the time: %s.", list_names(names[found])),
      if (length(values) > 1) sprintf("Several could be the value: %s.", list_names(values))
    ),
    c(
      column_example(c(values, "...")[1], names[found[1]]),
      "If they are parts of one time, join them, as in `time = paste(x$date, x$clock)`.",
      if ("month" %in% name_keys(table$columns[found])) "A `month` needs a `year` column beside it."
    ),
    "columns"
  )
}

column_example <- function(value, time) {
  if (is.null(time)) {
    return(sprintf("Choose one, as in `value = \"%s\"`; name any time column in `time =`.", value))
  }
  sprintf("Choose by name, as in `value = \"%s\", time = \"%s\"`.", value, time)
}
