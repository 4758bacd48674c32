#' Fit again with other arguments
#'
#' A fit holds its series, so new settings need nothing else, even after
#' [readRDS()]. A new series, formula, `data`, `time`, `value`, `xreg`, `weights`,
#' `exposure` or `trials` goes into the original call, whose other data must then
#' still exist.
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()], or the fits of [vsbt_many()].
#' @param x Optionally a new series, or a formula such as `. ~ . + price`.
#' @param ... Named arguments of the function that made the fit.
#' @param formula. Another name for a formula in `x`, as for `lm()`.
#' @return A new fit, or new fits. Series that failed in [vsbt_many()] are tried again
#'   only if new data is given.
#' @examples
#' fit <- vsbt(Nile)
#' update(fit, order = 1, noise = "student")
#' update(fit, window(Nile, start = 1900))
#' @export
update.vsbt <- function(object, x, ..., formula.) { # nolint: object_name_linter.
  object <- check_fit(object)
  if (!missing(formula.)) x <- check_new_formula(formula., missing(x))
  changed <- changed_arguments(match.call())
  fitter <- if (object$method == "search") "vsbt" else "vsbt_paper"
  call <- changed_call(object$call, changed)
  if (!has_new_data(changed)) {
    arguments <- object$arguments
    arguments[names(changed)] <- list(...)
    fit <- do.call(fitter, c(list(object$series), arguments), envir = topenv())
    return(if (is.null(call)) fit else with_call(fit, call, as.name(fitter)))
  }
  kept <- object$arguments[setdiff(intersect(names(object$arguments), names(call)), names(changed))]
  check_call_kept(call[!names(call) %in% names(kept)], fitter)
  if (!missing(x) && inherits(x, "formula")) {
    kept$x <- updated_formula(object, x, parent.frame())
    call$x <- as.call(as.list(kept$x))
  }
  runnable <- as.call(c(get(fitter), utils::modifyList(as.list(call)[-1], kept)))
  with_call(eval(runnable, parent.frame()), call, as.name(fitter))
}

#' @rdname update.vsbt
#' @export
update.vsbt_many <- function(object, x, ..., formula.) { # nolint: object_name_linter.
  if (!missing(formula.)) x <- check_new_formula(formula., missing(x))
  changed <- changed_arguments(match.call())
  call <- changed_call(attr(object, "call"), changed)
  if (has_new_data(changed)) {
    check_call_kept(call, "vsbt_many")
    runnable <- as.list(call)[-1]
    if (!missing(x) && inherits(x, "formula")) {
      runnable$x <- updated_many_formula(object, x, call, parent.frame())
      call$x <- as.call(as.list(runnable$x))
    }
    fits <- eval(as.call(c(vsbt_many, runnable)), parent.frame())
  } else {
    arguments <- check_shared_arguments(list(...))
    tasks <- each_fit(object, function(fit) {
      c(list(x = fit$series), fit$arguments[setdiff(names(fit$arguments), names(arguments))])
    })
    fits <- if (length(tasks) > 0) fit_many(tasks, arguments) else object
    failures <- unique(rbind(attr(object, "failures"), attr(fits, "failures")))
    fits <- new_many(fits, failures, attr(object, "by"))
  }
  structure(fits, call = if (is_plain_code(call)) call)
}

#' @param call The call to `update()`.
#' @return Named list: the code of each argument to change.
#' @noRd
changed_arguments <- function(call) {
  changed <- as.list(call)[-1]
  changed$object <- NULL
  names(changed)[names(changed) == "formula."] <- "x"
  if (!all(nzchar(names(changed)))) {
    stop_vsbt("An argument has no name.", "Name each, as in `update(fit, order = 1)`.")
  }
  changed
}

check_new_formula <- function(formula, is_alone) {
  if (!inherits(formula, "formula")) stop_argument("formula.", "a formula", formula)
  if (!is_alone) stop_vsbt("`x` and `formula.` are two names for the same thing.", "Give only one.")
  formula
}

changed_call <- function(call, changed) {
  if (!is.null(call)) as.call(utils::modifyList(as.list(call), changed))
}

has_new_data <- function(changed) {
  any(names(changed) %in% c("x", "data", "time", "value", "xreg", "by", size_kinds))
}

check_call_kept <- function(call, fitter) {
  if (is.null(call) || any(endsWith(all.vars(call), held_suffix))) {
    stop_vsbt("This fit did not keep its call.", sprintf("Call %s() on the new data.", fitter))
  }
}

#' @param new Formula, in which a dot stands for that side of the fit's own.
#' @param caller Environment from which `update()` was called.
#' @return Formula.
#' @noRd
updated_formula <- function(fit, new, caller) {
  if (length(new) == 3 && !"." %in% all.vars(new)) {
    return(new)
  }
  old <- fitted_formula(fit, caller)
  if (!is.null(old)) {
    return(stats::update(old, new))
  }
  if (length(new) == 2 || "." %in% all.vars(new[[2]])) {
    stop_vsbt(
      "The fit was not made from a formula, so the dot stands for nothing.",
      "Write the whole formula, or give the regressors in `xreg =`.", "formula"
    )
  }
  new
}

#' @param call The call that makes the new fits.
#' @inheritParams updated_formula
#' @noRd
updated_many_formula <- function(fits, new, call, caller) {
  if (is.null(call$data) || is.null(call$by %||% attr(fits, "by"))) {
    stop_vsbt("One formula cannot update many fits.", "Give a list of formulas, or `xreg =`.")
  }
  if (length(fits) == 0) {
    return(new)
  }
  updated_formula(replace(check_fit(fits[[1]]), "call", list(attr(fits, "call"))), new, caller)
}

#' The formula of a fit, with its dot spelt out
#'
#' The call may hold only the name of a variable, which may since have changed or gone. So the
#' terms come from the fit, and the variable gives the environment if it still has that response.
#' @return Formula, or `NULL` if the fit had none.
#' @noRd
fitted_formula <- function(fit, caller) {
  given <- tryCatch(eval(fit$call$x, caller), error = stop_at_time_limit)
  if (!inherits(given, "formula") || length(given) != 3) given <- NULL
  terms <- fit$series$recipe$terms
  # Without its call, a fit of `y ~ 1` is known only by its response.
  data <- if (is.null(fit$call)) fit$series[["response"]] else fit$call$data
  if (is.null(given %||% terms %||% data)) {
    return(NULL)
  }
  name <- fit$series$name
  response <- tryCatch(str2lang(name), error = function(error) given[[2]] %||% as.name(name))
  same <- rlang::is_call(fit$call$x, "~") || identical(as.character(given[[2]]), name)
  if (same) response <- given[[2]]
  home <- if (identical(response, given[[2]])) environment(given) else caller
  offsets <- vapply(fit$series[["offset"]]$terms, deparse1, "", backtick = TRUE)
  labels <- c(attr(terms, "term.labels"), offsets)
  stats::reformulate(if (length(labels) > 0) labels else "1", response, env = home)
}
