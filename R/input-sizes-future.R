# The weights, exposure or trials of the steps to be forecast.

#' @inheritParams future_regressors
#' @return List of `weights`, `exposure` and `trials`: each is a double of length `h`, or `NULL`
#'   if the series has none.
#' @noRd
future_sizes <- function(series, newdata, h) {
  if (is_pooled(series)) {
    return(pooled_sizes(series, future_sizes(given_series(series), newdata, h), h))
  }
  lapply(stats::setNames(nm = size_kinds), function(kind) {
    if (!is.null(series[[kind]])) future_size(series, kind, newdata, h)
  })
}

future_size <- function(series, kind, newdata, h) {
  columns <- if (!is.null(newdata)) future_columns(series, newdata, h, size_column_names(series))
  column <- new_size_column(series, kind, columns)
  if (length(column) == 0) {
    return(rep(usual_size(series, kind), h))
  }
  name <- names(column)
  size <- first_rows(column[[1]], h)
  if (!is.null(series$size_units[[kind]])) size <- in_units(size, series$size_units[[kind]])
  size <- as_numbers(size, name)
  refuse <- function(wrong, cure) {
    row <- which(wrong)[1]
    if (!is.na(row)) {
      cause <- sprintf("`%s` is %.15g in row %d of `newdata`.", name, size[row], row)
      stop_vsbt(cause, cure, "newdata")
    }
  }
  refuse(is.na(size), sprintf("A forecast needs the %s of every step.", kind))
  refuse(size == 0 & kind == "weights", "A value of no weight has no forecast: give more than 0.")
  check_size_values(size, kind, refuse)
}

#' The median weight; or the exposure or trials, if they never varied
#' @noRd
usual_size <- function(series, kind) {
  sizes <- series[[kind]][observed_rows(series$value)]
  if (kind != "weights" && any(sizes != sizes[1])) {
    needed <- list_names(series[["offset"]]$variables %||% series$size_names[[kind]] %||% kind)
    stop_vsbt(
      sprintf("The fit has varying `%s`, so it needs the future values.", kind),
      sprintf("Give `newdata`, with a row for each step, holding %s.", needed), "newdata"
    )
  }
  stats::median(sizes)
}

#' The weights, exposure or trials that a table of new rows gives
#' @param columns Named list.
#' @param kind String: one of `size_kinds`.
#' @return Named list of one column, or an empty one.
#' @noRd
new_size_column <- function(series, kind, columns) {
  offset <- if (kind == "exposure") series[["offset"]]
  if (length(offset$variables) > 0 && all(offset$variables %in% names(columns))) {
    home <- evaluate_formula(restore_scope(offset$scope), "`newdata`", "newdata")
    size <- evaluate_exposure(offset$code, columns[offset$variables], home, "`newdata`", "newdata")
    return(stats::setNames(list(size), series$size_names$exposure))
  }
  columns[utils::head(intersect(c(series$size_names[[kind]], kind), names(columns)), 1)]
}

#' @return Character: the columns of new rows that may hold their sizes.
#' @noRd
size_column_names <- function(series) {
  unique(c(size_kinds, unlist(series$size_names), series[["offset"]]$variables))
}
