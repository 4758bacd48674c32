# What is known of real series, with plain vsbt(x).

test_that("the Nile keeps its change, and the drivers their seat belt law", {
  expect_equal(vsbt_changes(vsbt(Nile))[c("time", "kind")], data.frame(time = 1898, kind = "level"))
  changes <- vsbt_changes(vsbt(UKDriverDeaths))
  law <- changes[abs(changes$index - 169) <= 1, ]
  # A drift explains the fall nearly as well.
  expect_gt(law$probability, 0.4)
  expect_lt(law$size, -200)
})

test_that("air travel grows on a log scale, with no change", {
  fit <- vsbt(AirPassengers)
  expect_equal(fit$model[c("family", "season")], list(family = "log", season = 12))
  expect_changes(fit, integer())
})

test_that("the beaver's waking is reported, or else pointed to", {
  fit <- vsbt(beaver2$temp)
  woke <- which.max(beaver2$activ)
  expect_lte(abs(which.max(vsbt_probability(fit)) - woke), 5)
  expect_output(print(fit), "After 3[4-9]|most likely comes after 3[4-9]", width = 1000)
})

test_that("three rows fewer never turn one sure date into another", {
  skip_if_not_installed("forecast")
  wine <- forecast::wineind
  both <- lapply(list(wine, window(wine, end = time(wine)[length(wine) - 3])), function(x) {
    vsbt_changes(vsbt(x))
  })
  contradicted <- function(own, other) {
    sure <- own[own$probability > 0.95, ]
    overlaps <- outer(sure$lower, other$upper, "<=") & outer(sure$upper, other$lower, ">=")
    sum(rowSums(overlaps) == 0)
  }
  expect_equal(contradicted(both[[1]], both[[2]]) + contradicted(both[[2]], both[[1]]), 0)
})
