# From the rows as they were given to those that are modelled, where rows share a time.
#
# As a rule the rows of a time are pooled into one, since they share that time's own noise. Where
# they are seen to share none they stay, which tells more about their spread. Either way
# `series$replicates` keeps the `given` series and, for each of its rows, the modelled `row`.
# Everything works on the modelled rows, and R/model-replicates.R brings results back.

given_series <- function(series) series[["replicates"]]$given %||% series

renamed_series <- function(series, name) {
  if (!is.null(series[["replicates"]])) series$replicates$given$name <- name
  replace(series, "name", name)
}

is_pooled <- function(series) isTRUE(series[["replicates"]]$is_pooled)

#' @param series A `vsbt_series`, as it was given.
#' @param arguments List: those of `vsbt()`.
#' @return A `vsbt_series` that is the same whatever the order of the rows within a time.
#' @noRd
modelled_series <- function(series, arguments) {
  if (!has_repeats(series)) {
    return(series)
  }
  group <- time_groups(series)
  rows <- shuffled_rows(series, group)
  shuffled <- series_at(series, rows)
  method <- pooling_method(shuffled, arguments)
  replicates <- list(given = series, row = order(rows), is_pooled = FALSE)
  if (is.null(method)) {
    return(replace(shuffled, "replicates", list(replicates)))
  }
  pooled <- pool_rows(shuffled, group, method, excess_spread)
  pooled$calendar$repeats <- NULL
  is_even <- pooled$calendar$kind != "uneven" && all(pooled$position == seq_len(max(group)))
  if (is_even) pooled["position"] <- list(NULL)
  pooled$replicates <- c(list(given = series, row = group, is_pooled = TRUE), method)
  pooled
}

#' The number of each row's time
#' @noRd
time_groups <- function(series) cumsum(c(1L, diff(series$position) > 0))

#' An order within each time that follows from the values alone, and looks like chance
#' @param group Whole numbers that never fall: which rows may change places.
#' @noRd
shuffled_rows <- function(series, group) {
  columns <- row_numbers(series)
  keys <- lapply(seq_len(ncol(columns)), function(column) columns[, column])
  sorted <- do.call(order, c(list(group), keys))
  # Squares modulo this prime are exact in a double, and soon forget where they began.
  prime <- 67108859
  scrambled <- (7919 * group + sequence(rle(group)$lengths)) %% prime
  for (round in 1:6) scrambled <- (scrambled * scrambled + 12345) %% prime
  sorted[order(group, scrambled)]
}

#' @return `NULL` if the rows stay. Else a list of the `family` whose totals are taken, or on whose
#'   scale the means are; and the `between` and `slopes` of `replicate_noise()`.
#' @noRd
pooling_method <- function(series, arguments) {
  family <- asked_family(series, arguments$family) %||% "auto"
  noise <- replicate_noise(series, family)
  has_lags <- is_number(arguments$order) && arguments$order > 0
  if (noise$is_independent && !has_lags) {
    return(NULL)
  }
  # Counts of different regressors have no one rate to be totalled under.
  if (any(noise$slopes != 0) && family %in% c("count", "binomial")) {
    return(NULL)
  }
  if (family == "auto") {
    family <- if (all(noise$slopes == 0)) counted_family(series, arguments)
  }
  c(list(family = family %||% "continuous"), noise[c("between", "slopes")])
}

#' @return String: the family of counts that a fit without changes chooses. Or `NULL`.
#' @noRd
counted_family <- function(series, arguments) {
  if (any(series$value < 0 | is_fractional(series$value), na.rm = TRUE)) {
    return(NULL)
  }
  settings <- search_settings(series, without_number(arguments))
  settings[c("only_known", "progress", "max_iterations")] <- list(TRUE, FALSE, 1L)
  fit <- suppressWarnings(fit_series(series, settings, arguments), classes = "vsbt_warning")
  if (is_counted(fit)) fit$model$family
}

is_totalled <- function(method) isTRUE(method$family %in% c("count", "binomial"))

#' @param series List with the rows of a series, shuffled.
#' @param method List from `pooling_method()`.
#' @param group Integer, from 1: which rows are pooled.
#' @param excess_of Function like `excess_spread()`.
#' @return The same with one row for each group.
#' @noRd
pool_rows <- function(series, group, method, excess_of = function(...) 1) {
  size <- row_sizes(series)
  # A time's regressors are those of one of its rows, so that what differs within times still shows.
  ranked <- order(group, size == 0)
  pooled <- series_at(series, ranked[!duplicated(group[ranked])])
  total <- unname(rowsum(size, group)[, 1])
  values <- replicate_values(series, method$family)
  if (!is.null(series$xreg)) {
    apart <- series$xreg - pooled$xreg[group, , drop = FALSE]
    values <- values - replace(apart, is.na(apart), 0) %*% method$slopes
  }
  means <- group_means(values, size, group)
  if (is_totalled(method)) {
    pooled$value[] <- round(means * total)
    pooled[[if (method$family == "count") "exposure" else "trials"]] <- total
  } else {
    pooled$value[] <- if (method$family == "log") exp(means) else means
    excess <- excess_of(values, means, size, group)
    weights <- pooled_weights(method, replace(total, total == 0, 1) / excess)
    pooled["weights"] <- list(if (!is.null(series$weights) || any(weights != 1)) weights)
  }
  pooled
}

#' The precision of a mean of rows with this `total` weight, where one row of weight 1 has 1
#' @noRd
pooled_weights <- function(method, total) 1 / (method$between + (1 - method$between) / total)

#' The weight, exposure or trials of each row, and 0 where it cannot be used
#' @noRd
row_sizes <- function(series) {
  size <- series$weights %||% series$exposure %||% series$trials %||% rep(1, NROW(series$value))
  replace(size, !(usable_rows(series) %||% TRUE), 0)
}

#' @return Matrix, with a column for each of the series: what is averaged, by `row_sizes()`.
#' @noRd
replicate_values <- function(series, family) {
  values <- as.matrix(series$value) / (series$exposure %||% series$trials %||% 1)
  if (family == "log") log(values) else values
}

#' @return Matrix: the weighted mean of each column in each group, `NA` where it has no value.
#' @noRd
group_means <- function(values, size, group) {
  weight <- size * !is.na(values)
  # From one of the values, so that equal ones have exactly their own mean.
  first <- apply(replace(values, weight == 0, NA), 2, function(column) {
    column[!is.na(column)][match(seq_len(max(group)), group[!is.na(column)])]
  })
  first <- matrix(first, max(group))
  share <- weight / rowsum(weight, group)[group, , drop = FALSE]
  halves <- share * (values / 2 - first[group, , drop = FALSE] / 2)
  first + 2 * unname(rowsum(halves, group, na.rm = TRUE))
}

#' The sizes of future rows, each of which is one observation
#' @param sizes List from `future_sizes()` of the given series.
#' @noRd
pooled_sizes <- function(series, sizes, h) {
  for (kind in size_kinds) {
    if (!is.null(series[[kind]])) sizes[[kind]] <- sizes[[kind]] %||% rep(1, h)
  }
  if (!is.null(sizes$weights)) sizes$weights <- pooled_weights(series$replicates, sizes$weights)
  sizes
}

#' @param control The user's argument.
#' @noRd
with_modelled_start <- function(control, series) {
  if (is_pooled(series) && inherits(control, "vsbt_control") && is.numeric(control$start)) {
    row <- series$replicates$row
    control$start <- unique(row[pmin(control$start, length(row))])
  }
  control
}
