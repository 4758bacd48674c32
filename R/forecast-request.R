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

#' A series with absent rows may have them in its future too. They are forecast, and then left out.
#' @param request List from `steps_request()`.
#' @return The same with a row of `newdata` for every step, a copy of the next that was given,
#'   and `wanted`: whether each step was given.
#' @noRd
with_skipped_steps <- function(request, series) {
  request$wanted <- TRUE
  has_holes <- isTRUE(series$calendar$holes > 0) && has_fixed_future(series$calendar)
  given <- if (has_holes && is.data.frame(request$newdata)) newdata_times(series, request$newdata)
  if (is.null(given)) {
    return(request)
  }
  steps <- time_positions(series, conform_times(series, first_rows(given, request$h))) -
    row_positions(series, NROW(series$value))
  h <- steps[request$h]
  if (h <= request$h || h > most_steps || any(diff(c(0, steps)) < 1)) {
    return(request)
  }
  newdata <- as.data.frame(request$newdata)[findInterval(1:h - 1, steps) + 1, , drop = FALSE]
  newdata[series$calendar$time_parts] <- NULL
  newdata[[series$time_name]] <- future_times(series, h)
  list(h = as.integer(h), newdata = newdata, wanted = 1:h %in% steps)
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

most_steps <- 1e6

#' @param newdata `NULL`, or what the user gave for the steps.
#' @return List with an entry for each step: its `time`, its `position` as in `row_positions()`, and
#'   if the series has them its `xreg`, `weights`, `exposure` and `trials`.
#' @noRd
future_steps <- function(series, h, newdata) {
  time <- future_times(series, h, newdata)
  is_even <- is.null(series$position)
  position <- if (is_even) NROW(series$value) + seq_len(h) else time_positions(series, time)
  steps <- list(time = time, position = position, xreg = future_regressors(series, newdata, h))
  c(steps, future_sizes(series, newdata, h))
}
