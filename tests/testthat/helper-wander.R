# A random walk whose steps have deviation `step`, seen through `noise`.
drifting <- function(n, step = 0.5, seed = 1, noise = rnorm) {
  withr::with_seed(seed, cumsum(rnorm(n, sd = step)) + noise(n))
}

# The textbook Kalman filter and smoother of a local level, from a flat prior.
local_level <- function(x, step, noise) {
  ahead <- ahead_variance <- level <- variance <- numeric(length(x))
  state <- c(x[1], 1e9 * noise)
  for (t in seq_along(x)) {
    ahead[t] <- state[1]
    ahead_variance[t] <- state[2] + step
    gain <- if (is.na(x[t])) 0 else ahead_variance[t] / (ahead_variance[t] + noise)
    level[t] <- ahead[t] + if (is.na(x[t])) 0 else gain * (x[t] - ahead[t])
    variance[t] <- (1 - gain) * ahead_variance[t]
    state <- c(level[t], variance[t])
  }
  for (t in rev(seq_along(x))[-1]) {
    level[t] <- level[t] + variance[t] / ahead_variance[t + 1] * (level[t + 1] - ahead[t + 1])
  }
  list(ahead = ahead, smoothed = level, last_variance = state[2])
}

wander_fit <- function(x, ...) {
  vsbt(x, ..., wander = TRUE, order = 0, trend = FALSE, season = FALSE, noise = "gaussian")
}

# The same filter, with the fit's own ratio of variances.
local_level_like <- function(fit, x) {
  smoothing <- fit_drift(fit)$smoothing
  local_level(x, smoothing^2, 1 - smoothing)
}
