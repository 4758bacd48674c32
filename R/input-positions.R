#' Where rows lie in real time, in units of the typical step
#' @param series A `vsbt_series`.
#' @param rows Integer.
#' @noRd
row_positions <- function(series, rows) {
  if (is.null(series$position)) rows else series$position[rows]
}
