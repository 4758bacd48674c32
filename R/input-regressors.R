# Regressors as a numeric matrix, with a recipe that makes the same columns from new data.
#
# A recipe is a plain list: `variables` (the columns that new data must have), `text`
# (those of them that are categories), `levels` (of each categorical term), `unnamed`
# (whether the names are ours) and, for a formula, `terms`, `scope` and `shifted` (the terms that
# move a variable in time). `kinds` holds an empty copy of each variable that is a time or duration.

most_regressors <- 2000L
# The engine's own limit.
most_unshrunk_regressors <- 100L

#' @param xreg `NULL`, a vector, a matrix, or a data frame or list of columns.
#' @param wanted List with the `time` and `tsp` of the series.
#' @return `NULL`, or a list of `matrix` and `recipe`.
#' @noRd
xreg_regressors <- function(xreg, wanted) {
  if (length(xreg) == 0) {
    return(NULL)
  }
  if (!is.atomic(xreg) && !is.list(xreg)) {
    stop_argument("xreg", "a vector, a matrix, a data frame or names of columns", xreg)
  }
  check_regressor_count(if (is.list(xreg)) length(xreg) else NCOL(xreg))
  columns <- table_columns(align_rows(xreg, wanted, "xreg"))
  unnamed <- is.null(if (is.list(xreg)) names(xreg) else colnames(xreg))
  if (unnamed) names(columns) <- paste0("xreg", if (length(columns) > 1) seq_along(columns))
  names(columns) <- make.unique(names(columns))
  # The columns of a data frame belong to its rows, whatever times they once had.
  if (!is.data.frame(xreg)) columns <- align_variables(columns, wanted)
  rows <- vapply(columns, NROW, 0L)
  if (any(rows != rows[1])) stop_argument("xreg", "columns of one length", xreg)
  columns <- Map(read_regressor, columns, names(columns))
  recipe <- new_recipe(columns, columns, unnamed = unnamed)
  list(matrix = regressor_matrix(columns, recipe), recipe = recipe)
}

#' @param terms From `regressor_terms()`.
#' @param columns Named list: the data.
#' @param home Environment of the formula, for variables that are not in the data.
#' @inheritParams aligned_frame
#' @inherit xreg_regressors return
#' @noRd
formula_regressors <- function(terms, columns, home, parts, in_rows) {
  if (length(attr(terms, "term.labels")) == 0) {
    return(NULL)
  }
  n <- NROW(parts$value)
  variables <- lapply(stats::setNames(nm = all.vars(terms)), function(name) {
    if (name %in% names(columns)) columns[[name]] else get0(name, home)
  })
  by_row <- vapply(variables, function(variable) NROW(variable) == n || is_timed(variable), NA)
  variables <- variables[names(variables) %in% names(columns) | by_row]
  variables <- Map(read_regressor, variables, names(variables))
  environment(terms) <- home
  frame <- aligned_frame(terms, variables, parts, in_rows)
  # These terms remember what poly(), scale() and their like learnt from the data.
  terms <- attr(frame, "terms")
  environment(terms) <- NULL
  recipe <- new_recipe(
    variables, frame,
    unnamed = FALSE, terms = terms, scope = capture_scope(terms, names(variables), home),
    shifted = attr(frame, "shifted")
  )
  list(matrix = regressor_matrix(frame, recipe), recipe = recipe)
}

regressor_frame <- function(terms, variables, source, kind) {
  evaluate_formula(stats::model.frame(terms, variables, na.action = stats::na.pass), source, kind)
}

#' Text is numbers if it looks like numbers, and otherwise categories, as a factor always is
#' @noRd
read_regressor <- function(column, name) {
  if (is.character(column)) {
    return(if (looks_like_numbers(column)) as_numbers(column, name) else clean_text(column))
  }
  plain <- !has_own_numbers(column) || is_timed(column) || is.matrix(column)
  if (plain) column else as_doubles(column, name)
}

new_recipe <- function(variables, frame, ...) {
  levels <- lapply(Filter(is_text, as.list(frame)), function(column) {
    if (is.factor(column)) levels(factor(column)) else sort(unique(column), method = "radix")
  })
  for (name in names(levels)) check_regressor_count(length(levels[[name]]) - 1, name)
  temporal <- Filter(function(column) is_time_class(column) || is_duration(column), variables)
  list(
    variables = names(variables), text = names(Filter(is_text, variables)), levels = levels,
    kinds = lapply(temporal, function(column) column[0]), ...
  )
}

# A factor of very many levels is most likely the names of the rows.
check_regressor_count <- function(count, name = NULL) {
  most <- if (is.null(name)) most_regressors else most_unshrunk_regressors
  if (count > most) {
    source <- if (is.null(name)) "There are" else sprintf("The categories of `%s` make", name)
    stop_vsbt(
      sprintf("%s %d regressors; the limit is %d.", source, count, most),
      "Use fewer: a factor counts once for each level after its first.", "regressors"
    )
  }
}

#' Among many regressors, a few gaps in each can leave no row
#' @noRd
check_complete_rows <- function(series) {
  if (is_panel(series) || !anyNA(series$xreg) || count_usable(series) >= fewest_observations) {
    return(invisible())
  }
  gaps <- colSums(is.na(series$xreg))
  worst <- list_names(colnames(series$xreg)[order(-gaps)[seq_len(sum(gaps > 0))]])
  stop_vsbt(
    sprintf("Fewer than %d rows have a value and all their regressors.", fewest_observations),
    sprintf("Fill in or leave out those with the most gaps: %s.", worst), "regressors"
  )
}

check_unshrunk_count <- function(series) {
  count <- length(colnames(series$xreg))
  if (count > most_unshrunk_regressors) {
    stop_vsbt(
      sprintf("There are %d regressors; the limit is %d.", count, most_unshrunk_regressors),
      "Use fewer. In a panel, or under a prior on the coefficients or noise, they are unshrunk.",
      "regressors"
    )
  }
}

#' @param frame Named list of columns; with a formula, its model frame.
#' @return Double matrix with column names, and no intercept.
#' @noRd
regressor_matrix <- function(frame, recipe) {
  labels <- names(frame)
  for (j in seq_along(frame)) {
    frame[[j]] <- code_regressor(frame[[j]], labels[j], recipe$levels[[labels[j]]])
  }
  if (is.null(recipe$terms)) {
    blocks <- Map(regressor_block, frame, labels)
    check_regressor_count(sum(vapply(blocks, ncol, 0L)))
    return(do.call(cbind, unname(blocks)))
  }
  terms <- attr(frame, "terms")
  check_regressor_count(ncol(stats::model.matrix(terms, frame[1, , drop = FALSE])) - 1)
  design <- stats::model.matrix(terms, frame)[, -1, drop = FALSE]
  dimnames(design) <- list(NULL, gsub("`", "", colnames(design), fixed = TRUE))
  design
}

#' One variable as doubles, or as a factor with treatment contrasts whatever the options say
#' @noRd
code_regressor <- function(column, name, levels) {
  if (is.null(levels)) {
    if (is_time_class(column)) column <- time_numbers(column)
    if (NCOL(column) == 1 || is.list(column)) {
      return(as_numbers(column, name))
    }
    numbers <- lapply(seq_len(ncol(column)), function(j) as_numbers(column[, j], name))
    return(matrix(unlist(numbers), nrow(column), dimnames = list(NULL, colnames(column))))
  }
  coded <- factor(as.character(column), levels)
  unseen <- which(is.na(coded) & !is.na(column))
  if (length(unseen) > 0) {
    stop_vsbt(
      sprintf(
        "`%s` has the new level %s of `newdata`.", name, show_entry(as.character(column), unseen[1])
      ),
      sprintf("The fit knows only %s.", list_names(levels)), "newdata"
    )
  }
  if (length(levels) < 2) {
    return(as.double(coded) - 1)
  }
  attr(coded, "contrasts") <- stats::contr.treatment(levels)
  coded
}

regressor_block <- function(column, name) {
  if (is.factor(column)) column <- attr(column, "contrasts")[as.integer(column), , drop = FALSE]
  suffix <- if (is.matrix(column)) colnames(column) %||% seq_len(ncol(column))
  matrix(column, NROW(column), dimnames = list(NULL, paste0(name, suffix)))
}
