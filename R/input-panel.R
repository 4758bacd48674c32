# A panel: a long table becomes a series with a row for each time and a column for each unit.
#
# Its `xreg` and sizes have no rows, and only say what kind there are. `series$panel` has
# * `by`: the names of the columns that tell the units apart.
# * `units`: for each, its own `xreg` and sizes, with a row for each time.
# * `row`: a matrix like `value`: the row of the user's table, or `NA` if there is none.
# * `given_rows`: how many rows that table has, and `left_out`: the names of units with too few.

unit_fields <- c("xreg", "weights", "exposure", "trials")

is_panel <- function(series) !is.null(series[["panel"]])

#' @param parts As from `vector_parts()`, for the rows of a long table.
#' @param keys Named list: the columns in `by`.
#' @return A `vsbt_series`.
#' @noRd
panel_series <- function(parts, keys, family) {
  check_panel_parts(parts, keys)
  long <- unordered_series(parts, family, several = FALSE)
  if (is.data.frame(parts$time)) parts$time <- parts$time[[1]]
  times <- read_times(parts$time, long$time_name)
  numbers <- time_numbers(times$time)
  timed <- seq_along(numbers) %in% timed_rows(numbers, long$value, long$time_name)
  keys <- lapply(keys, trim_rows, list(rows = length(timed), given_rows = NROW(keys[[1]])))
  groups <- lapply(sorted_groups(keys), function(rows) rows[timed[rows]])
  check_unit_times(groups, times, long$time_name, names(keys))
  is_kept <- has_enough_rows(groups, long, names(keys))
  distinct <- sort(unique(numbers[unlist(groups[is_kept], use.names = FALSE)]))
  row <- vapply(groups[is_kept], function(rows) {
    rows[match(distinct, numbers[rows])]
  }, integer(length(distinct)))
  series <- long
  series$value <- array(long$value[row], dim(row), dimnames(row))
  series[unit_fields] <- lapply(long[unit_fields], take_rows, 0)
  series$panel <- list(
    by = names(keys),
    units = lapply(seq_len(ncol(row)), function(j) lapply(long[unit_fields], take_rows, row[, j])),
    row = row, given_rows = length(numbers), left_out = names(groups)[!is_kept]
  )
  parts[c("time", "tsp")] <- list(parts$time[match(distinct, numbers)], NULL)
  structure(with_calendar(series, parts), class = "vsbt_series")
}

check_panel_parts <- function(parts, keys) {
  if (NCOL(parts$value) > 1) {
    stop_vsbt(
      "With `by` the units are the columns of the fit, so it takes one value and not several.",
      "Fit each value in a call of its own.", "columns"
    )
  }
  if (is.null(parts$time)) {
    stop_vsbt(
      "A panel needs times, to tell which rows of its units go together.",
      "Name their column in `time =`.", "time"
    )
  }
  check_one_per_row("data", min(NROW(keys[[1]]), NROW(parts$value)), NROW(parts$value), "rows")
}

#' As `group_rows()`, in the order of the keys, so that the order of the rows changes nothing
#' @noRd
sorted_groups <- function(keys) {
  groups <- group_rows(keys)
  first <- lapply(unname(keys), `[`, vapply(groups, min, 0L))
  groups <- groups[do.call(order, c(first, method = "radix"))]
  stats::setNames(groups, make.unique(replace(names(groups), names(groups) == "", "(blank)")))
}

#' @param groups List: the rows of each unit.
#' @param times List from `read_times()`.
#' @noRd
check_unit_times <- function(groups, times, name, by) {
  numbers <- time_numbers(times$time)
  second <- vapply(groups, function(rows) anyDuplicated(numbers[rows]), 0L)
  if (all(second == 0)) {
    return(invisible())
  }
  unit <- which.max(second > 0)
  rows <- groups[[unit]]
  rows <- rows[numbers[rows] == numbers[rows[second[unit]]]]
  time <- restore_times(numbers[rows[1]], times$time)
  stop_vsbt(
    sprintf(
      "%s %s has the time %s twice in `%s`, in rows %d and %d.", list_names(by),
      names(groups)[unit], format_read_time(time, times), name, rows[1], rows[2]
    ),
    c(
      "A panel has one row for each unit and time: remove one of them, or aggregate them.",
      "If another column tells them apart, add it to `by`."
    ),
    "time"
  )
}

#' Say which units are left out, and refuse a panel that has fewer than two others
#' @param long List from `unordered_series()`.
#' @return Logical, for each unit.
#' @noRd
has_enough_rows <- function(groups, long, by) {
  usable <- stats::complete.cases(long$value, long$xreg)
  # Each coefficient uses up a row, but a regressor that is constant in every unit has none.
  varies <- vapply(matrix_columns(long$xreg), function(column) {
    any(vapply(groups, function(rows) length(unique(column[rows[usable[rows]]])) > 1, NA))
  }, NA)
  needed <- fewest_observations + sum(varies)
  is_kept <- vapply(groups, function(rows) sum(usable[rows]), 0L) >= needed
  if (length(groups) == 1) {
    stop_vsbt(
      sprintf("A panel needs two units or more; %s has only %s.", list_names(by), names(groups)),
      "For one series, leave `by` out.", "columns"
    )
  }
  if (sum(is_kept) < 2) {
    stop_vsbt(
      sprintf(
        "A panel needs two units with %d complete rows each, and %s has %d such of %d.",
        needed, list_names(by), sum(is_kept), length(groups)
      ),
      "Check that `by` names the units and not the rows, or use fewer regressors.", "values"
    )
  }
  if (sum(is_kept) > most_columns) {
    stop_vsbt(
      sprintf("%s has %d units; the limit for one fit is 5,000.", list_names(by), sum(is_kept)),
      "Aggregate them, or fit each alone with `vsbt_many()`.", "size"
    )
  }
  if (!all(is_kept)) {
    inform_vsbt(
      sprintf(
        "Left out, with fewer than %d complete rows: %s %s.", needed, list_names(by),
        list_first(names(groups)[!is_kept], 10)
      ),
      "units"
    )
  }
  is_kept
}

#' A panel that was read before, checked against what may be another family
#' @noRd
sized_panel <- function(series, family) {
  for (place in seq_len(ncol(series$value))) {
    series$value[, place] <- check_family_values(column_series(series, place), family)$value
  }
  series
}

#' Read a panel
#' @inheritParams as_series
#' @param by Character: the columns that tell the units apart.
#' @noRd
as_panel <- function(x, time, value, xreg, data, sizes, family, by) {
  if (!rlang::is_string(family)) stop_argument("family", "a string", family)
  sizes <- Filter(Negate(is.null), sizes)
  is_formula <- inherits(x, "formula")
  table <- if (is_formula) data else x
  split <- split_keys(table, by)
  time <- time %||% index_name(table)
  if (is_column_name(time) && time %in% by) {
    stop_vsbt(sprintf("`%s` is both `time` and `by`.", time), "Name the units in `by`.", "columns")
  }
  parts <- if (is_formula) {
    check_formula_keys(x, names(split$keys))
    check_panel_terms(x)
    formula_parts(x, split$table, time, value, xreg, sizes, family)
  } else {
    table_parts(split$table, time, value, xreg, sizes, several = TRUE, name = "x")
  }
  panel_series(parts, split$keys, family)
}

#' The formula sees the whole table, in which the row before may be that of another unit
#' @noRd
check_panel_terms <- function(formula) {
  moving <- c("lag", "lead", "diff", "shift", "cumsum", "cumprod", "cummax", "cummin")
  called <- intersect(setdiff(all.names(formula), all.vars(formula)), moving)
  if (length(called) > 0) {
    stop_vsbt(
      sprintf("`%s()` in the formula would run from one unit into the next.", called[1]),
      "Make that column within each unit first. For the value's own past, use `order =`.", "formula"
    )
  }
}
