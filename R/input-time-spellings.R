# How logs, shells and databases write a date-time, as a date followed by a clock reading.

# Each is a Perl regex and its replacement, and they are applied in turn.
time_respellings <- list(
  # [01/Mar/2021:10:00:00 +0000]
  brackets = c("^\\[(.*)\\]$", "\\1"),
  # 10:00:00 GMT+0100 (Central European Time), and 10:00:00 +0100 CET
  zone_twice = c("(:\\d\\d.*[-+]\\d\\d:?\\d\\d) ?(?:\\(.*\\)|\\[.*\\]|[A-Z]{3,5})$", "\\1"),
  # Mon Mar  1 10:00:00 2021, with any zone before the year or after it
  year_last = c(
    "^([A-Za-z][A-Za-z ,.]+\\d\\d?) +(\\d\\d?:\\d\\d.*?) (\\d{4})( \\S+)?$", "\\1 \\3 \\2\\4"
  ),
  # 01/Mar/2021:10:00:00 and 01MAR21:10:00
  colon_after_year = c("^(\\d\\d?[-/]?[A-Za-z]{3}[-/]?\\d{2,4}):(?=\\d\\d?:)", "\\1 "),
  # 2021:03:01 10:00:00
  colons_in_date = c("^(\\d{4}):(\\d\\d):(\\d\\d)\\b", "\\1-\\2-\\3"),
  # March 1, 2021 at 10:00
  at = c(" (?:at|AT|-) (?=\\d\\d?:\\d\\d)", " "),
  # 01-MAR-21 10.00.00 and 2021-03-01_10-00-00
  clock_marks = c("^(\\S{8,11})[-T_ ](\\d\\d?)([-.])(\\d\\d)\\3(\\d\\d)(?!\\d)", "\\1 \\2:\\4:\\5"),
  # 3/13/2021 2 PM
  bare_hour = c("(?<=\\d|\\d,) (\\d\\d?) ?(?=[AaPp]\\.?[Mm]\\b)", " \\1:00 "),
  # 20210301_1000 and 20210301100000Z
  packed = c("^(\\d{8})(?:[-_ ](?=\\d\\d(?!:))|(?=\\d{2,6}(?:\\.\\d+)? ?[-+A-Z]))", "\\1T")
)

#' @param text Character, from `clean_text()`.
#' @return Character. An entry of any other form is as it was, but for the kind of its spaces.
#' @noRd
respell_times <- function(text) {
  # The usual forms are passed over, which keeps a long column quick.
  usual <- "^\\d{1,4}[-/.]\\d\\d?[-/.]\\d{1,4}(?:[T ]\\d\\d?:[-+:.\\d]+(?:Z| [AP]M)?)?$"
  rows <- which(!grepl(usual, text, perl = TRUE, useBytes = TRUE) & !is.na(text))
  # By bytes, since a file of UTF-8 may have been read in another locale.
  spaces <- "\\xc2\\xa0|\\xe2\\x80[\\x80-\\x8a\\xaf]|\\t"
  unusual <- text[rows]
  is_latin <- Encoding(unusual) == "latin1"
  unusual[is_latin] <- enc2utf8(unusual[is_latin])
  unusual <- gsub(spaces, " ", unusual, perl = TRUE, useBytes = TRUE)
  for (rule in time_respellings) unusual <- sub(rule[1], rule[2], unusual, perl = TRUE)
  replace(text, rows, unusual)
}
