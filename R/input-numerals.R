# Numbers that are written as text.

parse_numerals <- function(x, name) {
  text <- sub("\u2212", "-", clean_text(x), fixed = TRUE)
  wrong <- which(!is_numeral(text) & !is.na(text))
  if (length(wrong) > 0) {
    text <- ungrouped(text) %||% text
    wrong <- which(!is_numeral(text) & !is.na(text))
  }
  if (length(wrong) > 0) {
    stop_vsbt(
      sprintf("`%s` has %s, which is not a plain number.", name, show_entry(text, wrong[1])),
      numeral_cure(text, wrong), "values"
    )
  }
  numbers <- as.double(text)
  check_thousands_points(text, numbers, name)
  numbers
}

#' Take out the marks that group digits, if some entry shows which mark is the decimal one
#'
#' "1,015" may be either, and "1,5" two columns that were read as one. "1.015,7" and "1,015,000"
#' can be read in one way only, and so settle their column.
#' @param text Character, from `clean_text()`.
#' @return Character, in which entries of another form are left as they are; or `NULL`.
#' @noRd
ungrouped <- function(text) {
  # Spaces and apostrophes only ever group.
  text <- gsub("(?<=\\d)[\\h'\u2019](?=\\d)", " ", enc2utf8(text), perl = TRUE)
  by_point <- is_grouped(text, group = ",", decimal = ".")
  by_comma <- is_grouped(text, group = ".", decimal = ",")
  has_groups <- (by_point | by_comma) & grepl(" |[.,].*[.,]", text)
  # "1 963", "2 845" and so on are row numbers beside their values.
  if (!any(has_groups) || is_count(sub("\\D.*", "", utils::head(text, 20)), years = FALSE)) {
    return(NULL)
  }
  shows_point <- any(by_point & !by_comma)
  shows_comma <- any(by_comma & !by_point)
  if (shows_comma && !shows_point) {
    replace(text, by_comma, chartr(",", ".", gsub("[ .]", "", text[by_comma])))
  } else if (!shows_comma && (shows_point || !any(grepl("[.,]", text[by_point])))) {
    replace(text, by_point, gsub("[ ,]", "", text[by_point]))
  }
}

#' Digits in threes, in the twos of India or not grouped at all, and perhaps decimals
#' @param group,decimal Strings: the marks. A space may take the place of the first.
#' @noRd
is_grouped <- function(text, group, decimal) {
  whole <- sprintf(
    "\\d+|[1-9]\\d{0,2}(([%1$s]\\d{3})+|( \\d{3})+)|[1-9]\\d?([%1$s]\\d{2})+[%1$s]\\d{3}", group
  )
  grepl(sprintf("^[-+]?(%s)([%s]\\d+)?$", whole, decimal), text, perl = TRUE)
}

show_entry <- function(text, row) {
  entry <- if (nchar(text[row]) > 60) paste0(substr(text[row], 1, 57), "...") else text[row]
  sprintf("\"%s\" in row %d", entry, row)
}

numeral_cure <- function(text, wrong_rows) {
  entry <- text[wrong_rows[1]]
  if (grepl("^[-+]?[\\d., ]*(\\d,|\\d\\.\\d+[.,])\\d[\\d., ]*$", entry, perl = TRUE)) {
    return(c(marks_cure(entry, text), "If commas separate columns, use `read.csv()`."))
  }
  if (grepl("\\p{Nd}", entry, perl = TRUE) && !startsWith(entry, "#")) {
    return("Keep only the digits 0 to 9, a sign and a decimal point: no units or separators.")
  }
  c(
    "If it marks a missing value, replace it with NA, or list it in `na.strings =` when reading.",
    if (max(wrong_rows) <= 5) "If it is a heading, read the file with `skip =` or `header = TRUE`."
  )
}

#' @param entry String: one of `text` whose marks are in doubt.
#' @noRd
marks_cure <- function(entry, text) {
  if (grepl("[.,].*[.,]| ", entry)) {
    return("Write the whole column with one decimal mark, and any other only between thousands.")
  }
  c(
    "If commas mark decimals, convert the column with `chartr(\",\", \".\", x)`.",
    if (any(grepl("\\.\\d{3}$", text))) {
      "If points mark thousands too, first apply `gsub(\".\", \"\", x, fixed = TRUE)`."
    },
    if (grepl(",\\d{3}$", entry)) "If commas mark thousands, use `gsub(\",\", \"\", x)`."
  )
}

#' `read.csv2()` leaves "963" and "1.120" as text, and the second is not the smaller
#' @param text Character: plain numerals.
#' @param numbers Double: their values, with the point as a decimal point.
#' @noRd
check_thousands_points <- function(text, numbers, name) {
  whole <- !grepl(".", text, fixed = TRUE) & !is.na(numbers)
  pointed <- which(!whole & !is.na(numbers))
  may_group <- function(rows) all(grepl("^-?[1-9]\\d{0,2}\\.\\d{3}$", text[rows], perl = TRUE))
  if (length(pointed) == 0 || any(abs(numbers[whole]) >= 1000) || !may_group(pointed)) {
    return(invisible())
  }
  found <- sprintf("`%s` has %s", name, show_entry(text, pointed[1]))
  cure <- c(
    "If it does, convert the column with `gsub(\".\", \"\", x, fixed = TRUE)`.",
    "If it marks decimals, use `as.numeric(as.character(x))`."
  )
  if (any(whole) && max(abs(numbers[pointed])) < min(abs(numbers[whole]))) {
    beside <- show_entry(text, which.max(whole))
    cause <- sprintf("%s beside %s, so the point may mark thousands.", found, beside)
    stop_vsbt(cause, cure, "values")
  }
  if (length(pointed) >= fewest_observations) {
    cause <- paste0(found, ", which was read as a decimal, but every point may mark thousands.")
    warn_vsbt(cause, cure, "values")
  }
}
