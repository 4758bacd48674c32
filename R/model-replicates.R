# From the modelled rows back to those that were given: see R/input-replicates.R.

#' A fit whose results stay on the modelled rows, for the code that words and draws it
#' @noRd
on_modelled_rows <- function(fit) {
  if (is_pooled(fit$series)) fit$row_noun <- "step"
  fit$series$replicates <- NULL
  fit
}

#' What a sentence calls one of those rows, since a pooled one is several of the user's
#' @noRd
row_noun <- function(fit) fit[["row_noun"]] %||% "row"

#' @param cuts Integer: modelled rows, each the last before a change. May hold 0 and `NA`.
#' @return Integer: the last given row of the same time.
#' @noRd
given_cuts <- function(series, cuts) {
  if (!is_pooled(series)) {
    return(cuts)
  }
  findInterval(cuts, series$replicates$row)
}

#' @param table List or data frame.
#' @return The same, with the columns that hold changes and segments on the given rows.
#' @noRd
with_given_cuts <- function(table, series, ends = "end") {
  if (!is_pooled(series)) {
    return(table)
  }
  table[ends] <- lapply(table[ends], given_cuts, series = series)
  if (!is.null(table[["start"]])) table$start <- given_cuts(series, table$start - 1L) + 1L
  table
}

#' The same for spans that may begin and end within a time
#' @noRd
with_given_spans <- function(table, series) {
  if (is.null(series[["replicates"]]) || is_pooled(series)) {
    return(with_given_cuts(table, series))
  }
  given <- order(series$replicates$row)
  ends <- vapply(seq_along(table$start), function(span) {
    range(given[table$start[span]:table$end[span]])
  }, integer(2))
  table[c("start", "end")] <- list(ends[1, ], ends[2, ])
  # Spans within one time may now overlap, and the earlier keeps the rows.
  table <- lapply(table, `[`, order(table$start, -table$end))
  table$start <- pmax(table$start, c(0L, cummax(table$end))[seq_along(table$end)] + 1L)
  table$start_time <- given_series(series)$time[pmin(table$start, table$end)]
  lapply(table, `[`, table$start <= table$end)
}

#' @param values Vector or matrix, with an entry or a row for each modelled row.
#' @noRd
on_given_rows <- function(values, series) {
  if (is.null(series[["replicates"]])) values else take_rows(values, series$replicates$row)
}

#' The same for what is expected of a row, of which a total has several
#' @noRd
expected_on_given_rows <- function(values, series) {
  values <- on_given_rows(values, series)
  if (!is_totalled(series[["replicates"]])) {
    return(values)
  }
  given <- given_series(series)
  total <- on_given_rows(series$exposure %||% series$trials, series)
  values * (given$exposure %||% given$trials %||% 1) / replace(total, total == 0, NA)
}

#' What a row's own regressors add to a `level` that was expected at those of its time
#' @noRd
regressors_within <- function(level, series) {
  if (!is_pooled(series) || is.null(series$xreg)) {
    return(0)
  }
  replicates <- series$replicates
  effect <- drop((replicates$given$xreg - on_given_rows(series$xreg, series)) %*% replicates$slopes)
  if (replicates$family == "log") level * expm1(effect) else effect
}

given_fitted <- function(values, series) {
  values <- expected_on_given_rows(values, series)
  values + regressors_within(values, series)
}

#' The probability of a change after each row, which only the last of a time can have
#' @noRd
given_probability <- function(probability, series) {
  if (!is_pooled(series)) {
    return(probability)
  }
  row <- series$replicates$row
  probability[row] * !duplicated(row, fromLast = TRUE)
}

#' @param draws Matrix with a column for each draw, and the modelled rows of each column in turn.
#' @noRd
given_draws <- function(draws, fit) {
  series <- fit$series
  if (is.null(series[["replicates"]])) {
    return(draws)
  }
  pooled <- matrix(draws, NROW(series$value))
  draws <- if (is_totalled(series$replicates)) {
    split_totals(pooled, series)
  } else if (is_pooled(series)) {
    scatter_means(pooled, series, fit$model$family == "log")
  } else {
    on_given_rows(pooled, series)
  }
  matrix(draws, length(given_series(series)$value))
}

#' Each time's rows lie about its drawn mean as they did about its own, or as their mirror image
#' @noRd
scatter_means <- function(means, series, on_logs) {
  link <- if (on_logs) function(values) log(pmax(values, .Machine$double.xmin)) else identity
  usual <- given_fitted(series$value, series)
  apart <- as.vector(link(given_series(series)$value) - link(usual))
  shift <- as.vector(link(usual) - link(on_given_rows(series$value, series)))
  signs <- on_given_rows(matrix(sample(c(-1, 1), length(means), TRUE), nrow(means)), series)
  draws <- link(on_given_rows(means, series)) + replace(shift, is.na(shift), 0) +
    signs * replace(apart, is.na(apart), 0)
  if (on_logs) exp(draws) else draws
}

#' Deals each drawn total out to the rows of its time, in turn
#' @noRd
split_totals <- function(totals, series) {
  row <- series$replicates$row
  size <- row_sizes(given_series(series))
  left <- series$exposure %||% series$trials
  counts <- matrix(NA_real_, length(row), ncol(totals))
  rows <- which(size > 0)
  for (turn in split(rows, sequence(rle(row[rows])$lengths))) {
    times <- row[turn]
    total <- totals[times, , drop = FALSE]
    others <- pmax(left[times] - size[turn], 0)
    counts[turn, ] <- if (is.null(series$trials)) {
      stats::rbinom(length(total), total, size[turn] / (size[turn] + others))
    } else {
      stats::rhyper(length(total), size[turn], others, total)
    }
    totals[times, ] <- total - counts[turn, ]
    left[times] <- others
  }
  counts
}

#' @param band Matrix of what is `expected` of each modelled row, and its `lower` and `upper` bound.
#' @return The same for the given rows, each as much wider as it is less precise than its time.
#' @noRd
given_band <- function(band, series) {
  widening <- expected_on_given_rows(rep(1, nrow(band)), series)
  if (is_pooled(series) && !is.null(series$weights)) {
    own <- pooled_weights(series$replicates, given_series(series)$weights %||% 1)
    widening <- on_given_rows(series$weights, series) / own
  }
  reach <- on_given_rows(band - band[, 1], series) * sqrt(widening)
  band <- reach + given_fitted(band[, 1], series)
  if (is_totalled(series$replicates)) pmax(band, 0) else band
}

#' @param table List from `impact_columns()`, for the modelled `rows`.
#' @return The same for the given rows. The doubt about a total of means grows with the rows behind
#'   them, and within a time it is that at its end.
#' @noRd
given_impact <- function(table, rows, series) {
  if (is.null(series[["replicates"]])) {
    return(table)
  }
  given <- given_series(series)
  kept <- which(series$replicates$row %in% rows)
  band <- matrix(NA_real_, length(series$value), 3)
  band[rows, ] <- cbind(table$expected, table$lower, table$upper)
  band <- given_band(band, series)[kept, , drop = FALSE]
  effect <- given$value[kept] - band[, 1]
  cumulative <- cumsum(replace(effect, is.na(effect), 0))
  last_given <- findInterval(given$position[kept], given$position[kept])
  last <- findInterval(given$position[kept], row_positions(series, rows))
  behind <- cumsum(!is.na(effect))[last_given] / pmax(cumsum(!is.na(table$effect))[last], 1)
  if (is_totalled(series$replicates)) behind <- 1
  total <- function(bound) cumulative + behind * (bound - table$cumulative)[last]
  list(
    time = given$time[kept], observed = given$value[kept], expected = band[, 1], lower = band[, 2],
    upper = band[, 3], effect = effect, cumulative = cumulative,
    cumulative_lower = total(table$cumulative_lower),
    cumulative_upper = total(table$cumulative_upper)
  )
}
