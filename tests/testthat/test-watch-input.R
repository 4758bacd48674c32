shop <- withr::with_seed(1, data.frame(
  day = dates_from("2024-01-01", 160), price = runif(160, 1, 2), visits = sample(50:99, 160, TRUE),
  kind = rep(c("plain", "sale"), 80), noise = rnorm(160)
))
shop$sales <- exp(3 - shop$price + (shop$kind == "sale") + (1:160 > 140) + shop$noise / 10)
shop$won <- withr::with_seed(1, rbinom(160, shop$visits, 0.2 + 0.3 * (1:160 > 140)))
shop$lost <- shop$visits - shop$won
past <- shop[1:120, ]
future <- shop[121:160, ]

expect_change_after <- function(watch, time) {
  alarms <- vsbt_alarms(watch)
  expect_equal(alarms$after_time[alarms$type == "change"], time)
}

test_that("new rows come in any form that the history did", {
  watch <- vsbt_watch(vsbt(past, value = "won", trials = "visits"))
  whole <- update(watch, future)
  expect_change_after(whole, shop$day[140])
  as_text <- transform(future, day = format(day), won = as.character(won))
  named <- stats::setNames(future$won, future$day)
  for (same in list(
    update(watch, as_text), update(watch, future[40:1, ]), update(watch, as.list(future)),
    update(watch, future$won, trials = future$visits), update(watch, named, trials = future$visits),
    update(watch, future$won, time = future$day, trials = future$visits),
    update(watch, transform(future, when = day, n = visits)[-c(1, 3)], time = "when", trials = n)
  )) {
    expect_identical(same, whole)
  }
  expect_identical(update(whole, future[0, ]), whole)
  skip_if_not_installed("xts")
  columns <- xts::xts(future[c("won", "visits")], future$day)
  expect_identical(vsbt_alarms(update(watch, columns)), vsbt_alarms(whole))
})

test_that("one row may have its time as text", {
  text <- transform(shop, day = format(day, "%d/%m/%Y"))
  watch <- vsbt_watch(vsbt(text[1:122, ], value = "noise", xreg = "price"))
  row <- update(watch, text[123, ], xreg = "price")
  expect_equal(utils::tail(row$series$time, 1), as.Date("2024-05-02"))
  expect_identical(update(watch, text$noise[123], time = "02/05/2024", xreg = text$price[123]), row)
})

test_that("a formula is applied to the new rows", {
  skip_on_cran()
  for (fit in list(
    vsbt(log(sales) ~ price + kind, past), vsbt(cbind(log(sales), noise) ~ price + kind, past),
    vsbt(cbind(won, lost) ~ 1, past, family = "binomial")
  )) {
    watch <- vsbt_watch(fit)
    for (row in 1:40) watch <- update(watch, future[row, ])
    expect_change_after(watch, shop$day[140])
  }
})

test_that("rows that were seen are skipped with a message", {
  watch <- vsbt_watch(vsbt(window(UKDriverDeaths, end = c(1979, 12))))
  expect_message(
    overlapping <- update(watch, window(UKDriverDeaths, start = 1979)),
    "Skipped 12 rows: the watch has already seen up to Dec 1979",
    class = "vsbt_message_seen"
  )
  expect_equal(overlapping, update(watch, window(UKDriverDeaths, start = 1980)))
  expect_identical(suppressMessages(update(overlapping, UKDriverDeaths)), overlapping)
  x <- steps_of(c(120, 40), c(0, 5))
  plain <- vsbt_watch(vsbt(x[1:100]))
  expect_identical(suppressMessages(update(plain, x, time = 1:160)), update(plain, x[101:160]))
})

test_that("an absent row is a missing one", {
  x <- ar_noise(700, 0.8) + 9 * (1:700 > 650)
  days <- dates_from("2020-01-01", 700)
  watch <- vsbt_watch(vsbt(x[1:600], time = days[1:600]))
  gone <- c(610:630, 640)
  absent <- update(watch, x[-c(1:600, gone)], time = days[-c(1:600, gone)])
  missing <- update(watch, replace(x, gone, NA)[-(1:600)])
  expect_equal(vsbt_alarms(absent)[c("time", "size")], vsbt_alarms(missing)[c("time", "size")],
    tolerance = 0.01
  )
  expect_change_after(absent, days[650])
  expect_identical(update(watch, NA)$rows, 601L)
})

test_that("uneven times and several rows of one time go on as they were", {
  skip_on_cran()
  x <- steps_of(c(150, 30), c(0, 6))
  uneven <- cumsum(exp(noise_of(180, 2)))
  expect_change_after(watch_of(x, 120, args = list(time = uneven)), uneven[150])
  days <- rep(dates_from("2024-01-01", 60), each = 3)
  watch <- start <- suppressMessages(start_on(list(x = x, time = days), 120))
  for (row in 121:180) watch <- update(watch, x[row], time = days[row])
  expect_change_after(watch, days[150])
  expect_identical(watch, suppressMessages(update(start, x, time = days)))
})

test_that("one row of a matrix may come as a vector, and columns in any order", {
  x <- cbind(a = noise_of(60), b = noise_of(60, 2) + 100)
  watch <- vsbt_watch(vsbt(x[1:50, ]))
  expect_identical(update(watch, x[51, 2:1]), update(watch, unname(x[51, , drop = FALSE])))
  expect_refusal(update(watch, cbind(a = 1, c = 2)), "no column `b`")
  expect_refusal(update(watch, 1:3), "no column `a`, `b`")
})

test_that("bad rows are refused, with their cause", {
  skip_on_cran()
  watch <- vsbt_watch(vsbt(won ~ price + kind, past, trials = "visits"))
  spoil <- function(...) update(watch, transform(future, ...))
  expect_refusal(spoil(won = NULL), "no column `won`")
  expect_refusal(spoil(won = NULL, price = NULL, noise = NULL, sales = NULL), "no column `won`")
  expect_refusal(spoil(day = NULL), "no column `day`")
  expect_refusal(spoil(price = NULL), "no column `price`")
  expect_refusal(spoil(visits = NULL), "varying `trials`")
  expect_refusal(spoil(kind = "closed"), "new level")
  expect_refusal(spoil(won = Inf), "infinite")
  expect_refusal(spoil(won = "n/a"), "not a plain number")
  expect_refusal(spoil(won = 500), "In `newdata`", "cannot exceed trials")
  expect_refusal(spoil(day = day[1]), "is repeated")
  expect_refusal(spoil(day = replace(day, 3, NA)), "missing (NA) in row 3")
  expect_refusal(update(watch, future$won), "need theirs")
  expect_refusal(update(watch, future, exposure = 1), "no exposure")
  expect_refusal(update(watch, mean), "`newdata` must be")
  expect_refusal(update(watch), "no new rows")
  expect_refusal(update(watch, future, arl = 5), "no argument `arl`")
  expect_refusal(update(vsbt_watch(vsbt(Nile)), UKgas), "frequency 4")
  expect_refusal(update(vsbt_watch(vsbt(discoveries)), 2.5), "history was read as", "whole number")
})

test_that("bad arguments are refused", {
  fit <- vsbt(Nile)
  expect_refusal(vsbt_watch(Nile), "`fit` must be")
  expect_refusal(vsbt_watch(fit, arl = 2), "`arl`")
  expect_refusal(vsbt_watch(fit, min_size = -1), "`min_size`")
  expect_refusal(vsbt_watch(fit, rebase = NA), "`rebase`")
  expect_refusal(vsbt_watch(vsbt_paper(Nile, max_depth = 1)), "vsbt_paper")
  expect_refusal(vsbt_alarms(fit), "a watch from vsbt_watch()")
})
