day <- rep(1:40, each = 3)
quietly <- function(...) suppressMessages(vsbt(...))

test_that("each observation of a time keeps its row", {
  x <- withr::with_seed(1, 3 * (day > 20) + rnorm(120))
  expect_message(fit <- vsbt(x, time = day), class = "vsbt_message_repeated")
  expect_equal(as.list(vsbt_changes(fit)[c("index", "time")]), list(index = 60, time = 20))
  expect_equal(vsbt_components(fit)$time, day)
  expect_equal(predict(fit, h = 2)$time, 41:42)
  expect_output(print(fit), "120 observations \\(at 40 times\\)")
  expect_refusal(suppressMessages(vsbt_paper(x, time = day)), "repeated", "aggregate()")
})

test_that("no change falls between the rows of one time, in any family", {
  skip_on_cran()
  for (seed in 1:5) {
    withr::local_seed(seed)
    # The step comes in the middle of a time.
    step <- seq_along(day) > 61
    fits <- list(
      quietly(6 * step + rnorm(120), time = day),
      quietly(12 * step + cumsum(rnorm(40))[day] + rnorm(120, sd = 0.5), time = day, wander = TRUE),
      quietly(rpois(120, 2 + 12 * step), time = day, family = "count"),
      quietly(cbind(a = 6 * step + rnorm(120), b = rnorm(120) - 6 * step), time = day)
    )
    for (fit in fits) {
      changes <- vsbt_changes(fit)
      expect_lte(min(abs(changes$index - 61)), 4)
      expect_true(all(unlist(changes[c("index", "lower", "upper")]) %% 3 == 0))
      expect_equal(sum(vsbt_probability(fit)[seq_along(day) %% 3 > 0]), 0)
    }
  }
})

test_that("replicates of a dose bend at a dose", {
  dose <- rep(1:12, each = 5)
  table <- data.frame(dose, replicate = 1:5, response = 2 * pmin(dose, 7))
  table$response <- table$response + withr::with_seed(2, rnorm(60, sd = 0.5))
  fit <- quietly(table, time = "dose", value = "response")
  expect_equal(vsbt_changes(fit)$time, 7)
  expect_lt(max(abs(vsbt_trends(fit)$slope - c(2, 0))), 0.15)
  pieces <- baseline_pieces(plot_scene(fit, "series", "posterior", 0.95, NULL, "all"))
  expect_equal(range(pieces$from, pieces$to), c(1, 12))
})

test_that("series that are stacked are still refused", {
  table <- data.frame(day, site = c("north", "south", "east"), flow = sin(1:120))
  expect_refusal(vsbt(table, time = "day", value = "flow"), "site", "vsbt_many()")
  expect_refusal(vsbt(1:6, time = rep(1, 6)), "1 distinct time")
})

in_batches <- function(seed = 1) {
  withr::with_seed(seed, rnorm(40)[day] + 4 * (day > 20) + rnorm(120, sd = 0.3))
}

test_that("exact replicates give what one of each gives", {
  once <- vsbt(c(Nile), time = 1871:1970)
  fit <- quietly(rep(c(Nile), each = 3), time = rep(1871:1970, each = 3))
  expected <- vsbt_changes(once)
  expected[c("index", "lower", "upper")] <- 3L * expected[c("index", "lower", "upper")]
  expect_equal(vsbt_changes(fit), expected)
  expect_equal(predict(fit, h = 2), predict(once, h = 2))
  expect_equal(fitted(fit), rep(fitted(once), each = 3))
  expect_equal(vsbt_probability(fit), c(rbind(0, 0, vsbt_probability(once))))
  columns <- c("cumulative", "cumulative_lower", "cumulative_upper")
  totals <- lapply(list(fit, once), function(one) unlist(tail(vsbt_impact(one)[columns], 1)))
  expect_equal(totals[[1]], 3 * totals[[2]])
  expect_equal(nobs(fit), 300)
})

test_that("the order within a time never matters", {
  skip_on_cran()
  cases <- withr::with_seed(1, list(
    rnorm(120) + 2 * (day > 20), in_batches(),
    rpois(120, exp(rnorm(40)[day] + 3 * (day > 20)))
  ))
  for (x in cases) {
    rows <- order(day, x)
    fit <- quietly(x, time = day)
    sorted <- quietly(x[rows], time = day)
    expect_changes(sorted, 60, within = 3)
    expect_equal(vsbt_changes(sorted), vsbt_changes(fit))
    expect_equal(predict(sorted, h = 2), predict(fit, h = 2))
    expect_equal(residuals(sorted), residuals(fit)[rows])
  }
})

test_that("noise between times is no change, in any family", {
  skip_on_cran()
  time <- rep(1:60, rep(2:6, 12))
  draws <- list(
    function(batch) batch + rnorm(240, sd = 0.5), function(batch) exp(batch + rnorm(240)),
    function(batch) rpois(240, exp(2 + batch / 2)),
    function(batch) rbinom(240, 1, plogis(2 * batch))
  )
  for (draw in draws) {
    found <- vapply(1:6, function(seed) {
      nrow(vsbt_changes(quietly(withr::with_seed(seed, draw(rnorm(60)[time])), time = time)))
    }, 0)
    expect_lte(sum(found > 0), 1)
  }
})

test_that("lags go from time to time", {
  path <- ar_noise(300, -0.7)
  fit <- quietly(rep(path, each = 2) + noise_of(600, 2) / 10, time = rep(1:300, each = 2))
  expect_equal(unname(coef(fit)[, "ar1"]), -0.7, tolerance = 0.15)
  expect_equal(predict(fit)$mean, -0.7 * path[300], tolerance = 0.3)
  # An order that is given is of times too, though the rows would have stayed.
  expect_true(is_pooled(quietly(noise_of(120), time = day, order = 1)$series))
})

test_that("a forecast is of one row, with the noise between times and within them", {
  time <- rep(1:200, each = 8)
  fit <- quietly(noise_of(200)[time] + 2 * noise_of(1600, 2), time = time)
  expect_equal(predict(fit, changes = FALSE)$sd, sqrt(1 + 4), tolerance = 0.15)
  expect_equal(sd(simulate(fit, seed = 1)$sim_1), sqrt(1 + 4), tolerance = 0.1)
  counts <- withr::with_seed(1, rpois(1600, 5 * rgamma(200, 4, 4)[time]))
  fit <- quietly(counts, time = time)
  expect_equal(predict(fit, changes = FALSE)$sd, sqrt(5 + 25 / 4), tolerance = 0.15)
  expect_equal(sd(simulate(fit, seed = 1)$sim_1), sd(counts), tolerance = 0.15)
})

test_that("independent replicates show a change in their spread, and a stray keeps its row", {
  time <- rep(1:40, each = 10)
  x <- replace(noise_of(400) * rep(1:2, each = 200), 93, 15)
  fit <- quietly(x, time = time)
  expect_changes(fit, 200, within = 10)
  expect_true(any(vsbt_episodes(fit)$start == 93 & vsbt_episodes(fit)$end == 93))
})

test_that("a regressor that differs only within times has its effect", {
  treated <- rep(c(0, 1, 1), 40)
  fit <- quietly(in_batches() + 5 * treated, time = day, xreg = cbind(treated))
  expect_changes(fit, 60)
  expect_equal(diff(fitted(fit)[1:2]), 5, tolerance = 0.05)
  expect_equal(unname(coef(fit)[, "treated"]), c(5, 5), tolerance = 0.15)
})

test_that("every result of pooled rows is on the rows as given", {
  skip_on_cran()
  x <- replace(in_batches(), c(4, 10:12), NA)
  for (fit in list(quietly(x, time = day), quietly(cbind(a = x, b = in_batches(2)), time = day))) {
    columns <- NCOL(fitted(fit))
    expect_equal(vsbt_segments(fit)$end, rep(c(60, 120), columns))
    expect_equal(vsbt_segments(fit)$mean[1], mean(x[1:60], na.rm = TRUE))
    expect_equal(vsbt_trends(fit)$start, rep(c(1, 61), columns))
    expect_equal(vsbt_tree(fit)$split[1], 60)
    expect_equal(unique(c(vsbt_effects(fit)$index, summary(fit)$changes$index)), 60)
    expect_equal(tidy(fit, "regimes")$n_rows, rep(60, 2 * columns))
    expect_equal(max.col(vsbt_membership(fit)), 1 + (day > 20))
    expect_equal(vsbt_components(fit)$value[1:120], x)
    expect_equal(augment(fit)$.regime[1:120], 1 + (day > 20))
    expect_equal(nrow(simulate(fit)), 120 * columns)
    expect_equal(vsbt_impact(fit)$observed[1:60], x[61:120])
    expect_equal(max(vsbt_segments(vsbt_prune(fit, 0))$end), 120)
    expect_equal(vsbt_changes(update(fit, known = 10))$index, c(30, 60))
    expect_s3_class(autoplot(fit, c("series", "probability", "acf")), "patchwork")
  }
})

test_that("many fits of pooled rows keep their rows and their names", {
  values <- list(north = in_batches(1), south = in_batches(2))
  fits <- suppressMessages(vsbt_many(values, time = day))
  expect_equal(vsbt_changes(fits)$index, c(60, 60))
  expect_equal(augment(fits)$value, unlist(values, use.names = FALSE))
  expect_equal(augment(fits)$.fitted, fitted(fits)$fitted)
  expect_output(print(update(fits[["north"]])), "Change points of north")
})
