# Series that are drawn from a fit whose regimes follow a Markov chain.

#' New paths of the chain, which start in the regime that the fit did
#' @param fit A fit of one series, or the view of one column.
#' @return Integer matrix: the regime of each row, with a column for each of `count` draws.
#' @noRd
draw_chain <- function(fit, count) {
  chances <- proportions(chain_transitions(fit), 1)
  moves <- chain_moves(fit$series, row_positions(fit$series, seq_along(fit$series$value)))
  kinds <- unique(moves)
  through <- lapply(kinds, function(own) {
    chances_after(chances, own) %*% upper.tri(chances, diag = TRUE)[, -ncol(chances)]
  })[match(moves, kinds)]
  path <- matrix(fit$segments$regime[1], length(moves) + 1, count)
  chance <- matrix(stats::runif(length(moves) * count), ncol = count)
  for (row in seq_along(moves)) {
    is_passed <- through[[row]][path[row, ], ] < chance[row, ]
    path[row + 1, ] <- 1L + as.integer(.rowSums(is_passed, count, ncol(chances) - 1))
  }
  path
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
    is_kept <- seq_along(start) %in%
      c(seq_len(which.min(is.na(start)) + length(lags) - 1), outer(fit_jumps(fit), lags, "+"))
    paths[is_kept, ] <- carry_forward(start, !is.na(start))[is_kept]
    offsets[is_kept, ] <- 0
    for (row in which(!is_kept)) {
      carried <- ar[, path[row, ]] * paths[row - lags, ]
      paths[row, ] <- paths[row, ] + .colSums(carried, length(lags), ncol(path))
    }
  }
  list(paths = paths, offsets = offsets)
}
