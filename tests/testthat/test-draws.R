# The draws and the credible band, against closed forms, a dense smoother and known truth.

gaussian_fit <- function(x, ...) {
  vsbt(x, order = 0, noise = "gaussian", season = FALSE, gradual = FALSE, ...)
}

# The baseline of the reported model, given these cuts.
baseline_given <- function(fit, cuts = change_indices(fit), count = 4000, model = 1L) {
  withr::with_seed(1, draw_baseline(fit, held_cuts(cuts, count, model)))
}

held_cuts <- function(cuts, count, model = 1L) {
  list(
    model = rep(model, count), draw = rep(seq_len(count), each = length(cuts)),
    cut = rep(as.integer(cuts), count)
  )
}

band_given <- function(fit, cuts = change_indices(fit)) {
  baseline_band(fit, fit_components(fit)$baseline, 0.95, held_cuts(cuts, 1000))
}

share_outside <- function(draws, parts) {
  colMeans(t(t(draws) < parts$baseline_lower | t(draws) > parts$baseline_upper))
}

test_that("given its cuts, a line has the interval of its own regression", {
  set.seed(1)
  time <- 1:150
  z <- rnorm(150) + 2 * (time > 90)
  x <- ifelse(time > 90, 20 - 0.1 * time - 2 * z, 0.05 * time + z) + rnorm(150) * (1 + (time > 90))
  fit <- gaussian_fit(x, xreg = cbind(z), trend = TRUE, wander = FALSE, known = 90)
  # The second set of cuts is one that the fit never saw.
  for (cuts in list(90, c(40, 90))) {
    exact <- lapply(split(data.frame(x, time, z), findInterval(time, cuts + 1)), function(own) {
      predict(lm(x ~ time + z, own), replace(own, "z", mean(z)), se.fit = TRUE)
    })
    error <- unlist(lapply(exact, `[[`, "se.fit"), use.names = FALSE)
    draws <- baseline_given(fit, cuts)
    expect_lt(max(abs(colMeans(draws) - unlist(lapply(exact, `[[`, "fit"))) / error), 0.2)
    expect_lt(max(abs(apply(draws, 2, sd) / error - 1)), 0.1)
  }
  band <- band_given(fit)
  exact <- predict(lm(x ~ time + z, subset = 1:90), data.frame(time = 1:90, z = mean(z)),
    interval = "confidence"
  )
  expect_equal((band$upper - band$lower)[1:90], unname(exact[, 3] - exact[, 2]), tolerance = 0.04)
})

test_that("the noise of a regime that comes back is one draw, from all its rows", {
  set.seed(2)
  x <- rnorm(300, rep(c(0, 8, 0), each = 100), rep(c(1, 3, 1), each = 100))
  fit <- gaussian_fit(x, trend = FALSE, wander = FALSE)
  draws <- withr::with_seed(1, draw_segments(fit, held_cuts(c(100, 200), 4000)))
  expect_equal(draws$regime, rep(c(1, 2, 1), 4000))
  noise <- matrix(draws$noise, 3)
  expect_identical(noise[1, ], noise[3, ])
  chances <- c(0.025, 0.5, 0.975)
  exact <- sd(x[-(101:200)]) * sqrt(199 / qchisq(1 - chances, 199))
  expect_equal(quantile(noise[1, ], chances, names = FALSE), exact, tolerance = 0.01)
})

test_that("a draw that drops a change has the noise and the level of the rows that it joins", {
  set.seed(2)
  x <- rnorm(60, rep(c(0, 3), each = 30))
  fit <- gaussian_fit(x, trend = FALSE, wander = FALSE)
  draws <- withr::with_seed(1, draw_segments(fit, held_cuts(integer(), 4000)))
  expect_equal(median(draws$noise), sd(x), tolerance = 0.03)
  expect_equal(sd(draws$level), sd(x) / sqrt(60), tolerance = 0.05)
  expect_lt(abs(mean(draws$level) - mean(x)), 0.02)
})

test_that("reported regimes keep their numbers among moved, added and dropped cuts", {
  set.seed(2)
  fit <- gaussian_fit(rnorm(300, rep(c(0, 8, 0), each = 100)), trend = FALSE, wander = FALSE)
  regimes <- function(cuts) draw_segments(fit, held_cuts(cuts, 1))$regime
  expect_equal(regimes(c(97, 205)), c(1, 2, 1))
  expect_equal(regimes(c(20, 24, 100, 200)), c(1, 3, 1, 2, 1))
  expect_equal(regimes(c(100, 200, 290)), c(1, 2, 1, 3))
  expect_equal(regimes(integer()), 1)
})

test_that("a rate has about its gamma posterior, also in a burst that the fit lacks", {
  set.seed(3)
  x <- replace(rpois(300, rep(c(0.5, 4), each = 150)), 61:63, c(3, 4, 3))
  fit <- vsbt(x, family = "count", wander = FALSE, trend = FALSE)
  cut <- change_indices(fit)[length(change_indices(fit))]
  later <- x[-seq_len(cut)]
  expect_equal(
    quantile(baseline_given(fit, cut)[, 300], c(0.025, 0.975), names = FALSE),
    qgamma(c(0.025, 0.975), sum(later), length(later)),
    tolerance = 0.02
  )
  burst <- baseline_given(fit, c(60, 63, cut))[, 62]
  expect_gt(median(burst), qgamma(0.2, 10, 3))
  expect_lt(median(burst), qgamma(0.8, 10, 3))
})

test_that("joined lines have the interval of the regression on a hinge", {
  set.seed(4)
  time <- 1:120
  x <- abs(time - 50) / 10 + rnorm(120, sd = 0.5)
  fit <- vsbt(x)
  expect_true(has_bends(fit$model))
  exact <- predict(lm(x ~ time + pmax(time - change_indices(fit), 0)), se.fit = TRUE)
  expect_equal(apply(baseline_given(fit), 2, sd), exact$se.fit, tolerance = 0.06)
})

test_that("a drift has the mean and the covariance of a dense smoother", {
  skip_on_cran()
  for (curves in c(FALSE, TRUE)) {
    set.seed(5)
    path <- if (curves) cumsum(cumsum(rnorm(120, sd = 0.15))) else cumsum(rnorm(120, sd = 0.6))
    x <- replace(path + rnorm(120), 50:59, NA)
    fit <- gaussian_fit(x, wander = TRUE, trend = if (curves) "auto" else FALSE)
    expect_identical(isTRUE(fit$model$curves), curves)
    expect_length(change_indices(fit), 0)
    drift <- fit_drift(fit)
    variance <- regime_moments(fit)[["within", 1]] * fit$scaling$value$unit^2
    # The second differences of an integrated walk are a moving average.
    steps <- diff(diag(120), differences = 1 + curves)
    among <- if (curves) toeplitz(c(2 / 3, 1 / 6, numeric(116))) else diag(119)
    seen <- (!is.na(x)) / (variance * (1 - drift$smoothing))
    prior <- crossprod(steps, solve(among, steps)) / (variance * drift$step^2)
    covariance <- solve(prior + diag(seen))
    mean <- drop(covariance %*% (seen * replace(x, 50:59, 0)))
    error <- sqrt(diag(covariance))
    draws <- baseline_given(fit)
    expect_lt(max(abs(colMeans(draws) - mean) / error), 0.1)
    expect_lt(max(abs(apply(draws, 2, sd) / error - 1)), 0.07)
    expect_lt(max(abs(cor(draws) - cov2cor(covariance))), 0.08)
    band <- band_given(fit)
    expect_equal(band$upper - band$lower, 2 * qt(0.975, 110) * error, tolerance = 0.02)
  }
})

test_that("the band is the quantiles of the draws, for every kind of fit", {
  skip_on_cran()
  for (kind in names(every_kind)) {
    fit <- fit_of_kind(kind, 1)
    parts <- vsbt_components(fit)
    draws <- vsbt_draws(fit, 2000, "baseline", seed = 1)
    expect_equal(dim(draws), c(2000, nrow(parts)), info = kind)
    expect_true(all(parts$baseline_lower <= parts$baseline), info = kind)
    expect_true(all(parts$baseline_upper >= parts$baseline), info = kind)
    outside <- share_outside(draws, parts)
    expect_lt(abs(mean(outside) - 0.05), 0.015, label = kind)
    expect_lt(max(outside), 0.085, label = kind)
  }
})

test_that("given the reported cuts the draws centre on the report, for every kind of fit", {
  skip_on_cran()
  for (kind in setdiff(names(every_kind), c("joint", "joint_chain"))) {
    fit <- fit_of_kind(kind, 1)
    draws <- baseline_given(fit, count = 1000)
    off <- (apply(draws, 2, median) - fit_components(fit)$baseline) / apply(draws, 2, sd)
    expect_lt(max(abs(off)), 0.25, label = kind)
    if (any(segment_drifts(fit))) next
    table <- withr::with_seed(1, draw_segments(fit, held_cuts(change_indices(fit), 1000)))
    slope <- matrix(table$slope, ncol = 1000)
    expect_true(
      all(abs(rowMeans(slope) - vsbt_trends(fit)$slope) <= 0.2 * apply(slope, 1, sd)),
      info = kind
    )
  }
})

test_that("every close model gives a baseline near the reported one, in the same units", {
  for (fit in c(lapply(c("gaps", "count", "trend", "rollout"), fit_of_kind, 1), list(vsbt(Nile)))) {
    reported <- fit_components(fit)$baseline
    usual <- withr::with_seed(1, draw_segments(fit, held_cuts(change_indices(fit), 50)))
    for (model in seq_along(fit$models)[-1]) {
      cuts <- fit$models[[model]]$cuts
      draws <- baseline_given(fit, cuts, 50, model)
      expect_lt(mean(abs(colMeans(draws) - reported)), 0.5 * mean(usual$noise))
      table <- withr::with_seed(1, draw_segments(fit, held_cuts(cuts, 50, model)))
      expect_equal(mean(table$noise), mean(usual$noise), tolerance = 0.3)
    }
  }
})

test_that("the band covers a true baseline under autocorrelated noise, and holds a random walk", {
  skip_on_cran()
  truth <- rep(c(0, 5), each = 120)
  covered <- vapply(1:40, function(seed) {
    set.seed(seed)
    parts <- vsbt_components(vsbt(truth + c(arima.sim(list(ar = 0.6), 240)), wander = FALSE))
    mean(parts$baseline_lower <= truth & truth <= parts$baseline_upper)
  }, 0)
  expect_gt(mean(covered), 0.88)
  expect_lt(mean(covered), 0.995)
  set.seed(1)
  walk <- cumsum(rnorm(500))
  for (wander in c(TRUE, FALSE)) {
    parts <- vsbt_components(vsbt(walk, wander = wander))
    expect_gt(mean(parts$baseline_lower <= walk & walk <= parts$baseline_upper), 0.92)
  }
})

test_that("the band of a long series is that of its draws between the rows at which it is solved", {
  skip_on_cran()
  set.seed(6)
  x <- replace(cumsum(rnorm(9000, sd = 0.2)) + rnorm(9000) + 12 * (1:9000 > 5000), 2002:2030, NA)
  fit <- vsbt(x)
  outside <- share_outside(vsbt_draws(fit, 600, "baseline", seed = 1), vsbt_components(fit))
  expect_equal(mean(outside), 0.05, tolerance = 0.1)
  expect_lt(max(outside), 0.11)
})

test_that("a bound that overflows leaves none missing between those rows", {
  x <- c(exp(pmin(700 + 5 * noise_of(4000), 709)), rep(NA, 97), 1e200, 1e308, 1e100)
  parts <- vsbt_components(vsbt(x, family = "log", known = 4000))
  expect_true(all(parts$baseline_lower <= parts$baseline & parts$baseline <= parts$baseline_upper))
  expect_equal(parts$baseline_upper[4001:4100], rep(.Machine$double.xmax, 100))
})

test_that("the segments of each draw tile the user's rows, with their times", {
  set.seed(7)
  day <- as.Date("2024-01-01") + rep(c(0:29, 35:64), each = 3)
  x <- rep(rnorm(60, rep(c(0, 6), each = 30)), each = 3) + rnorm(180, sd = 0.3)
  fit <- suppressMessages(vsbt(x, time = day))
  draws <- vsbt_draws(fit, 50, seed = 1)
  expect_named(
    draws, c("draw", "start", "end", "start_time", "end_time", "regime", "level", "slope", "noise")
  )
  for (one in split(draws, draws$draw)) expect_identical(c(one$start, 181L), c(1L, one$end + 1L))
  expect_true(all(draws$end %% 3 == 0))
  expect_identical(draws$end_time, day[draws$end])
  expect_equal(median(draws$level[draws$end == 180]), mean(x[91:180]), tolerance = 0.03)
  expect_identical(colnames(vsbt_draws(fit, 2, "baseline")), sprintf("baseline[%d]", 1:180))
})

test_that("several columns share the changes of a draw, and many series give one table", {
  set.seed(8)
  x <- cbind(a = rnorm(80) + 1.5 * (1:80 > 40), b = 100 + 10 * rnorm(80))
  draws <- vsbt_draws(vsbt(x), 100, seed = 1)
  expect_identical(names(draws)[1:2], c("series", "draw"))
  expect_identical(draws$end[draws$series == "a"], draws$end[draws$series == "b"])
  expect_equal(median(draws$noise[draws$series == "b"]), sd(x[, "b"]), tolerance = 0.15)
  expect_identical(colnames(vsbt_draws(vsbt(x), 2, "baseline"))[81], "baseline[1,2]")
  many <- vsbt_many(x)
  expect_identical(unique(vsbt_draws(many, 5)$series), c("a", "b"))
  expect_identical(sapply(vsbt_draws(many, 5, "baseline"), ncol), c(a = 80L, b = 80L))
  expect_identical(
    vsbt_components(many, 80)$baseline_upper[1:80], vsbt_components(many$a, 0.8)$baseline_upper
  )
})

test_that("a seed repeats the draws, and neither it nor the band touches the random stream", {
  fit <- vsbt(Nile)
  set.seed(1)
  before <- .Random.seed
  expect_identical(vsbt_draws(fit, 20, seed = 3), vsbt_draws(fit, 20, seed = 3))
  expect_identical(vsbt_components(fit), vsbt_components(fit))
  expect_identical(.Random.seed, before)
  expect_false(identical(vsbt_draws(fit, 20)$level, vsbt_draws(fit, 20)$level))
  narrow <- vsbt_components(fit, level = 0.5)
  expect_true(all(narrow$baseline_upper < vsbt_components(fit)$baseline_upper))
})

test_that("fits of every saved format can be drawn from", {
  for (version in seq_len(format_version)) {
    for (saved in readRDS(test_path("fits", sprintf("format-%d.rds", version)))) {
      draws <- vsbt_draws(saved$fit, 200, "baseline", seed = 1)
      expect_lt(mean(share_outside(draws, vsbt_components(saved$fit))), 0.1)
      expect_false(anyNA(vsbt_draws(saved$fit, 20, seed = 1)))
    }
  }
})

test_that("bad arguments, and more draws than fit in memory, are refused", {
  fit <- vsbt(Nile)
  expect_error(vsbt_draws(fit, 0), "`n`", class = "vsbt_error")
  expect_error(vsbt_draws(fit, what = "changes"), "`what`", class = "vsbt_error")
  expect_error(vsbt_draws(fit, seed = "a"), "`seed`", class = "vsbt_error")
  expect_error(vsbt_draws(Nile), "`fit`", class = "vsbt_error")
  expect_error(vsbt_components(fit, level = 1), "`level`", class = "vsbt_error")
  expect_error(vsbt_draws(fit, 2e6, "baseline"), "Lower `n` to 1000000", class = "vsbt_error_size")
  expect_error(vsbt_draws(fit, 1e9), "GB", class = "vsbt_error_size")
})

test_that("the plot draws the band of the table, inside that of the noise", {
  skip_on_cran()
  fit <- vsbt(Nile)
  bands <- drawn(autoplot(fit, "series", level = 0.8), "GeomRibbon")
  parts <- vsbt_components(fit, level = 0.8)
  expect_equal(bands[[2]]$ymin, parts$baseline_lower)
  expect_true(all(bands[[2]]$ymax[1:20] < bands[[1]]$ymax[1:20]))
  bands <- drawn(autoplot(fit, "components", level = 0.8), "GeomRibbon")
  expect_equal(bands[[1]]$ymax, parts$baseline_upper)
})
