# What holds of every model, because all are scored alike.

skip_on_cran()

# One series of each kind, with the arguments that it needs.
kinds_of_series <- function(seed) {
  step <- rep(c(0, 1), c(130, 110))
  noise <- noise_of(240, seed)
  list(
    plain = list(3 * step + noise), quiet = list(noise), lags = list(ar_noise(240, 0.8, seed)),
    drift = list(8 * step + drifting(240, seed, seed + 1)),
    season = list(ts(2 * step + noise * exp(sinpi(1:240 / 6)), frequency = 12)),
    modes = list(30 * successes_of(1, rep(0.3, 240), seed) + 2 * noise),
    growth = list(exp(0.02 * 1:240 + step + noise / 10)),
    counts = list(counts_of(0.5 + 3 * step, seed = seed)),
    gradual = list(6 * plogis((1:240 - 120) / 8) + noise)
  )
}

test_that("a constant column changes nothing", {
  for (seed in 1:2) {
    for (kind in names(kinds_of_series(seed))) {
      x <- kinds_of_series(seed)[[kind]][[1]]
      alone <- vsbt(x)
      beside <- vsbt(cbind(x, flat = 7))
      shown <- c("index", "probability", "lower", "upper", "width")
      expect_equal(vsbt_changes(beside)[shown], vsbt_changes(alone)[shown], info = kind)
      expect_equal(beside$log_evidence, alone$log_evidence, info = kind)
      expect_equal(predict(beside, 3)$mean, c(predict(alone, 3)$mean, 7, 7, 7), info = kind)
    }
  }
})

test_that("the log evidence never exceeds the greatest likelihood", {
  # Of normal values with a mean and a variance for each segment.
  greatest <- function(values, fit) {
    segment <- findInterval(seq_along(values) - 1, vsbt_changes(fit)$index)
    squares <- ave((values - ave(values, segment))^2, segment)
    -sum(log(2 * pi * squares) + 1) / 2
  }
  for (seed in 1:4) {
    state <- rep(rep(0:1, 10), each = 20)
    logs <- 2 + 3 * state + matrix(noise_of(1200, seed), 400)
    for (x in list(exp(logs), exp(logs[, 1]))) {
      fit <- vsbt(x)
      expect_identical(glance(fit)$family, "log")
      expect_changes(fit, 20 * 1:19, within = 3)
      bound <- sum(apply(as.matrix(log(x)), 2, greatest, fit)) - sum(log(x))
      expect_lt(fit$log_evidence, bound)
    }
    counts <- counts_of(2 + 6 * state, seed = seed)
    fit <- vsbt(counts, family = "count")
    rates <- ave(counts, findInterval(0:399, vsbt_changes(fit)$index))
    expect_lt(fit$log_evidence, sum(dpois(counts, rates, log = TRUE)))
  }
})

test_that("a row more or less moves the answer no more at one length than at another", {
  # Where the search changes its tiles and samples, may take pilots, or ceases to be thorough.
  lengths <- c(512, 1024, 1152, 2048, 4096, 7058, 7500, 8192, 16384)
  for (seed in c(16, 17)) {
    x <- withr::with_seed(seed, rnorm(2049) + cumsum(rnorm(2049, sd = 0.02)))
    x <- c(x, x[2049] / 4 + noise_of(14400, seed) + cumsum(noise_of(14400, seed + 1)) / 50)
    for (rows in lengths) {
      fits <- lapply(rows + -1:1, function(n) vsbt(x[seq_len(n)]))
      expected <- vapply(fits, function(fit) sum(vsbt_probability(fit)), 0)
      expect_lt(max(abs(diff(expected))), 0.5, label = paste(rows, "rows"))
      # What a row adds is its own log density, which is seldom below -6.
      expect_lt(max(abs(diff(vapply(fits, `[[`, 0, "log_evidence")))), 8)
    }
  }
})
