# What doubt about the changes and the model adds to the covariance of the coefficients.

#' A change that lies elsewhere hands rows from one regime to the other, and one that
#' is not there would give both their mean.
#' @param model List from `linearised_model()`.
#' @param regimes List: the `own` covariance and the `rows` of each.
#' @return List of matrices, one for each regime.
#' @noRd
date_covariances <- function(fit, model, regimes) {
  added <- lapply(regimes, function(one) 0 * one$own)
  segments <- fit$segments
  # A drift would make the same move, and a chain's regimes rest on no one switch.
  absence <- (1 - fit$changes$probability) * !(fit$model$wander || is_chain(fit))
  for (change in which(!is_imposed(fit))) {
    pair <- segments$regime[change + 0:1]
    cut <- segments$end[change]
    mass <- fit$changes$mass[[change]]
    place <- fit$changes$first[change] - 1 + seq_along(mass)
    place <- pmin(pmax(place, segments$start[change]), segments$end[change + 1] - 1)
    rows <- (min(place, cut) + 1):max(place, cut + 1)
    design <- model$design[rows, , drop = FALSE]
    holder <- pair[1 + (rows > cut)]
    apart <- model$means[pair[2], ] - model$means[pair[1], ]
    for (side in 1:2) {
      own <- regimes[[pair[side]]]
      error <- model$error[rows] + (holder != pair[side]) * (3 - 2 * side) * drop(design %*% apart)
      pulls <- rbind(0, run_autoregression(design * model$weight[rows] * error, 1))
      moves <- t(t(pulls[place - rows[1] + 2, , drop = FALSE]) - pulls[cut - rows[1] + 2, ])
      gained <- pmax((3 - 2 * side) * (place - cut), 0)
      moves <- moves %*% own$own * sqrt(proportions(mass)) / (1 + gained / max(own$rows, 1))
      other <- regimes[[pair[3 - side]]]$rows
      merged <- apart * other / max(other + own$rows, 1)
      added[[pair[side]]] <- added[[pair[side]]] + crossprod(moves) +
        absence[change] * tcrossprod(merged)
    }
  }
  added
}

#' How far the close models put the regressors' coefficients from the fit's, in each regime's rows.
#' Those with fewer changes are allowed for by the probabilities of the changes.
#' @inherit date_covariances params return
#' @noRd
rival_covariances <- function(fit, model) {
  size <- ncol(model$means)
  count <- length(engine_regressor_names(fit))
  slopes_of <- function(one) {
    means <- with_shared_slopes(one, t(regime_coefficients(one)))
    t(means[nrow(means) - count + seq_len(count), , drop = FALSE])
  }
  regime <- row_regimes(fit$segments)
  added <- rep(list(matrix(0, size, size)), nrow(model$means))
  for (close in fit$models[-1][count > 0]) {
    rival <- close_fit(fit, close)
    is_alike <- identical(rival$model$family, fit$model$family) &&
      length(close$cuts) >= length(change_indices(fit))
    if (!is_alike) next
    theirs <- rowsum(slopes_of(rival)[row_regimes(rival$segments), , drop = FALSE], regime)
    apart <- theirs / tabulate(regime) - slopes_of(fit)
    apart <- cbind(matrix(0, length(added), size - count), apart)
    for (own in seq_along(added)) {
      added[[own]] <- added[[own]] + close$probability * tcrossprod(apart[own, ])
    }
  }
  added
}
