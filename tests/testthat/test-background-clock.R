# Clocks in Berlin went back on 27 October 2024, and forward on 30 March 2025.
local_times <- function(from, n, by = "hour", zone = "Europe/Berlin") {
  seq(as.POSIXct(from, tz = zone), by = by, length.out = n)
}
day_wave <- function(time, zone = attr(time, "tzone")) {
  clock <- as.POSIXlt(time, tz = zone)
  10 + 5 * sinpi((clock$hour + clock$min / 60) / 12)
}

test_that("the evidence chooses between the local clock and UTC", {
  skip_on_cran()
  autumn <- local_times("2024-10-10", 840)
  times <- list(
    autumn, autumn[-(300:330)], local_times("2025-03-23", 1344, "15 min"),
    local_times("2024-09-20", 840, zone = "Australia/Lord_Howe"),
    autumn + withr::with_seed(1, runif(840, -1500, 1500))
  )
  for (time in times) {
    noise <- noise_of(length(time)) / 2
    for (clock in c("the local clock", "UTC")) {
      season <- day_wave(time, if (clock == "UTC") "UTC" else attr(time, "tzone"))
      fit <- vsbt(season + noise, time = time)
      expect_changes(fit, integer())
      expect_match(paste(capture.output(fit), collapse = " "), paste("by", clock))
      parts <- vsbt_components(fit)
      expect_lt(max(abs(parts$baseline + parts$season - season)), 0.3)
    }
  }
})

test_that("office hours, counts and several columns follow the local clock", {
  skip_on_cran()
  time <- local_times("2024-10-07", 1176)
  clock <- as.POSIXlt(time)
  is_open <- clock$hour %in% 9:17 & clock$wday %in% 1:5
  step <- 2 * (seq_along(time) > 800)
  expect_changes(vsbt(8 * is_open + step + noise_of(1176) / 2, time = time), 800)
  expect_changes(vsbt(withr::with_seed(1, rpois(1176, day_wave(time)^2 / 5)), time = time), NULL)
  both <- day_wave(time) + cbind(a = noise_of(1176, 1), b = noise_of(1176, 2)) / 2
  expect_changes(vsbt(both, time = time), NULL)
})

test_that("forecasts keep to the season's clock through its next change", {
  skip_on_cran()
  time <- local_times("2024-10-01", 4500)
  past <- 1:4200
  for (zone in c("Europe/Berlin", "UTC")) {
    season <- day_wave(time, zone)
    fit <- vsbt(season[past] + noise_of(4200) / 2, time = time[past])
    expect_lt(max(abs(predict(fit, h = 300)$mean - season[-past])), 0.3)
    expect_equal(vsbt_prune(fit, 0)$model$clock, fit$model$clock)
  }
  # Before the clocks have changed, a local time means the local clock.
  fit <- vsbt(day_wave(time)[1:600] + noise_of(600) / 2, time = time[1:600])
  expect_lt(max(abs(predict(fit, h = 100)$mean - day_wave(time)[601:700])), 0.3)
})

test_that("a watch learns at the first change of the clocks which one its season follows", {
  time <- local_times("2024-09-12", 1500)
  for (zone in c("Europe/Berlin", "UTC")) {
    x <- day_wave(time, zone) + noise_of(1500) / 2
    watch <- vsbt_watch(vsbt(x[1:1000], time = time[1:1000]), arl = 1e4)
    expect_equal(nrow(vsbt_alarms(update(watch, x[-(1:1000)], time = time[-(1:1000)]))), 0)
  }
})

test_that("times with offsets keep their local clock", {
  time <- local_times("2024-10-10", 840)
  text <- format(time, "%Y-%m-%dT%H:%M:%S%z")
  expect_message(fit <- vsbt(day_wave(time) + noise_of(840) / 2, time = text), "no time zone")
  expect_changes(fit, integer())
  expect_equal(fit$model$clock, "local")
})
