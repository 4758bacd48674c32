jittered <- function(x, digits = 9) {
  spread <- rep(apply(as.matrix(x), 2, sd, na.rm = TRUE), each = NROW(x))
  x + 10^-digits * spread * noise_of(length(x), 99)
}

# Series whose equal values, whole numbers or zeros say how they were recorded.
recorded_series <- function() {
  withr::local_seed(1)
  level <- rep(c(0, 1), c(250, 150))
  list(
    coarse = round(rnorm(400, level, 0.3)) / 10,
    slow = round(2 + cumsum(rnorm(400, 0, 0.002)), 2),
    counts = rpois(400, 0.5 + 2 * level),
    binary = rbinom(400, 1, 0.3 + 0.5 * level),
    rain = rbinom(400, 1, 0.4) * rexp(400) * (1 + 4 * level),
    stuck = replace(rnorm(400) + 3 * sin(1:400 * pi / 6), 200:260, pi),
    thirds = replace(round(rnorm(400, level, 0.4)) / 3, c(5, 90:95), NA),
    columns = cbind(a = rpois(400, 1 + 2 * level), b = rpois(400, 3))
  )
}

test_that("jitter leaves the model and the changes as they were", {
  skip_on_cran()
  for (x in recorded_series()) {
    fit <- vsbt(x)
    for (digits in c(12, 9, 7)) {
      other <- vsbt(jittered(x, digits))
      expect_equal(other$model, fit$model, tolerance = 1e-4)
      expect_equal(vsbt_changes(other)$index, vsbt_changes(fit)$index)
    }
  }
})

test_that("equal values that arithmetic made unequal are equal again", {
  x <- recorded_series()$coarse
  blurred <- (x + exp(3 * noise_of(400))) - exp(3 * noise_of(400))
  expect_gt(length(unique(blurred)), length(unique(x)))
  expect_identical(without_jitter(blurred), x)
  expect_length(unique(without_jitter(blurred / 3)), length(unique(x)))
})

test_that("the user's values stay as given, and counts with jitter serve every method", {
  skip_on_cran()
  counts <- withr::with_seed(1, rpois(300, rep(c(1, 25), c(200, 100))))
  x <- jittered(counts, 7)
  fit <- vsbt(x)
  plain <- vsbt(counts)
  expect_equal(fit$model$family, "count")
  expect_identical(vsbt_components(fit)$value, x)
  for (read in list(
    function(fit) vsbt_components(fit)[c("baseline", "baseline_lower")],
    coef, residuals, glance, vsbt_effects, vsbt_episodes, function(fit) predict(fit, h = 3),
    function(fit) vsbt_changes(vsbt_prune(fit, 0)), function(fit) simulate(fit, seed = 1),
    function(fit) vsbt_alarms(update(vsbt_watch(fit), rep(60, 5)))$index
  )) {
    expect_equal(expect_no_warning(read(fit)), read(plain), tolerance = 1e-4)
  }
  expect_changes(vsbt(x, family = "count"), 200)
})

test_that("what is small beside the range, but real, is kept", {
  x <- steps_of(c(150, 150), c(0, 3))
  kept <- list(
    offset = 1e9 + x, tiny = 1e-200 * x, spike = replace(x, 70, 1e12),
    codes = replace(1e-9 * x, c(20, 200), -999),
    growth = exp(x / 20 + 1:300 / 8), apart = c(1e-9 * exp(x / 5), exp(x / 5)),
    line = 1:300 / 7 + 4e-8 * x
  )
  for (values in kept) expect_identical(without_jitter(values), values)
  for (name in c("offset", "tiny", "spike", "codes")) expect_changes(vsbt(kept[[name]]), 150, 1)
  above_zero <- pmax(round(x), 1e-10)
  expect_gt(min(without_jitter(above_zero)), 0)
})

test_that("values that are constant, few or huge pass unharmed", {
  for (values in list(
    rep(2, 50), c(1, 2), c(NA, 1, NA), c(-1.7e308, 1.7e308, 0, 1.7e308, -1.7e308, 1e308),
    5e-324 * c(1, 3, 2, 5, 9, 4), 2^60 + 1024 * c(1, 3, 2, 5, 9, 4)
  )) {
    expect_identical(without_jitter(values), values)
  }
})
