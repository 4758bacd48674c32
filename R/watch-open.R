# The last rows of a watch are open while more may come of them: those after the last value of any
# column, and the last time of a series with replicates. A watch reads them as they are, so that no
# alarm waits. It also keeps, in `open`, those `rows` and the `watch` as it was before them, and
# reads them again from there once one is filled in. A watch with no open row has no `open`.

# A value that is later than the `kHorizon` of src/watch/plan.h could raise no alarm.
most_late_rows <- 500L

# Up to a week of absent steps is a usual closure.
usual_gap <- 7

#' @param rows List from `series_rows()`.
#' @return Logical matrix, by row and column: has it a value, with all that its reading needs?
#' @noRd
read_cells <- function(rows) {
  !is.na(as.matrix(rows$value)) & stats::complete.cases(rows$position, rows$xreg)
}

last_true <- function(flags) max(0L, which(flags))

last_read_row <- function(rows) last_true(rowSums(read_cells(rows)) > 0)

#' A last time that stands alone after a gap of twice any other may be mistyped, so it is on trial
#' @param before Double: the positions of the rows before `rows`.
#' @return Integer: the rows at that time, if there is one.
#' @noRd
rows_on_trial <- function(rows, before) {
  at <- which(rows$position == rows$position[last_read_row(rows)])
  if (length(at) == 0) {
    return(at)
  }
  gaps <- diff(utils::tail(c(before, rows$position[seq_len(at[1])]), most_late_rows))
  is_apart <- length(gaps) > 0 && gaps[length(gaps)] > max(usual_gap, 2 * gaps[-length(gaps)])
  if (is_apart) at else integer()
}

#' @inheritParams rows_on_trial
#' @return Whole number: how many of `rows` come before the open ones.
#' @noRd
count_closed <- function(series, rows, before) {
  cells <- read_cells(rows)
  cells[rows_on_trial(rows, before), ] <- FALSE
  last <- apply(cells, 2, last_true)
  closed <- max(last - most_late_rows, min(last))
  if (has_repeats(series) && closed > 0) sum(rows$position < rows$position[closed]) else closed
}

#' @param base The watch before `rows`, which are the last of `watch`.
#' @noRd
with_open <- function(watch, base, rows) {
  kept <- seq_len(min(length(rows$time), last_read_row(rows) + window_rows))
  base[c("open", "announced", "unread", "seal")] <- NULL
  base$alarms <- list()
  watch$open <- if (length(kept) > 0) list(watch = base, rows = series_rows(rows, kept))
  watch
}

#' The watch before its open rows, with all the alarms so far
#' @noRd
closed_watch <- function(watch) replace(watch$open$watch, "alarms", watch["alarms"])

#' Opens the last rows of a watch that has read them without keeping them open
#' @param rows List from `series_rows()`: all that it is to learn from, up to its last row.
#' @param told Whole number: a change is no news unless it has at least so many rows before it.
#' @noRd
open_last_rows <- function(watch, rows, told) {
  count <- length(rows$time)
  closed <- count_closed(watch$series, rows, NULL)
  if (closed == count || closed < fewest_observations) {
    return(watch)
  }
  base <- watch
  base$rows <- watch$rows - count + as.integer(closed)
  base$fitted_rows <- min(watch$fitted_rows, watch$rows - count + last_read_row(rows))
  base$plan$told <- max(told, base$rows - unsettled_rows)
  base$series <- without_last_rows(watch$series, rows, closed)
  base$is_far <- FALSE
  base <- learn_rows(base, series_rows(rows, seq_len(closed)))
  with_open(watch, base, series_rows(rows, (closed + 1):count))
}

#' The inverse of `append_rows()`
#' @param count Whole number: how many of `rows`, which end where `series` does, stay.
#' @noRd
without_last_rows <- function(series, rows, count) {
  series$calendar <- moved_calendar(series, rows$position[count:length(rows$time)], -1)
  series[row_fields] <- series_rows(rows, utils::tail(seq_len(count), window_rows))
  series
}

#' @param rows List from `series_rows()`: rows that follow the last one of `watch`.
#' @noRd
read_later_rows <- function(watch, rows) {
  open <- watch$open
  held <- length(open$rows$time)
  # So long a run of blanks is not kept whole, and the next value closes it.
  if (held > 0 && open$watch$rows + held < watch$rows) {
    if (last_read_row(rows) == 0) {
      return(run_rows(watch, rows))
    }
    held <- 0
  }
  base <- if (held > 0) closed_watch(watch) else watch
  waiting <- if (held > 0) bind_rows(open$rows, rows) else rows
  closed <- count_closed(watch$series, waiting, base$series$position)
  between <- function(after, last) series_rows(waiting, after + seq_len(last - after))
  if (closed >= held) {
    base <- watch <- run_rows(watch, between(held, closed))
  } else {
    base <- run_rows(base, between(0, closed))
  }
  count <- length(waiting$time)
  with_open(run_rows(watch, between(max(closed, held), count)), base, between(closed, count))
}

#' @param unseen List from `unseen_rows()`.
#' @noRd
read_unseen_rows <- function(watch, unseen) {
  told <- length(watch$alarms$index)
  rows <- unseen$later
  announced <- watch$announced
  first <- watch$rows + 1 - waiting_rows(watch)
  if (!is.null(unseen$revised)) {
    watch <- closed_watch(watch)
    announced <- union(announced, which(watch$alarms$index > watch$rows))
    first <- watch$rows + unseen$first_revised
    rows <- bind_rows(unseen$revised, rows)
  }
  if (length(rows$time) == 0) {
    return(watch)
  }
  watch <- read_later_rows(watch, rows)
  watch$alarms <- without_echoes(watch$alarms, told, announced, first)
  announced <- announced[watch$alarms$index[announced] > watch$rows - window_rows]
  watch$announced <- if (length(announced) > 0) announced
  watch
}

#' Rows that are read again must not raise an alarm twice
#' @param told Whole number: how many of `alarms` the user has had.
#' @param announced Integer: those of them that rows raised which have since been read again.
#' @param first Whole number: the first row that has anything new.
#' @noRd
without_echoes <- function(alarms, told, announced, first) {
  is_echo <- alarms$type == "outlier" & alarms$index < first
  for (old in announced) {
    overlaps <- alarms$after < alarms$index[old] & alarms$index > alarms$after[old]
    is_echo <- is_echo | (overlaps & alarms$type == alarms$type[old])
  }
  is_echo[seq_len(told)] <- FALSE
  if (any(is_echo)) lapply(alarms, `[`, !is_echo) else alarms
}
