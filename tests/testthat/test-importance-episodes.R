test_that("each burst is one episode, with its rows, times and size", {
  days <- dates_from("2010-01-01", 3000)
  episodes <- vsbt_episodes(vsbt(steps_among_bursts(), time = days))
  expect_named(episodes, c(
    "start", "end", "start_time", "end_time", "size", "probability", "peak", "peak_time"
  ))
  expect_equal(episodes$start, burst_starts)
  expect_equal(episodes$end_time, days[burst_starts + 3])
  expect_equal(episodes$size, c(5, 9, 12, 4, -7, 10), tolerance = 0.02)
  expect_true(all(episodes$probability > 0.99))
})

test_that("a stray value is listed wherever it lies, and the last one is mentioned", {
  skip_on_cran()
  for (n in c(12, 20, 61, 400)) {
    for (row in c(1, n %/% 2, n)) {
      episodes <- vsbt_episodes(vsbt(replace(100 + noise_of(n, n), row, 130)))
      expect_equal(c(episodes$start, episodes$end), c(row, row))
      expect_equal(episodes$size, 30, tolerance = 0.1)
    }
  }
  fit <- vsbt(c(100 + noise_of(60), 130))
  for (show in list(identity, summary)) expect_output(print(show(fit)), "last value, at 61, is 130")
})

test_that("noise alone seldom has an episode", {
  skip_on_cran()
  draws <- list(
    white = function() rnorm(500), persistent = function() arima.sim(list(ar = 0.7), 300),
    walk = function() cumsum(rnorm(300)), rare = function() rpois(300, 0.2),
    counts = function() rpois(300, 12), growth = function() exp(1:120 / 30 + rnorm(120, sd = 0.1)),
    rate = function() rpois(260, 6 * exp(arima.sim(list(ar = 0.9), 260, sd = 0.2))),
    wave = function() 5 * sin(1:300 / 20) + cumsum(rnorm(300, sd = 0.3)) + rnorm(300)
  )
  for (draw in draws) {
    fits <- lapply(1:30, function(seed) vsbt(withr::with_seed(seed, draw())))
    listed <- vapply(fits, function(fit) nrow(vsbt_episodes(fit)), 0)
    expect_lte(sum(listed > 0), 3)
  }
  expect_equal(dim(vsbt_episodes(vsbt(rep(3, 50)))), c(0, 8))
})

test_that("a spike under lags has no echo, and a shock that lasts is no episode", {
  walk <- cumsum(noise_of(400))
  episodes <- vsbt_episodes(vsbt(walk + 15 * (1:400 == 200), order = 1, max_depth = 0))
  expect_equal(c(episodes$start, episodes$end), c(200, 200))
  expect_equal(nrow(vsbt_episodes(vsbt(walk + 15 * (1:400 > 200), order = 1, max_depth = 0))), 0)
})

test_that("a value can stray from its season, and counts stray as rates", {
  x <- ts(10 * sin(1:240 * pi / 6) + noise_of(240) - 12 * (1:240 == 99), frequency = 12)
  expect_equal(vsbt_episodes(vsbt(x))$start, 99)
  expect_equal(vsbt_episodes(vsbt(x))$size, -12, tolerance = 0.1)
  hours <- rep_len(c(100, 400, 1600), 300)
  count <- replace(withr::with_seed(1, rpois(300, hours / 10)), 100, 60)
  episodes <- vsbt_episodes(vsbt(count, exposure = hours))
  expect_equal(episodes$start, 100)
  expect_equal(episodes$size, 0.5, tolerance = 0.02)
})

test_that("an outage is an episode and bounds main changes, but a regime that stays long is not", {
  outage <- vsbt(steps_of(c(1500, 80, 1500), c(50, 0, 50)))
  expect_equal(main_of(outage), c(1500, 1580))
  expect_equal(unlist(vsbt_episodes(outage)[c("start", "end")]), c(start = 1501, end = 1580))
  expect_equal(nrow(vsbt_episodes(vsbt(steps_of(c(500, 300, 500), c(50, 0, 50))))), 0)
})

test_that("a flurry of brief segments is one episode, even beside a short regime", {
  x <- steps_of(c(2000, rep(6, 5), 40, 2000), c(0, 90, 30, 150, 60, 200, 8, 0))
  episodes <- vsbt_episodes(vsbt(x, order = 0, trend = FALSE))
  expect_equal(episodes$start, 2001)
  expect_gte(episodes$end, 2030)
})

test_that("rows on the way to a new level are no episode, but a blip on the way is", {
  fit <- vsbt(steps_of(c(400, 5, 400), c(0, 20, 40)), gradual = FALSE, order = 0)
  expect_changes(fit, c(400, 405))
  expect_equal(nrow(vsbt_episodes(fit)), 0)
  expect_equal(subset(vsbt_changes(fit), main)$size, 40, tolerance = 0.01)
  expect_equal(vsbt_episodes(vsbt(fall_through_a_blip()))$size, 6.5, tolerance = 0.05)
})

test_that("several series give a long table that names the one with the episode", {
  x <- cbind(a = noise_of(400), b = noise_of(400, 2) + 15 * (1:400 %in% 201:205))
  for (fit in list(vsbt(x), vsbt_many(x))) {
    expect_equal(vsbt_episodes(fit)[1:3], data.frame(series = "b", start = 201, end = 205))
  }
  expect_refusal(vsbt_episodes(x), "`fit`")
  expect_error(vsbt_episodes(vsbt(Nile), level = 0.9), class = "vsbt_error")
})

test_that("the peak is the furthest departure, with its sign and time, in every kind of fit", {
  skip_on_cran()
  days <- dates_from("2020-01-01", 400)
  x <- 50 + noise_of(400) - replace(numeric(400), 201:204, c(12, 15, 30, 14))
  both <- cbind(a = noise_of(400, 2), b = x)
  fits <- list(
    vsbt(x, time = days), vsbt(x, time = days, wander = TRUE), vsbt(both, time = days),
    vsbt(x, time = days, family = "log"), vsbt_many(both, time = days),
    vsbt_prune(vsbt(x, time = days), 0),
    suppressMessages(vsbt(rep(x, each = 2), time = rep(days, each = 2)))
  )
  for (fit in fits) {
    episodes <- vsbt_episodes(fit)
    expect_equal(episodes$peak, x[203] - 50, tolerance = 0.05)
    expect_equal(episodes$peak_time, days[203])
  }
})

test_that("episodes are told and ringed by their peak, and swings as swings", {
  skip_on_cran()
  x <- noise_of(1000)
  x[301:306] <- c(9, -25, 14, -8, 11, -7)
  x[701:704] <- 12
  fit <- vsbt(x)
  expect_equal(vsbt_episodes(fit)$peak, c(-25, 12), tolerance = 0.02)
  expect_says(fit, "2 episodes: the largest, 301 to 306, swung between -25 (at 302) and 14")
  rings <- utils::tail(drawn(autoplot(fit, "series"), "GeomPoint"), 1)[[1]]
  expect_equal(rings$y, c(-25, 12))
})

test_that("an outbreak is an episode of about its weeks, whatever takes it up", {
  skip_on_cran()
  weeks <- 1:260
  rates <- list(
    flat = rep(4, 260), season = 4 * exp(sinpi(weeks / 26) / 2),
    drift = 4 * exp(withr::with_seed(1, arima.sim(list(ar = 0.97), 260, sd = 0.1)))
  )
  shapes <- list(c(12, 10), c(4, 14, 15, 6), c(4, 7, 10, 12, 10, 8, 6, 4))
  for (kind in names(rates)) {
    for (shape in shapes) {
      rows <- 120 + seq_along(shape)
      rate <- as.double(rates[[kind]]) * replace(rep(1, 260), rows, shape)
      x <- withr::with_seed(length(shape), rpois(260, rate))
      if (kind == "season") x <- ts(x, frequency = 52)
      for (wander in list("auto", TRUE)) {
        episodes <- vsbt_episodes(vsbt(x, wander = wander))
        expect_equal(nrow(episodes), 1)
        expect_lte(max(abs(c(episodes$start, episodes$end) - range(rows))), 2)
        expect_equal(episodes$peak, max((x - rates[[kind]])[rows]), tolerance = 0.15)
      }
    }
  }
})

test_that("a burst that a drift follows is measured from the level beside it", {
  level <- 20 + cumsum(noise_of(300, 3))
  x <- level + replace(numeric(300), 151:157, c(7, 14, 21, 27, 21, 14, 7))
  fit <- vsbt(x, wander = TRUE, max_depth = 0, noise = "gaussian", order = 0)
  expect_gt(vsbt_components(fit)$baseline[154] - level[154], 20)
  episodes <- vsbt_episodes(fit)
  expect_equal(episodes$peak_time, 154)
  expect_equal(episodes$peak, 27, tolerance = 0.15)
})

test_that("the faint months after an outbreak make no regime of it, and are no part of it", {
  rate <- c(rep(2, 400), 12, 42, 45, 18, 5 * 0.97^(1:26), rep(2, 100))
  for (seed in 1:5) {
    x <- withr::with_seed(seed, rpois(530, rate))
    fit <- vsbt(x, trend = TRUE, wander = FALSE, min_length = 15)
    expect_gte(diff(vsbt_changes(fit)$index), 15)
    expect_length(main_of(fit), 0)
    expect_lte(max(abs(unlist(vsbt_episodes(fit)[c("start", "end")]) - c(401, 404))), 3)
  }
})
