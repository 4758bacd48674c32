# Counts change in whatever measurements do, and drift as they do.

flipping <- rates_of(c(110, 90), c(0.5, -0.5))

test_that("a regressor's coefficient may flip in counts and in successes", {
  z <- noise_of(200, 3)
  fits <- list(
    vsbt(counts_of(20 * exp(flipping * z)), xreg = cbind(z), family = "count"),
    vsbt(successes_of(80, plogis(flipping * z)), xreg = cbind(z), trials = 80)
  )
  for (fit in fits) {
    expect_changes(fit, 110, within = 2)
    expect_equal(vsbt_changes(fit)$kind, "z")
    expect_equal(unname(coef(fit)[, "z"]), c(0.5, -0.5), tolerance = 0.1)
    effect <- subset(vsbt_effects(fit), aspect == "z")
    expect_equal(c(effect$before, effect$after), exp(c(0.5, -0.5)), tolerance = 0.1)
    expect_equal(unname(rowSums(vsbt_components(fit)[3:5])), fitted(fit), tolerance = 1e-3)
    expect_lt(diff(predict(fit, newdata = data.frame(z = c(-1, 1)))$mean), -15)
  }
})

test_that("`vary` says what may change in counts", {
  z <- noise_of(200, 3)
  x <- counts_of(20 * exp(flipping * z))
  fit <- function(vary) vsbt(x, xreg = cbind(z), family = "count", vary = vary)
  expect_changes(fit("regressors"), 110, within = 2)
  expect_length(unique(coef(fit("level"))[, "z"]), 1)
})

test_that("the growth or the season of counts may change", {
  growth <- cumsum(rates_of(c(100, 100), c(0.02, -0.01)))
  fit <- vsbt(counts_of(30 * exp(growth)), family = "count")
  expect_changes(fit, 100, within = 8)
  expect_equal(unname(coef(fit)[, "trend"]), c(0.02, -0.01), tolerance = 0.1)
  season <- rates_of(c(140, 140), c(0.6, -0.6)) * sinpi(2 * 1:280 / 14)
  fit <- vsbt(counts_of(30 * exp(season)), family = "count", season = 14)
  expect_changes(fit, 140, within = 3)
  expect_equal(predict(fit, 14)$mean, 30 * exp(season[141:154]), tolerance = 0.1)
})

test_that("a regressor's slope may flip beneath a drift", {
  skip_on_cran()
  z <- noise_of(200, 3)
  drift <- cumsum(noise_of(200, 4))
  fits <- list(
    vsbt(0.3 * drift + 4 * flipping * z + noise_of(200, 6), xreg = cbind(z), wander = TRUE),
    vsbt(counts_of(exp(4 + 0.06 * drift + flipping * z)), xreg = cbind(z), family = "count")
  )
  for (i in 1:2) {
    fit <- fits[[i]]
    slopes <- list(c(2, -2), c(0.5, -0.5))[[i]]
    scale <- list(identity, log)[[i]]
    expect_true(fit$model$wander)
    expect_changes(fit, 110, within = 2)
    expect_equal(unname(coef(fit)[, "z"]), slopes, tolerance = 0.1)
    effect <- subset(vsbt_effects(fit), aspect == "z")
    expect_equal(scale(c(effect$before, effect$after)), slopes, tolerance = 0.1)
    parts <- vsbt_components(fit)
    expect_lt(sd(parts$remainder), sd(parts$regressors) / 1.5)
    ahead <- scale(predict(fit, newdata = data.frame(z = 0:1))$mean)
    expect_equal(diff(ahead), slopes[2], tolerance = 0.15)
    drawn <- scale(simulate(fit, seed = 1)$sim_1[111:200])
    expect_equal(unname(coef(lm(diff(drawn) ~ diff(z[111:200])))[2]), slopes[2], tolerance = 0.2)
  }
})

test_that("counts stay counts under `wander = TRUE`", {
  rate <- exp(0.07 * cumsum(noise_of(400, 2)))
  fit <- vsbt(counts_of(rate), wander = TRUE)
  expect_equal(fit$model[c("family", "wander")], list(family = "count", wander = TRUE))
  expect_length(changes_of(counts_of(rate), wander = TRUE), 0)
  expect_gt(cor(vsbt_components(fit)$baseline, rate), 0.8)
  expect_false(anyNA(fitted(fit)))
  expect_gte(min(predict(fit, 50)$lower_95), 0)
})

test_that("large counts give the changes of their log fit", {
  skip_on_cran()
  z <- noise_of(240, 9)
  step <- rates_of(c(90, 70, 80), c(0, 0.5, 0.2))
  cases <- list(
    level = list(link = step), quiet = list(link = 0 * step),
    season = list(link = step + 0.4 * sinpi(2 * 1:240 / 12), season = 12),
    growth = list(link = step + 0.01 * 1:240),
    drift = list(link = 3 * step + 0.04 * cumsum(noise_of(240, 8))),
    regressor = list(link = step * z, xreg = cbind(z))
  )
  for (name in names(cases)) {
    for (seed in 1:2) {
      x <- counts_of(exp(9 + cases[[name]]$link), size = 400, seed = seed)
      given <- c(list(x), cases[[name]][-1])
      as_counts <- do.call(changes_of, c(given, family = "count"))
      as_logs <- do.call(changes_of, c(given, family = "log"))
      expect_length(as_counts, length(as_logs))
      expect_lte(max(abs(as_counts - as_logs), 0), 2, label = name)
    }
  }
})
