# `offset(log(hours))` in a formula, which is the exposure of counts.

#' @return List of calls: the `offset()` terms of a formula.
#' @noRd
offset_terms <- function(formula) {
  terms <- evaluate_formula(stats::terms(formula, allowDotAsName = TRUE), "`data`", "formula")
  as.list(attr(terms, "variables"))[-1][attr(terms, "offset")]
}

#' @param parts As from `formula_parts()`.
#' @param terms List from `offset_terms()`.
#' @param columns Named list: the data.
#' @param home Environment of the formula.
#' @return `parts` with their exposure, and an `offset` from which new rows get theirs: its `terms`,
#'   the `code` of the exposure, the `variables` that this needs, and the `scope` of the rest.
#' @noRd
with_offset <- function(parts, terms, columns, home, family) {
  if (length(terms) == 0) {
    return(parts)
  }
  check_offset(parts, terms, family)
  code <- Reduce(function(one, other) call("*", one, other), lapply(terms, exposure_code))
  variables <- lapply(stats::setNames(nm = all.vars(code)), function(name) {
    if (name %in% names(columns)) columns[[name]] else get0(name, home)
  })
  # No column of new rows stands for `table$hours`, so they give the exposure itself.
  is_portable <- !any(vapply(variables, is.list, NA))
  is_own <- names(variables) %in% names(columns) | (is_portable & lengths(variables) > 1)
  variables <- variables[is_own]
  parts$offset <- list(
    terms = terms, code = code, variables = if (is_portable && any(is_own)) names(variables),
    scope = capture_scope(code, names(variables), home)
  )
  parts$sizes$exposure <- evaluate_exposure(code, variables, home, "`data`", "formula")
  parts$size_names$exposure <- if (is.name(code)) as.character(code) else deparse1(code)
  parts
}

is_log_offset <- function(term) rlang::is_call(term[[2]], "log", n = 1)

exposure_code <- function(term) if (is_log_offset(term)) term[[2]][[2]] else call("exp", term[[2]])

#' With no family given, only the logarithm of something, beside counts, is surely an exposure
#' @noRd
check_offset <- function(parts, terms, family) {
  refuse <- function(cause, cure) stop_vsbt(cause, cure, "formula")
  if (any(lengths(terms) != 2)) refuse("`offset()` takes one value.", "Write `offset(log(hours))`.")
  if (!is.null(parts$sizes$exposure)) {
    refuse("The `offset()` is an exposure, and so is `exposure`.", "Give only one of them.")
  }
  if (family == "binomial" || !is.null(parts$sizes$trials)) {
    refuse("Proportions cannot have an `offset()`.", "Make it a regressor.")
  }
  value <- if (is.numeric(parts$value)) bare_numbers(parts$value) else -1
  is_implied <- family == "auto" && all(vapply(terms, is_log_offset, NA)) &&
    !any(value < 0 | is_fractional(value), na.rm = TRUE)
  if (family != "count" && !is_implied) {
    refuse("Only counts can have an `offset()`, which is the logarithm of their exposure.", c(
      "For counts, give `family = \"count\"`.",
      if (family == "log") {
        "On a log scale, divide on the left: `I(y / a) ~ b`."
      } else {
        "Otherwise subtract it on the left: `I(y - a) ~ b`."
      }
    ))
  }
}

evaluate_exposure <- function(code, variables, home, source, kind) {
  variables <- Map(read_response, variables, names(variables), list(code))
  evaluate_formula(eval(code, variables, home), source, kind)
}
