# The readers of a fit keep their promises, whatever the call. See helper-property-methods.R.

# Refusing everything would keep the promises too, so a third of the calls must be fitted.
expect_promises_kept <- function(odd_case, seeds) {
  fitted_cases <- 0
  for (seed in seeds) {
    promises <- withr::with_seed(seed, odd_case())
    fitted_cases <- fitted_cases + !is.null(promises)
    expect_equal(as.character(promises), character(), info = paste("seed", seed))
  }
  expect_gte(fitted_cases, length(seeds) / 3)
}

test_that("draws, transitions, coefficients and effects are sound for any call", {
  skip_on_cran()
  expect_promises_kept(odd_methods_case, 1:40)
})

test_that("and for every kind of fit", {
  skip_on_cran()
  for (kind in names(every_kind)) {
    kept <- withr::with_seed(1, method_promises(fit_of_kind(kind, 1)))
    expect_equal(broken(kept), character(), info = kind)
  }
})

test_that("a fit has the number of changes that is asked for", {
  skip_on_cran()
  expect_promises_kept(odd_number_case, 1:15)
})

test_that("the formula of a fit gives that fit again", {
  skip_on_cran()
  expect_promises_kept(odd_formula_case, 1:30)
})

test_that("the methods of a panel answer for the rows that were given", {
  skip_on_cran()
  expect_promises_kept(odd_panel_case, 1:15)
})

test_that("an impact is sound with many controls", {
  skip_on_cran()
  expect_promises_kept(odd_impact_case, 1:15)
})

test_that("a watch keeps to its direction, and its bounds are in order", {
  expect_promises_kept(odd_watch_case, 1:30)
})

test_that("many watches raise the alarms that each would alone", {
  skip_on_cran()
  expect_promises_kept(odd_watches_case, 1:15)
})
