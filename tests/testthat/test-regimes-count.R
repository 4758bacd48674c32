test_that("coal mine disasters fell near 1890, and their forecast is not negative", {
  skip_if_not_installed("boot")
  fit <- vsbt(ts(tabulate(floor(boot::coal$date) - 1850), start = 1851))
  expect_equal(fit$model$family, "count")
  expect_lte(min(abs(vsbt_changes(fit)$time - 1890)), 4)
  expect_equal(predict(fit)$lower_95, 0)
})

test_that("measurements that are whole numbers are not taken for counts", {
  measurements <- list(
    Nile, UKDriverDeaths, AirPassengers, rates_of(c(30, 30), 0:1), rates_of(c(30, 30), c(2, 9)),
    round(steps_of(c(80, 80), c(20, 23))), round(steps_of(c(80, 80), c(-1, 2)))
  )
  for (x in measurements) expect_true(vsbt(x)$model$family %in% c("continuous", "log"))
})

test_that("small counts and flickering flags choose their families", {
  expect_equal(vsbt(counts_of(rep(0.4, 200)))$model$family, "count")
  expect_equal(vsbt(counts_of(rep(8, 300), size = 1))$model$family, "count")
  expect_equal(vsbt(counts_of(rep(500, 40000)))$model$family, "count")
  expect_equal(vsbt(successes_of(1, rep(0.05, 200)) == 1)$model$family, "binomial")
})

test_that("settings that counts cannot obey keep the values as they are, or are refused", {
  x <- counts_of(rep(0.4, 200))
  settings <- list(
    list(order = 1), list(noise = "gaussian"), list(weights = rep(1:2, 100)), list(vary = "noise"),
    list(prior = vsbt_prior(noise_shape = 2))
  )
  for (setting in settings) {
    expect_equal(do.call(vsbt, c(list(x), setting))$model$family, "continuous")
    expect_error(
      do.call(vsbt, c(list(x, family = "count"), setting)), "cannot have",
      class = "vsbt_error"
    )
  }
})

test_that("what goes on all the time in counts is no change", {
  skip_on_cran()
  hour <- seq_len(336) %% 24
  means <- list(
    persistent = function(seed) exp(2 + 0.25 * ar_noise(300, 0.8, seed + 100)),
    drift = function(seed) exp(3 + 0.05 * cumsum(noise_of(300, seed + 100))),
    growth = function(seed) exp(1 + 0.02 * 1:200),
    line = function(seed) 1 + 0.5 * 1:200,
    epidemic = function(seed) 0.5 + 9000 * dnorm(1:120, 60, 12),
    traffic = function(seed) 0.3 + 70 * pmax(sinpi((hour - 6) / 16), 0)^2,
    spikes = function(seed) replace(rep(6, 200), c(40, 120, 121), c(300, 60, 60))
  )
  for (name in names(means)) {
    alarms <- count_alarms(function(seed) counts_of(means[[name]](seed), seed = seed))
    expect_lte(alarms, 1, label = name)
  }
  exposure <- exp(seq(5, 9, length.out = 150))
  draw <- function(seed) counts_of(0.02 * exposure, size = 20, seed = seed)
  expect_lte(count_alarms(draw, exposure = exposure), 1)
})

test_that("a step is found beneath a season, growth or a wandering rate", {
  step <- rates_of(c(140, 160), c(1, 0.3))
  backgrounds <- list(
    exp(3 + sinpi(2 * 1:300 / 7)), exp(2 + 0.01 * 1:300), exp(5 + 0.05 * cumsum(noise_of(300, 5)))
  )
  for (background in backgrounds) {
    fit <- vsbt(counts_of(background * step), family = "count")
    expect_changes(fit, 140, within = 2)
    effect <- vsbt_effects(fit, level = 0.99)
    expect_true(effect$ratio_lower < 0.3 && 0.3 < effect$ratio_upper)
  }
})

test_that("rates recur, and the limits on regimes and lengths hold", {
  x <- counts_of(rates_of(c(40, 25, 50, 30, 45), c(3, 20)))
  x[c(10:14, 100)] <- NA
  fit <- vsbt(x, family = "count")
  expect_changes(fit, c(40, 65, 115, 145), within = 1)
  expect_equal(vsbt_segments(fit)$regime, c(1, 2, 1, 2, 1))
  for (wander in c(FALSE, TRUE)) {
    limited <- function(...) vsbt_segments(vsbt(x, family = "count", wander = wander, ...))
    expect_equal(nrow(limited(max_regimes = 1)), 1)
    expect_gte(min(diff(c(0, limited(min_length = 35)$end))), 35)
    expect_true(20 %in% limited(known = 20)$end)
  }
})

test_that("series with no events, no failures or huge counts are fitted", {
  expect_equal(predict(vsbt(numeric(50), family = "count"))$upper_95, 0)
  expect_equal(predict(vsbt(rep(9, 50), trials = 9))$upper_95, 9)
  expect_changes(vsbt(rates_of(c(30, 30), c(0, 9)), trials = 9), 30)
  expect_changes(vsbt(counts_of(rates_of(c(50, 50), c(1e12, 2e12)), 200), family = "count"), 50)
  expect_changes(vsbt(counts_of(rates_of(c(50, 50), c(1e9, 1.001e9))), family = "count"), 50)
})
