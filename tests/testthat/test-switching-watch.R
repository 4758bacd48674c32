slow <- two_way(c(0.03, 0.06))

changes_of <- function(watch) {
  alarms <- vsbt_alarms(watch)
  alarms[alarms$type == "change", ]
}

# The regime that the alarms have told by each of these rows.
told_regimes <- function(alarms, first, rows) {
  c(first, alarms$regime)[findInterval(rows, alarms$index) + 1]
}

test_that("a switch is told at once, as a return to its regime, and is no outlier", {
  set.seed(1)
  path <- markov_path(1400, slow)
  x <- markov_values(path, c(0, 10))
  fit <- vsbt(x[1:200], switching = 2)
  watch <- update(vsbt_watch(fit), x[201:1400])
  expect_gt(watch$fitted_rows, 700)
  alarms <- vsbt_alarms(watch)
  switches <- which(diff(path) != 0)
  switches <- switches[switches >= 200]
  expect_equal(alarms$after, switches)
  expect_equal(alarms$regime, path[switches + 1])
  expect_lte(max(alarms$index - alarms$after), 2)
  expect_equal(alarms$size, 10 * diff(path)[switches], tolerance = 0.05)
  expect_match(watch_text(watch), sprintf("regime %d .of 2 that take turns", path[1400]))
  expect_equal(watch$stance$level, c(0, 10)[path[1400]], tolerance = 0.2)
})

test_that("a chain that goes on raises nothing new more often than `arl` allows", {
  skip_on_cran()
  draws <- list(
    level = function(path) markov_values(path, c(0, 3)),
    noise = function(path) markov_values(path, 0, c(1, 4)),
    lags = function(path) markov_values(path, c(0, 4), 1, c(0.6, 0.2)),
    count = function(path) rpois(length(path), c(5, 20)[path])
  )
  set.seed(2)
  for (draw in draws) {
    path <- markov_path(5000, slow)
    x <- draw(path)
    alarms <- changes_of(update(vsbt_watch(vsbt(x[1:600], switching = 2)), x[-(1:600)]))
    expect_lte(sum(is.na(alarms$regime)), 4)
    expect_gt(mean(told_regimes(alarms, path[600], 601:5000) == path[601:5000], na.rm = TRUE), 0.8)
  }
})

test_that("a level or a noise that no regime explains is new, and the way back is a return", {
  set.seed(3)
  path <- c(markov_path(700, slow), rep(1L, 20), markov_path(200, slow))
  x <- markov_values(path, c(0, 10))
  watch <- vsbt_watch(vsbt(x[1:600], switching = 2))
  for (new in list(rnorm(40, 5), rnorm(40, 15), rnorm(40, -3), rnorm(40, -2, 4))) {
    alarms <- changes_of(update(watch, c(x[601:720], new, x[721:920])))
    first <- alarms[is.na(alarms$regime), ][1, ]
    expect_lte(abs(first$after - 720), 3)
    expect_lte(first$index, 730)
    expect_gt(mean(told_regimes(alarms, path[600], 781:960) == path[741:920]), 0.98)
  }
  kept <- vsbt_watch(vsbt(x[1:600], switching = 2), rebase = FALSE)
  alarms <- changes_of(update(kept, c(x[601:720], rnorm(40, 5), x[721:920])))
  expect_gt(sum(is.na(alarms$regime)), 3)
  expect_gt(mean(told_regimes(alarms, path[600], 781:960) == path[741:920]), 0.98)
  spike <- vsbt_alarms(update(watch, c(x[601:720], 5, x[721:730])))
  expect_equal(spike$index[spike$type == "outlier"], 721)
})

test_that("switches that are smaller than `min_size` are followed in silence", {
  set.seed(4)
  path <- c(markov_path(600, slow), rep(1:2, each = 20))
  x <- markov_values(path, c(0, 10))
  watch <- update(vsbt_watch(vsbt(x[1:550], switching = 2), min_size = 20), x[551:640])
  expect_equal(nrow(vsbt_alarms(watch)), 0)
  expect_match(watch_text(watch), "regime 2 ")
})

test_that("rows of a chain raise the same alarms one at a time, saved between, or all at once", {
  skip_on_cran()
  set.seed(5)
  path <- markov_path(330, two_way(c(0.08, 0.12)))
  x <- replace(markov_values(path, c(0, 6), 1, 0.3), 200:203, NA)
  x[310:318] <- x[310:318] + 30
  start <- vsbt_watch(vsbt(x[1:120], switching = 2, order = 1))
  file <- tempfile()
  saveRDS(start, file)
  for (value in x[121:330]) saveRDS(update(readRDS(file), value), file)
  whole <- update(start, x[121:330])
  expect_gt(whole$fitted_rows, 120)
  expect_equal(readRDS(file), whole)
  expect_true(anyNA(changes_of(whole)$regime))
})

test_that("a watch that only later finds a chain keeps the numbers of its regimes", {
  skip_on_cran()
  set.seed(6)
  path <- c(rep(1:2, c(50, 50)), markov_path(900, two_way(c(0.06, 0.06)), 2L))
  x <- markov_values(path, c(0, 8))
  watch <- update(vsbt_watch(vsbt(x[1:100])), x[101:1000])
  expect_equal(turning_regimes(watch), 1:2)
  expect_gt(mean(told_regimes(changes_of(watch), 2, 901:1000) == path[901:1000]), 0.95)
})
