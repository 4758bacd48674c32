test_that("a known change is imposed, and the others are still found", {
  x <- steps_of(c(60, 90), c(0, 6))
  fit <- vsbt(x, known = 110)
  expect_changes(fit, c(60, 110))
  changes <- vsbt_changes(fit)
  expect_equal(c(changes$lower[2], changes$upper[2]), c(110, 110))
  expect_gt(changes$probability[1], 0.99)
  expect_lt(changes$probability[2], 0.5)
  expect_output(print(fit), "imposed")
  expect_gt(vsbt_changes(vsbt(x, known = 60))$probability, 0.99)
  expect_changes(vsbt(x, known = c(110, 20, 110)), c(20, 60, 110))
})

test_that("it is a time of the series' own class, or text", {
  skip_on_cran()
  x <- noise_of(72)
  days <- dates_from("2021-03-01", 72)
  hours <- as.POSIXct("2021-03-01", tz = "America/New_York") + 3600 * 0:71
  monthly <- ts(x, start = 2000, frequency = 12)
  expect_changes(vsbt(x, days, known = days[25]), 25)
  expect_changes(vsbt(x, days, known = "2021-03-25"), 25)
  expect_changes(vsbt(x, format(days), known = "2021-03-25"), 25)
  expect_changes(vsbt(x, hours, known = hours[25] + 1800), 25)
  expect_changes(vsbt(x, hours, known = as.POSIXlt(hours[25], tz = "UTC")), 25)
  expect_changes(vsbt(x, hours, known = as.Date("2021-03-02")), 25)
  expect_changes(vsbt(x, hours, known = "2021-03-02 00:00:00"), 25)
  expect_changes(vsbt(x, 10 * 1:72, known = 255), 25)
  expect_changes(suppressMessages(vsbt(rev(x), rev(days), known = days[25])), 25)
  expect_changes(vsbt(x[-(5:9)], days[-(5:9)], known = days[25]), 20)
  for (known in list(2002.083, "Feb 2002", as.Date("2002-02-01"), "2002-02")) {
    expect_changes(vsbt(monthly, known = known), 26)
  }
  expect_changes(vsbt(Nile, known = "1898"), 28)
  skip_if_not_installed("zoo")
  expect_changes(vsbt(zoo::as.zoo(monthly), known = zoo::as.yearmon("2002-02")), 26)
})

test_that("every kind of model obeys it", {
  skip_on_cran()
  x <- drifting(120)
  counts <- withr::with_seed(1, rpois(120, 4))
  fits <- list(
    vsbt(x, known = 50, wander = TRUE), vsbt(exp(x / 9), known = 50, family = "log"),
    vsbt(counts, known = 50, family = "count"), vsbt(counts, known = 50, trials = 30),
    vsbt(cbind(x, counts), known = 50), vsbt(noise_of(120), known = 50, noise = "mixture"),
    vsbt(noise_of(120), known = 50, vary = "level")
  )
  for (fit in fits) {
    expect_true(50 %in% vsbt_changes(fit)$index)
    expect_changes(vsbt_prune(fit, 0), 50)
  }
})

test_that("a time that cannot be a change is refused", {
  for (known in list(28, 1970, Inf)) expect_refusal(vsbt(Nile, known = known), "1871 to 1970")
  for (known in list(NA, "soon", TRUE, list(1898))) {
    expect_refusal(vsbt(Nile, known = known), "known")
  }
  expect_refusal(vsbt(c(Nile), dates_from("2021-03-01", 100), known = 28), "such as", "2021-04-19")
  expect_refusal(vsbt(Nile, known = c(1900, 1901)), "min_length")
  expect_refusal(vsbt(Nile, known = 1900, max_regimes = 1), "max_regimes")
  expect_refusal(vsbt(Nile, known = c(1900, 1930), max_depth = 1), "max_depth")
  expect_refusal(vsbt(Nile, known = c(1900, 1930), max_regimes = 2, wander = TRUE), "max_regimes")
})
