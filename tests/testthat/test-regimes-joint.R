test_that("a shift too small for any column is found in all of them", {
  skip_on_cran()
  x <- columns_of(300, rep(c(0.4, -0.4), 15))
  expect_changes(vsbt(x), c(100, 200), within = 5)
  expect_equal(vsbt_changes(vsbt(x))$to, c(2, 1))
})

test_that("the one column that moved is named, with its size in its own units", {
  skip_on_cran()
  x <- columns_of(300, 2.5 * (1:30 == 7))
  x[, 7] <- -1000 * x[, 7] + 5
  fit <- vsbt(x)
  expect_changes(fit, c(100, 200), within = 2)
  expect_identical(moved_columns(fit), "s7")
  effects <- vsbt_effects(fit)
  effect <- effects[effects$series %in% "s7" & effects$aspect == "level", ][1, ]
  expect_equal(effect$difference, mean(x[101:200, 7]) - mean(x[1:100, 7]), tolerance = 0.02)
  expect_true(effect$lower < -2500 && -2500 < effect$upper)
})

test_that("columns that change each at its own time are all heard", {
  skip_on_cran()
  at <- 30 * 1:9
  fit <- vsbt(columns_of(300, numeric(9)) + 3 * outer(1:300, at, ">"))
  expect_changes(fit, at, within = 2)
  moved <- subset(vsbt_effects(fit), aspect == "level" & probability > 0.9)
  expect_identical(moved$series[moved$difference > 2], paste0("s", 1:9))
  expect_lte(nrow(moved), 10)
})

test_that("columns may have more changes between them than there are rows", {
  skip_on_cran()
  for (count in c(20, 40, 120)) {
    fit <- vsbt(columns_of(36, rep(3, count)))
    expect_true(all(is.finite(vsbt_models(fit)$log_evidence)))
    expect_changes(fit, c(12, 24))
  }
})

test_that("a shift is seen beneath a common factor that dwarfs it", {
  fit <- vsbt(0.2 * columns_of(300, 2.5 * (1:6 == 2)) + noise_of(300, 2))
  expect_changes(fit, c(100, 200), within = 3)
  expect_identical(moved_columns(fit), "s2")
})

test_that("changes of noise and of correlation are found and told apart", {
  skip_on_cran()
  x <- columns_of(450, numeric(4))
  loud <- replace(x, cbind(151:300, 3), 4 * x[151:300, 3])
  expect_changes(vsbt(loud), c(150, 300), within = 5)
  expect_identical(moved_columns(vsbt(loud), "noise"), "s3")
  x[151:300, ] <- sqrt(0.1) * x[151:300, ] + sqrt(0.9) * noise_of(150, 2)
  fit <- vsbt(x)
  expect_changes(fit, c(150, 300), within = 5)
  expect_identical(vsbt_changes(fit)$kind, rep("correlation", 2))
  effects <- vsbt_effects(fit)
  expect_equal(effects$after[effects$aspect == "correlation"][1], 0.9, tolerance = 0.05)
  expect_changes(vsbt(x, vary = "correlation"), c(150, 300), within = 5)
  expect_changes(vsbt(loud, vary = "level"), integer())
})

test_that("lags, drift, trends, seasons, gaps and heavy tails are not changes", {
  skip_on_cran()
  alarms <- vapply(1:6, function(seed) {
    x <- columns_of(300, numeric(7), seed)
    x[, 1] <- stats::filter(x[, 1], 0.8, "recursive")
    x[, 2] <- cumsum(x[, 2])
    x[, 3] <- x[, 3] + cumsum(noise_of(300, seed + 10)) / 4
    x[, 4] <- x[, 4] + 1:300 / 30
    x[, 5] <- x[, 5] + 3 * sinpi(1:300 / 6)
    x[, 6] <- withr::with_seed(seed, rt(300, 3))
    x[90:170, 7] <- NA
    nrow(vsbt_changes(vsbt(ts(x, frequency = 12)))) > 0
  }, NA)
  expect_lte(sum(alarms), 1)
})

test_that("a glitch, or a row that is loud in every column, is no change", {
  skip_on_cran()
  x <- columns_of(300, numeric(8)) + noise_of(300, 2)
  expect_changes(vsbt(replace(x, c(50, 700), c(1e7, -9999))), integer())
  expect_changes(vsbt(x / withr::with_seed(3, sqrt(rchisq(300, 4) / 4))), integer())
})

test_that("a column that wanders can jump", {
  skip_on_cran()
  x <- columns_of(450, c(7, 0, 0)) + apply(columns_of(450, numeric(3), 2), 2, cumsum) / 3
  fit <- vsbt(x)
  expect_changes(fit, c(150, 300), within = 1)
  expect_identical(moved_columns(fit), "s1")
})

test_that("units, signs and the order of the columns change nothing", {
  skip_on_cran()
  x <- columns_of(240, c(1.2, 0, -1, 0)) + noise_of(240, 2)
  x[c(5, 300:310)] <- NA
  fit <- vsbt(x)
  units <- c(1e-150, -3, 1e120, 0.01)
  other <- vsbt(sweep(x + 100, 2, units, "*")[, c(3, 1, 4, 2)])
  expect_equal(vsbt_probability(other), vsbt_probability(fit), tolerance = 1e-6)
  jacobian <- sum(colSums(!is.na(x)) * log(abs(units)))
  expect_equal(other$log_evidence + jacobian, fit$log_evidence, tolerance = 1e-8)
  expect_equal(sweep(fitted(other)[, colnames(x)], 2, units, "/") - 100, fitted(fit))
})

test_that("constant, repeated and summed columns add no evidence", {
  skip_on_cran()
  x <- columns_of(240, c(1.5, 0, 1))
  fit <- vsbt(x)
  more <- vsbt(cbind(x, flat = 3, again = 2 - 5 * x[, 1]))
  expect_equal(vsbt_probability(more), vsbt_probability(fit), tolerance = 1e-6)
  expect_setequal(moved_columns(more), c(moved_columns(fit), "again"))
  expect_changes(vsbt(cbind(x, sum = rowSums(x))), c(80, 160), within = 5)
  expect_changes(vsbt(matrix(1, 20, 3)), integer())
  expect_changes(vsbt(columns_of(24, rep(1.5, 200))), c(8, 16))
})

test_that("the evidence of independent columns is near Schwarz's approximation", {
  x <- columns_of(2000, numeric(3))
  fitted <- sum(apply(x, 2, function(one) sum(dnorm(one, mean(one), sd(one), log = TRUE))))
  expect_lt(abs(vsbt(x)$log_evidence - (fitted - 6 * log(2000) / 2)), 6)
})

test_that("settings are obeyed, or refused by name", {
  skip_on_cran()
  x <- columns_of(150, c(3, 0))
  fit <- vsbt(x, order = 2, trend = TRUE, noise = "student", season = 5)
  expect_true(all(coef(fit)[c("ar2", "trend")] != 0))
  expect_identical(glance(fit)$noise, "student")
  expect_identical(glance(fit)$season, "5")
  expect_true(all(coef(vsbt(x, wander = TRUE))$wander > 0))
  expect_changes(vsbt(x, known = 20), c(20, 50, 100), within = 2)
  expect_changes(vsbt(x, max_regimes = 1), integer())
  expect_equal(
    vsbt_probability(vsbt(exp(x), family = "log")), vsbt_probability(vsbt(x)),
    tolerance = 1e-6
  )
  expect_identical(glance(vsbt(x, noise = "mixture"))$noise, "mixture")
  expect_refusal(vsbt(x, prior = vsbt_prior(noise_shape = 2)), "several columns")
})

test_that("columns change in whatever one series does, under any family", {
  skip_on_cran()
  z <- noise_of(300, 9)
  turned <- rep(c(1, -1), each = 150)
  lagged <- function(seed) c(ar_noise(150, 0.7, seed), ar_noise(150, -0.7, seed + 5))
  expect_changes(vsbt(cbind(lagged(1), lagged(2)), vary = "dynamics"), 150, within = 10)
  noise <- columns_of(300, numeric(2))
  fit <- vsbt(noise + outer(turned * z, c(2, 0)), xreg = cbind(z))
  expect_changes(fit, 150, within = 3)
  expect_equal(coef(fit)$z, c(2, -2, 0, 0), tolerance = 0.15)
  expect_changes(vsbt(noise + 2 * turned * sinpi(1:300 / 6), season = 12), 150, within = 3)

  rate <- rep(c(2, 4), each = 150)
  counts <- cbind(a = counts_of(rate, seed = 1), b = counts_of(2 + 0 * rate, seed = 2))
  fit <- vsbt(counts, family = "count")
  expect_changes(fit, 150, within = 5)
  expect_identical(moved_columns(fit), "a")
  expect_equal(coef(fit, "response")$level, c(2, 4, 2, 2), tolerance = 0.1)
  expect_gte(min(predict(fit, 3)$lower_95), 0)
  drawn <- simulate(fit, seed = 1)$sim_1
  expect_identical(drawn, round(drawn))
  expect_equal(mean(drawn[151:300]), 4, tolerance = 0.15)
})

test_that("states that take turns are no season, and no memory however long the series", {
  skip_on_cran()
  turns <- function(count, seed) {
    withr::local_seed(seed)
    level <- rep(rep_len(c(0, 2), count), sample(24:56, count, replace = TRUE))
    cbind(level + rnorm(length(level)), rnorm(length(level)) - level)
  }
  for (seed in 3:7) expect_equal(nrow(vsbt_changes(vsbt(turns(25, seed)))), 24)
  expect_equal(nrow(vsbt_changes(vsbt(turns(1700, 1)))), 1699, tolerance = 0.01)
})
