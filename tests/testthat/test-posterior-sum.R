test_that("the bars, the number and the draws are those of enumeration", {
  skip_on_cran()
  for (case in 1:12) {
    n <- c(10, 16, 20)[case %% 3 + 1]
    levels <- c(0, 2.5, 0, -2)[seq_len(case %% 4 + 1)]
    x <- 0.8 * noise_of(n, case) + rep(levels, each = ceiling(n / length(levels)))[seq_len(n)]
    exact <- exact_posterior(x)
    fit <- enumerable_fit(x)
    number <- c(vsbt_number(fit)$probability, numeric(n))[seq_along(exact$number)]
    expect_lt(max(abs(vsbt_probability(fit) - exact$bars), abs(number - exact$number)), 0.015)

    draws <- vsbt_draws(fit, 20000, seed = case)
    drawn <- vapply(split(draws$end, draws$draw), toString, "")
    listed <- vapply(exact$cuts, function(cuts) toString(c(cuts, n)), "")
    expect_true(all(drawn %in% listed))
    shares <- tabulate(match(drawn, listed), length(listed)) / 20000
    expect_lt(max(abs(shares - exact$probability)), 0.02)
    expect_lt(max(abs(tabulate(draws$end, n - 1) / 20000 - exact$bars[-n])), 0.02)
  }
})

test_that("so they are in a longer series, whose sites are runs of positions", {
  skip_on_cran()
  for (n in c(40, 72)) {
    x <- noise_of(n, n) + rep(c(0, 1.3, 0), n * c(3, 2, 3) / 8)
    exact <- exact_posterior(x, most = 3)
    fit <- enumerable_fit(x, max_depth = 2)
    number <- c(vsbt_number(fit)$probability, 0, 0, 0)[1:4]
    error <- max(abs(vsbt_probability(fit) - exact$bars), abs(number - exact$number))
    expect_lt(error, if (n <= 64) 0.02 else 0.06)
  }
})

test_that("the list, the bars, the number and the draws agree, for every kind of fit", {
  skip_on_cran()
  for (kind in names(every_kind)) {
    fit <- fit_of_kind(kind, 1)
    bars <- vsbt_probability(fit)
    number <- vsbt_number(fit)
    expect_equal(sum(number$changes * number$probability), sum(bars), tolerance = 1e-3, info = kind)
    statistics <- glance(fit)
    expect_equal(number$probability[1], statistics$no_change_probability, tolerance = 1e-4)
    expect_lte(statistics$stable_probability, statistics$no_change_probability + 1e-12)

    draws <- unique(vsbt_draws(fit, 2000, seed = 1)[c("draw", "end")])
    counts <- tabulate(tabulate(draws$draw), nrow(number)) / 2000
    expect_lt(max(abs(counts - number$probability)), 0.04, label = kind)
    drawn <- tabulate(draws$end, length(bars) - 1) / 2000
    expect_lt(max(abs(drawn - bars[-length(bars)])), 0.05, label = kind)

    changes <- vsbt_changes(fit)
    within <- c(0, cumsum(bars))[changes$upper + 1] - c(0, cumsum(bars))[changes$lower]
    expect_true(all(within >= 0.949 * changes$probability), info = kind)
  }
})

test_that("the two ends of a doubtful pulse stand or fall together", {
  doubtful <- 0
  for (seed in 1:20) {
    fit <- plain_fit(noise_of(300, seed) + rep(c(0, 1.7, 0), c(150, 12, 138)))
    number <- vsbt_number(fit)$probability
    if (nrow(vsbt_changes(fit)) != 2 || number[1] < 0.1) next
    doubtful <- doubtful + 1
    expect_lt(number[2], min(number[c(1, 3)]) / 2)
  }
  expect_gt(doubtful, 0)
})

test_that("draws keep to min_length, and to a given number", {
  x <- steps_of(c(40, 40, 40), c(0, 1, 0))
  draws <- vsbt_draws(vsbt(x, min_length = 15), seed = 1)
  expect_gte(min(draws$end - draws$start + 1), 15)
  for (count in c(0, 1, 4)) {
    fit <- vsbt(x, n_changes = count)
    expect_equal(vsbt_number(fit)$probability, c(numeric(count), 1))
    expect_equal(unique(tabulate(vsbt_draws(fit, 200, seed = 1)$draw)), count + 1)
  }
})

test_that("a series is stable only if it neither changes nor drifts", {
  stable <- function(x) glance(vsbt(x))[c("no_change_probability", "stable_probability")]
  expect_gt(stable(noise_of(300))[[2]], 0.9)
  expect_gt(stable(noise_of(300) + 1:300 / 20)[[2]], 0.9)
  expect_lt(stable(Nile)[[2]], 0.01)
  for (x in list(cumsum(noise_of(300)), cumsum(noise_of(300, 2)) / 3 + noise_of(300))) {
    expect_gt(stable(x)[[1]], 0.7)
    expect_lt(stable(x)[[2]], 0.05)
  }
})

test_that("many fits give one table of their numbers", {
  fits <- vsbt_many(list(nile = Nile, huron = LakeHuron))
  number <- vsbt_number(fits)
  expect_named(number, c("series", "changes", "probability"))
  expect_equal(number$probability[number$series == "nile"], vsbt_number(fits$nile)$probability)
  expect_refusal(vsbt_number(Nile), "a fit from vsbt()")
})

test_that("a change that only all columns together show is listed", {
  skip_on_cran()
  for (seed in 1:4) {
    steps <- matrix(noise_of(30 * 40, seed), 30) * rep(c(1, 0.5), each = 15)
    fit <- vsbt(apply(steps, 2, cumsum))
    expect_equal(nrow(vsbt_changes(fit)) > 0, fit$no_change_probability < 0.5)
  }
})
