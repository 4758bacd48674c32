test_that("a model that holds shows no misfit", {
  skip_on_cran()
  shapes <- list(
    function() rnorm(2000), function() rt(1000, 3), function() rpois(3000, 0.02),
    function() c(arima.sim(list(ar = 0.8), 1000)), function() rep(0:1, each = 500),
    function() c(rnorm(1000), rep(3, 1000)), function() matrix(rnorm(1500), 500),
    function() rep(rnorm(200, sd = 30), each = 10) + rnorm(2000),
    function() replace(rnorm(1000), sample(1000, 400), NA)
  )
  misfits <- vapply(shapes, function(shape) {
    vapply(1:3, function(seed) vsbt(withr::with_seed(seed, shape()))$misfit, 0)
  }, numeric(3))
  expect_lt(max(misfits), 1.3)
  expect_gt(mean(misfits == 1), 0.85)
})

test_that("the misfit is the portmanteau statistic over its degrees of freedom", {
  x <- c(stats::filter(noise_of(2000), 0.4, "recursive"))
  fit <- plain_fit(x, max_depth = 0)
  lagged <- function(score, lag) score[-seq_len(lag)] * utils::head(score, -lag)
  chi_square <- function(score) {
    score <- score - mean(score)
    sum(vapply(1:32, function(lag) {
      sum(lagged(score, lag))^2 / max(sum(lagged(score, lag)^2), sum(score^2)^2 / 2000)
    }, 0))
  }
  standard <- c(scale(x))
  chance <- sqrt(2 * log(15 / 0.14)) * sqrt(128)
  expected <- (chi_square(standard) + chi_square(standard^2) - chance) / 64
  expect_equal(fit$misfit, expected, tolerance = 0.03)
})

test_that("changes that stand in for a missing term are seldom sure, and true ones stay so", {
  skip_on_cran()
  sure <- vapply(1:6, function(seed) {
    x <- c(stats::filter(noise_of(3000, seed), 0.7, "recursive")) + 12 * (1:3000 > 1500)
    fit <- plain_fit(x)
    changes <- vsbt_changes(fit)
    is_true <- abs(changes$index - 1500) <= 2
    expect_gt(changes$probability[is_true], 0.95)
    expect_says(fit, "The residuals are not all noise")
    c(sum(changes$probability[!is_true] > 0.95), sum(!is_true))
  }, numeric(2))
  expect_gt(sum(sure[2, ]), 100)
  expect_lt(sum(sure[1, ]) / sum(sure[2, ]), 0.15)
})
