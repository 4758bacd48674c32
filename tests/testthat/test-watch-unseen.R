test_that("a leap far beyond the history is refused unless it is meant", {
  watch <- vsbt_watch(vsbt(window(Nile, end = 1890)))
  expect_refusal(update(watch, 1100, time = 9891), "9891", "1890", "leap = TRUE")
  expect_refusal(update(watch, c(1100, NA, 1100), time = c(1891, 1982, 1893)), "1982", "1893")
  expect_identical(update(watch, 1100, time = 9891, leap = TRUE)$rows, 21L)
  expect_identical(update(watch, 1100, time = 1930)$rows, 21L)
  expect_refusal(update(watch, 1100, leap = NA), "`leap`")
})

test_that("a nearer mistyped time is taken back when earlier ones follow", {
  start <- vsbt_watch(vsbt(window(Nile, end = 1890)))
  watch <- update(start, 1100, time = 1921)
  rest <- window(Nile, start = 1891, end = 1910)
  expect_warning(watch <- update(watch, rest), "1921", class = "vsbt_warning_leap")
  expect_identical(watch, update(start, rest))
})

test_that("a watch that is ahead of its rows says so", {
  watch <- update(vsbt_watch(vsbt(window(Nile, end = 1890))), c(1100, 1000), time = 1921:1922)
  for (year in c(1891, 1890, 1800)) {
    expect_warning(
      stuck <- suppressMessages(update(watch, 7, time = year)),
      class = "vsbt_warning_unread"
    )
    expect_match(watch_text(stuck), sprintf("for %d was not read.*already at 1922", year))
  }
  expect_warning(
    suppressMessages(update(watch, c(7, 1100, 1000), time = c(1891, 1921:1922))), "for 1891"
  )
  expect_no_warning(suppressMessages(update(watch, c(1100, 1000), time = 1921:1922)))
  expect_identical(update(stuck, 1000), update(watch, 1000))
})

test_that("uneven times that nearly coincide are two rows, however they are sent", {
  time <- cumsum(c(exp(noise_of(60, 2)), 1e-5, 1e-6))
  y <- noise_of(62)
  start <- vsbt_watch(vsbt(y[1:60], time = time[1:60]))
  watch <- update(update(start, y[61], time = time[61]), y[62], time = time[62])
  expect_identical(watch, update(start, y[61:62], time = time[61:62]))
  expect_identical(suppressMessages(update(watch, y, time = signif(time, 15))), watch)
})

test_that("times without a zone keep the one in which they were read", {
  skip_on_cran()
  text <- format(dates_from("2024-01-01", 160))
  y <- 5 * (0:159 %% 7 > 4) + noise_of(160) / 4
  withr::local_timezone("America/New_York")
  days <- as.POSIXct(text)
  fit <- vsbt(y[1:120], time = days[1:120])
  start <- vsbt_watch(fit)
  expected <- update(start, y[121:160], time = days[121:160])
  expect_equal(nrow(vsbt_alarms(expected)), 0)
  forecast <- predict(fit, h = 3)
  released <- as_first_format(start)
  attr(released$series$time, "tzone") <- released$series$calendar$zone <- ""
  for (zone in c("Asia/Tokyo", "UTC", "America/Los_Angeles")) {
    withr::local_timezone(zone)
    expect_identical(predict(fit, h = 3), forecast)
    for (time in list(days, text, paste(text, "00:00"), as.POSIXct(text))) {
      expect_identical(suppressMessages(update(start, y, time = time)), expected)
      expect_identical(suppressMessages(update(released, y, time = time))$state, expected$state)
    }
  }
})

test_that("the session's zone is named even where `TZ` is not set", {
  withr::local_envvar(TZ = NA)
  hours <- as.POSIXct("2024-03-01") + 86400 * 0:300
  fixed <- as_series(noise_of(301), time = hours)$time
  expect_true(nzchar(time_zone(fixed)))
  expect_identical(format(fixed), format(hours))
})

test_that("replicates are the same rows one at a time, together or sent again", {
  skip_on_cran()
  time <- rep(1:60, each = 4)
  measured <- replace(noise_of(240), c(170, 200), noise_of(240)[c(169, 199)])
  for (y in list(measured, withr::with_seed(1, rpois(240, 2)), replace(measured, 182:183, NA))) {
    start <- suppressMessages(vsbt_watch(vsbt(y[1:160], time = time[1:160])))
    send <- function(watch, rows) update(watch, y[rows], time = time[rows])
    together <- send(start, 161:240)
    for (width in c(1, 6, 30)) {
      watch <- start
      for (row in 161:240) watch <- suppressMessages(send(watch, (row - width + 1):row))
      expect_identical(watch, together)
    }
    for (rows in list(240, 237:238, 239:240, 240:237)) {
      expect_message(
        suppressMessages(again <- send(together, rows), "vsbt_message_seen"),
        "cannot tell .* as sent again",
        class = "vsbt_message_replicates"
      )
      expect_identical(again, together)
    }
  }
})

test_that("a replicate that equals the last is taken with a message, and a blank one is filled", {
  y <- noise_of(120)
  start <- suppressMessages(vsbt_watch(vsbt(y, time = rep(1:40, each = 3))))
  one <- update(start, 0.5, time = 41)
  expect_message(two <- update(one, 0.5, time = 41), "as new", class = "vsbt_message_replicates")
  expect_identical(two, update(start, c(0.5, 0.5), time = c(41, 41)))
  with_late_row <- suppressMessages(update(one, c(7, 2), time = c(40, 41)))
  expect_identical(with_late_row, update(one, 2, time = 41))
  blank <- update(start, c(NA, 0.5, NA), time = rep(41, 3))
  expect_identical(
    suppressMessages(update(blank, c(y[120], 1, 0.5, -1), time = c(40, 41, 41, 41))),
    update(start, c(1, 0.5, -1), time = rep(41, 3))
  )
})
