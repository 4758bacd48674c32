#' Print a fit
#'
#' Says what the series is, which model was chosen or given, and where its
#' [main changes][vsbt_changes()] are, on one screen. Each has the last time before it,
#' the probability that it exists and its 95% credible interval; and the regimes on its
#' two sides, or its `size` if there are minor changes too.
#'
#' Sentences then say what changed, with 95% intervals, for as many changes as there is
#' room for. A change that `known` imposed is marked, and its probability is that
#' anything changed there. The [episodes][vsbt_episodes()] and the minor changes are then
#' counted, with a word on the largest episode and on one that the series ends in.
#'
#' Where two times would not fit the width of the console, the interval is given
#' in observations before and after the change.
#'
#' @param x A fit from [vsbt()] or [vsbt_paper()].
#' @param n Whole number or `Inf`: the most main changes to list. If there are more,
#'   those that were imposed and those of the highest `rank` are shown, in time order.
#' @param ... Ignored, because R passes printing options to the elements of a list.
#' @return `x`, invisibly.
#' @seealso [vsbt_effects()] for the size of each change, and [vsbt_changes()] for
#'   the changes as a data frame.
#' @examples
#' vsbt(Nile)
#' @export
print.vsbt <- function(x, n = 10, ...) {
  x <- check_fit(x)
  changes <- vsbt_changes(x)
  listed <- listed_changes(changes, x$known, check_row_limit(n))
  opening <- c(
    format_opening(describe_fit(x), changes, x$no_change_probability),
    format_changes(changes, listed, x, 0.95, "vsbt_changes()", function(shown) {
      list(
        regime = format_transition(shown$from, shown$to),
        size = if (!all(is_leading(changes$main))) format_sizes(shown$size)
      )
    })
  )
  closing <- format_doubt(c(describe_course(x), describe_asides(x, changes), describe_doubt(x)))
  room <- if (n > 10) Inf else screen_lines - length(opening) - length(closing)
  sentences <- format_sentences(describe_changes(x, changes, 0.95), listed, room)
  writeLines(c(opening, sentences, closing))
  invisible(x)
}

screen_lines <- 24

#' @inheritParams by_importance
#' @param n Number: the most to list.
#' @return Integer: the changes that matter most, in time order. Without ranks, the first and last.
#' @noRd
listed_changes <- function(changes, known, n) {
  ends <- shown_rows(count_leading(changes), n)
  if (anyNA(changes$rank)) ends else sort(by_importance(changes, known)[seq_along(ends)])
}

#' Signed, and each to three digits of its own
#' @noRd
format_sizes <- function(sizes) {
  digits <- vapply(sizes, function(size) format_measure(size, abs(size)), "")
  paste0(ifelse(sizes > 0, "+", ""), digits)
}

count_leading <- function(changes) sum(is_leading(changes[["main"]], nrow(changes)))

#' The table of changes. Their regimes and kinds are added where there is room.
#' @param listed Integer, from `listed_changes()`.
#' @param x A fit or its summary, for the `series` and the `known` changes.
#' @param source String: the call that gives every change.
#' @param more Function from the listed changes to the columns after the interval.
#' @noRd
format_changes <- function(changes, listed, x, level, source, more) {
  count <- count_leading(changes)
  if (count == 0) {
    return(NULL)
  }
  shown <- changes[listed, ]
  # Between main changes, minor ones would make the regimes' numbers jump about.
  idle <- if (count < nrow(changes)) "regime"
  wanted <- Filter(length, more(shown))
  columns <- change_columns(shown, x$series, level, wanted[!names(wanted) %in% idle])
  columns[[grep("interval$", names(columns))]][shown$index %in% x$known] <- "imposed"
  optional <- list(regime = format_transition(shown$from, shown$to))
  if (nrow(shown) > 3 && !anyNA(shown$kind)) {
    optional$kind <- paste0(ifelse(shown$width > 0, "gradual ", ""), shorten(shown$kind, 22))
  }
  for (name in setdiff(names(optional), c(names(columns), idle))) {
    if (fits_console(c(columns, optional[name]))) columns <- c(columns, optional[name])
  }
  rest <- count - nrow(shown)
  if (rest == 0 || anyNA(changes$rank)) {
    return(format_table(columns, count, source))
  }
  c(
    format_table(columns, nrow(shown), source),
    sprintf("  ... %s more: see %s. Those above matter most.", format_count(rest), source)
  )
}

#' @param doubt Character: sentences, as from `describe_doubt()`.
#' @noRd
format_doubt <- function(doubt) {
  if (length(doubt) > 0) c("", strwrap(paste(doubt, collapse = " "), getOption("width")))
}
