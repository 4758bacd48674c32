wave_of <- function(time, period) sin(2 * pi * time / period)
hourly <- function(count) as.POSIXct("2023-01-02", tz = "UTC") + 3600 * (seq_len(count) - 1)
is_open <- function(row) (row - 1) %% 24 %in% 8:16 & (row - 1) %% 168 < 120

test_that("a period is found, whole or not, beside a shift of any size", {
  for (case in list(c(period = 40, shift = 2), c(period = 23.37, shift = 80))) {
    x <- 2 * wave_of(1:700, case[["period"]]) + steps_of(c(300, 400), c(0, case[["shift"]]))
    fit <- vsbt(x)
    expect_changes(fit, 300, 3)
    expect_equal(fit$model$season, case[["period"]], tolerance = 0.003)
    truth <- case[["shift"]] + 2 * wave_of(701:740, case[["period"]])
    expect_lt(max(abs(predict(fit, h = 40)$mean - truth)), 0.6)
  }
})

test_that("a period that the calendar misses is found, and a long one in a long series", {
  x <- 4 * (1:500 %% 7 > 4) + 2 * wave_of(1:500, 29.53) + noise_of(500)
  fit <- vsbt(x, time = as.Date("2020-01-01") + 1:500)
  expect_equal(fit$model$season, c(7, 29.53), tolerance = 0.005)
  expect_identical(vsbt(wave_of(1:30000, 1440) + noise_of(30000))$model$season, 1440)
})

test_that("red noise, pseudo-cycles and regimes that take turns have no period", {
  skip_on_cran()
  for (seed in 1:4) {
    for (ar in list(0.9, c(1.8, -0.9))) expect_length(vsbt(ar_noise(500, ar, seed))$model$season, 0)
    expect_length(vsbt(cumsum(noise_of(500, seed)))$model$season, 0)
  }
  fit <- vsbt(steps_of(rep(50, 10), rep(c(0, 3), 5)))
  expect_length(fit$model$season, 0)
  expect_changes(fit, 1:9 * 50, 2)
  expect_equal(vsbt_segments(fit)$regime, rep(1:2, 5))
})

test_that("office hours are a timetable of levels and noise", {
  rows <- 1:1008
  x <- 30 * is_open(rows) + noise_of(1008) * (1 + 3 * is_open(rows)) + 4 * (rows > 600)
  fit <- vsbt(replace(x, c(50, 333:340), NA), time = hourly(1008))
  expect_changes(fit, 600, 6)
  expect_match(describe_season(fit$model), "168 with sharp edges (in the noise too)", fixed = TRUE)
  ahead <- 1008 + 1:168
  expect_lt(max(abs(predict(fit, h = 168)$mean - 4 - 30 * is_open(ahead))), 1.5)
  variance <- season_variance_at(fit, ahead)
  ratio <- mean(variance[is_open(ahead)]) / mean(variance[!is_open(ahead)])
  expect_equal(ratio, 16, tolerance = 0.3)
  expect_changes(vsbt(x), 600, 6)
})

test_that("noise may follow the season, down to none at all", {
  fit <- vsbt(noise_of(720) * exp(wave_of(1:720, 24)), time = hourly(720))
  expect_changes(fit, integer())
  expect_lt(max(abs(log(season_variance_at(fit, 1:24)) - 2 * wave_of(1:24, 24))), 0.4)
  sun <- pmax(wave_of(1:480 - 6.5, 24), 0) * withr::with_seed(1, runif(480, 0.4, 1))
  expect_changes(vsbt(sun, time = hourly(480)), integer())
})

test_that("at uneven times the season is that of least squares on the real time", {
  day <- withr::with_seed(1, sort(sample(3000, 200)))
  x <- 5 * wave_of(day, 365.25) + noise_of(200)
  fit <- vsbt(x, time = as.Date("2010-01-01") + day, order = 0, trend = FALSE, noise = "gaussian")
  plain <- lm(x ~ wave_of(day, 365.25) + wave_of(day + 365.25 / 4, 365.25))
  expect_lt(max(abs(fitted(fit) - fitted(plain))), 0.05)
})

test_that("`season = TRUE` keeps the calendar's periods, and needs some", {
  expect_equal(vsbt(ts(noise_of(60), frequency = 12), season = TRUE)$model$season, 12)
  expect_error(vsbt(noise_of(60), season = TRUE), "no calendar", class = "vsbt_error")
  short <- ts(noise_of(20), frequency = 12)
  expect_error(vsbt(short, season = TRUE), "two cycles", class = "vsbt_error")
})

test_that("a refit with known changes finds the same season", {
  rows <- 1:1008
  x <- 30 * is_open(rows) + noise_of(1008) * (1 + 3 * is_open(rows)) + 4 * (rows > 600)
  cycle <- 2 * wave_of(rows, 37.7) + noise_of(1008) + 4 * (rows > 600)
  step <- 9 * (rows > 200)
  for (fit in list(vsbt(x + step, time = hourly(1008)), vsbt(cycle + step))) {
    pruned <- vsbt_prune(fit, n = 1)
    expect_equal(nrow(vsbt_changes(pruned)), 1)
    expect_identical(describe_season(pruned$model), describe_season(fit$model))
  }
})
