test_that("a `vary` that leaves nothing to vary is a warning, which the fit keeps", {
  idle <- list(
    list(vary = "correlation"), list(vary = c("season", "regressors")),
    list(vary = "slope", trend = FALSE), list(vary = "dynamics", order = 0),
    list(vary = "slope", wander = TRUE)
  )
  for (arguments in idle) {
    expect_warning(fit <- do.call(vsbt, c(list(Nile), arguments)), class = "vsbt_warning_vary")
    expect_equal(fit$model$idle_vary, arguments$vary)
  }
  expect_warning(vsbt(cbind(Nile, rev(Nile)), vary = "regressors"), "no regressors")
  expect_warning(vsbt(discoveries, family = "count", vary = c("noise", "season")), "no season")
  expect_warning(fit <- update(vsbt(Nile), vary = "season", known = 1898), "no season")
  expect_equal(vsbt_prune(fit, min_size = 1)$model$idle_vary, "season")
  expect_null(update(fit, vary = "all")$model$idle_vary)
})

test_that("a `vary` that can act is no warning, even if nothing changed", {
  x <- noise_of(100)
  for (vary in list("slope", "dynamics", "noise", c("level", "correlation"))) {
    expect_null(expect_silent(vsbt(x, vary = vary))$model$idle_vary)
  }
  expect_silent(vsbt(nottem, vary = "season"))
  expect_silent(vsbt(x, xreg = noise_of(100, 2), vary = "regressors"))
  expect_silent(vsbt(cbind(x, noise_of(100, 2)), vary = "correlation"))
})

test_that("many fits name the series in which nothing could vary", {
  series <- list(nile = Nile, nottem = nottem, huron = LakeHuron)
  expect_warning(
    fits <- vsbt_many(series, vary = "season"), "`nile`.*`huron`",
    class = "vsbt_warning_vary"
  )
  expect_match(paste(capture.output(fits), collapse = " "), "nothing to vary.*nile, huron")
  expect_warning(update(fits, vary = "correlation"), class = "vsbt_warning_vary")
  expect_no_match(capture.output(update(fits, vary = "all")), "nothing to vary")
})

test_that("counts may vary in their slope alone", {
  time <- 1:120
  cases <- withr::with_seed(2, rpois(120, 3 * exp(0.03 * time - 0.06 * pmax(time - 60, 0))))
  for (family in c("auto", "count")) {
    fit <- vsbt(cases, family = family, vary = "slope")
    expect_equal(fit$model$family, "count")
    expect_changes(fit, 60, within = 5)
    expect_equal(vsbt_trends(fit)$slope, c(0.03, -0.03), tolerance = 0.2)
  }
})

test_that("small counts that are told to wander stay counts", {
  # The seeds include some whose counts are steadier than most, or fit a density as well.
  for (case in list(c(0.5, 19, 120), c(2, 36, 40), c(2, 92, 40), c(5, 90, 40), c(1, 1, 120))) {
    rows <- case[3]
    x <- withr::with_seed(case[2], rpois(rows, case[1] * exp(cumsum(rnorm(rows, sd = 0.12)))))
    fit <- vsbt(x, wander = TRUE)
    expect_equal(fit$model[c("family", "wander")], list(family = "count", wander = TRUE))
    expect_gte(min(predict(fit, h = 10)$lower_95), 0)
  }
  gauge <- round(10 + 10 * sin(1:300 / 40) + 0.3 * noise_of(300))
  expect_equal(vsbt(pmax(gauge, 0), wander = TRUE)$model$family, "continuous")
})

test_that("a drift is as likely whether or not the noise may change", {
  for (seed in 1:3) {
    x <- withr::with_seed(seed, cumsum(rnorm(500, sd = 0.3)) + rnorm(500))
    evidence <- function(...) vsbt_models(vsbt(x, ...))[1, c("wander", "log_evidence")]
    expect_equal(evidence(vary = "level"), evidence(), tolerance = 1e-3)
  }
})
