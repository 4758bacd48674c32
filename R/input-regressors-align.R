# Regressors that carry times of their own, brought to the rows of the series.

#' @param variables Named list.
#' @param wanted List with the `time` and `tsp` of the series. If it has none, the first variable
#'   that has times stands in, so that the variables agree among themselves.
#' @noRd
align_variables <- function(variables, wanted) {
  if (is.null(wanted$time)) wanted <- own_times(Find(is_timed, variables))
  Map(align_rows, variables, list(wanted), names(variables))
}

#' The model frame of a formula's right side, with each term at the times of the series
#'
#' @param variables Named list: those that have a row for each value, or times of their own.
#' @param parts From `vector_parts()`: the left side.
#' @param in_rows Character: the columns of a data frame, which belong to its rows.
#' @return As `model.frame()`, with the attribute `shifted`: the terms that move their variable.
#' @noRd
aligned_frame <- function(terms, variables, parts, in_rows) {
  n <- NROW(parts$value)
  calls <- attr(terms, "variables")
  values <- evaluate_formula(eval(calls, variables, environment(terms)), "`data`", "formula")
  labels <- vapply(as.list(calls)[-1], deparse1, "")
  timed <- Filter(is_timed, variables)
  whole <- Filter(function(variable) NROW(variable) == n, timed)
  if (is.null(parts$time)) parts <- own_times(whole[1][[1]])
  shifted <- character()
  for (j in seq_along(values)) {
    call <- calls[[j + 1]]
    calls[[j + 1]] <- stats::makepredictcall(values[[j]], call)
    sources <- timed[intersect(all.vars(call), names(timed))]
    if (is_shifted(values[[j]], sources)) shifted <- c(shifted, labels[j])
    column <- Find(function(name) name %in% in_rows, intersect(names(sources), names(whole)))
    wanted <- if (is.null(column)) parts else own_times(whole[[column]])
    values[j] <- list(align_term(values[[j]], sources, wanted, labels[j], n))
    check_term_rows(values[[j]], labels[j], n)
  }
  # model.frame() evaluates `predvars` in place of the terms, and so takes the aligned values.
  attr(terms, "predvars") <- as.call(c(as.name("list"), lapply(values, enquote)))
  frame <- regressor_frame(terms, NULL, "`data`", "formula")
  attr(attr(frame, "terms"), "predvars") <- calls
  structure(frame, shifted = shifted)
}

#' @param value One term, evaluated.
#' @param sources Named list: those of its variables that have times.
#' @noRd
is_shifted <- function(value, sources) {
  if (!is_timed(value)) {
    return(FALSE)
  }
  starts <- vapply(sources, function(source) time_numbers(own_times(source)$time)[1], 0)
  abs(time_numbers(own_times(value)$time)[1] - if (length(starts) > 0) max(starts) else 1) > 1e-6
}

align_term <- function(value, sources, wanted, label, n) {
  if (is_timed(value)) {
    # `lag()` of a plain column counts in rows.
    by_row <- length(sources) == 0 && !is.object(value)
    return(align_rows(value, if (by_row) list(time = seq_len(n)) else wanted, label))
  }
  # poly() and factor() drop the times of their variable, but keep its rows.
  times <- unique(lapply(sources, own_times))
  if (length(times) > 1) {
    stop_vsbt(
      sprintf("The variables of `%s` have different times.", label),
      "Bring them to the same times first, as with `ts.intersect()` or `merge()`.", "formula"
    )
  }
  if (length(times) == 0 || is.null(wanted$time) || NROW(value) != length(times[[1]]$time)) {
    return(value)
  }
  take_rows(value, matching_rows(times[[1]], wanted, label))
}

check_term_rows <- function(value, label, n) {
  if (NROW(value) != n) {
    stop_vsbt(
      sprintf("The formula's left side has %d values but its right side has %d.", n, NROW(value)),
      sprintf("Give `%s` a row for each value: pad the shorter with NA.", label), "formula"
    )
  }
}
