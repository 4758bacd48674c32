controlled <- function(seed, effect = 3, ar = 0) {
  control <- 50 + ar_noise(130, 0.9, seed + 1000)
  noise <- if (ar == 0) noise_of(130, seed) else ar_noise(130, ar, seed)
  data.frame(y = 2 * control + noise + effect * (1:130 > 100), control)
}

test_that("the total and its bounds are those of a plain regression", {
  data <- controlled(1)
  fit <- vsbt(y ~ control, data, order = 0, trend = FALSE, noise = "gaussian", max_depth = 0)
  impact <- vsbt_impact(fit, at = 100, level = 90)
  plain <- lm(y ~ control, data[1:100, ])
  after <- cbind(1, data$control[101:130])
  total <- sum(data$y[101:130] - after %*% coef(plain))
  error <- sqrt(30 * sigma(plain)^2 + drop(colSums(after) %*% vcov(plain) %*% colSums(after)))
  expect_named(impact, c("time", impact_names))
  expect_equal(impact$time, 101:130)
  expect_equal(impact$cumulative, cumsum(impact$observed - impact$expected))
  expect_equal(
    c(impact$cumulative_lower[30], impact$cumulative_upper[30]),
    total + qt(c(0.05, 0.95), 98) * error,
    tolerance = 0.01
  )
})

test_that("the bounds of a total allow for lags, and for a wandering baseline", {
  walk <- cumsum(noise_of(2030, 2)) / 3 + noise_of(2030)
  cases <- list(
    list(x = ar_noise(2030, 0.7), terms = c(1, 0, 0), given = list(order = 1)),
    list(x = walk, terms = c(0, 1, 1), given = list(order = 0, wander = TRUE))
  )
  for (case in cases) {
    fit <- do.call(vsbt, c(list(case$x, trend = FALSE, max_depth = 0), case$given))
    last <- vsbt_impact(fit, at = 2000)[30, ]
    plain <- arima(case$x[1:2000], case$terms)
    carried <- c(1, ARMAtoMA(c(plain$model$phi, plain$model$Delta), plain$model$theta, 29))
    error <- sqrt(plain$sigma2 * sum(cumsum(carried)^2))
    expect_equal(last$cumulative_upper - last$cumulative_lower, 3.92 * error, tolerance = 0.1)
  }
})

test_that("what is expected is the forecast of the rows before, whatever came after", {
  skip_on_cran()
  impact <- vsbt_impact(vsbt(UKDriverDeaths), until = "Dec 1983")
  ahead <- predict(vsbt(window(UKDriverDeaths, end = c(1983, 1))), h = 11, level = 95)
  expect_equal(impact$time, ahead$time)
  expect_equal(as.list(impact[c("expected", "lower", "upper")]), as.list(ahead[c(2, 4, 5)]),
    ignore_attr = TRUE
  )
  altered <- replace(UKDriverDeaths, 170:192, 5000)
  expect_equal(vsbt_impact(vsbt(altered), at = "Jan 1983")$expected[1:11], impact$expected)
})

test_that("the total covers a known effect, in measurements and in counts", {
  skip_on_cran()
  covers <- vapply(1:60, function(seed) {
    counts <- withr::with_seed(seed, rpois(130, 6) + 3 * (1:130 > 100))
    fits <- list(vsbt(y ~ control, controlled(seed, ar = 0.4)), vsbt(counts, family = "count"))
    vapply(fits, function(fit) {
      last <- vsbt_impact(fit, at = 100, level = 80)[30, ]
      last$cumulative_lower < 90 && 90 < last$cumulative_upper
    }, NA)
  }, logical(2))
  expect_lt(max(abs(rowMeans(covers) - 0.82)), 0.13)
})

test_that("steady growth is carried on, whatever the kind of fit", {
  skip_on_cran()
  t <- 1:160
  growing <- list(
    logs = function() 100 * 1.01^t * exp(rnorm(160, sd = 0.01)),
    line = function() 100 + 2 * t + rnorm(160, sd = 3),
    steeper = function() 100 + 0.5 * t + 2 * pmax(t - 60, 0) + rnorm(160),
    drift = function() 100 * exp(cumsum(rnorm(160, 0.015, 0.003))),
    counts = function() rpois(160, 200 * 1.02^t)
  )
  for (kind in names(growing)) {
    totals <- vapply(1:5, function(seed) {
      x <- withr::with_seed(seed, growing[[kind]]())
      effect <- -0.2 * x * (t > 100)
      family <- if (kind == "counts") "count" else "auto"
      y <- if (kind == "counts") round(x + effect) else x + effect
      last <- vsbt_impact(vsbt(y, known = 100, family = family))[60, ]
      c(last$cumulative, last$cumulative_lower, last$cumulative_upper) / sum(effect)
    }, numeric(3))
    expect_lt(median(abs(totals[1, ] - 1)), 0.1, label = kind)
    expect_gte(sum(totals[2, ] > 1 & totals[3, ] < 1), 4, label = kind)
    if (kind == "logs") expect_gt(median(totals[3, ]), 0.5)
  }
})

test_that("growth that the earlier rows do not show is not compounded", {
  x <- 50 + c(noise_of(30), noise_of(2000, 2) - 5)
  impact <- vsbt_impact(vsbt(x, known = 30))
  expect_equal(impact$expected, predict(vsbt(x[1:30]), h = 2000)$mean)
})

test_that("growth that would overflow says to end sooner", {
  skip_on_cran()
  x <- c(exp(1:30 / 2 + noise_of(30) / 50), 1e6 * exp(noise_of(1500, 2) / 50))
  for (fit in list(vsbt(x, known = 30), vsbt(round(x), known = 30, family = "count"))) {
    expect_refusal(vsbt_impact(fit), "`until`")
    expect_equal(vsbt_impact(fit, until = 33)$expected, exp(31:33 / 2), tolerance = 0.1)
  }
})

test_that("the date is the known one or the best, and the print says which", {
  found <- vsbt_impact(vsbt(Nile))
  expect_equal(found$time[1], 1899)
  expect_lt(found$cumulative_upper[72], 0)
  withr::local_options(width = 300)
  expect_output(print(found), sprintf("Nile totalled %.0f less", -found$cumulative[72]))
  expect_output(print(found), "overstated")
  known <- vsbt_impact(vsbt(Nile, known = c(1940, 1960)))
  expect_equal(known$time[1], 1941)
  printed <- capture.output(known)
  expect_match(printed[1], "there may be none")
  expect_false(any(grepl("overstated", printed)))
  expect_output(print(found[1:2, 1:3]), "1899")
})

test_that("absent rows are steps, and rows that lack something add nothing", {
  data <- cbind(controlled(2, ar = 0.5), day = as.Date("2024-01-01") + 0:129)
  data$control[110] <- NA
  data$y[c(30, 101, 105, 106)] <- NA
  impact_of <- function(rows) {
    as.data.frame(vsbt_impact(vsbt(y ~ control, rows, time = "day"), at = "2024-04-09"))
  }
  whole <- impact_of(data)
  expect_equal(which(is.na(whole$effect)), c(1, 5, 6, 10))
  expect_equal(which(is.na(whole$expected)), 10)
  expect_equal(whole$cumulative[30], sum(whole$effect, na.rm = TRUE))
  expect_equal(whole$cumulative_upper[1], 0)
  holed <- impact_of(data[-c(105, 106), ])
  expect_equal(holed, whole[-(5:6), ], tolerance = 1e-3, ignore_attr = TRUE)
})

test_that("several series give a long table, sentences and a plot", {
  skip_on_cran()
  x <- cbind(`a%s` = controlled(1, 8)$y - 2 * controlled(1)$control, b = noise_of(130, 9))
  alone <- vsbt_impact(vsbt(x[, 1]))
  joint <- vsbt_impact(vsbt(x))
  expect_equal(joint$series, rep(colnames(x), each = 30))
  expect_equal(joint$cumulative_lower[1:30], alone$cumulative_lower)
  expect_message(many <- vsbt_impact(vsbt_many(x)), "`b`", class = "vsbt_message")
  expect_equal(many$cumulative, alone$cumulative)
  expect_output(print(joint), "a%s totalled", fixed = TRUE)
  for (impact in list(alone, joint, many, vsbt_impact(vsbt(Nile), at = 1969))) {
    expect_draws(autoplot(impact))
  }
  expect_refusal(plot(alone[1:3, ]), "until")
})

test_that("bad requests for an impact are refused", {
  skip_on_cran()
  fit <- vsbt(Nile)
  expect_refusal(vsbt_impact(vsbt(noise_of(50))), "no change", "`at`")
  expect_refusal(vsbt_impact(fit, at = 1970), "no row after")
  expect_refusal(vsbt_impact(fit, at = 1900, until = 1890), "no row after")
  expect_refusal(vsbt_impact(fit, at = 28), "1871 to 1970")
  expect_refusal(vsbt_impact(fit, at = c(1900, 1910)), "`at`")
  expect_refusal(vsbt_impact(fit, until = "soon"), "`until`")
  expect_refusal(vsbt_impact(vsbt(Nile, order = 3), at = 1875), "before the change", "`order")
  expect_refusal(vsbt_impact(vsbt_paper(Nile)), "vsbt()")
  expect_refusal(vsbt_impact(Nile), "`fit`")
})
