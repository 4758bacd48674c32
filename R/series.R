# The one input routine: whatever the user has becomes a `vsbt_series`.

fewest_observations <- 3L
most_rows <- 1e8

#' Read a series
#'
#' @param x Vector, ts, zoo, xts, matrix, data frame or formula: see `?vsbt_input`.
#' @param time `NULL`, a vector of times, or a string naming a column.
#' @param value `NULL`, or a string naming a column.
#' @param xreg `NULL`, a vector, matrix or data frame, or names of columns.
#' @param data For a formula: `NULL`, or the table that holds its variables.
#' @param name String: the label of a series that has no column name.
#' @return A plain list of class `vsbt_series`, rows in time order:
#'   * `value`: double, `NA` where missing.
#'   * `time`: in the input's own class.
#'   * `position`: `NULL` if every step has a row. Else, from 1, each row's whole-number place
#'     on a grid with holes, or for uneven times the real time in typical steps.
#'   * `periods`: double, candidate seasonal periods, in the units of `position`.
#'   * `xreg`: `NULL` or a double matrix; `recipe` makes its future rows.
#'   * `name`, `time_name`: strings for labels.
#'   * `tsp`: that attribute of a ts, or `NULL`.
#'   * `calendar`: see `new_calendar()`.
#' @noRd
as_series <- function(x, time = NULL, value = NULL, xreg = NULL, data = NULL, name = "x") {
  if (inherits(x, "vsbt_series")) {
    return(x)
  }
  if (inherits(x, "formula")) {
    return(assemble_series(formula_parts(x, data, time, value, xreg)))
  }
  if (!is.null(data)) {
    stop_vsbt(
      "`data` is used only with a formula.",
      "Write a formula such as `y ~ 1`, or pass the table first and name its column in `value =`."
    )
  }
  if (is.data.frame(x) || (is.matrix(x) && !is.null(value))) {
    return(assemble_series(table_parts(x, time, value, xreg)))
  }
  if (!is.null(value)) {
    stop_vsbt(
      sprintf("`value` names a column, but `%s` is not a table.", name), "Leave `value` out."
    )
  }
  assemble_series(vector_parts(x, time, xreg, name))
}

#' The parts of a series, as each kind of input hands them to `assemble_series()`
#' @return List of `value`, `name`, `time`, `time_name`, `tsp`, `periods` and
#'   `regressors`, in the order of the input's rows and not yet checked.
#' @noRd
vector_parts <- function(x, time, xreg, name) {
  parts <- own_times(x)
  if (inherits(x, "zoo")) x <- zoo::coredata(x)
  if (is.matrix(x) && ncol(x) == 1 && isTRUE(nzchar(colnames(x)))) name <- colnames(x)
  if (is.null(time) && is.null(parts$time)) time <- times_in_names(x)
  if (!is.null(time)) parts[c("time", "tsp")] <- list(time, NULL)
  c(parts, list(value = x, name = name, time_name = NULL, regressors = xreg_regressors(xreg)))
}

#' Dates that label the values, as `tapply()` and `table()` leave them; else `NULL`
#' @noRd
times_in_names <- function(x) {
  labels <- if (is.matrix(x)) rownames(x) else names(x)
  if (!is.null(labels) && looks_like_times(labels)) labels
}

#' The times and seasonal periods that a ts, zoo or xts carries
#' @noRd
own_times <- function(x) {
  if (inherits(x, "zoo")) {
    load_class_methods(x)
    return(list(time = zoo::index(x), tsp = NULL, periods = attr(x, "frequency")))
  }
  if (!inherits(x, "ts")) {
    return(list(time = NULL, tsp = NULL, periods = NULL))
  }
  periods <- attr(x, "msts") %||% stats::frequency(x)
  list(time = as.vector(stats::time(x)), tsp = stats::tsp(x), periods = periods)
}

assemble_series <- function(parts) {
  value <- series_values(parts$value, parts$name)
  xreg <- parts$regressors$matrix
  if (!is.null(xreg)) check_one_per_row("xreg", nrow(xreg), length(value), "rows")
  if (is.null(parts$time)) {
    time <- seq_along(value)
    calendar <- index_calendar(length(value))
  } else if (!is.null(parts$tsp)) {
    time <- parts$time
    calendar <- find_calendar(time, NULL, parts$periods, step = 1 / parts$tsp[3])
    calendar$in_column <- FALSE
  } else {
    times <- ordered_times(parts$time, value, parts$time_name %||% "time")
    time <- times$time
    if (!is.null(times$rows)) {
      value <- value[times$rows]
      xreg <- xreg[times$rows, , drop = FALSE]
    }
    calendar <- find_calendar(time, times$style, parts$periods)
    calendar$field_order <- times$field_order
    calendar$in_column <- !is.null(parts$time_name)
  }
  series <- list(
    value = value, time = time, position = NULL, periods = calendar$periods,
    xreg = xreg, recipe = parts$regressors$recipe, name = parts$name,
    time_name = parts$time_name %||% if (is.null(parts$time)) "index" else "time",
    tsp = parts$tsp, calendar = calendar
  )
  if (calendar$kind == "uneven" || isTRUE(calendar$holes > 0)) {
    series$position <- time_positions(series, time)
  }
  class(series) <- "vsbt_series"
  series
}

check_one_per_row <- function(argument, found, wanted, unit) {
  if (found != wanted) {
    stop_vsbt(
      sprintf("`%s` must have %d %s, one for each value, not %d.", argument, wanted, unit, found)
    )
  }
}

#' Load the package whose methods an object needs, as after `readRDS()`
#' @noRd
load_class_methods <- function(object) {
  owners <- c(
    zoo = "zoo", yearmon = "zoo", yearqtr = "zoo", xts = "xts", IDate = "data.table",
    ITime = "data.table", yearmonth = "tsibble", yearquarter = "tsibble", yearweek = "tsibble",
    hms = "hms", integer64 = "bit64"
  )
  for (package in owners[intersect(class(object), names(owners))]) {
    if (!requireNamespace(package, quietly = TRUE)) {
      stop_vsbt(
        sprintf("Data of class %s needs the %s package.", class(object)[1], package),
        sprintf("Install it with `install.packages(\"%s\")`.", package), "package"
      )
    }
  }
}
