# Shocks that columns share make the errors of their contrasts alike, so their mean is less sure
# than their scatter suggests. How alike is read from what each time adds to each error.

#' What the covariances of the columns add to the variance of a weighted mean
#' @param pulls Matrix, times by columns, from `read_sides()`.
#' @param parts Numeric: each column's weight times its standard error.
#' @return List of that `variance`, and its `df`.
#' @noRd
shock_variance <- function(pulls, parts) {
  norm <- sqrt(colSums(pulls^2))
  parts[norm == 0] <- 0
  shocks <- drop(pulls %*% (parts / pmax(norm, 1e-300)))
  crossed <- max(sum(shocks^2) - sum(parts^2), 0)
  inflation <- shock_inflation(shocks)
  list(
    # What the columns share is also missing from their scatter.
    variance = inflation * crossed * ncol(pulls) / (ncol(pulls) - 1),
    # The shorter side decides, and it has at most half of the times.
    df = max(nrow(pulls) / inflation / 2, 1)
  )
}

#' Shocks that last can be too faint for any one column's lags, and yet rule their mean
#' @return Number: their long-run variance over their variance, as for an AR(1).
#' @noRd
shock_inflation <- function(shocks) {
  count <- length(shocks)
  lag <- sum(shocks[-1] * shocks[-count]) / max(sum(shocks^2), .Machine$double.xmin)
  # Kendall's bias, for the mean of each side.
  lag <- min(max(lag + 2 * (1 + 3 * lag) / count, 0), 1)
  # Each side is taken to hold two independent shocks at least.
  max(min((1 + lag) / (1 - lag), count / 4), 1)
}
