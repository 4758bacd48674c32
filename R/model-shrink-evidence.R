# How much each of many regressors may matter, learnt by evidence.
#
# Each coefficient is normal about 0. Its variance, in units of the noise's, is a `ridge` that all
# have, plus a `slab` for the few that are chosen. The errors are an AR(1) about a level for each
# segment. The coefficients, the levels and the noise are integrated out, the choice is searched
# for, and the rest is averaged over these grids.

# From white errors to nearly a random walk, with their prior probabilities.
error_lags <- list(weight = c(0, 0.4, 0.7, 0.9, 0.98), prior = c(0.4, 0.2, 0.15, 0.15, 0.1))
# The variance that all regressors explain together, over the noise's. None is as likely as some,
# and a hundred times as much is a third as likely.
ridge_ratios <- local({
  powers <- seq(-1, 4, by = 0.5)
  list(ratio = c(0, 10^powers), prior = c(1, proportions(10^(-powers / 4))) / 2)
})
# A chosen regressor moves the series by about 1, 5 or 30 deviations of the noise.
slab_variances <- c(1, 30, 1000)
# Two regressors can hide each other, so the search goes on for so many steps that gain nothing.
most_idle_steps <- 2
# More than this many that stand out are as well served by the ridge.
most_chosen <- 60

#' @param problem List: the `value` of each usable row on the scale of the link, its `weight`, its
#'   `segment`, the standardised `regressors`, and a matrix of `other` terms, which are not shrunk.
#' @return List. For each regressor: the `probability` that it is chosen, and the `variance` of a
#'   normal prior that shrinks it as much as the whole prior does. The `noise` is the deviation of
#'   the errors, and `whitened` is the problem under their likeliest lag.
#' @noRd
learn_shrinkage <- function(problem) {
  whitened <- lapply(error_lags$weight, whiten_problem, problem)
  grid <- expand.grid(
    slab = slab_variances, ridge = seq_along(ridge_ratios$ratio), lag = seq_along(whitened)
  )
  spectra <- lapply(whitened, regressor_spectrum)
  model_at <- function(place) {
    ridge_model(spectra[[grid$lag[place]]], ridge_ratios$ratio[grid$ridge[place]], grid$slab[place])
  }
  choices <- lapply(seq_len(nrow(grid)), function(place) choose_regressors(model_at(place)))
  scores <- vapply(choices, `[[`, 0, "score") + log(ridge_ratios$prior[grid$ridge]) +
    log(error_lags$prior[grid$lag])
  shares <- proportions(exp(scores - max(scores)))
  close <- which(shares > max(shares) / 100)
  learnt <- lapply(close, function(place) weigh_choice(model_at(place), choices[[place]]$chosen))
  average <- function(name) {
    Reduce(`+`, Map(function(one, share) share * one[[name]], learnt, proportions(shares[close])))
  }
  probability <- average("probability")
  # A normal prior of this variance leaves a coefficient the share `probability` of its estimate.
  of_slab <- average("error") * probability / pmax(1 - probability, 1e-6)
  # With more regressors than rows, a ridge can take up all the noise, so the evidence is flat from
  # some size on. A mean would be ruled by the end of the grid.
  by_ridge <- order(grid$ridge, -shares)
  middle <- by_ridge[which.max(cumsum(shares[by_ridge]) >= 0.5)]
  typical <- which.max(shares * (grid$ridge == grid$ridge[middle]))
  model <- model_at(typical)
  list(
    probability = probability, variance = model$ridge + pmin(of_slab, average("slab")),
    noise = sqrt(weigh_choice(model, choices[[typical]]$chosen)$noise),
    whitened = whitened[[grid$lag[typical]]]
  )
}

#' Takes out the lag of the errors (Prais and Winsten), each segment's level and the other terms
#' @return List of the `value`, the `regressors`, their `df` and the `constant` of the evidence.
#' @noRd
whiten_problem <- function(lag, problem) {
  columns <- sqrt(problem$weight) * cbind(1, problem$value, problem$other, problem$regressors)
  is_first <- !duplicated(problem$segment)
  before <- columns[pmax(seq_along(is_first) - 1, 1), , drop = FALSE]
  columns <- ifelse(is_first, sqrt(1 - lag^2), 1) * columns - lag * (!is_first) * before
  segment <- cumsum(is_first)
  level <- columns[, 1]
  sums <- rowsum(level * columns, segment)
  columns <- (columns - level * (sums / sums[, 1])[segment, , drop = FALSE])[, -1, drop = FALSE]
  is_other <- seq_len(ncol(columns)) %in% (1 + seq_len(ncol(problem$other)))
  others <- qr(columns[, is_other, drop = FALSE])
  columns <- columns[, !is_other, drop = FALSE]
  if (others$rank > 0) columns <- qr.resid(others, columns)
  list(
    value = columns[, 1], regressors = columns[, -1, drop = FALSE],
    df = max(nrow(columns) - nrow(sums) - others$rank, 1),
    constant = sum(log((1 - lag^2) / sums[, 1])) / 2 -
      sum(log(abs(diag(others$qr)[seq_len(others$rank)])))
  )
}

#' The principal axes of the regressors, from the smaller of their two cross products
#' @return The list, with the `axes` in columns, the `squares` along each and its `product` with
#'   the values, in place of the regressors.
#' @noRd
regressor_spectrum <- function(whitened) {
  regressors <- whitened$regressors
  is_wide <- ncol(regressors) > nrow(regressors)
  parts <- eigen(if (is_wide) tcrossprod(regressors) else crossprod(regressors), symmetric = TRUE)
  kept <- seq_len(max(sum(parts$values > 1e-12 * parts$values[1]), 1))
  squares <- pmax(parts$values[kept], 1e-100)
  axes <- parts$vectors[, kept, drop = FALSE]
  if (is_wide) axes <- t(t(crossprod(regressors, axes)) / sqrt(squares))
  c(whitened[c("value", "df", "constant")], list(
    axes = axes, squares = squares,
    product = drop(crossprod(axes, crossprod(regressors, whitened$value)))
  ))
}

#' The sums of a regression in which what the ridge explains counts as error
#' @return List: a `root` of the regressors' cross product, their `product` with the values, the
#'   `total` squares of those, and what the evidence needs besides.
#' @noRd
ridge_model <- function(spectrum, ratio, slab) {
  ridge <- ratio * spectrum$df / max(sum(spectrum$squares), 1e-6)
  kept <- 1 / (1 + ridge * spectrum$squares)
  all <- max(sum(spectrum$value^2), 1e-100)
  list(
    root = spectrum$axes * rep(sqrt(spectrum$squares * kept), each = nrow(spectrum$axes)),
    product = drop(spectrum$axes %*% (spectrum$product * kept)),
    # Rounding can leave less than nothing of an exact fit.
    total = max(all - ridge * sum(spectrum$product^2 * kept), 1e-12 * all), df = spectrum$df,
    constant = spectrum$constant + sum(log(kept)) / 2, ridge = ridge, slab = slab
  )
}

#' The log odds that a regressor joins `count` others
#'
#' A priori k are chosen with probability 1 / ((k + 1) (k + 2)), and any k are as likely.
#' @param squares,product,total Numeric: its sums, and that of the values, given those others.
#' @noRd
log_odds_of_joining <- function(model, count, squares, product, total) {
  squares <- pmax(squares, 0)
  left <- pmax(1 - product^2 / (squares + 1 / model$slab) / total, 1e-12)
  others <- max(nrow(model$root) - count, 1)
  prior <- log((count + 1)^2 / (count + 3) / others)
  prior - (log1p(model$slab * squares) + model$df * log(left)) / 2
}

#' Forward selection
#' @return List of the `chosen` regressors, and the log evidence as `score`.
#' @noRd
choose_regressors <- function(model) {
  squares <- rowSums(model$root^2)
  product <- model$product
  total <- model$total
  swept <- matrix(0, length(squares), 0)
  now <- best <- list(chosen = integer(), score = model$constant - model$df / 2 * log(total))
  most <- min(length(squares), model$df %/% 3, most_chosen)
  while (length(now$chosen) < min(most, length(best$chosen) + 1 + most_idle_steps)) {
    odds <- log_odds_of_joining(model, length(now$chosen), squares, product, total)
    odds[now$chosen] <- -Inf
    one <- which.max(odds)
    pivot <- sqrt(max(squares[one], 0) + 1 / model$slab)
    column <- drop(model$root %*% model$root[one, ] - swept %*% swept[one, ]) / pivot
    total <- max(total - (product[one] / pivot)^2, 1e-12 * total)
    product <- product - column * product[one] / pivot
    squares <- squares - column^2
    swept <- cbind(swept, column)
    now <- list(chosen = c(now$chosen, one), score = now$score + odds[one])
    if (now$score > best$score) best <- now
  }
  best
}

#' Weighs a choice against those that add a regressor, drop one, or put another in its place
#' @return List. For each regressor: its `probability`, and the variance of its estimate, `error`,
#'   in units of that of the `noise`. And the model's `slab`.
#' @noRd
weigh_choice <- function(model, chosen) {
  count <- length(chosen)
  crossed <- tcrossprod(model$root, model$root[chosen, , drop = FALSE])
  inverse <- crossed[chosen, , drop = FALSE]
  if (count > 0) inverse <- solve(inverse + diag(1 / model$slab, count), tol = 0)
  shares <- crossed %*% inverse
  means <- drop(inverse %*% model$product[chosen])
  squares <- rowSums(model$root^2) - rowSums(shares * crossed)
  product <- model$product - drop(crossed %*% means)
  total <- max(model$total - sum(means * model$product[chosen]), 1e-12 * model$total)
  joining <- log_odds_of_joining(model, count, squares, product, total)
  absent <- replace(stats::plogis(-joining), chosen, 1)
  for (place in seq_len(count)) {
    pivot <- inverse[place, place]
    # The sums without it, in which its own have the prior to take off.
    own <- replace(squares + shares[, place]^2 / pivot, chosen[place], 1 / pivot - 1 / model$slab)
    pull <- means[place] / pivot
    products <- replace(product + shares[, place] * pull, chosen[place], pull)
    odds <- log_odds_of_joining(model, count - 1, own, products, total + means[place] * pull)
    odds[chosen[-place]] <- -Inf
    weights <- proportions(exp(c(odds, 0) - max(odds, 0)))
    absent <- absent * (1 - weights[seq_along(odds)])
  }
  squares[chosen] <- 1 / diag(inverse) - 1 / model$slab
  # One that the chosen repeat says nothing more, however little is known of it.
  error <- 1 / pmax(squares, rowSums(model$root^2) / 100, 1 / model$slab)
  list(probability = 1 - absent, error = error, noise = total / model$df, slab = model$slab)
}
