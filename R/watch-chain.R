# A watch of regimes that take turns: see `ChainPlan` in src/watch/plan.h. The plan's `chain` also
# has the `numbers` by which the watch knows its regimes, and what `watched_time()` and
# `regime_drives()` read.

#' @return Integer: the numbers of the regimes that take turns, if any do.
#' @noRd
turning_regimes <- function(watch) watch$plan[["chain"]]$numbers

#' @param fit A chain: the first fit of the watch, or a later one of all its rows.
#' @param had_chain Flag: whether the watch has told its switches so far.
#' @noRd
with_watched_chain <- function(watch, fit, had_chain) {
  views <- column_views(fit)
  transitions <- chain_transitions(views[[1]])
  regimes <- watch$regimes
  numbers <- seq_len(nrow(transitions))
  if (watch$rows > watch$history) {
    numbers <- known_numbers(given_path(fit), regimes[["path"]], watch$rows)
    numbers[numbers == 0] <- regimes$count + seq_len(sum(numbers == 0))
    regimes$count <- max(regimes$count, numbers)
    if (!had_chain) regimes$present <- numbers[fit$segments$regime[length(fit$segments$end)]]
  }
  watch$regimes <- regimes
  watch$plan$chain <- list(
    chances = proportions(transitions, 1), rate = 1 - sum(diag(transitions)) / sum(transitions),
    present = match(regimes$present, numbers, 0L), numbers = numbers,
    columns = lapply(views, regimes_plan), time = fit$scaling$time, bend = trend_bend(views[[1]])
  )
  watch
}

#' @param own,told Lists from `given_path()`: of a fit, and as the watch has had it, or `NULL`.
#' @return Integer: for each regime of the first, its number in the second, or 0.
#' @noRd
known_numbers <- function(own, told, rows) {
  with_ends <- function(path) {
    path <- lapply(path, `[`, !duplicated(path$start, fromLast = TRUE))
    c(path, list(end = c(path$start[-1] - 1L, rows)))
  }
  if (is.null(told)) integer(max(own$regime)) else reported_labels(with_ends(own), with_ends(told))
}

#' @param fit A fit of one series, or the view of one column.
#' @return List: the engine's `RegimesPlan`, and the `coefficients` of `regime_drives()`.
#' @noRd
regimes_plan <- function(fit) {
  regimes <- fit_regimes(fit)
  model <- fit$model
  means <- do.call(rbind, lapply(regimes, `[[`, "mean"))
  lags <- means[, lag_columns(model), drop = FALSE]
  regime <- row_regimes(fit$segments)
  is_seen <- !is.na(fit$series$value)
  rows <- pmax(tabulate(regime[is_seen], length(regimes)), fewest_observations)
  level_rows <- if (is_counted(fit)) {
    # A row of counts is worth about as much as it counts, and the prior has one count's worth.
    law <- count_law(fit, within_reach(component_sum(line_components(fit))), count_sizes(fit))
    worth <- is_seen * (law$size * rate_slope(fit, law$rate))^2 / count_variance(law)
    1 + as.vector(rowsum(worth, regime, na.rm = TRUE))
  } else {
    rows
  }
  last <- length(fit$segments$end) + 1L - match(seq_along(regimes), rev(fit$segments$regime))
  lines <- fit_lines(fit)
  trend <- lines$trend[last] * model$trend
  ends <- row_positions(fit$series, c(1, length(regime)))
  of_modes <- unname(regime_moments(fit)["mean", ])
  modes <- lapply(seq_along(regimes), function(k) {
    own <- watched_modes(fit, regimes[[k]])
    replace(own, "mode_offsets", list(own$mode_offsets + of_modes[k]))
  })
  list(
    lags = lags, noise = if (is_counted(fit)) rep(1, length(rows)) else segment_noises(fit)[last],
    rows = rows, level_rows = level_rows, modes = modes, level = lines$level[last] + of_modes,
    trend = trend, slope = trend * diff(trend_column(fit, ends[2] + 0:1)),
    # That of a line through evenly spread rows.
    slope_variance = model$trend * 12 / max(diff(ends), 1)^2,
    is_afresh = starts_afresh(fit),
    reversion = pmax(1 - rowSums(lags), 0) * !segment_drifts(fit)[last],
    coefficients = cbind(
      means[, 1], if (model$trend) means[, 2] else 0,
      means[, -seq_len(1 + model$trend + model$order), drop = FALSE]
    )
  )
}

#' As `trend_column()`
#' @noRd
watched_time <- function(chain, position) {
  time <- standardise(position, chain$time)
  if (chain$bend == 0) time else log(pmax(1 + chain$bend * time, 1e-9)) / chain$bend
}

#' @param plan List from `regimes_plan()`, or `NULL`.
#' @param terms Matrix from `watched_column()`, whose first columns are those of the regimes.
#' @return Matrix, rows by regimes, or `NULL`.
#' @noRd
regime_drives <- function(plan, time, terms) {
  if (!is.null(plan)) {
    design <- cbind(1, time, terms)
    # Unlike a matrix product, these sums are the same however many rows come at once.
    matrix(apply(plan$coefficients, 1, function(own) {
      colSums(own * t(design[, seq_along(own), drop = FALSE]))
    }), length(time))
  }
}

#' As `expected_range()`, from the mixture of the regimes
#' @noRd
chain_range <- function(watch, run, place, rows, chance, of_nearest) {
  background <- watch$plan$columns[[place]]$background
  share <- proportions(run$regimes$share[rows, , drop = FALSE], 1)
  said <- lapply(run$regimes$columns[[place]], function(part) part[rows, , drop = FALSE])
  value <- run$columns[[place]]$value[rows]
  nearest <- function(distance) 1 * (col(distance) == max.col(-distance, "first"))
  if (is_counted(background)) {
    size <- run$columns[[place]]$size[rows]
    laws <- lapply(seq_len(ncol(share)), function(k) {
      watched_count_law(background, said$centre[, k], said$variance[, k], size)
    })
    mean <- size * count_rate(background, within_reach(said$centre))
    if (of_nearest) {
      share <- nearest((value - mean)^2 / pmax(vapply(laws, count_variance, value), 1e-100))
    }
    edge <- function(chance) count_mixture_quantile(laws, share, chance)
    return(cbind(rowSums(share * mean), edge(chance), edge(1 - chance)))
  }
  modes <- watch$plan$chain$columns[[place]]$modes
  regime <- rep(seq_along(modes), pmax(lengths(lapply(modes, `[[`, "mode_shares")), 1))
  of_modes <- function(name, plain) {
    own <- unlist(lapply(modes, `[[`, name))
    if (length(own) == 0) plain else rep(own, each = length(rows))
  }
  said <- lapply(c(said, list(share = share)), function(part) part[, regime, drop = FALSE])
  parts <- list(
    share = said$share * of_modes("mode_shares", 1), df = said$df,
    mean = said$centre + of_modes("mode_offsets", 0),
    scale = sqrt(said$variance * of_modes("mode_variances", 1))
  )
  if (of_nearest) parts$share <- nearest(abs(value - parts$mean) / parts$scale)
  edges <- lapply(c(chance, 1 - chance), mixture_quantile, parts = parts)
  watched_level(background, cbind(rowSums(parts$share * parts$mean), edges[[1]], edges[[2]]))
}
