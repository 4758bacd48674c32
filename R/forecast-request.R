# What the user asks of a forecast: how many steps, and with which regressors.

#' @param h `NULL`, a number of steps, or a table: `predict()` of `lm` takes `newdata` second.
#' @param newdata `NULL`, or the regressors of the steps.
#' @param default Number: the steps if neither says.
#' @return List of `h`, an integer, and `newdata`.
#' @noRd
steps_request <- function(h, newdata, default) {
  if (is.null(newdata) && is_table_of_steps(h)) {
    newdata <- h
    h <- NULL
  }
  h <- h %||% if (is.null(newdata)) default else NROW(newdata_columns(newdata)[1][[1]])
  list(h = check_count(h, "h", 1, most_steps), newdata = newdata)
}

is_table_of_steps <- function(h) is.list(h) || (is.matrix(h) && length(h) > 1)

#' The regressors under either name: `xreg` is that of the forecast package
#' @noRd
newdata_or_xreg <- function(newdata, xreg) {
  if (!is.null(newdata) && !is.null(xreg)) {
    stop_vsbt("`newdata` and `xreg` are two names for the same thing.", "Give only one.")
  }
  newdata %||% xreg
}
