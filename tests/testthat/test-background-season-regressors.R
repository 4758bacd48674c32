# Regressors that have the same cycle as the series.

regressor_slope <- function(fit, x, link = identity) {
  parts <- vsbt_components(fit)
  without <- parts$baseline + parts$season
  cov(link(without + parts$regressors) - link(without), x) / var(x)
}

test_that("a saving is found beside the weather and the series' own yearly cycle", {
  skip_on_cran()
  t <- 1:1095
  winter <- cos(2 * pi * t / 365.25)
  for (seed in 1:3) {
    temperature <- 55 - 14 * winter + 3.5 * ar_noise(1095, 0.7, seed)
    use <- 21000 - 100 * temperature + 1800 * winter + 700 * cos(4 * pi * t / 365.25) -
      2800 * (t %% 7 < 2) - 1500 * (t > 430) + 550 * ar_noise(1095, 0.65, 10 + seed)
    fit <- vsbt(use, time = as.Date("2009-01-01") + t, xreg = temperature)
    expect_changes(fit, 430, within = 20)
    expect_equal(fit$model$season, c(7, 365.25))
    expect_equal(regressor_slope(fit, temperature), -100, tolerance = 0.15)
  }
})

test_that("a period is found though a regressor cancels its cycle", {
  for (period in c(24, 80)) {
    cycle <- 3 * sin(2 * pi * 1:800 / period)
    x <- cycle + ar_noise(800, 0.6, 1)
    fit <- vsbt(cycle - x + 3 * (1:800 > 300) + ar_noise(800, 0.5, 2), xreg = x)
    expect_changes(fit, 300, within = 5)
    expect_equal(fit$model$season, period, tolerance = 0.01)
    expect_equal(regressor_slope(fit, x), -1, tolerance = 0.15)
  }
})

test_that("a cycle that the regressor explains is no season", {
  for (irregular in c(0, 1)) {
    x <- 3 * sin(2 * pi * 1:240 / 12) + irregular * noise_of(240, 1)
    fit <- vsbt(ts(2 * x + noise_of(240, 2), frequency = 12), xreg = x)
    expect_length(fit$model$season, 0)
    expect_equal(regressor_slope(fit, x), 2, tolerance = 0.05)
  }
})

test_that("counts keep their own season beside a regressor that has it too", {
  cycle <- sin(2 * pi * 1:208 / 52)
  for (seed in 1:3) {
    x <- 4 * cycle + ar_noise(208, 0.5, seed)
    rate <- exp(3 - 0.15 * x + 0.6 * cycle + 0.4 * (1:208 > 80))
    y <- ts(withr::with_seed(10 + seed, rpois(208, rate)), frequency = 52)
    fit <- vsbt(y, xreg = x, family = "count")
    expect_changes(fit, 80, within = 10)
    expect_equal(fit$model$season, 52)
    expect_equal(regressor_slope(fit, x, log), -0.15, tolerance = 0.3)
  }
})
