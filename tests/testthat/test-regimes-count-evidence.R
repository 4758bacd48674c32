# Each score is checked against numerical integration of R's own probability functions.

plain_fit <- function(x, ..., trend = FALSE, wander = FALSE) {
  vsbt(x, ..., trend = trend, wander = wander, season = FALSE)
}

log_integral <- function(log_height, grid) {
  heights <- vapply(grid, log_height, 0)
  max(heights) + log(sum(exp(heights - max(heights))) * (grid[2] - grid[1]))
}

# The prior of a log rate, for Poisson counts whose overall rate is `rate`.
log_rate_prior <- function(link, rate) {
  near <- dgamma(exp(link), 1, 1 / rate)
  far <- dgamma(exp(link), 1 / 4, 1 / (4000 * rate))
  log(0.75 * near + 0.25 * far) + link
}

# The prior of log odds, when the overall odds are `odds`.
log_odds_prior <- function(link, odds) {
  chance <- plogis(link)
  near <- dbeta(chance, 1 + odds, 1 + 1 / odds)
  far <- dbeta(chance, (1 + odds / 1000) / 4, (1 + 1 / (1000 * odds)) / 4)
  log((0.75 * near + 0.25 * far) * chance * (1 - chance))
}

poisson_evidence <- function(x, exposure, rate = (sum(x) + 0.5) / sum(exposure)) {
  log_integral(function(link) {
    sum(dpois(x, exposure * exp(link), log = TRUE)) + log_rate_prior(link, rate)
  }, seq(-8, 5, by = 0.01))
}

# No change, no outlier and no overdispersion each have even prior odds.
even_odds <- log(1 / 2)

test_that("the evidence of Poisson counts is their integral over the rate", {
  exposure <- rep(c(1, 2.5, 7), 10)
  x <- round(0.8 * exposure + rep(c(-0.6, 0.7), 15))
  fit <- plain_fit(x, exposure = exposure)
  expect_equal(fit$model$noise, "poisson")
  expect_equal(fit$log_evidence, poisson_evidence(x, exposure) + 3 * even_odds, tolerance = 1e-6)
})

test_that("a known change has the Bayes factor of two rates against one", {
  x <- c(rep(c(2, 3, 1, 2), 5), rep(c(3, 4, 2, 4), 5))
  rate <- (sum(x) + 0.5) / 40
  apart <- poisson_evidence(x[1:20], 1, rate) + poisson_evidence(x[21:40], 1, rate)
  fit <- plain_fit(x, family = "count", known = 20)
  expect_equal(
    qlogis(vsbt_changes(fit)$probability), apart - poisson_evidence(x, 1, rate),
    tolerance = 1e-4
  )
})

test_that("the evidence of successes is their integral over the chance", {
  integral <- function(x, trials) {
    odds <- (sum(x) + 0.5) / (sum(trials - x) + 0.5)
    log_integral(function(link) {
      sum(dbinom(x, trials, plogis(link), log = TRUE)) + log_odds_prior(link, odds)
    }, seq(-8, 5, by = 0.01))
  }
  trials <- rep(c(10, 40, 25), 10)
  x <- round(0.3 * trials) + rep(c(-1, 1), 15)
  fit <- plain_fit(x, trials = trials)
  expect_equal(fit$log_evidence, integral(x, trials) + 3 * even_odds, tolerance = 1e-6)
  # One trial can be neither an outlier nor overdispersed.
  x <- rep(c(0, 1, 0, 0, 1), 8)
  fit <- plain_fit(x, order = 0)
  expect_equal(fit$log_evidence, integral(x, 1) + even_odds, tolerance = 1e-6)
})

test_that("the evidence of trials with a lag is the mean over the three kinds of regime", {
  x <- c(0, rep(c(1, 0, 0, 1, 0, 1, 1, 0), 4))
  odds <- (sum(x) + 0.5) / (sum(1 - x) + 0.5)
  independent <- function(x) {
    log_integral(function(link) {
      sum(dbinom(x, 1, plogis(link), log = TRUE)) + log_odds_prior(link, odds)
    }, seq(-12, 12, by = 0.01))
  }
  switches <- function(switched, odds_of_staying) {
    stays <- c(2 + 2 * odds_of_staying, 0.25)
    log(mean(beta(2 + sum(switched), stays + sum(!switched)) / beta(2, stays)))
  }
  from <- split(diff(x) != 0, x[-length(x)])
  # The first row is taken to come long after a 0.
  chain <- switches(FALSE, 1 / odds) + switches(from$`0`, 1 / odds) + switches(from$`1`, odds)
  in_step <- independent(x[seq(1, 33, 2)]) + independent(x[seq(2, 33, 2)])
  expected <- log(mean(exp(c(independent(x), chain, in_step)))) + 2 * even_odds
  fit <- plain_fit(x, family = "binomial", order = 1)
  expect_equal(fit$log_evidence, expected, tolerance = 1e-6)
})

test_that("overdispersed counts are within 0.3 of their integral over rate and dispersion", {
  x <- counts_of(rep(6, 80), size = 2)
  rate <- (sum(x) + 0.5) / 80
  integral <- log_integral(function(log_excess) {
    size <- rate / exp(log_excess)
    dlogis(log_excess, 0, 2, log = TRUE) + log_integral(function(link) {
      sum(dnbinom(x, size, mu = exp(link), log = TRUE)) +
        log_odds_prior(link - log(size), rate / size)
    }, seq(1, 2.6, by = 0.02))
  }, seq(-1, 3, by = 0.1))
  fit <- plain_fit(x, family = "count")
  expect_equal(fit$model$noise, "negative binomial")
  expect_lt(abs(fit$log_evidence - integral - 3 * even_odds), 0.3)
})

test_that("overdispersed successes are within 0.3 of their integral", {
  x <- successes_of(50, withr::with_seed(2, rbeta(80, 4, 12)))
  odds <- (sum(x) + 0.5) / (sum(50 - x) + 0.5)
  integral <- log_integral(function(log_excess) {
    total <- (1 + 49 / exp(log_excess)) / 0.99 - 1
    dlogis(log_excess, 0, 2, log = TRUE) + log_integral(function(link) {
      a <- total * plogis(link)
      b <- total - a
      sum(lchoose(50, x) + lbeta(a + x, b + 50 - x) - lbeta(a, b)) + log_odds_prior(link, odds)
    }, seq(-2, 0, by = 0.02))
  }, seq(-1, 3, by = 0.1))
  fit <- plain_fit(x, trials = 50)
  expect_equal(fit$model$noise, "beta-binomial")
  expect_lt(abs(fit$log_evidence - integral - 3 * even_odds), 0.3)
})

test_that("a trend is within 0.1 of the integral over level and slope", {
  skip_on_cran()
  time <- seq(-0.5, 0.5, length.out = 60)
  x <- round(exp(2 + 0.3 * time) + rep(c(-2, 2), 30))
  # A trend may move the working values by as much as they move.
  mean <- fitted(glm(x ~ time, poisson))
  spread <- cov.wt(cbind(log(mean) + x / mean - 1), mean, method = "ML")$cov[[1]]
  integral <- log_integral(function(slope) {
    dnorm(slope, 0, sqrt(12 * spread), log = TRUE) + poisson_evidence(x, exp(slope * time), mean(x))
  }, seq(-0.7, 1.3, by = 0.1))
  fit <- plain_fit(x, family = "count", trend = TRUE)
  expect_lt(abs(fit$log_evidence - integral - 3 * even_odds), 0.1)
})

test_that("a wandering rate predicts as an exact filter on a grid does", {
  x <- counts_of(exp(2 + 0.3 * ar_noise(200, 0.7)))
  fit <- plain_fit(x, family = "count", wander = TRUE)
  expect_true(has_ar_state(fit))
  kept <- fit_drift(fit)$kept
  variance <- ar_state_variance(fit)
  grid <- seq(-2.5, 2.5, by = 0.05)
  step <- outer(grid, kept * grid, dnorm, sd = sqrt(variance * (1 - kept^2)))
  rate <- coef(fit, type = "response")[1] * exp(grid - variance / 2)
  belief <- dnorm(grid, 0, sqrt(variance))
  expected <- numeric(200)
  for (row in 1:200) {
    belief <- proportions(drop(step %*% belief))
    expected[row] <- sum(belief * rate)
    belief <- belief * dnbinom(x[row], 1 / fit_dispersion(fit), mu = rate)
  }
  # The fit is still learning the level in the first rows.
  expect_equal(fitted(fit)[101:200], expected[101:200], tolerance = 0.04)
})

test_that("regressors have the coefficients of glm()", {
  z <- 10 + 3 * noise_of(300)
  exposure <- 50 + seq_len(300) %% 17
  x <- counts_of(exposure * exp(-3 + 0.1 * z), seed = 2)
  fit <- plain_fit(x, exposure = exposure, xreg = cbind(z))
  model <- glm(x ~ z, poisson, offset = log(exposure))
  expect_equal(unname(coef(fit)[1, 1:2]), unname(coef(model)), tolerance = 1e-3)
  expect_equal(fitted(fit), unname(fitted(model)), tolerance = 1e-3)
  x <- successes_of(exposure, plogis(-2 + 0.2 * z), seed = 2)
  fit <- plain_fit(x, trials = exposure, xreg = cbind(z))
  model <- glm(cbind(x, exposure - x) ~ z, binomial)
  expect_equal(unname(coef(fit)[1, 1:2]), unname(coef(model)), tolerance = 2e-3)
})
