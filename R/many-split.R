# From a list, a matrix or a table to tasks. A task is the arguments of `vsbt()` that
# belong to one series; reading them is left to the workers, where it runs in parallel.

#' @param x What the user gave `vsbt_many()`.
#' @param arguments Named list: the arguments for `vsbt()`.
#' @param by `NULL` or character: the columns of `x` that tell its series apart.
#' @param formula `NULL`, or the formula for each series of `x`.
#' @return List of tasks with distinct names. Each is a list of `x` and of any arguments
#'   that replace those in `arguments`.
#' @noRd
split_series <- function(x, arguments, by, formula = NULL) {
  if (!is.null(formula)) check_many_formula(formula, x, by)
  if (!is.null(by) && !is.data.frame(x)) {
    stop_vsbt("`by` names columns, but `x` is not a data frame.", "Leave `by` out.")
  }
  tasks <- if (is.data.frame(x)) {
    if (length(by) == 0) split_wide_table(x, arguments) else split_long(x, arguments, by, formula)
  } else if (is.matrix(x)) {
    load_class_methods(x)
    alike <- Filter(
      function(argument) identical(dim(argument), dim(x)),
      arguments[intersect(size_kinds, names(arguments))]
    )
    column_task <- function(j) lapply(c(list(x = x), alike), function(values) values[, j])
    stats::setNames(lapply(seq_len(ncol(x)), column_task), colnames(x))
  } else if (is.list(x) && !inherits(x, c("vsbt", "vsbt_many", "POSIXlt"))) {
    lapply(x, function(series) list(x = series))
  } else {
    stop_vsbt(
      sprintf("`x` must be a list, a matrix or a data frame, not %s.", describe_value(x)),
      "For one series, use `vsbt()`. For regressors in a data frame, name them in `xreg =`."
    )
  }
  if (length(tasks) == 0) stop_vsbt("`x` holds no series.", kind = "values")
  names <- names(tasks) %||% character(length(tasks))
  blank <- which(is.na(names) | names == "")
  stats::setNames(tasks, make.unique(replace(names, blank, blank)))
}

check_many_formula <- function(formula, data, by) {
  if (!is.data.frame(data) || length(by) == 0) {
    stop_vsbt(
      "A formula needs a long data frame in `data`, and in `by` the columns that name its series.",
      "For one series, use `vsbt()`. For several formulas, give a list of them."
    )
  }
  check_formula_call(formula, data, NULL, NULL)
  check_formula_keys(formula, by)
}

#' The keys of a tsibble, the groups of a grouped tibble, or the unit of a pdata.frame
#' @noRd
grouping_columns <- function(x) {
  panel_index(x)[1] %||% setdiff(names(attr(x, "key") %||% attr(x, "groups")), ".rows")
}

split_long <- function(x, arguments, by, formula) {
  if (!is.character(by)) stop_argument("by", "the names of columns, in quotes", by)
  for (column in x) load_class_methods(column)
  table <- as_table(plain_table(indexed_columns(x)))
  by_at <- vapply(by, find_column, 0L, columns = table$columns, argument = "by")
  columns <- table$columns[-by_at]
  if (length(columns) == 0) stop_vsbt("`x` has no column besides `by`.", kind = "columns")
  for (argument in c("value", "time", size_kinds)) {
    name <- arguments[[argument]]
    if (is_column_name(name)) find_column(columns, name, argument)
  }
  # A series that has only one of two words must read it as the others do.
  value <- c(arguments[["value"]], if (is.name(formula[[2]])) as.character(formula[[2]]))
  words <- column_levels(columns[intersect(value, names(columns))])
  columns[names(words)] <- Map(factor, lapply(columns[names(words)], clean_text), words)
  index <- if (is.null(arguments[["time"]]) && !is.null(index_name(x))) list(time = index_name(x))
  row_wise <- Filter(
    function(argument) NROW(argument) == nrow(x),
    arguments[intersect(c("time", "xreg", size_kinds), names(arguments))]
  )
  lapply(group_rows(table$columns[by_at]), function(rows) {
    piece <- plain_table(lapply(columns, take_rows, rows))
    own <- if (is.null(formula)) list(x = piece) else list(x = formula, data = piece)
    c(own, index, lapply(row_wise, take_rows, rows))
  })
}

#' @param keys Named list: the columns in `by`.
#' @return The rows of each series, named by its keys, in order of first appearance.
#' @noRd
group_rows <- function(keys) {
  group <- 0
  for (name in names(keys)) {
    # `match()` would see the bits of an integer64 as a double, to which -1 and -2 are both NaN.
    key <- if (inherits(keys[[name]], "integer64")) as.character(keys[[name]]) else keys[[name]]
    if (anyNA(key)) {
      stop_vsbt(
        sprintf("`%s` is missing in row %d.", name, which.max(is.na(key))),
        "Every row must belong to a series: fill it in, or remove the row.", "columns"
      )
    }
    distinct <- unique(key)
    if (is_text(key)) warn_lookalike_keys(as.character(distinct), name)
    pair <- group * as.double(length(distinct)) + match(key, distinct)
    group <- match(pair, unique(pair))
  }
  first <- which(!duplicated(group))
  labels <- lapply(unname(keys), function(key) format_keys(key[first]))
  stats::setNames(split(seq_along(group), group), do.call(paste, c(labels, sep = "/")))
}

#' @param keys Character: the distinct values of the column `name`.
#' @noRd
warn_lookalike_keys <- function(keys, name) {
  tidied <- gsub("[\\h\\v]+", " ", clean_text(keys), perl = TRUE)
  second <- anyDuplicated(tidied, incomparables = NA)
  if (second > 0) {
    pair <- encodeString(keys[c(match(tidied[second], tidied), second)], quote = "\"")
    warn_vsbt(
      sprintf("`%s` holds %s and %s, which differ only in spaces.", name, pair[1], pair[2]),
      "They are taken as two series. If they are one, clean the column, as with `trimws()`.", "keys"
    )
  }
}

#' `as.character()` would name the series 100000 "1e+05"
#' @noRd
format_keys <- function(key) {
  if (is.double(key) && !is.object(key)) sprintf("%.15g", key) else as.character(key)
}

#' A column per series: those named in `value`, or all that hold numbers
#' @noRd
split_wide_table <- function(x, arguments) {
  table <- as_table(x, arguments[["time"]])
  columns <- table$columns
  places <- function(argument) {
    names <- arguments[[argument]]
    if (is.character(names) && length(names) != nrow(x)) {
      vapply(names, find_column, 0L, columns = columns, argument = argument)
    }
  }
  inputs_at <- unlist(lapply(c("xreg", size_kinds), places))
  value_at <- places("value")
  table <- choose_time(table, excluded = value_at, regressors = inputs_at)
  shared <- unique(c(table$time_at, inputs_at))
  labels <- NULL
  if (is.null(value_at)) {
    value_at <- value_candidates(table, inputs_at)
    labels <- names(Filter(is_text, columns[setdiff(seq_along(columns), c(shared, value_at))]))
  }
  if (length(labels) > 0 || anyDuplicated(table$time, incomparables = NA) > 0) {
    stop_vsbt(
      "The table seems to hold its series one below another, and `by` is not given.",
      c(
        sprintf("Name in `by =` the column that tells them apart: %s.", list_names(names(columns))),
        "If each column is a series, name those columns in `value =`."
      ),
      "columns"
    )
  }
  time <- table$time_name %||% table$time
  tasks <- lapply(value_at, function(at) {
    list(x = plain_table(columns[c(at, shared)]), value = names(columns)[at], time = time)
  })
  stats::setNames(tasks, names(columns)[value_at])
}
