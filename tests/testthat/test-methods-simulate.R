test_that("vsbt_simulate() follows its regimes exactly", {
  regimes <- list(
    list(ar = 0.5, intercept = 2, sd = 0), list(ar = c(1, -0.5), trend = 1, sd = 0), list(sd = 0)
  )
  expect_equal(vsbt_simulate(c(2, 2, 1), regimes), structure(c(4, 4, 5, 7, 0), changes = c(2L, 4L)))
  x <- vsbt_simulate(c(5000, 5000), list(list(ar = 0.6, sd = 2), list(intercept = 7)), seed = 1)
  expect_equal(c(sd(x[1:5000]), mean(x[5001:10000])), c(2.5, 7), tolerance = 0.03)
})

test_that("a fit's coefficients can be simulated from", {
  fit <- vsbt(ar_noise(400, c(0.5, 0.3)), order = 2)
  as_list <- list(ar = coef(fit)[1:2], intercept = coef(fit)[3], sd = coef(fit)[4])
  expect_equal(vsbt_simulate(50, coef(fit), seed = 1), vsbt_simulate(50, list(as_list), seed = 1))
})

test_that("bad regimes and lengths are refused", {
  expect_refusal(vsbt_simulate(c(10, 0), list(list())), "`lengths`")
  expect_refusal(vsbt_simulate(10, list(list(), list())), "`regimes`")
  expect_refusal(vsbt_simulate(10, list(list(phi = 1))), "phi")
  expect_refusal(vsbt_simulate(10, list(list(sd = -1))), "`sd`")
})

test_that("simulate() draws from the fit, abrupt changes included", {
  x <- ar_noise(400, 0.9) + 60 * (1:400 > 200)
  paths <- simulate(vsbt(x), nsim = 200, seed = 1)
  expect_equal(dim(paths), c(400, 200))
  expect_lt(max(abs(rowMeans(paths) - 60 * (1:400 > 200))), 6)
  expect_equal(sd(unlist(paths[300, ] - 0.9 * paths[299, ])), 1, tolerance = 0.2)
})

test_that("seeds follow R's convention, and nothing else touches the stream", {
  withr::local_seed(1)
  before <- .Random.seed
  fit <- vsbt(Nile)
  predict(fit, h = 3)
  seeded <- simulate(fit, seed = 5)
  vsbt_simulate(10, list(list()), seed = 5)
  expect_identical(.Random.seed, before)
  expect_identical(vsbt(Nile), fit)
  expect_identical(simulate(fit, seed = 5), seeded)
  expect_equal(attr(seeded, "seed"), structure(5, kind = as.list(RNGkind())))
  expect_identical(attr(simulate(fit), "seed"), before)
  expect_false(identical(.Random.seed, before))
})
