# A strong regressor, far from 0, with AR(1) errors.
with_ar_errors <- function(n = 400, seed = 1) {
  withr::with_seed(seed, {
    z <- 50 + 3 * rnorm(n)
    data.frame(z, y = 10 + 2 * z + as.numeric(arima.sim(list(ar = 0.6), n)))
  })
}

test_that("coefficients, predictions and forecasts are those of a regression with AR errors", {
  skip_on_cran()
  data <- with_ar_errors(1000)
  fit <- vsbt(y ~ z, data)
  expect_output(print(fit), "AR order 1 in the errors")
  expect_equal(vsbt_models(fit)$form[1], "AR errors")
  peer <- arima(data$y, c(1, 0, 0), xreg = data$z)
  own <- coef(fit)[1, ]
  expect_lt(max(abs(own[c("ar1", "z")] - coef(peer)[c(1, 3)])), 0.01)
  error <- data$y - own[["z"]] * data$z
  by_hand <- own[["intercept"]] + own[["ar1"]] * error[-1000] + own[["z"]] * data$z[-1]
  expect_lt(max(abs(fitted(fit)[-1] - by_hand)), 0.05)
  future <- c(40, 60, 45)
  expected <- predict(peer, n.ahead = 3, newxreg = future)
  ahead <- predict(fit, newdata = data.frame(z = future))
  expect_lt(max(abs(ahead$mean - expected$pred)), 0.1)
  expect_equal(ahead$sd, c(expected$se), tolerance = 0.03)
  draws <- as.matrix(simulate(fit, nsim = 10, seed = 1)) - 2 * data$z
  expect_equal(c(mean(draws), sd(draws)), c(10, 1.25), tolerance = 0.05)
  expect_lt(sd(vsbt_components(fit)$regressors - 2 * data$z), 0.1)
})

test_that("a shift and a new slope are found and measured, and survive pruning", {
  data <- with_ar_errors(seed = 2)
  data$y <- data$y + 6 * (1:400 > 130) + (data$z - 50) * (1:400 > 270) / 2
  fit <- vsbt(y ~ z, data)
  expect_equal(vsbt_changes(fit)$index, c(130, 270), tolerance = 0.02)
  effects <- vsbt_effects(fit)
  slope <- effects[effects$aspect == "z", ]
  expect_equal(c(slope$before, slope$after), c(2, 2, 2, 2.5), tolerance = 0.03)
  expect_true(vsbt_prune(fit, 1)$model$error_lags)
})

test_that("lags of the values are kept where they are true, or the order is given", {
  data <- with_ar_errors()
  expect_null(vsbt(y ~ z, data, order = 1)$model$error_lags)
  data$y <- as.numeric(stats::filter(2 * (data$z - 50) + noise_of(400), 0.6, "recursive"))
  expect_null(vsbt(y ~ z, data)$model$error_lags)
})

test_that("they work beside gaps, missing regressors, a season and a drift", {
  skip_on_cran()
  data <- with_ar_errors(1200, seed = 3)
  holed <- transform(data, z = replace(z, c(1, 77, 300), NA), y = replace(y, c(90:95, 1200), NA))
  seasonal <- transform(data, y = y + 4 * sinpi(1:1200 / 6))
  adrift <- transform(data, y = y + withr::with_seed(4, cumsum(rnorm(1200, sd = 0.15))))
  for (case in list(holed, seasonal, adrift)) {
    fit <- vsbt(y ~ z, case, wander = identical(case, adrift))
    expect_true(fit$model$error_lags)
    expect_changes(fit, integer())
    expect_equal(coef(fit)[, "z"], 2, tolerance = 0.01)
    expect_lt(max(abs(residuals(fit)), na.rm = TRUE), 5)
    ahead <- function(z) predict(fit, newdata = data.frame(z))$mean
    expect_equal(ahead(c(60, 50)) - ahead(c(50, 50)), c(20, 0), tolerance = 0.02)
    expect_lt(sd(vsbt_components(fit)$regressors - 2 * case$z, na.rm = TRUE), 0.1)
    expect_lt(sd(diff(simulate(fit, seed = 1)[[1]] - 2 * case$z), na.rm = TRUE), 2.5)
  }
})

test_that("the bound counts the same rows whether the first lacks its value or its regressor", {
  z <- noise_of(200, 2)
  x <- 1000 * (3 * z + ar_noise(200, 0.7))
  no_regressor <- vsbt(x, xreg = cbind(z = replace(z, 1, NA)), wander = FALSE)
  neither <- vsbt(replace(x, 1, NA), xreg = cbind(z = replace(z, 1, NA)), wander = FALSE)
  expect_true(no_regressor$model$error_lags && no_regressor$model$order > 0)
  expect_lt(abs(no_regressor$elbo - neither$elbo), 1)
})
