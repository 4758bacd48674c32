# Timings that are fast (10) or slow (20), with the chance of a slow one at each row.
timings <- function(slow, seed = 1) {
  withr::with_seed(seed, rnorm(length(slow), 10 + 10 * rbinom(length(slow), 1, slow)))
}

test_that("falling at random into two modes is not a change", {
  skip_on_cran()
  fit <- vsbt(timings(rep(0.3, 500)))
  expect_output(print(fit), "mixture noise (2 modes)", fixed = TRUE)
  expect_mostly_quiet(function() rnorm(400, 10 + 10 * rbinom(400, 1, 0.3)), seeds = 10)
  expect_equal(vsbt(noise_of(300))$model$noise, "gaussian")
})

test_that("the coefficients are the mean and the deviation over the modes", {
  x <- timings(rep(0.3, 600))
  fit <- vsbt(x, noise = "mixture")
  expect_equal(coef(fit)[1, c("intercept", "sd")], c(intercept = mean(x), sd = sd(x)),
    tolerance = 0.01
  )
  modes <- noise_modes(fit, fit_regimes(fit)[[1]])
  expect_equal(modes$mode_share[which.max(modes$offset)], mean(x > 15), tolerance = 0.01)
})

test_that("a shift of both modes is a change, and so are new shares", {
  expect_changes(vsbt(timings(rep(0.3, 600)) + 3 * (1:600 > 350)), 350, within = 3)
  x <- timings(rep(c(0.1, 0.6), each = 300))
  fit <- vsbt(x)
  expect_changes(fit, 300, within = 12)
  expect_equal(unname(coef(fit)[, "intercept"]), vsbt_segments(fit)$mean, tolerance = 0.02)
})

test_that("forecasts, bands and draws have both modes, and little between them", {
  x <- timings(rep(0.3, 1000))
  fit <- vsbt(x, noise = "mixture")
  ahead <- predict(fit, level = c(20, 80))
  bounds <- unlist(ahead[c("lower_80", "lower_20", "upper_20", "upper_80")], use.names = FALSE)
  expect_equal(bounds, unname(quantile(x, c(0.1, 0.4, 0.6, 0.9))), tolerance = 0.02)
  expect_equal(c(ahead$mean, ahead$sd), c(mean(x), sd(x)), tolerance = 0.01)
  band <- fit_components(fit)
  edges <- c(band$noise_lower[1], band$noise_upper[1])
  expect_equal(edges, unname(quantile(x, c(0.025, 0.975))), tolerance = 0.02)
  draws <- unlist(simulate(fit, nsim = 10, seed = 1))
  expect_equal(mean(draws > 15), mean(x > 15), tolerance = 0.05)
  expect_lt(mean(abs(draws - 15) < 1), 0.001)
})

test_that("modes may lie on a fast walk", {
  x <- 3 * timings(rep(0.3, 800)) + withr::with_seed(2, cumsum(rnorm(800, sd = 3)))
  fit <- vsbt(x, noise = "mixture", wander = TRUE)
  band <- expect_silent(fit_components(fit))
  expect_gt(mean(band$noise_lower < x & x < band$noise_upper), 0.9)
})

test_that("modes that last are regimes", {
  expect_changes(vsbt(steps_of(rep(40, 6), c(10, 20))), 40 * 1:5)
})

test_that("a mode that comes in one run of a short series is a regime or an episode", {
  for (rows in c(24, 40, 60)) {
    for (seed in 1:4) {
      x <- steps_of(c(rows / 2, 6, rows / 2 - 6), c(0, 12), seed)
      expect_changes(vsbt(x), rows / 2 + c(0, 6))
    }
  }
  skip_if_not_installed("MASS")
  calls <- vsbt(ts(MASS::phones$calls, start = 1950))
  expect_false(calls$model$noise == "mixture")
  expect_changes(calls, c(14, 20.5), within = 0.5)
})

test_that("regimes that differ only in the shares of their modes are placed, under any tails", {
  skip_on_cran()
  lengths <- rep(c(12, 20, 17, 9, 15), 6)
  state <- rep(rep_len(1:2, 30), lengths)
  placed <- 0
  for (seed in 1:4) {
    x <- withr::with_seed(seed, {
      mode <- ifelse(runif(length(state)) < 0.07, 3 - state, state)
      4 + mode + (0.11 + 0.07 * mode) * rt(length(state), 10)
    })
    fit <- vsbt(x, noise = "mixture")
    apart <- abs(outer(vsbt_changes(fit)$index, cumsum(lengths)[-30], "-"))
    placed <- placed + sum(apply(apart, 2, min) <= 3)
    expect_lte(nrow(apart), 31)
  }
  expect_gte(placed, 4 * 27)
})
