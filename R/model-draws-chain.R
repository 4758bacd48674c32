# Series that are drawn from a fit whose regimes follow a Markov chain.

#' New paths of the chain, which start in the regime that the fit did
#' @param fit A fit of one series, or the view of one column.
#' @return Matrix: the regime of each row, with a column for each of `count` draws.
#' @noRd
draw_chain <- function(fit, count) {
  chances <- proportions(chain_transitions(fit), 1)
  dwell <- fit_state(fit)[["dwell"]] %||% 1
  # The transitions count the steps for which a spell must stay among its stays.
  leaving <- 1 / pmax(1 / (1 - diag(chances)) - dwell + 1, 1)
  chances <- chances * leaving / (1 - diag(chances))
  diag(chances) <- 1 - leaving
  through <- chances %*% upper.tri(chances, diag = TRUE)[, -ncol(chances)]
  steps <- row_steps(fit$series)
  path <- matrix(fit$segments$regime[1], max(steps), count)
  chance <- matrix(stats::runif(length(path)), ncol = count)
  age <- rep(dwell, count)
  for (step in seq_len(nrow(path) - 1)) {
    own <- path[step, ]
    drawn <- 1L + .rowSums(through[own, ] < chance[step, ], count, ncol(through))
    path[step + 1, ] <- drawn <- own + (age >= dwell) * (drawn - own)
    age <- (drawn == own) * age + 1
  }
  path[steps, , drop = FALSE]
}

#' As `draw_regimes()`, along the paths from `draw_chain()`
#' @noRd
draw_along_chain <- function(fit, design, start, path, chances) {
  size <- noise_size(fit) * noise_share(fit)
  regimes <- fit_regimes(fit)
  paths <- offsets <- 0 * path
  for (k in unique(as.vector(path))) {
    cells <- which(path == k)
    rows <- (cells - 1) %% nrow(path) + 1
    drawn <- draw_regime_noise(fit, regimes[[k]], size[rows], 1, chances[rows])
    offsets[cells] <- drawn$offset
    paths[cells] <- drop(design %*% regimes[[k]]$mean)[rows] + drawn$noise
  }
  lags <- seq_len(fit$model$order)
  if (length(lags) > 0) {
    ar <- do.call(cbind, lapply(regimes, function(own) own$mean[lag_columns(fit$model)]))
    jumps <- if (!starts_afresh(fit)) outer(fit_jumps(fit), lags, "+")
    is_kept <- seq_along(start) %in% c(seq_len(which.min(is.na(start)) + length(lags) - 1), jumps)
    steady <- if (starts_afresh(fit)) steady_laws(fit, regimes, design)
    paths[is_kept, ] <- carry_forward(start, !is.na(start))[is_kept]
    offsets[is_kept, ] <- 0
    for (row in which(!is_kept)) {
      seen <- paths[row - lags, ]
      if (!is.null(steady)) {
        begins <- which(path[row, ] != path[row - 1, ])
        own <- path[row, begins]
        seen[begins] <- stats::rnorm(length(own), steady$mean[row, own], sqrt(steady$variance[own]))
      }
      carried <- ar[, path[row, ]] * seen
      paths[row, ] <- paths[row, ] + .colSums(carried, length(lags), ncol(path))
    }
  }
  list(paths = paths, offsets = offsets)
}
