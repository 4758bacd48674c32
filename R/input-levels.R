# Words as the values of a series. As in `glm()`, the first of two levels is 0 and the second is 1.

#' The levels of a factor or of text, in order, if all its entries are words
#'
#' Unused levels count only in a factor of two, whose second may be yet to come.
#' @param x Anything.
#' @return Character, or `NULL`.
#' @noRd
word_levels <- function(x) {
  # "12 kg" and "$3" are meant as numbers, and "stage 1" is not.
  are_words <- function(text) !any(grepl("^\\PL*\\p{Nd}|^NaN$", enc2utf8(text), perl = TRUE))
  if (!is_text(x) || !are_words(sample_text(x))) {
    return(NULL)
  }
  used <- setdiff(clean_text(unique(as.vector(x))), NA)
  if (length(used) == 0 || !are_words(used)) {
    return(NULL)
  }
  if (!is.factor(x)) {
    return(used[order(ascii_lower(used), used, method = "radix")])
  }
  declared <- setdiff(clean_text(levels(x)), NA)
  if (length(declared) == 2) declared else intersect(declared, used)
}

#' @param columns Named list.
#' @return List with the two levels of each column of words, by its name. `NULL` if there is none.
#' @noRd
column_levels <- function(columns) {
  levels <- Filter(function(own) length(own) == 2, lapply(columns, word_levels))
  if (length(levels) > 0) levels
}

#' The same for the values of a series, as they were given
#' @param names Character: one for each column.
#' @noRd
value_levels <- function(x, names) {
  if (is.list(x) || is_text(x)) {
    column_levels(stats::setNames(if (length(names) > 1) table_columns(x) else list(x), names))
  }
}

#' The values of a series as numbers, which for two words are 0 and 1
#' @param levels Character, or `NULL` if the series holds numbers.
#' @noRd
as_outcomes <- function(x, name, levels = word_levels(x)) {
  if (is.null(levels) || !is_text(x)) {
    return(as_numbers(x, name))
  }
  if (length(levels) != 2) stop_levels(levels, name, is.ordered(x))
  text <- clean_text(x)
  value <- match(text, levels) - 1
  unknown <- which(is.na(value) & !is.na(text))
  if (length(unknown) > 0) {
    stop_vsbt(
      sprintf("`%s` has %s, which is a new level.", name, show_entry(text, unknown[1])),
      sprintf("The series has only %s.", paste(quote_levels(levels), collapse = " and ")), "values"
    )
  }
  value
}

quote_levels <- function(levels) encodeString(levels, quote = "\"")

stop_levels <- function(levels, name, is_ordered) {
  quoted <- quote_levels(shorten(levels, 60))
  if (length(levels) == 1) {
    stop_vsbt(
      sprintf("`%s` has only one level, %s, which could be 0 or 1.", name, quoted),
      "Name both with `factor(x, levels = )`: the first is 0.", "values"
    )
  }
  markers <- c("n/a", "#n/a", "null", "missing", "-", "--", "?", ".")
  markers <- quoted[ascii_lower(levels) %in% markers]
  stop_vsbt(
    sprintf(
      "`%s` has %s levels, but only two can be taken as 0 and 1: %s.",
      name, format_count(length(levels)), list_first(quoted, 8)
    ),
    c(
      if (length(markers) > 0) sprintf("If %s is a missing value, make it NA.", markers[1]),
      if (is_ordered) "To follow their order, fit `as.integer(x)`.",
      sprintf("For one level against the rest, fit `x == %s`.", quoted[1]),
      "For the shares of all levels together, fit `sapply(levels(factor(x)), \"==\", x)`."
    ),
    "values"
  )
}

#' The levels that a column of a series was read with
#' @return Character, or `NULL` if it held numbers.
#' @noRd
series_levels <- function(series, name) {
  if (is.matrix(series$value)) series[["levels"]][[name]] else series[["levels"]][[1]]
}

#' @return Character, for the print: which level is 1, in each column that differs.
#' @noRd
describe_levels <- function(series) {
  levels <- series[["levels"]]
  words <- vapply(levels, function(own) {
    quoted <- quote_levels(shorten(own, 20))
    sprintf("%s is 1 and %s is 0", quoted[2], quoted[1])
  }, "")
  if (length(levels) < NCOL(series$value) || length(unique(words)) > 1) {
    words <- sprintf("%s in %s", words, shorten(names(levels), 20))
  }
  if (length(levels) > 0) list_first(unique(words), 3)
}
