# Which of the rows that a job sends are new to a watch, and which fill in a blank.

#' A thousandth of a step allows for the rounding in the times of a ts. Uneven times may be closer
#' than that, and are one only if they agree in the digits that a text file keeps.
#' @return Number: the steps within which two times are the same.
#' @noRd
time_slack <- function(calendar) {
  digits <- 1e-14 * max(abs(c(calendar$first, calendar$last))) / calendar$step
  if (calendar$kind == "uneven") min(digits, 1e-3) else 1e-3
}

# A history of a few rows says little of how long its gaps may be.
least_leap <- 50

#' @param rows List from `new_rows()`.
#' @param leap Flag: is a leap meant?
#' @return List of the rows that are `later` than all others. If any of the open rows changed, all
#'   of those as `revised`, and the `first_revised`. `has_read` says whether any value was taken. If
#'   none was, `unread` is from `unread_time()`.
#' @noRd
unseen_rows <- function(watch, rows, leap) {
  series <- watch$series
  place <- calendar_positions(series$calendar, rows$time)
  end <- calendar_positions(series$calendar, series$time[length(series$time)])
  slack <- time_slack(series$calendar)
  is_later <- place > end + slack
  if (!has_repeats(series)) check_one_row_each(series, rows$time[is_later])
  if (!leap) check_leaps(series, rows$time[is_later], place[is_later], end)
  has_value <- rowSums(read_cells(rows)) > 0
  if (all(is_later)) {
    return(list(later = rows, has_read = any(has_value)))
  }
  known <- known_rows(watch)
  twin <- find_twins(series, known, rows, place)
  is_later <- is_later | (has_repeats(series) & is.na(twin) & place >= end - slack)
  unseen <- revise_open_rows(watch, known, rows, replace(place, is_later, NA), twin)
  unseen$later <- series_rows(rows, which(is_later))
  is_taken <- replace(is_later, unseen$taken, TRUE)
  unseen$has_read <- any(is_taken & has_value)
  if (!all(is_taken)) {
    inform_vsbt(
      sprintf(
        "Skipped %s: the watch has already seen up to %s.", count_of(sum(!is_taken), "row"),
        format_times(series, known$time[max(last_read_row(known), 1)])
      ),
      "seen"
    )
  }
  if (!unseen$has_read) unseen$unread <- unread_time(known, rows, place, twin)
  unseen
}

#' Where no value was taken, the rows are old ones, unless the newest was never read or some fall in
#' a gap. Then the watch is ahead of its rows, and may stay so.
#' @return The time of the last such row, or `NULL`.
#' @noRd
unread_time <- function(known, rows, place, twin) {
  has_value <- rowSums(read_cells(rows)) > 0
  newest <- last_true(has_value)
  is_new <- newest > 0 && !was_read(known, rows, newest, place[newest])
  row <- if (is_new) newest else last_true(has_value & is.na(twin) & place > known$place[1])
  if (row > 0) rows$time[row]
}

#' @return List as from `series_rows()`, of the recent rows and all the open ones. Each has a
#'   `place` on the calendar, not rounded, and says whether it `is_open`. `slack` is their
#'   `time_slack()`.
#' @noRd
known_rows <- function(watch) {
  closed <- (watch$open$watch %||% watch)$series
  known <- bind_rows(series_rows(closed, seq_along(closed$time)), watch$open$rows)
  c(known, list(
    place = calendar_positions(closed$calendar, known$time),
    is_open = seq_along(known$time) > length(closed$time), slack = time_slack(watch$series$calendar)
  ))
}

#' @param known List from `known_rows()`.
#' @param place Double: that of each of `rows`.
#' @return Integer: for each of `rows`, the known one that it sends again, or `NA`.
#' @noRd
find_twins <- function(series, known, rows, place) {
  twin <- pmax(findInterval(place + known$slack, known$place), 1L)
  twin[abs(known$place[twin] - place) > known$slack] <- NA
  if (has_repeats(series)) replicate_twins(series, known, rows, twin) else twin
}

#' Fills the blanks of the open rows, and adds rows that fall among those after the last value
#' @param place Double: that of each of `rows`, or `NA` for one that is later than them all.
#' @return List of `revised`, `first_revised` and the `rows` that were `taken`; or an empty one.
#' @noRd
revise_open_rows <- function(watch, known, rows, place, twin) {
  open <- watch$open$rows
  if (is.null(open)) {
    return(list())
  }
  series <- watch$series
  twin <- match(twin, which(known$is_open), incomparables = NA) + 0 * place
  again <- which(!is.na(twin))
  filled <- fill_blanks(series_rows(open, twin[again]), series_rows(rows, again))
  gains <- rowSums(!is.na(row_numbers(filled)) & is.na(row_numbers(series_rows(open, twin[again]))))
  trial <- rows_on_trial(open, known$position[!known$is_open])
  read <- last_read_row(series_rows(open, setdiff(seq_along(open$time), trial)))
  ahead <- place - known$place[sum(!known$is_open) + read]
  is_free <- ahead > known$slack | (has_repeats(series) & read > 0 & ahead > -known$slack)
  added <- which(is.na(twin) & is_free)
  if (!has_repeats(series)) check_one_row_each(series, rows$time[added])
  has_value <- added[rowSums(read_cells(series_rows(rows, added))) > 0]
  if (all(gains == 0) && length(has_value) == 0) {
    return(list())
  }
  is_mistyped <- any(rows$position[has_value] < open$position[trial[1]]) && !any(trial %in% twin)
  dropped <- if (length(trial) > 0 && is_mistyped) trial
  if (length(dropped) > 0) warn_taken_back(series, open$time[trial[1]])
  count <- length(open$time)
  all <- bind_rows(bind_rows(open, filled), series_rows(rows, added))
  is_changed <- c(logical(count), gains > 0, rep(TRUE, length(added)))
  kept <- replace(seq_len(count), twin[again], count + seq_along(again))
  kept <- c(kept[setdiff(seq_len(count), dropped)], count + length(again) + seq_along(added))
  kept <- kept[order(time_numbers(all$time)[kept])]
  list(
    revised = series_rows(all, kept), first_revised = which.max(is_changed[kept]),
    taken = c(again[gains > 0], added)
  )
}

#' What was read stays. In a row of which nothing was, whatever comes replaces what was there.
#' @param old,new Lists from `series_rows()`, of the same times.
#' @noRd
fill_blanks <- function(old, new) {
  is_blank <- rowSums(read_cells(old)) == 0
  for (field in c("value", "xreg", size_kinds)) {
    is_filled <- !is.na(new[[field]]) & (is.na(old[[field]]) | is_blank)
    if (any(is_filled)) old[[field]][is_filled] <- new[[field]][is_filled]
  }
  old
}

#' Equal but for the digits that a text file loses; `NA` where either is
#' @noRd
is_same_number <- function(a, b) abs(a - b) <= 1e-12 * abs(a)

#' Has the watch read these very values at this time?
#' @param row Whole number: one of `rows`, and `place` its place.
#' @noRd
was_read <- function(known, rows, row, place) {
  at <- series_rows(known, which(abs(known$place - place) <= known$slack))
  same <- is_same_number(t(as.matrix(at$value)), c(take_rows(rows$value, row)))
  any(colSums(same & t(read_cells(at)), na.rm = TRUE) > 0 & colSums(!same, na.rm = TRUE) == 0)
}

#' @param times In their order.
#' @noRd
check_one_row_each <- function(series, times) {
  twice <- anyDuplicated(time_numbers(times))
  if (twice > 0) {
    stop_vsbt(
      sprintf("The time %s is repeated in `newdata`.", format_times(series, times[twice])),
      "Give one row for each time, as the fit had.", "newdata"
    )
  }
}

#' A gap twice as long as the whole series before it is far likelier a slip than a pause. Uneven
#' times come in bursts, so theirs may be ten times as long. For less, see `rows_on_trial()`.
#' @param times The new times, in their order, and `place` their places.
#' @param end Number: the place of the last row before them.
#' @noRd
check_leaps <- function(series, times, place, end) {
  before <- c(end, place)[seq_along(place)]
  spans <- if (series$calendar$kind == "uneven") 10 else 2
  row <- which(place - before > pmax(spans * before, least_leap))[1]
  if (is.na(row)) {
    return(invisible())
  }
  shown <- format_times(series, join_times(series$time[length(series$time)], times)[row + 0:1])
  stop_vsbt(
    sprintf(
      "The time %s in `newdata` is %s steps after %s, and the whole series until then spans %s.",
      shown[2], format_count(round(place[row] - before[row])), shown[1],
      format_count(round(before[row]))
    ),
    "If it is mistyped, correct it. If the leap is meant, add `leap = TRUE`.", "leap"
  )
}

warn_taken_back <- function(series, time) {
  warn_vsbt(
    sprintf(
      "The time %s seems mistyped: it came alone after a gap, and earlier ones have followed it.",
      format_times(series, time)
    ),
    "The watch has taken it back. If it was right, send it again.", "leap"
  )
}

#' @return String, for a watch that has an `unread` time.
#' @noRd
describe_unread <- function(watch) {
  series <- watch$series
  sprintf(
    "The value that was sent for %s was not read: the watch is already at %s.",
    format_times(series, watch$unread), format_times(series, series$time[length(series$time)])
  )
}
