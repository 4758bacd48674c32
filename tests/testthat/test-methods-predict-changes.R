switching_of <- function(rows, seed) {
  withr::with_seed(seed, 8 * (cumsum(runif(rows) < 0.04) %% 2) + rnorm(rows))
}

test_that("intervals allow for the return of a regime, unless told that nothing changes", {
  skip_on_cran()
  covered <- vapply(1:30, function(seed) {
    x <- switching_of(340, seed)
    fit <- vsbt(x[1:300])
    vapply(c(TRUE, FALSE), function(changes) {
      ahead <- predict(fit, h = 40, changes = changes)
      mean(ahead$lower_95 < x[301:340] & x[301:340] < ahead$upper_95)
    }, 0)
  }, numeric(2))
  expect_gt(mean(covered[1, ]), 0.9)
  expect_lt(mean(covered[2, ]), 0.75)
})

test_that("in the long run each regime has the share of the time that it has had", {
  x <- steps_of(rep(c(60, 20), 20), rep(c(0, 8), 20))
  fit <- vsbt(x, order = 0, trend = FALSE, switching = FALSE)
  ahead <- predict(fit, h = 150)
  expect_equal(ahead$median[1], 8, tolerance = 0.05)
  # One change of the 39 began a new regime, and such a one has no direction.
  new <- 1 - (440 / (440 + 150 / 39))^20
  expect_equal(ahead$mean[150], new * 8 + (1 - new) * 8 * 20 / 80, tolerance = 0.1)
  expect_equal(predict(fit, h = 150, changes = FALSE)$mean[150], 8, tolerance = 0.05)
})

test_that("new levels widen the interval as a compound Poisson process would", {
  jumps <- rep(c(6, 6, -6, 6, 6), 8)
  fit <- vsbt(steps_of(rep(50, 41), cumsum(c(0, jumps)) + 1:41 * 2.1), order = 0, trend = FALSE)
  sizes <- vsbt_changes(fit)$size
  added <- predict(fit, h = 5)$sd^2 - predict(fit, h = 5, changes = FALSE)$sd^2
  # Its last regime has already outlasted one usual length, which halves the rate.
  expect_equal(added[5], 5 / 100 * mean(sizes^2), tolerance = 0.3)
})

test_that("a series without changes or drift keeps the interval of its noise", {
  ahead <- predict(vsbt(noise_of(500)), h = 100)
  expect_equal(ahead$upper_95 - ahead$lower_95, rep(3.92, 100), tolerance = 0.06)
  expect_equal(predict(vsbt(2 * 1:100), h = 50)$mean, 2 * 101:150, tolerance = 1e-3)
})

test_that("a change in doubt puts the forecast between its two readings", {
  x <- c(noise_of(100), 1.83 + noise_of(6, 2))
  fit <- vsbt(x, order = 0, trend = FALSE, noise = "gaussian")
  sure <- fit$changes$probability
  expect_true(length(sure) == 1 && sure < 0.9)
  readings <- readings_of(fit, 1, changes = FALSE)
  is_steady <- lengths(lapply(readings$fits, change_indices)) == 0
  expect_equal(unlist(readings$weights[is_steady]), 1 - sure, tolerance = 0.01)
  means <- vapply(readings$fits, function(one) {
    path <- merged_path(regime_paths(one, list(position = 107), is_damped = TRUE))
    to_user(path$mean, one$scaling$value)
  }, 0)
  expect_equal(means[is_steady], mean(x), tolerance = 0.05)
  expect_equal(predict(fit, changes = FALSE)$mean, sum(unlist(readings$weights) * means))
})

test_that("a short last segment does not run away with the forecast", {
  skip_on_cran()
  for (seed in 1:10) {
    x <- 1000 * exp(noise_of(40, seed) / 20 + c(rep(0, 37), -0.8, 0, 0.8))
    for (changes in c(TRUE, FALSE)) {
      ahead <- predict(vsbt(x, family = "log"), h = 8, changes = changes)
      expect_lt(max(ahead$mean), (if (changes) 2 else 10) * max(x))
    }
  }
})

test_that("lags are kept from exploding, and keep their regime's level", {
  x <- drop(run_autoregression(noise_of(100), 1.08, 10))
  fit <- vsbt(x, order = 1, trend = FALSE, family = "continuous", max_depth = 0)
  expect_gt(coef(fit)[, "ar1"], 1.05)
  regime <- with_steady_lags(fit_state(fit)$regimes[[1]], fit)
  expect_equal(regime$mean[2], 1)
  expect_equal(regime$mean[1] * fit$scaling$value$unit, mean(diff(x)), tolerance = 0.02)
  expect_lt(predict(fit, h = 500)$mean[500], 500 * x[100])
})

test_that("growth on a log scale does not compound for ever, nor the mean leave the median", {
  skip_on_cran()
  x <- exp(0.05 * 1:100 + cumsum(noise_of(100)) / 5)
  ahead <- predict(vsbt(x, family = "log"), h = 2000)
  expect_true(all(ahead$lower_80 <= ahead$mean & ahead$mean <= ahead$upper_80))
  expect_lt(ahead$median[2000], 0.1 * 2000 * x[100])
  steady <- vsbt(exp(0.05 * 1:100 + noise_of(100) / 100), family = "log")
  unchanged <- predict(steady, h = 20, changes = FALSE)
  expect_equal(unchanged$median, exp(0.05 * 101:120), tolerance = 0.02)
  ahead <- predict(steady, h = 20)
  expect_true(all(ahead$upper_95 > exp(0.05 * 101:120)))
})

test_that("the median is the middle of every interval, for each family", {
  fits <- list(vsbt(Nile), vsbt(JohnsonJohnson), vsbt(discoveries, family = "count"))
  for (fit in fits) {
    ahead <- predict(fit, h = 3, level = 1e-6)
    expect_equal(ahead$median, ahead[[4]], tolerance = 1e-5)
  }
})

test_that("forecast() passes `changes` on, and draws a fan, for one series or several", {
  skip_on_cran()
  x <- cbind(a = switching_of(200, 1), b = switching_of(200, 1) + noise_of(200, 5))
  for (fit in list(vsbt(x), vsbt_many(x))) {
    ahead <- forecast(fit, h = 4, fan = TRUE, changes = FALSE)
    expect_equal(ahead$b$level, seq(51, 99, 3))
    table <- predict(fit, h = 4, level = 99, changes = FALSE)
    expect_equal(c(ahead$b$upper[, "99%"]), table$upper_99[5:8])
    expect_gt(predict(fit, h = 4)$sd[8], 1.5 * table$sd[8])
  }
  expect_draws(autoplot(ahead$a))
})

test_that("changes that are sure to have done nothing bring no further ones", {
  fit <- vsbt(cbind(noise_of(120), noise_of(120, 2)) + 6 * (1:120 > 60))
  fit$changes$probability <- 0
  steady <- predict(fit, h = 20, changes = FALSE)
  expect_equal(predict(fit, h = 20)$sd, steady$sd, tolerance = 0.05)
})
