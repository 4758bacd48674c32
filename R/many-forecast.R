#' Forecast many series
#'
#' [predict.vsbt()] and [forecast.vsbt()] for each fit of [vsbt_many()].
#'
#' @param object The result of [vsbt_many()].
#' @param h The steps ahead. By default each series' rows in `newdata`; without it, 1 for
#'   `predict()` and 10 for `forecast()`.
#' @param newdata,xreg Their regressors: a long data frame with the fits' `by` columns or `series`;
#'   a list named by series; or one table for all.
#' @param level The levels of the intervals, as percentages or fractions.
#' @param ... Must be empty.
#' @inheritParams forecast.vsbt
#' @return `predict()`: one data frame that starts with `series`. `forecast()`: a named
#'   list of forecasts, of class `vsbt_many_forecast`, which can be plotted.
#' @examples
#' fits <- vsbt_many(list(nile = Nile, huron = LakeHuron))
#' predict(fits, h = 2)
#' forecast(fits, h = 3)$nile
#' @export
predict.vsbt_many <- function(object, h = NULL, newdata = NULL, level = c(80, 95), ...,
                              changes = TRUE) {
  check_dots_empty()
  if (length(object) == 0) {
    return(stack_tables(object, stats::predict, level = level))
  }
  object <- open_fits(object)
  tables <- forecast_each(object, stats::predict, h, newdata, level, changes = changes)
  table <- join_tables(tables, object)
  naming <- unique(lapply(object, function(fit) {
    list(style = fit$series$calendar$style, frequency = year_frequency(fit$series))
  }))
  if (length(naming) == 1) do.call(with_named_times, c(list(table), naming[[1]])) else table
}

#' @rdname predict.vsbt_many
#' @export
forecast.vsbt_many <- function(object, h = NULL, newdata = NULL, level = c(80, 95), ...,
                               xreg = NULL, fan = FALSE, changes = TRUE) {
  check_dots_empty()
  newdata <- newdata_or_xreg(newdata, xreg)
  forecasts <- forecast_each(object, forecast, h, newdata, level, fan = fan, changes = changes)
  structure(forecasts, class = "vsbt_many_forecast")
}

#' @param method `predict()` or `forecast()`.
#' @return List: its result for each fit.
#' @noRd
forecast_each <- function(fits, method, h, newdata, level, ...) {
  if (is.null(newdata) && is_table_of_steps(h)) {
    return(forecast_each(fits, method, NULL, h, level, ...))
  }
  level <- check_levels(level, several = TRUE)
  pieces <- split_newdata(newdata, fits)
  each_series(fits, function(fit, place) {
    method(fit, h = h, newdata = pieces[[place]], level = level, ...)
  })
}

#' @return List: the `newdata` of each fit.
#' @noRd
split_newdata <- function(newdata, fits) {
  pieces <- if (is.data.frame(newdata)) {
    split_by_keys(newdata, attr(fits, "by"))
  } else if (is.list(newdata) && any(names(fits) %in% names(newdata))) {
    newdata
  }
  if (is.null(pieces)) {
    return(rep(list(newdata), length(fits)))
  }
  absent <- setdiff(names(fits), names(pieces))
  if (length(absent) > 0) {
    stop_vsbt(
      sprintf("`newdata` has nothing for the series %s.", list_names(absent)),
      "Add their rows, or choose the other fits with `[`.", "newdata"
    )
  }
  pieces[names(fits)]
}

#' @param by `NULL` or character: the columns that named the fitted series.
#' @return List of tables, named as the fits are; `NULL` if the table has no keys.
#' @noRd
split_by_keys <- function(table, by) {
  columns <- table_columns(table)
  if (!any(by %in% names(columns))) by <- intersect("series", names(columns))
  if (length(by) == 0) {
    return(NULL)
  }
  for (column in columns) load_class_methods(column)
  by_at <- vapply(by, find_column, 0L, columns = columns, argument = "by")
  groups <- group_rows(columns[by_at])
  names(groups) <- make.unique(names(groups))
  lapply(groups, function(rows) plain_table(lapply(columns, take_rows, rows)))
}

#' @export
`[.vsbt_many_forecast` <- function(x, i) structure(unclass(x)[i], class = class(x))

#' @export
print.vsbt_many_forecast <- function(x, n = 3, ...) {
  shown <- seq_along(shown_rows(length(x), check_row_limit(n)))
  for (place in shown) {
    writeLines(c(if (place > 1) "", paste0(names(x)[place], ":")))
    print(x[[place]], ...)
  }
  hidden <- length(x) - length(shown)
  if (hidden > 0) writeLines(sprintf("... %s more series: see predict()", format_count(hidden)))
  invisible(x)
}
