data <- data.frame(
  day = dates_from("2021-01-01", 90), flow = replace(clear_steps(c(0, 12, 0)), 5, NA), note = "a"
)
fit <- plain_fit(data)

test_that("tidy() gives the changes, the segments or the regimes", {
  expect_equal(as.data.frame(tidy(fit, conf.level = 0.5)), vsbt_changes(fit, level = 0.5))
  expect_false("lower" %in% names(tidy(fit, conf.int = FALSE)))
  expect_equal(as.data.frame(tidy(fit, "segments")), vsbt_segments(fit))
  regimes <- tidy(fit, "regimes")
  expect_named(
    regimes, c("regime", "n_segments", "n_rows", colnames(coef(fit)), "share", "duration")
  )
  expect_equal(regimes$n_segments, c(2, 1))
  expect_equal(regimes$n_rows, c(60, 30))
  expect_equal(regimes$sd, unname(coef(fit)[, "sd"]))
  expect_refusal(tidy(fit, "regime"), "`type`", "\"regimes\"")
})

test_that("with no change, tidy() has no rows and the same columns", {
  quiet <- tidy(plain_fit(data[1:30, ]))
  expect_equal(nrow(quiet), 0)
  expect_equal(lapply(quiet, class), lapply(tidy(fit), class))
})

test_that("glance() is one row, with the same columns for every model", {
  row <- glance(fit)
  expect_equal(
    as.list(row[c("n_changes", "n_regimes", "order", "noise", "n_missing", "nobs")]),
    list(
      n_changes = 2, n_regimes = 2, order = 0, noise = "gaussian", n_missing = 1, nobs = nobs(fit)
    )
  )
  expect_equal(glance(vsbt(nottem))$season, "12")
  expect_equal(lapply(glance(vsbt_paper(clear_steps(c(0, 8)))), class), lapply(row, class))
})

test_that("augment() has a row for each observation, under the user's names", {
  rows <- augment(fit)
  expect_named(rows, c("day", "flow", ".fitted", ".resid", ".regime", ".probability", ".weight"))
  expect_equal(rows$day, data$day)
  expect_equal(rows$.fitted + rows$.resid, data$flow)
  expect_equal(rows$.regime, rep(c(1, 2, 1), each = 30))
  expect_equal(rows$.probability, vsbt_probability(fit))
  expect_equal(rows$.weight, replace(rep(1, 90), 5, NA))
  with_regressor <- augment(plain_fit(Nile, xreg = cbind(rain = sin(1:100))))
  expect_equal(with_regressor$rain, sin(1:100))
  expect_null(attributes(with_regressor$.fitted))
})

test_that("augment() shows a spike by its weight", {
  weight <- augment(vsbt(replace(clear_steps(0, each = 100), 40, 50), noise = "student"))$.weight
  expect_equal(which.min(weight), 40)
  expect_lt(weight[40], 0.05)
})

test_that("augment() keeps the columns of `data`, but only if its rows are the fit's", {
  rows <- augment(fit, data)
  expect_equal(as.data.frame(rows[1:3]), data)
  expect_equal(augment(fit, rows), rows)
  expect_refusal(augment(fit, data[-1, ]), "90 rows")
  expect_refusal(augment(fit, data[90:1, ]), "time order")
})

test_that("the tables are tibbles, and the generics are those of the generics package", {
  skip_if_not_installed("tibble")
  for (generic in c(generics::tidy, generics::glance, generics::augment)) {
    expect_s3_class(generic(fit), "tbl_df")
  }
})

test_that("augment() forecasts the rows of `newdata`", {
  skip_on_cran()
  belts <- as.data.frame(Seatbelts)[c("front", "rear")]
  fit <- vsbt(front ~ rear, belts[1:160, ])
  table <- augment(fit, newdata = belts[161:165, ])
  ahead <- predict(fit, newdata = belts[161:165, ])
  expect_named(table, c("front", "rear", ".fitted", ".lower", ".upper", ".resid"))
  expect_equal(table$.resid, belts$front[161:165] - ahead$mean)
  expect_equal(table$.upper, ahead$upper_95)
  expect_false(".resid" %in% names(augment(fit, newdata = belts[161:165, "rear", drop = FALSE])))
  expect_equal(augment(fit, newdata = belts[1:160, ]), augment(fit, data = belts[1:160, ]))
  for (several in list(vsbt(as.matrix(belts[1:160, ])), vsbt_many(as.matrix(belts[1:160, ])))) {
    table <- augment(several, newdata = belts[161:162, ])
    expect_equal(table$.resid, unname(unlist(belts[161:162, ])) - predict(several, 2)$mean)
  }
  expect_refusal(augment(fit, newdata = 1:3), "data frame")
})

test_that("tidy() exponentiates sizes and coefficients into ratios, as for glm()", {
  data <- data.frame(z = noise_of(400), late = 1:400 > 200)
  data$y <- withr::with_seed(1, rbinom(400, 50, plogis(data$late - 1 + 0.3 * data$z)))
  plain <- exp(coef(glm(cbind(y, 50 - y) ~ late + z, binomial, data)))
  fit <- vsbt(y ~ z, data, trials = 50)
  expect_equal(tidy(fit, exponentiate = TRUE)$size, plain[["lateTRUE"]], tolerance = 0.02)
  regimes <- tidy(fit, "regimes", exponentiate = TRUE)
  expect_equal(regimes$z, rep(plain[["z"]], 2), tolerance = 0.03)
  expect_equal(regimes$sd, tidy(fit, "regimes")$sd)
  expect_equal(tidy(fit, exponentiate = FALSE), tidy(fit))
  expect_warning(tidy(vsbt(log(Nile)), exponentiate = TRUE), class = "vsbt_warning_exponentiate")
})
