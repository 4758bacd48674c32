# Each unit of a panel is forecast from its own view, with its own rows of `newdata`.

#' @return List: the view of each unit that is asked for. Its attribute `newdata` has theirs.
#' @noRd
forecast_views <- function(fit, newdata) {
  pieces <- split_panel_newdata(newdata, fit$series)
  places <- stats::setNames(match(names(pieces), colnames(fit$series$value)), names(pieces))
  structure(lapply(places, column_fit, fit = fit), newdata = pieces)
}

#' @inheritParams forecast_each
#' @noRd
forecast_units <- function(fit, method, h, newdata, level, ...) {
  if (is.null(newdata) && is_table_of_steps(h)) {
    return(forecast_units(fit, method, NULL, h, level, ...))
  }
  level <- check_levels(level, several = TRUE)
  views <- forecast_views(fit, newdata)
  each_series(views, function(view, place) {
    method(view, h = h, newdata = attr(views, "newdata")[[place]], level = level, ...)
  })
}

#' @export
predict.vsbt_panel <- function(object, h = NULL, newdata = NULL, level = c(80, 95), ...,
                               changes = TRUE) {
  object <- check_fit(object)
  check_dots_empty()
  tables <- forecast_units(object, stats::predict, h, newdata, level, changes = changes)
  series <- object$series
  with_named_times(plain_table(stack_named(tables)), series$calendar$style, year_frequency(series))
}

#' @export
forecast.vsbt_panel <- function(object, h = NULL, newdata = NULL, level = c(80, 95), ...,
                                xreg = NULL, fan = FALSE, changes = TRUE) {
  object <- check_fit(object)
  check_dots_empty()
  newdata <- newdata_or_xreg(newdata, xreg)
  forecasts <- forecast_units(object, forecast, h, newdata, level, fan = fan, changes = changes)
  structure(forecasts, class = "vsbt_many_forecast")
}

#' The views of the columns whose impact can be measured: of a panel, those that were there
#' @param span List from `impact_span()`.
#' @noRd
impact_views <- function(fit, span) {
  views <- each_column(fit, identity)
  if (!is_panel(fit$series)) {
    return(views)
  }
  is_there <- vapply(views, function(view) {
    usable <- which(usable_rows(view$series) %||% rep(TRUE, length(view$series$value)))
    sum(usable <= span$at) >= fewest_observations && any(usable > span$at & usable <= span$until)
  }, NA)
  cause <- "too few rows before the change, or none after it"
  if (!any(is_there)) stop_vsbt(sprintf("Every unit has %s.", cause), "Give another `at`.")
  if (!all(is_there)) {
    names <- list_names(names(views)[!is_there])
    inform_vsbt(sprintf("Left out, with %s: %s.", cause, names), "impact")
  }
  views[is_there]
}
