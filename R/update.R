#' Fit again with other arguments
#'
#' A fit holds its series, so new settings need nothing else, even after
#' [readRDS()]. A new series, formula, `data`, `time`, `value` or `xreg` goes into
#' the original call, whose other data must then still exist.
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()].
#' @param x Optionally a new series, or a formula such as `. ~ . + price`.
#' @param ... Named arguments of the function that made the fit.
#' @return A new fit.
#' @examples
#' fit <- vsbt(Nile)
#' update(fit, order = 1, noise = "student")
#' update(fit, window(Nile, start = 1900))
#' @export
update.vsbt <- function(object, x, ...) {
  check_fit(object)
  changed <- as.list(match.call())[-1]
  changed$object <- NULL
  if (!all(nzchar(names(changed)))) {
    stop_vsbt("An argument has no name.", "Name each, as in `update(fit, order = 1)`.")
  }
  fitter <- if (object$method == "search") "vsbt" else "vsbt_paper"
  call <- object$call
  if (!missing(x) && inherits(x, "formula")) changed$x <- updated_formula(call$x, x) %||% changed$x
  if (!is.null(call)) call <- as.call(utils::modifyList(as.list(call), changed))
  if (!any(names(changed) %in% c("x", "data", "time", "value", "xreg"))) {
    arguments <- object$arguments
    arguments[names(changed)] <- list(...)
    fit <- do.call(fitter, c(list(object$series), arguments), envir = topenv())
    return(if (is.null(call)) fit else with_call(fit, call, as.name(fitter)))
  }
  if (is.null(call)) {
    stop_vsbt("This fit did not keep its call.", sprintf("Call %s() on the new data.", fitter))
  }
  kept <- object$arguments[setdiff(intersect(names(object$arguments), names(call)), names(changed))]
  runnable <- as.call(c(get(fitter), utils::modifyList(as.list(call)[-1], kept)))
  with_call(eval(runnable, parent.frame()), call, as.name(fitter))
}

#' @param old What the original call gave as the series.
#' @param new Formula, in which a dot stands for that side of `old`.
#' @return A call to `~`, or `NULL` if `old` is not one.
#' @noRd
updated_formula <- function(old, new) {
  if (!rlang::is_call(old, "~")) {
    return(NULL)
  }
  formula <- stats::update(stats::as.formula(old), new)
  attributes(formula) <- NULL
  formula
}
