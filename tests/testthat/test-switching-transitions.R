turns <- series_in_turns()
chain <- vsbt(turns$x)
days <- as.Date("2020-01-01") + 0:599

test_that("the transitions of a chain are near the true ones, and their bounds hold those", {
  skip_on_cran()
  truth <- as.vector(t(two_way_moves))
  tables <- lapply(1:20, function(seed) vsbt_transitions(vsbt(series_in_turns(seed = seed)$x)))
  expect_named(tables[[1]], c("from", "to", "probability", "lower", "upper"))
  expect_identical(tables[[1]][1:2], data.frame(from = c(1L, 1L, 2L, 2L), to = c(1L, 2L, 1L, 2L)))
  expect_lt(max(abs(rowMeans(sapply(tables, `[[`, "probability")) - truth)), 0.02)
  expect_gt(mean(sapply(tables, function(one) one$lower < truth & truth < one$upper)), 0.85)
})

test_that("without a chain the moves between the listed segments are counted", {
  lengths <- c(40, 20, 60, 30, 50)
  fit <- vsbt(rep(c(0, 10, 0, 20, 0), lengths) + noise_of(200), switching = FALSE)
  table <- vsbt_transitions(fit, 80)
  counts <- rbind(c(147 + 4, 1.5, 1.5), c(1.5, 19 + 4, 0.5), c(1.5, 0.5, 29 + 4))
  expect_equal(table$probability, as.vector(t(proportions(counts, 1))))
  expect_equal(c(table$lower[2], table$upper[2]), qbeta(c(0.1, 0.9), 1.5, 152.5))
  # It never went from the second to the third.
  expect_equal(c(table$lower[6], table$upper[6]), c(0, qbeta(0.8, 0.5, 24.5)))
  regimes <- tidy(fit, "regimes")
  expect_identical(tail(names(regimes), 2), c("share", "duration"))
  expect_equal(regimes$share, c(0.75, 0.1, 0.15))
  expect_equal(regimes$duration, c(50, 20, 30))
})

test_that("the moves from a regime add up to 1 and lie within their bounds, in any fit", {
  skip_on_cran()
  many_levels <- vsbt(rep(rep((1:60)^3 %% 101, 2), each = 12) + noise_of(1440) / 20, order = 0)
  pulses <- vsbt(rep(c(0, 9, 0, 9, 11), each = 60) + noise_of(300))
  fits <- list(
    chain, many_levels, vsbt_prune(pulses, 3), vsbt(cbind(turns$x, noise_of(600))),
    vsbt_paper(rep(c(0, 5, 0, 5), each = 32) + noise_of(128), order = 0, max_depth = 3)
  )
  for (fit in fits) {
    for (level in c(0.1, 0.95, 0.9999)) {
      table <- expect_silent(vsbt_transitions(fit, level))
      expect_equal(nrow(table), glance(fit)$n_regimes^2)
      expect_equal(as.vector(rowsum(table$probability, table$from)), rep(1, max(table$from)))
      expect_true(with(table, all(lower <= probability & probability <= upper & lower < upper)))
    }
  }
})

test_that("a fit in which no regime returns has no transitions", {
  expect_error(vsbt_transitions(vsbt(Nile)), "switching = TRUE", class = "vsbt_error_transitions")
  expect_error(vsbt_transitions(chain, level = -1), class = "vsbt_error_argument")
  expect_error(vsbt_transitions(Nile), class = "vsbt_error_argument")
  fits <- vsbt_many(list(nile = c(Nile), turns = turns$x))
  expect_equal(vsbt_transitions(fits), cbind(series = "turns", vsbt_transitions(chain)))
  for (none in list(fits["nile"], fits[0])) {
    expect_equal(vsbt_transitions(none), vsbt_transitions(fits)[0, ], ignore_attr = "row.names")
  }
})

test_that("a chain's shares and durations are those of the truth and of its transitions", {
  regimes <- tidy(chain, "regimes")
  expect_equal(regimes$share, tabulate(turns$regime) / 600, tolerance = 0.03)
  expect_equal(regimes$share, colMeans(vsbt_membership(chain)))
  runs <- rle(turns$regime)
  expect_equal(regimes$duration, c(tapply(runs$lengths, runs$values, mean), use.names = FALSE),
    tolerance = 0.15
  )
  expect_equal(regimes$duration, 1 / (1 - subset(vsbt_transitions(chain), from == to)$probability))
})

test_that("`share` and `duration` come last for many fits, whatever their coefficients", {
  fits <- vsbt_many(list(line = 1:100 + noise_of(100), huron = c(LakeHuron)), wander = FALSE)
  expect_identical(tail(names(tidy(fits, "regimes")), 2), c("share", "duration"))
  fits <- vsbt_many(list(nile = c(Nile)), xreg = cbind(share = noise_of(100)))
  expect_identical(tail(names(tidy(fits, "regimes")), 4), c("share", "sd", "share.1", "duration"))
})

test_that("a step is a distinct time, or an absent row of a calendar", {
  x <- rep(c(0, 9, 0, 9), each = 40) + noise_of(160)
  durations <- function(...) tidy(suppressMessages(vsbt(...)), "regimes")$duration
  expect_equal(durations(x, time = rep(days[1:80], each = 2)), c(20, 20))
  expect_equal(durations(x[-(11:20)], time = days[1:160][-(11:20)]), c(40, 40))
})

test_that("the memberships of a chain are calibrated, on the rows that were given", {
  skip_on_cran()
  faint <- series_in_turns(function(regime, e) 2 * regime + e)
  twice <- rep(1:300, each = 2)
  kept <- -seq(7, 590, by = 9)
  cases <- suppressMessages(list(
    list(vsbt(faint$x), faint$regime),
    list(vsbt(faint$x[kept], time = days[kept]), faint$regime[kept]),
    list(vsbt(cbind(noise_of(600), faint$x)), faint$regime),
    list(vsbt(2 * faint$regime[twice] + noise_of(600), time = days[twice]), faint$regime[twice]),
    list(vsbt(turns$x[twice] + noise_of(600) / 9, time = days[twice]), turns$regime[twice])
  ))
  for (case in cases) {
    membership <- vsbt_membership(case[[1]])
    expect_equal(rowSums(membership), rep(1, length(case[[2]])))
    expect_gt(mean(max.col(membership) == case[[2]]), 0.9)
    expect_lt(abs(mean(max.col(membership) == case[[2]]) - mean(apply(membership, 1, max))), 0.03)
    expect_gt(mean(membership > 0.1 & membership < 0.9), 0.02)
    expect_equal(sum(tidy(case[[1]], "regimes")$share[1:2]), 1)
  }
  membership <- vsbt_membership(chain)
  same <- rowSums(membership[-1, ] * membership[-600, ])
  expect_equal(vsbt_probability(chain, "paper"), c(1 - same, 0))
  expect_equal(vsbt_membership(vsbt_many(list(a = turns$x)))$probability, as.vector(membership))
})

test_that("a chain that was asked for and cannot be had is an error", {
  counts <- series_in_turns(function(regime, e) qpois(pnorm(e), 5 * regime))$x
  expect_error(
    vsbt(counts, family = "count", vary = "slope", trend = FALSE, switching = 12),
    class = "vsbt_error_switching"
  )
  expect_error(
    vsbt(counts, family = "count", vary = "season", switching = TRUE), "Let more `vary`",
    class = "vsbt_error_switching"
  )
})

test_that("`switching` passes through update() and vsbt_many()", {
  expect_equal(glance(update(chain, switching = 3))$n_regimes, 3)
  expect_false(is_chain(update(chain, switching = FALSE)))
  fits <- vsbt_many(list(a = turns$x), switching = 3)
  expect_equal(glance(update(fits, noise = "gaussian"))$n_regimes, 3)
  expect_equal(glance(update(fits, switching = "auto"))$n_regimes, 2)
})
