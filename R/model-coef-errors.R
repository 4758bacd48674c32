# The covariance of the coefficients, by one step of least squares about the fit. So it is had in
# one way for every model, and coefficients that regimes share are known from all their rows.

#' @param fit A fit of one series, or the view of one column.
#' @return List, in the engine's units and column order. For each regime: the covariance of its
#'   `own` errors; its `loading` on errors of unit variance that all regimes share; and its `df`.
#' @noRd
coefficient_covariance <- function(fit) {
  model <- linearised_model(fit)
  size <- ncol(model$design)
  means <- model$means
  is_shared <- nrow(means) > 1 & colSums(abs(t(t(means) - means[1, ]))) <= 1e-9 * abs(means[1, ])
  all <- cbind(model$design, model$season)
  is_shared <- c(is_shared, rep(TRUE, ncol(all) - size))
  prior <- c(model$prior, rep(1e-8, ncol(all) - size))
  regime <- factor(model$regime, seq_len(nrow(means)))
  placed <- function(own) replace(matrix(0, size, size), tcrossprod(!is_shared[1:size]) > 0, own)
  regimes <- lapply(split(which(model$weight > 0), regime[model$weight > 0]), function(rows) {
    sums <- crossprod(sqrt(model$weight[rows]) * all[rows, , drop = FALSE])
    own <- regular_inverse(sums[!is_shared, !is_shared, drop = FALSE], prior[!is_shared])
    # A fit that least squares would move may be wrong by that much more.
    pulls <- colSums(model$weight[rows] * model$error[rows] * all[rows, !is_shared, drop = FALSE])
    step <- own %*% pulls
    loading <- diag(length(is_shared))[, is_shared, drop = FALSE]
    loading[!is_shared, ] <- -own %*% sums[!is_shared, is_shared, drop = FALSE]
    list(
      own = placed(own), step = placed(tcrossprod(step)),
      loading = loading[1:size, , drop = FALSE], rows = length(rows),
      information = crossprod(loading, sums[, is_shared, drop = FALSE])
    )
  })
  shared <- regular_inverse(Reduce(`+`, lapply(regimes, `[[`, "information")), prior[is_shared])
  root <- if (any(is_shared)) t(chol(shared)) else shared
  dates <- Map(`+`, date_covariances(fit, model, regimes), rival_covariances(fit, model))
  Map(function(one, date) {
    df <- max(one$rows - sum(!is_shared) - sum(is_shared) / length(regimes), 1)
    list(own = one$own + one$step + date, loading = one$loading %*% root, df = df)
  }, unname(regimes), dates)
}

#' @param prior Numeric: what is added to the diagonal of `sums`.
#' @noRd
regular_inverse <- function(sums, prior) {
  if (length(prior) == 0) {
    return(sums)
  }
  sums <- sums + diag(prior, length(prior))
  size <- tcrossprod(sqrt(diag(sums)))
  chol2inv(chol(sums / size + diag(1e-12, length(prior)))) / size
}

#' @return List. For each row: its `regime`, its `error` of prediction on the link, the `weight` of
#'   that, and its derivatives in the coefficients (`design`) and in the `season`. For each regime
#'   a row of `means`, and for each coefficient its `prior` precision.
#' @noRd
linearised_model <- function(fit) {
  series <- fit$series
  position <- row_positions(series, seq_along(series$value))
  means <- regime_coefficients(fit)
  size <- ncol(means)
  regime <- row_regimes(fit$segments)
  errors <- link_errors(fit)
  design <- outside_design(fit, position, series$xreg)[, 1:size, drop = FALSE]
  season <- season_columns(fit, position)
  seen <- errors$seen - season_at(fit, position) - shared_regression(fit, series$xreg)
  lags <- lag_columns(fit$model)
  design[, lags] <- lagged_values(seen, fit$model$order)
  is_regressor <- seq_len(size) > 1 + fit$model$trend + fit$model$order
  ar <- colMeans(means[, lags, drop = FALSE])
  less_lags <- function(column) column - drop(lagged_values(column, length(ar)) %*% ar)
  if (length(ar) > 0) {
    for (wave in seq_len(ncol(season))) season[, wave] <- less_lags(season[, wave])
    for (term in which(is_regressor & !is.null(shared_slopes(fit)))) {
      filtered <- less_lags(design[, term])
      # What a regime adds to a shared slope is not kept from the lags, which biases it.
      errors$error <- errors$error + (design[, term] - filtered) * means[regime, term]
      design[, term] <- filtered
    }
  }
  spread <- if (is_counted(fit)) 1 else stats::var(errors$seen, na.rm = TRUE)
  model <- c(errors[c("error", "weight")], list(
    regime = regime, design = design, season = season, means = means,
    prior = ifelse(is_regressor, 1, 1e-4) / max(spread, 1e-12, na.rm = TRUE)
  ))
  if (fit$model$wander) beneath_drift(model, fit_drift(fit)) else model
}

#' A drift follows the slow part of every term, and all of the level. Each regime gains a row with
#' its means, from which alone its level is known.
#' @param model List, as from `linearised_model()`.
#' @noRd
beneath_drift <- function(model, drift) {
  used <- which(model$weight > 0)
  weights <- rowsum(model$weight[used], model$regime[used])
  for (part in c("design", "season")) {
    terms <- model[[part]][used, , drop = FALSE]
    model[[part]][used, ] <- unforeseen(terms, drift)
    means <- rowsum(model$weight[used] * terms, model$regime[used]) / c(weights)
    model[[part]] <- rbind(model[[part]], means)
  }
  model$regime <- c(model$regime, as.integer(rownames(weights)))
  model$error <- c(model$error, 0 * weights)
  replace(model, "weight", list(c(model$weight, weights)))
}

#' @return List, in the engine's units: the value `seen` in each row, the `error` of its prediction
#'   and the `weight` of that, which is 0 if it has none.
#' @noRd
link_errors <- function(fit) {
  value <- used_values(fit)
  if (is_counted(fit)) {
    size <- count_sizes(fit)
    law <- count_law(fit, family_link(fit$model$family)$linkfun(fit$fitted / size), size)
    slope <- size * rate_slope(fit, law$rate)
    errors <- list(seen = value, error = (value - fit$fitted) / slope)
    weight <- slope^2 / count_variance(law)
    # The law leaves out the steps of a drift.
    if (fit$model$wander) weight <- weight / max(mean(weight * errors$error^2, na.rm = TRUE), 1)
  } else {
    seen <- from_user(value, fit$scaling$value)
    errors <- list(seen = seen, error = seen - from_user(fit$fitted, fit$scaling$value))
    variance <- regime_moments(fit)["variance", row_regimes(fit$segments)] * noise_size(fit)
    weight <- (fit[["weights"]] %||% 1) / unname(variance) * (1 - 2 / (fit$model$df + 3))
  }
  is_used <- is.finite(errors$error * weight)
  list(
    seen = errors$seen, error = replace(errors$error, !is_used, 0),
    weight = replace(weight, !is_used, 0)
  )
}

# A season's slowest waves are those that a regressor may be taken for.
most_rival_waves <- 12

season_columns <- function(fit, position) {
  frequencies <- utils::head(sort(season_waves(fit)$frequency), most_rival_waves)
  turns <- 2 * outer(season_positions(fit, position) - 1, as.double(frequencies))
  cbind(cospi(turns), sinpi(turns))
}
