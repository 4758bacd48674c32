# The interval of the first change's level, for each seed.
first_levels <- function(seeds, draw, ...) {
  do.call(rbind, lapply(seeds, function(seed) {
    effects <- vsbt_effects(vsbt(withr::with_seed(seed, draw()), ...))
    utils::head(effects[effects$aspect == "level" & abs(effects$index - 70) <= 5, ], 1)
  }))
}

test_that("a size allows for the reading in which no trend lets a regime return", {
  skip_on_cran()
  rows <- 1:168
  mean <- 40 * exp(0.6 * (rows > 70) - 0.35 * (rows > 125))
  levels <- first_levels(1:80, function() rnbinom(168, mu = mean, size = 45), family = "count")
  expect_gte(nrow(levels), 72)
  expect_gte(mean(levels$ratio_lower < exp(0.6) & exp(0.6) < levels$ratio_upper), 0.92)
  # With the places and the terms given, the log ratio has a standard error of 0.037.
  expect_lt(median(log(levels$ratio_upper / levels$ratio_lower)), 2 * 2 * 1.96 * 0.037)
})

test_that("a size allows for a regime that is only much like the earlier one", {
  x <- withr::with_seed(1, rpois(300, rep(c(20, 40, 21), each = 100)))
  fit <- vsbt(x, family = "count", trend = FALSE, wander = FALSE)
  expect_identical(vsbt_segments(fit)$regime, c(1L, 2L, 1L))
  # The variance of the log of a Poisson rate is one over its events.
  events <- colSums(matrix(x, 100))
  pooled <- events[1] + events[3]
  apart <- 1 / events[1] + log(2 * events[1] / pooled)^2
  error <- sqrt(1 / events[2] + (1 / pooled + apart) / 2)
  first <- vsbt_effects(fit)[1, ]
  expect_equal(log(first$ratio_upper / first$ratio), 1.96 * error, tolerance = 0.03)
})

test_that("short segments do not show a change of correlation", {
  for (seed in 1:3) {
    levels <- rep(c(0, 4, 9, 2, 7, 12), each = 30)
    x <- cbind(a = levels + noise_of(180, seed), b = levels + noise_of(180, seed + 10))
    expect_no_match(vsbt_changes(vsbt(x))$kind, "correlation")
  }
})
