#' Print a fit
#'
#' Says what the series is, which model was chosen or given, and where the series
#' changed, on one screen. Each change has the last time before it, the probability
#' that it exists, its 95% credible interval, and the regimes on its two sides.
#'
#' Where two times would not fit the width of the console, the interval is given
#' in observations before and after the change.
#'
#' @param x A fit from [vsbt()] or [vsbt_paper()].
#' @param n Whole number or `Inf`: the most changes to list. If there are more,
#'   the first and the last are shown.
#' @param ... Ignored, because R passes printing options to the elements of a list.
#' @return `x`, invisibly.
#' @seealso [summary.vsbt()] for the size of each change, and [vsbt_changes()] for
#'   the changes as a data frame.
#' @examples
#' vsbt(Nile)
#' @export
print.vsbt <- function(x, n = 10, ...) {
  x <- check_fit(x)
  changes <- vsbt_changes(x)
  shown <- changes[shown_rows(nrow(changes), check_row_limit(n)), ]
  table <- if (nrow(changes) > 0) {
    regime <- list(regime = format_transition(shown$from, shown$to))
    format_table(change_columns(shown, x$series, 0.95, regime), nrow(changes), "vsbt_changes()")
  }
  writeLines(c(
    format_heading(describe_fit(x)), describe_finding(changes, x$no_change_probability), table
  ))
  invisible(x)
}

#' @param heading List from `describe_fit()`.
#' @noRd
format_heading <- function(heading) {
  c(heading$title, format_facts(heading$facts), strwrap(heading$caution, getOption("width")), "")
}
