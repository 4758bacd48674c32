# Many regressors reach the engine as a few columns: those that are clearly chosen, and mixtures of
# the others that are scaled so that the engine's prior shrinks them as the evidence says.
#
# A `shrinkage` is a list: the `map` from standardised regressors to those columns; which regressors
# are `chosen`, and come first; each one's `probability`; what `unmapped_variance()` needs; and
# what the last column has to `leave_out` of each row.

# A dozen allows for the months. Fewer are many too, with under ten rows for each (Peduzzi and
# others, 1996), but three are what someone chose.
most_plain_regressors <- 12
fewest_shrunk_regressors <- 4
rows_for_a_regressor <- 10
# A mixture is worth a column if the data would tell a fifth of it. Each column slows the search.
least_mixture_squares <- 0.25
most_mixtures <- 8
# Columns of a joint fit, which stand for all the others.
most_learning_columns <- 10
# Enough for a mean.
most_typical_rows <- 500

#' @inheritParams fit_series
#' @return Flag.
#' @noRd
has_many_regressors <- function(series, settings) {
  count <- length(colnames(series$xreg))
  settings$method == "search" && !is_panel(series) && !has_regime_prior(settings$prior) &&
    count >= fewest_shrunk_regressors &&
    count > min(most_plain_regressors, count_usable(series) / rows_for_a_regressor)
}

#' @param scaling List from `new_scaling()`.
#' @param first `NULL`, or a fit whose changes, trend and season are allowed for.
#' @return A `shrinkage`, or `NULL` if every regressor is well determined as it is.
#' @noRd
new_shrinkage <- function(series, scaling, settings, first = NULL) {
  regressors <- standardise_regressors(series$xreg, scaling)
  cuts <- if (is.null(first)) settings$known else change_indices(first)
  count <- NCOL(series$value)
  places <- unique(round(seq(1, count, length.out = most_learning_columns)))
  problems <- lapply(places, function(place) {
    own <- if (count > 1) column_series(series, place) else series
    view <- if (count > 1 && !is.null(first)) column_fit(first, place) else first
    shrinkage_problem(own, regressors, cuts, settings$families[1], view)
  })
  problems <- Filter(function(problem) length(problem$rows) > 1, problems)
  if (length(problems) == 0) {
    return(NULL)
  }
  learnt <- lapply(problems, learn_shrinkage)
  largest <- function(name) do.call(pmax, lapply(learnt, `[[`, name))
  lead <- which.max(vapply(learnt, function(one) sum(one$variance), 0))
  all <- learnt[[lead]]
  all[c("probability", "variance")] <- lapply(c("probability", "variance"), largest)
  map_regressors(all, problems[[lead]], may_sum = count == 1)
}

#' @param series One column.
#' @param view `NULL`, or its fit.
#' @return List, as `learn_shrinkage()` takes it, with its `rows`, and the `spread` that the engine
#'   takes for the prior deviation of a coefficient. The values are in a `unit` of their own.
#' @noRd
shrinkage_problem <- function(series, regressors, cuts, family, view) {
  link <- working_link(series, family)
  rows <- which(is.finite(link$value + log(link$weight)) & stats::complete.cases(regressors))
  scale <- plain_scale(link$value[rows])
  position <- row_positions(series, rows)
  other <- matrix(0, length(rows), 0)
  if (!is.null(view)) {
    other <- cbind(other, season_at(view, position), if (view$model$trend) position - position[1])
  }
  list(
    rows = rows, value = standardise(link$value[rows], scale), unit = scale$unit,
    weight = link$weight[rows] / mean(link$weight[rows]), segment = findInterval(rows - 1, cuts),
    regressors = regressors[rows, , drop = FALSE], other = other, count = nrow(regressors),
    spread = if (family %in% c("count", "binomial")) 1 / scale$unit else 1
  )
}

#' @return List: the `value` of each row where the terms of the family add, and its `weight`.
#' @noRd
working_link <- function(series, family) {
  value <- series$value
  ones <- rep(1, length(value))
  size <- series$exposure %||% series$trials %||% ones
  switch(family,
    count = list(value = log((value + 0.5) / size), weight = size),
    binomial = list(value = log((value + 0.5) / (size - value + 0.5)), weight = size),
    list(value = if (family == "log") log(value) else value, weight = series$weights %||% ones)
  )
}

#' @param learnt List from `learn_shrinkage()`.
#' @param may_sum Flag: whether the mixtures that get no column may have one for their sum.
#' @inherit new_shrinkage return
#' @noRd
map_regressors <- function(learnt, problem, may_sum) {
  count <- length(learnt$variance)
  is_chosen <- learnt$probability > 0.5
  whitened <- learnt$whitened
  explained <- qr(whitened$regressors[, is_chosen, drop = FALSE])
  deviation <- sqrt(learnt$variance) * !is_chosen
  scaled <- whitened$regressors * rep(deviation, each = nrow(whitened$regressors))
  rest <- cbind(whitened$value, scaled)
  if (explained$rank > 0) rest <- qr.resid(explained, rest)
  whitened[c("value", "regressors")] <- list(rest[, 1], rest[, -1, drop = FALSE])
  spectrum <- regressor_spectrum(whitened)
  squares <- spectrum$squares
  known <- squares / (1 + squares)
  if (sum(is_chosen, known) > 0.9 * count && count <= most_unshrunk_regressors) {
    return(NULL)
  }
  # At least one column says which rows lack a regressor.
  worth <- min(sum(squares > least_mixture_squares), most_mixtures, whitened$df %/% 3)
  is_kept <- seq_along(squares) <= max(worth, !any(is_chosen))
  weights <- deviation * spectrum$axes
  shrinkage <- list(
    map = cbind(
      diag(count)[, is_chosen, drop = FALSE],
      weights[, is_kept, drop = FALSE] * learnt$noise / problem$spread
    ),
    chosen = which(unname(is_chosen)),
    probability = inclusion_probabilities(learnt, spectrum, is_chosen),
    unmapped = lapply(
      list(prior = deviation, known = t(t(weights) * sqrt(replace(known, is_kept, 1)))),
      `*`, learnt$noise * problem$unit
    )
  )
  some <- unique(round(seq(1, length(problem$rows), length.out = most_typical_rows)))
  shrinkage$unmapped$usual <- mean(unmapped_variance(shrinkage, problem$regressors[some, ]))
  # A sum that has used up half of the rows has learnt their noise.
  if (!may_sum || sum(known[!is_kept]) < 1 || sum(is_chosen, known) > whitened$df / 2) {
    return(shrinkage)
  }
  # The engine would take what the sum has learnt from a row for a small error in it. So each row
  # gets the sum that the other rows give.
  means <- spectrum$product / (1 + squares)
  scores <- whitened$regressors %*% spectrum$axes
  leverages <- scores^2 %*% (cbind(1, !is_kept) / (1 + squares))
  errors <- (whitened$value - scores %*% means) / pmax(1 - leverages[, 1], 0.01)
  shrinkage$map <- cbind(shrinkage$map, weights %*% (means * !is_kept) / problem$spread)
  own <- leverages[, 2] * errors / sqrt(problem$weight) / problem$spread
  shrinkage$leave_out <- replace(numeric(problem$count), problem$rows, own)
  shrinkage
}

#' A regressor also matters if it is not chosen, but the ridge gives it a clear coefficient
#' @param spectrum List from `regressor_spectrum()`, of those regressors over their prior
#'   deviations.
#' @noRd
inclusion_probabilities <- function(learnt, spectrum, is_chosen) {
  known <- drop(spectrum$axes^2 %*% (spectrum$squares / (1 + spectrum$squares)))
  means <- drop(spectrum$axes %*% (spectrum$product / (1 + spectrum$squares))) / learnt$noise
  left <- pmax(1 - known, 1e-12)
  # Savage and Dickey's ratio, at the odds of being chosen.
  prior <- (sum(is_chosen) + 1) / (sum(!is_chosen) + 1)
  clear <- stats::plogis(log(prior) + (log(left) + means^2 / left) / 2)
  ifelse(is_chosen, learnt$probability, pmax(learnt$probability, known * clear))
}

#' The doubt about the coefficients that no column carries
#' @param rows Matrix of standardised regressors.
#' @return Numeric: the variance of what they add to each row, on the scale of the link.
#' @noRd
unmapped_variance <- function(shrinkage, rows) {
  unmapped <- shrinkage$unmapped
  pmax(drop(rows^2 %*% unmapped$prior^2) - rowSums((rows %*% unmapped$known)^2), 0)
}

#' @param shrinkage `NULL` or a `shrinkage`.
#' @return Matrix: a root of the covariance of those coefficients, with a row for each regressor.
#' @noRd
unmapped_root <- function(shrinkage) {
  if (is.null(shrinkage)) {
    return(matrix(0, 0, 0))
  }
  prior <- shrinkage$unmapped$prior
  # These columns are orthogonal, and each one's square is the share of its variance that is known.
  known <- shrinkage$unmapped$known / pmax(prior, .Machine$double.xmin)
  left <- sqrt(pmax(1 - colSums(known^2), 0))
  prior * (diag(length(prior)) - known %*% (t(known) / (1 + left)))
}

#' @return Character: the names of the regressors that the engine has.
#' @noRd
engine_regressor_names <- function(fit) {
  names <- colnames(fit$series$xreg)
  shrinkage <- fit$scaling[["shrinkage"]]
  if (is.null(shrinkage)) {
    return(names)
  }
  mixtures <- seq_len(ncol(shrinkage$map) - length(shrinkage$chosen))
  c(names[shrinkage$chosen], sprintf("mixture %d of the regressors", mixtures))
}

#' @return Numeric: the unit of each of those.
#' @noRd
engine_regressor_units <- function(fit) {
  units <- fit$scaling$regressors$unit
  shrinkage <- fit$scaling[["shrinkage"]]
  if (is.null(shrinkage)) units else c(units[shrinkage$chosen], rep(1, ncol(shrinkage$map)))
}
