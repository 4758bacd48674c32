# Tables as lists of columns. The methods of a data frame cost more than the fit of a short series.

#' @param table List of columns, or a data frame.
#' @return List.
#' @noRd
pick_rows <- function(table, rows) lapply(table, `[`, rows)

#' @param ... Lists with the same plain columns, in the same order, or `NULL`s.
#' @noRd
join_rows <- function(...) {
  tables <- list(...)
  tables <- tables[lengths(tables) > 0]
  columns <- .mapply(c, tables, NULL)
  names(columns) <- names(tables[[1]])
  columns
}

#' @param ... Named: the new values of each column, or one for all of the `rows`.
#' @noRd
set_rows <- function(table, rows, ...) {
  values <- list(...)
  for (name in names(values)) table[[name]][rows] <- values[[name]]
  table
}

#' `sort()` is slow to find that there is nothing to do
#' @noRd
in_rising_order <- function(values) if (isFALSE(is.unsorted(values))) values else sort(values)
