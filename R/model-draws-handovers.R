# Simulating the handovers of a fit.

# A handover's regimes have AR coefficients that sum to under 0.9, and 0.9^200 is negligible.
lag_memory <- 200

#' Turns paths with sharp changes into paths with the fit's handovers, keeping their noise
#'
#' @param paths Matrix in the engine's units, with a path in each column.
#' @param design Matrix from `outside_design()`, for every row.
#' @noRd
hand_over <- function(fit, paths, design) {
  handovers <- fit_handovers(fit)
  lean <- handovers$lean
  if (is.null(lean)) {
    return(paths)
  }
  lags <- seq_len(fit$model$order)
  regimes <- fit_regimes(fit)[fit$segments$regime]
  prediction <- function(regime, row, from) {
    ar <- regime$mean[lag_columns(fit$model)]
    sum(design[row, ] * regime$mean) + colSums(ar * from[row - lags, , drop = FALSE])
  }
  variance <- function(regime) regime$rate / regime$shape
  segment <- row_segments(fit)
  sharp <- paths
  for (row in rows_in_handovers(fit, lean)) {
    own <- regimes[[segment[row]]]
    other <- regimes[[segment[row] + sign(lean[row])]]
    share <- abs(lean[row])
    if (share > 0 && !handovers$blends[segment[row] - (lean[row] < 0)]) {
      share <- stats::runif(ncol(paths)) < share
    }
    noise <- (sharp[row, ] - prediction(own, row, sharp)) *
      sqrt(1 - share + share * variance(other) / variance(own))
    paths[row, ] <- noise +
      (1 - share) * prediction(own, row, paths) + share * prediction(other, row, paths)
  }
  paths
}

#' @return Integer: the rows that a handover moves, directly or through their lags.
#' @noRd
rows_in_handovers <- function(fit, lean) {
  rows <- seq_along(lean)
  latest <- cummax(ifelse(lean != 0, rows, -Inf))
  moved <- which(rows - latest <= if (fit$model$order > 0) lag_memory else 0)
  setdiff(moved, outer(c(0, fit_jumps(fit)), seq_len(fit$model$order), "+"))
}
