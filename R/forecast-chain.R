# The forecast of regimes that follow a Markov chain. Given the regime of a step, the paths that
# lead to it are collapsed to their mean and variance, as in Kim's (1994) filter. Both stay exact.

#' @param position Numeric: of a row and those after it.
#' @return Numeric: how often the chain moves on the way to each. It does so once for each time.
#' @noRd
chain_moves <- function(series, position) {
  elapsed <- diff(position)
  pmax(elapsed > 0, round(elapsed) * (series$calendar$kind != "uneven"))
}

#' @param chances Matrix: of the moves from the regime of each row to that of each column.
#' @param moves Whole number.
#' @noRd
chances_after <- function(chances, moves) {
  if (moves < 2) {
    return(if (moves == 1) chances else diag(nrow(chances)))
  }
  chances_after(chances, moves %% 2) %*% chances_after(chances %*% chances, moves %/% 2)
}

#' @inheritParams forecast_paths
#' @param carries Flag: as in `damp_growth()`.
#' @return List of paths as from `regime_paths()`, one for each regime and mode. Each
#'   has a `share` for each step, and in `pooled` the running mean of the whole chain.
#' @noRd
chain_paths <- function(fit, steps, changes, carries) {
  rows <- rows_ahead(fit, steps)
  regimes <- lapply(fit_state(fit)$regimes, with_steady_lags, fit)
  shared <- season_at(fit, steps$position) + shared_regression(fit, steps$xreg)
  size <- rep_len(future_noise_size(fit, steps) * noise_share(fit), length(rows$ahead))
  moments <- chain_moments(fit, regimes, rows, size, changes)
  if (has_level_noise(fit)) {
    size <- size * future_level_noise(fit, rowSums(moments$share * moments$mean) + shared)
    moments <- chain_moments(fit, regimes, rows, size, changes)
  }
  pooled <- moments$pooled + sum(season_waves(fit)$variance) / seq_along(size)
  past <- chain_growth(fit, regimes, rows)
  paths <- lapply(seq_along(regimes), function(k) {
    unit <- noise_unit(regimes[[k]])
    # What the lags carry on is a sum of many errors, as a drift is.
    path <- c(summed_noise(1, fit$model$df), list(
      mean = moments$mean[, k] + shared, drift = moments$carried[, k] / unit,
      leverage = moments$leverage[, k] / unit, growth = past$growth
    ))
    own <- list(regimes[[k]], moments$share[, k], path, size, fit)
    .mapply(regime_forecast, noise_modes(fit, regimes[[k]]), own)
  })
  lapply(unlist(paths, recursive = FALSE), function(path) {
    path$pooled <- pooled / path$variance
    damp_growth(path, fit, steps, past, changes, carries)
  })
}

#' A chain's trend is that of the whole series, whatever its last spell
#' @return List: the `span` and the `slope` as from `past_segments()`, and each step's `growth`.
#' @noRd
chain_growth <- function(fit, regimes, rows) {
  coefficients <- do.call(cbind, lapply(regimes, `[[`, "mean"))
  usual <- drop(coefficients %*% proportions(rowSums(chain_transitions(fit))))
  span <- max(rows$position[1] - row_positions(fit$series, 1), 1)
  # Lags that are nearer to a unit root than their error would make any slope.
  reversion <- max(1 - sum(usual[lag_columns(fit$model)]), 1 / sqrt(span))
  rise <- function(position) {
    if (!fit$model$trend) 0 * position[-1] else diff(trend_column(fit, position)) * usual[2]
  }
  list(
    span = span, slope = rise(rows$position[1] + 0:1) / reversion,
    growth = rise(rows$position)[rows$ahead] / reversion
  )
}

#' Given each regime of the next row, the moments of the state that leads to it
#' @param state List of `means` and `covariances`, with a column for each regime: see below.
#' @param from Matrix: for each regime of the next row (columns), the share of each before it.
#' @noRd
collapse_state <- function(state, from) {
  total <- sqrt(nrow(state$covariances))
  outers <- function(x) x[rep(1:total, total), , drop = FALSE] * rep(x, each = total)
  apart <- state$means[1:total, , drop = FALSE] - rowMeans(state$means[1:total, , drop = FALSE])
  list(
    means = state$means %*% from,
    covariances = (state$covariances + outers(apart)) %*% from - outers(apart %*% from)
  )
}

#' The same if a spell starts afresh, so that its first row sees a lag of its own regime
#' @param steady List from `steady_laws()`, for that row.
#' @noRd
collapse_afresh <- function(state, from, steady) {
  each <- lapply(seq_len(ncol(from)), function(k) {
    state$means[c(TRUE, FALSE), -k] <- state$means[c(TRUE, FALSE), k]
    state$means[1, -k] <- steady$mean[k]
    state$covariances[1:3, -k] <- c(steady$variance[k], 0, 0)
    collapse_state(state, from[, k, drop = FALSE])
  })
  do.call(Map, c(list(cbind), each))
}

#' The stationary law of each regime, under one lag
#' @param design Matrix: rows of `outside_design()`.
#' @return List: the `mean`, rows by regimes, and the `variance` of each regime.
#' @noRd
steady_laws <- function(fit, regimes, design) {
  means <- do.call(cbind, lapply(regimes, `[[`, "mean"))
  ar <- means[lag_columns(fit$model), ]
  noise <- vapply(regimes, noise_unit, 0) * summed_noise(1, fit$model$df)$variance
  list(
    mean = design %*% means / rep(pmax(1 - ar, 1e-3), each = nrow(design)),
    variance = noise / pmax(1 - ar^2, 0.1)
  )
}

#' The state is the lags, newest first, and the running total of the steps. Given each regime it has
#' a covariance, and a mean that is followed by its gradient in all the whitened coefficients.
#' @param rows List from `rows_ahead()`.
#' @param size Numeric: the relative variance of the noise at each step.
#' @return List of matrices, steps by regimes: the `share` of the regime, and given it the `mean`,
#'   the variance that the lags have `carried` on, and the `leverage`, which is that from the
#'   coefficients. And for each step the variance of the running mean, `pooled`.
#' @noRd
chain_moments <- function(fit, regimes, rows, size, changes) {
  design <- outside_design(fit, rows$position[-1], rows$xreg)
  laws <- lapply(seq_along(regimes), regime_step, regimes, fit)
  moves <- diff(c(1, pmax(cumsum(chain_moves(fit$series, rows$position)), 1)))
  state <- fit_state(fit)
  chances <- if (changes) proportions(chain_transitions(fit), 1) else diag(length(regimes))
  share <- pmax(if (changes) state$probability else state$last, 1e-12)
  lags <- seq_len(fit$model$order)
  total <- length(lags) + 1
  means <- matrix(0, total * (1 + length(share) * ncol(design)), length(share))
  means[lags, ] <- rev(state$lags)
  covariances <- matrix(0, total^2, length(share))
  gaps <- function(means) means[1:total, , drop = FALSE] - drop(means[1:total, ] %*% share)
  seen <- array(0, c(length(size), length(share), 4))
  pooled <- numeric(length(size))
  for (row in seq_along(moves)) {
    flow <- share * chances_after(chances, moves[row])
    share <- colSums(flow)
    # The first share has already made one move.
    if (row == 1) flow <- pmax(state$last, 1e-12) * chances
    before <- list(means = means, covariances = covariances)
    mixed <- if (starts_afresh(fit)) {
      steady <- steady_laws(fit, regimes, design[row, , drop = FALSE])
      collapse_afresh(before, proportions(flow, 2), steady)
    } else {
      collapse_state(before, proportions(flow, 2))
    }
    means <- mixed$means
    covariances <- mixed$covariances
    step <- max(row - rows$ahead[1] + 1, 0)
    for (k in seq_along(laws)) {
      own <- laws[[k]](means[, k], covariances[, k], design[row, ], size[max(step, 1)], step > 0)
      means[, k] <- own$mean
      covariances[, k] <- own$covariance
      seen[step, k, ] <- c(share[k], own$seen)
    }
    gradient <- means[total * seq_len(nrow(means) / total)[-1], , drop = FALSE] %*% share
    pooled[step] <- sum(share * (covariances[total^2, ] + gaps(means)[total, ]^2), gradient^2)
  }
  check_finite_forecast(seen)
  parts <- lapply(c(share = 1, mean = 2, carried = 3, leverage = 4), function(part) {
    matrix(seen[, , part], length(size))
  })
  c(parts, list(pooled = pooled / seq_along(size)^2))
}

#' @param k Whole number: which of `regimes`.
#' @return Function that takes the state through a row of that regime, which `counts` in the total
#'   or not. It gives the new `mean` and `covariance`, and what is `seen` of the row.
#' @noRd
regime_step <- function(k, regimes, fit) {
  regime <- regimes[[k]]
  columns <- lag_columns(fit$model)
  lags <- seq_along(columns)
  total <- length(lags) + 1
  ar <- c(regime$mean[columns], 0)
  older <- matrix(0, total, total)
  older[cbind(c(lags[-1], total), c(lags[-1] - 1, total))] <- 1
  own <- 1 + (k - 1) * length(regime$mean) + seq_len(nrow(regime$whitening))
  modes <- mode_moments(fit, regime)
  noise <- noise_unit(regime) * summed_noise(1, fit$model$df)$variance *
    modes[["of_modes"]] / modes[["within"]]
  function(mean, covariance, terms, size, counts) {
    dim(mean) <- c(total, length(mean) / total)
    dim(covariance) <- c(total, total)
    value <- drop(ar %*% mean)
    value[1] <- value[1] + sum(terms * regime$mean)
    terms[columns] <- mean[lags, 1]
    value[own] <- value[own] + sqrt(noise_unit(regime)) * drop(regime$whitening %*% terms)
    carried <- max(sum(ar * (covariance %*% ar)), 0)
    takes <- c(lags == 1, counts)
    move <- older + tcrossprod(takes, ar)
    mean <- older %*% mean + tcrossprod(takes, value)
    covariance <- move %*% tcrossprod(covariance, move) + noise * size * tcrossprod(takes)
    # The lags do not see the modes.
    mean[total] <- mean[total] + counts * modes[["mean"]]
    covariance[total^2] <- covariance[total^2] +
      counts * (modes[["variance"]] - modes[["of_modes"]])
    list(mean = mean, covariance = covariance, seen = c(value[1], carried, sum(value[-1]^2)))
  }
}

#' A total passes through the regimes of a chain, and does not keep to one
#' @param paths List from `forecast_paths()`.
#' @return The same with one path for each chain, whose values have the moments of all of its own.
#' @noRd
with_merged_chains <- function(fit, paths) {
  chain <- vapply(paths, function(path) path$chain %||% 0, 0)
  chains <- split(paths[chain > 0], chain[chain > 0])
  has_weight <- function(own) all(rowSums(path_matrix(own, "share")) > 0)
  merged <- lapply(Filter(has_weight, chains), function(own) {
    path <- merged_path(own)
    share <- path_matrix(own, "share")
    pooled <- path_matrix(own, "pooled") * path_matrix(own, "variance")
    path$pooled <- rowSums(proportions(share, 1) * pooled) / path$variance
    path[c("share", "units")] <- list(rowSums(share), own[[1]]$units)
    if (is_counted(fit)) {
      path[c("mean", "variance")] <- mixed_rate(fit, own)
    } else if (isTRUE(path$units$log)) {
      parts <- value_parts(list(scaling = list(value = path$units)), own)
      values <- mixture_moments(value_moments(parts), parts$share)
      variance <- log1p(values$variance / values$mean^2)
      path$mean <- (log(values$mean) - pmin(variance, 1) / 2) / path$units$unit
      path$scale <- path$scale * sqrt(variance / path$units$unit^2 / path$variance)
      path$variance <- variance / path$units$unit^2
    }
    c(path, list(leaning = path$variance))
  })
  c(paths[chain == 0], unname(merged))
}
