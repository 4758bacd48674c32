# The one input routine: whatever the user has becomes a `vsbt_series`.

fewest_observations <- 3L
most_rows <- 1e8

#' Read a series
#'
#' @param x Vector, ts, zoo, xts, matrix, data frame or formula: see `?vsbt_input`.
#' @param time `NULL`, a vector of times, or a string naming a column.
#' @param value `NULL`, or character: the column that holds the series, or `several` of them.
#' @param xreg `NULL`, a vector, matrix or data frame, or names of columns.
#' @param data For a formula: `NULL`, or the table that holds its variables.
#' @param name String: the label of a series that has no column name.
#' @param sizes List of `weights`, `exposure` and `trials`: each `NULL`, a vector or a name.
#' @param family String: the family whose values these must be.
#' @param several Flag: may the series have several columns?
#' @return A plain list of class `vsbt_series`, rows in time order:
#'   * `value`: double, `NA` where missing; for several columns, a matrix with their names.
#'   * `time`: in the input's own class.
#'   * `position`: `NULL` if every step has one row. Else, from 1, each row's whole-number place
#'     on a grid with holes, or for uneven times the real time in typical steps.
#'   * `periods`: double, candidate seasonal periods, in the units of `position`.
#'   * `xreg`: `NULL` or a double matrix; `recipe` makes its future rows.
#'   * `name`, `time_name`: strings for labels.
#'   * `tsp`: that attribute of a ts, or `NULL`.
#'   * `calendar`: see `new_calendar()`.
#'   * `weights`, `exposure`, `trials`: `NULL` or double. Where one is 0 or `NA`, `value` is `NA`.
#'     `size_names` and `size_units` say how `newdata` gives their future, as does an `offset`:
#'     see `with_offset()`.
#'   * `response`: if the values came from a table, their column or the left side of the formula.
#'   * `logical`: whether the values were logical.
#'   * `levels`: if they were words, a list of those that are 0 and 1, named by column.
#'
#'   That of a fit may have other rows, where times are repeated: see R/input-replicates.R.
#' @noRd
as_series <- function(x, time = NULL, value = NULL, xreg = NULL, data = NULL, name = "x",
                      sizes = list(), family = "auto", several = FALSE) {
  if (!rlang::is_string(family)) stop_argument("family", "a string", family)
  sizes <- Filter(Negate(is.null), sizes)
  if (inherits(x, "vsbt_series")) {
    return(if (is_panel(x)) sized_panel(x, family) else with_sizes(given_series(x), sizes, family))
  }
  if (!is.null(data) && !inherits(x, "formula")) {
    stop_vsbt(
      "`data` is used only with a formula.",
      "Write a formula such as `y ~ 1`, or pass the table first and name its column in `value =`."
    )
  }
  if (all(several, is.matrix(x), is.null(value))) check_column_count(ncol(x), name)
  parts <- if (inherits(x, "formula")) {
    formula_parts(x, data, time, value, xreg, sizes, family)
  } else if (is_read_by_column(x, value, sizes, several)) {
    table_parts(x, time, value, xreg, sizes, several, name)
  } else if (is.null(value)) {
    c(vector_parts(x, time, xreg, name), list(sizes = sizes))
  } else {
    stop_vsbt(
      sprintf("`value` names a column, but `%s` is not a table.", name), "Leave `value` out."
    )
  }
  assemble_series(parts, family, several)
}

is_read_by_column <- function(x, value, sizes, several) {
  named <- !is.null(value) || any(vapply(sizes, is_column_name, NA))
  is.data.frame(x) || (is.matrix(x) && (named || (several && ncol(x) > 1)))
}

#' The parts of a series, as each kind of input hands them to `assemble_series()`
#' @return List of `value`, `name`, `time`, `time_name`, `tsp`, `periods` and `regressors`, and
#'   perhaps `time_parts`, `sizes`, `size_names` and the unused columns, `others`, in the input's
#'   order and not yet checked.
#' @noRd
vector_parts <- function(x, time, xreg, name) {
  parts <- own_times(if (is.object(x)) x)
  if (inherits(x, "zoo")) x <- zoo::coredata(x)
  if (is.matrix(x) && ncol(x) == 1 && isTRUE(nzchar(colnames(x)))) name <- colnames(x)
  if (is.null(time) && is.null(parts$time)) time <- times_in_names(x)
  if (!is.null(time)) parts[c("time", "tsp")] <- list(time, NULL)
  regressors <- xreg_regressors(xreg, parts)
  c(parts, list(value = x, name = name, time_name = NULL, regressors = regressors))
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
  if (!is_timed(x)) {
    return(list(time = NULL, tsp = NULL, periods = NULL))
  }
  periods <- attr(x, "msts") %||% stats::frequency(x)
  list(time = as.vector(stats::time(x)), tsp = stats::tsp(x), periods = periods)
}

assemble_series <- function(parts, family, several) {
  structure(with_calendar(unordered_series(parts, family, several), parts), class = "vsbt_series")
}

#' The values, regressors and sizes, checked, in the order of the input
#' @noRd
unordered_series <- function(parts, family, several) {
  joint <- several && (is.data.frame(parts$value) || is.matrix(parts$value))
  joint <- joint && ncol(parts$value) > 1
  value <- (if (joint) several_values else series_values)(parts$value, parts$name)
  xreg <- parts$regressors$matrix
  if (!is.null(xreg)) check_one_per_row("xreg", nrow(xreg), NROW(value), "rows")
  if (!is.null(parts$time)) check_time_argument(parts$time, NROW(value))
  series <- list(
    value = value, time = parts$time, position = NULL, periods = NULL, xreg = xreg,
    recipe = parts$regressors$recipe, name = parts$name,
    time_name = parts$time_name %||% if (is.null(parts$time)) "index" else "time",
    tsp = parts$tsp, calendar = NULL, weights = NULL, exposure = NULL, trials = NULL,
    logical = if (is.list(parts$value)) {
      all(vapply(parts$value, is.logical, NA))
    } else {
      is.logical(parts$value)
    }
  )
  series$levels <- parts[["levels"]] %||% value_levels(parts$value, colnames(value) %||% parts$name)
  series$response <- parts$response
  series$offset <- parts$offset
  # Before the rows are sorted, so that an error shows the user's own row.
  with_sizes(series, parts$sizes, family, parts$size_names)
}

#' Read the times, put the rows in their order, and find their calendar
#' @noRd
with_calendar <- function(series, parts) {
  if (is.null(parts$time)) {
    series$time <- seq_len(NROW(series$value))
    calendar <- index_calendar(NROW(series$value))
  } else if (!is.null(parts$tsp)) {
    calendar <- find_calendar(parts$time, NULL, parts$periods, step = 1 / parts$tsp[3])
    calendar$in_column <- FALSE
  } else {
    times <- ordered_times(parts$time, series$value, series$time_name, parts$others)
    series$time <- times$time
    if (!is.null(times$rows)) {
      by_row <- c("value", "xreg", size_kinds)
      series[by_row] <- lapply(series[by_row], take_rows, times$rows)
    }
    distinct <- times$time
    if (!is.null(times$rows)) distinct <- restore_times(unique(time_numbers(distinct)), distinct)
    calendar <- find_calendar(
      distinct, times$style, parts$periods,
      name = series$time_name, offsets = times$offsets
    )
    if (length(distinct) < length(times$time)) {
      calendar$repeats <- length(times$time) - length(distinct)
    }
    calendar$time_parts <- parts$time_parts
    calendar$field_order <- times$field_order
    calendar$in_column <- !is.null(parts$time_name)
  }
  series[c("periods", "calendar")] <- list(calendar$periods, calendar)
  if (calendar$kind == "uneven" || isTRUE(calendar$holes > 0) || has_repeats(series)) {
    series$position <- time_positions(series, series$time)
  }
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
  if (!is.object(object)) {
    return(invisible())
  }
  owners <- c(
    zoo = "zoo", yearmon = "zoo", yearqtr = "zoo", xts = "xts", IDate = "data.table",
    ITime = "data.table", yearmonth = "tsibble", yearquarter = "tsibble", yearweek = "tsibble",
    hms = "hms", integer64 = "bit64", haven_labelled = "haven", Period = "lubridate",
    Duration = "lubridate", Interval = "lubridate"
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
