growing <- function(seed = 1) exp(1:200 / 50 + 0.1 * steps_of(c(120, 80), c(0, 8), seed))

test_that("a log fit is the fit of the logs, with the Jacobian in its evidence", {
  x <- growing()
  terms <- list(order = 0, trend = TRUE, season = FALSE, noise = "gaussian")
  fit <- do.call(vsbt, c(list(x, family = "log"), terms))
  of_logs <- do.call(vsbt, c(list(log(x), family = "continuous"), terms))
  expect_changes(fit, 120)
  expect_equal(vsbt_probability(fit), vsbt_probability(of_logs), tolerance = 1e-4)
  expect_equal(coef(fit), coef(of_logs), tolerance = 1e-4)
  expect_equal(log(fitted(fit)), fitted(of_logs), tolerance = 1e-4)
  expect_equal(fit$log_evidence, of_logs$log_evidence - sum(log(x)), tolerance = 1e-4)
  expect_equal(fit$elbo, of_logs$elbo - sum(log(x)), tolerance = 1e-4)
  ahead <- predict(fit, h = 5, changes = FALSE)
  logs <- predict(of_logs, h = 5, changes = FALSE)
  expect_equal(log(ahead[4:7]), logs[4:7], tolerance = 1e-4)
  expect_equal(ahead$mean, exp(logs$mean + logs$sd^2 / 2), tolerance = 1e-4)
  drawn <- simulate(fit, seed = 1)[[1]]
  expect_equal(log(drawn), simulate(of_logs, seed = 1)[[1]], tolerance = 1e-4)
})

test_that("the choice and the changes do not depend on the units", {
  skip_on_cran()
  fit <- vsbt(growing())
  expect_output(print(fit), "Chosen.*log scale")
  expect_output(print(fit), "level rose by [0-9]+%")
  for (unit in c(1e-100, 0.37, 1e100)) {
    scaled <- vsbt(unit * growing())
    expect_equal(vsbt_probability(scaled), vsbt_probability(fit), tolerance = 1e-5)
    expect_equal(predict(scaled)$upper_95 / unit, predict(fit)$upper_95, tolerance = 1e-5)
  }
})

test_that("coefficients stay in the user's units unless the family was asked for", {
  x <- growing()
  chosen <- vsbt(x, order = 0, trend = TRUE)
  asked <- update(chosen, family = "log")
  expect_equal(coef(chosen, type = "link"), coef(asked))
  expect_equal(coef(asked, type = "response"), coef(chosen))
  row <- 1:120
  expect_equal(coef(chosen)[1, 1:2], coef(lm(x[row] ~ row)), ignore_attr = TRUE)
  expect_equal(coef(asked)[1, "trend"], 1 / 50, tolerance = 0.05)
  expect_refusal(coef(asked, type = "log"), "type")
})

test_that("setting the noise or giving regressors keeps the values, with a hint", {
  kept <- list(vsbt(growing(), noise = "gaussian"), vsbt(growing(), xreg = noise_of(200, 9)))
  for (fit in kept) {
    expect_equal(fit$model$family, "continuous")
    expect_match(paste(capture.output(fit), collapse = " "), "`family = \"log\"`", fixed = TRUE)
  }
  expect_no_match(capture.output(vsbt(growing(), family = "continuous")), "log")
})

test_that("steady growth and skewed noise are not changes", {
  skip_on_cran()
  expect_mostly_quiet(function() exp(1:200 / 40 + rnorm(200, sd = 0.1)), seeds = 10)
  expect_mostly_quiet(function() rlnorm(300), seeds = 10)
})

test_that("only positive values have a logarithm", {
  x <- replace(growing(), 17, 0)
  expect_refusal(vsbt(x, family = "log"), "17")
  expect_equal(vsbt(x)$model$family, "continuous")
})
