test_that("a forecast of counts has the quantiles of its exposure", {
  exposure <- rep(c(100, 300), 200)
  fit <- vsbt(counts_of(0.05 * exposure), exposure = exposure)
  steps <- predict(fit, newdata = data.frame(exposure = c(0, 40, 2000)), changes = FALSE)
  mean <- c(0, 40, 2000) * sum(fit$series$value) / sum(exposure)
  expect_equal(steps$mean, mean, tolerance = 1e-3)
  expect_lte(max(abs(steps$upper_95 - qpois(0.975, mean))), 1)
  expect_error(predict(fit), "future values", class = "vsbt_error")
})

test_that("the quantiles of overdispersed successes are those of a simulation", {
  for (size in c(12, 5e6)) {
    law <- list(binomial = TRUE, rate = 0.8, size = size, dispersion = 0.1)
    draws <- withr::with_seed(1, rbinom(1e5, size, rbeta(1e5, 7.2, 1.8)))
    for (chance in c(0.1, 0.975)) {
      expected <- quantile(draws, chance, type = 1, names = FALSE)
      expect_equal(count_quantile(law, chance), expected, tolerance = 0.01)
    }
  }
})

test_that("a forecast carries on the season and the trend", {
  skip_on_cran()
  for (growth in list(exp(3 + 0.01 * 1:224), 10 + 1:224)) {
    mean <- growth * exp(sinpi(2 * 1:224 / 7))
    days <- as.Date("2024-01-01") + 0:209
    fit <- vsbt(counts_of(mean[1:210])[-(50:52)], days[-(50:52)], family = "count")
    expect_equal(predict(fit, 14)$mean, mean[211:224], tolerance = 0.05)
    parts <- vsbt_components(fit)
    expect_equal(parts$baseline + parts$season, fitted(fit), tolerance = 1e-3)
  }
})

test_that("a forecast of busy spells returns to the mean, and widens", {
  x <- counts_of(exp(3 + 0.3 * ar_noise(600, 0.8)))
  steps <- predict(vsbt(x, family = "count"), 60)
  expect_equal(steps$mean[60], mean(x), tolerance = 0.1)
  expect_equal(steps$sd[60], sd(x), tolerance = 0.2)
  expect_lt(steps$sd[1] / steps$mean[1], steps$sd[60] / steps$mean[60])
})

test_that("coefficients are rates unless the family was asked for", {
  x <- counts_of(rates_of(c(200, 200), c(0.3, 2)))
  fit <- vsbt(x)
  means <- vsbt_segments(fit)$mean
  expect_equal(colnames(coef(fit)), c("intercept", "sd"))
  expect_equal(unname(coef(fit)[, "intercept"]), means, tolerance = 0.02)
  expect_equal(unname(coef(fit)[, "sd"]), sqrt(means), tolerance = 0.02)
  expect_equal(unname(coef(vsbt(x, family = "count"))[, 1]), log(means), tolerance = 0.02)
})

test_that("simulated series have the moments of the fitted one", {
  fits <- list(
    vsbt(counts_of(rep(8, 400), size = 2), family = "count"),
    vsbt(counts_of(exp(2 + 0.3 * ar_noise(400, 0.7))), family = "count"),
    vsbt(successes_of(30, withr::with_seed(2, rbeta(400, 4, 6))), trials = 30)
  )
  for (fit in fits) {
    draws <- unlist(simulate(fit, 20, seed = 1))
    expect_true(all(draws == round(draws) & draws >= 0))
    expect_equal(mean(draws), mean(fit$series$value), tolerance = 0.06)
    expect_equal(sd(draws), sd(fit$series$value), tolerance = 0.12)
  }
})

test_that("a fit of counts prints, saves and joins many", {
  x <- counts_of(rates_of(c(60, 60), c(0.5, 4)))
  fit <- vsbt(x)
  expect_output(print(summary(fit)), "counts.*Poisson")
  file <- withr::local_tempfile()
  saveRDS(fit, file)
  expect_identical(predict(readRDS(file)), predict(fit))
  many <- vsbt_many(list(a = x, b = rev(x)), family = "count")
  expect_equal(vsbt_changes(many)$index, c(0, 120) + c(1, -1) * vsbt_changes(fit)$index)
})
