# The regressors of the steps to be forecast.

#' @param series A `vsbt_series`.
#' @param newdata `NULL`, or a data frame, list, matrix or vector of at least `h` rows.
#' @param h Integer: the number of steps.
#' @param complete Flag: is a missing value an error?
#' @return Matrix of `h` rows with the columns of `series$xreg`; `NULL` if that is `NULL`.
#' @noRd
future_regressors <- function(series, newdata, h, complete = TRUE) {
  recipe <- series$recipe
  if (is.null(recipe)) {
    return(NULL)
  }
  if (length(recipe$shifted) > 0) {
    stop_vsbt(
      sprintf("`%s` moves a variable in time, so `newdata` cannot give it.", recipe$shifted[1]),
      "Make the moved variable first, as in `past <- lag(a, -1)`, and fit `y ~ past`.", "newdata"
    )
  }
  frame <- newdata_variables(series, newdata, h)
  check <- if (complete) check_complete else function(column, name) NULL
  for (name in names(frame)) {
    frame[[name]] <- read_future_variable(frame[[name]], name, series)
    check(frame[[name]], name)
  }
  if (!is.null(recipe$terms)) {
    terms <- recipe$terms
    environment(terms) <- evaluate_formula(restore_scope(recipe$scope), "`newdata`", "newdata")
    frame <- regressor_frame(terms, frame, "`newdata`", "newdata")
  }
  future <- regressor_matrix(frame, recipe)
  if (nrow(future) != h || ncol(future) != ncol(series$xreg)) {
    stop_vsbt(
      sprintf(
        "`newdata` gives %d rows of %d regressors, but the forecast needs %d rows of %d.",
        nrow(future), ncol(future), h, ncol(series$xreg)
      ),
      "Give it the columns of the fitted data, and use only their names in the formula.", "newdata"
    )
  }
  colnames(future) <- colnames(series$xreg)
  for (j in seq_len(ncol(future))) check(future[, j], colnames(future)[j])
  future
}

#' One column of `newdata`, read as the fit read its own
#' @noRd
read_future_variable <- function(column, name, series) {
  kind <- series$recipe$kinds[[name]]
  if (inherits(kind, "difftime")) {
    column <- as.difftime(as_numbers(in_units(column, units(kind)), name), units = units(kind))
  } else if (is_time_class(kind) && name != series$time_name) {
    column <- conform_times(list(time = kind, time_name = name), column)
  } else if (is_time_class(kind)) {
    column <- conform_times(series, column)
  } else if (!name %in% series$recipe$text && is_text(column)) {
    is_time <- name == series$time_name && is_time_class(series$time)
    column <- if (is_time) conform_times(series, column) else as_numbers(column, name)
  } else {
    column <- if (is.character(column)) clean_text(column) else read_regressor(column, name)
  }
  column
}

#' @return Named list: the first `h` rows of each variable of the recipe.
#' @noRd
newdata_variables <- function(series, newdata, h) {
  recipe <- series$recipe
  needed <- recipe$variables
  if (is.null(newdata)) {
    stop_vsbt(
      "The fit has regressors, so a forecast needs their future values.",
      sprintf("Give `newdata`, with a row for each step, holding %s.", list_names(needed)),
      "newdata"
    )
  }
  columns <- future_columns(series, newdata, h, needed)
  names(columns) <- make.unique(names(columns))
  nameless <- is.null(if (is.list(newdata)) names(newdata) else colnames(newdata))
  if (!all(needed %in% names(columns)) && (nameless || recipe$unnamed)) {
    free <- !names(columns) %in% size_column_names(series)
    if (sum(free) == length(needed)) names(columns)[free] <- needed
  }
  absent <- setdiff(needed, names(columns))
  if (length(absent) > 0) {
    stop_vsbt(
      sprintf("`newdata` has no column %s.", list_names(absent)),
      sprintf("It needs %s.", list_names(needed)), "newdata"
    )
  }
  lapply(columns[needed], first_rows, h)
}

#' The columns of `newdata`; if it has times of its own, their rows at the next `h` steps
#' @param needed Character: the columns that the caller will read.
#' @noRd
future_columns <- function(series, newdata, h, needed) {
  columns <- newdata_columns(newdata)
  if (series$calendar$kind == "index" || is.data.frame(newdata)) {
    return(columns)
  }
  at_steps <- function(x, name) {
    wanted <- list(time = future_times(series, h, newdata), tsp = series$tsp)
    take_rows(drop_times(x), matching_rows(own_times(x), wanted, name, least = 1, "newdata"))
  }
  if (is_timed(newdata)) {
    return(table_columns(at_steps(newdata, "newdata")))
  }
  timed <- vapply(columns, is_timed, NA) & names(columns) %in% needed
  replace(columns, timed, Map(at_steps, columns[timed], names(columns)[timed]))
}

newdata_columns <- function(newdata) {
  if (!is.list(newdata) && !is.atomic(newdata)) stop_argument("newdata", "a data frame", newdata)
  table_columns(newdata)
}

first_rows <- function(column, h) {
  if (NROW(column) < h) {
    stop_vsbt(
      sprintf("`newdata` has too few rows: %d, for `h = %d`.", NROW(column), h),
      "Give a row for each step, or lower `h`.", "newdata"
    )
  }
  take_rows(column, seq_len(h))
}

check_complete <- function(column, name) {
  if (anyNA(column)) {
    row <- (which.max(is.na(column)) - 1) %% NROW(column) + 1
    stop_vsbt(
      sprintf("`%s` is missing (NA) in row %d of `newdata`.", name, row),
      "A forecast needs every regressor at every step.", "newdata"
    )
  }
}
