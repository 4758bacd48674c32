test_that("each burst is one episode, with its rows, times and size", {
  days <- dates_from("2010-01-01", 3000)
  episodes <- vsbt_episodes(vsbt(steps_among_bursts(), time = days))
  expect_named(episodes, c("start", "end", "start_time", "end_time", "size", "probability"))
  expect_equal(episodes$start, burst_starts)
  expect_equal(episodes$end_time, days[burst_starts + 3])
  expect_equal(episodes$size, c(5, 9, 12, 4, -7, 10), tolerance = 0.02)
  expect_true(all(episodes$probability > 0.99))
})

test_that("a stray value is listed wherever it lies, and the last one is mentioned", {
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
  draws <- list(
    white = function() rnorm(500), persistent = function() arima.sim(list(ar = 0.7), 300),
    walk = function() cumsum(rnorm(300)), rare = function() rpois(300, 0.2),
    counts = function() rpois(300, 12), growth = function() exp(1:120 / 30 + rnorm(120, sd = 0.1))
  )
  for (draw in draws) {
    fits <- lapply(1:30, function(seed) vsbt(withr::with_seed(seed, draw())))
    listed <- vapply(fits, function(fit) nrow(vsbt_episodes(fit)), 0)
    expect_lte(sum(listed > 0), 3)
  }
  expect_equal(dim(vsbt_episodes(vsbt(rep(3, 50)))), c(0, 6))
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
