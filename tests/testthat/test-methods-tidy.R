data <- data.frame(
  day = dates_from("2021-01-01", 90), flow = replace(clear_steps(c(0, 12, 0)), 5, NA), note = "a"
)
fit <- plain_fit(data)

test_that("tidy() gives the changes, the segments or the regimes", {
  expect_equal(as.data.frame(tidy(fit, conf.level = 0.5)), vsbt_changes(fit, level = 0.5))
  expect_false("lower" %in% names(tidy(fit, conf.int = FALSE)))
  expect_equal(as.data.frame(tidy(fit, "segments")), vsbt_segments(fit))
  regimes <- tidy(fit, "regimes")
  expect_named(regimes, c("regime", "n_segments", "n_rows", colnames(coef(fit))))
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
