test_that("even steps are steps, and not a line and a season", {
  for (shape in list(c(12, 12), c(7, 30), c(20, 8))) {
    x <- steps_of(rep(shape[1], shape[2]), 5 * seq_len(shape[2]), seed = shape[1])
    fit <- vsbt(x)
    expect_changes(fit, shape[1] * seq_len(shape[2] - 1))
    expect_length(fit$model$season, 0)
    expect_false(fit$model$trend)
  }
})

test_that("they may fall, start anywhere, be exact, or lie on any scale", {
  x <- steps_of(c(5, rep(12, 10), 8), -4 * 1:12)
  cuts <- 5 + 12 * 0:10
  expect_changes(vsbt(x), cuts, within = 1)
  expect_changes(vsbt(ts(x, frequency = 12)), cuts, within = 1)
  expect_changes(vsbt(replace(x, c(30, 31, 70), NA)), cuts, within = 2)
  expect_changes(vsbt(exp(x / 16)), cuts, within = 1)
  counts <- withr::with_seed(1, rpois(96, rep(20 * 1.6^(1:8), each = 12)))
  expect_changes(vsbt(counts), 12 * 1:7, within = 1)
  exact <- vsbt(rep(1:12, each = 12))
  expect_changes(exact, 12 * 1:11)
  expect_false(exact$model$wander)
})

test_that("steps that are alike need no drift", {
  fits <- lapply(1:5, function(seed) vsbt(steps_of(rep(12, 12), 4 * 1:12, seed)))
  expect_false(any(vapply(fits, function(fit) fit$model$wander, NA)))
})

test_that("a season stays if it does not cancel the trend, or if it was asked for", {
  rows <- 1:144
  expect_mostly_quiet(function() rows / 3 + 1.3 * sinpi(rows / 6) + rnorm(144), seeds = 10)
  expect_mostly_quiet(function() rows / 4 - (rows - 1) %% 12 / 2 + rnorm(144), seeds = 10)
  expect_equal(vsbt(steps_of(rep(12, 12), 4 * 1:12), season = 12)$model$season, 12)
})

test_that("a drift that hardly shows beside its steps is not told", {
  x <- steps_of(rep(30, 12), 5 * 1:12)
  told <- function(x) paste(capture.output(print(vsbt(x, wander = TRUE))), collapse = " ")
  expect_no_match(told(x), "drifts")
  expect_match(told(x + 10 * sinpi(seq_along(x) / 60)), "The baseline drifts")
})

test_that("cycles without values are no steps, and limits on the regimes hold", {
  x <- steps_of(rep(12, 12), 5 * 1:12)
  expect_changes(vsbt(replace(x, 49:72, NA)), 12 * c(1:4, 7:11))
  expect_lte(nrow(vsbt_segments(vsbt(x, max_regimes = 4))), 4)
})
