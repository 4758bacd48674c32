# One time from columns such as `year`, `month` and `day`.

time_part_names <- c(
  year = "year", yr = "year", quarter = "quarter", qtr = "quarter",
  month = "month", mon = "month", mo = "month", week = "week", day = "day",
  dy = "day", hour = "hour", hr = "hour", minute = "minute"
)

# The parts that make a time, finest first. A day with no month is a day of the year.
time_part_sets <- list(
  c("year", "month", "day", "hour", "minute"), c("year", "month", "day", "hour"),
  c("year", "month", "day"), c("year", "month"), c("year", "week"), c("year", "quarter"),
  c("year", "day")
)

part_kinds <- function(columns) unname(time_part_names[name_keys(columns)])

#' @param at Integer: places in `columns`.
#' @return Those of them that make the finest time, in the order of its parts; or `NULL`.
#' @noRd
time_parts_among <- function(columns, at) {
  kinds <- part_kinds(columns[at])
  set <- Find(function(set) all(set %in% kinds), time_part_sets)
  if (!is.null(set) && !anyDuplicated(kinds[kinds %in% set])) at[match(set, kinds)]
}

#' The columns that complete a year, if that is the only kind of time that was found
#' @param found Integer: places from `time_candidates()`.
#' @param taken Integer: places of columns with another job. A regressor may be a part too.
#' @noRd
find_time_parts <- function(columns, found, taken) {
  kinds <- part_kinds(columns[found])
  if (!"year" %in% kinds || anyNA(kinds)) {
    return(NULL)
  }
  at <- time_parts_among(columns, setdiff(seq_along(columns), taken))
  # Once a year, a `day` is more likely what was measured, such as the first blossom.
  yearly <- !anyDuplicated(columns[[found[match("year", kinds)]]], incomparables = NA)
  if (!yearly || (length(found) > 1 && !identical(part_kinds(columns[at]), c("year", "day")))) at
}

check_time_parts <- function(columns, at) {
  parts <- time_parts_among(columns, at)
  if (length(parts) != length(at)) {
    stop_vsbt(
      sprintf("The columns %s are not the parts of one time.", list_names(names(columns)[at])),
      c(
        "Parts are named `year` with `quarter` or `week`, or `year`, `month`, `day` and `hour`.",
        "Join other columns yourself, as in `time = paste(x$date, x$clock)`."
      ),
      "columns"
    )
  }
  parts
}

#' @param columns Named list: the parts, in the order of one of `time_part_sets`.
#' @return Text that `parse_times()` reads, `NA` where a part is missing.
#' @noRd
join_time_parts <- function(columns) {
  kinds <- part_kinds(columns)
  part <- stats::setNames(Map(read_time_part, columns, kinds, names(columns)), kinds)
  text <- switch(paste(kinds[2], min(length(kinds), 3)),
    `quarter 2` = sprintf("%d Q%d", part$year, part$quarter),
    `week 2` = sprintf("%d-W%02d", part$year, part$week),
    `month 2` = sprintf("%d-%02d", part$year, part$month),
    `month 3` = sprintf("%d-%02d-%02d", part$year, part$month, part$day),
    `day 2` = day_of_year_text(part$year, part$day)
  )
  if ("hour" %in% kinds) text <- sprintf("%s %02d:%02d", text, part$hour, part$minute %||% 0L)
  replace(text, Reduce(`|`, lapply(part, is.na)), NA)
}

#' A day that its year lacks is left as text that cannot be read
#' @noRd
day_of_year_text <- function(year, day) {
  days <- month_start(12 * year) + day - 1
  ifelse(days < month_start(12 * year + 12), format_day(days), sprintf("day %d of %d", day, year))
}

#' @param column Numbers, or text such as "March", "M03" or "Q1".
#' @return Integer.
#' @noRd
read_time_part <- function(column, kind, name) {
  text <- clean_text(column)
  distinct <- unique(text)
  bare <- sub("^(qtr|q|m|w) ?(?=\\d)|\\.0*$", "", ascii_lower(distinct), perl = TRUE)
  numbers <- strtoi(bare, base = 10)
  if (kind == "month") numbers <- month_number(bare)
  numbers <- numbers[match(text, distinct)]
  allowed <- switch(kind,
    year = 1000:9999, quarter = 1:4, month = 1:12, week = 1:53, day = 1:366, hour = 0:24,
    minute = 0:59
  )
  wrong <- which(!numbers %in% allowed & !is.na(text))
  if (length(wrong) > 0) {
    stop_vsbt(
      sprintf("`%s` has %s, so it cannot be part of the time.", name, show_entry(text, wrong[1])),
      sprintf(
        "Give the %s as a number from %d to %d, or give the whole time in `time =`.",
        kind, min(allowed), max(allowed)
      ),
      "time"
    )
  }
  as.integer(numbers)
}
