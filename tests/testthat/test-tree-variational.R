fit_with_band <- function(x, band, ..., iterations = 30) {
  control <- vsbt_control(max_iterations = iterations, tolerance = 0)
  control$band <- band
  suppressWarnings(vsbt(x, ..., control = control), classes = "vsbt_warning_convergence")
}

test_that("narrow bands agree with bands as wide as the series", {
  series <- list(
    as.numeric(Nile), steps_of(c(300, 12, 500, 700), c(0, 4, 0, 2)),
    ar_noise(900, 0.5) + rep(c(0, 3, 0), each = 300),
    replace(steps_of(c(200, 200), c(0, 3)), c(50, 195:198), c(30, NA, NA, NA, NA))
  )
  for (x in series) {
    narrow <- fit_with_band(x, vsbt_control()$band)
    wide <- fit_with_band(x, length(x))
    expect_gte(nrow(vsbt_changes(narrow)), 1)
    expect_equal(max(lengths(narrow$variational$routing)), 32)
    expect_lt(max(abs(vsbt_elbo(narrow) - vsbt_elbo(wide))), 1e-3)
    expect_lt(max(abs(vsbt_membership(narrow) - vsbt_membership(wide))), 1e-4)
    expect_equal(coef(narrow), coef(wide), tolerance = 1e-6)
  }
})

test_that("the bound of vsbt() never falls, whatever the series and settings", {
  skip_on_cran()
  for (seed in 1:60) {
    withr::local_seed(seed)
    lengths <- sample(5:150, sample(6, 1), replace = TRUE)
    n <- sum(lengths)
    x <- rep(rnorm(length(lengths), sd = 4), lengths) +
      if (seed %% 3 == 0) rt(n, 3) else ar_noise(n, 0.5, seed)
    if (seed %% 4 == 0) x[sample(n, n %/% 10)] <- NA
    fit <- fit_with_band(x, sample(c(1, 4, 16), 1),
      trend = sample(list("auto", TRUE), 1)[[1]], xreg = if (seed %% 5 == 0) rnorm(n),
      noise = sample(c("auto", "student"), 1)
    )
    expect_length(vsbt_elbo(fit), 30)
    expect_gte(min(diff(vsbt_elbo(fit))), -1e-8, label = paste("Seed", seed))
    expect_equal(rowSums(vsbt_membership(fit)), rep(1, n))
  }
})

test_that("the paper's probability follows from the memberships", {
  fit <- vsbt(steps_of(c(100, 20, 200), c(0, 3, 1.5)))
  membership <- vsbt_membership(fit)
  expect_equal(vsbt_probability(fit, "paper"), unname(dense_change_probability(membership)))
  expect_equal(max.col(membership)[c(50, 110, 250)], 1:3)
})

test_that("the tree's leaves are the segments, and its splits the changes", {
  fit <- vsbt(steps_of(rep(50, 7), c(0, 5, 10)))
  tree <- vsbt_tree(fit)
  leaves <- tree[is.na(tree$split), ]
  columns <- c("start", "end", "regime")
  leaves <- leaves[order(leaves$start), ]
  expect_equal(leaves[columns], vsbt_segments(fit)[columns], ignore_attr = TRUE)
  expect_equal(sort(tree$split), vsbt_changes(fit)$index)
  expect_equal(tree$depth[-1], tree$depth[tree$parent[-1]] + 1)
  expect_gt(min(tree$split_probability[!is.na(tree$split)]), 0.99)
})

test_that("stopping short gives a warning, and is recorded", {
  control <- vsbt_control(max_iterations = 1)
  for (fitter in list(vsbt, vsbt_paper)) {
    expect_warning(fit <- fitter(Nile, control = control), class = "vsbt_warning_convergence")
    expect_false(fit$converged)
    expect_true(expect_silent(fitter(Nile))$converged)
  }
})
