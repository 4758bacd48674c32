expect_matches_oracle <- function(case, iterations = c(1, 2, 8)) {
  model <- do.call(dense_model, case)
  expected <- dense_start(model)
  for (count in iterations) {
    expected <- dense_iterate(model, expected, count - length(expected$bound))
    fit <- fit_paper_case(case, count)
    actual <- fit_as_dense(model, fit)
    for (part in names(expected)) {
      expect_each_close(actual[[part]], expected[[part]], paste(part, "at iteration", count))
    }
  }
  membership <- dense_membership(model, expected)
  expect_each_close(vsbt_membership(fit), membership[, fit$variational$regime_order], "r_t")
  expect_each_close(
    vsbt_probability(fit, type = "paper"), dense_change_probability(membership),
    "the change probability"
  )
}

test_that("the updates and the bound match the oracle on Experiment 1", {
  skip_on_cran()
  expect_matches_oracle(list(x = experiment_one_series(1)), iterations = c(1, 2, 25))
})

for (order in 0:2) {
  test_that(paste("the updates and the bound match the oracle at order", order), {
    x <- experiment_one_series(10 + order, c(14, 9, 17))
    expect_matches_oracle(list(x = x, order = order, max_depth = 3))
  })

  test_that(paste("hyperparameters are obeyed node by node at order", order), {
    withr::local_seed(order)
    x <- rnorm(30, rep(c(0, 2, -1), each = 10))
    prior <- random_paper_prior(30, order, max_depth = 3)
    expect_matches_oracle(list(x = x, order = order, max_depth = 3, prior = prior))
  })
}

test_that("one hyperparameter serves every node", {
  prior <- list(
    split_probability = 0.3, gate_mean = c(0.5, -8), gate_precision = matrix(c(2, 0.5, 0.5, 1), 2),
    concentration = 2
  )
  x <- experiment_one_series(2, c(10, 10, 10))
  expect_matches_oracle(list(x = x, max_depth = 2, prior = prior))
})

test_that("a split can be forced or forbidden", {
  prior <- list(split_probability = c(1, 0, 0.5, 0.5, 0.5, 1, 0))
  x <- experiment_one_series(3, c(10, 10, 10))
  expect_matches_oracle(list(x = x, max_depth = 3, prior = prior))
})

test_that("fewer regimes than leaves match the oracle", {
  x <- experiment_one_series(4, c(10, 10, 10))
  expect_matches_oracle(list(x = x, max_depth = 3, max_regimes = 3))
  expect_matches_oracle(list(x = x, max_depth = 1, max_regimes = 1))
})

test_that("more leaves than observations match the oracle", {
  skip_on_cran()
  x <- experiment_one_series(5, c(3, 4, 3))
  expect_matches_oracle(list(x = x, order = 0, max_depth = 4))
  expect_matches_oracle(list(x = x, order = 1, max_depth = 5))
})

test_that("fixed splits match the oracle", {
  skip_on_cran()
  x <- experiment_one_series(6)
  expect_matches_oracle(list(x = x, max_depth = 7, splits = "fixed"))
  # With 64 points every midpoint is a whole number, and must go left.
  expect_matches_oracle(list(x = x[1:64], order = 2, max_depth = 4, splits = "fixed"))
})

test_that("the oracle's bound for one regime without splits is the exact evidence", {
  x <- experiment_one_series(7, c(5, 5, 5))
  prior <- list(split_probability = 0, noise_shape = 2, noise_rate = 3)
  model <- dense_model(x, max_depth = 1, splits = "fixed", max_regimes = 1, prior = prior)
  # Given the first, the observations are jointly Student with 2a degrees of freedom.
  scale <- 3 / 2 * (diag(14) + tcrossprod(cbind(x[-15], 1)))
  evidence <- lgamma(9) - lgamma(2) - 7 * log(4 * pi) - log(det(scale)) / 2 -
    9 * log1p(sum(x[-1] * solve(scale, x[-1])) / 4)
  expect_equal(dense_iterate(model, dense_start(model), 2)$bound[2], evidence, tolerance = 1e-10)
})
