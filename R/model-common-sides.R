# What each column's errors say on the two sides of a change, by one step of least squares from its
# own model. A mean over many columns shows biases that no one column would: a model has a contrast
# of a regressor only if that was large, and its noise leans on a prior.

#' @param view From `column_fit()`.
#' @return List. For each row: its `error` on the scale of the link, or `NA`; its `weight`; and a
#'   `design` whose columns are named as by `aspect_keys()`. And what the sides need of the model.
#' @noRd
column_errors <- function(view) {
  series <- view$series
  error <- if (view$model$family == "log") {
    log(series$value / view$fitted)
  } else {
    series$value - view$fitted
  }
  weight <- (series$weights %||% 1) / view$scaling$weight * (view[["weights"]] %||% 1)
  if (is_counted(view)) {
    weight <- count_sizes(view) * rate_slope(view, view$fitted / count_sizes(view))
    error <- error / weight
  }
  xreg <- standardise_regressors(series$xreg, view$scaling)
  if (!is.null(xreg)) colnames(xreg) <- paste0("regressors", seq_len(ncol(xreg)))
  position <- row_positions(series, seq_along(error))
  list(
    error = replace(error, !is.finite(error * weight), NA), weight = rep_len(weight, length(error)),
    design = cbind(level = 1, slope = position, xreg), model = view$model, drift = fit_drift(view),
    is_usable = usable_rows(series) %||% rep(TRUE, length(error)),
    units = view$scaling$regressors$unit, slopes = if (!is.null(xreg)) regressor_slopes(view)
  )
}

aspect_keys <- function(effects) {
  paste0(effects$aspect, ifelse(effects$aspect == "regressors", effects$term, ""))
}

#' @param column List from `column_errors()`.
#' @param spans List: the rows `before` and `after` a change.
#' @return `NULL` if the column has no value on a side. Else a list of `read_side()` `before` and
#'   `after`; their `pulls` on the difference; the regressors that are `unseen`, being constant on a
#'   side; and the `deviation` of the noise.
#' @noRd
read_sides <- function(column, spans) {
  used <- lapply(spans, function(rows) rows[column$is_usable[rows]])
  if (min(lengths(used)) == 0) {
    return(NULL)
  }
  design <- column$design
  column$design[, "slope"] <- design[, "slope"] - design[max(spans$before), "slope"]
  is_flat <- Reduce(`|`, lapply(used, function(rows) {
    colSums(design[rows, , drop = FALSE] != rep(design[rows[1], ], each = length(rows))) == 0
  }))
  rows <- unlist(spans, use.names = FALSE)
  errors <- sqrt(column$weight[rows]) * column$error[rows]
  largest <- max(abs(errors), .Machine$double.xmin, na.rm = TRUE)
  deviation <- largest * sqrt(mean((errors / largest)^2, na.rm = TRUE))
  column$error <- column$error / deviation
  sides <- lapply(spans, read_side, column)
  c(sides, list(
    pulls = rbind(-sides$before$pulls, sides$after$pulls), deviation = deviation,
    unseen = setdiff(colnames(design)[is_flat], c("level", "slope"))
  ))
}

#' @param column List from `column_errors()`, with errors in deviations.
#' @return List, in those: the `step` and the `variance` of each coefficient; the `noise`, which is
#'   the logarithm of a deviation, and its `df`; and the `pulls` of each row on each of them.
#' @noRd
read_side <- function(rows, column) {
  is_seen <- is.finite(column$error[rows])
  design <- column$design[rows, , drop = FALSE]
  if (column$model$wander) {
    used <- which(column$is_usable[rows])
    design[used, -(1:2)] <- unforeseen(design[used, -(1:2), drop = FALSE], column$drift)
    # The first error holds the jump.
    is_seen[used[1]] <- FALSE
  }
  root <- ifelse(is_seen, sqrt(column$weight[rows]), 0)
  error <- ifelse(is_seen, column$error[rows] * root, 0)
  design <- design * root
  design[!is_seen, ] <- 0
  weights <- least_squares_weights(design)
  if (!column$model$trend) weights[, -2] <- least_squares_weights(design[, -2, drop = FALSE])
  is_term <- column$model$trend | seq_len(ncol(design)) != 2
  step <- drop(error %*% weights)
  jumps <- error
  error <- error - drop(design %*% (step * is_term))
  pulls <- weights * error
  # A jump is told by one error, which is like any other.
  if (column$model$wander) pulls[, "level"] <- jumps / length(column$error)
  df <- sum(is_seen) - round(sum((design * weights)[, is_term])) - column$model$order
  squares <- error^2 / max(sum(error^2), .Machine$double.xmin)
  list(
    step = step, variance = colSums(weights^2), df = df,
    # The mean of the logarithm of a chi-squared is taken off.
    noise = if (df > 0) (log(sum(error^2) / 2) - digamma(df / 2)) / 2 else NA_real_,
    pulls = cbind(pulls, noise = is_seen * (squares - 1 / max(sum(is_seen), 1)))
  )
}

#' @return Matrix like `design`: the weight of each row in each coefficient.
#' @noRd
least_squares_weights <- function(design) {
  gram <- crossprod(design)
  size <- tcrossprod(pmax(sqrt(diag(gram)), 1e-100))
  # The ridge only keeps the system regular.
  design %*% (solve(gram / size + diag(1e-8, ncol(gram))) / size)
}

#' What of each regressor a wandering baseline would not have followed
#' @param drift List from `fit_drift()`.
#' @noRd
unforeseen <- function(regressors, drift) {
  if (length(regressors) == 0) {
    return(regressors)
  }
  gain <- drift$smoothing %||% 0
  kept <- drift$kept %||% 1
  regressors <- sweep(regressors, 2, regressors[1, ])
  followed <- stats::filter(kept * gain * regressors, kept * (1 - gain), "recursive")
  regressors - rbind(0, as.matrix(followed))[seq_len(nrow(regressors)), , drop = FALSE]
}

#' The contrasts of the regressors that columns' own models hold the same on both sides
#' @param effects List of columns: those of one change.
#' @param columns,sides Lists: `column_errors()` and `read_sides()` of each column.
#' @return List of tables like `effects`, whose probability is 0.
#' @noRd
unchanged_slopes <- function(effects, columns, sides, fit) {
  regime <- fit$segments$regime[effects$change[1]]
  has <- paste(effects$column, aspect_keys(effects))
  lapply(which(lengths(sides) > 0), function(place) {
    own <- sides[[place]]
    term <- seq_along(columns[[place]]$units)
    is_wanted <- !sprintf("%d regressors%d", place, term) %in% has
    term <- term[is_wanted & min(own$before$df, own$after$df) > 0]
    unit <- own$deviation / columns[[place]]$units[term]
    value <- function(side) columns[[place]]$slopes[regime, term] + side$step[2 + term] * unit
    variances <- lapply(own[c("before", "after")], function(side) side$variance[2 + term])
    row <- list(
      series = names(columns)[place], change = effects$change[1], aspect = "regressors",
      term = term, column = place, before = value(own$before), after = value(own$after),
      variance_before = variances$before, variance_after = variances$after,
      variance = variances$before + variances$after, df = own$before$df + own$after$df,
      probability = 0, is_restated = FALSE, is_average = FALSE, unit = unit,
      link = family_link_name(fit$model$family), is_common = FALSE, is_apart = FALSE, count = 1L
    )
    lapply(row, rep_len, length(term))
  })
}

#' @param effects List of columns: the noise of several columns at one change.
#' @return The same, with the differences that the sides show, which are unbiased.
#' @noRd
with_plain_noise <- function(effects, sides) {
  is_plain <- !effects$is_average & !effects$is_restated & lengths(sides)[effects$column] > 0
  for (row in which(effects$aspect == "noise" & is_plain)) {
    own <- sides[[effects$column[row]]]
    df <- c(own$before$df, own$after$df)
    effects$after[row] <- effects$before[row] + own$after$noise - own$before$noise
    effects$variance[row] <- sum(trigamma(pmax(df, 1) / 2)) / 4
  }
  effects
}
