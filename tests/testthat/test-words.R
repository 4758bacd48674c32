text_of <- function(x) paste(unwrapped(x), collapse = " ")
said_of <- function(x, pattern) as.double(captures(text_of(x), pattern)[[1]])

test_that("a level that is approached slowly says how long it took, and a step does not", {
  x <- as.double(stats::filter(noise_of(400) / 4 + 4 * (1:400 > 200), 0.8, "recursive"))
  fit <- vsbt(x, order = 1, trend = FALSE)
  taken <- said_of(fit, "After 200: level rose by .*, slowly, over # rows \\(until #\\)")
  expect_lt(max(abs(taken - c(0, 200) - log(0.1) / log(0.8))), 2)
  # The way there is no part of the spread.
  expect_lt(summary(fit)$sides$spread_after, sd(x[201:400]) / 2)
  level <- fit$effects$aspect == "level"
  fit$effects$after[level] <- with(fit$effects, after + (after - before) / 2)[level]
  expect_says(fit, "slowly, and never quite got there")
  step <- vsbt(ar_noise(400, 0.8) + 20 * (1:400 > 200), order = 1, trend = FALSE)
  expect_no_match(printed(step), "slowly|not for long")
  skip_if_not_installed("forecast")
  expect_says(vsbt(forecast::woolyrnq), "slowly", "(until 1974")
})

test_that("a jump that dies away is not told as a new level", {
  x <- cumsum(noise_of(300)) + 8 * (1:300 == 151)
  fit <- vsbt(x, order = 1, known = 150, noise = "gaussian", min_length = 50)
  expect_says(fit, "level rose by", "but not for long")
})

test_that("a jump that is followed by a creep comes first, and lasts", {
  skip_on_cran()
  since <- pmax(1:600 - 200, 0)
  creep <- 300 * (since > 0) + 60 * (since > 1) + 25 * log1p(since / 2) + 0.1 * since
  for (seed in 1:6) {
    x <- withr::with_seed(seed, creep + rt(600, 4) + cumsum(0.3 * rt(600, 3)))
    fit <- vsbt(x, order = list("auto", 6, 1)[[1 + seed %% 3]])
    said <- captures(text_of(fit), "After 20[01]: (?:average )?level rose (?:by|from \\S+ to) #")
    expect_gt(as.double(said[[1]]), 290)
    expect_no_match(text_of(fit), "not for long")
  }
})

test_that("columns that move alike share a clause, with its range", {
  skip_on_cran()
  returns <- 100 * diff(log(EuStockMarkets))
  fit <- vsbt(returns)
  is_after <- seq_len(nrow(returns)) > main_of(fit)
  rises <- 100 * (apply(returns[is_after, ], 2, sd) / apply(returns[!is_after, ], 2, sd) - 1)
  said <- said_of(fit, ": noise rose by #% .#% to #%. in the 4 columns together[.]")
  expect_true(said[1] > min(rises) && said[1] < max(rises))

  moves <- outer(1:200 > 100, c(-3, -4, -5, -6, -9, 20))
  fit <- vsbt(`colnames<-`(moves + noise_of(1200), letters[1:6]))
  said <- said_of(fit, "level fell in 5 of 6 columns .e, d, c and 2 more., by between # .a. and #")
  expect_equal(said, c(3, 9), tolerance = 0.05)
  expect_says(fit, "After 100: level of f rose")
  expect_identical(false_claims(printed_claims(fit)), character())
})

test_that("the spread is told where it rises though the noise falls", {
  x <- c(ar_noise(500, 0), 0.7 * ar_noise(1500, 0.95, 2))
  fit <- vsbt(x, order = 1)
  effects <- vsbt_effects(fit)
  expect_lt(effects$upper[effects$aspect == "noise"], 0)
  spreads <- said_of(fit, "spread rose from # to #")
  expect_equal(spreads, c(sd(x[1:500]), sd(x[-(1:500)])), tolerance = 0.03)
  expect_no_match(printed(summary(fit)), "noise fell")
  expect_equal(said_of(fit, "autocorrelation rose from # to #"), c(0, 0.95), tolerance = 0.1)
})

test_that("with several lags, a change of rhythm has a direction and no sum", {
  fit <- vsbt(c(ar_noise(300, -0.6), ar_noise(300, 0.6, 2)), order = 3)
  expect_says(fit, "the rhythm became smoother")
})

test_that("a collapse that goes on drifting is told first", {
  for (seed in 1:8) {
    fallen <- 1 - c(0.5, 0.75)[1 + seed %% 2]^pmax(1:200 - 120, 0)
    x <- 100 * exp(cumsum(noise_of(200, seed) * (0.02 + 0.02 * (fallen > 0)))) * (1 - 0.75 * fallen)
    said <- captures(text_of(vsbt(x)), "After 1[12].: level fell (\\S+) #(%| to #)?")
    expect_length(said, 1)
    fall <- as.double(said[[1]][2]) * if (said[[1]][3] == "%") x[120] / 100 else 1
    if (said[[1]][1] == "from") fall <- fall - as.double(said[[1]][4])
    expect_gt(fall, x[120] / 2)
  }
})

test_that("the largest visible move comes first", {
  after <- 1:400 > 200
  louder <- plain_fit(noise_of(400) * (1 + 4 * after) + 2.5 * after)
  expect_says(louder, ": noise rose", "; level rose")
  expect_says(plain_fit(noise_of(400) * (1 + after) + 20 * after), ": level rose", "; noise rose")
})

test_that("a segment of five rows has no noise or rhythm of its own", {
  x <- c(ar_noise(100, 0.5), 12 * c(1, -1, 1, -1, 1))
  fit <- vsbt(x, order = 2, known = 100, noise = "gaussian")
  expect_match(vsbt_changes(fit)$kind, "noise|dynamics")
  expect_says(fit, "too few rows after it (5) to show what changed")
  expect_no_match(grep("^After", unwrapped(fit), value = TRUE), "noise|spread|rhythm|autocorr")
})

test_that("a summary on a log scale has one scale, and coef() names its own", {
  logs <- 5 + noise_of(300) * rep(c(0.1, 0.4), each = 150) + 3 * (1:300 > 150)
  fit <- vsbt(exp(logs))
  expect_identical(fit$model$family, "log")
  deviations <- c(sd(logs[1:150]), sd(logs[151:300]))
  result <- summary(fit)
  expect_equal(said_of(result, "#% -> +#%"), 100 * deviations, tolerance = 0.03)
  expect_equal(said_of(result, "noise rose from #% to #%"), said_of(result, "#% -> +#%"))
  regimes <- said_of(result, "scale of the logarithms:.*? 150 +# +# .*? 150 +# +#")
  expect_equal(regimes, c(5, deviations[1], 8, deviations[2]), tolerance = 0.01)
  expect_equal(coef(fit)[2, "sd"], sd(exp(logs[151:300])), tolerance = 0.01)
  expect_output(print(coef(fit)), "scale of the values; the model's is that of the logarithms")
  expect_null(names(dimnames(coef(fit, type = "link"))))
  joint <- vsbt(exp(cbind(a = logs, b = 9 - logs + noise_of(300, 2) / 2)))
  expect_output(print(coef(joint)), "Only `level` is on the scale of the values")
  expect_says(summary(vsbt_many(list(a = exp(logs), b = logs))), "% ->")
})

test_that("a joint fit gives signed sizes with their columns, for its best ranks", {
  levels <- c(0, 5, 0, 5, 0, 5, 0, 5, 0, 40, 100)
  fit <- vsbt(cbind(up = steps_of(rep(40, 11), levels), down = -steps_of(rep(40, 11), levels, 2)))
  for (shown in list(fit, summary(fit))) {
    text <- gsub("\\s+", " ", paste(printed(shown), collapse = " "))
    expect_match(text, "After 360: [^A]*level of up rose by (39|40)")
    expect_match(text, "After 400: [^A]*level of down fell by (59|60)")
  }
  expect_match(printed(fit), "^ +40 .*level of (up rose|down fell)$", all = FALSE)
  bend <- pmax(1:200 - 100, 0)
  bent <- vsbt(cbind(a = bend / 5 + noise_of(200), b = noise_of(200, 2) - bend / 10))
  expect_equal(said_of(bent, "slope of a rose from # to # a step"), c(0, 0.2), tolerance = 0.05)
  expect_equal(said_of(bent, "slope of b fell from # to # a step"), c(0, -0.1), tolerance = 0.1)
})

test_that("counts that begin with a gap can be printed and drawn", {
  x <- c(NA, withr::with_seed(1, rpois(79, rep(c(20, 60), each = 40))))
  fit <- vsbt(x, family = "count")
  expect_says(fit, "rate rose")
  expect_equal(vsbt_components(fit)$baseline[1], mean(x[2:41]), tolerance = 0.02)
})

test_that("a rate that rises from a run of zeros has no wild bounds", {
  x <- c(numeric(40), withr::with_seed(1, rpois(40, 5)))
  fit <- vsbt(x, family = "count", trend = TRUE)
  expect_equal(said_of(fit, "After 40: rate rose.* from # to #[.;]"), c(0, 5), tolerance = 0.2)
  expect_no_match(printed(fit), "e[+]")
})
