# The size behind each value: its weight, its exposure or its number of trials.

size_kinds <- c("weights", "exposure", "trials")

is_column_name <- function(x) is.character(x) && length(x) == 1

#' @param sizes Named list: each is `NULL`, a vector or the name of a column.
#' @return Named integer: the places of the columns that `sizes` names.
#' @noRd
size_places <- function(sizes, columns) {
  named <- Filter(is_column_name, sizes)
  vapply(names(named), function(kind) find_column(columns, named[[kind]], kind), 0L)
}

#' Replace the names of columns by the columns
#' @param table From `as_table()`.
#' @return List of `sizes`, and `size_names`: the column that each came from.
#' @noRd
table_sizes <- function(sizes, table) {
  at <- size_places(sizes, table$columns)
  sizes <- lapply(sizes, trim_untimed, table)
  sizes[names(at)] <- lapply(table$columns[at], drop_times)
  list(sizes = sizes, size_names = lapply(at, function(place) names(table$columns)[place]))
}

#' Give a series its sizes, check its values against them, and blank the rows that have none
#'
#' @param series A `vsbt_series`, or the `value`, `name`, `time` and `tsp` of one in the making.
#' @param sizes Named list of vectors.
#' @param size_names Named list of strings: the columns that they came from, if any.
#' @noRd
with_sizes <- function(series, sizes, family, size_names = NULL) {
  series <- sized_rows(series, sizes, family, size_names)
  if (length(sizes) > 0) {
    note <- sprintf("A value is missing where %s is 0 or missing.", list_names(series$size_names))
    check_observed(series$value, series$name, note)
  }
  series
}

#' The same for any number of rows
#' @noRd
sized_rows <- function(series, sizes, family, size_names) {
  for (kind in names(sizes)) {
    name <- size_names[[kind]] %||% kind
    series[[kind]] <- read_size(sizes[[kind]], kind, name, series)
    series$size_names[[kind]] <- name
    if (inherits(sizes[[kind]], "difftime")) series$size_units[[kind]] <- units(sizes[[kind]])
  }
  series <- check_family_values(series, family)
  for (kind in names(sizes)) {
    # The index is recycled over the columns of a matrix.
    series$value[is.na(series[[kind]]) | series[[kind]] == 0] <- NA
  }
  series
}

read_size <- function(size, kind, name, series) {
  n <- NROW(series$value)
  if (is_column_name(size)) {
    stop_vsbt(
      sprintf("`%s = \"%s\"` names a column, but there is no table.", kind, valid_text(size)),
      sprintf("Pass the whole data frame, or give `%s` as a vector.", kind)
    )
  }
  if (is.data.frame(size) && length(size) == 1) size <- size[[1]]
  if (!is.atomic(size) || NCOL(size) > 1) {
    stop_argument(kind, "a vector or the name of a column", size)
  }
  # The row numbers of a finished series without times are not times to align with.
  wanted <- if (!identical(series$calendar$kind, "index")) series
  size <- as_numbers(align_rows(size, wanted, name), name)
  if (length(size) == 1 && kind != "weights") size <- rep(size, n)
  check_one_per_row(kind, length(size), n, "entries")
  check_size_values(size, kind, function(wrong, cure) {
    refuse_entry(wrong, size, name, cure, series)
  })
}

#' @param refuse Function of a logical vector and a cure, which stops if any entry is `TRUE`.
#' @return `size`, with trials rounded.
#' @noRd
check_size_values <- function(size, kind, refuse) {
  refuse(size < 0, sprintf("`%s` cannot be negative: use NA for what is not known.", kind))
  if (kind != "trials") {
    return(size)
  }
  refuse(is_fractional(size), "`trials` must be whole numbers.")
  round(size)
}

#' Beyond the rounding that a rate times a total leaves, as in `0.07 * 100`
#' @noRd
is_fractional <- function(x) abs(x - round(x)) > 1e-8 + 1e-14 * abs(x)

#' Stop at the first entry that is `wrong`, showing it with its row
#' @param entries Double vector, or matrix with column names, of the shape of `wrong`.
#' @param beside `NULL`, or a function of the row that gives more of the sentence.
#' @noRd
refuse_entry <- function(wrong, entries, name, cure, series, beside = NULL) {
  if (!any(wrong, na.rm = TRUE)) {
    return(invisible())
  }
  at <- which.max(wrong)
  row <- (at - 1) %% NROW(entries) + 1
  if (is.matrix(entries)) name <- colnames(entries)[(at - 1) %/% nrow(entries) + 1]
  # The rows of a finished series may have been sorted, so its time is shown too.
  timed <- inherits(series, "vsbt_series") && series$calendar$kind != "index"
  stop_vsbt(
    paste0(
      sprintf("`%s` is %.15g in row %d", name, entries[at], row),
      if (timed) sprintf(" (%s)", format_times(series, series$time[row])),
      if (!is.null(beside)) beside(row), "."
    ),
    cure, "values"
  )
}

#' Refuse values that the family cannot have
#'
#' @param series A `vsbt_series`, finished or in the making.
#' @param family String. Under "auto", exposure means "count" and trials mean "binomial".
#' @return The series, invisibly, with counts that were whole but for rounding made whole.
#' @noRd
check_family_values <- function(series, family) {
  family <- implied_family(series, family)
  value <- series$value
  refuse <- function(wrong, cure, size = NULL) {
    beside <- if (!is.null(size)) {
      function(row) {
        sprintf(", where `%s` is %.15g", series$size_names[[size]] %||% size, series[[size]][row])
      }
    }
    refuse_entry(wrong, value, series$name, cure, series, beside)
  }
  if (family == "log") {
    refuse(value <= 0, c(
      "`family = \"log\"` needs values above 0.",
      "Use `family = \"count\"` for counts, or `family = \"continuous\"`."
    ))
  }
  if (!family %in% c("count", "binomial")) {
    return(invisible(series))
  }
  value <- without_jitter(value)
  if (family == "binomial" && is.null(series$trials)) {
    refuse(value != 0 & value != 1, c(
      "Without `trials`, `family = \"binomial\"` needs values of 0 and 1.",
      "Give the number of successes as the value, and the number of attempts in `trials =`."
    ))
  }
  refuse(value < 0, "A count cannot be negative: use NA for what is not known.")
  refuse(is_fractional(value), c(
    "A count is a whole number.",
    "For a rate or a share, give the count itself, with `exposure =` or `trials =`."
  ))
  series$value <- value <- round(value)
  if (!is.null(series$exposure)) {
    refuse(
      value > 0 & series$exposure == 0,
      "A count above 0 needs an exposure above 0: correct it, or make the count NA.", "exposure"
    )
  }
  if (!is.null(series$trials)) {
    refuse(
      value > series$trials,
      "Successes cannot exceed trials, which count successes and failures together.", "trials"
    )
  }
  invisible(series)
}

implied_family <- function(series, family) {
  implied <- c(exposure = "count", trials = "binomial")
  implied <- implied[!vapply(names(implied), function(kind) is.null(series[[kind]]), NA)]
  if (length(implied) > 1) {
    stop_vsbt(
      "`exposure` and `trials` cannot both be given.",
      "Use `trials` for successes out of a number of attempts, and `exposure` for other counts."
    )
  }
  if (length(implied) == 1 && !family %in% c("auto", implied)) {
    stop_vsbt(
      sprintf("`%s` is for `family = \"%s\"`, not \"%s\".", names(implied), implied, family),
      "Leave one of them out. For values that are means of several things, use `weights`."
    )
  }
  c(implied, family)[[1]]
}
