# A fit of several columns. Each column is a fit of its own with the shared changes, which the
# methods for one series read; the tables of a joint fit are those of its columns, stacked.

#' Refuse what cannot be said of several columns
#' @inheritParams search_settings
#' @noRd
check_joint_settings <- function(series, arguments) {
  if (has_regime_prior(arguments$prior)) {
    stop_vsbt(
      "A prior on the coefficients or the noise is not available for several columns at once.",
      c("Leave them out of `prior`.", "`vsbt_many()` fits each column alone, with any setting.")
    )
  }
  if (all(arguments$vary == "correlation") && ncol(series$value) > most_correlated_columns) {
    stop_vsbt(
      sprintf("`vary = \"correlation\"` alone takes at most %d columns.", most_correlated_columns),
      "Choose fewer columns, or let \"noise\" vary too."
    )
  }
}

# As in src/regimes/joint/correlation.h.
most_correlated_columns <- 16L

#' @inheritParams new_fit
#' @return As from `new_fit()`. `columns` has, for each, the parts in which its own fit differs.
#' @noRd
is_joint <- function(fit) is.matrix(fit$series$value)

#' @param fit List: a joint fit, but for its `model_parts`.
#' @param report List from the engine.
#' @return The fit with `columns`, each of which has its own `model_parts`.
#' @noRd
with_columns <- function(fit, report, settings) {
  columns <- lapply(seq_along(report$columns), function(place) {
    own <- report$columns[[place]]
    fit$series <- column_series(fit$series, place)
    fit$scaling <- column_scaling(fit$scaling, place)
    view <- with_own_model(fit, own, settings)
    c(view[intersect(model_parts, names(view))], own["informative"])
  })
  fit$columns <- columns
  fit$model <- chosen_model(report$terms, settings)
  fit$model$df <- min(vapply(columns, function(own) own$model$df, 0))
  fit$observed <- count_usable(fit$series)
  rows <- numeric(nrow(fit$series$value))
  fit$fitted <- vapply(columns, `[[`, rows, "fitted")
  if (any(vapply(columns, function(own) !is.null(own[["weights"]]), NA))) {
    weights <- vapply(columns, function(own) own[["weights"]] %||% (rows + 1), rows)
    fit$weights <- replace(weights, is.na(fit$series$value + fit$fitted), NA)
  }
  fit
}

column_series <- function(series, place) {
  series$name <- colnames(series$value)[place]
  series$value <- as.vector(series$value[, place])
  if (is_panel(series)) {
    series[unit_fields] <- series$panel$units[[place]]
    series$panel <- NULL
  }
  if (!is.null(series[["replicates"]])) {
    series$replicates$given <- column_series(series$replicates$given, place)
    series$replicates$slopes <- series$replicates$slopes[, place]
  }
  series
}

#' @return List: each column of a series as a series of its own.
#' @noRd
unit_series <- function(series) lapply(seq_len(ncol(series$value)), column_series, series = series)

#' One column of a joint fit, as a fit of one series with the shared changes
#' @param place Whole number: which column.
#' @noRd
column_fit <- function(fit, place) {
  own <- fit$columns[[place]]
  view <- unclass(fit)[setdiff(names(fit), c("columns", "weights"))]
  view[names(own)] <- own
  view$series <- column_series(fit$series, place)
  view$model$clock <- fit$model[["clock"]]
  view$membership <- shared_membership(fit)
  view$has_fellows <- any(is_informative(fit)[-place])
  view$effects <- lapply(fit$effects, `[`, which(fit$effects$column == place))
  structure(view, class = "vsbt")
}

#' @param read Function of the view of one column.
#' @return List, named by column.
#' @noRd
each_column <- function(fit, read, ...) {
  names <- colnames(fit$series$value)
  lapply(stats::setNames(seq_along(names), names), function(place) {
    read(column_fit(fit, place), ...)
  })
}

#' @param read Function from the view of one column to a list of columns.
#' @return List of columns that starts with `series`.
#' @noRd
stack_columns <- function(fit, read, ...) stack_named(each_column(fit, read, ...))

stack_named <- function(tables) {
  tables <- lapply(tables, unclass)
  rows <- vapply(tables, function(table) length(table[[1]]), 0L)
  c(list(series = rep(names(tables), rows)), bind_tables(tables))
}

joint_segments <- function(fit) plain_table(stack_columns(fit, vsbt_segments))

#' @return Numeric: about the noise of each column, on the scale of its model.
#' @noRd
column_units <- function(fit) {
  units <- each_column(fit, function(view) abs(view$scaling$value$unit))
  unlist(units, use.names = FALSE)
}

#' @return Logical: whether each column counts as evidence.
#' @noRd
is_informative <- function(fit) vapply(fit$columns, `[[`, NA, "informative")
