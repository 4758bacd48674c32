test_that("the parts add up to the value, whatever the model", {
  skip_on_cran()
  belts <- as.data.frame(Seatbelts)
  gappy <- replace(UKgas, c(1:2, 40:45, 108), NA)
  fits <- c(
    list(
      vsbt(Nile), vsbt_paper(Nile), vsbt(gappy), vsbt(gappy, order = 4, season = FALSE),
      vsbt(AirPassengers, family = "log"), vsbt(front ~ kms + law, belts), vsbt(rep(5, 20))
    ),
    lapply(readRDS(test_path("fits", "format-1.rds")), `[[`, "fit")
  )
  for (fit in fits) {
    parts <- vsbt_components(fit)
    expect_named(parts, c(
      "time", "value", "baseline", "season", "regressors", "remainder", "baseline_lower",
      "baseline_upper"
    ))
    expect_equal(rowSums(parts[3:6]), as.double(fit$series$value), ignore_attr = TRUE)
    expect_true(all(is.finite(as.matrix(parts[3:5]))))
  }
})

test_that("each part is recovered", {
  z <- noise_of(240, seed = 2)
  baseline <- 1:240 / 40 + 5 * (1:240 > 150)
  season <- 3 * sinpi(1:240 / 6)
  x <- ts(baseline + season + 2 * z + noise_of(240) / 4, frequency = 12)
  parts <- vsbt_components(vsbt(x, xreg = cbind(z)))
  expect_lt(max(abs(parts$baseline - baseline - 2 * mean(z))), 0.25)
  expect_lt(max(abs(parts$season - season)), 0.25)
  expect_lt(max(abs(parts$regressors - 2 * (z - mean(z)))), 0.25)
})

test_that("the baseline of co2 rises by about 49, also when the lags carry it", {
  for (fit in list(vsbt(co2), vsbt(co2, order = 2, trend = FALSE))) {
    parts <- vsbt_components(fit)
    expect_equal(parts$baseline[468] - parts$baseline[1], 49, tolerance = 0.04)
    expect_lt(sd(parts$remainder), 0.6)
  }
})

test_that("a season that the lags carry is season, not baseline", {
  parts <- vsbt_components(vsbt(UKgas, order = 4, season = FALSE, family = "continuous"))
  expect_lt(sd(diff(parts$baseline)), sd(diff(UKgas)) / 10)
  expect_gt(cor(diff(parts$season), diff(UKgas)), 0.9)
})

test_that("the baseline is flat under autocorrelation, and follows a walk", {
  expect_length(unique(vsbt_components(vsbt(ar_noise(300, 0.6), order = 1))$baseline), 1)
  walk <- cumsum(noise_of(300))
  expect_lt(sd(vsbt_components(vsbt(walk, order = 1))$remainder), 1.1)
})

test_that("weights count in the baseline, and the band holds 95% of the values", {
  weights <- rep(c(1, 25), 500)
  x <- noise_of(1000) / sqrt(weights)
  weighted <- plain_fit(x, weights = weights)
  expect_equal(vsbt_components(weighted)$baseline[1], weighted.mean(x, weights))
  fits <- list(
    weighted, vsbt(ar_noise(1000, 0.7), order = 1), vsbt(cumsum(noise_of(1000)), order = 1),
    plain_fit(exp(noise_of(1000)), family = "log")
  )
  for (fit in fits) {
    band <- fit_components(fit)
    inside <- band$noise_lower < fit$series$value & fit$series$value < band$noise_upper
    expect_equal(mean(inside), 0.95, tolerance = 0.025)
  }
})

test_that("many fits give one long table", {
  skip_on_cran()
  fits <- vsbt_many(list(nile = Nile, huron = LakeHuron))
  parts <- vsbt_components(fits)
  expect_equal(parts$baseline[parts$series == "nile"], vsbt_components(fits$nile)$baseline)
  expect_refusal(vsbt_components(fits, levle = 0.9), "levle")
})

test_that("the baseline follows a handover", {
  truth <- 6 * plogis((1:200 - 100.5) / 10)
  fit <- vsbt(truth + noise_of(200) / 2)
  expect_gt(vsbt_changes(fit)$width, 20)
  expect_lt(max(abs(vsbt_components(fit)$baseline - truth)), 0.25)
})

test_that("a wandering baseline with lags keeps to the data", {
  fit <- vsbt(BJsales)
  expect_true(fit$model$wander && fit$model$order > 0)
  parts <- fit_components(fit)
  expect_lt(max(abs(BJsales - parts$baseline)), 4)
  inside <- parts$noise_lower < BJsales & BJsales < parts$noise_upper
  expect_equal(mean(inside), 0.95, tolerance = 0.04)
  # Neither ahead of the series nor behind it.
  expect_lt(abs(cor((BJsales - parts$baseline)[2:149], diff(parts$baseline, 2))), 0.2)
})

test_that("a rate that wanders and returns is drawn, and told as a drift", {
  link <- 2.5 + 0.2 * ar_noise(300, 0.85)
  fit <- vsbt(counts_of(exp(link)))
  expect_equal(vsbt_models(fit)$form[1], "spells")
  expect_gt(cor(log(vsbt_components(fit)$baseline), link), 0.8)
  expect_true(all(vsbt_trends(fit)$basis == "drift"))
})

test_that("regressors that did not change are estimated from all segments, as by least squares", {
  segment <- factor(rep(1:4, each = 60))
  z <- noise_of(240, 2) + c(0, 2, -1, 3)[segment]
  x <- c(0, 6, 12, 3)[segment] + 2 * z + noise_of(240)
  fit <- plain_fit(x, xreg = cbind(z), wander = FALSE)
  expect_changes(fit, c(60, 120, 180))
  levels <- unname(coef(lm(x ~ 0 + segment + I(z - mean(z))))[1:4])
  expect_equal(unique(vsbt_components(fit)$baseline), levels, tolerance = 0.01)
  effects <- vsbt_effects(fit)
  expect_equal(effects$difference[effects$aspect == "level"], diff(levels), tolerance = 0.01)
})
