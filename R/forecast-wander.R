# Forecasts of a wandering baseline: see wander.R for its parts.

wander_paths <- function(fit, steps, baseline) {
  wander <- fit$wander
  if (is.infinite(wander$level_variance)) {
    stop_vsbt(
      sprintf("`%s` has no value since the last change, so its level is unknown.", fit$series$name),
      "Leave that column out, or forecast it alone."
    )
  }
  design <- wander_design(fit, steps$position, steps$xreg)
  ar <- wander_lags(fit)
  ahead <- steps$ahead
  curving <- slope_lever(fit, ahead) * (wander$curve$slope %||% 0)
  mean <- drop(run_autoregression(wander$level + design %*% wander$slopes, ar, wander$lags)) +
    curving + season_at(fit, steps$position) + shared_regression(fit, steps$xreg) +
    own_regression(fit, steps$xreg, rep(length(wander$noises), length(ahead)))
  trend <- sum(wander$slopes[fit$model$trend & slope_columns(fit) == 2]) / fit$scaling$time$unit
  growth <- diff(c(0, trend / (1 - sum(ar)) * ahead + if (has_ar_state(fit)) 0 else curving))
  response <- drop(run_autoregression(as.double(seq_along(ahead) == 1), ar))
  regime <- wander$noises[[length(wander$noises)]]
  freedom <- regime_freedom(regime)
  variance <- 2 * regime$rate / freedom
  walk <- walk_variances(fit, steps, design, response, variance)
  size <- (1 - wander$smoothing) * variance * cumsum(response^2) * future_noise_size(fit, steps)
  .mapply(function(offset, variance, mode_share) {
    total <- walk_and_noise(walk$each, size * variance, fit$model$df)
    pooled <- walk$pooled + (total$variance - walk$each) * pooled_share(response)
    list(
      share = mode_share, mean = mean + offset, growth = growth,
      variance = total$variance * freedom / (freedom - 2), pooled = pooled / total$variance,
      scale = sqrt(total$variance * (1 - 2 / total$df)), df = 1 / (1 / total$df + 1 / freedom)
    )
  }, noise_modes(fit, regime), NULL)
}

#' The variance of all but the noise
#' @param design Matrix from `wander_design()`.
#' @param response Numeric: what the lags leave of a shock.
#' @param variance Number: that of a prediction.
#' @return List: of `each` step, and `pooled`, of their running mean.
#' @noRd
walk_variances <- function(fit, steps, design, response, variance) {
  count <- seq_along(steps$ahead)
  built_up <- cumsum(response)^2
  drift <- drift_variance(fit, variance, steps$ahead) * cumsum(built_up) / count
  curve <- fit$wander$curve
  lasting <- if (is.null(curve)) count^0 else if (has_ar_state(fit)) curve$kept^(count - 1) else count
  estimates <- function(view) {
    (fit$wander$level_variance + slope_doubt(fit, view(design))) * built_up +
      own_slope_doubt(fit, if (!is.null(steps$xreg)) view(steps$xreg))
  }
  season <- sum(fit$season$variance)
  list(
    each = estimates(identity) + season + drift,
    pooled = estimates(mean_so_far) + season / count + drift * pooled_share(lasting)
  )
}

#' How much of the last `slope` the baseline gains in `steps`
#' @noRd
slope_lever <- function(fit, steps) if (has_ar_state(fit)) fit$wander$curve$kept^steps - 1 else steps

#' The variance of the baseline after `steps`, beyond that of its last level
#' @param variance Number: that of a prediction.
#' @noRd
drift_variance <- function(fit, variance, steps) {
  curve <- fit$wander$curve
  if (is.null(curve)) {
    return(variance * fit$wander$smoothing^2 * steps)
  }
  lever <- slope_lever(fit, steps)
  shocks <- if (has_ar_state(fit)) (1 - curve$kept^(2 * steps)) / (1 - curve$kept^2) else steps^3 / 3
  2 * lever * curve$covariance + lever^2 * curve$slope_variance +
    shocks * variance * curve$smoothing^2
}

#' The variance that the last segment's own slopes add
#' @noRd
own_slope_doubt <- function(fit, xreg) {
  if (!isTRUE(fit$model$own_slopes)) {
    return(0)
  }
  last <- fit$wander$noises[[length(fit$wander$noises)]]
  design <- cbind(0, standardise_regressors(xreg, fit$scaling))
  rowSums(tcrossprod(design, last$whitening)^2) * last$rate / last$shape
}

#' The variance that the slopes add, as the steps leave the rows that the last level rests on
#' @noRd
slope_doubt <- function(fit, design) {
  if (ncol(design) == 0) {
    return(0)
  }
  series <- fit$series
  rows <- which(usable_rows(series) %||% !logical(length(series$value)))
  fading <- if (has_ar_state(fit)) 1 else 1 - fit$wander$smoothing
  memory <- proportions(fading^(rev(seq_along(rows)) - 1))
  past <- wander_design(fit, row_positions(series, rows), series$xreg[rows, , drop = FALSE])
  moved <- t(t(design) - drop(memory %*% past))
  rowSums((moved %*% fit$wander$slope_covariance) * moved)
}

#' A normal variable plus a Student one, as a Student one that is the nearer to normal the less
#' of the variance is Student's
#' @noRd
walk_and_noise <- function(walk, squared_scale, df) {
  noise <- squared_scale / (1 - 2 / df)
  list(variance = walk + noise, df = 2 + (df - 2) * (1 + walk / noise))
}
