# Absent rows are missing values, whichever way a fit is read.
expect_holes_are_gaps <- function(x, time, absent, ...) {
  gapped <- x
  if (is.matrix(x)) gapped[absent, ] <- NA else gapped[absent] <- NA
  whole <- vsbt(gapped, time, ...)
  holed <- vsbt(take_rows(x, -absent), time[-absent], ...)
  same <- function(read) expect_equal(read(holed), read(whole), ignore_attr = TRUE)
  on_rows <- function(fit) {
    parts <- vsbt_components(fit)
    parts[parts$time %in% time[-absent], ]
  }
  same(function(fit) vsbt_changes(fit)[c("time", "probability", "kind", "size", "width", "rank")])
  same(function(fit) vsbt_effects(fit)[c("time", "aspect", "before", "after", "lower", "upper")])
  same(function(fit) vsbt_segments(fit)[c("start_time", "end_time", "regime", "mean", "sd")])
  same(function(fit) vsbt_changes(vsbt_prune(fit, 1))$time)
  same(function(fit) predict(fit, h = 3))
  for (read in list(coef, vsbt_models, vsbt_elbo, nobs)) same(read)
  band <- c("baseline_lower", "baseline_upper")
  parts <- lapply(list(holed, whole), on_rows)
  exact <- setdiff(names(parts[[1]]), band)
  expect_equal(parts[[1]][exact], parts[[2]][exact], ignore_attr = TRUE)
  # The band is mixed over drawn cuts, and so has an error of simulation.
  off <- as.matrix(parts[[1]][band] - parts[[2]][band])
  expect_lt(mean(abs(off) / (parts[[2]]$baseline_upper - parts[[2]]$baseline_lower)), 0.01)
  for (read in list(fitted, residuals, vsbt_membership)) {
    expect_equal(read(holed), take_rows(read(whole), -absent))
  }
  expect_equal(sum(vsbt_probability(holed)), sum(vsbt_probability(whole)))
  expect_equal(time[-absent][vsbt_changes(holed)$index], vsbt_changes(whole)$time)
  expect_gt(nrow(vsbt_changes(holed)), 0)
}

test_that("absent rows give what missing values give, for every kind of model", {
  skip_on_cran()
  days <- dates_from("2022-01-03", 210)
  absent <- c(9, 30:36, 150, 208)
  week <- 3 * (0:209 %% 7 > 4)
  x <- steps_of(c(70, 50, 90), c(0, 9, 4))
  expect_holes_are_gaps(x + week, days, absent)
  expect_holes_are_gaps(x + ar_noise(210, 0.8, 2), days, absent, order = 1, trend = TRUE)
  expect_holes_are_gaps(3 * x + drifting(210, 2, 3), days, absent, wander = TRUE)
  expect_holes_are_gaps(exp(x / 5), days, absent, family = "log", known = days[180])
  expect_holes_are_gaps(round(abs(x) + week), days, absent, family = "count")
  expect_holes_are_gaps(cbind(a = x + week, b = noise_of(210, 2)), days, absent)
})

test_that("the seat belt law survives an absent month, which print counts", {
  months <- dates_from("1969-01-01", 192, "month")
  expect_holes_are_gaps(c(UKDriverDeaths), months, 50)
  expect_output(print(vsbt(c(UKDriverDeaths)[-50], months[-50])), "191 observations \\(1 ")
})

test_that("a huge hole keeps the season in phase and the fit small", {
  skip_on_cran()
  hours <- c(1:240, 24e5 + 7 + 1:240)
  x <- 4 * sin(hours * pi / 12) + steps_of(c(360, 120), c(0, 6))
  fit <- vsbt(x, .POSIXct(3600 * hours, "UTC"))
  expect_changes(fit, 360)
  expect_lt(max(abs(vsbt_components(fit)$season - 4 * sin(hours * pi / 12))), 0.5)
  expect_lt(as.numeric(object.size(fit)), 1e6)
})

test_that("the future may have absent rows too", {
  days <- dates_from("2022-01-03", 150)
  x <- ar_noise(140, 0.7) + 5 * (0:139 %% 7 > 4)
  for (wander in c(FALSE, TRUE)) {
    fit <- vsbt(x[-9], days[1:140][-9], wander = wander)
    some <- expect_silent(predict(fit, data.frame(time = days[c(142, 146, 150)])))
    expect_equal(some, predict(fit, h = 10)[c(2, 6, 10), ], ignore_attr = "row.names")
  }
})
