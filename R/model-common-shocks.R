# Shocks that columns share make the errors of their contrasts alike, so their mean is less sure
# than their scatter suggests. How alike is read from what each time adds to each error.

#' @param view From `column_fit()`.
#' @return List with an entry for each row: its `error` on the scale of the link, or `NA`; its
#'   `weight` in a regression; and the `design` of that, whose columns are named for the aspects.
#' @noRd
column_errors <- function(view) {
  series <- view$series
  error <- series$value - view$fitted
  weight <- (series$weights %||% 1) / view$scaling$weight * (view[["weights"]] %||% 1)
  if (view$model$family == "log") error <- log(series$value / view$fitted)
  if (is_counted(view)) {
    weight <- count_sizes(view) * rate_slope(view, view$fitted / count_sizes(view))
    error <- error / weight
  }
  xreg <- standardise_regressors(series$xreg, view$scaling)
  if (!is.null(xreg)) colnames(xreg) <- paste0("regressors", seq_len(ncol(xreg)))
  position <- row_positions(series, seq_along(error))
  list(
    error = replace(error, !is.finite(error * weight), NA), weight = weight + 0 * position,
    design = cbind(level = 1, slope = position, xreg), has_trend = view$model$trend,
    is_usable = usable_rows(series) %||% rep(TRUE, length(error))
  )
}

#' @param column List from `column_errors()`.
#' @param spans List: the rows `before` and `after` a change.
#' @return `NULL` if the column has no value on a side. Else a list of its `pulls`, a matrix with
#'   what each row adds to the error of each aspect; the regressors whose effect is `unseen` on a
#'   side, where they are constant; and the `deviation` of its noise.
#' @noRd
contrast_shares <- function(column, spans) {
  used <- lapply(spans, function(rows) rows[column$is_usable[rows]])
  if (min(lengths(used)) == 0) {
    return(NULL)
  }
  design <- column$design
  design[, "slope"] <- design[, "slope"] - design[max(spans$before), "slope"]
  is_flat <- Reduce(`|`, lapply(used, function(rows) {
    colSums(design[rows, , drop = FALSE] != rep(design[rows[1], ], each = length(rows))) == 0
  }))
  pulls <- lapply(spans, side_pulls, design, column)
  rows <- unlist(spans, use.names = FALSE)
  list(
    pulls = rbind(-pulls$before, pulls$after),
    unseen = setdiff(colnames(design)[is_flat], c("level", "slope")),
    deviation = sqrt(mean(column$weight[rows] * column$error[rows]^2, na.rm = TRUE))
  )
}

#' Each row's error times its weight in each least-squares estimate of one side
#' @noRd
side_pulls <- function(rows, design, column) {
  is_seen <- !is.na(column$error[rows])
  root <- ifelse(is_seen, sqrt(column$weight[rows]), 0)
  error <- ifelse(is_seen, column$error[rows] * root, 0)
  error <- error / max(abs(column$error), .Machine$double.xmin, na.rm = TRUE)
  design <- design[rows, , drop = FALSE] * root
  design[!is_seen, ] <- 0
  weights_of <- function(design) {
    gram <- crossprod(design)
    size <- pmax(sqrt(diag(gram)), 1e-100)
    # The ridge only keeps the system regular.
    inverse <- solve(gram / outer(size, size) + diag(1e-8, length(size))) / outer(size, size)
    design %*% inverse
  }
  pulls <- weights_of(design)
  if (!column$has_trend) pulls[, -2] <- weights_of(design[, -2, drop = FALSE])
  squares <- error^2 / max(sum(error^2), .Machine$double.xmin)
  cbind(pulls * error, noise = is_seen * (squares - 1 / max(sum(is_seen), 1)))
}

#' The variance that the covariances of the columns add to a weighted mean
#'
#' Shocks may last, so the pulls are summed over neighbouring times, as by Bartlett's kernel in
#' Driscoll and Kraay's errors.
#' @param pulls Matrix, times by columns.
#' @param parts Numeric: each column's weight times its standard error.
#' @noRd
shock_variance <- function(pulls, parts) {
  span <- shock_span(pulls)
  through <- apply(rbind(matrix(0, span, ncol(pulls)), pulls, matrix(0, span, ncol(pulls))), 2, cumsum)
  sums <- diff(through, lag = span)
  norm <- sqrt(colSums(sums^2))
  parts[norm == 0] <- 0
  crossed <- sum((sums %*% (parts / pmax(norm, .Machine$double.xmin)))^2) - sum(parts^2)
  # What columns share is also missing from their scatter.
  max(crossed, 0) * ncol(pulls) / (ncol(pulls) - 1)
}

shock_span <- function(pulls) getOption("span", floor(nrow(pulls)^(1 / 3)))

shock_df <- function(pulls) max(nrow(pulls) / shock_span(pulls) * getOption("dfm", 1), 1)
