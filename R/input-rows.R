# The parts of a series that have an entry for each row.

row_fields <- c("value", "time", "position", "xreg", "weights", "exposure", "trials")

series_at <- function(series, rows) {
  replace(series, row_fields, lapply(series[row_fields], take_rows, rows))
}

#' @return Matrix: all that each row holds but its time.
#' @noRd
row_numbers <- function(rows) do.call(cbind, unname(rows[c("value", "xreg", size_kinds)]))
