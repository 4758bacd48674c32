gauge <- function(n = 600) 20 + as.double(arima.sim(list(ar = 0.9), n, sd = 0.2))
is_unrounded <- function(fit) !is.null(fit[["rounding"]])

test_that("rounding is no change, whatever the grid", {
  skip_on_cran()
  expect_mostly_quiet(function() round(gauge()), seeds = 10)
  expect_mostly_quiet(function() round(gauge()) / 4, seeds = 6)
  expect_mostly_quiet(function() round((round(48 + gauge()) - 32) * 5 / 9, 1), seeds = 6)
  expect_mostly_quiet(function() replace(round(gauge()), sample(600, 40), NA), seeds = 6)
  expect_mostly_quiet(function() round(100 + runif(1, 0.05, 0.3) * 1:400), seeds = 10)
  expect_mostly_quiet(function() round(runif(1, 1, 3) * 1:300) - 500, seeds = 6)
  expect_mostly_quiet(function() signif(runif(1, 120, 300) * exp(0.001 * 1:600), 3), seeds = 6)
  expect_mostly_quiet(function() signif(80 + gauge(), 3), seeds = 6)
  expect_mostly_quiet(function() round(cbind(a = gauge(300), b = gauge(300))), seeds = 5)
})

test_that("a rounded line has its slope, and no season", {
  fit <- vsbt(round(100 + 0.125 * 1:400))
  expect_equal(vsbt_trends(fit)$slope, 0.125, tolerance = 0.01)
  expect_length(fit$model$season, 0)
  expect_equal(predict(fit, h = 8)$mean[8], 151, tolerance = 0.002)
  expect_output(print(fit), "rounded values \\(to 1\\)")
})

test_that("a step and a bend show through the rounding", {
  x <- withr::with_seed(1, round(gauge() + 3 * (1:600 > 250)))
  fit <- vsbt(x)
  expect_changes(fit, 250)
  expect_identical(vsbt_components(fit)$value, x)
  expect_changes(vsbt(round(cumsum(rep(c(0.06, 0.22), each = 250))) - 20), 250, within = 6)
})

test_that("forecasts of rounded values cover them", {
  x <- withr::with_seed(2, round(gauge(1000)))
  fit <- vsbt(x)
  covered <- abs(residuals(fit)) < 1.96 * predict(fit, changes = FALSE)$sd
  expect_gt(mean(covered, na.rm = TRUE), 0.88)
})

test_that("set points keep their changes", {
  skip_on_cran()
  expect_changes(vsbt(rep(c(20, 21), each = 100)), 100)
  expect_changes(vsbt(rep(1:5, each = 40)), 40 * 1:4)
  for (seed in 1:6) {
    lengths <- withr::with_seed(seed, sample(8:40, 20, TRUE))
    expect_changes(vsbt(rep(rep(c(20, 21), 10), lengths)), cumsum(lengths)[-20])
  }
})

test_that("values stay as they are where rounding cannot mislead", {
  withr::local_seed(3)
  exact <- list(
    Nile, round(rnorm(300, 50, 2)), rpois(300, 0.4), rep(c(20, 20, 21, 21), 50), c(1:60, 60:1),
    round(rexp(400) * rbinom(400, 1, 0.3), 1), rep(c(5, 5, 5, 5, 5, 6, 6), 30)
  )
  for (x in exact) expect_false(is_unrounded(vsbt(x)))
  expect_false(is_unrounded(vsbt(round(gauge(200)), family = "count")))
})

test_that("a fit of rounded values is repeatable, in any units, and leaves the stream alone", {
  withr::local_seed(5)
  x <- round(gauge(300) + 3 * (1:300 > 150))
  stream <- .Random.seed
  fit <- vsbt(x, family = "continuous")
  expect_true(is_unrounded(fit))
  expect_identical(.Random.seed, stream)
  expect_identical(fitted(vsbt(x, family = "continuous")), fitted(fit))
  other <- vsbt(1000 + x / 8, family = "continuous")
  expect_equal(8 * (fitted(other) - 1000), fitted(fit), tolerance = 1e-6)
})
