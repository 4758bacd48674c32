test_that("the baseline and the predictions are those of a Kalman filter, gaps and all", {
  whole <- 100 + 3 * drifting(300)
  for (x in list(whole, replace(whole, c(5, 40:55, 299), NA))) {
    fit <- wander_fit(x)
    expect_changes(fit, integer())
    oracle <- local_level_like(fit, x)
    expect_equal(vsbt_components(fit)$baseline, oracle$smoothed, tolerance = 1e-6)
    seen <- which(!is.na(x))[-1]
    expect_equal(fitted(fit)[seen], oracle$ahead[seen], tolerance = 1e-6)
  }
})

test_that("a jump makes the level unknown again", {
  x <- drifting(300) + 20 * (1:300 > 180)
  fit <- wander_fit(x)
  expect_changes(fit, 180)
  blocks <- lapply(list(1:180, 181:300), function(rows) local_level_like(fit, x[rows])$smoothed)
  expect_equal(vsbt_components(fit)$baseline, unlist(blocks), tolerance = 1e-6)
  expect_equal(vsbt_changes(fit)$size, blocks[[2]][1] - blocks[[1]][180], tolerance = 0.02)
})

test_that("the variances and the forecasts are near those of maximum likelihood", {
  x <- drifting(1000, seed = 2)
  peer <- StructTS(x, "level")
  fit <- wander_fit(x)
  smoothing <- fit_drift(fit)$smoothing
  variances <- coef(fit)[, "sd"]^2 * c(smoothing^2, 1 - smoothing)
  # The standard error of each is about 0.05.
  expect_lt(max(abs(variances - peer$coef)), 0.08)
  expected <- predict(peer, n.ahead = 20)
  ahead <- predict(fit, h = 20)
  expect_lt(max(abs(ahead$mean - expected$pred)), 0.05)
  expect_equal(ahead$sd, c(expected$se), tolerance = 0.06)
})

test_that("missing rows at the end are steps ahead", {
  x <- drifting(200)
  later <- predict(wander_fit(c(x, rep(NA, 10))), h = 2)
  expected <- predict(wander_fit(x), h = 12)[11:12, ]
  expect_equal(later$mean, expected$mean, tolerance = 0.01)
  expect_equal(later$sd, expected$sd, tolerance = 0.01)
})

test_that("drift is chosen by evidence, named, and is not a change", {
  skip_on_cran()
  fit <- vsbt(drifting(500))
  expect_output(print(fit), "Chosen.*wandering baseline")
  expect_mostly_quiet(function() cumsum(rnorm(400, sd = 0.4)) + rnorm(400))
  expect_mostly_quiet(function() cumsum(rnorm(60)), alarms = 2)
  expect_false(vsbt(noise_of(500))$model$wander)
  expect_false(vsbt(drifting(500), wander = FALSE)$model$wander)
  expect_false(vsbt(drifting(500), order = 0)$model$wander)
})

test_that("a jump is found beside spikes, a season, gaps, lags and a regressor", {
  jump <- 14 * (1:480 > 300)
  x <- drifting(480, 0.4, seed = 3) + jump
  spiky <- vsbt(replace(x, c(50, 170, 171, 400), x[c(50, 170, 171, 400)] + c(25, -30, 20, 18)))
  expect_changes(spiky, 300)
  expect_equal(spiky$model[c("wander", "noise")], list(wander = TRUE, noise = "student"))

  wave <- 5 * sin(1:480 * pi / 6)
  seasonal <- vsbt(ts(replace(x + wave, c(20:30, 410), NA), frequency = 12))
  expect_changes(seasonal, 300)
  expect_true(seasonal$model$wander)
  expect_lt(max(abs(vsbt_components(seasonal)$season - wave)), 0.5)

  z <- noise_of(480, 4)
  regressed <- vsbt(x + 3 * z, xreg = data.frame(z), wander = TRUE)
  expect_changes(regressed, 300)
  expect_equal(unname(coef(regressed)[, "z"][1]), 3, tolerance = 0.05)
  expect_equal(diff(predict(regressed, data.frame(z = 0:1))$mean), 3, tolerance = 0.05)

  swinging <- drifting(480, 0.3, noise = function(n) ar_noise(n, -0.6, 5)) + jump
  lagged <- vsbt(swinging, wander = TRUE, order = 1)
  expect_changes(lagged, 300, within = 1)
  expect_equal(unname(coef(lagged)[, "ar1"][1]), -0.6, tolerance = 0.2)
})

test_that("a change in the noise is a change, beneath which the baseline goes on", {
  x <- drifting(600, 0.3, noise = function(n) rnorm(n, sd = rep(c(0.5, 3), each = 300)))
  fit <- vsbt(x, wander = TRUE)
  expect_changes(fit, 300, within = 8)
  expect_equal(vsbt_changes(fit)$kind, "noise")
})

test_that("forecast intervals cover, near and far", {
  skip_on_cran()
  covered <- vapply(1:150, function(seed) {
    x <- drifting(220, seed = seed)
    ahead <- predict(wander_fit(x[1:200]), h = 20, level = 80)
    (ahead$lower_80 < x[201:220] & x[201:220] < ahead$upper_80)[c(1, 20)]
  }, logical(2))
  # Three standard errors.
  expect_lt(max(abs(rowMeans(covered) - 0.8)), 0.1)
})

test_that("draws wander as the series does", {
  x <- drifting(1000)
  draws <- as.matrix(simulate(wander_fit(x), nsim = 30, seed = 1))
  for (lag in c(1, 20)) {
    expect_equal(mean(diff(draws, lag)^2), 2 + 0.25 * lag, tolerance = 0.2)
  }
})

test_that("a gauge that seldom flickers off one value does not drift", {
  for (at in list(c(40, 90, 150), c(15, 40, 90, 120, 150, 180))) {
    expect_false(vsbt(replace(rep(20, 200), at, 21))$model$wander)
  }
})
