chain_of_trials <- function(rows, correlation, rate = 0.5) {
  step <- function(last, draw) as.double(draw < rate + correlation * (last - rate))
  Reduce(step, stats::runif(rows - 1), stats::rbinom(1, 1, rate), accumulate = TRUE)
}
alternation <- function(rows, flipped = 0) abs(rep_len(0:1, rows) - stats::rbinom(rows, 1, flipped))
with_lost_trials <- function(x) replace(x, stats::runif(length(x)) < 0.25, NA)

test_that("a change in how trials depend on the one before is found, at one rate", {
  skip_on_cran()
  withr::local_seed(1)
  halves <- list(
    list(alternation(300), chain_of_trials(300, 0)),
    list(alternation(300, 0.1), chain_of_trials(300, 0)),
    list(chain_of_trials(300, 0), chain_of_trials(300, -0.7)),
    list(chain_of_trials(300, 0.8), chain_of_trials(300, 0)),
    list(chain_of_trials(300, 0, 0.3), chain_of_trials(300, 0.8, 0.3))
  )
  series <- lapply(halves, unlist)
  for (x in c(series, lapply(series[c(1, 4)], with_lost_trials), list(series[[1]] == 1))) {
    fit <- vsbt(x)
    changes <- vsbt_changes(fit)
    expect_equal(glance(fit)$family, "binomial")
    expect_equal(as.list(changes[c("kind", "main")]), list(kind = "dynamics", main = TRUE))
    expect_lt(abs(changes$index - 300), 25)
  }
  words <- gsub("\\s+", " ", paste(utils::capture.output(print(vsbt(series[[1]]))), collapse = " "))
  expect_match(words, "dependence on the previous value changed from alternation to little or none")
})

test_that("trials that depend on the one before in one way throughout have no change", {
  skip_on_cran()
  withr::local_seed(2)
  quiet <- c(
    lapply(c(-0.8, 0, 0.3, 0.8, 0.9), chain_of_trials, rows = 600),
    list(chain_of_trials(600, 0.7, 0.15), alternation(600), alternation(600, 0.1))
  )
  for (x in c(quiet, lapply(quiet, with_lost_trials))) expect_equal(nrow(vsbt_changes(vsbt(x))), 0)
  expect_equal(glance(vsbt(quiet[[2]]))$order, 0)
})

test_that("a few long runs are regimes, and not a dependence", {
  x <- replace(rep(c(0, 1, 0, 1), each = 100), 150, 0)
  expect_equal(vsbt_changes(vsbt(x, trend = FALSE))$index, c(100, 200, 300))
})

test_that("single trials may be given one lag, or none", {
  x <- alternation(100)
  for (order in 0:1) expect_equal(glance(vsbt(x, family = "binomial", order = order))$order, order)
  expect_error(vsbt(x, family = "binomial", order = 2), "order = 1", class = "vsbt_error")
  expect_error(vsbt(x, family = "binomial", order = 1, trend = TRUE), class = "vsbt_error")
})

test_that("coefficients, fitted values, forecasts and simulations follow the chain", {
  skip_on_cran()
  withr::local_seed(4)
  x <- chain_of_trials(3000, 0.7, 0.3)
  fit <- vsbt(x)
  last <- c(NA, x[-3000])
  line <- stats::lm(x ~ last)
  expect_equal(unname(coef(fit)[1, 2:1]), unname(stats::coef(line)), tolerance = 0.02)
  logistic <- stats::coef(stats::glm(x ~ last, family = "binomial"))
  expect_equal(unname(coef(fit, "link")[1, 2:1]), unname(logistic), tolerance = 0.02)
  expect_equal(fitted(fit)[-1], unname(stats::fitted(line)), tolerance = 0.02)
  expect_equal(predict(fit, h = 5)$mean, 0.3 + 0.7^(1:5) * (x[3000] - 0.3), tolerance = 0.1)
  drawn <- simulate(fit, 2, seed = 1)$sim_2
  expect_equal(c(mean(drawn), stats::cor(drawn[-1], drawn[-3000])), c(0.3, 0.7), tolerance = 0.1)
  # Runs leave the rate as uncertain as 3000 (1 - 0.7) / (1 + 0.7) independent trials would.
  band <- vsbt_components(fit)[1500, ]
  width <- 2 * 1.96 * sqrt(0.21 * 1.7 / 0.3 / 3000)
  expect_equal((band$baseline_upper - band$baseline_lower) / width, 1, tolerance = 0.25)
})

test_that("the forecast of an alternation alternates, also past missing rows", {
  expect_equal(round(predict(vsbt(rep(0:1, 100)), h = 6)$mean), rep(0:1, 3))
  expect_equal(round(predict(vsbt(c(rep(0:1, 100), NA)), h = 6)$mean), rep(1:0, 3))
})

test_that("a watch expects runs, however the rows arrive", {
  withr::local_seed(5)
  x <- chain_of_trials(900, 0.8)
  watch <- vsbt_watch(vsbt(x[1:600]), arl = 1e4)
  at_once <- update(watch, x[601:900])
  expect_equal(nrow(vsbt_alarms(at_once)), 0)
  expect_equal(Reduce(update, split(x[601:900], rep(1:6, each = 50)), watch)$state, at_once$state)
})

test_that("several columns of 0 and 1 are proportions, each with its lag", {
  skip_on_cran()
  withr::local_seed(6)
  x <- cbind(
    a = c(chain_of_trials(300, -0.8), chain_of_trials(300, 0)),
    b = c(chain_of_trials(300, 0.8), chain_of_trials(300, 0))
  )
  fit <- vsbt(x)
  expect_equal(glance(fit)$family, "binomial")
  expect_equal(vsbt_changes(fit)$index, 300, tolerance = 0.05)
})
