# Odd but legal calls give a valid fit or a classed error, and nothing else.

skip_on_cran()

test_that("odd series of every short length give a valid fit or a classed error", {
  lengths <- c(rep(1:16, each = 10), rep(c(25, 60, 200), each = 20))
  fitted_cases <- 0
  for (case in seq_along(lengths)) {
    n <- lengths[case]
    call <- withr::with_seed(case, list(x = odd_values(n), time = odd_times(n)))
    fit <- unless_refused(do.call(vsbt, call))
    if (is.null(fit)) next
    fitted_cases <- fitted_cases + 1
    expect_equal(broken_promises(fit, call, refit = FALSE), character(), info = paste("seed", case))
    expect_true(is_finite_table(predict(fit, h = 3)), info = paste("seed", case))
  }
  # Refusing everything would keep the promise too.
  expect_gt(fitted_cases, 0.7 * length(lengths))
})

test_that("any arguments together give a valid fit or a classed error", {
  kinds <- character()
  for (case in c(1:200, 646, 688)) {
    call <- withr::with_seed(case, odd_call(one_of(4, 7, 12, 30, 60, 60, 150, 150)))
    fit <- unless_refused(do.call(vsbt, call))
    if (is.null(fit)) next
    expect_equal(broken_promises(fit, call), character(), info = paste("seed", case))
    kind <- if (is_joint(fit)) "joint" else if (is_counted(fit)) "count" else "regression"
    if (kind == "regression" && fit$model$wander) kind <- "wander"
    if (!kind %in% kinds) expect_draws(autoplot(fit, c("tree", "series", "components")))
    kinds <- c(kinds, kind)
  }
  expect_gt(length(kinds), 100)
  expect_setequal(kinds, c("regression", "wander", "count", "joint"))
})

test_that("and so they do with a chain that is asked for", {
  chains <- 0
  for (case in 1:70) {
    call <- withr::with_seed(case, odd_call(one_of(4, 7, 12, 30, 60, 60, 150, 150)))
    call$switching <- withr::with_seed(case, one_of(TRUE, TRUE, 2, 3, 5))
    call[c("wander", "max_depth")] <- NULL
    fit <- unless_refused(do.call(vsbt, call))
    if (is.null(fit)) next
    chains <- chains + is_chain(fit)
    expect_equal(broken_promises(fit, call), character(), info = paste("seed", case))
  }
  expect_gt(chains, 35)
})

test_that("and so they do with many regressors", {
  shrunk <- 0
  for (case in 1:40) {
    withr::local_seed(case)
    rows <- one_of(4, 7, 12, 30, 60, 150)
    call <- odd_call(rows)
    count <- one_of(3, 15, 40)
    others <- replicate(count, one_of(rnorm(rows), rnorm(rows), odd_values(rows), 1:rows))
    others[-1, ][is.na(others[-1, ])] <- 0
    # The coefficient of a smaller one would overflow.
    others[abs(others) < 1e-100] <- 0
    call$xreg <- data.frame(z = rnorm(rows), others)
    fit <- unless_refused(do.call(vsbt, call))
    if (is.null(fit)) next
    shrunk <- shrunk + !is.null(fit$scaling$shrinkage)
    expect_equal(broken_promises(fit, call), character(), info = paste("seed", case))
  }
  expect_gt(shrunk, 15)
})

test_that("and so do series too long for the search to be thorough", {
  fitted_cases <- 0
  for (case in 1:12) {
    call <- withr::with_seed(case, odd_call(one_of(8000, 13000, 17000)))
    fit <- unless_refused(do.call(vsbt, call))
    if (is.null(fit)) next
    fitted_cases <- fitted_cases + 1
    expect_equal(broken_promises(fit, call, refit = FALSE), character(), info = paste("seed", case))
  }
  expect_gt(fitted_cases, 6)
})

test_that("a fit whose baseline overflows is still printed", {
  fit <- do.call(vsbt, withr::with_seed(36, odd_call(one_of(8000, 13000, 17000))))
  expect_gt(max(fit$series$value, na.rm = TRUE), 1e290)
  expect_output(print(fit), "main changes")
})

test_that("so do rows that share their times, in either order", {
  pooled <- logical()
  for (case in 1:60) {
    withr::local_seed(case)
    n <- one_of(12, 40, 150)
    call <- odd_call(n)
    call$time <- (call$time %||% seq_len(n))[sort(sample(one_of(n %/% 3, n), n, TRUE))]
    if (!is.null(call$known)) call$known <- call$time[n %/% 2]
    fit <- unless_refused(do.call(vsbt, call))
    if (is.null(fit)) next
    pooled <- c(pooled, is_pooled(fit$series))
    promised <- call[setdiff(names(call), c("known", "min_length"))]
    expect_equal(broken_promises(fit, c(promised, min_length = 1)), character(), info = case)
    by_row <- intersect(names(call), c("x", "xreg", size_kinds))
    call[by_row] <- lapply(call[by_row], take_rows, order(call$time, -seq_len(n)))
    reversed <- unless_refused(do.call(vsbt, call))
    expect_equal(vsbt_changes(reversed), vsbt_changes(fit), info = case)
  }
  expect_gt(min(sum(pooled), sum(!pooled)), 5)
})

test_that("and so do panels", {
  with_common <- logical()
  for (case in 1:60) {
    call <- withr::with_seed(case, odd_panel_call(one_of(7, 12, 30, 30, 60)))
    fit <- unless_refused(do.call(vsbt, call))
    if (is.null(fit)) next
    with_common <- c(with_common, any(read_effects(fit)$is_common))
    call$x <- fit$series$value
    call$time <- fit$series$time
    rows <- sum(call$data$unit %in% colnames(call$x))
    # These count every unit at every time, or want a coefficient where a unit has no rows.
    others <- c("components", "tidy", "coefficients")
    expect_equal(setdiff(broken_promises(fit, call), others), character(), info = case)
    expect_equal(c(nrow(augment(fit)), nrow(vsbt_components(fit))), c(rows, rows), info = case)
    expect_false(any(is.infinite(unlist(coef(fit)[-1]))), info = case)
    if (case %% 10 == 0) expect_draws(autoplot(fit))
  }
  expect_gt(min(sum(with_common), sum(!with_common)), 10)
})
