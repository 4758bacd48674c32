# Without the rows `absent`, the times must keep their calendar, places and future.
expect_holes <- function(time, absent, text) {
  whole <- timed_series(time)
  series <- timed_series(time[-absent])
  expect_equal(series$calendar[c("kind", "label")], whole$calendar[c("kind", "label")])
  expect_equal(series$periods, whole$periods)
  expect_identical(series$position, as.double(seq_along(time)[-absent]))
  expect_identical(series$calendar$holes, as.double(length(absent)))
  expect_equal(describe_holes(series), text)
  expect_null(describe_holes(whole))
  expect_equal(time_positions(series, future_times(series, 3)), length(time) + 1:3)
}

test_that("dates with absent rows keep their calendar", {
  skip_on_cran()
  expect_holes(dates_from("1969-01-01", 192, "month"), 50, "1 absent month")
  expect_holes(dates_from("1969-02-01", 60, "month") - 1, c(2, 30:40), "12 absent months")
  expect_holes(dates_from("1969-01-01", 40, "quarter"), 7:8, "2 absent quarters")
  expect_holes(dates_from("1969-07-01", 40, "year"), 7:8, "2 absent years")
  expect_holes(dates_from("2015-01-01", 2192), c(425, 1886), "2 absent days")
  expect_holes(dates_from("2015-01-01", 2192), 100:1500, "1,401 absent days")
  fridays <- dates_from("2021-01-01", 60, "week")
  expect_holes(fridays, c(9, 52), "2 absent weeks")
  expect_holes(replace(fridays, c(1, 14), fridays[c(1, 14)] - 1), c(9, 52), "2 absent weeks")
})

test_that("holidays leave the week in phase and the year in real time", {
  days <- dates_from("2018-01-01", 1500)
  open <- days[as.POSIXlt(days)$wday %in% 1:5]
  holidays <- which(format(open, "%m%d") %in% c("0501", "1225", "1226"))
  expect_holes(open, holidays, paste(length(holidays), "absent business days"))
  expect_holes(open, 200:500, "301 absent business days")
  series <- timed_series(open[-holidays])
  expect_equal((series$position - 1) %% 5 + 1, as.POSIXlt(series$time)$wday)
  years <- as.double(series$time - days[1]) / 365.25
  expect_lt(max(abs((series$position - 1) / series$periods[2] - years)), 2 / 365)
})

test_that("date-times and numbers with absent rows keep their grid", {
  skip_on_cran()
  zone <- "America/New_York"
  from <- function(by) seq(as.POSIXct("2021-03-10", tz = zone), by = by, length.out = 200)
  expect_holes(from("hour"), c(5, 90:110), "22 absent hours")
  expect_holes(from("DSTday"), 4:6, "3 absent days")
  readings <- paste(rep(dates_from("2021-03-10", 9), each = 4), sprintf("%02d:00", 6 * 0:3))
  expect_holes(as.POSIXct(readings, tz = zone), c(3, 17:18), "3 absent steps")
  jitter <- withr::with_seed(1, runif(200, -3, 3))
  expect_holes(.POSIXct(60 * 1:200 + jitter, "UTC"), c(9, 50:150), "102 absent minutes")
  expect_holes(2.5 * 1:200 + jitter / 30, c(9, 50:60), "12 absent steps")
  expect_holes(1871:1970, 44:48, "5 absent years")
  expect_holes(round(1990 + 0:99 / 12, 2), 44:48, "5 absent months")
  expect_holes(seq(0, 30, by = 0.3), 44, "1 absent step")
})

test_that("any fifth of the rows may be absent", {
  skip_on_cran()
  for (seed in 1:20) {
    absent <- withr::with_seed(seed, sample(2:99, 20))
    by <- c("day", "week", "month", "year")[seed %% 4 + 1]
    expect_holes(dates_from("2001-03-01", 100, by), absent, paste0("20 absent ", by, "s"))
  }
})

test_that("a huge hole costs no memory", {
  series <- timed_series(c(1:50, 1e12 + 1:50))
  expect_equal(series$calendar$holes, 1e12 - 50)
  expect_identical(series$position, c(1:50, 1e12 + 1:50))
  expect_lt(as.double(object.size(series)), 1e4)
})

test_that("scattered times are uneven, with the periods that they can show", {
  in_days <- function(series) series$periods * series$calendar$step
  day <- withr::with_seed(1, sort(sample(3280, 170)))
  series <- timed_series(.Date(day))
  expect_equal(series$calendar$kind, "uneven")
  expect_null(describe_holes(series))
  expect_equal(in_days(series), c(7, 365.25))
  expect_equal(diff(series$position) / series$periods[2], diff(day) / 365.25)
  expect_equal(in_days(timed_series(.Date(7 * day))), 365.25)
  expect_equal(in_days(timed_series(.Date(day[day < 700]))), 7)
  expect_equal(in_days(timed_series(.POSIXct(1000 * day, "UTC"))) / 86400, c(1, 7))
  expect_equal(in_days(timed_series(1990 + day / 365)), 1)
  expect_equal(timed_series(day)$periods, numeric())
  expect_equal(timed_series(c(0, 1, 2, 10.5))$calendar$kind, "uneven")
})

test_that("a daily time that the clocks skip once is still daily", {
  zone <- "America/Sao_Paulo"
  midnights <- .POSIXct(from_wall_seconds(86400 * (17830 + 0:19), zone), zone)
  skipped <- format(midnights, "%H") == "01"
  expect_equal(sum(skipped), 1)
  for (time in list(midnights, midnights - 3600 * skipped)) {
    series <- timed_series(time)
    expect_equal(series$calendar$label, "daily")
    expect_null(series$position)
  }
})
