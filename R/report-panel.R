# The methods in which a panel differs from another joint fit. ?vsbt_panel describes them.

#' @return List, as from `describe_fit()`.
#' @noRd
describe_panel <- function(fit) {
  series <- fit$series
  panel <- series$panel
  heading <- describe_joint_fit(fit)
  heading$title <- paste("Change points of", shorten(series$name, 48), "in a panel")
  heading$facts[["Series"]] <- sub("observation", "time", heading$facts[["Series"]], fixed = TRUE)
  counts <- c(
    absent = sum(is.na(panel$row)), incomplete = sum(!is.na(panel$row)) - stats::nobs(fit)
  )
  gaps <- paste(format_count(counts), names(counts))[counts > 0]
  idle <- sum(!is_informative(fit))
  heading$facts[["Columns"]] <- toString(c(
    sprintf("%s by %s", format_count(ncol(series$value)), shorten(toString(panel$by), 30)),
    paste0(
      count_of(stats::nobs(fit), "row"),
      if (length(gaps) > 0) sprintf(" (and %s)", paste(gaps, collapse = "; "))
    ),
    if (fit$model$factors > 0) count_of(fit$model$factors, "common factor"),
    if (idle > 0) paste(count_of(idle, "unit"), "constant or given by others"),
    if (length(panel$left_out) > 0) paste(count_of(length(panel$left_out), "unit"), "left out")
  ))
  names(heading$facts)[names(heading$facts) == "Columns"] <- "Units"
  heading
}

#' @export
print.vsbt_panel <- function(x, n = 10, ...) {
  x <- check_fit(x)
  advice <- if (length(change_indices(x)) > 0) {
    "vsbt_effects() has every unit's effects; vsbt_many() fits each unit alone."
  } else {
    "To fit each unit alone, use vsbt_many()."
  }
  writeLines(format_fit(x, describe_panel(x), n, advice))
  invisible(x)
}

#' @export
summary.vsbt_panel <- function(object, level = 0.95, ...) {
  summary <- NextMethod()
  summary$heading <- describe_panel(object)
  summary$common <- common_table(object, summary$level)
  summary$sentences <- own_sentences(summary[["sentences"]], summary[["main"]], summary$common)
  summary
}

#' @export
nobs.vsbt_panel <- function(object, ...) {
  sum(unlist(lapply(check_fit(object)$columns, `[[`, "observed")))
}

#' @export
glance.vsbt_panel <- function(x, ...) {
  row <- NextMethod()
  row$n_missing <- sum(is.na(x$series$value) & !is.na(x$series$panel$row))
  row
}

#' @export
fitted.vsbt_panel <- function(object, ...) like_panel(NextMethod(), object$series)

#' @export
residuals.vsbt_panel <- function(object, ...) like_panel(NextMethod(), object$series)

like_panel <- function(values, series) {
  rownames(values) <- format_times(series, series$time)
  replace(values, is.na(series$panel$row), NA)
}

#' @param table Data frame with a row for each unit and time.
#' @return The rows that the user's table had.
#' @noRd
present_rows <- function(table, series) {
  plain_table(lapply(table, take_rows, which(!is.na(series$panel$row))))
}

#' @export
vsbt_components.vsbt_panel <- function(fit, level = 0.95, ...) { # nolint: object_name_linter.
  present_rows(NextMethod(), fit$series)
}

#' @export
simulate.vsbt_panel <- function(object, nsim = 1, seed = NULL, ...) {
  draws <- NextMethod()
  structure(present_rows(draws, object$series), seed = attr(draws, "seed"))
}

#' @export
augment.vsbt_panel <- function(x, data = NULL, ..., newdata = NULL) {
  x <- check_fit(x)
  check_dots_empty()
  if (is.null(data %||% newdata)) {
    return(as_tidy_table(present_rows(augment.vsbt_joint(x), x$series)))
  }
  given <- newdata %||% data
  if (!is.data.frame(given)) {
    stop_argument(if (is.null(newdata)) "data" else "newdata", "a data frame", given)
  }
  cells <- table_cells(given, x$series)
  if (!is.null(newdata) && all(is.na(cells))) {
    views <- forecast_views(x, newdata)
    tables <- each_series(views, function(view, place) {
      new_observations(view, attr(views, "newdata")[[place]])
    })
    return(as_tidy_table(plain_table(bind_tables(tables))))
  }
  check_table_cells(given, cells, x$series)
  added <- lapply(stack_columns(x, observation_columns)[-1], `[`, cells)
  given <- table_columns(given)
  as_tidy_table(plain_table(c(given[!names(given) %in% names(added)], added)))
}
