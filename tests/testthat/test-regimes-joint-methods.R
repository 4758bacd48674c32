x <- columns_of(150, c(3, 0, -3))
fit <- vsbt(x)

test_that("print says that the fit is joint, and which columns moved", {
  text <- paste(capture.output(print(fit)), collapse = " ")
  expect_match(text, "Joint change points.*After 50: .*level of s1 rose by.*vsbt_many\\(\\)")
  expect_match(text, "After 100: .*level of s3 rose by")
  expect_output(print(summary(fit)), "Main effects")
  expect_output(print(summary(vsbt(columns_of(60, numeric(2))))), "No change")
})

test_that("tables are long, and agree with the columns' own means", {
  segments <- vsbt_segments(fit)
  expect_identical(segments$series, rep(colnames(x), each = 3))
  middle <- segments$start[2]:segments$end[2]
  expect_equal(segments$mean[c(2, 5, 8)], unname(colMeans(x[middle, ])))
  expect_equal(coef(fit)$level[c(2, 4, 6)], unname(colMeans(x[middle, ])), tolerance = 0.01)
  expect_equal(tidy(fit, "regimes")$n_rows, rep(c(150 - length(middle), length(middle)), 3))
  expect_equal(fitted(fit) + residuals(fit), x)
  expect_equal(augment(fit)$.resid, as.vector(residuals(fit)))
  expect_identical(glance(fit)$n_series, 3L)
  expect_equal(rowSums(vsbt_components(fit)[4:7]), as.vector(x), ignore_attr = TRUE)
})

test_that("each column has its own regressors' coefficients, lags and forecast", {
  z <- noise_of(600, 5)
  data <- data.frame(a = 10 - 2 * z + ar_noise(600, 0.7), b = 5 * z + noise_of(600, 2), z = z)
  own <- vsbt(cbind(a, b) ~ z, data)
  reference <- arima(data$a, c(1, 0, 0), xreg = z)
  expect_equal(coef(own)$z, c(coef(reference)[[3]], 5), tolerance = 0.03)
  ahead <- predict(own, newdata = data.frame(z = c(1, -1, 0)))
  expected <- predict(reference, 3, newxreg = c(1, -1, 0))
  expect_equal(ahead$mean[1:3], as.vector(expected$pred), tolerance = 0.01)
  expect_equal(ahead$sd[1:3], as.vector(expected$se), tolerance = 0.03)
  expect_true(all(ahead$lower_95 < ahead$lower_80 & ahead$lower_80 < ahead$mean))
  expect_equal(as.vector(forecast(own, xreg = c(1, -1, 0))$b$mean), ahead$mean[4:6])
})

test_that("simulations keep the levels and the correlation", {
  skip_on_cran()
  for (count in c(3, 20)) {
    data <- columns_of(600, numeric(count)) + outer(noise_of(600, 2), c(2, -2, rep(1, count - 2)))
    draws <- matrix(simulate(vsbt(data + 7), seed = 1)$sim_1, 600)
    expect_equal(cor(draws)[1, 2], -0.8, tolerance = 0.08)
    expect_equal(mean(draws), 7, tolerance = 0.05)
  }
})

test_that("a joint fit can be saved, updated, pruned and fitted with absent rows", {
  expect_identical(vsbt_effects(unserialize(serialize(fit, NULL))), vsbt_effects(fit))
  expect_identical(glance(update(fit, order = 1))$order, 1L)
  expect_identical(nrow(vsbt_changes(vsbt_prune(fit, n = 1))), 1L)
  expect_equal(sum(vsbt_models(fit)$probability), 1)
  kept <- -c(10:14, 120)
  dated <- vsbt(x[kept, ], time = dates_from("2020-01-01", 150)[kept])
  expect_identical(vsbt_changes(dated)$index, vsbt_changes(fit)$index - 5L)
  expect_identical(dim(fitted(dated)), c(144L, 3L))
  expect_equal(predict(dated)$time, rep(as.Date("2020-05-30"), 3))
})

test_that("a few columns have a panel each, and many a heat map", {
  skip_on_cran()
  expect_length(autoplot(fit)$patches$plots, 4)
  expect_draws(autoplot(fit, c("components", "acf"), columns = "s3"))
  wide <- vsbt(columns_of(60, rep(2, 12)))
  expect_length(autoplot(wide)$patches$plots, 2)
  expect_draws(autoplot(wide))
  expect_error(autoplot(fit, columns = "other"), "columns", class = "vsbt_error")
})
