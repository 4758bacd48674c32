# A series and its regressors from a formula.

#' @inherit vector_parts return
#' @noRd
formula_parts <- function(formula, data, time, value, xreg, sizes, family) {
  check_formula_call(formula, data, value, xreg)
  home <- environment(formula) %||% globalenv()
  table <- as_table(data %||% list(), time)
  places <- function(side) which(names(table$columns) %in% all.vars(formula[[side]]))
  offsets <- offset_terms(formula)
  size_at <- union(
    if (!is.null(data)) size_places(sizes, table$columns),
    which(names(table$columns) %in% unlist(lapply(offsets, all.vars)))
  )
  table <- choose_time(table, excluded = places(2), regressors = places(3), sizes = size_at)
  side <- formula[[2]]
  columns <- table$columns
  outside <- mget(setdiff(all.vars(side), names(columns)), home, "any", list(NULL), TRUE)
  outside <- Filter(function(one) has_own_numbers(one) || !is.null(word_levels(one)), outside)
  variables <- c(columns[places(2)], outside)
  for (at in places(2)) columns[[at]] <- read_response(columns[[at]], names(columns)[at], side)
  outside <- Map(read_response, outside, names(outside), list(side))
  response <- evaluate_formula(eval(side, c(columns, outside), home), "`data`", "formula")
  name <- if (is.name(side)) as.character(side) else deparse1(side)
  parts <- vector_parts(name_response(response, side), table$time, NULL, name)
  if (!is.null(table$time)) {
    parts[time_fields] <- table[time_fields]
  }
  parts$response <- if (!is.null(data) || is.call(side)) side
  parts$levels <- column_levels(variables[is_bare(names(variables), side)])
  terms <- regressor_terms(formula, table, size_at)
  used <- c(places(2), which(names(columns) %in% all.vars(terms)), table$time_at, size_at)
  parts$others <- columns[setdiff(seq_along(columns), used)]
  in_rows <- if (is.data.frame(data)) names(columns)
  parts$regressors <- formula_regressors(terms, columns, home, parts, in_rows)
  parts <- c(parts, if (is.null(data)) list(sizes = sizes) else table_sizes(sizes, table))
  parts <- with_offset(parts, offsets, columns, home, family)
  if (family == "binomial" && NCOL(response) == 2) split_successes(parts, side) else parts
}

#' A variable of the left side as numbers, before `log()` or `cbind()` can misread its class
#' @inheritParams as_outcomes
#' @noRd
read_response <- function(column, name, side, levels = word_levels(column)) {
  bare <- is_bare(name, side)
  numerals <- is_text(column) && (bare || looks_like_numbers(column))
  # A function of the user's choice may need the class, as `as.numeric(period, "hours")` does.
  classed <- has_own_numbers(column) && is.null(dim(column)) && (bare || !isS4(column))
  if (numerals || (classed && !is_timed(column))) as_outcomes(column, name, levels) else column
}

#' @return Logical: whether each variable is a column of the left side as it stands.
#' @noRd
is_bare <- function(names, side) {
  names %in% if (is.name(side) || rlang::is_call(side, "cbind")) as.character(side)
}

check_formula_call <- function(formula, data, value, xreg) {
  if (length(formula) != 3) {
    stop_vsbt(
      "The formula has no left side.", "Put the series there, as in `y ~ a + b`.", "formula"
    )
  }
  if (!is.null(value) || !is.null(xreg)) {
    stop_vsbt(
      "`value` and `xreg` cannot be used with a formula.",
      "Put the value on its left side and the regressors on its right.", "formula"
    )
  }
  if (!is.null(data) && !is.list(data) && !is.matrix(data)) {
    stop_argument("data", "a data frame", data)
  }
}

#' The right side of a formula, where `.` leaves out the time, keys, sizes and row numbers
#' @noRd
regressor_terms <- function(formula, table, size_at) {
  columns <- table$columns
  empty <- which(vapply(columns, is_empty_column, NA))
  others <- setdiff(
    names(columns)[setdiff(seq_along(columns), c(
      table$time_at, table$keys, size_at, row_number_column(table), empty
    ))],
    all.vars(formula[[2]])
  )
  dot <- Reduce(function(sum, name) call("+", sum, as.name(name)), others, 1)
  formula[[3]] <- do.call(substitute, list(formula[[3]], list(. = call("(", dot))))
  terms <- evaluate_formula(stats::terms(formula), "`data`", "formula")
  if (any(attr(terms, "term.labels") == deparse1(formula[[2]], backtick = TRUE))) {
    stop_vsbt(
      "The formula has the series on both sides.", "For its own past, use `order =`.", "formula"
    )
  }
  # Made anew from the labels, so that variables taken out with `-` are not asked of
  # `newdata`, and with the intercept that every regime has.
  kept <- lapply(attr(terms, "term.labels"), str2lang)
  right <- Reduce(function(sum, term) call("+", sum, term), kept, 1)
  stats::terms(stats::as.formula(call("~", right), env = emptyenv()))
}

#' Run the user's expressions, turning their errors into ours
#' @param source String: where the variables come from, for the message.
#' @noRd
evaluate_formula <- function(code, source, kind) {
  tryCatch(code, error = function(error) {
    stop_vsbt(
      paste("The formula cannot be evaluated:", conditionMessage(error)),
      sprintf("Check its terms against the columns of %s.", source), kind
    )
  })
}

#' What a formula takes from outside its data, as plain values that `saveRDS()` keeps
#'
#' @param home Environment of the formula.
#' @return List of `constants`, and of `functions`: the code that gives each one.
#' @noRd
capture_scope <- function(terms, variables, home) {
  called <- setdiff(all.names(terms), all.vars(terms))
  functions <- lapply(stats::setNames(nm = called), function(name) {
    found <- get0(name, home, mode = "function")
    owner <- if (!is.null(found)) environment(found)
    if (is.null(owner)) {
      return(NULL)
    }
    if (isNamespace(owner) && identical(found, owner[[name]])) {
      return(call(":::", as.name(getNamespaceName(owner)), as.name(name)))
    }
    str2lang(deparse1(found, collapse = "\n"))
  })
  outside <- setdiff(all.vars(terms), variables)
  constants <- lapply(stats::setNames(nm = outside), get0, envir = home)
  list(
    constants = Filter(function(constant) is.atomic(constant) && !is.null(constant), constants),
    functions = Filter(Negate(is.null), functions)
  )
}

#' @param scope From `capture_scope()`.
#' @return Environment in which to evaluate the formula again.
#' @noRd
restore_scope <- function(scope) {
  home <- list2env(scope$constants, parent = globalenv())
  list2env(lapply(scope$functions, eval, envir = home), parent = home)
}
