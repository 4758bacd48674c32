# The regimes that a watch remembers, so that it can say when one comes back. They are a list of
# the number of the `present` one, the `count` of all that there have been, and those `known`, the
# latest last. Each of these is a `Stance` of src/watch/column_watch.h with its `number`.
# While a watch may be fitted again, they have the `path` too: the `start` and `regime` of each
# segment, in the given rows.

# More would be matched by chance, and a watch must not grow.
remembered_regimes <- 20L

fitted_regimes <- function(fit) {
  segments <- fit$segments
  last <- utils::tail(which(!duplicated(segments$regime, fromLast = TRUE)), remembered_regimes)
  rows <- (segments$end - segments$start + 1)[last]
  columns <- lapply(column_views(fit), function(view) {
    link <- watched_baseline(view)[segments$end[last]]
    reach <- if (is_counted(view)) NA else sqrt(segment_noises(view)[last])
    spread <- (watched_level(view, link + reach) - watched_level(view, link - reach)) / 2
    cbind(level = watched_level(view, link), spread = abs(spread))
  })
  known <- lapply(seq_along(last), function(place) {
    part <- function(name) vapply(columns, function(column) column[[place, name]], 0)
    error <- part("spread") / sqrt(rows[place])
    list(
      number = segments$regime[last[place]], level = part("level"), spread = part("spread"),
      error = replace(error, is.na(error), 0), rows = rows[place]
    )
  })
  list(
    present = segments$regime[length(segments$end)], count = max(segments$regime), known = known,
    path = if (NROW(given_series(fit$series)$value) <= window_rows) given_path(fit)
  )
}

given_path <- function(fit) {
  cuts <- given_cuts(fit$series, change_indices(fit))
  list(start = c(0L, cuts) + 1L, regime = fit$segments$regime)
}

#' The earlier regime that is nearest to the new one, if a test at 1% cannot tell them apart
#'
#' Those of a chain have had their say already.
#' @param alarm List: an alarm from the engine.
#' @return Integer or `NA`.
#' @noRd
returning_regime <- function(watch, alarm) {
  regimes <- watch$regimes
  others <- c(regimes$present, turning_regimes(watch))
  now <- alarm$now
  rows <- pmin(now$rows, alarm$index - alarm$after)
  distance <- vapply(regimes$known, function(regime) {
    of_level <- (now$level - regime$level)^2 / (now$error^2 + regime$error^2)
    of_noise <- 2 * log(now$spread / regime$spread)^2 / (1 / rows + 1 / regime$rows)
    if (regime$number %in% others) Inf else sum(of_level, of_noise, na.rm = TRUE)
  }, 0)
  is_alike <- min(distance) < stats::qchisq(0.99, 2 * length(rows)) && alarm$aspect != "slope"
  if (is_alike) regimes$known[[which.min(distance)]]$number else NA_integer_
}

#' @param number Integer: the regime that came back, or `NA` for a new one.
#' @noRd
enter_regime <- function(regimes, alarm, number) {
  others <- Filter(function(regime) regime$number != regimes$present, regimes$known)
  left <- c(list(number = regimes$present), alarm$before[c("level", "spread", "error", "rows")])
  count <- regimes$count + is.na(number)
  present <- if (is.na(number)) count else number
  path <- regimes[["path"]]
  is_early <- !is.null(path) && alarm$index <= window_rows
  list(
    present = present, count = count,
    known = utils::tail(c(others, list(left)), remembered_regimes),
    path = if (is_early) Map(c, path, list(max(alarm$after + 1L, path$start), present))
  )
}
