#' The alarms of a watch
#'
#' Each alarm is as it was when raised. Its size rests on a few rows, and is often a little too
#' large; `print()` of the watch gives the level as now known.
#'
#' @param watch From [vsbt_watch()]. Many watches give one table that starts with `series`, in time
#'   order if their times are of one kind.
#' @return A data frame with a row for each alarm, in the order raised:
#'   \describe{
#'     \item{`index`, `time`}{The row that raised it, counting the history.}
#'     \item{`type`}{`"change"`, or `"outlier"` for the first of a run of outliers.}
#'     \item{`after`, `after_time`}{The last row before it began.}
#'     \item{`size`}{The signed move, in the units of the values; for counts, per unit of exposure
#'       or trial.}
#'     \item{`regime`}{The earlier regime that came back, of the last 20, or `NA`. New regimes are
#'       numbered after the fit's.}
#'     \item{`aspect`}{`"level"`; `"slope"`, whose size is the distance from the old course;
#'       `"noise"`, whose size is the change in standard deviation; or `"value"` for an outlier.}
#'     \item{`series`}{Only for several columns: the one that shows it most.}
#'     \item{`deviations`}{The `size` in standard deviations of the noise before it. `NA` if raised
#'       by vsbt 0.3.}
#'   }
#' @examples
#' watch <- vsbt_watch(vsbt(window(UKDriverDeaths, end = c(1979, 12))))
#' vsbt_alarms(update(watch, window(UKDriverDeaths, start = 1980)))
#' @export
vsbt_alarms <- function(watch) {
  if (inherits(watch, "vsbt_many_watch")) {
    return(stack_alarms(watch))
  }
  watch <- check_watch(watch)
  alarms <- watch$alarms
  names <- colnames(watch$series$value)
  table <- alarms[setdiff(names(alarms), c("column", "deviations"))]
  series <- if (!is.null(names)) list(series = names[alarms$column])
  plain_table(c(table, series, alarms["deviations"]))
}

#' @return List of columns.
#' @noRd
no_alarms <- function(series) {
  list(
    index = integer(), time = series$time[0], type = character(), after = integer(),
    after_time = series$time[0], size = double(), regime = integer(), aspect = character(),
    column = integer(), deviations = double()
  )
}

#' @param watch A watch that has not yet counted these rows.
#' @param run List from `judge_rows()`.
#' @param times The times of the watch's window and then of these rows, of which there are `added`.
#' @noRd
add_alarms <- function(watch, run, times, added) {
  rows <- run$rows
  far <- far_rows(watch, run, rows)
  seen <- which(observed_rows(rows$value))
  is_far <- c(watch$is_far, seen %in% far$row)
  # The later rows of a run are the start of a change, or the echo of the first.
  outliers <- lapply(far, `[`, !is_far[match(far$row, seen)])
  watch$is_far <- is_far[length(is_far)]
  regime <- integer(length(run$alarms))
  turning <- turning_regimes(watch)
  for (i in seq_along(regime)) {
    alarm <- run$alarms[[i]]
    is_switch <- !is.na(alarm$regime)
    regime[i] <- if (is_switch) turning[alarm$regime] else returning_regime(watch, alarm)
    if (watch$settings$rebase || is_switch) {
      watch$regimes <- enter_regime(watch$regimes, alarm, regime[i])
    }
  }
  is_told <- vapply(run$alarms, `[[`, NA, "is_told")
  run$alarms <- run$alarms[is_told]
  regime <- regime[is_told]
  count <- c(length(outliers$row), length(regime))
  if (sum(count) == 0) {
    return(watch)
  }
  of_changes <- function(name) unlist(lapply(run$alarms, `[[`, name))
  index <- as.integer(c(run$row[outliers$row], of_changes("index")))
  after <- as.integer(c(run$after[outliers$row], of_changes("after")))
  dropped <- watch$rows + added - length(times)
  time_of <- function(rows) remembered_times(times[pmax(rows - dropped, 1)], rows, run)
  new <- list(
    index = index, time = time_of(index), type = rep(c("outlier", "change"), count),
    after = after, after_time = time_of(after),
    size = c(outliers$size, of_changes("size")), regime = c(rep(NA, count[1]), regime),
    aspect = c(rep("value", count[1]), of_changes("aspect")),
    column = c(outliers$column, of_changes("column")),
    deviations = c(outliers$deviations, vapply(run$alarms, function(alarm) {
      alarm$size / alarm$before$spread[alarm$column]
    }, 0))
  )
  watch$alarms <- Map(function(old, column) {
    (if (is.object(old)) join_times else c)(old, column[order(index)])
  }, watch$alarms, new)
  watch
}

# Nothing bears an outlier out, so chance may raise only a tenth as many as false changes.
outlier_rarity <- 10

#' @return Number: the chance that a value lies beyond one threshold of its column.
#' @noRd
outlier_chance <- function(watch) {
  sides <- 2 - abs(watch$plan$side)
  1 / (sides * outlier_rarity * watch$settings$arl * length(watch$plan$columns))
}

#' The rows that lie too far from what was expected
#' @return List of the `row`, and of the `column` that lies furthest, its `size` and that in
#'   `deviations`.
#' @noRd
far_rows <- function(watch, run, rows) {
  chance <- outlier_chance(watch)
  far <- lapply(seq_along(run$columns), function(place) {
    plan <- watch$plan$columns[[place]]
    data <- run$columns[[place]]
    # Quantiles are dear, and a value within two deviations is beyond none.
    error <- data$value - run$centre[, place]
    unit <- 1
    if (is_counted(plan$background)) {
      unit <- data$size
      rate <- count_rate(plan$background, run$centre[, place])
      error <- (data$value / unit - rate) / rate_slope(plan$background, rate)
    }
    row <- which(error^2 > 4 * run$variance[, place])
    if (length(row) == 0) {
      none <- double()
      return(list(row = row, column = row, size = none, deviations = none, beyond = none))
    }
    range <- expected_range(watch, run, place, row, chance, of_nearest = TRUE)
    value <- column_of(rows$value, place)[row]
    gap <- value - range[, "expected"]
    reach <- abs(ifelse(gap > 0, range[, "upper"], range[, "lower"]) - range[, "expected"])
    beyond <- abs(gap) / reach
    size <- gap / rep_len(unit, length(error))[row]
    is_far <- beyond > 1 + 1e-9 & abs(size) >= plan$least_size & watch$plan$side * size >= 0
    spread <- sqrt(run$variance[row, place]) * level_slope(plan$background, run$centre[row, place])
    far <- list(row = row, column = 0L * row + place, size = size, deviations = size / spread)
    lapply(c(far, list(beyond = beyond)), `[`, which(is_far))
  })
  far <- bind_tables(far)
  order <- order(far$row, -far$beyond)
  lapply(far, function(column) unname(column[order[!duplicated(far$row[order])]]))
}
