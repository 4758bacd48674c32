# A fit of any kind as a linear Gaussian model on its link, from which its baseline is drawn. See
# src/draws/working_model.h for each part.

#' @param fit A fit of one series, the view of one column, or a close model from `with_rows()`.
#' @param reported The same: the model that is reported, whose regimes keep their numbers.
#' @return List.
#' @noRd
working_model <- function(fit, reported) {
  rows <- working_rows(fit)
  own <- if (fit$model$wander) working_drift(fit, rows) else working_lines(fit, rows)
  labels <- reported_labels(fit$segments, reported$segments)
  shared <- shared_aspects(fit$arguments[["vary"]] %||% "all")
  model <- list(
    scale = working_scale(fit, rows$parts), dispersion = fit_dispersion(fit) %||% 0,
    position = rows$position, size = if (is_counted(fit)) count_sizes(fit), terms = rows$terms,
    trend = fit$model$trend, bends = has_bends(fit$model), shares_noise = "noise" %in% shared,
    shares_levels = FALSE, noise_rows = 1 / (1 + 3 / fit$model$df),
    parameters = 1L + ncol(rows$terms) + fit$model$order,
    segments = list(
      end = fit$segments$end, regime = fit$segments$regime - 1L, noise = rows$noise,
      long_run_df = rep(Inf, length(rows$noise)), coefficients = NULL, long_run = NULL,
      memory = NULL, follows = NULL
    ),
    squares = NULL, path = NULL, path_variance = NULL, drift = NULL, chain = NULL,
    changes = working_changes(fit, rows, shared), labels = labels,
    reported_regimes = max(reported$segments$regime)
  )
  model <- utils::modifyList(model, own, keep.null = TRUE)
  if (is_chain(fit)) with_working_chain(model, fit, rows) else model
}

#' A close model, with the predictions and the weights of rows that it was stored without
#' @param fit From `close_fit()`.
#' @noRd
with_rows <- function(fit) {
  fit <- with_stored_gates(fit)
  fit[c("fitted", "weights")] <- NULL
  if (is_counted(fit) || fit$model$wander) {
    return(fit)
  }
  position <- row_positions(fit$series, seq_along(fit$series$value))
  shared <- season_at(fit, position) + shared_regression(fit, fit$series$xreg)
  design <- outside_design(fit, position, fit$series$xreg)
  seen <- from_user(fit$series$value, fit$scaling$value) - shared
  design[, lag_columns(fit$model)] <- lagged_values(seen, fit$model$order)
  regime <- row_regimes(fit$segments)
  means <- do.call(rbind, lapply(fit_regimes(fit), `[[`, "mean"))[regime, , drop = FALSE]
  link <- shared + rowSums(design * means) + regime_moments(fit)["mean", regime]
  fit$fitted <- to_user(unname(link), fit$scaling$value)
  fit
}

#' @return Matrix with a column for each lag. A missing value is the last that is known.
#' @noRd
lagged_values <- function(values, order) {
  values <- carry_forward(values, !is.na(values))
  rows <- seq_along(values)
  vapply(seq_len(order), function(lag) values[pmax(rows - lag, 1)], values)
}

#' @return List. For each row: its `position`, `segment`, `terms`, `parts` about the lines, whether
#'   it `is_used`, its `value` and the relative `size` of its noise. And for each segment the
#'   variance of the `noise` within modes, and in `total`.
#' @noRd
working_rows <- function(fit) {
  position <- as.double(row_positions(fit$series, seq_along(fit$series$value)))
  time <- if (fit$model$trend) trend_column(fit, position)
  value <- used_values(fit)
  moments <- unname(regime_moments(fit)[c("within", "variance"), fit$segments$regime, drop = FALSE])
  value <- if (is_counted(fit)) {
    replace(value, count_sizes(fit) == 0, NA)
  } else {
    from_user(value, fit$scaling$value)
  }
  list(
    position = position, segment = row_segments(fit), parts = line_components(fit),
    terms = cbind(time, outside_columns(fit, position, fit$series$xreg)), is_used = !is.na(value),
    value = value, size = noise_size(fit) * lost_level_noise(fit, value),
    noise = moments[1, ], total = moments[2, ]
  )
}

working_scale <- function(fit, parts) {
  link <- switch(fit$model$family, continuous = 0L, binomial = 2L, 1L)
  if (is_counted(fit)) {
    return(list(link = link, centre = season_lift(fit, parts), unit = 1))
  }
  c(list(link = link), fit$scaling$value[c("centre", "unit")])
}

#' The weight of each row under Student noise
#' @param squares Numeric: its squared error, over the square of the scale.
#' @noRd
robust_weights <- function(fit, squares) {
  if (fit$model$noise != "student" && is.null(fit[["weights"]])) {
    return(1)
  }
  df <- min(fit$model$df, 1e4)
  # As in src/base/priors.h, an outlier is five deviations out whatever the degrees of freedom.
  weights <- fit[["weights"]] %||%
    ifelse(squares > 25, 4 / (3 + squares), (df + 1) / (df + squares))
  replace(weights, is.na(weights), 1)
}

#' @param squares Numeric: the squared error of each row, or `NA`.
#' @return The same, scaled to have the noise of their regime as their mean in it.
#' @noRd
noise_squares <- function(fit, rows, squares) {
  noise <- rows$noise[rows$segment]
  # Errors about the mean of several modes say nothing of the noise within them.
  squares <- if (fit$model$noise == "mixture") 0 * squares + noise else squares + 0.01 * noise
  squares[outer(fit_jumps(fit), seq_len(max(fit$model$order, fit$model$wander)), "+")] <- NA
  squares <- squares[seq_along(noise)]
  regime <- fit$segments$regime
  by_regime <- function(terms) rowsum(segment_sums(terms, rows), regime)[as.character(regime), ]
  mean <- by_regime(squares) / by_regime(!is.na(squares))
  squares * noise / unname(mean)[rows$segment]
}

segment_sums <- function(terms, rows) {
  as.vector(rowsum(as.double(terms), rows$segment, reorder = FALSE, na.rm = TRUE))
}

#' Four times the variance of the series, so the prior says a quarter as much as one row at most.
#' Counts have about one count's worth.
#' @noRd
prior_spread <- function(fit, rows, values) {
  if (is_counted(fit)) 1 else 4 * max(stats::var(values, na.rm = TRUE), rows$total, na.rm = TRUE)
}

#' What each change is like, and then what one would be like that the fit lacks
#' @param shared Character: the aspects that `vary` leaves out.
#' @noRd
working_changes <- function(fit, rows, shared) {
  cuts <- change_indices(fit)
  lines <- fit_lines(fit)
  holds <- function(values) abs(diff(values)) <= 1e-9 * max(abs(values))
  slopes <- cbind(if (fit$model$trend) lines$trend, lines$regressors)
  aspect <- c(
    if (fit$model$trend) "slope", rep("regressors", length(engine_regressor_names(fit))),
    rep("season", ncol(slopes))
  )[seq_len(ncol(slopes))]
  tied <- vapply(seq_along(aspect), function(term) {
    held <- holds(slopes[, term])
    c(held, aspect[term] %in% shared || (length(held) > 0 && all(held)))
  }, logical(length(cuts) + 1))
  tied <- matrix(as.double(tied), length(cuts) + 1)
  meet <- rep(if ("level" %in% shared) 0 else NaN, length(cuts) + 1)
  if (has_bends(fit$model)) {
    time <- rows$terms[, 1]
    at <- -diff(lines$level) / diff(lines$trend)
    is_bend <- (at >= time[pmax(cuts - 1, 1)] & at <= time[cuts + 1]) %in% TRUE
    meet <- c(replace(at, !is_bend, NaN), 0)
    tied[length(meet), ] <- as.double(aspect != "slope")
  }
  jumps <- c(cuts %in% fit_jumps(fit), !"level" %in% shared)
  c(list(jumps = as.double(jumps), meet = meet, tied = tied), working_gates(fit, rows))
}

#' The handovers, with what their rows say of the logarithm of each one's slope
#' @noRd
working_gates <- function(fit, rows) {
  none <- numeric(length(fit$segments$end))
  gates <- list(gate_slope = none, gate_shift = none, gate_error = none)
  handovers <- fit_handovers(fit)
  own <- lean_gates(handovers$lean)
  odds <- seq(-8, 8, by = 0.25)
  spread <- stats::dlogis(odds)
  for (gate in which(own$cut %in% change_indices(fit))) {
    change <- match(own$cut[gate], fit$segments$end)
    gap <- diff(line_at(fit, rows$position[own$cut[gate]], change + 0:1))
    noise <- if (is_counted(fit)) 0 else mean(rows$total[change + 0:1])
    variance <- noise + (is_counted(fit) || !handovers$blends[change]) * spread * gap^2
    information <- 0.25 * sum((gap * spread * odds)^2 / variance) / own$slope[gate]
    gates$gate_slope[change] <- own$slope[gate]
    gates$gate_shift[change] <- own$shift[gate]
    # Beyond a factor of e in either direction it would be another change.
    gates$gate_error[change] <- min(1 / sqrt(information), 0.5, na.rm = TRUE)
  }
  gates
}

#' Regimes are paired in order of the rows that they have in common
#' @param segments,reported Lists: the segments of a model, and those of the reported one.
#' @return Integer: for each regime of the first, its number in the second, or 0.
#' @noRd
reported_labels <- function(segments, reported) {
  if (identical(segments, reported)) {
    return(seq_len(max(segments$regime)))
  }
  end <- sort(unique(c(segments$end, reported$end)))
  own <- segments$regime[findInterval(end, segments$start)]
  other <- reported$regime[findInterval(end, reported$start)]
  common <- stats::ave(diff(c(0, end)), paste(own, other), FUN = sum)
  labels <- integer(max(own))
  for (piece in order(-common)) {
    if (labels[own[piece]] == 0 && !other[piece] %in% labels) labels[own[piece]] <- other[piece]
  }
  labels
}
