test_that("one regime's forecast is that of a plain autoregression", {
  x <- 50 + 3 * ar_noise(3000, c(0.5, 0.3))
  ours <- predict(vsbt(x, order = 2, trend = FALSE), h = 20)
  plain <- predict(arima(x, c(2, 0, 0)), n.ahead = 20)
  bounds <- c("lower_80", "upper_80", "lower_95", "upper_95")
  expect_named(ours, c("time", "mean", "sd", bounds, "median"))
  expect_equal(ours$time, 3001:3020)
  expect_lt(max(abs(ours$mean - plain$pred)), 0.05)
  expect_equal(ours$sd, c(plain$se), tolerance = 0.01)
  expect_equal(ours$upper_95 - ours$mean, qnorm(0.975) * c(plain$se), tolerance = 0.01)
})

test_that("a regression's intervals are those of lm(), which widen away from the data", {
  data <- data.frame(z = noise_of(60, 2), row = 1:60)
  data$y <- 5 + 2 * data$z + data$row / 10 + noise_of(60)
  future <- data.frame(z = c(0, 8), row = 61:62)
  fit <- vsbt(y ~ z, data, order = 0, trend = TRUE, noise = "gaussian")
  ours <- predict(fit, newdata = future, level = 0.9)
  plain <- predict(lm(y ~ z + row, data), future, interval = "prediction", level = 0.9)
  expect_equal(ours$mean, unname(plain[, "fit"]), tolerance = 0.01)
  expect_equal(ours$upper_90 - ours$lower_90, unname(plain[, 3] - plain[, 2]), tolerance = 0.04)
  expect_refusal(predict(fit), "newdata", "z")
})

test_that("the forecast learns from every segment of the last regime", {
  x <- steps_of(c(2000, 100, 6), c(0, 10, 0), seed = 4)
  x[2101:2106] <- x[2101:2106] - mean(x[2101:2106]) + 0.5
  fit <- vsbt(x, order = 0)
  expect_equal(vsbt_segments(fit)$regime, c(1, 2, 1))
  expect_lt(abs(predict(fit)$mean), 0.15)
})

test_that("a season, shared or not, carries on", {
  rows <- 1:252
  wave <- sin(2 * pi * rows / 12 + 1)
  for (truth in list(4 * wave + (rows %% 12 == 0) * 6, ifelse(rows > 120, -5, 2) * wave)) {
    fit <- vsbt(ts(truth[1:240] + noise_of(240) / 2, start = 2000, frequency = 12))
    ahead <- predict(fit, h = 12)
    expect_equal(ahead$time, 2020 + 0:11 / 12)
    expect_lt(max(abs(ahead$mean - truth[241:252])), 0.7)
    expect_lt(max(abs(rowMeans(simulate(fit, 50, seed = 1)) - truth[1:240])[-(115:125)]), 1)
  }
})

test_that("intervals cover after a change, under either noise", {
  skip_on_cran()
  for (df in c(Inf, 3)) {
    regimes <- list(list(ar = 0.5, df = df), list(ar = 0.5, intercept = 3, df = df))
    covered <- vapply(1:150, function(seed) {
      x <- vsbt_simulate(c(80, 90), regimes, seed = seed)
      ahead <- predict(vsbt(x[1:160]), h = 10)
      c(
        mean(ahead$lower_80 < x[161:170] & x[161:170] < ahead$upper_80),
        mean(ahead$lower_95 < x[161:170] & x[161:170] < ahead$upper_95)
      )
    }, numeric(2))
    expect_lt(max(abs(rowMeans(covered) - c(0.8, 0.95))), 0.04)
  }
})

test_that("missing values at the end count as steps", {
  x <- ar_noise(300, 0.9)
  late <- predict(vsbt(c(x, NA, NA), order = 1, trend = FALSE), h = 2)
  early <- predict(vsbt(x, order = 1, trend = FALSE), h = 4)[3:4, ]
  expect_equal(late, early, tolerance = 0.01, ignore_attr = TRUE)
})

test_that("quantiles of a mixture of regimes are exact", {
  steps <- list(mean = cbind(0, 10), scale = cbind(1, 2), df = cbind(Inf, 5), share = c(0.7, 0.3))
  for (chance in c(0.05, 0.6, 0.9)) {
    quantile <- mixture_quantile(steps, chance)
    expect_equal(0.7 * pnorm(quantile) + 0.3 * pt((quantile - 10) / 2, 5), chance)
    quantile <- mixture_quantile(c(steps, list(log = cbind(TRUE, FALSE))), chance)
    expect_equal(0.7 * plnorm(quantile) + 0.3 * pt((quantile - 10) / 2, 5), chance)
  }
})

test_that("bad requests are refused", {
  skip_on_cran()
  fit <- vsbt(Nile)
  expect_equal(predict(fit, level = 0.5), predict(fit, level = 50))
  expect_refusal(predict(fit, h = 0), "`h`")
  expect_refusal(predict(fit, level = 120), "`level`")
  expect_refusal(predict(fit, n.ahead = 3), "n.ahead")
  expect_refusal(predict(vsbt(1.1^(1:100)), h = 1e4, changes = FALSE), "overflows")
  expect_refusal(predict(fit, changes = NA), "`changes`")
})
