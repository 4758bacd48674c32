# The fit: a plain list. Whoever changes its layout raises `format_version`, extends R/migrate.R,
# and adds saved fits to tests/testthat/fits with tools/save-fits.R.

format_version <- 4L

#' @param report List from `engine_fit()`.
#' @param scaling List from `new_scaling()`.
#' @return List of class `vsbt`. In the user's units, with regimes numbered by first appearance:
#'   * `series`: the rows that were modelled, and that all else counts; see R/input-replicates.R.
#'   * `model`: the terms, and the names of those that were chosen (`automatic`). If `vary` named
#'     only aspects that it lacks, those are its `idle_vary`.
#'   * `models`: the `terms`, `cuts`, `score` and `probability` of every close model; see
#'     `close_fit()`.
#'   * `posterior`: over those models and their cuts; see R/model-posterior.R.
#'   * `tree`, `segments`: lists of columns, without times.
#'   * `changes`: for each, its `probability`, its `width`, and the `mass` of positions from
#'     `first` on.
#'   * `outline`: the `role` of each segment and the `grade` of each change, as in
#'     src/importance/outline.h. The paper's fits have none.
#'   * `known`: the indices of the changes that were imposed.
#'   * `probability`, `fitted`, `weights`: a value for each row; `weights` only under Student noise.
#'   * `misfit`: only from a search; see src/posterior/misfit.h.
#'   * `rounding`: only if values were taken for intervals: the step of each column, or 0.
#'   * `bounds`, `elbo`, `converged`, `log_evidence`, `no_change_probability`, `stable_probability`.
#'   * `stands_alone`: whether it forecasts from its own model as estimated, and from no other.
#'
#'   In the engine's units and numbering:
#'   * `result`: see R/model-result.R. Several series have `columns` instead.
#'   * `effects`: the table of contrasts.
#'   * `variational`: the factors of the tree; `regime_order` lists its regimes in the user's order.
#' @noRd
new_fit <- function(report, series, scaling, settings, arguments) {
  tree <- report$tree
  state <- report$variational
  leaves <- which(!is.na(tree$regime))
  leaves <- leaves[order(tree$start[leaves])]
  state$regime_order <- unique(c(tree$regime[leaves], seq_len(state$regimes)))
  tree$regime <- match(tree$regime, state$regime_order)
  tree$split_probability <- state$split_probability[tree$source]
  fit <- list(
    format_version = format_version, method = settings$method, series = series,
    arguments = arguments, scaling = scaling, tree = tree, variational = state,
    segments = join_leaves(tree$end[leaves], tree$regime[leaves]), known = settings$known,
    log_evidence = report$score, stands_alone = settings$method != "search"
  )
  fit$outline <- report$outlines[[1]]
  kept <- c("posterior", "changes", "effects", "probability", "no_change_probability", "converged")
  fit <- c(fit, report[intersect(c(kept, "misfit", "hint", "rounding"), names(report))])
  fit$models <- if (!is.null(report[["models"]])) {
    Map(slim_model, report$models, report$posterior$weight)
  }
  complete <- if (is_joint(fit)) with_columns else with_own_model
  fit <- complete(fit, report, settings)
  fit$stable_probability <- stable_probability(fit)
  fit$bounds <- report$bounds - if (is_joint(fit)) 0 else log_jacobian(fit)
  fit$elbo <- fit$bounds[length(fit$bounds)]
  kinds <- c(if (is_panel(series)) "vsbt_panel", if (is_joint(fit)) "vsbt_joint")
  structure(fit, class = c(kinds, "vsbt"))
}

slim_model <- function(model, probability) {
  model$probability <- probability
  if (!is.null(model[["result"]])) model$result <- slim_result(model$result, keeps_rows = FALSE)
  model
}

# What a fit of one series has from its model, and a joint fit has for each column.
model_parts <- c("model", "scaling", "result", "observed", "fitted", "weights")

#' @param fit List: a fit of one series, but for its `model_parts`.
#' @param own List from the engine, with the `terms` and the `result`.
#' @noRd
with_own_model <- function(fit, own, settings) {
  result <- slim_result(own$result, keeps_rows = TRUE)
  fit <- with_result(fit, own$terms, result, fit$variational$regime_order)
  fit$model <- chosen_model(fit$model, settings)
  fit$observed <- count_usable(fit$series)
  fitted <- own$result$rows$fitted
  fit$fitted <- if (is_counted(fit)) fitted_counts(fit, fitted) else fitted
  fit$weights <- own$result$rows[["weights"]]
  blank_unscored(fit)
}

#' A row has no prediction if it serves only as a lag or lacks a regressor, and then no weight
#' @noRd
blank_unscored <- function(fit) {
  series <- fit$series
  if (anyNA(fit$fitted)) fit$fitted[is.na(fit$fitted)] <- NA
  if (anyNA(series$xreg)) fit$fitted[!stats::complete.cases(series$xreg)] <- NA
  if (!is.null(fit[["weights"]])) {
    fit$weights[is.na(fit$fitted) | !(usable_rows(series) %||% TRUE)] <- NA
  }
  fit
}

#' The densities in the bound are of standardised values or logarithms, and become the user's
#' @noRd
log_jacobian <- function(fit) {
  usable <- usable_rows(fit$series)
  scale <- fit$scaling$value
  value <- fit$series$value
  # Lags of the errors start at the first row that has its regressors too.
  has_lag <- if (isTRUE(fit$model$error_lags)) usable %||% TRUE else !is.na(value)
  lag_rows <- outer(c(which.max(has_lag) - 1, fit_jumps(fit)), seq_len(fit$model$order), "+")
  if (!is.null(usable)) lag_rows <- lag_rows[usable[lag_rows] %in% TRUE]
  of_logs <- if (isTRUE(scale$log)) {
    sum(log(take_rows(value, usable %||% TRUE)), -log(value[lag_rows]), na.rm = TRUE)
  }
  sum((fit$observed - length(lag_rows)) * log(scale$unit), of_logs)
}

#' @return Logical: the rows with a value and all their regressors. `NULL` if all have.
#' @noRd
usable_rows <- function(series) {
  if (is_panel(series)) {
    usable <- lapply(unit_series(series), usable_rows)
    return(if (all(lengths(usable) > 0)) Reduce(`|`, usable))
  }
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

chosen_model <- function(model, settings) {
  model$season <- if (settings$keep_periods) settings$periods else model_periods(model)
  model$automatic <- settings$automatic
  model
}

count_usable <- function(series) sum(usable_rows(series) %||% NROW(series$value))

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
  invisible(if (fit$format_version < format_version) migrate_fit(fit) else fit)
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

is_format_version <- function(version) is_number(version) && version >= 1 && version %% 1 == 0
