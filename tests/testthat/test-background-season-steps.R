# Levels that come round every ten segments, each cut up to 40 rows off an even grid. Their line in
# the spectrum is close to the 2,016 five-minute steps of a week.
recurring_steps <- function(seed, ar) {
  withr::with_seed(seed, {
    cuts <- round(200 * (1:49 + runif(49, -0.2, 0.2)))
    level <- rep(rep(c(0, 2, 0, -2, 0, 2, 4, 2, 0, 2), 5), diff(c(0, cuts, 10000)))
    list(x = as.numeric(stats::filter(level + rnorm(10000), ar, "recursive")), cuts = cuts)
  })
}

test_that("steps at nearly even intervals are not taken for a calendar's season", {
  skip_on_cran()
  for (seed in 1:3) {
    steps <- recurring_steps(seed, ar = 0.5)
    fit <- vsbt(steps$x)
    expect_changes(fit, steps$cuts, 10)
    expect_length(fit$model$season, 0)
  }
})

test_that("a true season beside such steps is kept, even if it is the day of their week", {
  steps <- recurring_steps(1, ar = 0.5)
  for (period in c(24, 288)) {
    fit <- vsbt(steps$x + 3 * sin(2 * pi * (1:10000) / period))
    expect_changes(fit, steps$cuts, 10)
    expect_equal(fit$model$season, period)
  }
})

test_that("a true season of a few long cycles is not cut into steps", {
  noise <- withr::with_seed(1, as.numeric(arima.sim(list(ar = 0.5), 10000)))
  fit <- vsbt(3 * sin(2 * pi * (1:10000) / 2016) + noise)
  expect_changes(fit, integer())
  expect_equal(fit$model$season, 2016)
})
