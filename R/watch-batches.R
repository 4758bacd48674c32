# Replicates reach the filter a time at once, pooled or shuffled as in the fit, so that their order
# cannot matter. A batch is whole once it has the usual number of rows, or a later time has come.
#
# `watch$batches` has the fit's `method`, that usual `size`, and the `progress`: the rows that are
# `waiting`, the `count` of batches and of the `rows` that the filter has had, and for the last of
# those their `position` and `time`, and the given row that each reads `through`.

# Times with more rows than this share of all have are read in two batches.
whole_batch_share <- 0.9

#' @param series The `vsbt_series` of a fit.
#' @return `NULL` if it has no replicates.
#' @noRd
new_batches <- function(series) {
  replicates <- series[["replicates"]]
  if (!is.null(replicates)) {
    sizes <- tabulate(time_groups(replicates$given))
    list(
      method = if (is_pooled(series)) replicates[c("family", "between", "slopes")],
      size = stats::quantile(sizes, whole_batch_share, names = FALSE, type = 1)
    )
  }
}

waiting_rows <- function(watch) length(watch$batches$progress$waiting$time)

#' Runs the filter on the next rows
#' @param rows List from `series_rows()`, and `last` the position of the row before them.
#' @param before Whole number: the rows of the series that come before them.
#' @inheritParams run_watch
#' @return List as from `run_watch()`, whose alarms count the given rows. It has the `rows` that the
#'   filter had, each with the given `row` that it stands for and the one that it comes `after`. And
#'   the `bands` of the given rows, the waiting ones first. With replicates, also their `batches`.
#' @noRd
judge_rows <- function(watch, rows, last, before, holds_news) {
  if (!is.null(watch[["batches"]])) {
    return(judge_batches(watch, rows, before, holds_news))
  }
  run <- run_watch(watch, rows, last, before, holds_news)
  row <- before + seq_along(rows$time)
  bands <- run_bands(watch, run, utils::tail(seq_along(row), window_rows))
  c(run, list(rows = rows, row = row, after = row - 1L, bands = bands))
}

run_bands <- function(watch, run, rows) {
  lapply(seq_along(run$columns), expected_range, watch = watch, run = run, rows, chance = 0.025)
}

judge_batches <- function(watch, rows, before, holds_news) {
  batches <- watch$batches
  done <- batches$progress %||% list(count = 0, rows = 0, through = before, time = NA_real_)
  before <- before - waiting_rows(watch)
  if (!is.null(done$waiting)) rows <- bind_rows(done$waiting, rows)
  batch <- cumsum((sequence(tabulate(time_groups(rows))) - 1) %% batches$size == 0)
  is_whole <- batch < max(batch) | sum(batch == max(batch)) == batches$size
  progress <- done
  progress["waiting"] <- list(if (!all(is_whole)) series_rows(rows, which(!is_whole)))
  columns <- c("expected", "lower", "upper")
  blank <- matrix(NA_real_, sum(!is_whole), 3, dimnames = list(NULL, columns))
  if (!any(is_whole)) {
    batches$progress <- progress
    bands <- rep(list(blank), length(watch$plan$columns))
    return(c(watch[running_parts], list(bands = bands, batches = batches)))
  }
  given <- series_rows(rows, which(is_whole))
  read <- read_batches(given, batch[is_whole], batches$method, done$count)
  through <- c(done$through, before + read$through)
  offset <- done$rows - length(done$through)
  watch$plan$told <- max(offset + findInterval(watch$plan$told - 1, through) + 1, 0)
  run <- run_watch(watch, read$rows, done$position %||% given$position[1], done$rows, holds_news)
  run$alarms <- lapply(run$alarms, function(alarm) {
    alarm$index <- before + read$last[alarm$index - done$rows]
    replace(alarm, "after", through[max(alarm$after - offset, 1)])
  })
  time <- c(done$time, time_numbers(read$rows$time))
  batches$progress <- replace(progress, c("count", "rows", "through", "time", "position"), list(
    done$count + max(batch[is_whole]), done$rows + length(read$row),
    utils::tail(through, window_rows), utils::tail(time, window_rows), max(given$position)
  ))
  bands <- Map(function(band, place) {
    series <- if (is.matrix(given$value)) column_series(read$series, place) else read$series
    rbind(given_band(band, series), blank)
  }, run_bands(watch, run, seq_along(read$row)), seq_along(run$columns))
  c(run, list(
    rows = read$rows, row = before + read$row, after = before + read$after, bands = bands,
    batches = batches, through = through, times = time
  ))
}

#' @param batch Integer: that of each of `rows`, from 1. `count` batches came before them.
#' @return List of the `rows` for the filter, and as a `series` that knows the given ones. For each,
#'   of the given ones: the `row` that it stands for, the one that it comes `after`, the `last` of
#'   its batch, and the number that are read `through` it.
#' @noRd
read_batches <- function(rows, batch, method, count) {
  order <- shuffled_rows(rows, count + batch)
  read <- series_rows(rows, order)
  last <- cumsum(tabulate(batch))
  if (is.null(method)) {
    places <- list(row = order, after = order - 1L, last = last[batch], through = seq_along(batch))
    replicates <- list(row = order(order))
  } else {
    read <- pool_rows(read, batch, method)
    places <- list(row = last, after = last - tabulate(batch), last = last, through = last)
    replicates <- c(list(row = batch, is_pooled = TRUE), method)
  }
  series <- c(read, list(replicates = c(replicates, list(given = rows))))
  c(places, list(rows = read, series = series))
}

#' The times of rows that may have left the window, but that the filter remembers
#' @param times Their times as far as the window tells.
#' @noRd
remembered_times <- function(times, rows, run) {
  known <- run$times[match(rows, run$through)]
  if (length(known) == 0) {
    return(times)
  }
  restore_times(ifelse(is.na(known), time_numbers(times), known), times)
}

describe_waiting <- function(watch) {
  if (waiting_rows(watch) > 0) {
    sprintf(
      "The last time has %s so far, and is judged with %s or when the next begins.",
      count_of(waiting_rows(watch), "row"), format_count(watch$batches$size)
    )
  }
}
