# The fit: a plain list. Whoever changes its layout raises `format_version`, makes `check_fit()`'s
# callers read the old layout through a migration, and adds a saved fit to tests/testthat/fits.

format_version <- 1L

#' @param result List from `engine_fit()`, in the engine's units.
#' @param scaling List from `new_scaling()`.
#' @return List of class `vsbt`. In the user's units, with regimes numbered by first appearance:
#'   * `model`: the terms, and the names of those that were chosen (`automatic`).
#'   * `tree`, `segments`: lists of columns, without times.
#'   * `changes`: for each, its `probability`, and the `mass` of positions from `first` on.
#'   * `jumps`: the indices of the changes after which a segment starts afresh.
#'   * `probability`, `fitted`, `weights`: a value for each row; `weights` only under Student noise.
#'   * `bounds`, `elbo`, `converged`, `log_evidence`, `no_change_probability`.
#'
#'   In the engine's units and numbering:
#'   * `variational`: every factor; `regime_order` lists its regimes in the user's order.
#'   * `season`: the shared waves. `outlook`: the state and the regimes that forecasts start from.
#' @noRd
new_fit <- function(result, series, scaling, settings, arguments) {
  variational <- result$variational
  tree <- result$tree
  leaves <- which(!is.na(tree$regime))
  leaves <- leaves[order(tree$start[leaves])]
  variational$regime_order <- unique(c(tree$regime[leaves], seq_along(variational$regimes)))
  tree$regime <- match(tree$regime, variational$regime_order)
  tree$split_probability <- variational$split_probability[tree$source]

  usable <- usable_rows(series)
  fitted <- unstandardise(result$fitted, scaling$value)
  lags_only <- seq_len(first_observed(series) - 1 + result$order)
  fitted[lags_only] <- NA
  if (anyNA(series$xreg)) fitted[!stats::complete.cases(series$xreg)] <- NA
  weights <- result$weights
  if (!is.null(weights)) weights[c(lags_only, if (!is.null(usable)) which(!usable))] <- NA
  # Densities of standardised values become densities of the user's.
  lag_rows <- c(lags_only, outer(result$jumps, seq_len(result$order), "+"))
  observed <- if (is.null(usable)) length(fitted) else sum(usable)
  scored <- observed - if (is.null(usable)) length(lag_rows) else sum(usable[lag_rows])
  bounds <- result$bounds - scored * log(scaling$value$unit)

  fit <- list(
    format_version = format_version, method = settings$method, series = series,
    arguments = arguments, model = chosen_model(result, settings), tree = tree,
    segments = join_leaves(tree$end[leaves], tree$regime[leaves]), changes = result$changes,
    probability = result$probability, no_change_probability = result$no_change_probability,
    fitted = fitted, weights = weights, jumps = result$jumps, observed = observed,
    bounds = bounds, elbo = bounds[length(bounds)], converged = result$converged,
    log_evidence = result$score - observed * log(scaling$value$unit),
    scaling = scaling, variational = variational, season = result$season, outlook = result$outlook
  )
  class(fit) <- "vsbt"
  fit
}

first_observed <- function(series) if (is.na(series$value[1])) which.min(is.na(series$value)) else 1

#' @return Logical: the rows with a value and all their regressors. `NULL` if all have.
#' @noRd
usable_rows <- function(series) {
  if (anyNA(series$value) || anyNA(series$xreg)) stats::complete.cases(series$value, series$xreg)
}

chosen_model <- function(result, settings) {
  automatic <- c(
    order = is.null(settings$order), trend = is.null(settings$trend),
    season = !settings$keep_periods, noise = is.null(settings$student)
  )
  periods <- c(result$season$period, result$season$regime_periods)
  list(
    order = result$order, trend = result$trend,
    season = if (settings$keep_periods) settings$periods else sort(unique(periods)),
    noise = if (is.finite(result$df)) "student" else "gaussian", df = result$df,
    automatic = if (settings$method == "search") names(automatic)[automatic] else character()
  )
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

check_fit <- function(fit) {
  if (!inherits(fit, "vsbt") || !is.list(fit) || !is_number(fit[["format_version"]])) {
    stop_argument("fit", "a fit from vsbt() or vsbt_paper()", fit)
  }
  if (fit$format_version > format_version) {
    stop_vsbt(
      sprintf(
        "This fit has format version %s, from a newer vsbt. This one reads up to version %d.",
        fit$format_version, format_version
      ),
      "Update the package, or fit the series again.", "format"
    )
  }
  load_class_methods(fit$series$time)
}
