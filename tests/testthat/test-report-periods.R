weeks <- ts(clear_steps(c(0, 8), 88), start = c(2003, 1), frequency = 52)
weekly <- vsbt(weeks)
printed <- function(x) paste(capture.output(print(x)), collapse = "\n")

test_that("a ts is named by its year and its cycle", {
  forms <- c(
    `2` = "H%d", `6` = "p%d", `7` = "p%d", `24` = "p%02d", `26` = "p%02d", `52` = "W%02d",
    `53` = "W%02d", `260` = "p%03d", `365` = "D%03d"
  )
  for (frequency in as.integer(names(forms))) {
    series <- as_series(ts(noise_of(800), start = c(1991, 2), frequency = frequency))
    form <- paste("%d", forms[[as.character(frequency)]])
    expected <- sprintf(form, 1991L + 1:800 %/% frequency, 1:800 %% frequency + 1L)
    expect_equal(format_times(series, series$time[c(1:800, NA)]), c(expected, NA))
  }
  stocks <- as_series(EuStockMarkets[, 1])
  expect_equal(format_times(stocks, stocks$time[1]), "1991 p130")
})

test_that("each period has one name, which is read back within the series and beyond it", {
  skip_on_cran()
  for (frequency in c(2, 26, 52, 52.18, 365.25 / 7, 53, 260, 365, 365.25)) {
    for (start in c(2004, 2004.673, 2004 + 0.5 / frequency)) {
      x <- ts(noise_of(900), start = start, frequency = frequency)
      series <- as_series(window(x, end = time(x)[300]))
      text <- format_times(series, c(time(x)))
      expect_false(is.unsorted(text, strictly = TRUE))
      expect_equal(times_on_axis(text, series), c(time(x)), tolerance = 1e-10)
      expect_equal(rows_through(text[1:300], series, "known"), 1:300)
      expect_equal(rows_through(round(series$time, 3), series, "known"), 1:300)
    }
  }
})

test_that("times that may not be years stay numbers", {
  last <- function(series) format_times(series, series$time[9])
  expect_equal(last(as_series(ts(1:9, start = 0, frequency = 100))), "0.08")
  expect_equal(last(as_series(1:9, time = 1500 + 1:9 / 2)), "1504.5")
})

test_that("a weekly ts is told in weeks, and its tables keep their numbers", {
  skip_on_cran()
  changes <- vsbt_changes(weekly)
  expect_equal(changes$time, 2004 + 35 / 52)
  expect_equal(vsbt_format(changes, weekly)$time, "2004 W36")
  fits <- vsbt_many(list(a = weeks, b = -weeks))
  for (told in list(weekly, summary(weekly), vsbt_impact(weekly), fits, summary(fits))) {
    expect_match(printed(told), "2004\\sW36")
    expect_no_match(printed(told), "200\\d[.]\\d")
  }
  for (ahead in list(forecast(weekly, 2), predict(weekly, 2), predict(fits, 2))) {
    expect_match(printed(ahead), "2006 W22")
  }
  expect_equal(predict(fits, 1)$time, rep(2006 + 20 / 52, 2))
  fits <- vsbt_many(list(a = weeks, b = ts(c(weeks), start = 2003, frequency = 53)))
  expect_equal(vsbt_format(vsbt_changes(fits), fits)$time, c("2004 W36", "2004 W35"))
})

test_that("a week may be given wherever a time is", {
  skip_on_cran()
  for (week in list("2004 W20", "2004-w20", 2004.365)) {
    expect_true(72 %in% vsbt_changes(vsbt(weeks, known = week))$index)
  }
  expect_equal(
    vsbt_impact(weekly, at = "2004 W36", until = "2005 W1"),
    vsbt_impact(weekly, at = 2004 + 35 / 52, until = 2005)
  )
  expect_refusal(vsbt(weeks, known = "2004 W53"), "such as \"2004 W36\"")
  expect_refusal(vsbt(weeks, known = "2004 D20"), "such as \"2004 W36\"")
  axis <- function(...) ggplot2::layer_scales(autoplot(weekly, panels = "series", ...))$x
  expect_true("2004 W27" %in% axis(xlim = c("2004 W20", "2005 W10"))$get_labels())
  watch <- vsbt_watch(vsbt(window(weeks, end = c(2004, 30))))
  watch <- update(watch, weeks[83:100], time = sprintf("2004 W%d", 31:48))
  expect_match(printed(watch), "after\\s2004\\sW36")
})
