test_that("a straight line has the slope and the interval of least squares", {
  x <- withr::with_seed(1, 0.5 * 1:60 + rnorm(60))
  trends <- vsbt_trends(vsbt(x, order = 0, wander = FALSE), level = 0.9)
  line <- lm(x ~ seq_along(x))
  expect_named(trends, c(
    "start", "end", "start_time", "end_time", "slope", "lower", "upper", "percent", "unit", "basis"
  ))
  expect_equal(trends$slope, coef(line)[[2]], tolerance = 1e-3)
  expect_equal((trends$upper - trends$lower) / diff(confint(line, 2, 0.9)[1, ])[[1]], 1,
    tolerance = 0.1
  )
  expect_equal(trends[c("percent", "unit", "basis")], data.frame(
    percent = NA_real_, unit = "step", basis = "change"
  ))
  expect_refusal(vsbt_trends(Nile), "a fit from vsbt()")
})

test_that("slopes are for a unit of time, whatever the step", {
  x <- withr::with_seed(2, 1:96 + rnorm(96))
  slope_in <- function(...) as.list(vsbt_trends(vsbt(...))[c("slope", "unit")])
  expect_slope <- function(found, slope, unit) {
    expect_equal(found, list(slope = slope, unit = unit), tolerance = 0.01)
  }
  expect_slope(slope_in(ts(x, start = 2000, frequency = 12)), 12, "year")
  expect_slope(slope_in(x, time = as.Date("2020-01-06") + 7 * 0:95), 1 / 7, "day")
  expect_slope(slope_in(x, time = as.POSIXct("2020-01-01", tz = "UTC") + 3600 * 0:95), 24, "day")
  dose <- withr::with_seed(3, sort(runif(40, 0, 2)))
  table <- data.frame(dose, response = 3 * dose + withr::with_seed(4, rnorm(40, sd = 0.03)))
  expect_slope(slope_in(table, time = "dose"), 3, "dose")
  expect_output(print(vsbt(table, time = "dose")), "per unit of dose", width = 1000)
})

test_that("growth is told in per cent a year", {
  rates <- rep(c(0.03, -0.02), each = 20)
  x <- ts(50 * exp(cumsum(rates) + withr::with_seed(5, rnorm(40, sd = 0.004))), start = 1980)
  fit <- vsbt(x, family = "log")
  expect_equal(vsbt_trends(fit)$percent, 100 * expm1(c(0.03, -0.02)), tolerance = 0.02)
  expect_output(print(fit), "growth fell from 3.[01]% to -2.0% a year", width = 1000)
})

test_that("a drift is told by its turns, which are no changes", {
  x <- withr::with_seed(6, 50 + 20 * sin(1:300 / 300 * 2 * pi) + cumsum(rnorm(300, sd = 0.2)))
  fit <- vsbt(x, wander = TRUE, vary = "noise")
  trends <- vsbt_trends(fit)
  expect_equal(unique(trends$basis), "drift")
  expect_equal(rle(sign(trends$slope))$values, c(1, -1, 1))
  expect_equal(trends$start, c(1, utils::head(trends$end, -1) + 1))
  expect_output(print(fit), "The baseline drifts from .* up to .* down to", width = 1000)
})

test_that("every kind of fit has trends that cover its rows", {
  skip_on_cran()
  fits <- list(
    vsbt(Nile), vsbt_paper(Nile), vsbt(AirPassengers), vsbt(discoveries), vsbt(rep(1, 20)),
    vsbt(LakeHuron)
  )
  for (fit in fits) {
    trends <- vsbt_trends(fit)
    expect_equal(sum(trends$end - trends$start + 1), length(fitted(fit)))
    expect_true(all(trends$lower <= trends$slope & trends$slope <= trends$upper))
  }
  both <- vsbt_trends(vsbt_many(cbind(nile = Nile, twice = 2 * Nile)))
  expect_equal(unique(both$series), c("nile", "twice"))
})

test_that("rows without exposure leave the slope and its bounds as missing rows do", {
  counts <- withr::with_seed(1, rpois(80, exp(2 + 1:80 / 50)))
  idle <- c(1, 30, 80)
  exposure <- replace(rep(1, 80), idle, 0)
  closed <- vsbt_trends(vsbt(replace(counts, idle, 0), exposure = exposure))
  missing <- vsbt_trends(vsbt(replace(counts, idle, NA), family = "count"))
  columns <- c("slope", "lower", "upper")
  expect_equal(closed[columns], missing[columns], tolerance = 1e-3)
  expect_true(closed$lower < 1 / 50 && 1 / 50 < closed$upper)
})
