# The call into C++ for a watch: the rows that go in, and the expectations that come out.

#' @param series A `vsbt_series`, or a list from this function.
#' @param rows Integer.
#' @return List of the `row_fields` of these rows, always with their `position`.
#' @noRd
series_rows <- function(series, rows) {
  fields <- lapply(unclass(series)[row_fields], take_rows, rows)
  replace(fields, "position", list(as.double(row_positions(series, rows))))
}

#' @param rows List from `series_rows()`.
#' @param last Number: the position of the row before them.
#' @param before Whole number: the rows of the series that come before them.
#' @param holds_news Flag: must an alarm wait for the row after these?
#' @return List from the engine's `watch_rows()`, with the `columns` that it was given.
#' @noRd
run_watch <- function(watch, rows, last, before, holds_news) {
  plans <- watch$plan$columns
  turns <- watch$plan[["chain"]]
  time <- if (!is.null(turns)) watched_time(turns, rows$position)
  columns <- lapply(seq_along(plans), function(place) {
    column <- watched_column(plans[[place]]$background, rows, place)
    chains <- plans[[place]]$background[["outcome_chains"]]
    if (!is.null(chains)) {
      chain <- chains_at(chains, rows$position)
      chances <- chances_onward(chain, watch$series, column$value, rows$position, place)
      column$offset <- stats::qlogis(chances) - stats::qlogis(chain$rate)
    }
    c(column, list(drives = regime_drives(turns$columns[[place]], time, column$terms)))
  })
  elapsed <- diff(c(last, rows$position))
  absent <- pmin(pmax(elapsed - 1, 0), 1e6) * (watch$series$calendar$kind != "uneven")
  data <- list(
    columns = columns, elapsed = elapsed, absent = absent, before = before, is_replay = holds_news,
    time = time
  )
  result <- withCallingHandlers(
    engine_watch(watch$plan, watch$state, data),
    `std::out_of_range` = function(error) stop_damaged_watch("state"),
    `Rcpp::index_out_of_bounds` = function(error) stop_damaged_watch("plan"),
    `Rcpp::not_compatible` = function(error) stop_damaged_watch("plan")
  )
  c(result, list(columns = columns))
}

#' The rows of one column as the engine's `WatchedColumn`
#' @param background List from `watch_background()`.
#' @param place Whole number: which column.
#' @noRd
watched_column <- function(background, rows, place) {
  position <- rows$position
  value <- column_of(rows$value, place)
  offset <- season_at(background, position) + shared_regression(background, rows$xreg)
  regressors <- standardise_regressors(rows$xreg, background$scaling)
  phase <- season_positions(background, position) - 1
  waves <- lapply(season_waves(background)$frequency, function(frequency) {
    cbind(cospi(2 * frequency * phase), sinpi(2 * frequency * phase))
  })
  if (isTRUE(background[["doubts_clock"]])) {
    by_utc <- season_at(replace(background, "scaling", list(NULL)), position)
    waves <- c(waves, list(by_utc - season_at(background, position)))
  }
  none <- matrix(0, length(value), 0)
  terms <- do.call(cbind, c(list(regressors %||% none), regime_waves(background, position), waves))
  size <- rows$exposure %||% rows$trials %||% rep(1, length(value))
  if (!is_counted(background)) {
    value <- watched_values(value, background$scaling$value)
    size <- season_variance_at(background, position) * background$scaling$weight /
      (rows$weights %||% 1)
  }
  is_known <- stats::complete.cases(offset, regressors) & is.finite(size) & size > 0
  list(
    value = replace(value, !is_known, NA), is_known = is_known, size = replace(size, !is_known, 1),
    offset = replace(offset, is.na(offset), 0), terms = replace(terms, is.na(terms), 0)
  )
}

column_of <- function(value, place) if (is.matrix(value)) value[, place] else value

#' A fit may have chosen a log scale for a series that later falls to 0, which is then a thousandth
#' of its usual level. No value is so far out that its square would overflow.
#' @noRd
watched_values <- function(value, scale) {
  if (isTRUE(scale$log)) value[value <= 0] <- exp(scale$centre) / 1000
  pmin(pmax(from_user(value, scale), -1e50), 1e50)
}

#' A level in the user's units; for counts, a rate
#' @param link Numeric, in the engine's units.
#' @noRd
watched_level <- function(background, link) {
  scale <- background$scaling$value
  if (is_counted(background)) count_rate(background, link) else to_user(link, scale)
}

#' The derivative of `watched_level()`
#' @param background A fit, or a list from `watch_background()`.
#' @noRd
level_slope <- function(background, link) {
  scale <- background$scaling$value
  if (is_counted(background)) {
    return(rate_slope(background, count_rate(background, within_reach(link))))
  }
  abs(scale$unit) * if (isTRUE(scale$log)) to_user(link, scale) else 1
}

#' What a run of the watch expected of some rows of one column
#' @param run List from `run_watch()`.
#' @param rows Integer.
#' @param chance Number: that of a value beyond each bound.
#' @param of_nearest Flag: in a chain, of just the regime that is nearest to each value.
#' @return Matrix of `expected`, `lower` and `upper`, in the user's units.
#' @noRd
expected_range <- function(watch, run, place, rows, chance, of_nearest = FALSE) {
  plan <- watch$plan$columns[[place]]
  background <- plan$background
  centre <- run$centre[rows, place]
  variance <- run$variance[rows, place]
  data <- run$columns[[place]]
  range <- if (is_counted(background)) {
    law <- watched_count_law(background, centre, variance, data$size[rows])
    cbind(law$size * law$rate, count_quantile(law, chance), count_quantile(law, 1 - chance))
  } else {
    reach <- stats::qt(1 - chance, run$df[rows, place]) * sqrt(variance)
    # Noise with modes reaches as far as any of them that is not too rare.
    modes <- Map(function(share, offset, size) {
      if (share > chance) list(offset - reach * sqrt(size), offset + reach * sqrt(size))
    }, plan$mode_shares, plan$mode_offsets, plan$mode_variances)
    edges <- unlist(modes, recursive = FALSE) %||% list(-reach, reach)
    watched_level(background, centre + cbind(0, do.call(pmin, edges), do.call(pmax, edges)))
  }
  turns <- which(run[["is_in_chain"]][rows] %||% FALSE)
  if (length(turns) > 0) {
    range[turns, ] <- chain_range(watch, run, place, rows[turns], chance, of_nearest)
  }
  range[!data$is_known[rows], ] <- NA
  matrix(range, ncol = 3, dimnames = list(NULL, c("expected", "lower", "upper")))
}

#' @param centre,variance Numeric: of a prediction, on the link.
#' @return As from `count_law()`.
#' @noRd
watched_count_law <- function(background, centre, variance, size) {
  law <- count_law(background, within_reach(centre), size)
  excess <- pmax(variance * law$size * rate_slope(background, law$rate) - 1, 0)
  others <- if (law$binomial) pmax(law$size - 1, 1) + excess else law$size * law$rate
  replace(law, "dispersion", list(excess / others))
}
