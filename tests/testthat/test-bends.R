bent_line <- function(rows, at, slopes) cumsum(slopes[findInterval(seq_len(rows) - 1, at) + 1])
with_noise <- function(line, seed, sd = 1) line + withr::with_seed(seed, rnorm(length(line), 0, sd))

expect_bends <- function(fit, at, margin) {
  expect_changes(fit, at, margin)
  expect_equal(unique(vsbt_changes(fit)$kind), "slope")
  expect_true("bends" %in% vsbt_models(fit)$form[1])
}

test_that("the lines are those of least squares at the best knot", {
  x <- with_noise(bent_line(60, 25, c(0.5, -0.4)), 1, 0.5)
  fit <- vsbt(x)
  at <- seq_along(x)
  joined <- function(knot) lm(x ~ at + pmax(at - knot, 0))
  best <- optimize(function(knot) deviance(joined(knot)), c(22, 28), tol = 1e-8)$minimum
  expect_bends(fit, round(best), 0)
  expect_equal(vsbt_components(fit)$baseline, unname(fitted(joined(best))), tolerance = 1e-3)
  expect_equal(vsbt_trends(fit)$slope, unname(cumsum(coef(joined(best))[-1])), tolerance = 1e-3)
})

test_that("counts and proportions bend as a generalised linear model does", {
  at <- 1:40
  link <- bent_line(40, 20, c(0.05, -0.06))
  counts <- withr::with_seed(2, rpois(40, 300 * exp(link)))
  successes <- withr::with_seed(3, rbinom(40, 2000, plogis(link - 2)))
  slopes_of <- function(response, family) {
    joined <- function(knot) glm(response ~ at + pmax(at - knot, 0), family = family)
    best <- optimize(function(knot) deviance(joined(knot)), c(18, 22))$minimum
    unname(cumsum(coef(joined(best))[-1]))
  }
  fit <- vsbt(counts, exposure = 1e5)
  expect_bends(fit, 20, 1)
  expect_equal(vsbt_trends(fit)$slope, slopes_of(counts, poisson), tolerance = 0.01)
  fit <- vsbt(successes, trials = 2000)
  expect_bends(fit, 20, 1)
  expected <- slopes_of(cbind(successes, 2000 - successes), binomial)
  expect_equal(vsbt_trends(fit)$slope, expected, tolerance = 0.01)
})

test_that("a bend is found beside lags, a season, regressors, gaps and heavy tails", {
  line <- bent_line(144, 80, c(0.1, 0.7))
  withr::local_seed(4)
  driver <- rnorm(144)
  lagged <- line + 5 * sin(1:144 * pi / 6) + as.numeric(arima.sim(list(ar = 0.4), 144))
  fit <- vsbt(ts(replace(lagged, c(20, 79:81), NA), start = 2010, frequency = 12))
  expect_bends(fit, 80, 3)
  expect_equal(vsbt_trends(fit)$slope, 12 * c(0.1, 0.7), tolerance = 0.05)
  expect_bends(vsbt(line + 3 * driver + rt(144, 3), xreg = driver), 80, 3)
})

test_that("several columns share a bend, and each has its slopes", {
  line <- bent_line(120, 60, c(0, 0.2))
  fit <- vsbt(cbind(up = with_noise(line, 5), down = with_noise(-line, 6)))
  expect_changes(fit, 60, 3)
  expect_false(grepl("level", vsbt_changes(fit)$kind))
  trends <- vsbt_trends(fit)
  expect_equal(trends$series, rep(c("up", "down"), each = 2))
  expect_lt(max(abs(trends$slope - c(0, 0.2, 0, -0.2))), 0.02)
})

test_that("a long series bends too", {
  expect_bends(vsbt(with_noise(bent_line(3e4, 1e4, c(1e-4, 8e-4)), 7)), 1e4, 150)
})

test_that("neither the direction of time nor an added line moves a bend", {
  skip_on_cran()
  for (seed in 1:5) {
    x <- with_noise(bent_line(50, 20, c(0, 0.6)), seed)
    cut <- vsbt_changes(vsbt(x))$index
    expect_bends(vsbt(x + 0.3 * 1:50), cut, 0)
    expect_bends(vsbt(rev(x)), 51 - cut, 1)
  }
})

test_that("straight lines, random walks and smooth curves seldom bend", {
  skip_on_cran()
  shapes <- list(
    function() 0.1 * 1:40 + rnorm(40), function() cumsum(rnorm(100)),
    function() (1:100 / 25)^2 + rnorm(100, sd = 0.5), function() 6 * sin(1:150 / 20) + rnorm(150)
  )
  for (shape in shapes) {
    fits <- lapply(1:25, function(seed) vsbt(withr::with_seed(seed, shape())))
    alarms <- vapply(fits, function(fit) nrow(vsbt_changes(fit)), 0)
    expect_lte(sum(alarms > 0), 3)
  }
})

test_that("a jump beside a bend is a change of level, and the bend is not", {
  x <- with_noise(bent_line(150, 50, c(0, 0.3)) + 8 * (1:150 > 100), 8)
  fit <- vsbt(x)
  expect_changes(fit, c(50, 100), 3)
  expect_equal(vsbt_changes(fit)$kind, c("slope", "level"))
})

test_that("a bent fit forecasts its last line, and prunes to its main bend", {
  line <- bent_line(100, c(30, 60), c(0, 1, 0.7))
  fit <- vsbt(with_noise(line[1:90], 9, 0.5))
  expect_bends(fit, c(30, 60), 3)
  expect_equal(predict(fit, h = 3)$mean, line[91:93], tolerance = 0.02)
  expect_changes(vsbt_prune(fit, 1), 30, 3)
})
