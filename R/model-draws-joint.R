# Draws from a joint fit, with the correlation of its columns.

#' @return Matrix: the columns one below another, by `count` draws.
#' @noRd
joint_paths <- function(fit, count) {
  views <- each_column(fit, identity)
  roots <- correlation_roots(fit)
  paths <- if (is_chain(views[[1]])) draw_chain(views[[1]], count)
  vapply(seq_len(count), function(draw) {
    path <- paths[, draw, drop = FALSE]
    scores <- matrix(0, nrow(fit$fitted), length(views))
    for (root in roots) {
      rows <- if (is.null(path) || length(roots) == 1) root$rows else which(path == root$regime)
      shocks <- stats::rnorm(length(rows) * nrow(root$axes))
      scores[rows, ] <- matrix(shocks, length(rows), nrow(root$axes)) %*% root$axes
    }
    unlist(lapply(seq_along(views), function(place) {
      draw_series(views[[place]], 1, stats::pnorm(scores[, place]), path)
    }))
  }, numeric(length(fit$fitted)))
}

#' The correlation of the residuals' normal scores: in each regime, if it may change
#' @return List of the `rows` that share one, their `regime`, and the `axes`, whose cross product
#'   it is.
#' @noRd
correlation_roots <- function(fit) {
  residuals <- fit$series$value - fit$fitted
  varies <- "correlation" %in% fit$effects$aspect
  regime <- if (varies) row_regimes(fit$segments) else 1
  groups <- split(seq_len(nrow(residuals)), regime)
  lapply(groups, function(rows) {
    ranks <- matrix(apply(residuals[rows, , drop = FALSE], 2, rank, "keep"), length(rows))
    scores <- stats::qnorm(t(t(ranks) / (colSums(!is.na(ranks)) + 1)))
    scores[is.na(scores)] <- 0
    lengths <- sqrt(colSums(scores^2))
    parts <- svd(t(t(scores) / pmax(lengths, 1e-8)), nu = 0)
    # A column with no residuals to rank is independent of the rest.
    alone <- diag(1, ncol(scores))[lengths < 1e-8, , drop = FALSE]
    list(rows = rows, regime = regime[rows[1]], axes = rbind(parts$d * t(parts$v), alone))
  })
}
