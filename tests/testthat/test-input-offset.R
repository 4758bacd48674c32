wards <- withr::with_seed(3, {
  hours <- round(runif(130, 50, 400))
  flu <- rnorm(130)
  rate <- rep(c(0.05, 0.1), c(60, 70)) * exp(0.3 * flu)
  data.frame(day = dates_from("2024-01-01", 130), falls = rpois(130, hours * rate), hours, flu)
})
past <- wards[1:120, ]
future <- wards[121:130, ]
by_exposure <- vsbt(falls ~ flu, past, exposure = hours)

test_that("an offset of counts is their exposure, in the fit, its forecast and its watch", {
  skip_on_cran()
  formulas <- list(
    falls ~ flu + offset(log(hours)), falls ~ . + offset(log(hours)),
    falls ~ flu + offset(log(hours / 2)) + offset(log(2))
  )
  watched <- update(vsbt_watch(by_exposure), future)
  for (formula in formulas) {
    fit <- vsbt(formula, past)
    expect_equal(vsbt_effects(fit), vsbt_effects(by_exposure))
    expect_equal(predict(fit, newdata = future), predict(by_exposure, newdata = future))
    expect_equal(update(vsbt_watch(fit), future)$bands, watched$bands)
  }
  expect_changes(fit, 60, within = 1)
  oracle <- glm(falls ~ flu + I(seq_along(flu) > 60) + offset(log(hours)), poisson, past)
  level <- subset(vsbt_effects(fit), aspect == "level")
  expect_equal(level$ratio, exp(coef(oracle)[[3]]), tolerance = 0.03)
})

test_that("an offset keeps its constants, and survives update()", {
  per <- 1000
  fit <- vsbt(falls ~ offset(log(hours / per)), past)
  expect_equal(update(fit, . ~ . + flu)$series$exposure, past$hours / 1000)
  rm(per)
  expect_equal(future_sizes(fit$series, future, 10)$exposure, future$hours / 1000)
  expect_refusal(predict(fit, h = 2), "holding `hours`")
  apart <- vsbt(past$falls ~ offset(log(past$hours)))
  expect_refusal(predict(apart, h = 1), "holding `past$hours`")
  expect_equal(future_sizes(apart$series, data.frame(exposure = 5), 1)$exposure, 5)
  logged <- vsbt(falls ~ offset(size), transform(past, size = log(hours)), family = "count")
  expect_equal(future_sizes(logged$series, data.frame(size = 0:1), 2)$exposure, exp(0:1))
})

test_that("an offset that is no exposure is refused", {
  expect_refusal(vsbt(flu ~ offset(log(hours)), past), "Only counts", "I(y - a)")
  expect_refusal(vsbt(falls ~ offset(hours), past), "family = \"count\"")
  expect_refusal(vsbt(falls ~ offset(log(hours)), past, family = "log"), "I(y / a)")
  expect_refusal(vsbt(falls ~ offset(log(hours)), past, exposure = hours), "only one")
  expect_refusal(vsbt(falls ~ offset(log(flu)), past, trials = hours), "Proportions")
  expect_refusal(vsbt(falls ~ offset(log(flu)), past), "`flu` is -", "negative")
  expect_refusal(vsbt_paper(falls ~ offset(log(hours)), data = past), "no `offset()`")
})

test_that("a blank exposure, trials or failures is a missing row, in a fit and in a watch", {
  skip_on_cran()
  wards$missed <- wards$hours - wards$falls
  blank <- lost <- wards
  blank[c(7, 125), c("hours", "missed")] <- NA
  lost$falls[c(7, 125)] <- NA
  as_text <- transform(blank, hours = ifelse(is.na(hours), "", hours))
  fitters <- list(
    function(rows) vsbt(falls ~ 1, rows, exposure = hours),
    function(rows) vsbt(falls ~ offset(log(hours)), rows),
    function(rows) vsbt(falls ~ 1, rows, trials = hours),
    function(rows) vsbt(cbind(falls, missed) ~ 1, rows, family = "binomial")
  )
  for (fit_to in fitters) {
    expected <- fit_to(lost[1:120, ])
    for (table in list(blank, as_text)) {
      fit <- fit_to(table[1:120, ])
      expect_equal(vsbt_segments(fit), vsbt_segments(expected))
      watch <- vsbt_watch(fit)
      for (row in 121:130) watch <- update(watch, table[row, ])
      expect_equal(watch$series$value, as.double(lost$falls))
    }
  }
})
