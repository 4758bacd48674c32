test_that("a change's position has the posterior that enumeration gives", {
  x <- steps_of(c(25, 35), c(0, 1.8), seed = 3)
  prior <- list(coefficient_mean = 1, coefficient_precision = matrix(0.2))
  fit <- vsbt(x,
    order = 0, trend = FALSE, season = FALSE, noise = "gaussian", max_depth = 1,
    prior = do.call(vsbt_prior, c(prior, noise_shape = 1, noise_rate = 1))
  )
  model <- dense_model(x, order = 0, max_depth = 1, prior = prior)
  cuts <- 3:57
  weight <- exp(vapply(cuts, function(cut) {
    dense_log_evidence(model, 1:cut) + dense_log_evidence(model, (cut + 1):60)
  }, 0) - dense_log_evidence(model, 1:60))
  # Under a Beta(1, 59) rate, a cut at a given one of 59 places has prior odds 1 / 117.
  odds <- weight / 117
  expect_equal(vsbt_changes(fit)$index, cuts[which.max(odds)])
  expect_equal(vsbt_probability(fit)[cuts], odds / (1 + sum(odds)), tolerance = 1e-4)
  expect_equal(fit$no_change_probability, 1 / (1 + sum(odds)), tolerance = 1e-3)
  for (level in c(0.5, 0.9, 0.99)) {
    bounds <- confint(fit, level = level)
    mass <- function(lower, upper) sum(weight[cuts >= lower & cuts <= upper]) / sum(weight)
    expect_gte(mass(bounds[1], bounds[2]), level)
    shorter <- vapply(cuts, function(lower) mass(lower, lower + bounds[2] - bounds[1] - 1), 0)
    expect_lt(max(shorter), level)
  }
})

test_that("probabilities are calibrated, and bounds cover", {
  skip_on_cran()
  rows <- lapply(1:200, function(seed) {
    fit <- vsbt(steps_of(c(80, 120), c(0, 1.25), seed))
    changes <- vsbt_changes(fit)
    probability <- vsbt_probability(fit)
    c(
      covered = any(changes$lower <= 80 & changes$upper >= 80), claimed = max(probability),
      right = which.max(probability) == 80, total = sum(probability)
    )
  })
  means <- rowMeans(do.call(cbind, rows))
  expect_gt(means[["covered"]], 0.9)
  expect_lt(abs(means[["claimed"]] - means[["right"]]), 0.1)
  expect_equal(means[["total"]], 1, tolerance = 0.15)
})

test_that("a change that is plausible but not reported still shows", {
  fits <- lapply(1:20, function(seed) vsbt(steps_of(c(100, 100), c(0, 0.55), seed)))
  quiet <- Filter(function(fit) nrow(vsbt_changes(fit)) == 0, fits)
  expect_gte(length(quiet), 5)
  mass <- rowMeans(vapply(quiet, vsbt_probability, numeric(200)))
  expect_gt(sum(mass[81:120]), 0.05)
  expect_gt(mean(mass[81:120]), 3 * mean(mass[-(81:120)]))
  expect_gt(vsbt(noise_of(200))$no_change_probability, 0.9)
})

test_that("a close rival model with no change lowers the probability of a change", {
  skip_on_cran()
  walks <- lapply(1:60, function(seed) vsbt(cumsum(noise_of(50, seed))))
  spurious <- unlist(lapply(walks, function(fit) vsbt_changes(fit)$probability))
  expect_gte(length(spurious), 3)
  expect_lt(mean(spurious), 0.9)
})

test_that("a change inside a gap may be anywhere in it", {
  changes <- vsbt_changes(vsbt(replace(steps_of(c(50, 50), c(0, 8)), 41:60, NA)), level = 0.99)
  expect_equal(unlist(changes[c("index", "lower", "upper")]), c(index = 40, lower = 40, upper = 60))
})

test_that("no change gives empty tables of the same form", {
  fit <- vsbt(noise_of(100), time = as.Date("2020-01-01") + 0:99)
  changes <- vsbt_changes(fit)
  expect_equal(dim(changes), c(0, 16))
  expect_equal(lapply(changes[-(1:8)], class), lapply(vsbt_changes(vsbt(Nile))[-(1:8)], class))
  expect_s3_class(changes$lower_time, "Date")
  expect_equal(dim(confint(fit)), c(0, 2))
  expect_equal(vsbt_probability(fit, "paper"), numeric(100))
  expect_equal(vsbt_membership(fit), matrix(1, 100, 1))
})

test_that("a sure change beside the shortest allowed segment keeps its probability", {
  for (lengths in list(c(5, 60), c(60, 5), c(40, 5, 40))) {
    x <- noise_of(sum(lengths)) + 100 * rep(seq_along(lengths), lengths)
    truth <- utils::head(cumsum(lengths), -1)
    fit <- vsbt(x, min_length = 5)
    expect_equal(vsbt_changes(fit)$lower, truth)
    expect_equal(vsbt_changes(fit)$upper, truth)
    expect_gt(min(vsbt_probability(fit)[truth]), 0.99)
  }
})

test_that("the bounds are the shortest run that holds the level, for any number of changes", {
  skip_on_cran()
  withr::local_seed(1)
  masses <- lapply(sample(30, 200, replace = TRUE), function(size) proportions(rexp(size)^3))
  held <- vapply(masses, which.max, 1L)
  by_trying_all <- function(mass, held, level) {
    runs <- expand.grid(first = seq_len(held), last = held:length(mass))
    covered <- mapply(function(first, last) sum(mass[first:last]), runs$first, runs$last)
    min((runs$last - runs$first)[covered >= level])
  }
  for (level in c(0.1, 0.5, 0.95)) {
    runs <- shortest_runs(masses, held, level)
    expect_equal(runs[, 2] - runs[, 1], mapply(by_trying_all, masses, held, level))
    inside <- function(mass, first, last) sum(mass[first:last])
    expect_gte(min(mapply(inside, masses, runs[, 1], runs[, 2])), level)
  }
  for (level in c(1e-300, 1 - 1e-16)) {
    runs <- shortest_runs(masses, held, level)
    expect_true(all(runs[, 1] >= 1 & runs[, 1] <= held & held <= runs[, 2]))
    expect_true(all(runs[, 2] <= lengths(masses)))
  }
})
