#' Fit many series
#'
#' Runs [vsbt()] on each series. One that fails is named in a warning, and does not stop the others.
#'
#' @section Forms of input:
#' * **A list** of series in any form that [vsbt()] takes. Formulas may share one `data`.
#' * **A matrix**, `ts`, `zoo` or `xts` with a column for each series. `weights`, `exposure` or
#'   `trials` may be a matrix of the same shape.
#' * **A long data frame**, or a formula with a long `data`, split on `by`. A `time`, `xreg`,
#'   `weights`, `exposure` or `trials` with an entry for each row is split too. Row numbers in
#'   messages count within a series.
#' * **A wide data frame**: each column in `value`, or else each numeric one besides the time and
#'   regressors.
#'
#' Unnamed series are named by position. Several `by` columns are joined with `/`, and repeated
#' names go through [make.unique()].
#'
#' @section Parallel work:
#' If \pkg{future} is installed, the series are fitted wherever [future::plan()] says, with
#' identical results. Workers need vsbt installed. The random stream is left alone, and an interrupt
#' or time limit ends the whole call.
#'
#' If a worker dies, its series are listed as failed. Before \pkg{future} 1.40.0, others may fail
#' too until you set the plan again.
#'
#' @param x A list, a matrix or a data frame of series, or a formula.
#' @param data `NULL`, or the data frame that holds the variables of formulas.
#' @param ... Named arguments of [vsbt()], used for every series.
#' @param by `NULL`, or the columns of a long data frame that name the series. It defaults to a
#'   tsibble's keys or a tibble's groups.
#' @return A named list of fits of class `vsbt_many`, in the order of the input. Its attribute
#'   `failures` is a data frame of the other `series` and their `error`. `print()` lists the largest
#'   and latest main changes first.
#' @seealso [vsbt_many_methods], [plot.vsbt_many()], [vsbt_many_watch], and [vsbt_panel] for changes
#'   that series share.
#' @examples
#' fits <- vsbt_many(list(nile = Nile, huron = LakeHuron, drivers = UKDriverDeaths))
#' fits
#' vsbt_changes(fits)
#' fits$nile
#'
#' long <- data.frame(
#'   site = rep(c("north", "south"), each = 100),
#'   year = rep(1871:1970, 2),
#'   flow = c(Nile, rev(Nile))
#' )
#' glance(vsbt_many(long, by = "site", order = 0))
#' @export
vsbt_many <- function(x, data = NULL, ..., by = NULL) {
  if (!is.null(data) && !is.list(data) && !is.matrix(data)) stop_argument("data", "a table", data)
  formula <- if (inherits(x, "formula")) x
  if (!is.null(formula)) x <- data
  arguments <- check_shared_arguments(arguments_with_columns(..., .columns = colnames(x)))
  if (is.null(formula)) arguments$data <- data
  if (is.data.frame(x)) by <- by %||% grouping_columns(x)
  fits <- fit_many(split_series(x, arguments, by, formula), arguments)
  call <- match.call()
  call[[1]] <- quote(vsbt_many)
  structure(fits, by = by, call = if (is_plain_code(call)) call)
}

#' @inheritParams run_tasks
#' @return A `vsbt_many`.
#' @noRd
fit_many <- function(tasks, arguments) {
  control <- arguments[["control"]] %||% vsbt_control()
  if (!inherits(control, "vsbt_control")) stop_argument("control", "from vsbt_control()", control)
  progress <- shows_progress(control)
  control$progress <- FALSE
  arguments$control <- control
  results <- run_tasks(tasks, arguments, progress)
  errors <- Filter(Negate(is.null), lapply(results, `[[`, "error"))
  if (length(errors) == length(results)) stop_shared_mistake(errors)
  relay_notes(lapply(results, `[[`, "notes"))
  failures <- failure_table(errors)
  if (nrow(failures) > 0) warn_failures(failures, length(results))
  new_many(lapply(results[!names(results) %in% failures$series], `[[`, "value"), failures)
}

#' @param errors Named list of conditions.
#' @noRd
failure_table <- function(errors) {
  data.frame(
    series = as.character(names(errors)), error = unname(vapply(errors, conditionMessage, ""))
  )
}

#' Refuse a misspelt argument once, not for each series
#' @param arguments List: the `...` of `vsbt_many()`.
#' @noRd
check_shared_arguments <- function(arguments) {
  known <- lapply(c(vsbt.default, vsbt.data.frame, vsbt.formula), function(f) names(formals(f)))
  known <- setdiff(c(unlist(known), "by"), c("x", "..."))
  given <- names(arguments) %||% character(length(arguments))
  if (!all(given %in% known)) stop_unknown_argument(setdiff(given, known), known)
  if (anyDuplicated(given) > 0) {
    stop_vsbt(sprintf("`%s` is given twice.", given[anyDuplicated(given)]))
  }
  arguments
}

#' An argument that every series refused in the same words is a mistake in the call
#' @param errors List of conditions, one for each series.
#' @noRd
stop_shared_mistake <- function(errors) {
  if (length(unique(errors)) == 1 && inherits(errors[[1]], "vsbt_error_argument")) stop(errors[[1]])
}

warn_failures <- function(failures, total) {
  warn_vsbt(
    sprintf("%s of %s series failed:", format_count(nrow(failures)), format_count(total)),
    c(format_failures(failures), "`glance()` lists each with its whole error."),
    "failures"
  )
}

#' Signal each kind of warning and message once, with the series that raised it
#' @param notes List by series of lists of conditions.
#' @noRd
relay_notes <- function(notes) {
  series <- rep(names(notes), lengths(notes))
  notes <- unlist(unname(notes), recursive = FALSE)
  kinds <- vapply(notes, function(note) class(note)[1], "")
  for (kind in unique(kinds)) {
    note <- notes[[match(kind, kinds)]]
    names <- unique(series[kinds == kind])
    others <- if (length(names) > 1) paste0("\nLikewise: ", list_names(names[-1]), ".")
    note$message <- paste0("Series `", names[1], "`: ", note$message, others)
    if (inherits(note, "warning")) {
      warning(note)
    } else {
      note$message <- paste0(note$message, "\n")
      message(note)
    }
  }
}

#' `list(...)`, but weights, exposure and trials may be the bare name of one of `.columns`
#' @noRd
arguments_with_columns <- function(..., .columns) {
  code <- as.list(substitute(list(...)))[-1]
  values <- lapply(seq_along(code), function(place) {
    is_size <- isTRUE(names(code)[place] %in% size_kinds) && is.name(code[[place]])
    name <- if (is_size) as.character(code[[place]])
    if (isTRUE(name %in% .columns)) name else ...elt(place)
  })
  stats::setNames(values, names(code))
}
