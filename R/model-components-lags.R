# Where lags stand in for a drift or a season, those are read from the predictions.

#' @param parts List from `link_components()`, about the lines.
#' @noRd
follow_lags <- function(fit, parts) {
  # Noise that follows the level belongs about the level that it follows.
  drifts <- segment_drifts(fit)[row_segments(fit)] | has_level_noise(fit)
  period <- lagged_period(fit, parts)
  parts$is_predicted <- has_level_noise(fit) || !is.null(period)
  if (!any(drifts) && is.null(period)) {
    return(parts)
  }
  path <- from_user(fit$fitted, fit$scaling$value)
  # Where a segment starts afresh its first values are all that is known of it.
  fresh <- union(which(is.na(path)), outer(fit_jumps(fit), seq_len(fit$model$order), "+"))
  fresh <- fresh[fresh <= length(path)]
  path[fresh] <- from_user(used_values(fit)[fresh], fit$scaling$value)
  path <- carry_forward(path - parts$season - parts$regressors, !is.na(path))
  parts$baseline[drifts] <- (if (is.null(period)) path else running_mean(path, fit, period))[drifts]
  if (!is.null(period)) parts$season <- parts$season + path - parts$baseline
  parts$period <- period
  parts
}

used_values <- function(fit) replace(fit$series$value, !(rows_in_use(fit) %||% TRUE), NA)

#' The period of the calendar whose season is left to the lags
#'
#' What a running mean over the period leaves must be correlated with itself a period later, by
#' more than a half, and far less so within the period, as a merely smooth series would be.
#' @return Integer or `NULL`.
#' @noRd
lagged_period <- function(fit, parts) {
  periods <- round(fit$series$periods %||% numeric())
  periods <- periods[periods >= 2 & 3 * periods <= length(fit$fitted)]
  if (length(periods) == 0) {
    return(NULL)
  }
  value <- from_user(used_values(fit), fit$scaling$value) - parts$season - parts$regressors
  root_weight <- sqrt((fit[["weights"]] %||% 1) / noise_size(fit))
  Find(function(period) {
    left <- (value - running_mean(value, fit, period)) * root_weight
    left[is.na(left)] <- 0
    alike <- function(lag) sum(left[-seq_len(lag)] * utils::head(left, -lag)) / sum(left^2)
    within <- min(vapply(unique(ceiling(period / 2:4)), alike, 0))
    isTRUE(alike(period) > 0.5 && alike(period) - within > 0.5)
  }, sort(periods))
}

#' The mean of `period` rows about each row. The window stays inside the row's segment.
#' @noRd
running_mean <- function(values, fit, period) {
  segment <- row_segments(fit)
  end <- fit$segments$end[segment]
  from <- pmin.int(seq_along(values) - 1 - period %/% 2, end - period)
  from <- pmax.int(from, fit$segments$start[segment] - 1)
  over_window <- function(terms) {
    through <- c(0, cumsum(terms))
    through[pmin.int(from + period, end) + 1] - through[from + 1]
  }
  over_window(replace(values, is.na(values), 0)) / pmax.int(over_window(!is.na(values)), 1)
}

#' Each value that is not known becomes the last one before it that is, or else the first
#' @param is_known Logical.
#' @noRd
carry_forward <- function(values, is_known) {
  known <- which(is_known)
  values[known[pmax.int(findInterval(seq_along(values), known), 1)]]
}
