# Draws from a joint fit, with the correlation of its columns.

#' @return Matrix: the columns one below another, by `count` draws.
#' @noRd
joint_paths <- function(fit, count) {
  views <- each_column(fit, identity)
  vapply(seq_len(count), function(draw) {
    errors <- joint_errors(fit)
    paths <- lapply(seq_along(views), function(place) column_path(views[[place]], errors[, place]))
    unlist(paths)
  }, numeric(length(fit$fitted)))
}

#' @return Matrix like the series, of scale 1.
#' @noRd
joint_errors <- function(fit) {
  rows <- nrow(fit$fitted)
  columns <- ncol(fit$fitted)
  errors <- matrix(stats::rnorm(rows * columns), rows)
  regimes <- fit$joint$regimes[fit$variational$regime_order]
  signs <- sign(column_facts(fit, "unit"))
  if (!is.null(regimes[[1]]$correlation)) {
    members <- split(seq_len(rows), row_regimes(fit$segments))
    for (regime in seq_along(members)) {
      axes <- eigen(regimes[[regime]]$correlation, symmetric = TRUE)
      own <- members[[regime]]
      root <- sqrt(pmax(axes$values, 0)) * t(axes$vectors)
      errors[own, ] <- errors[own, , drop = FALSE] %*% root
    }
  } else if (fit$model$factors > 0) {
    loadings <- signs * do.call(rbind, lapply(fit$joint$columns, `[[`, "loadings"))
    factors <- matrix(stats::rnorm(rows * ncol(loadings)), rows)
    errors <- t(t(errors) * sqrt(pmax(1 - rowSums(loadings^2), 0))) + tcrossprod(factors, loadings)
  }
  # A Student error is a Gaussian one over the root of a chi-squared share.
  share <- function(df) if (is.finite(df)) stats::rchisq(rows, df) / df else rep(1, rows)
  shares <- if (fit$joint$by_row) {
    share(fit$model$df)
  } else {
    vapply(column_facts(fit, "df"), share, numeric(rows))
  }
  errors <- errors / sqrt(shares)
  twin <- column_facts(fit, "twin")
  for (place in which(!is.na(twin))) {
    errors[, place] <- errors[, twin[place]] * signs[place] * signs[twin[place]]
  }
  errors
}
