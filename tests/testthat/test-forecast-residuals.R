test_that("checkresiduals() tests a fit and its forecast as the help says", {
  suppressMessages(skip_if_not_installed("forecast", "8.17"))
  fit <- vsbt(log(lynx), order = 2)
  lost <- if (utils::packageVersion("forecast") < "8.21") 2 else 0
  expected <- Box.test(residuals(fit), 10, "Ljung-Box", fitdf = lost)
  for (object in list(fit, forecast(fit))) {
    capture.output(test <- forecast::checkresiduals(object, plot = FALSE))
    expect_equal(test$p.value, expected$p.value)
  }
})
