#' What a watch expected, and what it expects next
#'
#' `augment()` gives a watch's last 1,000 rows with their one-step predictions. `predict()` gives
#' the next rows and their thresholds for outliers, assuming no change. A change can raise an alarm
#' within those thresholds.
#'
#' @param x,object A watch, or many, from [vsbt_watch()].
#' @param ... Must be empty.
#' @param h,newdata,level As in [predict.vsbt()].
#' @return A table, which starts with `series` if there are several.
#'
#'   `augment()`: `time`, `value`, `.fitted`, `.resid`, the 95% bounds `.lower` and `.upper`, and
#'   `.alarm`: `"change"`, `"outlier"` or `NA`.
#'
#'   `predict()`: `time`, `mean` (on a log scale, the median), bounds such as `lower_95` and
#'   `upper_95`, and the thresholds `lower_alarm` and `upper_alarm`. These are infinite on a side
#'   that `direction` leaves out, and assume that no row comes between.
#' @examples
#' watch <- vsbt_watch(vsbt(window(ldeaths, end = c(1978, 12))), direction = "up")
#' watch <- update(watch, window(ldeaths, start = 1979))
#' tail(augment(watch), 3)
#' predict(watch, h = 2, level = 95)
#' @export
augment.vsbt_watch <- function(x, ...) {
  check_dots_empty()
  watch <- check_watch(x, "x")
  series <- watch$series
  alarms <- lapply(watch$alarms, `[`, order(watch$alarms$type))
  rows <- watch$rows - length(series$time) + seq_along(series$time)
  as_tidy_table(watched_table(watch, function(place) {
    value <- column_of(series$value, place)
    band <- unname(watch$bands[[place]])
    is_own <- alarms$type == "change" | alarms$column == place
    list(
      time = series$time, value = value, .fitted = band[, 1], .resid = value - band[, 1],
      .lower = band[, 2], .upper = band[, 3],
      .alarm = alarms$type[is_own][match(rows, alarms$index[is_own])]
    )
  }))
}

#' @param read Function from the number of a column to a list of columns.
#' @noRd
watched_table <- function(watch, read) {
  names <- colnames(watch$series$value)
  tables <- lapply(seq_len(NCOL(watch$series$value)), read)
  plain_table(if (is.null(names)) tables[[1]] else stack_named(stats::setNames(tables, names)))
}

#' @rdname augment.vsbt_watch
#' @export
predict.vsbt_watch <- function(object, h = 1, newdata = NULL, level = c(80, 95), ...) {
  check_dots_empty()
  watch <- check_watch(object, "object")
  request <- steps_request(if (!missing(h)) h, newdata, default = 1)
  level <- check_levels(level, several = TRUE)
  series <- watch$series
  steps <- future_steps(series, request$h, request$newdata)
  steps$value <- take_rows(series$value, rep(NA_integer_, request$h))
  if (!is.null(watch$batches$method)) steps <- with_batch_sizes(steps, watch$batches)
  run <- run_watch(watch, steps, utils::tail(series$position, 1), watch$rows, holds_news = TRUE)
  table <- watched_table(watch, function(place) {
    range_of <- function(chance) unname(expected_range(watch, run, place, 1:request$h, chance))
    bounds <- lapply((1 - level) / 2, function(chance) range_of(chance)[, -1, drop = FALSE])
    bounds <- do.call(cbind, bounds)
    colnames(bounds) <- bound_names(level)
    far <- range_of(outlier_chance(watch))
    least <- watch$plan$columns[[place]]$least_size * (steps$exposure %||% steps$trials %||% 1)
    c(list(time = steps$time, mean = far[, 1]), matrix_columns(bounds), list(
      lower_alarm = pmin(far[, 2], far[, 1] - least, if (watch$plan$side > 0) -Inf else Inf),
      upper_alarm = pmax(far[, 3], far[, 1] + least, if (watch$plan$side < 0) Inf else -Inf)
    ))
  })
  with_named_times(table, series$calendar$style, year_frequency(series))
}

#' Replicates are judged by the mean or the total of a time, so that is what is forecast
#' @noRd
with_batch_sizes <- function(steps, batches) {
  rows <- rep(seq_along(steps$time), each = batches$size)
  given <- series_rows(steps, rows)
  given$value[] <- 1
  pooled <- pool_rows(given, rows, batches$method)
  replace(steps, size_kinds, unclass(pooled)[size_kinds])
}
