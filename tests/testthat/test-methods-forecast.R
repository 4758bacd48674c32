training <- window(UKDriverDeaths, end = c(1983, 12))
fit <- vsbt(training)

test_that("forecast() holds the numbers of predict() as ts objects that continue the series", {
  skip_on_cran()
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
  skip_on_cran()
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

test_that("regressors may come second, or as `xreg` in any form", {
  regression <- vsbt(clear_steps(0) + 3 * sin(1:30), xreg = cbind(a = sin(1:30)))
  newdata <- data.frame(a = c(0, 1, -1))
  expected <- predict(regression, h = 3, newdata = newdata)
  expect_equal(predict(regression, newdata), expected)
  for (xreg in list(newdata, as.matrix(newdata), newdata$a)) {
    expect_equal(as.double(forecast(regression, xreg = xreg)$mean), expected$mean)
  }
  expect_refusal(forecast(regression, newdata = newdata, xreg = newdata), "only one")
})

test_that("the ts objects follow the calendar of the times", {
  frame <- function(time) tsp(forecast(plain_fit(clear_steps(0, 60), time = time), h = 1)$x)
  dates <- function(by) seq(as.Date("2001-04-01"), by = by, length.out = 60)
  like <- function(...) tsp(ts(1:60, ...))
  expect_equal(frame(dates("month")), like(start = c(2001, 4), frequency = 12))
  expect_equal(frame(dates("quarter")), like(start = c(2001, 2), frequency = 4))
  expect_equal(frame(dates("year")), like(start = 2001))
  expect_equal(frame(dates("week"))[c(1, 3)], c(2001.25, 365.25 / 7), tolerance = 1e-5)
  expect_equal(frame(dates("day")), like(frequency = 7))
  expect_equal(frame(.POSIXct(3600 * 1:60, "UTC")), like(frequency = 24))
  expect_equal(frame(1901:1960), like(start = 1901))
  expect_equal(frame(2001 + 3:62 / 12), like(start = c(2001, 4), frequency = 12))
  expect_equal(frame(sqrt(1:60)), like())
})

test_that("a monthly table is scored and tested as its ts is", {
  skip_on_cran()
  suppressMessages(skip_if_not_installed("forecast", "8.17"))
  months <- seq(as.Date("1969-01-01"), by = "month", along.with = training)
  ahead <- forecast(vsbt(data.frame(months, y = as.double(training))), h = 12)
  expect_equal(
    forecast::accuracy(ahead, UKDriverDeaths),
    forecast::accuracy(forecast(fit, h = 12), UKDriverDeaths)
  )
  capture.output(test <- forecast::checkresiduals(ahead, plot = FALSE))
  expected <- Box.test(residuals(fit), 24, "Ljung-Box", fitdf = glance(fit)$order)
  expect_equal(test$p.value, expected$p.value)
})

test_that("months and quarters print by name, and stay numbers", {
  skip_on_cran()
  steps <- predict(fit, h = 2)
  expect_equal(steps$time, 1984 + 0:1 / 12)
  expect_output(print(steps), "Feb 1984")
  expect_output(print(forecast(fit, h = 2)), "Feb 1984")
  expect_output(print(predict(vsbt_many(list(gas = UKgas)))), "gas 1987 Q1")
  steps$time <- steps$time + 0.04
  expect_output(print(steps), "1984.04")
})

test_that("absent rows are NA in the ts objects, unless they would dwarf the series", {
  months <- seq(as.Date("1969-01-01"), by = "month", along.with = training)
  ahead <- forecast(plain_fit(as.double(training)[-50], time = months[-50]), h = 2)
  expect_equal(ahead$x, replace(training, 50, NA))
  expect_equal(which(is.na(ahead$residuals)), 50)
  expect_equal(start(ahead$mean), c(1984, 1))
  seconds <- .POSIXct(c(1:30, 1e8 + 1:30), "UTC")
  expect_length(forecast(plain_fit(clear_steps(0, 60), time = seconds))$x, 60)
})
