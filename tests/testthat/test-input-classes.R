test_that("a class on top of numbers is read by its own methods", {
  skip_if_not_installed("haven")
  skip_if_not_installed("lubridate")
  coded <- haven::labelled_spss(c(1, 2, -99, 4, 8), na_values = -99)
  plain <- c(1, 2, NA, 4, 8)
  data <- data.frame(z = sin(1:5))
  data$y <- coded
  expect_identical(as_series(coded)$value, plain)
  expect_identical(as_series(data, value = "y")$value, plain)
  expect_identical(as_series(abs(y) ~ 1, data = data)$value, plain)
  expect_identical(as_series(cbind(coded, z) ~ 1, data = data, several = TRUE)$value[, 1], plain)
  expect_identical(c(as_series(z ~ y, data = data)$xreg), plain)
  expect_identical(c(as_series(data$z, xreg = coded)$xreg), plain)
  data$y <- lubridate::hours(1:5) + lubridate::seconds(7)
  expect_identical(as_series(data$y)$value, 3600 * 1:5 + 7)
  expect_identical(as_series(y ~ 1, data = data)$value, 3600 * 1:5 + 7)
  expect_identical(c(as_series(data, value = "z", xreg = "y")$xreg), 3600 * 1:5 + 7)
  expect_identical(as_series(data$z, time = data$y)$time, 3600 * 1:5 + 7)
})

test_that("a class that cannot become numbers is refused", {
  skip_on_cran()
  .S3method("as.double", "vsbt_test_opaque", function(x, ...) stop("no numbers here"))
  expect_refusal(as_series(structure(c(1, 5, 2), class = "vsbt_test_opaque")), "vsbt_test_opaque")
})

test_that("fiscal quarters and weeks are shown as their class shows them", {
  skip_if_not_installed("tsibble")
  quarters <- tsibble::yearquarter(dates_from("2019-04-01", 9, "quarter"), fiscal_start = 4)
  weeks <- tsibble::yearweek(dates_from("2020-12-06", 9, "week"), week_start = 7)
  for (time in list(quarters, weeks)) {
    series <- timed_series(time[1:7])
    expect_equal(format_times(series, series$time[c(1:7, NA)]), c(format(time[1:7]), NA))
    expect_equal(format_times(series, future_times(series, 2)), format(time[8:9]))
  }
})

test_that("local times as text keep their instants and their calendar", {
  skip_on_cran()
  for (zone in c("Europe/Berlin", "America/Chicago", "Australia/Adelaide", "Africa/Cairo")) {
    for (by in c("month", "DSTday")) {
      time <- seq(as.POSIXct("2009-01-01", tz = zone), by = by, length.out = 200)
      expect_message(series <- timed_series(format(time, "%FT%T%z")), "names no time zone")
      expect_equal(format(series$time, "%F"), format(time, "%F"))
      expect_equal(as.double(series$time), as.double(time))
      expect_equal(series$calendar$label, if (by == "month") "monthly" else "daily")
      expect_equal(format_times(series, series$time[1]), "2009-01-01")
    }
  }
  for (zone in c("Europe/Berlin", "America/Chicago", "Europe/London", "Asia/Tokyo")) {
    time <- as.POSIXct("2021-10-25", tz = zone) + 3600 * 0:400
    text <- format(time, "%F %R %Z")
    series <- timed_series(text)
    expect_equal(as.double(series$time), as.double(time))
    expect_equal(format(series$time, "%F %R"), format(time, "%F %R"))
  }
  expect_equal(format(read_as(paste0("2021-01-01 0", 1:3, ":00 IST")), "%H"), c("01", "02", "03"))
  expect_refusal(read_as(paste0("2021-01-01 0", 1:3, ":00 ", c("GMT", "IST", "IST"))), "row 2")
})

test_that("a skipped midnight is shown as its own day", {
  time <- as.POSIXct("2018-11-01", tz = "America/Sao_Paulo") + 3600 * c(0, 24, 48, 71, 95)
  series <- timed_series(time)
  expect_equal(format_times(series, series$time), paste0("2018-11-0", 1:5))
})

test_that("fiscal years are years", {
  for (years in list(2001:2011, 1995:2015)) {
    text <- sprintf("%d/%02d", years, (years + 1) %% 100)
    series <- as_series(data.frame(season = text, y = sin(years)))
    expect_identical(series$time, years)
    expect_equal(series$calendar$label, "yearly")
    expect_equal(format_times(series, series$time), text)
  }
  expect_equal(future_times(series, 1, data.frame(season = "2016/17")), 2016)
  expect_equal(timed_series(c("2001/02", "2001/03", "2001/04"))$calendar$label, "monthly")
})

test_that("a spreadsheet's serial dates keep their calendar", {
  serials <- function(dates) as.double(dates - as.Date("1899-12-30"))
  days <- dates_from("2021-01-01", 60)
  open <- days[as.POSIXlt(days)$wday %in% 1:5]
  for (dates in list(days, open, dates_from(days[1], 30, "month"))) {
    series <- as_series(data.frame(Date = serials(dates[-5]), y = sin(seq_along(dates[-5]))))
    dated <- timed_series(dates[-5])
    expect_equal(series[c("periods", "position")], dated[c("periods", "position")])
    expect_equal(future_times(series, 4), serials(future_times(dated, 4)))
  }
})

test_that("a year and its parts are one time", {
  months <- dates_from("2019-11-01", 30, "month")
  clock <- as.POSIXlt(months)
  timed <- function(...) as_series(data.frame(..., y = sin(1:30)))
  year <- clock$year + 1900
  for (month in list(clock$mon + 1, month.name[clock$mon + 1], factor(month.abb[clock$mon + 1]))) {
    expect_equal(timed(Year = year, Month = month)$time, months)
  }
  data <- data.frame(year, month = clock$mon + 1, y = sin(1:30))
  expect_equal(as_series(data, time = c("month", "year"))$time, months)
  expect_equal(as_series(y ~ factor(month), data = data)$time, months)
  expect_null(as_series(y ~ ., data = data)$xreg)
  expect_refusal(future_times(as_series(data), 1, list(year = 2022, month = 4)), "too early")
  quarterly <- timed(year = 2000 + 0:29 %/% 4, quarter = paste0("Q", 0:29 %% 4 + 1))
  expect_equal(format_times(quarterly, quarterly$time[6]), "2001 Q2")
  days <- dates_from("2020-02-15", 30)
  clock <- as.POSIXlt(days)
  expect_equal(timed(year = 2020, month = clock$mon + 1, day = clock$mday)$time, days)
  expect_equal(timed(year = 2020, day = clock$yday + 1)$time, days)
  hourly <- timed(year = 2020, month = 1, day = 1 + 0:29 %/% 24, hour = 0:29 %% 24)
  expect_equal(hourly$calendar$label, "hourly")
  expect_refusal(timed(year = year, month = replace(data$month, 4, 13)), "\"13\" in row 4")
  expect_refusal(timed(year = 2021, month = 2, day = 1:30), "2021-02-29", "row 29")
  expect_refusal(timed(year = 2021, day = 337:366), "row 30")
  blossom <- data.frame(year = 1991:2020, day = 90 + 1:30 %% 7)
  expect_equal(as_series(blossom, value = "day")$time, 1991:2020)
})

test_that("a lost heading and replicates are pointed out", {
  expect_warning(as_series(utils::read.csv(text = paste(Nile))), "X1120", class = "vsbt_warning")
  expect_warning(as_series(utils::read.csv(text = c("-1.5", 1, -2, 0))), "header = FALSE")
  expect_no_warning(as_series(data.frame(X2020 = sin(1:9))))
  expect_message(as_series(1:4, time = c(1, 2, 2, 3)), "observations of one time")
})
