two_days <- as.POSIXct("2021-02-28", tz = "UTC") + 3600 * 0:47

test_that("packed date-times are times, as numbers and as text", {
  withr::local_timezone("Asia/Tokyo")
  for (format in c("%Y%m%d%H", "%Y%m%d%H%M", "%Y%m%d%H%M%S", "%Y%m%d%H%M%S000")) {
    text <- format(two_days, format)
    for (time in list(text, factor(text), as.double(text))) {
      expect_equal(read_as(time), two_days, tolerance = 0, info = format)
    }
  }
  expect_equal(read_as(2021022800L + 0:23), two_days[1:24], tolerance = 0)
  expect_equal(read_as(c(2021022823, 2021022824, 2021030101)), two_days[24:26], tolerance = 0)
  old <- as.POSIXct("1850-01-01", tz = "UTC") + 6 * 3600 * 0:9
  expect_equal(read_as(as.double(format(old, "%Y%m%d%H"))), old, tolerance = 0)
  for (mark in c("", ".")) {
    fine <- read_as(paste0("20210228000000", mark, c("001", "002", "003")))
    expect_equal(as.double(fine) - as.double(two_days[1]), 1:3 / 1000, tolerance = 1e-3)
  }
})

test_that("counters and epoch times stay numbers", {
  plain <- list(
    2021030100 + 0:25, 2021030100 + 0:999, 202103010000 + 0:99, 20210301000000 + 0:60,
    1801010100 + 0:20, 1801010100 + 100 * 0:9, 2e9 + 1:20, 1614556800 + 3600 * 0:99,
    1901010100 + cumsum(rep(c(1, 7, 60), 50)), 1901010100000 + 1000 * 0:9, 2021030100.5 + 0:9
  )
  for (numbers in plain) expect_identical(read_as(numbers), numbers)
})

test_that("one mistyped stamp does not turn the others into numbers", {
  stamps <- as.double(format(two_days[1] + 3600 * 0:99, "%Y%m%d%H"))
  expect_refusal(read_as(replace(stamps, 30, 2021033205)), "2021033205 in row 30")
})

test_that("the date-times of logs, shells and databases are read", {
  skip_on_cran()
  formats <- c(
    "%a %b %e %T %Y", "%a %b %e %T UTC %Y", "%a %b %d %T +0000 %Y", "%a %b %e %T %Y +0000",
    "%a %b %e %I:%M:%S %p UTC %Y", "%d/%b/%Y:%T +0000", "[%d/%b/%Y:%T +0000]", "%d%b%Y:%T",
    "%d%b%Y:%R", "%a, %d %b %Y %T +0000", "%a %b %d %Y %T GMT+0000 (Greenwich Mean Time)",
    "%F %T +0000 UTC", "%Y:%m:%d %T", "%B %e, %Y at %I:%M %p", "%d-%b-%Y %I.%M.%S.000000 %p",
    "%F-%H.%M.%S", "%F_%H-%M-%S", "%Y%m%d_%H%M", "%Y%m%d %H%M%S", "%Y%m%d %R", "%Y%m%d%H%M%SZ",
    "%Y%m%d%H%M%S +0000", "%m/%d/%Y %I %p"
  )
  for (format in formats) {
    text <- spell_dates(two_days, format)
    expect_equal(read_as(text), two_days, tolerance = 0, info = format)
    expect_equal(read_as(toupper(text)), two_days, tolerance = 0, info = format)
    expect_true(looks_like_times(text), info = format)
  }
  ahead <- read_as(spell_dates(two_days, "%d/%b/%Y:%T +0100"))
  expect_equal(as.double(ahead), as.double(two_days) - 3600, tolerance = 0)
  expect_refusal(read_as(sprintf("01JAN2021:%d:00:00", 22:25)), "01JAN2021:25:00:00")
})

test_that("any kind of space may part the fields", {
  text <- spell_dates(two_days, "%b %d, %Y, %I:%M %p")
  for (space in c("\u202f", "\u00a0", "\u2009")) {
    expect_equal(read_as(gsub(" ", space, text)), two_days, tolerance = 0)
    expect_equal(as.double(read_as(paste0(1:3, ":00", space, "PM"))), 3600 * 13:15)
  }
  latin <- iconv(gsub(" ", "\u00a0", text), "UTF-8", "latin1")
  expect_equal(read_as(latin), two_days, tolerance = 0)
})

test_that("packed times serve wherever times are taken", {
  hours <- two_days[1] + 3600 * 0:99
  table <- data.frame(stamp = as.double(format(hours, "%Y%m%d%H")), y = noise_of(100))
  fit <- vsbt(table[1:90, ], known = table$stamp[40])
  expect_equal(vsbt_changes(fit)$time, hours[40], tolerance = 0)
  expect_equal(fit$series$calendar$holes, 0)
  expect_equal(vsbt_impact(fit, at = "2021030203", until = 2021030205)$time, hours[53:54])
  expect_equal(predict(fit, newdata = table[91:92, ])$time, hours[91:92], tolerance = 0)
  expect_equal(plot_view(fit$series, table$stamp[c(10, 60)])$limits, hours[c(10, 60)])
  table$stamp <- format(hours, "%Y%m%d%H%M%S")
  expect_equal(vsbt(table)$series$time, hours, tolerance = 0)
  expect_equal(vsbt(setNames(table$y, table$stamp))$series$time, hours, tolerance = 0)
  expect_equal(vsbt(cbind(table, when = hours + 1), "y")$series$time_name, "when")
  watch <- vsbt_watch(vsbt(table[1:90, ]))
  expect_equal(update(watch, table$y[91], time = table$stamp[91]), update(watch, table[91, ]))
})

test_that("a series of durations takes a duration in any units", {
  skip_on_cran()
  minutes <- as.difftime(30 * 1:40, units = "mins")
  x <- noise_of(40) + 5 * (1:40 > 20)
  tens <- list(
    minutes[20], as.difftime(10, units = "hours"), as.difftime(10 / 24, units = "days"), "10:00",
    structure(36000, units = "secs", class = c("hms", "difftime")),
    structure(36000L, class = "ITime")
  )
  for (time in list(minutes, sprintf("%d:%02d", 1:40 %/% 2, 1:40 %% 2 * 30))) {
    for (ten in tens) {
      fit <- vsbt(x, time, known = ten)
      expect_equal(fit$known, 20)
      expect_equal(nrow(vsbt_impact(fit, at = ten, until = minutes[25])), 5)
    }
  }
  expect_equal(nrow(vsbt_impact(vsbt(x, minutes, known = minutes[c(10, 20)]), minutes[20])), 20)
  expect_equal(plot_view(fit$series, minutes[c(3, 9)])$last, 9)
  expect_refusal(vsbt(x, known = minutes[20]), "`known`")
})
