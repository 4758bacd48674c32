changes_of <- function(watch) subset(vsbt_alarms(watch), type == "change")

test_that("the end of a burst is raised within a few rows, as a return", {
  skip_on_cran()
  for (seed in 1:5) {
    withr::local_seed(seed)
    burst <- c(numeric(20), 3, 12, 12, 8, 6, numeric(35))
    draws <- list(
      function(rise) rpois(length(rise), 4 + 2 * rise), function(rise) rnorm(length(rise), rise)
    )
    for (draw in draws) {
      watch <- vsbt_watch(vsbt(draw(numeric(300))))
      rows <- draw(burst)
      changes <- changes_of(update(watch, rows))
      last <- changes[nrow(changes), ]
      expect_true(last$index %in% 326:330 && last$size < 0 && last$regime == 1)
      expect_equal(changes_of(Reduce(update, rows, watch)), changes)
    }
  }
})

test_that("a change that lasts has no end", {
  skip_on_cran()
  ends <- vapply(1:20, function(seed) {
    withr::local_seed(seed)
    sum(changes_of(update(vsbt_watch(vsbt(rnorm(300))), rnorm(80, 2)))$size < 0)
  }, 0L)
  expect_lte(sum(ends), 1)
})

test_that("one side raises no alarm for the other, and is no slower", {
  skip_on_cran()
  gained <- 0
  for (seed in 1:10) {
    withr::local_seed(seed)
    fit <- vsbt(rnorm(300))
    noise <- rnorm(40)
    for (sign in c(-1, 1)) {
      watch <- vsbt_watch(fit, direction = if (sign > 0) "up" else "down")
      expect_equal(nrow(vsbt_alarms(update(watch, noise - 6 * sign))), 0)
      first <- function(watch) changes_of(update(watch, noise + 2 * sign))$index[1]
      gained <- gained + first(vsbt_watch(fit)) - first(watch)
    }
  }
  expect_gte(gained, 0)
  expect_output(print(watch), "direction = \"up\"")
  expect_refusal(vsbt_watch(fit, direction = "left"), "`direction`")
})

test_that("a value is an outlier just beyond the threshold that predict() gives", {
  withr::local_seed(1)
  z <- rnorm(201)
  fits <- list(
    vsbt(rnorm(200, 2 * z[-201]), xreg = z[-201]),
    vsbt(rpois(200, exp(3 + z[-201] / 2)), xreg = z[-201], family = "count")
  )
  for (fit in fits) {
    for (direction in c("both", "up")) {
      watch <- vsbt_watch(fit, direction = direction)
      ahead <- predict(watch, newdata = z[201], level = 95)
      expect_equal(ahead$mean, predict(fit, newdata = z[201])$mean, tolerance = 0.1)
      expect_equal(is.finite(ahead$lower_alarm), direction == "both")
      last <- function(value) tail(augment(update(watch, value, xreg = z[201])), 1)
      within <- last(floor(ahead$upper_alarm))
      expect_equal(c(within$.alarm, last(floor(ahead$upper_alarm) + 1)$.alarm), c(NA, "outlier"))
      expect_equal(c(within$.fitted, within$.upper), c(ahead$mean, ahead$upper_95))
    }
  }
})

test_that("a watch of columns, of a chain or of replicates has its tables too", {
  withr::local_seed(2)
  fits <- list(
    vsbt(cbind(a = rnorm(100), b = rnorm(100, 50))),
    vsbt(rnorm(300, rep(c(0, 6), 15)[(0:299) %/% 10 + 1])),
    vsbt(rnorm(300, 20), time = rep(1:100, each = 3))
  )
  for (fit in fits) {
    watch <- vsbt_watch(fit)
    ahead <- predict(watch, h = 2)
    expect_equal(nrow(ahead), 2 * NCOL(fit$series$value))
    expect_true(all(ahead$lower_alarm < ahead$mean & ahead$mean < ahead$upper_alarm))
    rows <- augment(watch)
    expect_gt(mean(rows$value > rows$.lower & rows$value < rows$.upper, na.rm = TRUE), 0.85)
  }
})
