training <- window(UKDriverDeaths, end = c(1983, 12))
fit <- vsbt(training)

test_that("forecast() holds the numbers of predict() as ts objects that continue the series", {
  ahead <- forecast(fit, h = 12, level = c(0.95, 0.5))
  steps <- predict(fit, h = 12, level = c(50, 95))
  expect_s3_class(ahead, "forecast")
  expect_equal(ahead$level, c(50, 95))
  expect_equal(ahead$mean, ts(steps$mean, start = 1984, frequency = 12))
  expect_equal(as.double(ahead$lower[, "50%"]), steps$lower_50)
  expect_equal(as.double(ahead$upper[, "95%"]), steps$upper_95)
  expect_equal(ahead$x, training)
  expect_equal(ahead$residuals, residuals(fit))
})

test_that("the steps default to the rows of `newdata`", {
  data <- data.frame(y = clear_steps(0) + 3 * sin(1:30), a = sin(1:30))
  regression <- vsbt(y ~ a, data)
  newdata <- data.frame(a = c(0, 1, -1))
  expect_equal(
    as.double(forecast(regression, newdata = newdata)$mean),
    predict(regression, h = 3, newdata = newdata)$mean
  )
  expect_refusal(forecast(regression), "newdata")
  expect_refusal(forecast(fit, h = 0), "`h`")
  expect_refusal(forecast(fit, levels = 90), "Did you mean `level`?")
})

test_that("a forecast prints and plots in the series' own times", {
  ahead <- forecast(plain_fit(clear_steps(c(0, 12)), time = dates_from("2021-01-01", 60)), h = 5)
  lines <- capture.output(print(ahead))
  expect_match(lines[1], "Point Forecast +Lo 80 +Hi 80 +Lo 95 +Hi 95")
  expect_match(lines[2], "^2021-03-02 ")
  bands <- drawn(autoplot(ahead), "GeomRibbon")[[1]]
  expect_equal(as.double(bands$x), rep(as.double(dates_from("2021-03-02", 5)), 2))
  expect_equal(bands$ymin, as.double(ahead$lower[, 2:1]))
  expect_length(drawn(autoplot(ahead, PI = FALSE), "GeomRibbon"), 0)
  expect_draws(autoplot(forecast(fit, h = 1, level = 90), include = 1))
  expect_refusal(plot(ahead, include = 0), "`include`")
})

test_that("the forecast package accepts it", {
  suppressMessages(skip_if_not_installed("forecast", "8.17"))
  ahead <- forecast::forecast(fit, h = 12)
  errors <- forecast::accuracy(ahead, UKDriverDeaths)
  expect_equal(errors["Test set", "MAE"], mean(abs(UKDriverDeaths - ahead$mean)))
  expect_equal(errors["Training set", "MAE"], mean(abs(residuals(fit)), na.rm = TRUE))
  expect_s3_class(forecast::autoplot(ahead), "ggplot")
  expect_equal(as.data.frame(ahead)$`Hi 80`, as.double(ahead$upper[, 1]))
})
