test_that("each way of writing a day gives the same dates", {
  skip_on_cran()
  dates <- dates_from("2020-12-20", 80)
  formats <- c(
    "%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y",
    "%e %b %Y", "%d-%b-%Y", "%d%b%Y", "%B %d, %Y", "%a, %d %b %Y", "%Y-%b-%d", " %F\u00a0"
  )
  for (format in formats) {
    text <- spell_dates(dates, format)
    expect_equal(read_as(text), dates, info = format)
    expect_equal(read_as(factor(toupper(text))), dates, info = format)
  }
  expect_equal(read_as(as.integer(format(dates, "%Y%m%d"))), dates)
  expect_equal(
    read_as(c("1st Sept 2021", "Sep. 2nd, 2021", "2021-9-3")), dates_from("2021-09-01", 3)
  )
})

test_that("months, quarters and weeks are their first days, and are shown as written", {
  skip_on_cran()
  months <- dates_from("1982-11-01", 30, "month")
  for (format in c("%Y-%m", "%Y/%m", "%YM%m", "%m/%Y", "%b %Y", "%Y %B", "%Y%m")) {
    series <- timed_series(spell_dates(months, format))
    expect_equal(series$time, months, info = format)
    expect_equal(format_times(series, series$time[3]), "Jan 1983")
  }
  quarters <- timed_series(c("2020 Q4", "2021-Q1", "Q2 2021", "3Q2021"))
  expect_equal(quarters$time, dates_from("2020-10-01", 4, "quarter"))
  expect_equal(format_times(quarters, future_times(quarters, 2)), c("2021 Q4", "2022 Q1"))
  weeks <- timed_series(c("2020-W52", "2020-W53", "2021-W01"))
  expect_equal(weeks$time, dates_from("2020-12-21", 3, "week"))
  expect_equal(format_times(weeks, weeks$time), c("2020 W52", "2020 W53", "2021 W01"))
})

test_that("numerals stay numbers unless all of them are packed dates", {
  expect_identical(read_as(c("1871", "1872", "1873")), 1871:1873)
  expect_identical(read_as(factor(c("8", "9", "10"))), 8:10)
  expect_identical(read_as(202101:202150), 202101:202150)
})

test_that("date-times keep their clock, whatever the session's zone", {
  withr::local_timezone("Asia/Tokyo")
  times <- as.POSIXct("2021-03-13 10:30", tz = "UTC") + 3600 * 0:29
  formats <- c("%F %T", "%FT%TZ", "%FT%R", "%Y%m%dT%H%M%S", "%d.%m.%Y %R", "%m/%d/%Y %I:%M %p")
  for (format in formats) expect_equal(read_as(spell_dates(times, format)), times, info = format)
  bare_midnight <- c("2021-03-01 23:00:00", "2021-03-02", "2021-03-02 01:00:00")
  expect_equal(diff(as.numeric(read_as(bare_midnight))), c(3600, 3600))
  fine <- timed_series(paste0("2021-03-01T10:00:00.", c("100", "200", "300")))
  expect_equal(format_times(fine, fine$time[3]), "2021-03-01 10:00:00.3")
  clock <- timed_series(c("09:00", "09:30", "10:00"))
  expect_equal(format_times(clock, future_times(clock, 1)), "10:30:00")
})

test_that("offsets from UTC are honoured", {
  fixed <- read_as(sprintf("2021-01-05T%d:00:00-05:00", 10:12))
  expect_equal(format(fixed[1], "%R %z"), "10:00 -0500")
  local <- as.POSIXct("2021-10-30 20:00", tz = "Europe/Berlin") + 3600 * 0:12
  expect_message(series <- timed_series(format(local, "%FT%T%z")), class = "vsbt_message_offsets")
  expect_equal(as.numeric(series$time), as.numeric(local))
  expect_equal(series$calendar$label, "hourly")
})

test_that("day and month that cannot be told apart are an error", {
  expect_refusal(
    read_as(sprintf("01/%02d/2021", 1:12)),
    "day and month cannot be told apart", "01/02/2021", "%d/%m/%Y", "%m/%d/%Y"
  )
  expect_equal(read_as(sprintf("01.%02d.2021", 1:12)), dates_from("2021-01-01", 12, "month"))
  expect_equal(read_as(paste0("01/01/", 2001:2005)), dates_from("2001-01-01", 5, "year"))
  expect_refusal(read_as(c("13/01/2021", "14/01/2021", "01/15/2021")), "01/15/2021", "row 3")
})

test_that("two-digit years form one run, and the reading is reported", {
  months <- dates_from("1952-01-15", 816, "month")
  for (format in c("%d/%m/%y", "%m/%d/%y", "%d.%m.%y", "%d-%b-%y")) {
    expect_message(time <- read_as(spell_dates(months, format)), "1952 to 2019")
    expect_equal(time, months, info = format)
  }
  expect_message(time <- read_as(spell_dates(months, "%b-%y")), class = "vsbt_message_century")
  expect_equal(time, months - 14)
  days <- dates_from("2021-03-01", 70)
  for (format in c("%d/%m/%y", "%m/%d/%y", "%y-%m-%d")) {
    expect_equal(suppressMessages(read_as(format(days, format))), days, info = format)
  }
  expect_refusal(read_as(format(days[1:20], "%y-%m-%d")), "day and year cannot be told apart")
  expect_refusal(read_as(spell_dates(days, "%b %d")), "could be a day or a year")
  expect_refusal(read_as(format(dates_from("1900-12-31", 110, "year"), "%d.%m.%y")), "century")
})

test_that("an unreadable time is shown with its row", {
  for (entry in c("2021-02-30", "2021-13", "Total", "2021-03-03 25:00", "2021-W53", "3 Foo 2021")) {
    expect_refusal(read_as(c("2021-01-01", "2021-01-02", entry)), entry, "row 3")
  }
  expect_refusal(read_as(c("1990", "1991", "1992*")), "\"1992*\" in row 3")
  expect_refusal(read_as(c("2021-01-01", "2021-01-02", "1 M\xe4r 2021")), "row 3")
  expect_refusal(read_as(c("2021-01-01", "", "2021-01-03")), "missing in row 2")
  expect_refusal(read_as(c(1, 2, Inf)), "infinite in row 3")
  expect_refusal(read_as(c(TRUE, FALSE, NA)), "must hold times")
  expect_refusal(as_series(1:5, time = 1:4), "5 entries")
  expect_refusal(as_series(1:5, time = "date"), "no table")
})

test_that("calendar arithmetic agrees with base R", {
  dates <- dates_from("1599-12-25", 4000, "53 days")
  civil <- as.POSIXlt(dates)
  days <- as.numeric(dates)
  expect_equal(month_of(days), 12 * (civil$year + 1900) + civil$mon)
  expect_equal(checked_days(civil$year + 1900, civil$mon + 1, civil$mday), days)
  expect_equal(weekday_of(days), (civil$wday + 6) %% 7)
  expect_equal(format_day(days), format(dates))
  expect_equal(read_as(format(dates, "%G-W%V")), dates - weekday_of(days))
})
