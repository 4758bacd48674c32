chances <- two_way(c(0.05, 0.15))

test_that("the forecast of two regimes has its closed form", {
  skip_on_cran()
  path <- chain_case(1)
  fit <- vsbt(markov_values(path, c(10, 2), c(1, 0.5)), switching = 2, order = 0, trend = FALSE)
  moves <- proportions(chain_transitions(fit), 1)
  long_run <- moves[1, 2] / (moves[1, 2] + moves[2, 1])
  low <- long_run + (1 - long_run) * (1 - moves[1, 2] - moves[2, 1])^(1:60)
  level <- coef(fit)[, "intercept"]
  sd <- coef(fit)[, "sd"]
  ahead <- predict(fit, 60)
  expect_equal(ahead$mean, level[[1]] + low * diff(unname(level)), tolerance = 1e-3)
  variance <- (1 - low) * sd[[1]]^2 + low * sd[[2]]^2 + low * (1 - low) * diff(unname(level))^2
  expect_equal(ahead$sd, sqrt(variance), tolerance = 2e-3)
  below <- function(x) (1 - low) * pnorm(x, level[1], sd[1]) + low * pnorm(x, level[2], sd[2])
  expect_lt(max(abs(below(ahead$upper_80) - 0.9), abs(below(ahead$lower_95) - 0.025)), 0.002)
  expect_equal(long_run, 0.25, tolerance = 0.2)
  expect_equal(predict(fit, 60, changes = FALSE)$mean, rep(level[[2]], 60), tolerance = 1e-3)
  expect_equal(predict(fit, 3), ahead[1:3, ])
  expect_equal(as.double(forecast(fit, 60)$mean), ahead$mean)
})

test_that("with lags the mean and the spread are those of the true chain", {
  skip_on_cran()
  path <- chain_case(2, 4000)
  draw <- function(path, last = 0) markov_values(path, c(1, -3), c(0.5, 1), c(0.8, 0.3), last)
  # The last value leaves no doubt of its regime.
  x <- replace(draw(path), 3999:4000, c(-3, -5))
  ahead <- predict(vsbt(x, switching = 2, order = 1, trend = FALSE, noise = "gaussian"), 20)
  futures <- replicate(3000, draw(markov_path(21, chances, 2L)[-1], x[4000]))
  expect_lt(max(abs(ahead$mean - rowMeans(futures)) / ahead$sd), 0.15)
  expect_lt(max(abs(log(ahead$sd / apply(futures, 1, sd)))), 0.08)
  covered <- rowMeans(futures > ahead$lower_95 & futures < ahead$upper_95)
  expect_true(all(covered[c(1, 20)] > 0.92 & covered[c(1, 20)] < 0.99))
})

test_that("missing and absent rows at the end are steps of the chain", {
  skip_on_cran()
  x <- markov_values(chain_case(3, 400), c(10, 2))
  ahead <- predict(vsbt(x, switching = 2), 7)
  blank <- vsbt(c(x, NA, NA), switching = 2)
  expect_equal(predict(blank, 5)$mean, ahead$mean[3:7], tolerance = 0.01)
  days <- data.frame(day = as.Date("2020-01-01") + c(0:399, 403), x = c(x, NA))
  fit <- vsbt(days, switching = 2)
  expect_equal(predict(fit, 3)$mean, ahead$mean[5:7], tolerance = 0.01)
  skipping <- predict(fit, newdata = data.frame(day = as.Date("2020-01-01") + c(404, 406)))
  expect_equal(skipping$mean, predict(fit, 3)$mean[c(1, 3)])
})

test_that("counts and successes have the quantiles of the mixture of their regimes", {
  skip_on_cran()
  path <- chain_case(4)
  counts <- predict(vsbt(rpois(1500, c(80, 4)[path]), switching = 2), 100)[100, ]
  successes <- vsbt(rbinom(1500, 50, c(0.8, 0.1)[path]), trials = rep(50, 1500), switching = 2)
  successes <- predict(successes, newdata = data.frame(trials = rep(50, 100)))[100, ]
  bounds <- c("lower_95", "median", "upper_95")
  truth <- function(below) vapply(c(0.025, 0.5, 0.975), function(p) sum(below < p), 0)
  of_counts <- truth(0.75 * ppois(0:200, 80) + 0.25 * ppois(0:200, 4))
  expect_lte(max(abs(unlist(counts[bounds]) - of_counts)), 2)
  of_successes <- truth(0.75 * pbinom(0:50, 50, 0.8) + 0.25 * pbinom(0:50, 50, 0.1))
  expect_lte(max(abs(unlist(successes[bounds]) - of_successes)), 1)
})

test_that("a chain that is only close counts by its evidence", {
  x <- markov_values(chain_case(5, 400), c(10, 2))
  chain <- vsbt(x, switching = 2)
  fit <- vsbt(x, switching = FALSE, wander = FALSE)
  close <- list(
    terms = chain$model, cuts = change_indices(chain), score = fit$log_evidence + 100,
    end = chain$segments$end, regime = chain$segments$regime,
    result = c(chain$result, list(df = chain$model$df, scale = chain$scaling$value))
  )
  fit$models <- list(fit$models[[1]], close)
  expect_equal(predict(fit, 20)$mean, predict(chain, 20)$mean, tolerance = 0.01)
})

test_that("the total of an impact has the spread of a sum over the chain", {
  skip_on_cran()
  path <- chain_case(6, 1200)
  cases <- list(
    continuous = function(path) markov_values(path, c(10, 4)),
    log = function(path) exp(markov_values(path, c(3, 1), 0.2)),
    count = function(path) rpois(length(path), c(30, 5)[path])
  )
  for (family in names(cases)) {
    x <- cases[[family]](c(path, markov_path(200, chances)))
    fit <- vsbt(x, family = family, switching = 2, order = 0)
    last <- vsbt_impact(fit, at = 1200)[200, ]
    totals <- replicate(400, sum(cases[[family]](markov_path(201, chances, 2L)[-1])))
    width <- last$cumulative_upper - last$cumulative_lower
    expect_equal(width, 3.92 * sd(totals), tolerance = 0.3)
    middle <- sum(x[1201:1400]) - (last$cumulative_upper + last$cumulative_lower) / 2
    expect_lt(abs(middle - mean(totals)), sd(totals))
  }
})

test_that("a simulated series takes a new path", {
  path <- chain_case(7, 600)
  fit <- vsbt(markov_values(path, c(10, -10), 1, 0.2), switching = 2, order = 1)
  is_low <- as.matrix(simulate(fit, 100, seed = 1)) < 0
  moves <- proportions(chain_transitions(fit), 1)
  expect_equal(mean(is_low[-1, ][!is_low[-600, ]]), moves[1, 2], tolerance = 0.1)
  expect_equal(mean(is_low[-1, ][is_low[-600, ]]), moves[2, 2], tolerance = 0.03)
  expect_lt(abs(cor(rowMeans(is_low), path)), 0.3)
})

test_that("simulated spells are no shorter than the chain's", {
  set.seed(8)
  level <- rep(rep(c(0, 20), 25), 6 + rgeom(50, 0.15))
  fit <- vsbt(rnorm(length(level), level), switching = 2, min_length = 6)
  spells <- rle(simulate(fit, seed = 1)$sim_1 > 10)$lengths
  expect_gte(min(spells[-c(1, length(spells))]), 6)
})

test_that("several columns switch together, in a forecast and in a simulation", {
  skip_on_cran()
  path <- chain_case(9, 500)
  fit <- vsbt(cbind(a = markov_values(path, c(0, 20)), b = markov_values(path, c(20, 0))))
  ahead <- predict(fit, 30)
  total <- ahead$mean[ahead$series == "a"] + ahead$mean[ahead$series == "b"]
  expect_equal(total, rep(20, 30), tolerance = 0.02)
  expect_equal(ahead$mean[30], 20 * mean(path == 2), tolerance = 0.15)
  drawn <- matrix(simulate(fit, seed = 1)$sim_1, 500)
  expect_equal(drawn[, 1] > 10, drawn[, 2] < 10)
  expect_lt(mean((drawn[, 1] > 10) == (path == 2)), 0.9)
})
