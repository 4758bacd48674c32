test_that("the bound never falls, whatever the series and settings", {
  skip_on_cran()
  for (seed in 1:60) {
    withr::local_seed(seed)
    n <- sample(c(8, 20, 60, 150), 1)
    noise <- if (seed %% 4 == 0) rt(n, 2) else rnorm(n)
    levels <- rnorm(4, sd = 3)[sort(sample(4, n, replace = TRUE))]
    x <- as.numeric(stats::filter(levels + noise, runif(1, -0.9, 1), "recursive"))
    case <- list(
      x = x * 10^runif(1, -2, 2), order = sample(0:2, 1), max_depth = sample(5, 1),
      splits = sample(c("variable", "variable", "fixed"), 1)
    )
    case$max_regimes <- sample(2^case$max_depth, 1)
    if (seed %% 2 == 0) {
      case$prior <- random_paper_prior(n, case$order, case$max_depth, case$max_regimes)
    }
    bound <- vsbt_elbo(fit_paper_case(case, 40))
    expect_length(bound, 40)
    expect_gte(min(diff(bound) / pmax(1, abs(bound[-1]))), -1e-10, label = paste("Seed", seed))
  }
})

test_that("Experiment 1: three leaves find both changes, and the first regime comes back", {
  skip_on_cran()
  outcomes <- vapply(1:10, function(seed) {
    fit <- vsbt_paper(experiment_one_series(seed))
    found <- vsbt_changes(fit)$index
    regimes <- vsbt_segments(fit)$regime
    c(
      right = length(found) == 2 && all(abs(found - c(25, 50)) <= 2) && nrow(vsbt_tree(fit)) == 5,
      shared = length(regimes) > 1 && regimes[1] == regimes[length(regimes)]
    )
  }, logical(2))
  expect_gte(sum(outcomes["right", ]), 8)
  expect_gte(sum(outcomes["shared", ]), 7)
})

test_that("Experiment 1: fixed splits need a deeper tree for the same changes", {
  skip_on_cran()
  outcomes <- vapply(1:10, function(seed) {
    x <- experiment_one_series(seed)
    fixed <- vsbt_paper(x, max_depth = 10, splits = "fixed")
    distances <- abs(outer(c(25, 50), vsbt_changes(fixed)$index, "-"))
    c(
      found = all(rowSums(distances <= 2) > 0),
      deeper = max(vsbt_tree(fixed)$depth) > max(vsbt_tree(vsbt_paper(x))$depth)
    )
  }, logical(2))
  expect_gte(min(rowSums(outcomes)), 8)
})

test_that("Experiment 2: the change probability is spread round each split", {
  for (seed in 1:3) {
    withr::local_seed(seed)
    fit <- vsbt_paper(3 * sin(2 * pi * 1:100 / 100) + rnorm(100), order = 0)
    probability <- vsbt_probability(fit, type = "paper")
    found <- vsbt_changes(fit)$index
    expect_gte(length(found), 1)
    nearby <- lapply(found, function(index) probability[abs(1:100 - index) <= 4])
    expect_gte(median(vapply(nearby, function(values) sum(values > 0.05), 0)), 3)
    expect_gt(min(vapply(nearby, max, 0)), 2 * median(probability))
  }
})
