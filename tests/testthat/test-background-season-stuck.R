# A gauge that sticks at one value.

gauge_of <- function(errors = noise_of(720)) 10 + 3 * sin(2 * pi * 1:720 / 80) + 0.3 * errors

expect_flat_run <- function(fit, rows, value) {
  testthat::expect_equal(vsbt_changes(fit)$index, range(rows) - 1:0)
  parts <- vsbt_components(fit)[rows, ]
  testthat::expect_equal(parts$baseline, rep(value, length(rows)))
  testthat::expect_equal(parts$season, numeric(length(rows)))
  testthat::expect_equal(vsbt_trends(fit)$slope[2], 0)
}

test_that("identical values on a cycle have no slope and no season", {
  skip_on_cran()
  for (rows in list(394:407, 413:426, 300:400)) {
    fit <- vsbt(replace(gauge_of(), rows, 17))
    expect_flat_run(fit, rows, 17)
    expect_false(fit$model$trend)
    expect_no_match(capture.output(fit), "slope")
    effects <- vsbt_effects(fit)
    expect_false("slope" %in% effects$aspect)
    expect_equal(effects$difference[effects$aspect == "level"], c(7, -7), tolerance = 0.02)
  }
})

test_that("they are flat under lags, on a trend, on a coarse grid and across a missing value", {
  skip_on_cran()
  gauges <- list(gauge_of(ar_noise(720, 0.7)), gauge_of() + 0.01 * 1:720, round(gauge_of(), 1))
  for (x in gauges) expect_flat_run(vsbt(replace(x, 394:407, 20)), 394:407, 20)
  expect_flat_run(vsbt(replace(replace(gauge_of(), 394:407, 20), 400, NA)), 394:407, 20)
})

test_that("a value that is held in every cycle is part of the season", {
  sun <- pmax(sinpi(2 * 1:960 / 24), 0)
  fit <- vsbt(ts(sun * (10 + noise_of(960)), frequency = 24))
  expect_changes(fit, integer())
  expect_null(fit$result[["stuck"]])
  expect_lt(max(abs(fitted(fit)[sun == 0]), na.rm = TRUE), 1)
})

test_that("absent days do not move a stuck run", {
  kept <- -(100:129)
  days <- dates_from("2020-01-01", 720)[kept]
  expect_flat_run(vsbt(replace(gauge_of(), 394:407, 17)[kept], time = days), 364:377, 17)
})
