# Which replicates a watch has had already. They have no names, so only their values can tell.

#' @param known List from `known_rows()`.
#' @param rows List from `new_rows()`.
#' @param last Integer: for each of `rows`, the last known row of its time, or `NA`.
#' @return As `find_twins()`. A closed time takes no more rows, so its own are not told apart.
#' @noRd
replicate_twins <- function(series, known, rows, last) {
  twin <- last
  end <- length(known$time)
  time <- cumsum(c(TRUE, diff(known$place) > known$slack))
  from <- function(first) series_rows(rows, first:length(last))
  for (row in intersect(last, c(which(known$is_open), end))) {
    sent <- which(last == row)
    had <- which(time == time[row])
    pairs <- pair_rows(row_numbers(series_rows(known, had)), row_numbers(series_rows(rows, sent)))
    # Rows that repeat some of an earlier time hold this one from its start.
    earlier <- last_read_row(series_rows(rows, seq_len(sent[1] - 1)))
    if (row < end || (earlier > 0 && was_read(known, rows, earlier, known$place[last[earlier]]))) {
      pairs <- pair_corrections(pairs, length(had))
    } else if (!all(is.na(pairs)) && !is_sent_again(series, known, time, from(sent[1]), pairs)) {
      pairs[] <- NA
    }
    twin[sent] <- had[pairs]
  }
  twin
}

#' Pairs each row with one that equals it, or else with one that has blanks and otherwise agrees
#' @param had,sent Matrices from `row_numbers()`.
#' @return Integer: for each row of `sent`, its own row of `had`, or `NA`.
#' @noRd
pair_rows <- function(had, sent) {
  keys <- function(rows) make.unique(do.call(paste, unname(asplit(signif(rows, 12), 2))))
  pairs <- match(keys(sent), keys(had))
  for (old in setdiff(which(!stats::complete.cases(had)), pairs)) {
    agrees <- colSums(!is_same_number(had[old, ], t(sent)), na.rm = TRUE) == 0
    pairs[utils::head(which(agrees & is.na(pairs)), 1)] <- old
  }
  pairs
}

#' Where a time is sent whole, a row that it no longer has was corrected to one of the others
#' @param count Whole number: the rows that the time had.
#' @noRd
pair_corrections <- function(pairs, count) {
  gone <- setdiff(seq_len(count), pairs)
  others <- utils::head(which(is.na(pairs)), length(gone))
  replace(pairs, others, gone[seq_along(others)])
}

#' Rows that begin at the last time, and equal some of its rows, may be those rows or more of them.
#' Takes the likelier, and says so.
#' @param time Integer: the number of the time of each known row.
#' @param pairs Integer, from `pair_rows()`, for the first of `rows`.
#' @return Flag.
#' @noRd
is_sent_again <- function(series, known, time, rows, pairs) {
  counts <- tabulate(time)
  had <- counts[length(counts)]
  # The first time may have lost rows to the window.
  usual <- counts[-c(if (length(counts) > 2) 1, length(counts))]
  equal <- which(!is.na(pairs))
  total <- had + length(pairs)
  completes <- length(pairs) < length(rows$time) && all(usual == total)
  # A window that slides or grows begins with the rows that it repeats.
  overlaps <- length(rows$time) > 1 && (max(equal) == length(equal) || length(equal) == had)
  values <- sum(rowSums(read_cells(series_rows(rows, equal))) > 0)
  is_again <- total > max(usual, 1) ||
    (overlaps && !completes && tie_chance(known, time)^values < 0.05)
  inform_vsbt(
    paste0(
      "The watch cannot tell whether it has had ", count_of(length(equal), "row"), " of ",
      format_times(series, rows$time[1]), " before, and takes ",
      if (length(equal) == 1) "it" else "them", if (is_again) " as sent again.\n" else " as new.\n",
      "To leave no doubt, send a window that begins at an earlier time."
    ),
    "replicates"
  )
  is_again
}

#' How often a replicate equals the one before it, by Laplace's rule
#' @noRd
tie_chance <- function(known, time) {
  differs <- rowSums(diff(as.matrix(known$value)) != 0)[diff(time) == 0] > 0
  (sum(!differs, na.rm = TRUE) + 1) / (sum(!is.na(differs)) + 2)
}
