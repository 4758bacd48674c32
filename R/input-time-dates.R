# The ways in which people write a date, and which field of "01/03/21" is which.

field_names <- c(d = "day", m = "month", y = "year")

# Each layout is tried in turn. A date in digits with the year last is "unsettled": its
# fields are stored as if the day came first, until the whole column decides.
date_layouts <- local({
  year <- "(?<year>\\d{4})"
  any_year <- "(?<year>\\d{4}|\\d\\d)"
  month <- "(?<month>\\d{1,2})"
  named <- "(?<month>[a-z]{3,9})"
  day <- "(?<day>\\d{1,2})"
  gap <- "[-/., ]+"
  any_gap <- "[-/., ]*"
  c(
    day = paste0(year, gap, month, gap, day),
    day = paste0(year, "(?<month>\\d\\d)(?<day>\\d\\d)"),
    dotted = paste0(day, "\\. ?", month, "\\. ?", any_year, "\\.?"),
    unsettled = paste0(day, "[-/]", month, "[-/]", any_year),
    day = paste0(day, any_gap, named, any_gap, any_year),
    day = paste0(named, any_gap, day, gap, any_year),
    day = paste0(year, any_gap, named, any_gap, day),
    month = paste0(year, "(?:[-/]| ?m|-m)", month),
    month = paste0(month, "[-/]", year),
    month = paste0(named, any_gap, any_year),
    month = paste0(year, any_gap, named),
    quarter = paste0(year, "[-/.: ]*q(?<quarter>[1-4])"),
    quarter = paste0("q(?<quarter>[1-4])", any_gap, any_year),
    quarter = paste0("(?<quarter>[1-4])q", any_gap, any_year),
    week = paste0(year, any_gap, "w(?<week>\\d{1,2})")
  )
})

#' @param text Character with no `NA`: dates without a clock time.
#' @return List of vectors: `layout`, `year` (`NA` if unreadable), `month`, `day`, `week`
#'   and `short` (whether the year has two digits).
#' @noRd
date_fields <- function(text) {
  ornament <- "^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[,. ]+|(?<=\\d)(st|nd|rd|th)\\b"
  text <- gsub(ornament, "", ascii_lower(text), perl = TRUE)
  n <- length(text)
  fields <- list(
    layout = character(n), year = rep(NA_real_, n), month = rep(1, n), day = rep(1, n),
    week = rep(NA_real_, n), short = logical(n)
  )
  for (i in seq_along(date_layouts)) {
    pattern <- paste0("^", date_layouts[[i]], "$")
    at <- which(fields$layout == "")
    at <- at[grepl(pattern, text[at], perl = TRUE)]
    if (length(at) == 0) next
    groups <- match_groups(pattern, text[at])
    fields$layout[at] <- names(date_layouts)[i]
    fields$short[at] <- nchar(groups$year) == 2
    for (field in intersect(c("year", "day", "week"), names(groups))) {
      fields[[field]][at] <- as.double(groups[[field]])
    }
    if (!is.null(groups$month)) fields$month[at] <- month_number(groups$month)
    if (!is.null(groups$quarter)) fields$month[at] <- 3 * as.double(groups$quarter) - 2
  }
  fields$year[is.na(fields$month)] <- NA
  fields
}

month_number <- function(text) {
  spellings <- c(ascii_lower(c(month.name, month.abb)), "sept", 0:99, sprintf("%02d", 0:9))
  c(1:12, 1:12, 9, 0:99, 0:9)[match(text, spellings)]
}

#' @param fields From `date_fields()`, of distinct dates in the order of the rows.
#' @param text Character: the entry behind each, for messages.
#' @return List of `days` since 1970 (`NA` if there is no such date), `style`,
#'   `field_order` and `note` (what was assumed about the century).
#' @noRd
resolve_dates <- function(fields, text, name, known) {
  field_order <- NULL
  if (any(fields$layout %in% c("unsettled", "dotted"))) {
    field_order <- known$field_order %||% settle_field_order(fields, text, name)
    fields <- reorder_fields(fields, field_order)
  }
  check_two_digit_years(fields, text, name)
  days <- field_days(fields)
  layouts <- unique(fields$layout)
  years <- range(full_years(fields))
  list(
    days = days, field_order = field_order,
    style = if (length(layouts) == 1 && layouts %in% c("month", "quarter", "week")) layouts,
    note = if (any(fields$short)) {
      sprintf("The two-digit years of `%s` were read as %d to %d.", name, years[1], years[2])
    }
  )
}

reorder_fields <- function(fields, field_order) {
  other <- switch(field_order, dmy = "day", mdy = "month", ymd = "year")
  at <- fields$layout %in% c("unsettled", "dotted")
  day <- fields[[other]][at]
  fields[[other]][at] <- fields$day[at]
  fields$day[at] <- day
  fields
}

field_days <- function(fields) {
  year <- full_years(fields)
  days <- checked_days(year, fields$month, fields$day)
  weekly <- which(!is.na(fields$week))
  days[weekly] <- iso_week_start(year[weekly], fields$week[weekly])
  days
}

#' Two-digit years make the shortest run that ends by 2049, so "52" to "19" is 1952 to 2019
#' @noRd
full_years <- function(fields) {
  year <- fields$year
  if (any(fields$short)) {
    present <- sort(unique(year[fields$short]))
    latest <- present[which.max(diff(c(present, present[1] + 100)))]
    end <- latest + if (latest < 50) 2000 else 1900
    year[fields$short] <- end - (latest - year[fields$short]) %% 100
  }
  year
}

check_two_digit_years <- function(fields, text, name) {
  refuse <- function(cause) {
    stop_vsbt(
      sprintf("`%s` has dates such as \"%s\", %s.", name, text[which.max(fields$short)], cause),
      "Write the years with four digits.", "time"
    )
  }
  if (length(unique(fields$year[fields$short])) == 100) refuse("whose century cannot be told")
  # "Jan 21" and then "Jan 22" are more likely days with no year than years.
  at <- fields$short & fields$layout == "month"
  if (sum(at) > 1 && all(fields$year[at] %in% 1:31) && mean(diff(fields$month[at]) == 0) > 0.5) {
    refuse("where the number could be a day or a year")
  }
}

#' @return "dmy", "mdy" or "ymd": the one reading that makes dates of the column.
#' @noRd
settle_field_order <- function(fields, text, name) {
  unsettled <- fields$layout == "unsettled"
  orders <- c("dmy", "mdy", if (any(unsettled) && all(fields$short[unsettled])) "ymd")
  readings <- lapply(orders, function(order) field_days(reorder_fields(fields, order)))
  faults <- vapply(readings, function(days) sum(is.na(days)), 0L)
  best <- which(faults == min(faults) & !duplicated(readings))
  # Nobody puts the month first between dots. With faults, the first of them is reported.
  if (!any(unsettled) || min(faults) > 0) best <- best[1]
  # Nearly any "dd/mm/yy" is also a valid "yy/mm/dd", but seldom one that runs in order.
  if (length(best) > 1 && 3 %in% best) {
    in_order <- vapply(readings, function(days) !is.unsorted(days) || !is.unsorted(-days), NA)
    if (!in_order[3]) {
      best <- setdiff(best, 3)
    } else if (!any(in_order[setdiff(best, 3)])) {
      best <- 3
    }
  }
  if (length(best) > 1) {
    example <- which.max(readings[[best[1]]] != readings[[best[2]]])
    stop_field_order(orders[best], text[example], fields$short[example], name)
  }
  orders[best]
}

stop_field_order <- function(orders, example, short, name) {
  codes <- c(d = "%d", m = "%m", y = if (short) "%y" else "%Y")
  separator <- if (grepl("^[^-]*/", example)) "/" else "-"
  timed <- grepl(":", example, fixed = TRUE)
  clock <- if (timed) c(" %H:%M", if (grepl(":\\d\\d:", example)) ":%S")
  firsts <- field_names[substr(orders, 1, 1)]
  formats <- vapply(strsplit(orders, ""), function(order) {
    paste(c(paste(codes[order], collapse = separator), clock), collapse = "")
  }, "")
  stop_vsbt(
    sprintf(
      "The %s cannot be told apart in `%s`: dates such as \"%s\" are ambiguous.",
      paste(firsts, collapse = " and "), name, example
    ),
    sprintf(
      "If the %s is first, convert the column with `%s(..., format = \"%s\")`.",
      firsts, if (timed) "as.POSIXct" else "as.Date", formats
    ),
    "time"
  )
}
