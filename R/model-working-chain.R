# The part of a working model for regimes that follow a Markov chain. It is the `FittedChain` of
# src/draws/working_model.h, which says what each entry is.

#' @param rows List from `working_rows()`.
#' @param model List from `working_model()`, but for this part.
#' @return The model with its `chain`, whose squared errors take the place of its own.
#' @noRd
with_working_chain <- function(model, fit, rows) {
  regimes <- fit_regimes(fit)
  sources <- match(seq_along(regimes), fit$segments$regime)
  regime <- row_regimes(fit$segments)
  shared <- season_at(fit, rows$position) + shared_regression(fit, fit$series$xreg)
  of_modes <- unname(regime_moments(fit)["mean", ])
  design <- outside_design(fit, rows$position, fit$series$xreg)
  lags <- lag_columns(fit$model)
  design[, lags] <- lagged_values(rows$value - shared - of_modes[regime], length(lags))
  fresh <- outer(c(0, which(!rows$is_used), fit_jumps(fit)), seq_along(lags), "+")
  is_read <- rows$is_used & !seq_along(regime) %in% fresh
  # A row is an outlier or not by the regime that a draw gives it.
  fit["weights"] <- list(NULL)
  errors <- lapply(seq_along(regimes), function(k) {
    centre <- shared + drop(design %*% regimes[[k]]$mean) + of_modes[k]
    own <- regime_errors(fit, rows, centre, sources[k])
    lapply(own, function(part) replace(part, !is_read | !is.finite(part), 0))
  })
  each <- function(part) matrix(unlist(lapply(errors, `[[`, part)), length(regime))
  information <- each("information") * outer(regime, seq_along(regimes), "==")
  lines <- model$segments$coefficients[sources, , drop = FALSE]
  model$chain <- c(line_response(fit, design, information, model$spread), list(
    sources = sources - 1L, lines = c(rbind(lines[, 1], if (fit$model$trend) lines[, 2] else 0)),
    design = design, errors = each("error"), squares = each("squares")
  ))
  if (!is_counted(fit)) model$squares <- ifelse(is_read, 0, NA)
  model$segments$long_run_df[] <- Inf
  model
}

#' @param centre Numeric: what one regime predicts of each row, on the link.
#' @param source Whole number: a segment of that regime.
#' @return List with an entry for each row: the score of its prediction, `error`; the `information`
#'   of that; and its `squares` for the noise.
#' @noRd
regime_errors <- function(fit, rows, centre, source) {
  if (is_counted(fit)) {
    law <- count_law(fit, centre, count_sizes(fit))
    rise <- law$size * rate_slope(fit, law$rate)
    weight <- count_errors(fit, rows, centre)$weight * rise / count_variance(law)
    error <- rows$value - law$size * law$rate
    return(list(error = weight * error, information = weight * rise, squares = 0 * centre))
  }
  squares <- (rows$value - centre)^2 / rows$size
  weight <- robust_weights(fit, squares / rows$noise[source])
  precision <- 1 / (rows$size * rows$total[source])
  # As in `noise_squares()`.
  if (fit$model$noise == "mixture") squares[] <- rows$noise[source] / weight
  list(
    error = weight * precision * (rows$value - centre),
    information = precision * (1 - 2 / (fit$model$df + 3)), squares = weight * squares
  )
}

#' How the lines move with the scores of the regimes. A coefficient that all share is one parameter.
#' @param information Matrix, rows by regimes: what each row says of its prediction.
#' @param spread Number: the prior variance of a coefficient. That of a lag is 1.
#' @return List of the `gain` and the `root`.
#' @noRd
line_response <- function(fit, design, information, spread) {
  means <- do.call(cbind, lapply(fit_regimes(fit), `[[`, "mean"))
  lags <- lag_columns(fit$model)
  seen <- means + (row(means) == 1) * rep(regime_moments(fit)["mean", ], each = nrow(means))
  is_shared <- rowSums(abs(seen - seen[, 1]) > 1e-9 * max(abs(seen))) == 0
  parameter <- ifelse(is_shared[row(means)], row(means), seq_along(means))
  ties <- 1 * outer(parameter, unique(parameter), "==")
  roots <- matrix(0, length(means), length(means))
  gradient <- matrix(0, 2 * ncol(means), length(means))
  for (k in seq_len(ncol(means))) {
    own <- which(col(means) == k)
    precision <- crossprod(design * sqrt(information[, k]))
    # The relative part keeps collinear terms apart where there is hardly any noise.
    diag(precision) <- (1 + 1e-10) * diag(precision) + replace(0 * own + 1 / spread, lags, 1)
    roots[own, own] <- t(chol(precision))
    gradient[2 * k - 1:0, own] <- line_gradient(fit, means[, k])
  }
  precision <- crossprod(crossprod(roots, ties))
  gain <- gradient %*% ties %*% chol2inv(chol(precision)) %*% t(ties)
  list(gain = gain, root = gain %*% roots)
}

#' @param mean Numeric: the coefficients of a regime.
#' @return Matrix: the derivatives in those of the level that its lags draw to, and of its trend.
#' @noRd
line_gradient <- function(fit, mean) {
  lags <- lag_columns(fit$model)
  reversion <- max(1 - sum(mean[lags]), 1 / length(fit$series$value))
  of_term <- function(term) replace(1 * (seq_along(mean) == term), lags, mean[term] / reversion)
  rbind(of_term(1), if (fit$model$trend) of_term(2) else 0) / reversion
}
