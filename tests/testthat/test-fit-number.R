cuts_found <- function(...) vsbt_changes(vsbt(...))$index

test_that("every kind of fit has the number that is asked for, in all of its close models", {
  skip_on_cran()
  for (kind in setdiff(names(every_kind), c("paper", "pruned", chain_kinds))) {
    free <- fit_of_kind(kind, 1)
    found <- vsbt_changes(free)$index
    for (number in c(0, length(found) + c(0, 2))) {
      fit <- update(free, n_changes = number)
      changes <- vsbt_changes(fit)
      expect_equal(changes$main, rep(TRUE, number), info = kind)
      expect_equal(unique(vsbt_models(fit)$n_changes), number, info = kind)
      if (number == 0) next
      expect_true(every_kind[[kind]]$is(fit$model), info = kind)
      expect_lte(max(vapply(found, function(cut) min(abs(changes$index - cut)), 0)), 5)
    }
  }
})

test_that("the fit is the best of all that have the number", {
  skip_on_cran()
  plain <- function(x, ...) {
    vsbt(
      x,
      order = 0, trend = FALSE, season = FALSE, noise = "gaussian", gradual = FALSE,
      vary = c("level", "noise"), min_length = 3, ...
    )
  }
  for (seed in 1:6) {
    x <- withr::with_seed(seed, rnorm(17) + rep(rnorm(4, sd = seed %% 4), c(4, 5, 4, 4)))
    number <- 1 + seed %% 3
    sets <- Filter(function(cuts) all(diff(cuts) >= 3), combn(3:14, number, simplify = FALSE))
    held <- lapply(sets, function(cuts) plain(x, known = cuts, n_changes = number))
    scores <- vapply(held, `[[`, 0, "log_evidence")
    expect_equal(vsbt_changes(plain(x, n_changes = number))$index, sets[[which.max(scores)]])
  }
})

test_that("too few changes go to the largest steps, and nothing stands in for the rest", {
  x <- withr::with_seed(1, rep(c(0, 2, 12, 10, 22, 24), each = 50) + rnorm(300))
  fit <- vsbt(x, n_changes = 2)
  expect_equal(vsbt_changes(fit)$index, c(100, 200))
  expect_equal(fit$model[c("order", "wander")], list(order = 0, wander = FALSE))
  expect_true(cuts_found(rep(c(1, 5, 2), each = 10), n_changes = 1) %in% c(10, 20))
})

test_that("too many changes cut off no blip, but a real one stays", {
  noise <- withr::with_seed(1, rnorm(200))
  expect_gte(min(diff(c(0, cuts_found(noise, n_changes = 3), 200))), 30)
  pulse <- noise + 6 * (1:200 %in% 101:110)
  expect_true(all(c(100, 110) %in% cuts_found(pulse, n_changes = 3)))
})

test_that("jumps and changes of noise count together, and once where they meet", {
  x <- withr::with_seed(1, cumsum(rnorm(600, sd = 0.3)) + rnorm(600) * rep(c(1, 5, 1), each = 200))
  x <- x + 15 * (1:600 > 100) + 40 * (1:600 > 400)
  expect_lte(max(abs(cuts_found(x, wander = TRUE, n_changes = 3) - c(100, 200, 400))), 4)
})

test_that("the number keeps to the other settings, up to the last that there is room for", {
  skip_on_cran()
  x <- withr::with_seed(1, rnorm(60))
  expect_equal(cuts_found(x, n_changes = 11, min_length = 5), 1:11 * 5)
  expect_length(cuts_found(x, n_changes = 19, wander = TRUE), 19)
  expect_length(cuts_found(replace(x, 20:40, NA), n_changes = 5), 5)
  expect_length(cuts_found(x, n_changes = 3, max_depth = 2), 3)
  expect_equal(vsbt_segments(vsbt(x, n_changes = 3, max_regimes = 2))$regime, c(1, 2, 1, 2))
  expect_equal(cuts_found(x, known = c(20, 31), n_changes = 2), c(20, 31))
  expect_length(setdiff(cuts_found(x, known = c(20, 31), n_changes = 4), c(20, 31)), 2)
  expect_equal(suppressMessages(cuts_found(x, rep(1:12, each = 5), n_changes = 11)), 1:11 * 5)
  expect_length(cuts_found(withr::with_seed(1, rnorm(1e5)), n_changes = 100), 100)
})

test_that("a number that cannot be is refused", {
  refused <- function(pattern, ...) expect_error(vsbt(Nile, ...), pattern, class = "vsbt_error")
  for (bad in list(1.5, NA, -1, Inf, "two", 1:2, TRUE)) refused("whole number", n_changes = bad)
  refused("room for 33 changes", n_changes = 34)
  refused("room for 9 changes", n_changes = 1e10, min_length = 10)
  refused("counts the `known`", n_changes = 1, known = c(1900, 1930))
  refused("no room for 4 changes", n_changes = 4, max_depth = 2)
  refused("no room for 1 change", n_changes = 1, max_regimes = 1)
  refused("No model", n_changes = 33, order = 3)
})

test_that("the number is printed and updated, and held refits do without it", {
  skip_on_cran()
  fit <- vsbt(Nile, n_changes = 3)
  expect_output(print(fit), "Given: +exactly 3 changes")
  expect_equal(vsbt_changes(update(fit, n_changes = "auto"))$index, 28)
  expect_equal(vsbt_changes(vsbt_prune(fit, 1))$index, 28)
  expect_true(all(is.finite(predict(fit, h = 3)$mean)))
  expect_output(print(vsbt_impact(vsbt(Nile, n_changes = 20))), "expected")
  fits <- vsbt_many(list(nile = Nile, huron = LakeHuron), n_changes = 2)
  expect_equal(glance(fits)$n_changes, c(2, 2))
  expect_equal(glance(update(fits, n_changes = 0))$n_changes, c(0, 0))
})

test_that("pruning says once that it cannot add a change", {
  fit <- vsbt(Nile)
  expect_message(vsbt_prune(fit, 3), "1 change, not 3.*n_changes = 3", class = "vsbt_message_prune")
  for (n in list(NULL, 1, Inf)) expect_silent(vsbt_prune(fit, n))
  fits <- vsbt_many(list(nile = Nile, huron = LakeHuron))
  expect_match(paste(capture_messages(vsbt_prune(fits, 3)), collapse = "|"), "^[^|]*`huron`[^|]*$")
})
