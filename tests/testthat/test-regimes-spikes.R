# Spikes on a constant, which are no evidence of a grid or of noise.

test_that("a few spikes or dips on a constant are episodes, and the constant is forecast", {
  skip_on_cran()
  cases <- list(
    list(30, 51, 12, 5e5), list(10, 51, 5, 5e5), list(2000, 51, 900, 5e5), list(30, 51, 12, 52),
    list(30, 51.37, 12, 123456.7), list(30, 51, 12, 3), list(30, 51, 12, -9999),
    list(30, 51, c(8, 20), c(5e5, 3e4)), list(60, 51, c(8, 20, 44), c(5e5, 3e4, 900)),
    list(100, 51, c(8, 20, 44), 999)
  )
  for (case in cases) {
    names(case) <- c("rows", "usual", "at", "spikes")
    fit <- vsbt(replace(rep(case$usual, case$rows), case$at, case$spikes))
    expect_changes(fit, integer())
    expect_false(fit$model$wander)
    expect_equal(vsbt_episodes(fit)$start, case$at)
    expect_equal(predict(fit, 3)$mean, rep(case$usual, 3), tolerance = 1e-6)
  }
})

test_that("a spike on slight noise leaves the forecast at the level", {
  for (x in list(51 + 0.1 * noise_of(30), round(51 + 0.5 * noise_of(30)))) {
    fit <- vsbt(replace(x, 12, 5e5))
    expect_false(fit$model$wander)
    expect_equal(vsbt_episodes(fit)$start, 12)
    expect_equal(predict(fit, 1)$mean, 51, tolerance = 0.005)
  }
})
