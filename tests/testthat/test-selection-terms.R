chosen <- function(x, ...) vsbt(x, ...)$model

test_that("the order, trend and noise are chosen by evidence", {
  expect_equal(chosen(noise_of(500))[c("order", "trend", "noise")], list(
    order = 0L, trend = FALSE, noise = "gaussian"
  ))
  expect_equal(chosen(ar_noise(500, 0.6))$order, 1)
  expect_equal(chosen(ar_noise(1000, c(0, 0, 0.6)))$order, 3)
  expect_equal(chosen(ar_noise(20000, c(0.5, 0.06)))$order, 2)
  expect_true(chosen(noise_of(200) + 1:200 / 20)$trend)
  expect_true(chosen(noise_of(20000) + 1:20000 / 10000)$trend)
  heavy <- chosen(withr::with_seed(1, rt(2000, 4)))
  expect_equal(heavy$noise, "student")
  expect_lte(heavy$df, 6)
})

test_that("spikes get little weight, also when they are rare in a long series", {
  for (n in c(300, 100000)) {
    spikes <- round(n * c(0.1, 0.35, 0.9))
    fit <- vsbt(replace(steps_of(c(n, n) / 2, c(0, 4)), spikes, 60))
    expect_changes(fit, n / 2, 1)
    expect_setequal(which(fit$weights < 0.05), spikes)
  }
})

test_that("what the user sets is obeyed", {
  x <- steps_of(c(60, 8, 60, 60, 60), c(0, 8, 0, 4, -4))
  expect_changes(vsbt(x), c(60, 68, 128, 188), 1)
  model <- chosen(x, order = 2, trend = TRUE, season = 5, noise = "student")
  expect_equal(model[c("order", "trend", "season", "noise", "automatic")], list(
    order = 2L, trend = TRUE, season = 5, noise = "student",
    automatic = c("gradual", "wander", "family")
  ))
  expect_length(changes_of(x, max_depth = 0), 0)
  expect_length(changes_of(x, max_regimes = 1), 0)
  expect_length(changes_of(x, max_depth = 1, order = 0), 1)
  expect_length(changes_of(x, prior = vsbt_prior(split_probability = 0)), 0)
  expect_changes(vsbt(replace(noise_of(50), 20, 1e3), min_length = 1, noise = "gaussian"), 19:20)
})

test_that("the limits hold on any series", {
  skip_on_cran()
  for (seed in 1:40) {
    withr::local_seed(seed)
    lengths <- sample(3:40, sample(2:12, 1), replace = TRUE)
    x <- rep(rnorm(length(lengths), sd = 12), lengths) + ar_noise(sum(lengths), runif(1), seed)
    limits <- list(min_length = sample(25, 1), max_depth = sample(4, 1), max_regimes = sample(5, 1))
    fit <- do.call(vsbt, c(list(x), limits))
    segments <- vsbt_segments(fit)
    expect_gte(min(segments$end - segments$start + 1), min(limits$min_length, length(x)))
    expect_lte(max(vsbt_tree(fit)$depth), limits$max_depth)
    expect_lte(max(segments$regime), limits$max_regimes)
  }
})

test_that("coefficients are those of least squares, in the user's units", {
  withr::local_seed(1)
  data <- data.frame(price = rnorm(4000, 500, 20), row = 1:4000)
  drive <- 1000 + 0.5 * data$row - 3 * data$price + rnorm(4000, sd = 30)
  data$y <- c(stats::filter(drive, 0.6, "recursive"))
  fit <- vsbt(y ~ price, data, order = 1, trend = TRUE, noise = "gaussian")
  plain <- lm(y ~ c(NA, y[-4000]) + row + price, data)
  expect_equal(colnames(coef(fit)), c("ar1", "intercept", "trend", "price", "sd"))
  expect_equal(unname(coef(fit)[1, ] / c(coef(plain)[c(2, 1, 3, 4)], sigma(plain))), rep(1, 5),
    tolerance = 0.003
  )
  expect_equal(residuals(fit), c(NA, unname(residuals(plain))), tolerance = 0.01)
  expect_equal(fitted(fit)[-1] + residuals(fit)[-1], data$y[-1])
})

test_that("a regressor explains a step, or changes its slope", {
  x <- steps_of(c(120, 180), c(0, 4))
  expect_length(changes_of(x, xreg = as.numeric(1:300 > 120)), 0)
  z <- noise_of(300, 2)
  fit <- vsbt(noise_of(300) + z * rep(c(3, -2), each = 150), xreg = cbind(z))
  expect_changes(fit, 150, 3)
  expect_equal(unname(coef(fit)[, "z"]), c(3, -2), tolerance = 0.1)
})

test_that("collinear and constant regressors do no harm", {
  z <- noise_of(300, 2)
  x <- steps_of(c(120, 180), c(0, 4)) + z
  fit <- vsbt(x, xreg = cbind(z, twice = 2 * z, one = 1, zero = 0, row = 1:300), trend = TRUE)
  expect_changes(fit, 120, 1)
  expect_true(all(is.finite(coef(fit))))
  expect_equal(drop(coef(fit)[, c("z", "twice")] %*% 1:2), c(`1` = 1, `2` = 1), tolerance = 0.2)
})

test_that("a season is kept only if it is there", {
  wave <- 3 * sin(2 * pi * 1:240 / 12)
  x <- steps_of(c(100, 140), c(0, 3))
  expect_length(chosen(ts(x, frequency = 12))$season, 0)
  for (form in list(ts(x + wave, frequency = 12), x + wave)) {
    fit <- vsbt(form)
    expect_changes(fit, 100, 2)
    expect_equal(fit$model$season, 12)
    expect_equal(sd(residuals(fit), na.rm = TRUE), 1, tolerance = 0.1)
  }
  expect_length(chosen(x + wave, season = FALSE)$season, 0)
  expect_equal(chosen(ts(x + wave))$season, 12)
  december <- rep(c(numeric(11), 15), 10)
  expect_changes(vsbt(ts(noise_of(120) + december, frequency = 12)), integer())
})

test_that("several periods, fractional ones and a season that changes all work", {
  rows <- 1:2000
  waves <- 2 * sin(2 * pi * rows / 24) + 3 * cos(2 * pi * rows / 91.3)
  fit <- vsbt(steps_of(c(900, 1100), c(0, 2)) + waves, season = c(24, 91.3))
  expect_changes(fit, 900, 3)
  expect_equal(sd(residuals(fit), na.rm = TRUE), 1, tolerance = 0.06)
  grown <- noise_of(240) + rep(c(1, 5), each = 120) * sin(2 * pi * 1:240 / 12 + 1)
  expect_changes(vsbt(ts(grown, frequency = 12)), 120, 3)
})

test_that("a prior in the user's units gives the conjugate posterior", {
  z <- 50 + 4 * noise_of(40, 2)
  x <- 200 + 2 * z + 10 * ar_noise(40, 0.5)
  mean <- c(0.3, 100, 0.1, 1)
  precision <- diag(c(4000, 0.01, 500, 90))
  precision[1, 4] <- precision[4, 1] <- 100
  prior <- vsbt_prior(
    coefficient_mean = mean, coefficient_precision = precision, noise_shape = 3, noise_rate = 250
  )
  fit <- vsbt(x,
    xreg = z, order = 1, trend = TRUE, noise = "gaussian", max_depth = 0, prior = prior
  )
  design <- cbind(x[-40], 1, 2:40, z[-1])
  updated <- precision + crossprod(design)
  expected <- drop(solve(updated, precision %*% mean + crossprod(design, x[-1])))
  squares <- sum(x[-1]^2) + sum(mean * precision %*% mean) - sum(expected * updated %*% expected)
  rate <- 250 + squares / 2
  expect_each_close(coef(fit), c(expected, sqrt(rate / 22.5)), "the coefficients")
  evidence <- (dense_log_det(precision) - dense_log_det(updated) - 39 * log(2 * pi)) / 2 +
    3 * log(250) - 22.5 * log(rate) + lgamma(22.5) - lgamma(3)
  expect_each_close(fit$elbo, evidence, "the bound")
})
