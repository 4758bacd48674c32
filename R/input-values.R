# From a column of anything to plain doubles.

#' The values of a series
#' @param x Anything.
#' @param name String: what to call it in messages.
#' @return Double without attributes: `x` itself, not a copy, if it is one already.
#' @noRd
series_values <- function(x, name) {
  check_single_series(x, name)
  value <- as_outcomes(x, name)
  check_observed(value, name)
  if (anyNA(value) && any(is.nan(value))) value[is.nan(value)] <- NA
  value
}

#' @param note `NULL`, or a string: why values may be missing.
#' @noRd
check_observed <- function(value, name, note = NULL) {
  observed <- if (anyNA(value)) sum(observed_rows(value)) else NROW(value)
  if (observed == 0) {
    stop_vsbt(
      sprintf("All values of `%s` are missing.", name),
      c(sprintf("A fit needs at least %d observed values.", fewest_observations), note), "values"
    )
  }
  if (observed < fewest_observations) {
    stop_vsbt(
      sprintf("`%s` has too few observed values: %d.", name, observed),
      c(sprintf("A fit needs at least %d.", fewest_observations), note), "values"
    )
  }
}

check_single_series <- function(x, name) {
  refuse <- function(cause, cure) stop_vsbt(paste0("`", name, "` ", cause), cure, "values")
  if (length(x) == 0) {
    refuse("is empty (length 0).", sprintf("A fit needs at least %d values.", fewest_observations))
  }
  if (is.list(x) && !is_time_class(x)) {
    refuse("is a list, not a series.", "Use `unlist()` for one series, or `vsbt_many()` for many.")
  }
  if (prod(dim(x)[-1]) > 1) {
    refuse(
      sprintf("has %d columns, but a series has one.", prod(dim(x)[-1])),
      c(
        "Choose one column, or use `vsbt_many()` to fit each.",
        if (!is.object(x)) "If one of them is the time, convert it with `as.data.frame()`."
      )
    )
  }
  if (is.character(x) && length(x) == 1 && !is_numeral(clean_text(x))) {
    refuse("is one string, not a series.", "If it names a file, read that with `read.csv()`.")
  }
  if (length(x) > most_rows) {
    refuse(
      sprintf("has %.0f values; the limit is 100 million.", length(x)),
      "Aggregate it, or fit it in parts."
    )
  }
}

#' @param x Vector of numbers, logicals, or numerals as text or factor.
#' @return Double without attributes, finite or missing.
#' @noRd
as_numbers <- function(x, name) {
  load_class_methods(x)
  if (is_text(x)) {
    x <- parse_numerals(x, name)
  } else if (is.complex(x)) {
    stop_vsbt(
      sprintf("`%s` is complex, but a series holds real numbers.", name),
      "Take `Re()`, `Im()` or `Mod()` of it.", "values"
    )
  } else if (!is_quantity(x)) {
    stop_vsbt(
      sprintf("`%s` must hold numbers, but its class is %s.", name, class(x)[1]),
      if (is_time_class(x)) "Pass the values first, and the times as `time =`.", "values"
    )
  }
  value <- as_doubles(x, name)
  # The sum finds an infinity in one pass, with nothing allocated.
  if (!is.finite(sum(value, na.rm = TRUE)) && any(is.infinite(value))) {
    row <- which.max(is.infinite(value))
    stop_vsbt(
      sprintf("`%s` is infinite (%s) in row %d.", name, value[row], row),
      "Replace infinite values with NA: missing values keep their place.", "values"
    )
  }
  value
}

is_text <- function(x) is.character(x) || is.factor(x)

is_quantity <- function(x) {
  inherits(x, "difftime") || ((is.numeric(x) || is.logical(x)) && !is_time_class(x))
}

#' Has `x` a class that may mean other numbers than it stores?
#' @noRd
has_own_numbers <- function(x) {
  plain <- c(
    "ts", "mts", "msts", "zoo", "zooreg", "xts", "matrix", "array", "table", "xtabs", "AsIs"
  )
  is.object(x) && !all(class(x) %in% plain) && is_quantity(x) && !is_duration(x)
}

#' Numbers as their class means them, by its own `as.double()` and `is.na()`
#' @noRd
as_doubles <- function(x, name) {
  if (!has_own_numbers(x)) {
    return(bare_numbers(x))
  }
  load_class_methods(x)
  numbers <- tryCatch(replace(as.double(x), is.na(x), NA), error = function(error) NULL)
  if (!is.double(numbers) || length(numbers) != length(x)) {
    stop_vsbt(
      sprintf("`%s` is of class %s, which `as.double()` cannot convert.", name, class(x)[1]),
      "Convert it to plain numbers first.", "values"
    )
  }
  as.vector(numbers)
}

#' A duration in the given units; anything else as it is
#' @noRd
in_units <- function(x, units) {
  if (inherits(x, c("Period", "Duration"))) x <- as.difftime(as_doubles(x, "x"), units = "secs")
  if (inherits(x, "difftime")) as.double(x, units = units) else x
}

#' The stored numbers, whatever the class: only integer64 stores something else
#' @noRd
bare_numbers <- function(x) {
  if (!inherits(x, "integer64")) {
    return(as.double(unclass(x)))
  }
  load_class_methods(x)
  as.double(x)
}

#' Text that is safe to match: valid, trimmed, and `NA` where blank
#' @noRd
clean_text <- function(x) {
  text <- valid_text(as.character(x))
  if (is.object(x)) text[is.na(x)] <- NA
  padded <- which(grepl("^[^!-~]|[^!-~]$", text, perl = TRUE, useBytes = TRUE))
  text[padded] <- trimws(enc2utf8(text[padded]), whitespace = "[\\h\\v\ufeff]")
  text[text %in% c("", "NA")] <- NA
  text
}

#' Bytes of an unknown code page are shown as `<e9>`, since they would stop any regex
#' @noRd
valid_text <- function(text) {
  invalid <- which(!validEnc(text))
  text[invalid] <- iconv(text[invalid], "UTF-8", "UTF-8", sub = "byte")
  text
}

is_numeral <- function(text) {
  grepl("^([-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?|NaN)$", text, perl = TRUE)
}

#' Up to 200 entries from all over a text column, to judge what it holds
#' @noRd
sample_text <- function(x) {
  rows <- if (length(x) <= 200) seq_along(x) else round(seq(1, length(x), length.out = 200))
  text <- clean_text(x[rows])
  text[!is.na(text)]
}

#' Is this text meant as numbers, even if spelt as "1,5", "$3" or "12 %"?
#' @noRd
looks_like_numbers <- function(x) {
  text <- sample_text(x)
  spelt <- grepl("^[^A-Za-z0-9]{0,4}\\d[^A-Za-z/:-]*$", text, perl = TRUE)
  length(text) > 0 && mean(spelt | is_numeral(text)) >= 0.5
}
