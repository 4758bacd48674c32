#' What a change has cost or gained
#'
#' What would have happened without a change, and the effect so far, by row and in total.
#'
#' The rows up to `at` are fitted afresh and forecast over the rest, allowing for further changes.
#' Regressors that the change did not touch serve as controls, and narrow the intervals. Give all
#' you have: [many are shrunk][vsbt_coefficients]. Growth carries on at its last rate, undamped, so
#' a long span can be very uncertain.
#'
#' The effect is all that the earlier rows did not foresee, whatever its cause. It is somewhat
#' overstated if the date was found rather than given.
#'
#' @param fit A fit from [vsbt()], or fits from [vsbt_many()].
#' @param at The last time before the change. `NULL` takes the first `known` change, or else the
#'   best ranked, and leaves out any of many series that have none.
#' @param until `NULL` for the end of the series, or the last time to count.
#' @param level The level of the intervals, as a fraction or percentage.
#' @return A data frame of class `vsbt_impact` with a row for each time after `at`, after `series`
#'   if there are several:
#'   \describe{
#'     \item{`time`, `observed`}{The row.}
#'     \item{`expected`, `lower`, `upper`}{Its value without the change, with bounds; `NA` where a
#'       regressor, exposure or trials are.}
#'     \item{`effect`}{`observed - expected`.}
#'     \item{`cumulative`, `cumulative_lower`, `cumulative_upper`}{The sum of the effects so far,
#'       skipping `NA`, with bounds.}
#'   }
#'   `attr(impact, "controls")` has each regressor's `term`, its `estimate` before the change, the
#'   `probability` that it matters, and its `weight`: its share of the standardised coefficients'
#'   sizes.
#'
#'   `print()` says whether the effect lasted, by comparing the last third of the rows with the
#'   others.
#' @seealso [vsbt_effects()] for the size of each change where it happens.
#' @examples
#' # Seat belts became compulsory in front seats, and not in rear ones, after January 1983.
#' belts <- vsbt(front ~ rear, Seatbelts)
#' impact <- vsbt_impact(belts, at = "Jan 1983")
#' impact
#' plot(impact)
#' @export
vsbt_impact <- function(fit, at = NULL, until = NULL, level = 0.95) {
  level <- check_levels(level)
  if (inherits(fit, "vsbt_many")) {
    fit <- open_fits(fit)
    if (is.null(at)) fit <- with_any_change(fit)
    if (length(fit) == 0) stop_no_change()
    impacts <- each_fit(fit, vsbt_impact, at = at, until = until, level = level)
    cases <- unlist(lapply(impacts, attr, "cases"), recursive = FALSE)
    return(new_impact(join_tables(impacts, fit), cases, level))
  }
  fit <- check_fit(fit)
  if (fit$method != "search") {
    stop_vsbt("A fit from vsbt_paper() cannot be fitted afresh to part of a series.", "Use vsbt().")
  }
  span <- impact_span(fit, at, until)
  given_span <- with_given_cuts(span, fit$series, c("at", "until"))
  views <- if (is_joint(fit)) impact_views(fit, span) else list(fit)
  measured <- lapply(views, function(view) {
    before <- fit_before(view, span$at)
    list(table = impact_columns(view, before, span, level), case = c(given_span, list(
      series = given_series(view$series), controls = control_weights(before),
      followed = given_fitted(before$fitted, before$series)
    )))
  })
  tables <- lapply(measured, `[[`, "table")
  table <- if (is_joint(fit)) stack_named(tables) else tables[[1]]
  new_impact(table, lapply(measured, `[[`, "case"), level)
}

#' @param before The fit from `fit_before()`.
#' @return `NULL` without regressors. Else a list of columns, with the weightiest `term` first.
#' @noRd
control_weights <- function(before) {
  count <- length(colnames(before$series$xreg))
  if (count == 0) {
    return(NULL)
  }
  table <- regression_table(before, 0.95)
  rows <- which(table$regime == utils::tail(before$segments$regime, 1))
  controls <- lapply(table[c("term", "estimate", "probability")], `[`, utils::tail(rows, count))
  moves <- abs(controls$estimate) * before$scaling$regressors$unit
  controls$weight <- moves / max(sum(moves), .Machine$double.xmin)
  lapply(controls, `[`, order(-controls$weight))
}

#' @param cases List with an entry for each series in the table: its `impact_span()`, its
#'   `series`, its `controls`, and the values that `followed` it up to the change.
#' @noRd
new_impact <- function(columns, cases, level) {
  controls <- Filter(Negate(is.null), lapply(cases, `[[`, "controls"))
  controls <- if (length(controls) > 0) {
    plain_table(if (is.null(names(controls))) controls[[1]] else stack_named(controls))
  }
  structure(
    plain_table(as.list(columns)),
    cases = cases, level = level, controls = controls, class = c("vsbt_impact", "data.frame")
  )
}

with_any_change <- function(fits) {
  has_change <- lengths(each_fit(fits, change_indices)) > 0
  if (any(has_change) && !all(has_change)) {
    left_out <- list_names(names(fits)[!has_change])
    inform_vsbt(sprintf("Left out, as no change was found: %s.", left_out), "impact")
  }
  fits[has_change]
}

stop_no_change <- function() {
  stop_vsbt("There is no change whose impact could be measured.", "Give its time in `at`.")
}

#' @return List of the rows `at` and `until`, and whether `at` was `found` and not given.
#' @noRd
impact_span <- function(fit, at, until) {
  series <- fit$series
  row_of <- function(time, name) {
    if (length(time) != 1) stop_argument(name, "one time", time)
    rows_through(time, series, name)
  }
  found <- is.null(at) && length(fit$known) == 0
  cuts <- change_indices(fit)
  if (found && length(cuts) == 0) stop_no_change()
  best <- cuts[order(change_ranks(fit), -fit$changes$probability)]
  at <- if (is.null(at)) c(fit$known, best)[1] else row_of(at, "at")
  until <- if (is.null(until)) NROW(series$value) else row_of(until, "until")
  spans <- sprintf("The series spans %s.", describe_span(series))
  if (until <= at) stop_vsbt("There is no row after `at` and up to `until`.", spans)
  usable <- as.matrix(!is.na(series$value) & (usable_rows(series) %||% TRUE))
  if (!is_panel(series) && min(colSums(utils::head(usable, at))) < fewest_observations) {
    stop_vsbt(
      sprintf("Fewer than %d observations come before the change.", fewest_observations),
      c("Give a later `at`.", spans)
    )
  }
  list(at = at, until = until, found = found)
}

#' @param fit A fit of one series, or the view of one column.
#' @noRd
impact_columns <- function(fit, before, span, level) {
  series <- fit$series
  rows <- (span$at + 1):span$until
  steps <- steps_through(series, span)
  paths <- forecast_paths(before, steps, changes = TRUE, carry = TRUE)
  expected <- lapply(expected_columns(before, paths, steps, level), function(column) {
    replace(column[steps$given], !steps$is_complete, NA)
  })
  observed <- series$value[rows]
  effect <- observed - expected$mean
  counts <- !is.na(effect)
  so_far <- function(values) cumsum(replace(values, !counts, 0))
  total <- total_law(before, paths, steps, seq_along(steps$position) %in% steps$given[counts])
  bound <- function(chance) (so_far(observed) - total(chance)[steps$given]) * (cumsum(counts) > 0)
  table <- list(
    time = series$time[rows], observed = observed, expected = expected$mean, lower = expected$lower,
    upper = expected$upper, effect = effect, cumulative = so_far(effect),
    cumulative_lower = bound((1 + level) / 2), cumulative_upper = bound((1 - level) / 2)
  )
  given_impact(table, rows, series)
}

#' Where the earlier rows show growth, the paths that carry it on say what is expected. The others,
#' which flatten or bend it, are part of the doubt.
#' @param paths List from `forecast_paths()`.
#' @return List of `mean`, `lower` and `upper`.
#' @noRd
expected_columns <- function(fit, paths, steps, level) {
  law <- forecast_law(fit, paths, steps)
  paths <- lapply(paths, function(path) replace(path, "share", list(path$carried_share)))
  carrying <- Filter(function(path) !is.null(path$share), paths)
  mean <- if (length(carrying) > 0) forecast_law(fit, carrying, steps)$mean else law$mean
  bounds <- lapply(c(lower = 1 - level, upper = 1 + level) / 2, law$quantile)
  check_finite_forecast(c(mean, unlist(bounds, use.names = FALSE)), .Machine$double.xmax)
  c(list(mean = mean), bounds)
}

#' The fit of the rows up to `at`, to which the later ones lend nothing
#' @noRd
fit_before <- function(fit, at) {
  series <- fit$series
  arguments <- without_number(fit$arguments)
  room <- arguments$min_length %||% fewest_observations
  usable <- cumsum(usable_rows(series) %||% rep(TRUE, length(series$value)))
  rows <- diff(c(0, usable[c(fit$known[fit$known < at], at)]))
  is_kept <- pmin(rows[-1], rows[-length(rows)]) >= room
  arguments["known"] <- list(series$time[fit$known[fit$known < at][is_kept]])
  if (is.numeric(arguments$control$start)) arguments$control$start <- "search"
  series <- series_at(series, seq_len(at))
  with_error_place(
    "In the rows before the change",
    fit_series(series, search_settings(series, arguments), arguments)
  )
}

#' The steps of a forecast over rows of the series. Absent rows are steps too.
#' @return As from `future_steps()`, with the steps that are `given` as rows, and whether each of
#'   those `is_complete`. What one lacks is filled in, so that the later ones can go on from it.
#' @noRd
steps_through <- function(series, span) {
  rows <- span$at:span$until
  places <- (rows_among_holes(series) %||% seq_along(series$value))[rows]
  given <- places[-1] - places[1]
  count <- given[length(given)]
  source <- rows[-1][findInterval(seq_len(count) - 1, given) + 1]
  filled <- lapply(Filter(Negate(is.null), series[c("xreg", size_kinds)]), function(values) {
    typical <- apply(as.matrix(values)[seq_len(span$at), , drop = FALSE], 2, stats::median, TRUE)
    values <- take_rows(values, source)
    replace(values, is.na(values), rep(typical, each = count)[is.na(values)])
  })
  if (any(filled$weights == 0)) filled$weights[filled$weights == 0] <- typical_weight(series)
  position <- stats::approx(c(0, given), row_positions(series, rows), seq_len(count))$y
  is_complete <- stats::complete.cases(series$time, series$xreg, series$exposure, series$trials)
  c(list(position = position, given = given, is_complete = is_complete[rows[-1]]), filled)
}
