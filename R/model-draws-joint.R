# Draws from a joint fit, with the correlation of its columns.

#' @return Matrix: the columns one below another, by `count` draws.
#' @noRd
joint_paths <- function(fit, count) {
  views <- each_column(fit, identity)
  roots <- correlation_roots(fit)
  vapply(seq_len(count), function(draw) {
    scores <- matrix(0, nrow(fit$fitted), length(views))
    for (root in roots) {
      shocks <- stats::rnorm(length(root$rows) * nrow(root$axes))
      scores[root$rows, ] <- matrix(shocks, length(root$rows)) %*% root$axes
    }
    unlist(lapply(seq_along(views), function(place) {
      draw_series(views[[place]], 1, stats::pnorm(scores[, place]))
    }))
  }, numeric(length(fit$fitted)))
}

#' The correlation of the residuals' normal scores: in each regime, if it may change
#' @return List of the `rows` that share one, and the `axes`, whose cross product it is.
#' @noRd
correlation_roots <- function(fit) {
  residuals <- fit$series$value - fit$fitted
  varies <- "correlation" %in% fit$effects$aspect
  groups <- split(seq_len(nrow(residuals)), if (varies) row_regimes(fit$segments) else 1)
  lapply(groups, function(rows) {
    ranks <- matrix(apply(residuals[rows, , drop = FALSE], 2, rank, "keep"), length(rows))
    scores <- stats::qnorm(t(t(ranks) / (colSums(!is.na(ranks)) + 1)))
    scores[is.na(scores)] <- 0
    lengths <- sqrt(colSums(scores^2))
    parts <- svd(t(t(scores) / pmax(lengths, 1e-8)), nu = 0)
    # A column with no residuals to rank is independent of the rest.
    alone <- diag(1, ncol(scores))[lengths < 1e-8, , drop = FALSE]
    list(rows = rows, axes = rbind(parts$d * t(parts$v), alone))
  })
}
