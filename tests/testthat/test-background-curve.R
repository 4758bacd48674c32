# A curve whose slope takes steps of deviation `bend`, seen through unit noise.
curving <- function(n, bend = 0.05, seed = 1) {
  withr::with_seed(seed, cumsum(cumsum(rnorm(n, sd = bend))) + rnorm(n))
}

# Kriging, with no filter: integrated Brownian motion, plus `design` under a flat prior.
kriged <- function(fit, x, design = cbind(1, seq_along(x))) {
  time <- seq_along(x)
  early <- outer(time, time, pmin)
  curve <- fit_drift(fit)$step^2 * early^2 * (3 * outer(time, time, pmax) - early) / 6
  noise <- 1 - fit_drift(fit)$smoothing
  seen <- !is.na(x)
  precision <- solve(curve[seen, seen] + diag(noise, sum(seen)))
  doubt <- solve(t(design[seen, ]) %*% precision %*% design[seen, ])
  beta <- doubt %*% t(design[seen, ]) %*% precision %*% x[seen]
  gain <- curve[, seen] %*% precision
  left <- design - gain %*% design[seen, ]
  list(
    beta = drop(beta), mean = drop(gain %*% x[seen] + left %*% beta),
    variance = diag(curve - gain %*% curve[seen, ] + left %*% doubt %*% t(left)) + noise
  )
}

test_that("the baseline and the forecasts are those of a smoothing spline, gaps and all", {
  skip_on_cran()
  whole <- curving(300, 0.1)
  for (x in list(whole, replace(whole, c(2, 40:55, 299), NA))) {
    fit <- vsbt(x)
    expect_output(print(fit), "Chosen: curving baseline, no season")
    expect_equal(vsbt_models(fit)$form[1], "curve")
    expect_changes(fit, integer())
    oracle <- kriged(fit, c(x, rep(NA, 30)))
    expect_equal(vsbt_components(fit)$baseline, oracle$mean[1:300], tolerance = 1e-5)
    ahead <- predict(fit, h = 30, changes = FALSE)
    expect_equal(ahead$mean, oracle$mean[301:330], tolerance = 1e-5)
    expect_equal(ahead$sd, coef(fit)[, "sd"] * sqrt(oracle$variance[301:330]), tolerance = 0.01)
    expect_equal(fitted(fit)[200], kriged(fit, c(x[1:199], NA))$mean[200], tolerance = 1e-5)
    expect_equal(which(is.na(fitted(fit))), seq_len(which(!is.na(x))[2]))
  }
})

test_that("the slope goes on across a jump, whose size is that of generalised least squares", {
  step <- 1:300 > 170
  x <- curving(300, 0.1, seed = 2) + 9 * step
  fit <- vsbt(x)
  expect_changes(fit, 170)
  expected <- kriged(fit, x, cbind(1, 1:300, step))$beta[[3]]
  expect_equal(vsbt_changes(fit)$size, expected, tolerance = 0.001)
  for (refit in list(vsbt_prune(fit, 0), vsbt(x, known = 170))) expect_true(refit$model$curves)
})

test_that("a bend is no change, and a sharp corner is one", {
  skip_on_cran()
  expect_mostly_quiet(function() 8 * sin(1:300 / 70 + runif(1, 0, 6)) + rnorm(300))
  expect_mostly_quiet(function() 15 * (1 - exp(-(1:300) / 80)) + rnorm(300))
  corner <- vsbt(abs(1:300 - 180) / 5 + noise_of(300))
  expect_equal(vsbt_changes(corner)$kind, "slope")
  for (trend in c(FALSE, TRUE)) expect_null(vsbt(curving(300), trend = trend)$model$curves)
})

test_that("a jump in a curve is found beside spikes, a season, a regressor and uneven dates", {
  skip_on_cran()
  x <- curving(480, 0.1, seed = 3) + 10 * (1:480 > 300)
  z <- withr::with_seed(4, rnorm(480))
  rows <- withr::with_seed(5, sort(c(1:2, 300:301, sample(c(3:299, 302:480), 380))))
  fits <- list(
    spikes = vsbt(x + 25 * 1:480 %in% c(50, 170, 400)),
    season = vsbt(ts(x + 5 * sinpi(1:480 / 6), frequency = 12)),
    regressor = vsbt(x + 3 * z, xreg = cbind(z)),
    log = vsbt(exp(x / 50)),
    dates = vsbt(x[rows], time = as.Date("2020-01-01") + rows)
  )
  for (name in names(fits)) {
    expect_true(fits[[name]]$model$curves, label = name)
    expect_changes(fits[[name]], if (name == "dates") match(300, rows) else 300)
  }
  expect_equal(fits$spikes$model$noise, "student")
  expect_equal(fits$log$model$family, "log")
  expect_lt(max(abs(vsbt_components(fits$season)$season - 5 * sinpi(1:480 / 6))), 0.4)
  expect_equal(coef(fits$regressor)[, "z"], c(3, 3), tolerance = 0.05, ignore_attr = TRUE)
})

test_that("forecast intervals cover, near and far", {
  skip_on_cran()
  covered <- vapply(1:150, function(seed) {
    x <- curving(320, 0.1, seed)
    ahead <- predict(vsbt(x[1:300]), h = 20, level = 80)
    (ahead$lower_80 < x[301:320] & x[301:320] < ahead$upper_80)[c(1, 20)]
  }, logical(2))
  # Three standard errors.
  expect_lt(max(abs(rowMeans(covered) - 0.8)), 0.1)
})

test_that("draws bend as the series does", {
  draws <- as.matrix(simulate(vsbt(curving(2000, 0.1)), nsim = 30, seed = 1))
  for (lag in c(1, 40)) {
    expect_equal(mean(diff(draws, lag, 2)^2), 6 + 0.01 * 2 / 3 * lag^3, tolerance = 0.3)
  }
})
