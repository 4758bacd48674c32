seven <- steps_of(rep(80, 8), cumsum(c(0, 3, -3, 3, 12, -4, 3, 5)))
whole <- vsbt(seven)
kept_by <- function(...) vsbt_changes(suppressMessages(vsbt_prune(...)))$index

test_that("prunings are nested, and a kept change stays as it was", {
  skip_on_cran()
  changes <- vsbt_changes(whole)
  same <- c("index", "probability", "lower", "upper", "width", "rank")
  for (n in 0:7) {
    pruned <- vsbt_prune(whole, n)
    expect_equal(vsbt_changes(pruned)[same], changes[changes$rank <= n, same], ignore_attr = TRUE)
    expect_equal(kept_by(suppressMessages(vsbt_prune(whole, n + 2)), n), vsbt_changes(pruned)$index)
    expect_equal(sum(vsbt_probability(pruned)), n, tolerance = 0.02)
  }
  expect_identical(suppressMessages(vsbt_prune(whole, 100)), whole)
})

test_that("a pruned fit has the regimes, effects and forecasts of the kept changes", {
  pruned <- vsbt_prune(whole, 1)
  means <- c(mean(seven[1:320]), mean(seven[321:640]))
  expect_equal(vsbt_changes(pruned)$size, diff(means), tolerance = 0.01)
  expect_equal(predict(pruned, h = 1)$mean, means[2], tolerance = 0.01)
  expect_equal(pruned$call, whole$call)
  expect_equal(pruned$model$automatic, whole$model$automatic)
  expect_length(pruned$known, 0)
  expect_equal(vsbt_changes(update(pruned)), vsbt_changes(whole))
})

test_that("a small change is judged again once its neighbours are gone", {
  stairs <- vsbt(steps_of(c(200, 40, 200), c(0, 4, 9)), gradual = FALSE)
  expect_changes(stairs, c(200, 240), within = 1)
  expect_equal(kept_by(stairs, min_size = 6), 240)
  expect_length(kept_by(stairs, min_size = 10), 0)
  expect_equal(kept_by(whole, min_size = 8), 320)
})

test_that("known changes are kept", {
  fit <- vsbt(seven, known = 40)
  expect_equal(kept_by(fit, 0), 40)
  expect_equal(kept_by(fit, min_size = 8), c(40, 320))
  expect_equal(vsbt_prune(fit, 2)$known, 40)
})

test_that("a pruned fit keeps its changes and obeys `max_regimes`", {
  x <- steps_of(rep(50, 6), c(0, 9, 0, 9, 0, 9))
  for (series in list(x, cbind(a = x, b = noise_of(300, 2)))) {
    fit <- vsbt(series, max_regimes = 2, season = FALSE)
    for (n in 1:4) {
      changes <- vsbt_changes(vsbt_prune(fit, n))
      expect_equal(changes$index, subset(vsbt_changes(fit), rank <= n)$index)
      expect_lte(max(changes$to), 2)
    }
  }
})

test_that("every kind of fit can be pruned", {
  skip_on_cran()
  level <- rep(c(0, 1, 4), each = 100)
  days <- as.Date("2020-01-01") + sort(withr::with_seed(1, sample(330, 300)))
  fits <- withr::with_seed(1, list(
    vsbt(exp(level + rnorm(300, sd = 0.2)), family = "log"),
    vsbt(rpois(300, 5 * exp(level)), family = "count"),
    vsbt(replace(4 * level + rnorm(300), 50:55, NA), time = days),
    vsbt(10 * level + ar_noise(300, 0.6), order = 1),
    vsbt(10 * level + cumsum(rnorm(300, sd = 0.3)) + rnorm(300), wander = TRUE),
    vsbt(10 * level + 4 * rbinom(300, 1, 0.4) + rnorm(300, sd = 0.5), noise = "mixture"),
    vsbt(cbind(a = 4 * level + rnorm(300), b = rnorm(300) - 3 * level))
  ))
  for (fit in fits) {
    pruned <- vsbt_prune(fit, 1)
    expect_changes(pruned, 200, within = 1)
    terms <- c("family", "order", "wander")
    expect_equal(pruned$model[terms], fit$model[terms])
  }
  many <- vsbt_prune(vsbt_many(list(a = seven, b = rev(seven))), 1)
  expect_equal(vsbt_changes(many)$index, c(320, 320))
})

test_that("a saved fit without ranks can be pruned and drawn", {
  for (saved in readRDS(test_path("fits", "format-1.rds"))) {
    if (saved$fit$method != "search") next
    kept <- kept_by(saved$fit, 1)
    expect_length(kept, min(nrow(saved$changes), 1))
    expect_true(all(kept %in% saved$changes$index))
    expect_draws(autoplot(saved$fit, "tree"))
  }
})

test_that("what cannot be pruned is refused", {
  expect_refusal(vsbt_prune(whole, 1.5), "`n`")
  expect_refusal(vsbt_prune(whole, min_size = -1), "`min_size`")
  expect_refusal(vsbt_prune(seven, 1), "`fit`")
  expect_refusal(vsbt_prune(vsbt_paper(Nile), 1), "vsbt_paper()")
})

test_that("print says that a fit was pruned, and does not call that a finding", {
  fit <- vsbt(clear_steps(c(0, 5, 0, 20)))
  expect_output(print(vsbt_prune(fit, 1)), "Pruned: 1 of 3 changes kept")
  expect_no_match(capture.output(vsbt_prune(fit, 3)), "Pruned")
  for (show in list(identity, summary)) {
    lines <- capture.output(show(vsbt_prune(fit, 0)))
    expect_true("No change is kept." %in% lines)
    expect_no_match(lines, "found|If there is a change")
  }
})

test_that("a change that loses a neighbour has the probability and the size of the pruned fit", {
  whole <- vsbt(Nile, known = 1890)
  expect_lt(vsbt_changes(whole)$probability[1], 0.5)
  for (pruned in list(vsbt_prune(whole, 1), vsbt_prune(whole, min_size = 500))) {
    change <- vsbt_changes(pruned)
    expect_lt(t.test(Nile[1:20], Nile[21:100])$p.value, 0.001)
    expect_gt(change$probability, 0.95)
    expect_equal(change$size, mean(Nile[21:100]) - mean(Nile[1:20]), tolerance = 0.03)
    expect_equal(change$kind, "level")
    expect_equal(sum(vsbt_probability(pruned)), change$probability)
    expect_gt(vsbt_tree(pruned)$worth[1], log(0.95 / 0.05))
    expect_no_match(capture.output(pruned), "little evidence")
  }
})

test_that("a change is no longer sure once the stretches on its sides are alike", {
  # The step at 100 is undone on average by the one at 150.
  x <- steps_of(c(100, 50, 50), c(0, 5, -5))
  for (series in list(x, cbind(a = x, b = noise_of(200, 3)))) {
    whole <- vsbt(series, known = 100)
    expect_gt(vsbt_changes(whole)$probability[1], 0.99)
    expect_lt(vsbt_changes(vsbt_prune(whole, 1))$probability, 0.5)
  }
})

test_that("a change of noise stays sure when the steps around it are dropped", {
  x <- rep(c(0, 30, 0, 30), each = 80) + noise_of(320) * rep(c(1, 4), c(120, 200))
  change <- vsbt_changes(vsbt_prune(vsbt(x, known = 120), 1))
  expect_gt(change$probability, 0.99)
  expect_match(change$kind, "noise")
})
