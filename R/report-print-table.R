# Tables that fit one screen, however many rows and columns they have.

#' The rows to show: all of them, or the first and the last few
#' @param count Integer: the rows there are.
#' @param n Number: the most to show, or one more: the line that says "1 more" could be that row.
#' @noRd
shown_rows <- function(count, n) {
  if (count <= n + 1) {
    return(seq_len(count))
  }
  c(seq_len(ceiling(n / 2)), count - rev(seq_len(n %/% 2)) + 1)
}

#' @param n The user's limit on rows.
#' @noRd
check_row_limit <- function(n) if (identical(n, Inf)) n else check_count(n, "n", lowest = 1)

#' The width of each column with the gap before it
#' @param columns Named list of character vectors.
#' @noRd
column_widths <- function(columns) {
  2 + pmax(nchar(names(columns), "width"), vapply(columns, function(x) max(nchar(x, "width")), 0))
}

#' @param columns Named list of character vectors: the shown rows. Those last in the list
#'   are left out if the console is too narrow.
#' @param count Integer: the rows of the whole table.
#' @param source String: the call that gives the whole table.
#' @return Character: lines.
#' @noRd
format_table <- function(columns, count, source) {
  widths <- column_widths(columns)
  fitting <- seq_len(max(2, sum(cumsum(widths) <= getOption("width"))))
  cells <- lapply(fitting, function(column) {
    text <- c(names(columns)[column], columns[[column]])
    paste0(strrep(" ", widths[column] - nchar(text, "width")), text)
  })
  lines <- trimws(do.call(paste0, cells), "right")
  shown <- length(lines) - 1
  if (count > shown) {
    gap <- sprintf("  ... %s more: see %s", format_count(count - shown), source)
    lines <- append(lines, gap, after = 1 + ceiling(shown / 2))
  }
  hidden <- length(columns) - length(fitting)
  c(lines, if (hidden > 0) sprintf("  ... and %s: see %s", count_of(hidden, "more column"), source))
}

#' A table whose last column is words, which are set to the left and go on in further lines
#' @inheritParams format_table
#' @noRd
format_worded_table <- function(columns) {
  last <- length(columns)
  starts <- do.call(paste0, Map(function(name, text, width) {
    text <- c(name, text)
    paste0(strrep(" ", width - nchar(text, "width")), text)
  }, names(columns)[-last], columns[-last], column_widths(columns)[-last], USE.NAMES = FALSE))
  indent <- nchar(starts[1], "width") + 2
  room <- getOption("width") - indent
  # A narrow console has the words beneath.
  if (room < 20) {
    words <- lapply(columns[[last]], wrap_at_commas, getOption("width") - 4)
    rows <- Map(function(start, lines) c(start, paste("   ", lines)), starts[-1], words)
    return(c(starts[1], unlist(rows, use.names = FALSE)))
  }
  words <- lapply(c(names(columns)[last], columns[[last]]), wrap_at_commas, room)
  unlist(use.names = FALSE, Map(function(start, lines) {
    paste0(c(paste0(start, "  "), rep(strrep(" ", indent), length(lines) - 1)), lines)
  }, starts, words))
}

#' @param facts Character, named by their labels.
#' @return Lines with the labels in a column of their own.
#' @noRd
format_facts <- function(facts) {
  labels <- format(paste0(names(facts), ": "))
  indent <- nchar(labels[1])
  unlist(lapply(seq_along(facts), function(fact) {
    lines <- wrap_at_commas(facts[[fact]], max(getOption("width") - indent, 20))
    paste0(c(labels[fact], rep(strrep(" ", indent), length(lines) - 1)), lines)
  }))
}

#' `strwrap()`, which is slow, unless it would leave every line as it is
#' @param text Character or `NULL`.
#' @noRd
wrap_lines <- function(text, width = getOption("width"), exdent = 0) {
  is_plain <- grepl("^[!-~]+( [!-~]+)*\\z", text, perl = TRUE, useBytes = TRUE)
  if (all(is_plain & nchar(text, "bytes") < width)) {
    return(as.character(text))
  }
  strwrap(text, width, exdent = exdent)
}

#' Lines that keep each clause whole, so that no date is parted from its time of day
#' @param text String.
#' @param width Number: the columns of a line.
#' @noRd
wrap_at_commas <- function(text, width) {
  lines <- character()
  for (clause in strsplit(text, "(?<=,) ", perl = TRUE)[[1]]) {
    longer <- paste(lines[length(lines)], clause)
    if (length(lines) > 0 && nchar(longer, "width") <= width) {
      lines[length(lines)] <- longer
    } else {
      lines <- c(lines, wrap_lines(clause, width + 1))
    }
  }
  lines
}

#' The table of changes, whose interval gives way when the console is narrow
#'
#' @param changes List: the shown rows of `vsbt_changes()`.
#' @param series A `vsbt_series`; only its calendar and the class of its times are used.
#' @param level Number: the level of the bounds, as a fraction.
#' @param more Named list of character vectors: the columns after the interval.
#' @param unit String: what the `index` of a change counts.
#' @return Named list of character vectors.
#' @noRd
change_columns <- function(changes, series, level, more, unit = "obs") {
  columns <- c(
    list(
      after = format_times(series, changes$time),
      probability = format_probability(changes$probability),
      interval = paste(
        format_times(series, changes$lower_time), "to", format_times(series, changes$upper_time)
      )
    ),
    more
  )
  names(columns)[3] <- paste(format_percent(level), "interval")
  if (!fits_console(columns)) names(columns)[2] <- "prob."
  if (!fits_console(columns)) {
    columns[[3]] <- sprintf(
      "%+.0f to %+.0f %s", changes$lower - changes$index, changes$upper - changes$index, unit
    )
  }
  if (fits_console(columns)) columns else c(columns[-3], columns[3])
}

fits_console <- function(columns) sum(column_widths(columns)) <= getOption("width")

#' @param columns,optional Named lists of character vectors.
#' @noRd
add_if_room <- function(columns, optional) {
  for (name in setdiff(names(optional), names(columns))) {
    if (fits_console(c(columns, optional[name]))) columns <- c(columns, optional[name])
  }
  columns
}

#' "before -> after", with the arrows under one another
#' @noRd
format_transition <- function(before, after) {
  paste(before, "->", format(as.character(after), justify = "right"))
}
