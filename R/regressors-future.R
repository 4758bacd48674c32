# The regressors of the steps to be forecast.

#' @param series A `vsbt_series`.
#' @param newdata `NULL`, or a data frame, list, matrix or vector of at least `h` rows.
#' @param h Integer: the number of steps.
#' @return Matrix of `h` rows with the columns of `series$xreg`; `NULL` if that is `NULL`.
#' @noRd
future_regressors <- function(series, newdata, h) {
  recipe <- series$recipe
  if (is.null(recipe)) {
    return(NULL)
  }
  frame <- newdata_variables(recipe, newdata, h)
  for (name in names(frame)) frame[[name]] <- read_future_variable(frame[[name]], name, series)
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
  for (j in seq_len(ncol(future))) check_complete(future[, j], colnames(future)[j])
  future
}

#' One column of `newdata`, read as the fit read its own
#' @noRd
read_future_variable <- function(column, name, series) {
  if (!name %in% series$recipe$text && (is_text(column) || inherits(column, "integer64"))) {
    is_time <- name == series$time_name && is_time_class(series$time)
    column <- if (is_time) conform_times(series, column) else as_numbers(column, name)
  } else if (is.character(column)) {
    column <- clean_text(column)
  }
  check_complete(column, name)
  column
}

#' @return Named list: the first `h` rows of each variable of the recipe.
#' @noRd
newdata_variables <- function(recipe, newdata, h) {
  needed <- recipe$variables
  if (is.null(newdata)) {
    stop_vsbt(
      "The fit has regressors, so a forecast needs their future values.",
      sprintf("Give `newdata`, with a row for each step, holding %s.", list_names(needed)),
      "newdata"
    )
  }
  columns <- newdata_columns(newdata)
  names(columns) <- make.unique(names(columns))
  nameless <- is.null(if (is.list(newdata)) names(newdata) else colnames(newdata))
  if (!all(needed %in% names(columns)) && (nameless || recipe$unnamed)) {
    if (length(columns) == length(needed)) names(columns) <- needed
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
