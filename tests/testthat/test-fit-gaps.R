# The lags of a sum of damped cycles with these periods.
cycle_lags <- function(periods, radius = 0.95) {
  polynomial <- 1
  for (angle in 2 * pi / periods) {
    polynomial <- convolve(polynomial, c(radius^2, -2 * radius * cos(angle), 1), type = "open")
  }
  -polynomial[-1]
}

with_hidden <- function(x, share, seed = 1) {
  inner <- 11:(length(x) - 10)
  replace(x, withr::with_seed(seed, sample(inner, share * length(x))), NA)
}

# The mean and the relative variance of each row given the observed rows before it, from the joint
# normal law of all rows.
exact_predictions <- function(x, intercept, ar) {
  covariance <- toeplitz(ARMAacf(ar, lag.max = length(x) - 1))
  covariance <- covariance / (1 - sum(ar * covariance[1, 1 + seq_along(ar)]))
  seen <- !is.na(x)
  root <- t(chol(covariance[seen, seen]))
  errors <- diag(root) * forwardsolve(root, x[seen] - intercept / (1 - sum(ar)))
  list(mean = replace(x, seen, x[seen] - errors), variance = replace(x, seen, diag(root)^2))
}

test_that("fitted values beside gaps are the exact one-step predictions", {
  x <- with_hidden(ar_noise(400, cycle_lags(c(16, 5))), 0.15)
  x[200:230] <- NA
  fit <- vsbt(x, order = 4, season = FALSE, wander = FALSE)
  exact <- exact_predictions(x, coef(fit)[1, "intercept"], coef(fit)[1, paste0("ar", 1:4)])
  errors <- (fitted(fit) - exact$mean) / sqrt(exact$variance)
  expect_lt(max(abs(errors), na.rm = TRUE), 0.2)
  expect_equal(sum(!is.na(errors)), sum(!is.na(x)) - 4)
})

test_that("the evidence with gaps follows the exact likelihood", {
  skip_on_cran()
  for (periods in list(20, c(16, 5), c(14, 5, 3))) {
    x <- ar_noise(600, cycle_lags(periods))
    order <- 2 * length(periods)
    evidence <- function(x) {
      vsbt_models(vsbt(x, order = order, season = FALSE, wander = FALSE))$log_evidence[1]
    }
    likelihood <- function(x) arima(x, c(order, 0, 0), method = "ML")$loglik
    for (share in c(0.1, 0.3)) {
      y <- with_hidden(x, share)
      expect_lt(abs(evidence(y) - evidence(x) - (likelihood(y) - likelihood(x))), 5)
    }
  }
})

test_that("cycles keep their order, and show no change, with up to 30% hidden", {
  skip_on_cran()
  for (periods in list(20, c(12, 4), c(14, 5, 3), c(20, 7, 4, 3))) {
    orders <- vapply(1:6, function(seed) {
      x <- ar_noise(800, cycle_lags(periods, 0.92), seed)
      fit <- vsbt(with_hidden(x, 0.05 * seed, seed))
      expect_changes(fit, integer())
      fit$model$order
    }, 0)
    expect_gte(min(orders), 2 * length(periods))
    expect_gte(sum(orders == 2 * length(periods)), 4)
  }
})

test_that("heavy tails stay, and the rows after a gap are no outliers", {
  shocks <- withr::with_seed(1, rt(1000, 3))
  x <- as.numeric(stats::filter(shocks, cycle_lags(c(12, 4)), "recursive"))
  y <- with_hidden(x, 0.1)
  fit <- vsbt(y)
  expect_equal(fit$model$noise, "student")
  expect_gte(fit$model$order, 4)
  expect_changes(fit, integer())
  weight <- augment(fit)$.weight
  after_gap <- c(FALSE, is.na(y[-1000]))
  expect_gt(mean(weight[after_gap], na.rm = TRUE), 0.7 * mean(weight[!after_gap], na.rm = TRUE))
})

test_that("changes in a cycle are found among gaps", {
  x <- ar_noise(900, cycle_lags(c(16, 5)), seed = 3)
  louder <- as.numeric(stats::filter(
    noise_of(900) * rep(c(1, 4), c(500, 400)), cycle_lags(c(16, 5)), "recursive"
  ))
  expect_changes(vsbt(with_hidden(louder, 0.15)), 500, within = 6)
  jumps <- with_hidden(x + 200 * (1:900 > 400), 0.1)
  jumps[c(2, 399:403)] <- c(NA, x[399:400], x[401] + 200, NA, x[403] + 200)
  expect_changes(vsbt(jumps), 400)
})

test_that("a forecast starts from what the last rows say of a missing one", {
  x <- ar_noise(401, cycle_lags(c(16, 5)))
  x[c(398, 401)] <- c(NA, 0)
  fit <- vsbt(x[1:400], order = 4, season = FALSE, wander = FALSE)
  exact <- exact_predictions(x, coef(fit)[1, "intercept"], coef(fit)[1, paste0("ar", 1:4)])
  expect_lt(abs(predict(fit, h = 1)$mean - exact$mean[401]), 0.1)
})

test_that("a wandering baseline keeps its lag among gaps", {
  x <- ar_noise(1500, 0.7) + cumsum(noise_of(1500, 2)) / 5
  lag_of <- function(x) coef(vsbt(x, order = 1, wander = TRUE))[1, "ar1"]
  expect_lt(abs(lag_of(with_hidden(x, 0.3)) - lag_of(x)), 0.05)
})

test_that("a cycle is found with most of its rows hidden", {
  for (seed in 1:4) {
    fit <- vsbt(with_hidden(ar_noise(700, c(1.6, -0.8), seed), 0.7, seed), order = 2)
    expect_changes(fit, integer())
    expect_lt(max(abs(coef(fit)[1, c("ar1", "ar2")] - c(1.6, -0.8))), 0.12)
  }
})

test_that("a spike just before a gap is no change", {
  for (seed in 1:3) {
    x <- replace(ar_noise(700, c(1.6, -0.8), seed), c(100, 301, 500), c(50, -60, 1e6))
    expect_changes(vsbt(replace(x, c(101:104, 302, 501), NA)), integer())
  }
})

test_that("rows that lack a regressor too leave the slopes as they are", {
  z <- noise_of(700, 2)
  y <- with_hidden(as.numeric(stats::filter(3 * z + noise_of(700), c(1.6, -0.8), "recursive")), 0.1)
  fit <- vsbt(y, xreg = replace(z, is.na(y), NA))
  expect_changes(fit, integer())
  found <- unname(coef(fit)[1, c("ar1", "ar2", "xreg", "sd")])
  expect_equal(found, c(1.6, -0.8, 3, 1), tolerance = 0.05)
})
