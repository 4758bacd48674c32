# The columns of a long table that tell its series apart, and those that a table names itself.

#' The names of the unit and the time of plm's pdata.frame; else `NULL`
#' @noRd
panel_index <- function(x) if (inherits(x, "pdata.frame")) names(attr(x, "index"))[1:2]

#' The name of the time of a tsibble or a pdata.frame; else `NULL`
#' @noRd
index_name <- function(x) if (inherits(x, "tbl_ts")) c(attr(x, "index")) else panel_index(x)[2]

#' As `table_columns()`. A pdata.frame may keep its index apart, and makes factors of its times.
#' @noRd
indexed_columns <- function(x) {
  columns <- table_columns(x)
  index <- panel_index(x)
  if (!is.null(index)) {
    columns[index] <- table_columns(attr(x, "index"))[1:2]
    columns[[index[2]]] <- utils::type.convert(as.character(columns[[index[2]]]), as.is = TRUE)
  }
  columns
}

check_formula_keys <- function(formula, by) {
  used <- intersect(by, all.vars(formula[[length(formula)]]))
  if (length(used) > 0) {
    stop_vsbt(
      sprintf("%s is in `by`, so it cannot be in the formula too.", list_names(used)),
      "Leave it out: each unit has a level and coefficients of its own.", "formula"
    )
  }
}

#' Take the columns that name the units out of a table
#' @param x Data frame.
#' @param by Character.
#' @return List of those `keys`, and the rest as a plain `table`.
#' @noRd
split_keys <- function(x, by) {
  if (!is.data.frame(x)) {
    stop_vsbt("`by` names columns, but there is no data frame.", "Give one as `data`.")
  }
  if (!is.character(by) || length(by) == 0) stop_argument("by", "names of columns, in quotes", by)
  columns <- indexed_columns(x)
  for (column in columns) load_class_methods(column)
  at <- unique(vapply(by, find_column, 0L, columns = columns, argument = "by"))
  if (length(at) == length(columns)) {
    stop_vsbt("The table has no column besides `by`.", kind = "columns")
  }
  list(keys = columns[at], table = plain_table(columns[-at]))
}
