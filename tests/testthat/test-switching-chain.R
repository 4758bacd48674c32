# The chain itself: its sums against a plain filter and against enumeration, and what it finds.

switches_of <- function(regime) which(diff(regime) != 0)

# The share of the true switches that are listed within two rows, and of the listed that are true.
expect_switches <- function(fit, regime, least = 0.8) {
  expect_identical(fit$model$switching, max(regime))
  gaps <- abs(outer(switches_of(regime), vsbt_changes(fit)$index, "-"))
  expect_gte(min(mean(apply(gaps, 1, min) <= 2), mean(apply(gaps, 2, min) <= 2)), least)
}

brief_spells <- function(seed) {
  withr::local_seed(seed)
  rep(rep_len(1:2, 25), c(rbind(sample(10:24, 12, TRUE), sample(3:6, 12, TRUE)), 20))
}

plain_chain <- function(x, ...) {
  vsbt(x, order = 0, trend = FALSE, season = FALSE, noise = "gaussian", ...)
}

test_that("the memberships and the bars are those of a plain forward and backward pass", {
  x <- replace(series_in_turns(function(regime, e) 2.5 * regime + regime * e)$x, 101:110, NA)
  fit <- plain_chain(x, switching = 2)
  regimes <- tidy(fit, "regimes")
  moves <- matrix(vsbt_transitions(fit)$probability, 2, byrow = TRUE)
  density <- outer(x, 1:2, function(x, k) dnorm(x, regimes$intercept[k], regimes$sd[k]))
  density[is.na(x), ] <- 1
  forward <- backward <- density / density
  forward[1, ] <- proportions(density[1, ])
  for (t in 2:600) forward[t, ] <- proportions(forward[t - 1, ] %*% moves * density[t, ])
  for (t in 599:1) backward[t, ] <- proportions(moves %*% (density[t + 1, ] * backward[t + 1, ]))
  expect_lt(max(abs(proportions(forward * backward, 1) - vsbt_membership(fit))), 0.03)
  bars <- vapply(1:599, function(t) {
    pairs <- outer(forward[t, ], density[t + 1, ] * backward[t + 1, ]) * moves
    1 - sum(diag(pairs)) / sum(pairs)
  }, 0)
  expect_lt(max(abs(bars - vsbt_probability(fit)[1:599])), 0.04)
  number <- vsbt_number(fit)
  expect_equal(sum(number$changes * number$probability), sum(bars), tolerance = 0.03)
})

test_that("the score is the sum over all paths", {
  skip_on_cran()
  x <- c(1, 2, 2, 1, 19, 22, 24, 1, 2, 20, 21, 18)
  fit <- vsbt(x, family = "count", trend = FALSE, season = FALSE, switching = 2)
  expect_identical(fit$model$noise, "poisson")
  # The prior of a rate, from src/regimes/count/count_family.cpp, in the Poisson limit.
  centre <- (sum(x) + 0.5) / 12
  shape <- c(1, 0.25)
  rate <- c(1, 0.25 / 1000) / centre
  evidence <- function(own) {
    total <- shape + sum(own)
    logs <- shape * log(rate) - lgamma(shape) + lgamma(total) - total * log(rate + length(own))
    log(sum(c(0.75, 0.25) * exp(logs))) - sum(lfactorial(own))
  }
  scores <- apply(expand.grid(rep(list(1:2), 12)), 1, function(path) {
    moves <- table(factor(path[-12], 1:2), factor(path[-1], 1:2))
    of_moves <- lbeta(4 + diag(moves), 1 + rowSums(moves) - diag(moves)) - lbeta(4, 1)
    evidence(x[path == 1]) + evidence(x[path == 2]) + sum(of_moves) - log(2)
  })
  # A chain costs 3. Its second regime, no dispersion and no outliers each have even odds.
  expect_lt(abs(fit$log_evidence - (log(sum(exp(scores))) - 3 - 3 * log(2))), 0.05)
})

test_that("brief spells add up to evidence, in every family and with every background", {
  skip_on_cran()
  regime <- brief_spells(1)
  rows <- seq_along(regime)
  withr::local_seed(1)
  e <- rnorm(rows)
  z <- rnorm(rows)
  slumps <- 2 * regime + 0.7 * e
  expect_switches(vsbt(slumps), regime)
  expect_lt(nrow(vsbt_changes(vsbt(slumps, switching = FALSE))), 24)
  expect_switches(vsbt(replace(slumps, rows %% 10 == 0, NA)), regime)
  expect_switches(vsbt(replace(slumps, c(40, 150), c(25, -20))), regime)
  expect_switches(vsbt(ts(slumps + 3 * sinpi(rows / 6), frequency = 12)), regime)
  expect_switches(vsbt(slumps + 0.03 * rows), regime)
  expect_switches(vsbt(slumps + 2 * z, xreg = z), regime)
  expect_switches(vsbt(exp(0.7 * slumps)), regime)
  expect_switches(vsbt(rpois(rows, 10 * regime)), regime)
  expect_switches(vsbt(rbinom(rows, 40, 0.22 * regime), trials = 0 * rows + 40), regime)
  expect_switches(vsbt(matrix(rnorm(3 * length(rows)), ncol = 3) + 2 * regime), regime)
  expect_switches(vsbt(cbind(z, 3 * regime + e)), regime)
})

test_that("regimes may differ in their noise, their lags or a regressor's effect alone", {
  skip_on_cran()
  regime <- withr::with_seed(2, markov_path(1500, two_way(c(0.03, 0.04))))
  withr::local_seed(2)
  z <- rnorm(1500)
  agreement <- function(fit) {
    expect_identical(fit$model$switching, 2L)
    mean(max.col(vsbt_membership(fit)) == regime)
  }
  expect_gt(agreement(vsbt(markov_values(regime, 0, c(1, 3)))), 0.92)
  expect_gt(agreement(vsbt(markov_values(regime, 0, ar = c(0.75, -0.75)))), 0.9)
  expect_gt(agreement(vsbt(c(1.5, -1)[regime] * z + rnorm(1500), xreg = z)), 0.92)
  counts <- rpois(1500, exp(2 + c(0.5, -0.5)[regime] * z))
  expect_gt(agreement(vsbt(counts, xreg = z, family = "count")), 0.92)
})

test_that("under a lag, a switch draws the series to its level or takes it there at once", {
  skip_on_cran()
  regime <- withr::with_seed(3, markov_path(1200, two_way(c(0.04, 0.05))))
  withr::local_seed(3)
  drawn <- vsbt(markov_values(regime, c(0, 3), ar = 0.5))
  taken <- vsbt(6 * regime + markov_values(regime, 0, ar = 0.6))
  expect_switches(drawn, regime)
  expect_switches(taken, regime, 0.95)
  expect_identical(c(starts_afresh(drawn), starts_afresh(taken)), c(FALSE, TRUE))
  regimes <- tidy(taken, "regimes")
  expect_equal(regimes$ar1, c(0.6, 0.6), tolerance = 0.15)
  expect_equal(vsbt_components(taken)$baseline, 6 * regime, tolerance = 0.03)

  # What a spell leaves of the one before is all that the forecasts differ in.
  moves <- matrix(vsbt_transitions(taken)$probability, 2, byrow = TRUE)
  level <- regimes$intercept / (1 - regimes$ar1)
  last <- regime[1200]
  left <- regimes$ar1[last] * moves[last, last] * (taken$series$value[1200] - level[last])
  expected <- sum(moves[last, ] * level) + left
  expect_equal(predict(taken, h = 1)$mean, expected, tolerance = 0.01)
  steps <- diff(simulate(taken, seed = 1)[[1]])
  expect_equal(mean(abs(steps) > 4), mean(abs(diff(taken$series$value)) > 4), tolerance = 0.3)
  more <- 6 * regime + markov_values(regime, 0, ar = 0.6)
  alarms <- vsbt_alarms(update(vsbt_watch(taken), more))
  expect_lte(sum(is.na(alarms$regime)), 5)
})

test_that("the evidence counts the regimes, and a number overrides it", {
  moves <- matrix(0.04, 3, 3) + diag(0.88, 3)
  three <- series_in_turns(moves = moves, rows = 900)
  expect_switches(vsbt(three$x), three$regime)
  for (count in c(2L, 5L)) {
    fit <- vsbt(three$x, switching = count)
    expect_identical(nrow(tidy(fit, "regimes")), count)
  }
  # A regime that is there only because it was asked for is no sure change.
  expect_lt(max(vsbt_probability(vsbt(rep(1, 50), switching = 2))), 0.5)
})

test_that("a machine that stands idle has two regimes", {
  skip_on_cran()
  for (seed in 1:3) {
    pump <- series_in_turns(function(regime, e) (regime - 1) * (50 + 2 * e), 1500, seed)
    expect_switches(vsbt(pump$x), pump$regime, 1)
  }
})

test_that("lags, skew, cycles and rain are no turns", {
  skip_on_cran()
  withr::local_seed(4)
  lagged <- function(e, ar) as.numeric(stats::filter(e, ar, "recursive"))
  quiet <- list(
    lagged(rnorm(500), 0.5), lagged(rnorm(500), 0.9), lagged(rexp(500), 0.6), rexp(500),
    rbinom(800, 1, 0.3) * rgamma(800, 0.8), sunspot.year, treering, lynx
  )
  for (x in quiet) expect_null(vsbt(x)$model$switching)
})

test_that("the intervals of the transitions allow for doubt about the path", {
  skip_on_cran()
  covers <- vapply(1:30, function(seed) {
    x <- series_in_turns(function(regime, e) 1.8 * regime + e, 800, seed)$x
    table <- vsbt_transitions(plain_chain(x, switching = 2))
    table <- table[table$from != table$to, ]
    truth <- c(0.06, 0.2)[rank(table$probability)]
    table$lower <= truth & truth <= table$upper
  }, logical(2))
  expect_gte(mean(covers), 0.85)
})

test_that("a chain keeps to the limits that the user sets", {
  skip_on_cran()
  x <- series_in_turns(function(regime, e) 6 * regime + e)$x
  shortest <- function(table) min(table$end - table$start + 1)
  expect_equal(shortest(vsbt_segments(vsbt(x))), 1)
  fit <- vsbt(x, min_length = 5, switching = TRUE)
  expect_gte(shortest(vsbt_segments(fit)), 5)
  expect_gte(shortest(vsbt_draws(fit, 50, seed = 1)), 5)
  expect_true(300 %in% vsbt_changes(vsbt(x, known = 300, switching = 2))$index)
  expect_lte(nrow(vsbt_segments(vsbt(x, max_depth = 3))), 8)
  for (wrong in list(1, 13, 2.5, NA, "yes", c(2, 3))) {
    expect_error(vsbt(x, switching = wrong), "number of regimes", class = "vsbt_error")
  }
  expect_error(vsbt(x, switching = 3, max_regimes = 2), "max_regimes", class = "vsbt_error")
  expect_error(vsbt(x, switching = TRUE, wander = TRUE), "wander", class = "vsbt_error")
  expect_error(vsbt(x, switching = TRUE, n_changes = 2), "n_changes", class = "vsbt_error")
  expect_error(vsbt(x[1:5], switching = 6), "leave room", class = "vsbt_error")
})

test_that("the switches are all main or none, and a change of rhythm is no chain", {
  skip_on_cran()
  for (rows in c(300, 3000)) {
    fit <- vsbt(series_in_turns(rows = rows)$x)
    expect_identical(unique(vsbt_changes(fit)$main), rows == 300)
  }
  withr::local_seed(5)
  regime <- c(markov_path(1000, two_way(c(0.25, 0.25))), markov_path(3000, two_way(c(0.01, 0.01))))
  expect_null(vsbt(markov_values(regime, c(0, 6)))$model$switching)
})
