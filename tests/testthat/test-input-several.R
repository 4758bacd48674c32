joint <- function(...) as_series(..., several = TRUE)

test_that("every form of several columns gives one matrix", {
  skip_if_not_installed("xts")
  values <- cbind(a = sin(1:9), b = c(NA, cos(2:9)))
  days <- dates_from("2021-01-01", 9)
  data <- data.frame(day = days, values, other = 9:1 %% 4)
  dated <- list(
    joint(values, time = days), joint(zoo::zoo(values, days)), joint(xts::xts(values, days)),
    joint(data, value = c("a", "b")), joint(cbind(a, b) ~ other, data = data),
    suppressMessages(joint(data[9:1, ], value = c("a", "b"))),
    joint(`rownames<-`(values, format(days)))
  )
  for (series in dated) {
    expect_identical(series$value, values)
    expect_equal(as.double(series$time), as.double(days))
    expect_equal(as.double(future_times(series, 1)), as.double(days[9] + 1))
  }
  expect_identical(joint(ts(values, frequency = 4))$value, values)
  expect_equal(joint(ts(values, frequency = 4))$periods, 4)
  expect_identical(joint(cbind(values, t = 1:9), time = "t")$value, values)
  expect_identical(joint(cbind(values, w = 1:9), sizes = list(weights = "w"))$value, values)
  expect_identical(joint(rbind(values, NA))$value, rbind(values, NA))
  weighted <- joint(values, sizes = list(weights = c(1, 0, 3:9)))
  expect_equal(which(is.na(weighted$value)), c(2, 10, 11))
  expect_identical(joint(values[, "a", drop = FALSE]), as_series(values[, "a", drop = FALSE]))
})

test_that("columns get distinct names", {
  values <- matrix(sin(1:27), 9)
  expect_equal(colnames(joint(values)$value), c("V1", "V2", "V3"))
  expect_equal(colnames(joint(`colnames<-`(values, c("a", "a", "")))$value), c("a", "a.1", "V3"))
  series <- joint(cbind(log(front), rear) ~ 1, data = Seatbelts)
  expect_equal(colnames(series$value), c("log(front)", "rear"))
  expect_equal(series$periods, 12)
})

test_that("doubtful columns are refused", {
  skip_on_cran()
  values <- cbind(a = sin(1:9), t = cos(1:9))
  expect_equal(colnames(joint(values)$value), c("a", "t"))
  expect_refusal(as_series(values), "has 2 columns")
  expect_refusal(joint(data.frame(a = sin(1:9), b = cos(1:9))), "Several columns could be")
  for (time in list(cbind(1871:1879), cbind(1:9 / 10), cbind(month = c(7:12, 1:3)))) {
    expect_refusal(joint(cbind(time, values)), "looks like time")
  }
  expect_refusal(joint(cbind(time(Nile), Nile)), "looks like time")
  expect_refusal(joint(replace(values, 12, Inf)), "`t` is infinite", "row 3")
  expect_refusal(joint(cbind(values, empty = NA)), "All values of `empty`")
  expect_refusal(joint(values, family = "log"), "`a` is", "row 4")
  expect_refusal(joint(matrix(0, 3, 5001)), "5001 columns")
  expect_equal(dim(joint(matrix(sin(1:15000), 3))$value), c(3, 5000))
})
