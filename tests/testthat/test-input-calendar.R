# The calendar is found from all but the last `h` times, and must then predict those.
expect_continues <- function(time, label, periods, h = 6) {
  past <- seq_len(length(time) - h)
  series <- timed_series(time[past])
  expect_equal(series$time, time[past])
  expect_null(series$position)
  expect_equal(series$calendar$label, label)
  expect_equal(series$periods, periods)
  expect_equal(future_times(series, h), time[-past], tolerance = 1e-13)
}

is_weekday <- function(dates) as.POSIXlt(dates)$wday %in% 1:5

test_that("dates continue their calendar", {
  expect_continues(dates_from("2020-02-01", 40), "daily", c(7, 365.25))
  expect_continues(dates_from("2020-02-01", 40, "week"), "weekly", 365.25 / 7)
  expect_continues(dates_from("2020-01-10", 10, "28 days"), "every 4 weeks", 365.25 / 28)
  expect_continues(dates_from("2020-07-01", 9, "month"), "monthly", 12)
  expect_continues(dates_from("2020-01-15", 20, "quarter"), "quarterly", 4)
  expect_continues(dates_from("2001-07-01", 9, "year"), "yearly", numeric())
  expect_continues(dates_from("1950-01-01", 12, "5 years"), "every 5 years", numeric())
})

test_that("months may be marked by their last day, a working day or a weekday", {
  expect_continues(dates_from("2018-02-01", 27, "month") - 1, "monthly", 12)
  expect_continues(dates_from("2018-04-01", 20, "quarter") - 1, "quarterly", 4)
  days <- dates_from("2018-01-01", 1096)
  pick <- function(days, last) days[!duplicated(format(days, "%Y-%m"), fromLast = last)]
  for (last in c(TRUE, FALSE)) {
    expect_continues(pick(days[is_weekday(days)], last), "monthly", 12)
    expect_continues(pick(days[as.POSIXlt(days)$wday == 5], last), "monthly", 12)
  }
})

test_that("business days are regular, whichever days are open", {
  days <- dates_from("2021-11-01", 100)
  open <- days[is_weekday(days)]
  expect_continues(open, "business days", 5 * c(1, 365.25 / 7))
  expect_continues(open - 1, "business days", 5 * c(1, 365.25 / 7))
  expect_continues(days[as.POSIXlt(days)$wday != 0], "business days", 6 * c(1, 365.25 / 7))
  fridays <- dates_from("2021-01-01", 30, "week")
  fridays[c(14, 24)] <- fridays[c(14, 24)] - 1
  expect_continues(fridays, "weekly", 365.25 / 7)
})

test_that("date-times are regular across daylight saving, and keep their zone", {
  zone <- "America/New_York"
  from <- function(start, n, by) seq(as.POSIXct(start, tz = zone), by = by, length.out = n)
  expect_continues(from("2021-03-13", 60, "hour"), "hourly", c(24, 168))
  expect_continues(from("2021-11-06", 30, "hour"), "hourly", c(24, 168))
  expect_continues(from("2021-03-13", 200, "15 min"), "every 15 minutes", c(96, 672))
  expect_continues(from("2021-03-01", 40, "DSTday"), "daily", c(7, 365.25))
  expect_continues(from("2021-10-20 09:30", 22, "DSTday"), "daily", c(7, 365.25))
  expect_continues(from("2019-01-01", 30, "month"), "monthly", 12)
  readings <- paste(rep(dates_from("2021-03-12", 6), each = 4), sprintf("%02d:00", 6 * 0:3))
  expect_continues(as.POSIXct(readings, tz = zone), "every 6 hours", c(4, 28))
  utc_midnights <- .POSIXct(86400 * as.numeric(dates_from("2019-01-01", 30, "month")), zone)
  expect_continues(utc_midnights, "monthly", 12)
  expect_identical(read_as(as.POSIXlt(utc_midnights)), utc_midnights)
})

test_that("a midnight that does not exist moves forward", {
  series <- timed_series(as.POSIXct(paste0("2018-11-0", 1:3), tz = "America/Sao_Paulo"))
  expect_equal(format(future_times(series, 2), "%d %R"), c("04 01:00", "05 00:00"))
})

test_that("local clock text may skip an hour, but a repeated hour asks for offsets", {
  local <- function(start) format(as.POSIXct(start, tz = "Europe/Berlin") + 3600 * 0:47, "%F %R")
  expect_equal(timed_series(local("2021-03-27"))$calendar$label, "hourly")
  expect_message(timed_series(local("2021-10-30")), "2021-10-31 02:00.*offset")
})

test_that("numbers and durations continue their step", {
  expect_continues(1871:1900, "yearly", numeric())
  expect_continues(seq(0, 3, by = 0.1), "evenly spaced", numeric())
  expect_continues(1990 + 0:29 / 12, "monthly", 12)
  expect_continues(as.difftime(0:29, units = "hours"), "hourly", c(24, 168))
  expect_equal(timed_series(round(1990 + 0:29 / 12, 2))$periods, 12)
  jitter <- withr::with_seed(1, runif(50, -2, 2))
  expect_equal(timed_series(.POSIXct(60 * 1:50 + jitter, "UTC"))$calendar$label, "every minute")
  expect_identical(future_times(as_series(c(4, 1, 2)), 2), 4:5)
})

test_that("the time classes of other packages come back as they are", {
  skip_on_cran()
  withr::local_timezone("UTC")
  skip_if_not_installed("zoo")
  skip_if_not_installed("data.table")
  skip_if_not_installed("tsibble")
  months <- dates_from("2019-01-01", 30, "month")
  quarters <- dates_from("2019-01-01", 30, "quarter")
  expect_continues(data.table::as.IDate(months), "monthly", 12)
  expect_continues(zoo::as.yearmon(months), "monthly", 12)
  expect_continues(zoo::as.yearqtr(quarters), "quarterly", 4)
  expect_continues(tsibble::yearmonth(months), "monthly", 12)
  expect_continues(tsibble::yearquarter(quarters), "quarterly", 4)
  expect_continues(tsibble::yearweek(dates_from("2020-10-05", 30, "week")), "weekly", 365.25 / 7)
})

test_that("uneven times keep their rows, at positions in typical steps", {
  series <- timed_series(as.Date("2021-01-01") + c(0, 2, 4, 5, 11, 13))
  expect_equal(series$calendar[c("kind", "label")], list(kind = "uneven", label = "uneven times"))
  expect_equal(series$position, c(1, 2, 3, 3.5, 6.5, 7.5))
  expect_equal(series$periods, numeric())
  expect_equal(time_positions(series, future_times(series, 2)), c(8.5, 9.5))
  month_ends <- dates_from("2021-02-01", 9, "month") - 1
  series <- timed_series(month_ends[c(1:3, 6:7)])
  expect_equal(series$position, c(1:3, 6:7))
  expect_equal(future_times(series, 2), month_ends[8:9])
  expect_refusal(timed_series(c(-1e308, 0, 1e308)), "too far apart")
  expect_refusal(timed_series(.Date(1.6e12 + 1:3)), "too large")
})

test_that("times are shown in the user's units", {
  shown <- function(series, row) format_times(series, series$time[row])
  expect_equal(shown(as_series(Nile), c(28, NA)), c("1898", NA))
  expect_equal(shown(as_series(UKDriverDeaths), 169), "Jan 1983")
  expect_equal(shown(timed_series(1985 + c(0, 1, 4, 9, 11) / 12), 2), "Feb 1985")
  expect_equal(shown(as_series(UKgas), 93), "1983 Q1")
  expect_equal(shown(as_series(ts(1:9, frequency = 7)), 2), "1.143")
  expect_equal(shown(as_series(numeric(1e5)), 1e5), "100000")
  expect_equal(shown(timed_series(as.difftime(1:3, units = "days")), 2), "2 days")
  midnight <- as.POSIXct("2021-03-01", tz = "Asia/Tokyo")
  expect_equal(shown(timed_series(midnight + 86400 * 0:2), 1), "2021-03-01")
  expect_equal(shown(timed_series(midnight + 3600 * 0:2), 1), "2021-03-01 00:00")
  expect_equal(shown(timed_series(midnight + 0:2), 2), "2021-03-01 00:00:01")
})

test_that("times in newdata are read like those of the series, and checked", {
  days <- dates_from("2021-03-01", 31)
  series <- as_series(data.frame(day = format(days, "%m/%d/%Y"), y = sin(1:31)))
  ahead <- function(day, h = 2) future_times(series, h, data.frame(day = day))
  expect_equal(ahead(c("04/01/2021", "04/02/2021")), dates_from("2021-04-01", 2))
  expect_equal(ahead(as.POSIXct("2021-04-01", tz = "Asia/Tokyo"), 1), as.Date("2021-04-01"))
  expect_equal(future_times(series, 1, data.frame(other = 1)), as.Date("2021-04-01"))
  expect_warning(ahead(days[31] + c(1, 5)), "2021-04-02", class = "vsbt_warning_newdata")
  expect_refusal(ahead(days[31] + 0:1), "too early", "2021-03-31")
  expect_refusal(ahead(days[31] + c(1, NA)), "row 2")
  expect_refusal(ahead(days[31] + 1), "too few rows")
  expect_refusal(ahead(1:2), "class integer")
})
