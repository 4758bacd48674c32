test_that("a bad argument is refused by its name", {
  skip_on_cran()
  bad <- list(
    order = list(-1, 1.5, "two", NA, 1:2, 101, 60), trend = list("yes", NA, 1),
    season = list(TRUE, 1, 1000, "monthly", NA), noise = list("t", NA),
    min_length = list(0, 2.5), max_depth = list(-1, 30), max_regimes = list(0, "3"),
    prior = list(list()), control = list(list(tolerance = 1))
  )
  for (name in names(bad)) {
    for (value in bad[[name]]) {
      expect_refusal(do.call(vsbt, setNames(list(Nile, value), c("x", name))), name)
    }
  }
})

test_that("a misspelt argument is never swallowed", {
  table <- data.frame(year = 1871:1970, flow = c(Nile))
  expect_refusal(vsbt(Nile, oder = 1), "oder", "Did you mean `order`?")
  expect_refusal(vsbt(table, sesaon = 4), "Did you mean `season`?")
  expect_refusal(vsbt(flow ~ 1, table, nois = "student"), "Did you mean `noise`?")
  expect_refusal(vsbt_paper(Nile, trend = TRUE), "trend")
  expect_refusal(vsbt_prior(noise_shap = 1, rate = 1), "rate")
  expect_refusal(vsbt_control(maxit = 1), "maxit")
  expect_refusal(vsbt_changes(vsbt(Nile), levle = 0.9), "levle")
})

test_that("bad hyperparameters and controls are refused by their names", {
  expect_refusal(vsbt_prior(split_probability = 1.1), "split_probability")
  expect_refusal(vsbt_prior(gate_mean = 1:3), "gate_mean")
  expect_refusal(vsbt_prior(gate_precision = matrix(c(1, 2, 2, 1), 2)), "positive definite")
  expect_refusal(vsbt_prior(concentration = 0), "concentration")
  expect_refusal(vsbt_prior(coefficient_precision = -1), "coefficient_precision")
  expect_refusal(vsbt_prior(noise_rate = NA), "noise_rate")
  expect_refusal(vsbt_paper(Nile, prior = vsbt_prior(split_probability = c(0.5, 0.5))), "31")
  expect_refusal(vsbt_paper(Nile, prior = vsbt_prior(coefficient_mean = 1:3)), "coefficient_mean")
  expect_refusal(vsbt(Nile, prior = vsbt_prior(coefficient_mean = 1)), "`order` and `trend`")
  expect_refusal(vsbt_control(tolerance = -1), "tolerance")
  expect_refusal(vsbt_control(start = "random"), "start")
  expect_refusal(vsbt(Nile, control = vsbt_control(start = 100)), "start")
})

test_that("extreme hyperparameters give a valid fit or a classed error", {
  skip_on_cran()
  extremes <- list(
    split_probability = c(0, 1e-300, 1), concentration = c(1e-300, 1e300),
    coefficient_mean = 1e300, coefficient_precision = c(1e-300, 1e300),
    noise_shape = c(1e-300, 1e300), noise_rate = c(1e-300, 1e300),
    gate_mean = list(c(0, 0), c(-1, 30), c(1e300, 0)),
    gate_precision = list(diag(1e-300, 2), diag(1e300, 2))
  )
  searched <- function(...) vsbt(..., order = 1, trend = FALSE)
  for (name in names(extremes)) {
    for (value in extremes[[name]]) {
      for (fitter in list(searched, function(...) vsbt_paper(..., max_depth = 2))) {
        valid <- tryCatch(
          {
            prior <- do.call(vsbt_prior, setNames(list(value), name))
            fit <- suppressWarnings(fitter(steps_of(c(30, 30), c(0, 5)), prior = prior))
            all(is.finite(c(vsbt_probability(fit), coef(fit), fit$elbo, predict(fit)$upper_95)))
          },
          vsbt_error = function(error) TRUE
        )
        expect_true(valid, label = paste(name, toString(value)))
      }
    }
  }
})

test_that("what would not fit in memory is refused", {
  expect_error(vsbt_paper(Nile, max_depth = 30), "max_depth", class = "vsbt_error_size")
  expect_error(vsbt_paper(Nile, max_depth = 30, splits = "fixed"), class = "vsbt_error_size")
  expect_error(vsbt_paper(Nile, max_depth = 5000), class = "vsbt_error_size")
  expect_error(vsbt_paper(Nile, max_regimes = 1e9), class = "vsbt_error_size")
  expect_refusal(vsbt_paper(Nile + 1e12), "vsbt()")
})

test_that("accessors refuse what is not a fit", {
  accessors <- list(
    vsbt_changes, vsbt_segments, vsbt_probability, vsbt_tree, vsbt_membership, vsbt_elbo
  )
  for (accessor in accessors) expect_refusal(accessor(Nile), "a fit from vsbt()")
})

test_that("update() keeps the series and the other settings", {
  skip_on_cran()
  fit <- local({
    gone <- Nile
    vsbt(gone, noise = "student")
  })
  again <- update(fit, order = 1)
  expect_equal(coef(again), coef(vsbt(Nile, noise = "student", order = 1)))
  expect_equal(getCall(again), quote(vsbt(x = gone, noise = "student", order = 1)))
  expect_equal(coef(update(again, LakeHuron)), coef(vsbt(LakeHuron, noise = "student", order = 1)))
  expect_equal(coef(update(vsbt_paper(Nile), order = 0)), coef(vsbt_paper(Nile, order = 0)))
  belts <- as.data.frame(Seatbelts)
  wider <- update(vsbt(front ~ kms, belts), . ~ . + PetrolPrice, data = belts[1:150, ])
  expect_equal(coef(wider), coef(vsbt(front ~ kms + PetrolPrice, belts[1:150, ])))
  expect_refusal(update(fit, oder = 1), "oder")
})

test_that("values too far apart for the arithmetic are fitted, or named as the cause", {
  x <- c(1, 1, 1, 2, 1, 0, 1e142, 0, 2e142, 2e142, 0, 0)
  outcome <- tryCatch(vsbt(x, order = 4, min_length = 2), vsbt_error_numerical = conditionMessage)
  if (is.character(outcome)) {
    expect_match(outcome, "orders of magnitude")
    expect_no_match(outcome, "prior")
  } else {
    expect_true(all(is.finite(c(coef(outcome), vsbt_probability(outcome)))))
  }
})
