# A main change is measured between what lasts on its two sides, not between the two segments that
# happen to touch it. `effects` is a list of columns, as from `read_effects()`.

# Batch means allow for any dependence that is short beside a batch. From 10 to 30 batches is the
# usual advice, and fewer allow for more of it.
batch_count <- 10

#' @return List: for each change, the segments `before` and `after` it that it is measured between,
#'   and whether it `is_averaged` over the whole stretches on its sides.
#' @noRd
measured_sides <- function(fit) {
  roles <- segment_roles(fit)
  change <- seq_along(roles[-1])
  main <- is_main(fit) %in% TRUE
  stretches <- main_stretches(fit)
  stretch <- stretch_numbers(fit)
  stays <- which(roles != "passing")
  before <- pmax(stays[findInterval(change, stays)], stretches$first[stretch[change]])
  after <- pmin(stays[findInterval(change, stays) + 1L], stretches$last[stretch[change + 1L]])
  before[!main] <- change[!main]
  after[!main] <- change[!main] + 1L
  is_steady <- main & (roles[before] == "steady" | roles[after] == "steady")
  list(
    before = before, after = after, is_steady = is_steady,
    is_averaged = is_steady | is_new_pattern(fit)
  )
}

is_new_pattern <- function(fit) {
  seq_along(change_indices(fit)) %in% which(fit[["outline"]]$grade == "pattern")
}

#' @return The effects, with `is_restated` for the rows that are no longer the engine's, and
#'   `is_average` for those that are averages of the values.
#' @noRd
restate_effects <- function(effects, fit) {
  effects$is_restated <- effects$is_average <- logical(length(effects$change))
  sides <- measured_sides(fit)
  effects <- inherit_effects(span_episodes(effects, sides, fit), fit)
  if (!any(sides$is_averaged)) {
    return(effects)
  }
  # The rest describe one turn of a cycle.
  is_idle <- sides$is_steady[effects$change] & !effects$aspect %in% c("level", "noise")
  average_effects(lapply(effects, `[`, !is_idle), sides$is_averaged, fit)
}

effect_keys <- function(effects, change = effects$change) {
  paste(change, effects$aspect, effects$term, effects$column)
}

#' @param rows Integer: the rows to replace.
#' @param values List of columns. Without a `variance`, the errors of the two sides are unrelated.
#' @noRd
put_effects <- function(effects, rows, values, fit) {
  values$variance <- values[["variance"]] %||% (values$variance_before + values$variance_after)
  unit <- values$unit %||% effects$unit[rows]
  clarity <- ((values$after - values$before) / unit)^2 / values$variance
  # Schwarz's criterion, at prior odds of one aspect in all that might have changed.
  aspects <- tabulate(effects$change)[effects$change[rows]]
  log_odds <- (replace(clarity, is.na(clarity), 0) - log(fit$observed)) / 2 - log(aspects)
  values <- c(values, list(probability = stats::plogis(log_odds), is_restated = TRUE))
  for (name in names(values)) effects[[name]][rows] <- values[[name]]
  effects
}

#' From before the first change of an episode to after its last
#' @param sides List from `measured_sides()`.
#' @noRd
span_episodes <- function(effects, sides, fit) {
  rows <- which((sides$after - sides$before > 1)[effects$change])
  if (length(rows) == 0) {
    return(effects)
  }
  own <- lapply(effects, `[`, rows)
  keys <- effect_keys(effects)
  row_at <- function(change) {
    found <- match(effect_keys(own, change), keys)
    ifelse(is.na(found), rows, found)
  }
  first <- row_at(sides$before[own$change])
  last <- row_at(sides$after[own$change] - 1L)
  put_effects(effects, rows, list(
    before = effects$before[first], variance_before = effects$variance_before[first],
    after = effects$after[last], variance_after = effects$variance_after[last],
    df = pmin(effects$df[first], effects$df[last])
  ), fit)
}

#' A pruned fit takes the steps that it dropped for noise, persistence and correlation, so it keeps
#' the whole fit's word on those. Its levels are its own, but are no less sure than they were.
#' @noRd
inherit_effects <- function(effects, fit) {
  inherited <- fit[["inherited"]]$effects
  if (length(inherited$change) == 0) {
    return(effects)
  }
  rows <- match(effect_keys(inherited), effect_keys(effects))
  is_kept <- !is.na(rows) & inherited$aspect %in% inherited_aspects
  for (name in names(inherited)) effects[[name]][rows[is_kept]] <- inherited[[name]][is_kept]
  surer <- which(
    inherited$aspect == "level" &
      effect_errors(inherited)$difference < effect_errors(effects)$difference[rows]
  )
  rows <- rows[surer]
  put_effects(effects, rows, c(
    lapply(effects[c("before", "after")], `[`, rows),
    lapply(inherited[c("variance_before", "variance_after", "variance", "df", "unit")], `[`, surer)
  ), fit)
}

#' The level and the noise become the mean and the deviation of the values between main changes
#' @param is_averaged Logical, for each change.
#' @noRd
average_effects <- function(effects, is_averaged, fit) {
  rows <- which(is_averaged[effects$change] & effects$aspect %in% c("level", "noise"))
  values <- as.matrix(fit$series$value / count_sizes(fit))
  if (fit$model$family == "log") values <- log(values)
  values[passing_rows(fit), ] <- NA
  stretches <- main_stretches(fit)
  stretch <- stretch_numbers(fit)[effects$change[rows]]
  side <- function(stretch) {
    vapply(seq_along(rows), function(i) {
      own <- stretches$start[stretch[i]]:stretches$end[stretch[i]]
      column <- effects$column[rows[i]]
      batch_estimate(values[own, column], effects$aspect[rows[i]], fit$model$family)
    }, numeric(2))
  }
  found <- rbind(side(stretch), side(stretch + 1L))
  # A rate of 0 or a constant stretch has no logarithm, and only the engine's prior can speak of it.
  is_found <- colSums(!is.finite(found)) == 0
  found <- found[, is_found, drop = FALSE]
  unit <- pmax(found[2, ], found[4, ], .Machine$double.xmin)
  put_effects(effects, rows[is_found], list(
    before = found[1, ], variance_before = (found[2, ] / unit)^2, after = found[3, ],
    variance_after = (found[4, ] / unit)^2, unit = unit, df = batch_count - 1, is_average = TRUE
  ), fit)
}

#' @param values Numeric: rates, or values on the scale that the family fits.
#' @param aspect String: "level" or "noise".
#' @return Numeric: the estimate on the scale of its link, and its standard error.
#' @noRd
batch_estimate <- function(values, aspect, family) {
  values <- values[!is.na(values)]
  if (length(values) < batch_count) {
    return(c(NA, NA))
  }
  batch <- ceiling(seq_along(values) * batch_count / length(values))
  error_of <- function(terms) mean_and_sd(slice_means(terms, batch))[2] / sqrt(batch_count)
  moments <- mean_and_sd(values)
  mean <- moments[1]
  if (aspect == "noise") {
    squares <- ((values - mean) / moments[2])^2
    return(c(log(moments[2]), error_of(squares) / 2))
  }
  switch(family,
    count = c(log(mean), error_of(values) / mean),
    binomial = c(stats::qlogis(mean), error_of(values) / (mean * (1 - mean))),
    c(mean, error_of(values))
  )
}
