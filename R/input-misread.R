# Signs that a file was read with the wrong separator, heading or decimal mark.

#' `read.csv()` turns "1871;11,5" into the row name "1871;11" and the value 5
#' @noRd
check_separator <- function(table) {
  if (length(table$columns) != 1) {
    return(invisible())
  }
  entries <- table$row_names %||% table$columns[[1]]
  text <- if (is_text(entries)) sample_text(entries)
  joined <- grep("[;\t|]|\\d[-/]\\d+,|,\\d+[-/]\\d", text, value = TRUE, perl = TRUE)
  if (length(joined) <= length(text) / 2) joined <- joined_numbers(entries, names(table$columns))
  if (length(joined) > 0) {
    stop_vsbt(
      sprintf("The table has one column, with rows such as \"%s\".", substr(joined[1], 1, 60)),
      "Read its file with `read.csv()` for commas, `read.csv2()` for semicolons, or with `sep =`.",
      "columns"
    )
  }
}

#' `read.csv2()` turns "year,flow" and "1871,1120" into a column `year.flow` holding 1871.112
#' @param name String: the name of the column.
#' @return Character: its first entries if they hold a time beside a value, else `NULL`.
#' @noRd
joined_numbers <- function(column, name) {
  words <- strsplit(ascii_lower(name), "[., ]+")[[1]]
  text <- if (length(words) > 1) comma_entries(utils::head(column, 20))
  first <- sub(",.*", "", text)
  # As decimals, 1880 has lost its last zero.
  last <- substr(paste0(sub(".*,", "", text), "000"), 1, 4)
  timed <- is_count(first, years = !words[1] %in% time_names) || is_count(last, years = TRUE)
  if (timed) grep(",", text, fixed = TRUE, value = TRUE)
}

#' Entries as a file with decimal commas would have them
#' @return Character; `NULL` for a sequence such as 1871.5, 1872.5, which is a series.
#' @noRd
comma_entries <- function(column) {
  if (is_text(column)) {
    return(grep("^-?\\d", sample_text(column), value = TRUE))
  }
  numbers <- if (is.numeric(column) && NCOL(column) == 1) bare_numbers(column) else numeric()
  numbers <- numbers[is.finite(numbers)]
  if (length(unique(signif(diff(numbers), 6))) > 1) chartr(".", ",", sprintf("%.15g", numbers))
}

#' Are these at least five whole numbers in equal steps?
#' @param years Flag: must they be years too?
#' @noRd
is_count <- function(digits, years) {
  if (length(digits) < 5 || !all(grepl("^\\d{1,15}$", digits))) {
    return(FALSE)
  }
  numbers <- as.double(digits)
  steps <- diff(numbers)
  all(steps == steps[1] & steps != 0) && (!years || all(numbers %in% 1000:2200))
}

#' A title above the headings, or units below them, leave a row of words in every column
#' @noRd
check_heading_rows <- function(columns) {
  columns <- Filter(Negate(is_empty_column), columns)
  if (length(columns) < 2 || !all(vapply(columns, is_text, NA))) {
    return(invisible())
  }
  top <- lapply(columns, function(column) clean_text(column[1:10]))
  is_word <- function(text) grepl("^\\D+$|^\\pL+\\d?$", text, perl = TRUE) & !is_numeral(text)
  row <- which(Reduce(`&`, lapply(top, is_word)))[1]
  if (!is.na(row) && any(vapply(columns, looks_like_numbers, NA))) {
    stop_vsbt(
      sprintf(
        "The table has words, not data, in row %d: %s.", row, list_names(vapply(top, `[`, "", row))
      ),
      "If they are its headings, read the file with `skip =` or `header = TRUE`; else remove them.",
      "columns"
    )
  }
}

#' A file with no heading loses its first row to the column names
#' @noRd
check_heading <- function(time_name) {
  if (grepl("^X(\\d{4}|\\d{1,4}(\\.+\\w+)+)$", time_name, perl = TRUE)) {
    warn_vsbt(
      sprintf("The time column is named `%s`, which looks like a row of data.", time_name),
      "If the file has no heading, read it with `header = FALSE`.", "columns"
    )
  }
}

#' As `check_heading()`, for a lone column whose name could be one of its values
#' @param columns Named list: those of the table.
#' @noRd
check_value_heading <- function(columns) {
  name <- names(columns)
  # `read.csv()` turns -1.5 into `X.1.5`. `X1` is what several readers call a nameless column.
  lost <- sub("^X", "", sub("^X\\.", "-", name))
  if (length(columns) > 1 || name == "X1" || !is_numeral(lost) || !is.numeric(columns[[1]])) {
    return(invisible())
  }
  ends <- suppressWarnings(range(as_doubles(columns[[1]], name), finite = TRUE))
  if (isTRUE(abs(as.double(lost) - mean(ends)) <= 2 * diff(ends))) {
    warn_vsbt(
      sprintf("The column is named `%s`, which looks like its first value.", name),
      "If the file has no heading, read it with `header = FALSE`.", "columns"
    )
  }
}
