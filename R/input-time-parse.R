# Times from text. Nothing here asks the locale or the session's time zone.

#' @param text Character, from `clean_text()`.
#' @inheritParams read_times
#' @inherit read_times return
#' @noRd
parse_times <- function(text, name, known) {
  given <- !is.na(text)
  if (all(is_numeral(sample_text(text))) && all(is_numeral(text[given]))) {
    numbers <- utils::type.convert(c("0", text), as.is = TRUE)[-1]
    return(packed_fractions(text, known) %||% read_times(numbers, name, known))
  }
  periods <- parse_periods(text, known$frequency, known$origin)
  if (!is.null(periods)) {
    check_parsed(text, periods, name)
    return(list(time = periods))
  }
  fiscal <- fiscal_years(text, known)
  if (!is.null(fiscal)) {
    return(list(time = fiscal, style = "fiscal"))
  }
  # A long column has few distinct dates and clock readings, and each is parsed once.
  halves <- split_date_time(text)
  dates <- unique(halves$date[given])
  clocks <- unique(halves$clock[given])
  date_at <- match(halves$date, dates)
  clock_at <- match(halves$clock, clocks)
  clock <- parse_clocks(clocks)
  if (identical(dates, "")) {
    check_parsed(text, clock$seconds[clock_at], name)
    return(list(time = as.difftime(clock$seconds[clock_at], units = "secs"), style = "clock"))
  }
  fields <- date_fields(dates)
  check_parsed(text, fields$year[date_at] + clock$seconds[clock_at], name)
  date <- resolve_dates(fields, text[match(dates, halves$date)], name, known)
  days <- date$days[date_at]
  check_parsed(text, days, name, date$field_order)
  if (!is.null(date$note)) inform_vsbt(date$note, "century")
  times <- list(time = .Date(days))
  if (!identical(clocks, "")) {
    offset <- clock$offset[clock_at]
    times <- join_date_time(days * 86400 + clock$seconds[clock_at], offset, known$zone, clock$names)
    note_unnamed_zone(times, offset, known$zone, name)
  }
  c(times, list(style = date$style, field_order = date$field_order))
}

#' "2001/02" and "2002/03" are years, not months 13 months apart
#' @return Integer: the year in which each starts; `NULL` unless all are such years.
#' @noRd
fiscal_years <- function(text, known) {
  pattern <- "^(?:FY ?)?(?<start>\\d{4}) ?[-/\u2013] ?(?<end>\\d\\d|\\d{4})$"
  if (!all(grepl(pattern, sample_text(text), perl = TRUE))) {
    return(NULL)
  }
  years <- lapply(match_groups(pattern, text), as.integer)
  follows <- years$end == years$start + 1L | years$end == (years$start + 1L) %% 100L
  shown <- isTRUE(known$fiscal) || length(unique(stats::na.omit(years$start))) > 1
  if (shown && all(follows %in% TRUE | is.na(text))) years$start
}

split_date_time <- function(text) {
  text <- respell_times(text)
  start <- regexpr("[T_, ] *\\d\\d?:\\d\\d|T(?<=\\dT)\\d\\d", text, perl = TRUE)
  alone <- which(start < 0)
  start[alone] <- ifelse(grepl("^\\d\\d?:\\d\\d", text[alone], perl = TRUE), 1L, 1000L)
  list(date = substr(text, 1L, start - 1L), clock = substring(text, start))
}

#' @param pattern String: a Perl regex with named groups.
#' @return List with the text of each group: "" if unused, `NA` if nothing matches.
#' @noRd
match_groups <- function(pattern, text) {
  found <- regexpr(pattern, text, perl = TRUE)
  start <- attr(found, "capture.start")
  end <- start + attr(found, "capture.length") - 1L
  text[found < 0] <- NA
  lapply(stats::setNames(nm = colnames(start)), function(group) {
    substring(text, start[, group], end[, group])
  })
}

#' @return List of `seconds` since midnight (`NA` if unreadable) and the `offset` from UTC
#'   in seconds (`NA` if not given); and the `names` of any zones, such as "cet".
#' @noRd
parse_clocks <- function(text) {
  groups <- match_groups(paste0(
    "^[t, _]*(?<hour>\\d{1,2})(?::?(?<minute>\\d\\d)(?::?(?<second>\\d\\d(?:[.,]\\d+)?))?)?",
    " *(?:(?<half>[ap])\\.? ?m\\.?)? *(?<zone>z|utc|[a-z]{2,4}t)? *",
    "(?:(?<sign>[-+])(?<hours>[01]\\d)(?::?(?<minutes>[0-5]\\d))?)?$"
  ), ascii_lower(text))
  groups$second <- sub(",", ".", groups$second, fixed = TRUE)
  number <- function(group) replace(as.double(groups[[group]]), !nzchar(groups[[group]]), 0)
  hour <- number("hour")
  minute <- number("minute")
  second <- number("second")
  twelve <- groups$half != ""
  valid <- minute < 60 & second < 61 & !(twelve & hour > 12)
  hour <- ifelse(twelve, hour %% 12 + 12 * (groups$half == "p"), hour)
  seconds <- 3600 * hour + 60 * minute + second
  seconds[which(!valid | seconds > 86400)] <- NA
  seconds[text == ""] <- 0
  offset <- ifelse(groups$sign == "-", -1, 1) * (3600 * number("hours") + 60 * number("minutes"))
  by_name <- which(groups$sign == "")
  offset[by_name] <- zone_offsets(groups$zone[by_name])
  # A name of unknown offset is harmless only if every row has it.
  if (length(unique(groups$zone)) > 1) seconds[which(groups$zone != "" & is.na(offset))] <- NA
  list(seconds = seconds, offset = offset, names = unique(groups$zone))
}

check_parsed <- function(text, parsed, name, field_order = NULL) {
  wrong <- which(is.na(parsed) & !is.na(text))
  if (length(wrong) == 0) {
    return(invisible())
  }
  # In a column of years with one stray entry, that entry is the fault, not the years.
  row <- c(wrong[!is_numeral(text[wrong])], wrong)[1]
  stop_vsbt(
    sprintf("`%s` has %s, which cannot be read as a time.", name, show_entry(text, row)),
    c(
      if (!is.null(field_order)) {
        sprintf("The other rows have the %s first.", field_names[[substr(field_order, 1, 1)]])
      },
      "Correct or remove that row, or convert the column with `as.Date(..., format = )`.",
      "Forms such as 2021-03-01, 2021-03, 2021 Q1 and 1 Mar 2021 are read: see `?vsbt_input`."
    ),
    "time"
  )
}

#' Is this column text that is meant as dates or clock times, readable or not?
#' @noRd
looks_like_times <- function(column) {
  text <- if (is_text(column)) sample_text(column)
  if (length(text) == 0) {
    return(FALSE)
  }
  halves <- split_date_time(text)
  foreign <- "^\\d{1,2}[-./ ]+[^\\d\\s,.]{3,}[-./ ]+\\d{2,4}$|^\\d{4}[-/]\\d\\d"
  dated <- !is.na(date_fields(halves$date)$year) | grepl(foreign, text, perl = TRUE)
  mean((dated | halves$clock != "") & !is_numeral(text)) >= 0.5 || is_packed_time(text)
}
