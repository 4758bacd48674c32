effect_of <- function(fit, aspect = "level", ...) {
  effects <- vsbt_effects(fit, ...)
  effects[effects$aspect == aspect, ]
}

expect_covers <- function(effect, truth) {
  testthat::expect_length(effect$lower, length(truth))
  testthat::expect_true(all(effect$lower < truth & truth < effect$upper))
}

kinds_of <- function(draw, seeds = 10, ...) {
  vapply(seq_len(seeds), function(seed) {
    toString(vsbt_changes(vsbt(withr::with_seed(seed, draw()), ...))$kind)
  }, "")
}

after <- 1:200 > 100

test_that("the table has a row for each change and aspect, and agrees with vsbt_changes()", {
  fit <- plain_fit(Nile)
  effects <- vsbt_effects(fit)
  expect_named(effects, c(
    "index", "time", "aspect", "before", "after", "difference", "lower", "upper", "probability",
    "ratio", "ratio_lower", "ratio_upper"
  ))
  expect_equal(effects$aspect, c("level", "noise"))
  expect_equal(c(effects$before[1], effects$after[1]), c(mean(Nile[1:28]), mean(Nile[29:100])))
  expect_equal(effects$ratio, c(NA, effects$after[2] / effects$before[2]))
  changes <- vsbt_changes(fit)
  expect_equal(tail(names(changes), 6), c("kind", "size", "width", "rank", "main", "deviations"))
  expect_equal(changes[c("kind", "size")], data.frame(kind = "level", size = effects$difference[1]))
  expect_gt(effect_of(fit, level = 50)$lower, effects$lower[1])
  expect_named(vsbt_effects(plain_fit(noise_of(100))), names(effects))
})

test_that("an imposed change has the ordinary interval", {
  x <- 0.3 * after + noise_of(200)
  effect <- effect_of(plain_fit(x, known = 100))
  welch <- t.test(x[after], x[!after])$conf.int
  expect_equal(c(effect$lower, effect$upper), welch[1:2], tolerance = 0.02)

  time <- 1:200 - 100.5
  x <- x + time / 20 + after * time / 10
  fit <- vsbt(x, known = 100, order = 0, trend = TRUE, noise = "gaussian")
  effects <- vsbt_effects(fit)
  ordinary <- confint(lm(x ~ after * time))[c(2, 4), ]
  expect_equal(cbind(effects$lower, effects$upper)[1:2, ], unname(ordinary), tolerance = 0.02)
})

test_that("an imposed change where nothing happened has no kind", {
  expect_equal(vsbt_changes(plain_fit(rep(noise_of(100), 2), known = 100))$kind, "none")
})

test_that("the level is net of the season", {
  x <- ts(10 * sinpi(1:120 / 6) - 3 * (1:120 > 114) + noise_of(120) / 2, frequency = 12)
  fit <- vsbt(x)
  expect_equal(effect_of(fit)$difference, -3, tolerance = 0.15)
  expect_equal(with(summary(fit)$changes, level_after - level_before), -3, tolerance = 0.15)
})

test_that("the level is net of a regressor that moves the other way", {
  z <- noise_of(200, seed = 2) + 4 * after
  fit <- vsbt(y ~ z, data.frame(z, y = 2 * z - 3 * after + noise_of(200) / 2))
  expect_covers(effect_of(fit), -3)
  expect_equal(vsbt_changes(fit)$kind, "level")
  expect_equal(with(summary(fit)$changes, level_after - level_before), -3, tolerance = 0.15)
})

test_that("a regressor's effect is in its own units, under its own name", {
  level <- 100 * noise_of(200, seed = 2)
  y <- level * ifelse(after, 0.05, 0.01) + noise_of(200)
  fit <- plain_fit(y, xreg = cbind(level))
  effect <- effect_of(fit, "level.1")
  ordinary <- unname(confint(lm(y ~ after * level))[4, ])
  expect_equal(c(effect$lower, effect$upper) / ordinary, c(1, 1), tolerance = 0.005)
  expect_equal(vsbt_changes(fit)$kind, "level.1")
})

test_that("intervals widen with autocorrelation, whether or not the model has lags", {
  x <- ar_noise(2000, 0.6)
  # The long-run deviation is 1 / (1 - 0.6).
  width <- 2 * qnorm(0.975) * 2.5 * sqrt(2 / 1000)
  for (order in 0:1) {
    fit <- vsbt(x, known = 1000, order = order, min_length = 600)
    expect_equal(with(effect_of(fit), upper - lower), width, tolerance = 0.2)
  }
})

test_that("a clear change of one aspect is named as that alone", {
  skip_on_cran()
  expect_gte(mean(kinds_of(function() 3 * after + rnorm(200)) == "level"), 0.8)
  expect_gte(mean(kinds_of(function() cumsum(after) / 5 + rnorm(200)) == "slope"), 0.8)
  expect_gte(mean(kinds_of(function() rnorm(200, sd = 1 + 3 * after)) == "noise"), 0.8)
  flip <- function() c(arima.sim(list(ar = -0.6), 100), arima.sim(list(ar = 0.6), 100))
  expect_gte(mean(kinds_of(flip) == "dynamics"), 0.8)
})

test_that("in a random walk, a jump is a level and volatility is not", {
  fit <- vsbt(cumsum(noise_of(200)) + 15 * after, known = 100, order = 1)
  expect_covers(effect_of(fit), 15)
  expect_lt(with(effect_of(fit), upper - lower), 6)
  kinds <- kinds_of(function() cumsum(rnorm(200, sd = 1 + 3 * after)), order = 1)
  expect_lte(mean(grepl("level", kinds)), 0.2)
})

test_that("a level that is approached gradually is the one that is reached", {
  x <- stats::filter(noise_of(400) + 4 * (1:400 > 200), 0.8, "recursive")
  expect_covers(effect_of(vsbt(as.double(x), order = 1, trend = FALSE)), 4 / (1 - 0.8))
})

test_that("the season's amplitude includes what the regimes share", {
  x <- ts((2 + 3 * after) * sinpi(1:200 / 6) + noise_of(200) / 2, frequency = 12)
  effect <- effect_of(vsbt(x), "season")
  expect_equal(c(effect$before, effect$after), c(2, 5), tolerance = 0.05)
})

test_that("on a log scale the level has a ratio", {
  effect <- effect_of(plain_fit(exp(5 + noise_of(200) / 10) * (1 - after / 4), family = "log"))
  expect_true(effect$ratio_lower < 0.75 && 0.75 < effect$ratio_upper)
  expect_covers(effect, -exp(5) / 4)
})

test_that("log odds become rates and their ratio", {
  effects <- list(
    before = qlogis(0.2), after = qlogis(0.4), variance_before = 1 / 160, variance_after = 1 / 240,
    variance = 1 / 160 + 1 / 240, df = Inf, link = "logit", is_share = TRUE
  )
  sizes <- effect_sizes(effects, 0.95)
  wald <- prop.test(c(400, 200), c(1000, 1000), correct = FALSE)$conf.int
  expect_equal(c(sizes$lower, sizes$upper), wald[1:2], tolerance = 0.005)
  katz <- 2 * exp(c(0, -1, 1) * qnorm(0.975) * sqrt(0.6 / 400 + 0.8 / 200))
  expect_equal(unname(unlist(effect_ratios(effects, 0.95))), katz)
})

test_that("effects follow the units of the series, however extreme", {
  x <- clear_steps(c(0, 6))
  plain <- vsbt_effects(plain_fit(x))
  for (unit in c(1e-200, 1e200)) {
    expect_equal(vsbt_effects(plain_fit(x * unit))[4:8] / unit, plain[4:8], tolerance = 1e-4)
  }
})

test_that("`vary` leaves out what is shared", {
  expect_equal(vsbt_effects(vsbt(Nile, vary = "level", order = 1))$aspect, "level")
})

test_that("many fits give one long table, and wrong input is refused", {
  fits <- vsbt_many(list(nile = Nile, quiet = noise_of(50)))
  expect_equal(vsbt_effects(fits)[-1], vsbt_effects(fits$nile), ignore_attr = TRUE)
  expect_refusal(vsbt_effects(Nile), "`fit`")
  expect_refusal(vsbt_effects(fits, levle = 0.9), "Did you mean `level`?")
})

test_that("a factor for a tiny or a huge regressor is told, and is never NaN", {
  z <- noise_of(200)
  y <- 1 + withr::with_seed(2, rpois(200, exp(ifelse(1:200 > 100, 3 + 0.6 * z, 2 + 0.2 * z))))
  for (family in c("count", "log")) {
    fit_for <- function(unit) vsbt(y, xreg = cbind(z = z * unit), family = family)
    own_row <- function(effects) effects[effects$aspect == "z", ]
    plain <- own_row(vsbt_effects(fit_for(1)))
    told <- sprintf("of z rose from %.2f to %.2f", plain$before, plain$after)
    for (unit in c(1e-8, 1e20)) {
      words <- gsub(" +", " ", paste(capture.output(fit_for(unit)), collapse = " "))
      expect_match(words, paste("the factor for each", format(unit), told), fixed = TRUE)
    }
    expect_warning(tiny <- vsbt_effects(fit_for(1e-8)), "`z`", class = "vsbt_warning_overflow")
    expect_identical(unique(unlist(own_row(tiny)[c(4:8, 10:12)])), NA_real_)
    expect_equal(own_row(tiny)$probability, plain$probability)
    expect_false(anyNA(tiny[tiny$aspect == "level", ]))
    huge <- own_row(expect_silent(vsbt_effects(fit_for(1e20))))
    expect_equal(1e20 * huge$difference, log(plain$ratio))
    expect_equal(1e20 * huge$lower, log(plain$ratio_lower))
  }
})

test_that("a slope whose factor overflows has bounds that are numbers", {
  fit <- vsbt(exp(pmax(1:120 - 60, 0) / 10 + noise_of(120) / 20), family = "log", wander = FALSE)
  effects <- read_effects(fit)
  effects$after[effects$aspect == "slope"] <- 1000
  sizes <- lapply(effect_sizes(effects, 0.95), `[`, effects$aspect == "slope")
  expect_identical(c(sizes$after, sizes$lower, sizes$upper), c(Inf, -Inf, Inf))
})

test_that("the levels of several columns keep their size on a log scale, however small", {
  values <- exp(matrix(noise_of(200) / 10, 100) + (1:100 > 50))
  level_of <- function(unit) coef(vsbt(unit * values, family = "log"), type = "response")$level
  expect_equal(1e30 * level_of(1e-30), level_of(1), tolerance = 1e-6)
})
