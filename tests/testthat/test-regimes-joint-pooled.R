noisy_columns <- function(count, rows = 200) matrix(rnorm(rows * count), rows)
late <- rep(0:1, each = 100)

test_that("a shift too faint for any column is found in all, with the size of their mean", {
  withr::local_seed(1)
  x <- noisy_columns(12) + 0.3 * late
  fit <- vsbt(x)
  changes <- vsbt_changes(fit)
  expect_equal(changes$main, TRUE)
  expect_true(changes$lower <= 100 && changes$upper >= 100)
  expect_equal(vsbt_models(fit)$form[1], "pooled")
  common <- subset(vsbt_effects(fit), is.na(series) & aspect == "level")
  means <- tapply(rowMeans(x), seq_len(200) > changes$index, mean)
  expect_equal(common$difference, unname(diff(means)), tolerance = 0.05)
  expect_output(print(fit), "deviations .* in the 12 columns")

  rescaled <- sweep(x[, 12:1], 2, 10^(-5:6), "*") + 7
  expect_equal(vsbt_changes(vsbt(rescaled))[c("index", "probability")],
    changes[c("index", "probability")],
    tolerance = 1e-3
  )
})

test_that("a regressor's effect and the noise are pooled too", {
  skip_on_cran()
  withr::local_seed(2)
  z <- rnorm(200)
  fits <- list(
    z = vsbt(noisy_columns(12) + (1 + 0.3 * late) * z, xreg = cbind(z)),
    noise = vsbt(noisy_columns(20) * (1 + 0.2 * late))
  )
  for (name in names(fits)) {
    expect_equal(vsbt_changes(fits[[name]])$index, 100, tolerance = 0.1)
    common <- subset(vsbt_effects(fits[[name]]), is.na(series) & probability > 0.5)
    expect_equal(common$aspect, name)
  }
})

test_that("shocks that columns share, and a shift in one of them, are no pooled change", {
  withr::local_seed(3)
  for (run in 1:5) {
    expect_equal(nrow(vsbt_changes(vsbt(noisy_columns(8) + 0.4 * rnorm(200)))), 0)
  }
  x <- noisy_columns(8)
  x[, 3] <- x[, 3] + 2 * late
  expect_equal(vsbt_models(vsbt(x))$form[1], "free")
})

test_that("both ends of a pooled spell in a panel are main", {
  skip_on_cran()
  for (seed in 1:4) {
    withr::local_seed(seed)
    table <- expand.grid(year = 1:30, unit = 1:40)
    table$z <- rnorm(1200)
    table$y <- (1 + 0.6 * (table$year %in% 12:19)) * table$z + rnorm(1200)
    changes <- vsbt_changes(vsbt(y ~ z, table, time = "year", by = "unit"))
    expect_equal(changes$index[changes$main], c(11, 19), tolerance = 0.1)
  }
})

test_that("a drift that columns share is no run of pooled steps", {
  skip_on_cran()
  for (seed in 1:6) {
    x <- withr::with_seed(seed, noisy_columns(4, 500) + cumsum(rnorm(500, sd = 0.15)))
    fit <- vsbt(x)
    expect_equal(nrow(vsbt_changes(fit)), 0)
    expect_true(fit$model$wander)
  }
})
