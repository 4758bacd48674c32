# The rows of another long table, matched to the units and the times of a panel.

#' @param table Data frame.
#' @param series A `vsbt_series` that is a panel.
#' @return Character: the name of each row's unit. `NULL` if the table has no keys.
#' @noRd
panel_row_units <- function(table, series) {
  columns <- indexed_columns(table)
  by <- series$panel$by
  if (!any(by %in% names(columns))) by <- intersect("series", names(columns))
  if (length(by) > 0) {
    for (column in columns) load_class_methods(column)
    by_at <- vapply(by, find_column, 0L, columns = columns, argument = "by")
    groups <- sorted_groups(columns[by_at])
    rep(names(groups), lengths(groups))[order(unlist(groups, use.names = FALSE))]
  }
}

#' @return Numeric: the time of each row, as from `time_numbers()`. `NULL` if the table has none.
#' @noRd
panel_row_times <- function(table, series) {
  columns <- indexed_columns(table)
  parts <- series$calendar$time_parts
  has_parts <- length(parts) > 0 && all(parts %in% names(columns))
  time <- if (has_parts) join_time_parts(columns[parts]) else columns[[series$time_name]]
  if (!is.null(time)) {
    is_timed <- !is_blank(time)
    numbers <- time_numbers(conform_times(series, time[is_timed]))
    replace(rep(NA_real_, length(time)), is_timed, numbers)
  }
}

#' @return Integer: the place of each row in the panel's matrix of values, or `NA`.
#' @noRd
table_cells <- function(table, series) {
  units <- panel_row_units(table, series)
  times <- panel_row_times(table, series)
  if (is.null(units) || is.null(times)) {
    # Then only the table that was fitted can be meant.
    cells <- match(seq_len(nrow(table)), series$panel$row)
    return(replace(cells, nrow(table) != series$panel$given_rows, NA))
  }
  column <- match(units, colnames(series$value))
  (column - 1L) * nrow(series$value) + match(times, time_numbers(series$time))
}

check_table_cells <- function(table, cells, series) {
  values <- table_columns(table)[[series$name]]
  differs <- is.numeric(values) && any(as.double(values) != series$value[cells], na.rm = TRUE)
  if (all(is.na(cells)) || differs) {
    stop_vsbt("The rows of the table are not those that were fitted.", sprintf(
      "It needs their %s, and the same values.", list_names(c(series$panel$by, series$time_name))
    ))
  }
}

#' @param newdata `NULL`, or what the user gave for the steps. Without keys it is for every unit.
#' @return List: the `newdata` of each unit that has any, in time order and named by unit.
#' @noRd
split_panel_newdata <- function(newdata, series) {
  names <- colnames(series$value)
  units <- if (is.data.frame(newdata)) panel_row_units(newdata, series)
  if (is.null(units)) {
    return(stats::setNames(rep(list(newdata), length(names)), names))
  }
  unknown <- setdiff(units, names)
  if (!all(unknown %in% series$panel$left_out) || !any(units %in% names)) {
    stop_vsbt(
      sprintf("`newdata` has units that were not fitted: %s.", list_names(unknown)),
      sprintf("The fit has %s.", list_names(names)), "newdata"
    )
  }
  rows <- order(panel_row_times(newdata, series) %||% seq_along(units))
  columns <- indexed_columns(newdata)
  lapply(split(rows, factor(units[rows], intersect(names, units))), function(own) {
    plain_table(lapply(columns, take_rows, own))
  })
}
