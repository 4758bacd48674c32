test_that("the Nile changed once, after 1898", {
  changes <- vsbt_changes(vsbt(Nile))
  expect_equal(changes[c("index", "time", "next_time", "from", "to")], data.frame(
    index = 28L, time = 1898, next_time = 1899, from = 1L, to = 2L
  ))
  expect_gt(changes$probability, 0.95)
})

test_that("a run of exact zeros is a segment", {
  for (seed in 1:10) {
    noise <- noise_of(60, seed)
    expect_changes(vsbt(c(20 + noise[1:30], numeric(25), 20 + noise[31:60])), c(30, 55))
  }
})

test_that("steps with no noise, or almost none, are exact", {
  skip_on_cran()
  expect_changes(vsbt(rep(0:1, c(37, 63))), 37)
  expect_equal(vsbt_segments(vsbt(rep(c(1, 5, 2), c(7, 9, 5))))$regime, 1:3)
  expect_changes(vsbt(rep(rep(0:1, each = 20), 5)), 1:9 * 20)
  for (seed in 1:10) {
    fit <- vsbt(rep(c(0, 40, -40, 40), each = 50) + 0.01 * noise_of(200, seed))
    expect_changes(fit, c(50, 100, 150))
    expect_equal(vsbt_segments(fit)$regime, c(1, 2, 3, 2))
  }
  expect_changes(vsbt(steps_of(c(100, 100, 100), c(0, 1e5, 1e5 + 4))), c(100, 200), 1)
})

test_that("ties are not changes", {
  skip_on_cran()
  expect_mostly_quiet(function() rnorm(200)[c(1:100, 100:200)], alarms = 0)
  expect_mostly_quiet(function() round(rnorm(300)), alarms = 0)
  expect_mostly_quiet(function() rbinom(300, 1, 0.3))
  expect_mostly_quiet(function() rbinom(300, 1, 0.4) * rexp(300), alarms = 4)
})

test_that("persistence, trends, skew and spikes are not changes", {
  skip_on_cran()
  expect_mostly_quiet(function() c(arima.sim(list(ar = 0.8), 300)))
  expect_mostly_quiet(function() c(arima.sim(list(ar = c(1.4, -0.8)), 300)))
  expect_mostly_quiet(function() cumsum(rnorm(300)))
  expect_mostly_quiet(function() rnorm(200) + 1:200 / 10)
  expect_mostly_quiet(function() rt(300, 3))
  expect_mostly_quiet(function() rexp(300), alarms = 2)
  expect_mostly_quiet(function() replace(rnorm(300), sample(300, 3), c(12, -9999, 1e6)))
  expect_mostly_quiet(function() {
    c(arima.sim(list(ar = 0.8), 400)) + replace(numeric(400), sample(400, 5), 15)
  })
})

test_that("the seat belt law shows, and the season does not", {
  fit <- vsbt(UKDriverDeaths)
  found <- vsbt_changes(fit)$index
  expect_lte(min(abs(found - 169)), 3)
  expect_equal(fit$model$season, 12)
  # Changes that were only the season would come every year.
  expect_lte(length(found), 3)
})

test_that("the changes do not depend on the units", {
  skip_on_cran()
  series <- list(
    as.numeric(Nile), steps_of(c(60, 40, 80), c(0, 3, 0)), round(steps_of(c(90, 70), c(0, 2))),
    ar_noise(300, 0.7) + 10 * (1:300 > 120), replace(steps_of(c(80, 80), c(0, 3)), 30, 40)
  )
  for (x in series) {
    fit <- vsbt(x)
    expect_gte(nrow(vsbt_changes(fit)), 1)
    for (moved in list(1e-9 * x, -1e9 * x, 5 - 3 * x, x + 1e9)) {
      other <- vsbt(moved)
      expect_equal(vsbt_changes(other)$index, vsbt_changes(fit)$index)
      expect_equal(vsbt_probability(other), vsbt_probability(fit), tolerance = 1e-3)
    }
    scaled <- vsbt(-1e9 * x)
    expect_equal(coef(scaled)[, "sd"], 1e9 * coef(fit)[, "sd"], tolerance = 1e-6)
    expect_equal(scaled$log_evidence, fit$log_evidence - length(x) * log(1e9), tolerance = 1e-6)
  }
})

test_that("short pulses, close changes and returning regimes are found", {
  expect_changes(vsbt(steps_of(c(30000, 8, 20000), c(0, 5, 0))), c(30000, 30008), 1)
  many <- vsbt(steps_of(rep(30, 60), c(0, 3)))
  expect_changes(many, 1:59 * 30, 4)
  expect_equal(vsbt_segments(many)$regime, rep(1:2, 30))
  shallow <- update(many, max_depth = 6)
  expect_changes(shallow, 1:59 * 30, 4)
  expect_equal(max(vsbt_tree(shallow)$depth), 6)
  returning <- vsbt(steps_of(rep(150, 6), c(0, 3, 0, 6, 3, 0)))
  expect_equal(vsbt_segments(returning)$regime, c(1, 2, 1, 3, 2, 1))
})

test_that("there is no cap on the changes or the regimes", {
  fit <- vsbt(steps_of(rep(40, 300), withr::with_seed(2, sample(300)) * 20))
  expect_changes(fit, 1:299 * 40)
  expect_equal(nrow(coef(fit)), 300)
})

test_that("close, large steps do not inflate the noise", {
  fit <- vsbt(steps_of(rep(12, 15), withr::with_seed(2, sample(15)) * 100))
  expect_changes(fit, 1:14 * 12)
  expect_equal(median(coef(fit)[, "sd"]), 1, tolerance = 0.2)
})

test_that("changes in noise, persistence and slope are found", {
  expect_changes(vsbt(noise_of(400) * rep(c(1, 4), each = 200)), 200, 5)
  flip <- vsbt_simulate(c(200, 200), list(list(ar = 0.8), list(ar = -0.6)), seed = 1)
  expect_changes(vsbt(flip), 200, 5)
  expect_changes(vsbt(noise_of(200) + abs(1:200 - 80) / 2), 80, 3)
})

test_that("an abrupt step in persistent noise is one change", {
  for (ar in list(0.8, c(1.2, -0.5), 1)) {
    for (seed in 1:4) expect_changes(vsbt(ar_noise(300, ar, seed) + 40 * (1:300 > 130)), 130)
  }
})

test_that("any start leads to the same changes, and twin regimes merge", {
  x <- steps_of(rep(250, 3), c(0, 3, 0))
  best <- vsbt_segments(vsbt(x))
  expect_equal(best$regime, c(1, 2, 1))
  for (start in list("greedy", integer(), c(100, 240, 400, 600), 700)) {
    expect_equal(vsbt_segments(vsbt(x, control = vsbt_control(start = start))), best)
  }
})

test_that("rounding does not pass for a steep trend in a short stretch", {
  skip_on_cran()
  # One far time squeezes the others together, as a series of many millions of rows would.
  for (seed in 1:5) {
    x <- steps_of(c(2000, 2000), c(0, 3), seed)
    expect_changes(vsbt(x, time = c(1:3999, 1e9), trend = TRUE), 2000, 3)
  }
  x <- steps_of(c(3e6, 3e6), c(0, 1))
  expect_changes(vsbt(x, order = 0, trend = TRUE, noise = "gaussian"), 3e6, 20)
})

test_that("among thousands of recurring segments, a cut has the posterior of known regimes", {
  lengths <- withr::with_seed(1, sample(25:60, 1200, replace = TRUE))
  level <- rep(rep_len(c(0, 2.5), 1200), lengths)
  x <- level + noise_of(length(level))
  fit <- vsbt(x, order = 0, trend = FALSE, noise = "gaussian", season = FALSE, switching = FALSE)
  probability <- vsbt_probability(fit)
  error <- vapply(cumsum(lengths)[1:500], function(cut) {
    near <- cut + -10:10
    leaning <- dnorm(x[near], level[cut], log = TRUE) - dnorm(x[near], level[cut + 1], log = TRUE)
    max(abs(proportions(exp(cumsum(leaning))) - probability[near]))
  }, 0)
  expect_lt(quantile(error, 0.95), 0.02)
})
