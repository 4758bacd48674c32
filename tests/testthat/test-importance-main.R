test_that("in a short, clean series every change is main", {
  fits <- list(
    vsbt(Nile), vsbt(steps_of(rep(60, 6), c(0, 2, 0, 12, 10, 13))),
    vsbt(noise_of(450) * rep(c(1, 3, 1), each = 150)),
    vsbt(c(ar_noise(150, 0.8), ar_noise(150, -0.6, 2)))
  )
  for (fit in fits) {
    expect_gt(length(main_of(fit)), 0)
    expect_true(all(vsbt_changes(fit)$main))
    expect_identical(vsbt_prune(fit), fit)
  }
})

test_that("lasting steps are main and rank first, and bursts and tiny shifts are not", {
  for (seed in 1:3) {
    changes <- vsbt_changes(vsbt(steps_among_bursts(seed)))
    expect_gte(nrow(changes), 14)
    expect_equal(changes$index[changes$main], c(1000, 2000))
    expect_setequal(changes$rank[changes$main], 1:2)
  }
})

test_that("the main changes do not depend on the units, on gaps or on absent dates", {
  skip_on_cran()
  x <- steps_among_bursts()
  for (same in list(-1e200 * x, 1e-200 * x, x + 1e9, replace(x, seq(7, 3000, 23), NA))) {
    expect_equal(main_of(vsbt(same)), c(1000, 2000))
  }
  days <- as.Date("2000-01-01") + c(1:400, 421:3020)
  expect_equal(main_of(vsbt(x, time = days)), c(1000, 2000))
})

test_that("every kind of fit tells a step from a burst", {
  skip_on_cran()
  level <- (1:600 > 400) + 3 * (1:600 %in% 151:155)
  fits <- withr::with_seed(1, list(
    log = vsbt(exp(level + rnorm(600, sd = 0.2)), family = "log"),
    count = vsbt(rpois(600, 5 * exp(level)), family = "count"),
    binomial = vsbt(rbinom(600, 80, plogis(level - 2)), trials = rep(80, 600)),
    wander = vsbt(12 * level + cumsum(rnorm(600, sd = 0.2)) + rnorm(600), wander = TRUE),
    joint = vsbt(cbind(a = 5 * level + rnorm(600), b = rnorm(600) - 4 * level))
  ))
  for (fit in fits) {
    expect_equal(main_of(fit), 400)
    episodes <- vsbt_episodes(fit)
    expect_true(any(episodes$start == 151 & episodes$end == 155))
    expect_changes(vsbt_prune(fit), 400)
  }
})

test_that("a fall that begins with a blip is told as a fall", {
  for (seed in 1:5) {
    x <- fall_through_a_blip(seed)
    fit <- vsbt(x)
    main <- subset(summary(fit)$changes, main)
    expect_equal(main$rank, 1)
    expect_equal(main$size, mean(x[505:1000]) - mean(x[1:500]), tolerance = 1e-3)
    expect_equal(main$level_after - main$level_before, main$size)
    expect_equal(main$noise_before, sd(x[1:500]), tolerance = 0.05)
    expect_equal(main$kind, "level")
    level <- subset(vsbt_effects(fit), index == main$index & aspect == "level")
    expect_equal(level$upper - level$lower, 2 * 1.96 * 0.15 * sqrt(2 / 500), tolerance = 0.2)
  }
})

test_that("the two ends of a dip rank together", {
  dips <- c(301:304, 701:705, 1201:1204)
  x <- replace(noise_of(1500), dips, noise_of(13, 2) - rep(c(14, 20, 9), c(4, 5, 4)))
  changes <- vsbt_changes(vsbt(x, noise = "gaussian"))
  expect_false(any(changes$main))
  expect_equal(changes$index[order((changes$rank + 1) %/% 2)], c(700, 705, 300, 304, 1200, 1204))
})

test_that("regimes that take turns are one steady state, and a change in how they do is main", {
  steady <- vsbt(withr::with_seed(1, duty_cycle(4000, 20, 20)))
  expect_gt(nrow(vsbt_changes(steady)), 100)
  expect_length(main_of(steady), 0)
  expect_equal(nrow(vsbt_episodes(steady)), 0)

  x <- withr::with_seed(1, c(duty_cycle(3000, 8, 40), duty_cycle(3000, 40, 8)))
  fit <- vsbt(x)
  main <- subset(vsbt_changes(fit), main)
  expect_equal(main$index, 3000, tolerance = 0.04)
  expect_match(main$kind, "^pattern, level")
  sides <- split(x, seq_along(x) > main$index)
  effects <- subset(vsbt_effects(fit), index == main$index)
  expect_equal(effects$before, c(mean(sides[[1]]), sd(sides[[1]])))
  expect_equal(effects$after, c(mean(sides[[2]]), sd(sides[[2]])))
  # The machine is on for 10 rows of 52, and then for 42.
  expect_true(effects$lower[1] < 10 * 32 / 52 && 10 * 32 / 52 < effects$upper[1])
})

test_that("a change of rhythm is main even where the mean and the spread stay", {
  x <- withr::with_seed(2, c(duty_cycle(3000, 4, 4), duty_cycle(3000, 40, 40)))
  expect_equal(main_of(vsbt(x)), 3000, tolerance = 0.04)
})

test_that("plain steps stay main in a long series with persistent noise, however many", {
  skip_on_cran()
  levels <- withr::with_seed(1, cumsum(sample(c(-1, 1), 70, TRUE) * runif(70, 7, 15)))
  x <- rep(levels, each = 9000) + ar_noise(630000, 0.6)
  expect_length(main_of(vsbt(x, order = 1, season = FALSE)), 69)
})

test_that("a known change is main, however small, and the paper's are not graded", {
  changes <- vsbt_changes(vsbt(steps_among_bursts(), known = 400))
  expect_equal(changes$index[changes$main], c(400, 1000, 2000))
  expect_equal(unique(vsbt_changes(vsbt_paper(clear_steps(c(0, 9)), max_depth = 2))$main), NA)
})

test_that("a regressor called pattern keeps its released name among the effects", {
  pattern <- noise_of(200, 2)
  fit <- vsbt(steps_of(c(100, 100), c(0, 8)) + 3 * pattern, xreg = cbind(pattern))
  expect_true("pattern" %in% vsbt_effects(fit)$aspect)
})

test_that("the averages of a steady state have intervals that cover under dependence", {
  skip_on_cran()
  fit <- vsbt(ar_noise(2000, 0.8), order = 0, trend = FALSE, wander = FALSE, season = FALSE)
  settings <- settings_with_cuts(fit, 1000)
  settings[c("known_roles", "known_grades")] <- list(c("steady", "steady"), "step")
  covers <- vapply(1:200, function(seed) {
    fit$series$value <- ar_noise(2000, 0.8, seed) * rep(1:2, each = 1000)
    effects <- vsbt_effects(fit_series(fit$series, settings, fit$arguments))
    truth <- c(0, 1 / sqrt(1 - 0.8^2))
    effects$lower < truth & truth < effects$upper
  }, logical(2))
  expect_true(all(rowMeans(covers) > 0.89 & rowMeans(covers) < 0.99))
})
