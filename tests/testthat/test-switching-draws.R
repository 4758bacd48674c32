drawn_regimes <- function(draws) {
  matrix(rep(draws$regime, draws$end - draws$start + 1), ncol = max(draws$draw))
}

test_that("the draws are paths of the chain, with one line and one noise for each regime", {
  skip_on_cran()
  path <- chain_case(1, 400)
  fit <- vsbt(markov_values(path, c(0, 2.5)) + 1:400 / 100, switching = 2, trend = TRUE, order = 0)
  draws <- vsbt_draws(fit, 2000, seed = 1)
  expect_setequal(draws$regime, 1:2)
  expect_true(any(draws$start == draws$end))
  expect_lt(max(abs(rowMeans(drawn_regimes(draws) == 2) - chain_membership(fit)[, 2])), 0.06)
  draws$origin <- draws$level - draws$slope * (draws$start + draws$end) / 2
  for (part in c("origin", "slope", "noise")) {
    ranges <- tapply(draws[[part]], draws[c("draw", "regime")], function(own) diff(range(own)))
    expect_lt(max(ranges), 1e-8)
  }
})

test_that("a regime that is never in doubt has the posterior of a normal mean and variance", {
  path <- chain_case(2, 600)
  x <- markov_values(path, c(0, 30), c(1, 2))
  draws <- vsbt_draws(vsbt(x, switching = 2, order = 0, trend = FALSE), 2000, seed = 1)
  own <- draws[draws$regime == 2, ]
  own <- own[!duplicated(own$draw), ]
  rows <- x[path == 2]
  expect_equal(mean(own$level), mean(rows), tolerance = 0.002)
  expect_equal(sd(own$level) / (sd(rows) / sqrt(length(rows))), 1, tolerance = 0.1)
  expect_equal(mean(own$noise), sd(rows), tolerance = 0.05)
})

test_that("the band covers the true baseline", {
  skip_on_cran()
  covered <- vapply(1:12, function(seed) {
    path <- chain_case(seed, 300)
    counts <- seed %% 2 == 0
    truth <- if (counts) c(10, 22)[path] else c(0, 3)[path]
    x <- if (counts) rpois(300, truth) else rnorm(300, truth)
    parts <- vsbt_components(vsbt(x, switching = 2))
    c(
      mean(parts$baseline_lower <= truth & truth <= parts$baseline_upper),
      median(parts$baseline_upper - parts$baseline_lower) / diff(range(truth))
    )
  }, numeric(2))
  expect_gt(mean(covered[1, ]), 0.88)
  expect_lt(max(covered[2, ]), 0.2)
})

test_that("regimes that may differ only in their noise have one level in a draw", {
  x <- markov_values(chain_case(3, 400), 0, c(1, 5))
  fit <- vsbt(x, vary = "noise", trend = FALSE, switching = 2)
  draws <- vsbt_draws(fit, 50, seed = 1)
  expect_lt(max(tapply(draws$level, draws$draw, sd)), 1e-8)
})

test_that("spells within absent rows are not drawn", {
  path <- chain_case(4, 600)
  is_kept <- !(1:600 %% 50) %in% 20:39
  fit <- vsbt(markov_values(path, c(0, 6))[is_kept], time = which(is_kept), switching = 2)
  draws <- vsbt_draws(fit, 200, seed = 1)
  expect_true(all(draws$end >= draws$start))
  expect_true(all(diff(draws$regime) != 0 | diff(draws$draw) != 0))
  expect_gt(mean(drawn_regimes(draws) == path[is_kept]), 0.99)
})
