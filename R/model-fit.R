# The fit: a plain list. Whoever changes its layout raises `format_version`, extends
# `upgrade_fit()`, and adds saved fits to tests/testthat/fits with tools/save-fits.R.

format_version <- 3L

#' @param result List from `engine_fit()`.
#' @param scaling List from `new_scaling()`.
#' @return List of class `vsbt`. In the user's units, with regimes numbered by first appearance:
#'   * `series`: the rows that were modelled, and that all else counts; see R/input-replicates.R.
#'   * `kind`: which reader knows the rest; see `reader_of()`.
#'   * `model`: the terms, and the names of those that were chosen (`automatic`). If `vary` named
#'     only aspects that it lacks, those are its `idle_vary`.
#'   * `models`: the terms, changes and scores of every close model.
#'   * `tree`, `segments`: lists of columns, without times.
#'   * `changes`: for each, its `probability`, its `width`, and the `mass` of positions from
#'     `first` on.
#'   * `outline`: the `role` of each segment and the `grade` of each change, as in
#'     src/importance/outline.h. The paper's fits and those of formats 1 and 2 have none.
#'   * `known`, `jumps`: the indices of the changes that were imposed, and of those after which a
#'     segment starts afresh.
#'   * `probability`, `fitted`, `weights`: a value for each row; `weights` only under Student noise.
#'   * `columns`: only for several columns; see `new_joint_fit()`.
#'   * `dispersion`, `fitted_link`: only for counts and successes; see `with_fitted_counts()`.
#'   * `rounding`: only if values were taken for intervals: the step of each column, or 0.
#'   * `stuck`: only if a gauge stuck beneath a season: the `start` and `end` of each such run.
#'   * `bounds`, `elbo`, `converged`, `log_evidence`, `no_change_probability`.
#'
#'   In the engine's units and numbering:
#'   * `effects`: the engine's table of contrasts.
#'   * `variational`: every factor; `regime_order` lists its regimes in the user's order.
#'   * Whatever else the kind of model and its parts report, such as `season`, the shared waves,
#'     `shared_slopes`, what the regressors do before the lags see the series,
#'     `line` and `slopes`, the baseline of joined lines and the slope of each,
#'     and `outlook`, the state and the regimes that forecasts start from.
#' @noRd
new_fit <- function(result, series, scaling, settings, arguments) {
  tree <- result$tree
  leaves <- which(!is.na(tree$regime))
  leaves <- leaves[order(tree$start[leaves])]
  regime_order <- unique(c(tree$regime[leaves], seq_along(result$variational$regimes)))
  result$variational$regime_order <- regime_order
  tree$regime <- match(tree$regime, regime_order)
  tree$split_probability <- result$variational$split_probability[tree$source]
  scaling$value <- result$scale %||% scaling$value
  usable <- usable_rows(series)
  fit <- list(
    format_version = format_version, method = settings$method, series = series,
    arguments = arguments, model = chosen_model(result, settings), tree = tree,
    segments = join_leaves(tree$end[leaves], tree$regime[leaves]), known = settings$known,
    observed = if (is.null(usable)) NROW(series$value) else sum(usable),
    log_evidence = result$score, scaling = scaling
  )
  rest <- setdiff(names(result), c("terms", "df", "tree", "score", "scale", "rows", "outlines"))
  fit$outline <- result$outlines[[1]]
  fit <- c(fit, result[rest], result$rows)
  if (has_link(fit)) fit <- with_fitted_counts(fit)
  fit <- blank_unscored(fit, series, usable)
  fit$bounds <- fit$bounds - log_jacobian(fit, usable, result$scale)
  fit$elbo <- fit$bounds[length(fit$bounds)]
  class(fit) <- c(if (is.matrix(series$value)) "vsbt_joint", "vsbt")
  fit
}

#' A row has no prediction if it serves only as a lag or lacks a regressor, and then no weight
#' @param rows List with the engine's columns.
#' @noRd
blank_unscored <- function(rows, series, usable) {
  if (anyNA(rows$fitted)) rows$fitted[is.na(rows$fitted)] <- NA
  if (anyNA(series$xreg)) rows$fitted[!stats::complete.cases(series$xreg)] <- NA
  if (!is.null(rows[["weights"]])) {
    rows$weights[!(stats::complete.cases(rows$fitted) & (usable %||% TRUE))] <- NA
  }
  rows
}

#' The densities in the bound are of standardised values or logarithms, and become the user's
#' @param scale List, or `NULL` if the engine took the values as they are.
#' @noRd
log_jacobian <- function(fit, usable, scale) {
  value <- fit$series$value
  # Lags of the errors start at the first row that has its regressors too.
  has_lag <- if (isTRUE(fit$model$error_lags)) usable %||% TRUE else !is.na(value)
  lag_rows <- outer(c(which.max(has_lag) - 1, fit$jumps), seq_len(fit$model$order), "+")
  if (!is.null(usable)) lag_rows <- lag_rows[usable[lag_rows] %in% TRUE]
  of_logs <- if (isTRUE(scale$log)) {
    sum(log(take_rows(value, usable %||% TRUE)), -log(value[lag_rows]), na.rm = TRUE)
  }
  sum((fit$observed - length(lag_rows)) * log(scale$unit %||% 1), of_logs)
}

#' @return Logical: the rows with a value and all their regressors. `NULL` if all have.
#' @noRd
usable_rows <- function(series) {
  if (anyNA(series$value) || anyNA(series$xreg)) {
    has_value <- rowSums(!is.na(as.matrix(series$value))) > 0
    has_value & stats::complete.cases(has_value, series$xreg)
  }
}

#' The same, less the episodes that a pruned fit was fitted without
#' @noRd
rows_in_use <- function(fit) {
  usable <- usable_rows(fit$series)
  if (length(fit[["set_aside"]]) == 0) {
    return(usable)
  }
  replace(usable %||% rep(TRUE, NROW(fit$series$value)), fit$set_aside, FALSE)
}

chosen_model <- function(result, settings) {
  model <- result$terms
  model$season <- if (settings$keep_periods) settings$periods else model_periods(model)
  model$df <- result$df %||% Inf
  model$automatic <- settings$automatic
  model
}

#' Neighbouring leaves with one regime are one segment
#' @noRd
join_leaves <- function(end, regime) {
  last <- c(regime[-1] != regime[-length(regime)], TRUE)
  end <- end[last]
  list(start = c(1L, end[-length(end)] + 1L), end = end, regime = regime[last])
}

#' Keep the call for `update()`, unless it holds data or environments, as under `do.call()`
#' @noRd
with_call <- function(fit, call, name = quote(vsbt)) {
  call[[1]] <- name
  fit$call <- if (is_plain_code(call)) call
  fit
}

is_plain_code <- function(code) {
  if (!is.null(attributes(code))) {
    return(FALSE)
  }
  if (is.call(code)) {
    return(all(vapply(as.list(code), is_plain_code, NA)))
  }
  is.symbol(code) || is.null(code) || (is.atomic(code) && length(code) == 1)
}

#' @return The fit in the present format, invisibly.
#' @noRd
check_fit <- function(fit) {
  if (!inherits(fit, "vsbt") || !is.list(fit) || !is_format_version(fit[["format_version"]])) {
    stop_argument("fit", "a fit from vsbt() or vsbt_paper()", fit)
  }
  check_format_version(fit, "fit", format_version, "fit the series again")
  load_class_methods(fit$series$time)
  invisible(upgrade_fit(fit))
}

#' Refuse what a newer release saved
#' @param noun,cure Strings: what `object` is, and how to make it again.
#' @param latest Whole number: the newest format of such objects.
#' @noRd
check_format_version <- function(object, noun, latest, cure) {
  if (object$format_version > latest) {
    stop_vsbt(
      sprintf(
        "This %s has format version %s, from a newer vsbt. This one reads up to version %d.",
        noun, object$format_version, latest
      ),
      sprintf("Update the package, or %s.", cure), "format"
    )
  }
}

#' Format 1 had regressions on the values alone. It has no `effects`: see `check_part()`.
#' Format 2 has no `outline`, which its readers allow for: see `is_main()`.
#' @noRd
upgrade_fit <- function(fit) {
  if (fit$format_version == 1) {
    fit$kind <- "regression"
    fit$model[c("family", "wander")] <- list("continuous", FALSE)
    fit$changes$width <- numeric(length(fit$changes$probability))
    fit$known <- integer()
    fit$scaling$weight <- 1
  }
  fit$series <- with_fixed_zone(fit$series)
  fit$format_version <- format_version
  fit
}

#' @param part String: an element that only a new fit computes.
#' @param accessor String: the function that needs it.
#' @noRd
check_part <- function(fit, part, accessor) {
  if (is.null(fit[[part]])) {
    stop_vsbt(
      sprintf("This fit was saved by an earlier vsbt, without what %s() needs.", accessor),
      "Call update() on it first.", "format"
    )
  }
}

is_format_version <- function(version) is_number(version) && version >= 1 && version %% 1 == 0
