# The shortcuts that a long series takes leave the answer as it should be.

test_that("regimes that take turns at nearly even intervals are no season", {
  skip_on_cran()
  withr::local_seed(2)
  ends <- round(1e6 * (1:1000 + runif(1000, -0.2, 0.2)) / 1001)
  intercept <- rep(rep_len(c(0, 2, 0, -2, 0, 2, 4, 2, 0, 2), 1001), diff(c(0, ends, 1e6)))
  fit <- vsbt(as.numeric(stats::filter(intercept + rnorm(1e6), 0.5, "recursive")))
  expect_length(fit$model$season, 0)
  found <- vsbt_changes(fit)$index
  expect_length(found, 1000)
  expect_lt(quantile(abs(found - ends), 0.99), 20)
})

test_that("a drift is found on its own scale and with its own noise", {
  skip_on_cran()
  withr::local_seed(1)
  walk <- cumsum(rnorm(4e4, sd = 0.01))
  kind_of <- function(x) unlist(vsbt(x)$model[c("family", "noise", "wander")], use.names = FALSE)
  expect_equal(kind_of(100 + walk + rnorm(4e4)), c("continuous", "gaussian", "TRUE"))
  expect_equal(kind_of(exp(walk + rnorm(4e4, sd = 0.1))), c("log", "gaussian", "TRUE"))
  counts <- rnbinom(4e4, size = 5, mu = exp(2 + walk))
  expect_equal(kind_of(counts), c("count", "negative binomial", "TRUE"))
})

test_that("a rate that comes in spells is not taken for a walk", {
  withr::local_seed(1)
  rate <- exp(2 + as.numeric(stats::filter(rnorm(2e4, sd = 0.15), 0.85, "recursive")))
  expect_equal(vsbt_models(vsbt(rpois(2e4, rate)))$form[1], "spells")
})

test_that("a slight trend is found among many changes of rate", {
  withr::local_seed(1)
  ends <- sort(sample(299, 29)) * 100
  steps <- rep(rep_len(c(2, 3), 30), diff(c(0, ends, 3e4)))
  fit_of <- function(link) vsbt(rpois(3e4, exp(link)), family = "count", vary = "level")
  # It is too slight to show within the segments, and shows only as their regimes come back.
  sloping <- fit_of(steps + seq(0, 0.05, length.out = 3e4))
  expect_true(sloping$model$trend)
  expect_equal(vsbt_changes(sloping)$index, ends, tolerance = 1e-3)
  expect_false(fit_of(steps)$model$trend)
})

test_that("a limit on the changes keeps the largest, wherever in the series they are", {
  withr::local_seed(1)
  x <- rep(c(0, 1, 9, 10, 0, 1, 12, 13), each = 25000) + rnorm(2e5)
  expect_equal(vsbt_changes(vsbt(x, max_depth = 2, wander = FALSE, order = 0))$index, 1:3 * 5e4)
})
