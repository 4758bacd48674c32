# The noise swells and ebbs about 1, and then about 3.
swelling_noise <- function(seed, df = 6) {
  scale <- rep(c(0.7, 1.3, 0.6, 2.2, 3.6, 2.4), each = 500)
  withr::with_seed(seed, scale * rt(3000, df))
}

main_effect <- function(fit, aspect) {
  changes <- vsbt_changes(fit)
  effects <- vsbt_effects(fit)
  effects[effects$index %in% changes$index[changes$main] & effects$aspect == aspect, ]
}

test_that("the noise of a main change is that of its two stretches, wherever it is read", {
  skip_on_cran()
  for (seed in 1:3) {
    x <- swelling_noise(seed)
    fit <- vsbt(x)
    noise <- main_effect(fit, "noise")
    expect_equal(noise$index, 1500, tolerance = 0.02)
    deviations <- as.vector(tapply(x, seq_along(x) > noise$index, sd))
    expect_equal(c(noise$before, noise$after), deviations, tolerance = 0.01)
    expect_gt(noise$probability, 0.9)
    result <- summary(fit)
    main <- result$changes$main
    expect_equal(result$changes$kind[main], "noise")
    expect_equal(result$changes$noise_before[main], noise$before)
    expect_equal(result$sides$spread_after[main], noise$after)
    said <- captures(paste(unwrapped(fit), collapse = " "), "noise rose from # to #")[[1]]
    expect_true(rounds_to(said, c(noise$before, noise$after)))
    expect_equal(main_effect(vsbt_prune(fit), "noise")[4:8], noise[4:8], ignore_attr = TRUE)
  }
})

test_that("that noise is net of a season and of small steps, and on the scale of the model", {
  skip_on_cran()
  x <- swelling_noise(1)
  deviations <- c(sd(x[1:1500]), sd(x[1501:3000]))
  fits <- list(
    vsbt(ts(x + 10 * sinpi(1:3000 / 6) + (1:3000 > 200), frequency = 12)),
    vsbt(1e200 * x), vsbt(exp(x / 10), family = "log"), vsbt(x, weights = rep(4, 3000))
  )
  units <- c(1, 1e200, 0.1, 2)
  for (i in seq_along(fits)) {
    noise <- subset(main_effect(fits[[i]], "noise"), abs(index - 1500) < 30)
    expect_equal(c(noise$before, noise$after) / units[i], deviations, tolerance = 0.03)
  }
})

test_that("a main change under Student noise is told by deviations, which no glitch moves", {
  x <- withr::with_seed(1, rt(2000, 5)) * rep(c(1, 3), each = 1000)
  for (series in list(x, replace(x, c(200, 500, 800), 1e6))) {
    fit <- vsbt(series, noise = "student")
    noise <- main_effect(fit, "noise")
    expect_equal(c(noise$before, noise$after), c(1, 3) * sqrt(5 / 3), tolerance = 0.06)
  }
})

test_that("an aspect that held is no more probable for being measured past an episode", {
  for (seed in 1:3) {
    fit <- vsbt(fall_through_a_blip(seed))
    expect_gt(main_effect(fit, "level")$probability, 0.99)
    expect_lt(main_effect(fit, "noise")$probability, 0.2)
  }
})

test_that("the averages beside a steady state are those of the values", {
  skip_on_cran()
  is_on <- c(rep_len(rep(0:1, c(40, 8)), 3000), rep_len(rep(0:1, c(8, 40)), 3000))
  on_sides <- function(x, effect, measure) as.vector(tapply(x, 1:6000 > effect$index, measure))
  counts <- withr::with_seed(1, rpois(6000, (5 + 20 * is_on) * exp(sinpi(1:6000 / 3.5))))
  level <- main_effect(vsbt(ts(counts, frequency = 7), family = "count"), "level")
  expect_equal(c(level$before, level$after), on_sides(counts, level, mean))
  x <- withr::with_seed(1, c(duty_cycle(3000, 8, 40), duty_cycle(3000, 40, 8)))
  noise <- main_effect(vsbt(x, weights = rep(4, 6000)), "noise")
  expect_equal(c(noise$before, noise$after), on_sides(x, noise, sd))
})
