visits <- function() {
  data.frame(day = dates_from("2021-01-01", 6), won = c(1, 0, 3, 2, 0, 4), n = 5:10)
}

test_that("sizes come from vectors, columns and single numbers, in time order", {
  skip_on_cran()
  data <- visits()
  for (kind in c("weights", "exposure", "trials")) {
    sized <- function(size, ...) as_series(..., sizes = stats::setNames(list(size), kind))
    forms <- list(
      sized("n", data), sized(5:10, data$won), sized("n", won ~ ., data = data),
      suppressMessages(sized("n", data[6:1, ])), sized("n", as.matrix(data[-1])),
      sized(ts(3:12, start = 1999), ts(data$won, start = 2001)), sized(5:10, as_series(data$won))
    )
    for (series in forms) {
      expect_identical(series[[kind]], as.double(5:10))
      expect_identical(series$value, data$won)
      expect_null(series$xreg)
    }
  }
  expect_equal(as_series(data$won, sizes = list(trials = 4))$trials, rep(4, 6))
  expect_refusal(as_series(data$won, sizes = list(weights = 1:2)), "`weights` must have 6")
  expect_refusal(as_series(data$won, sizes = list(trials = "n")), "no table")
  expect_refusal(as_series(data, value = "n", sizes = list(trials = "n")), "`trials` too")
  expect_true(as_series(data$won > 0)$logical)
  expect_false(as_series(data$won)$logical)
})

test_that("no weight, trials or exposure makes a missing value", {
  for (kind in c("weights", "exposure", "trials")) {
    sizes <- stats::setNames(list(c(5, 0, 5, 5, NA, 5)), kind)
    expect_equal(as_series(visits()$won, sizes = sizes)$value, c(1, NA, 3, 2, NA, 4))
  }
  expect_refusal(as_series(1:4, sizes = list(weights = c(0, 0, 1, 1))), "too few", "`weights` is 0")
})

test_that("impossible values show the user's row, even if the rows are out of order", {
  second_is <- function(column, entry, kind = NULL, family = "auto") {
    data <- visits()[6:1, ]
    data$won[2] <- 1
    data[[column]][2] <- entry
    sizes <- stats::setNames(rep(list("n"), length(kind)), kind)
    as_series(data, value = "won", sizes = sizes, family = family)
  }
  for (kind in c("weights", "exposure", "trials")) {
    expect_refusal(second_is("n", -1, kind), "`n` is -1 in row 2", "negative")
  }
  expect_refusal(second_is("n", 2.5, "trials"), "2.5 in row 2", "whole")
  expect_refusal(second_is("n", 0, "exposure"), "row 2, where `n` is 0")
  expect_refusal(second_is("won", 11, "trials"), "11 in row 2, where `n` is 9")
  expect_refusal(second_is("won", 0.5, "exposure"), "0.5 in row 2", "whole")
  expect_refusal(second_is("won", -2, family = "count"), "-2 in row 2")
  expect_refusal(second_is("won", 1, family = "binomial"), "4 in row 1", "trials")
  expect_refusal(second_is("won", 0, family = "log"), "0 in row 2", "above 0")
  expect_refusal(second_is("won", 1, "trials", "count"), "`trials` is for")
  expect_refusal(second_is("won", 1, c("trials", "exposure")), "both")
  expect_refusal(check_family_values(as_series(Nile / 7), "count"), "row 2 (1872)")
  expect_identical(as_series(c(0.07, 0.14, 0.28) * 100, family = "count")$value, c(7, 14, 28))
})

test_that("successes and failures give a value and its trials", {
  series <- as_series(cbind(won, n - won) ~ 1, data = visits(), family = "binomial", several = TRUE)
  expect_equal(series$value, visits()$won)
  expect_equal(series$trials, 5:10)
  expect_equal(future_sizes(series, data.frame(n = 3:4), 2)$trials, 3:4)
  expect_refusal(
    as_series(cbind(won, 2 - won) ~ 1, data = visits(), family = "binomial"), "-1 in row 3"
  )
})

test_that("future sizes come from newdata, or carry on", {
  sized <- function(...) as_series(visits(), value = "won", sizes = list(...))
  series <- sized(exposure = "n")
  expected <- list(weights = NULL, exposure = c(2, 3), trials = NULL)
  expect_equal(future_sizes(series, data.frame(n = 2:4), 2), expected)
  expect_equal(future_sizes(series, list(exposure = 2:3), 2), expected)
  expect_refusal(future_sizes(series, NULL, 2), "holding `n`")
  expect_refusal(future_sizes(series, data.frame(n = c(1, -1)), 2), "-1 in row 2 of `newdata`")
  expect_refusal(future_sizes(series, data.frame(n = c(1, NA)), 2), "NA in row 2")
  expect_equal(future_sizes(sized(trials = 9), NULL, 2)$trials, c(9, 9))
  expect_equal(future_sizes(sized(weights = "n"), NULL, 1)$weights, 7.5)
  hours <- sized(exposure = as.difftime(1:6, units = "hours"))
  ahead <- data.frame(exposure = as.difftime(90, units = "mins"))
  expect_equal(future_sizes(hours, ahead, 1)$exposure, 1.5)
})
