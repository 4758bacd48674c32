gate_of <- function(width, centre = 250, n = 500) plogis((1:n - centre - 0.5) * 2 * log(9) / width)
switched <- function(gate, seed = 1) withr::with_seed(seed + 100, rbinom(length(gate), 1, gate))

expect_handover <- function(fit, width, centre = 250) {
  expect_changes(fit, centre, within = width / 4)
  testthat::expect_lt(abs(log2(vsbt_changes(fit)$width[1] / width)), 1)
}

test_that("a handover or a ramp is one change with its width, unless `gradual = FALSE`", {
  skip_on_cran()
  for (seed in 1:4) {
    for (level in list(switched(gate_of(60), seed), gate_of(60))) {
      x <- 6 * level + noise_of(500, seed)
      fit <- vsbt(x)
      expect_handover(fit, 60)
      expect_equal(vsbt_changes(fit)$size, 6, tolerance = 0.08)
      expect_equal(sum(vsbt_probability(fit)), 1, tolerance = 0.1)
      expect_true(all(vsbt_changes(vsbt(x, gradual = FALSE))$width == 0))
    }
  }
})

test_that("the gate is the one that maximises the likelihood of the mixture", {
  x <- 4 * switched(gate_of(80)) + noise_of(500)
  loss <- function(p) {
    gate <- gate_of(exp(p[2]), p[1])
    -sum(log((1 - gate) * dnorm(x, p[3], exp(p[5])) + gate * dnorm(x, p[4], exp(p[6]))))
  }
  best <- optim(c(250, log(80), 0, 4, 0, 0), loss, method = "BFGS", hessian = TRUE)
  fit <- vsbt(x)
  change <- vsbt_changes(fit)
  expect_lt(abs(change$index - best$par[1]), 1.5)
  expect_equal(change$width, exp(best$par[2]), tolerance = 0.05)
  expect_equal(change$upper - change$lower, 3.92 * sqrt(solve(best$hessian)[1]), tolerance = 0.25)
  expect_equal(fit$variational$gate_mean[1, 1], 2 * log(9) / exp(best$par[2]), tolerance = 0.1)
})

test_that("abrupt shifts and a staircase stay abrupt", {
  for (seed in 1:10) {
    expect_equal(vsbt_changes(vsbt(steps_of(c(150, 150), c(0, 2), seed)))$width, 0)
  }
  expect_equal(vsbt_changes(vsbt(steps_of(c(150, 60, 150), c(0, 4, 8))))$width, c(0, 0))
})

test_that("membership follows each row's regime, and fitted values follow the gate", {
  gate <- gate_of(60)
  regime <- switched(gate)
  drawn <- vsbt(8 * regime + noise_of(500))
  expect_gt(mean(round(vsbt_membership(drawn)[, 2]) == regime), 0.99)
  expect_lt(max(abs(fitted(drawn) - 8 * gate)), 1.5)
  ramp <- vsbt(8 * gate + noise_of(500))
  expect_lt(max(abs(vsbt_membership(ramp)[, 2] - gate)), 0.06)
  expect_lt(max(abs(fitted(ramp) - 8 * gate)), 0.5)
})

test_that("a handover is found beside a season, gaps, lags, spikes and the log scale", {
  skip_on_cran()
  level <- 6 * switched(gate_of(60))
  noise <- noise_of(500)
  expect_handover(vsbt(ts(level + 3 * sin(2 * pi * 1:500 / 12) + noise, frequency = 12)), 60)
  expect_handover(vsbt(replace(level + noise, c(1:3, seq(10, 490, 7)), NA)), 60)
  expect_handover(vsbt(as.numeric(stats::filter(level + noise, 0.5, "recursive"))), 60)
  expect_handover(vsbt(replace(level + noise, c(40, 130, 420), c(30, -25, 40))), 60)
  expect_handover(vsbt(exp((level + noise) / 3), family = "log"), 60)
  expect_handover(vsbt(level + noise, vary = "level"), 60)
  expect_handover(vsbt(level + noise, known = 250), 60)
})

test_that("gradual and abrupt changes share a series, and pruning keeps a width", {
  level <- 9 * switched(gate_of(50, 250, 1100)) - 5 * gate_of(50, 800, 1100) + 3 * (1:1100 > 520)
  fit <- vsbt(level + noise_of(1100))
  expect_changes(fit, c(250, 520, 800), within = 10)
  expect_equal(vsbt_changes(fit)$width, c(50, 0, 50), tolerance = 0.3)
  pruned <- vsbt_prune(fit, 2)
  expect_equal(vsbt_changes(pruned)$width, vsbt_changes(fit)$width[-2])
  expect_lt(max(abs(diff(fitted(pruned)))), 0.5)
})

test_that("close handovers do not both take credit for one row", {
  skip_on_cran()
  for (seed in 1:4) {
    x <- 15 * switched(rep(0.3, 300), seed) + noise_of(300, seed)
    truth <- sum(log(0.7 * dnorm(x) + 0.3 * dnorm(x, 15)))
    for (noise in c("gaussian", "student")) expect_lt(vsbt(x, noise = noise)$log_evidence, truth)
    expect_length(changes_of(x), 0)
  }
})

test_that("the bound never falls with a soft gate", {
  control <- vsbt_control(max_iterations = 30, tolerance = 0)
  for (seed in 1:5) {
    x <- 4 * switched(gate_of(20 * seed), seed) + noise_of(500, seed)
    fit <- suppressWarnings(vsbt(x, control = control), classes = "vsbt_warning_convergence")
    expect_gt(max(vsbt_changes(fit)$width), 0)
    expect_gte(min(diff(vsbt_elbo(fit))), -1e-8)
    expect_equal(rowSums(vsbt_membership(fit)), rep(1, 500))
  }
})

test_that("simulations draw the handover", {
  for (is_ramp in c(FALSE, TRUE)) {
    fit <- vsbt(8 * (if (is_ramp) gate_of(60) else switched(gate_of(60))) + noise_of(500))
    paths <- as.matrix(simulate(fit, 400, seed = 1))
    expect_lt(max(abs(rowMeans(paths) - fitted(fit))), 0.8)
    spread <- sd(paths[vsbt_changes(fit)$index, ])
    expect_equal(spread, if (is_ramp) 1 else sqrt(17), tolerance = 0.15)
  }
})
