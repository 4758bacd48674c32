# Clocks in Paris went back on 27 October 2024.
paris <- as.POSIXct("2024-10-24", tz = "Europe/Paris") + 3600 * 0:199
with_offset_text <- function(time) sub("(..)$", ":\\1", format(time, "%FT%T%z"))
offset_series <- function(time) {
  suppressMessages(timed_series(with_offset_text(time)), classes = "vsbt_message_offsets")
}

test_that("offsets that change keep every row, its instant and its clock, in no guessed zone", {
  skip_on_cran()
  for (zone in c("Europe/Paris", "Europe/London", "America/St_Johns", "Australia/Lord_Howe")) {
    time <- as.POSIXct("2023-01-01", tz = zone) + 3600 * 0:17000
    series <- offset_series(time)
    expect_identical(as.double(series$time), as.double(time))
    expect_equal(series$calendar$label, "hourly")
    expect_identical(format_times(series, series$time), format(time, "%F %R"))
    expect_length(unique(format(series$time, "%z")), 1)
  }
  newest_first <- suppressMessages(offset_series(rev(paris)))
  expect_identical(newest_first$calendar, offset_series(paris)$calendar)
})

test_that("times that are given later are read on the clock as written", {
  series <- offset_series(paris)
  given <- list("2024-10-30 00:00", "2024-10-30T00:00", "2024-10-30", as.Date("2024-10-30"))
  for (time in c(given, list(paris[146], with_offset_text(paris[146])))) {
    expect_equal(expect_silent(rows_through(time, series, "known")), 146)
  }
  expect_equal(format_times(series, future_times(series, 1)), format(paris[200] + 3600, "%F %R"))
})

test_that("the cure in the message works, and a change after the fit is told too", {
  text <- with_offset_text(paris)
  note <- expect_message(timed_series(text), class = "vsbt_message_offsets")
  summer <- expect_silent(timed_series(text[1:50]))
  expect_silent(conform_times(summer, text[51:60]))
  expect_message(later <- conform_times(summer, text[100]), class = "vsbt_message_offsets")
  expect_equal(as.double(later), as.double(paris[100]))
  expect_silent(conform_times(timed_series(paris[1:50]), text[51:200]))
  skip_if_not_installed("lubridate")
  cure <- str2lang(sub(".*`(lubridate.*)`.*", "\\1", conditionMessage(note)))
  expect_equal(suppressMessages(eval(cure, list(x = text))), paris)
})

test_that("one offset is shown as written, and those of several places in UTC", {
  for (offset in c("+05:30", "-03:30", "+05:45", "+13:00")) {
    series <- expect_silent(timed_series(paste0("2021-03-0", 1:5, "T00:00:00", offset)))
    expect_equal(with_offset_text(series$time[1]), paste0("2021-03-01T00:00:00", offset))
    expect_equal(format_times(series, future_times(series, 1)), "2021-03-06")
  }
  mixed <- read_as(paste0("2021-03-01T12:00:00", c("+09:00", "+01:00", "-05:00")))
  expect_equal(mixed, as.POSIXct("2021-03-01", tz = "UTC") + 3600 * c(3, 11, 17))
})

test_that("a name of summer time gives the zone, and so its next change", {
  series <- expect_silent(timed_series(format(paris[1:50], "%F %R %Z")))
  expect_equal(format_times(series, future_times(series, 150)), format(paris[51:200], "%F %R"))
})
