main_rows <- function(x) {
  changes <- vsbt_changes(vsbt(x))
  changes$index[changes$main]
}

test_that("a brief move of all columns has a main change at each end", {
  withr::local_seed(1)
  starts <- c(500, 1100, 1600, 2400)
  path <- function(places) approx(c(rbind(starts, starts + 10)), places, 1:3000, rule = 2)$y
  x <- cbind(path(c(0, 90, 90, 20, 20, 150, 150, 60)), path(c(0, -70, -70, 30, 30, -40, -40, 80)))
  found <- main_rows(x + rnorm(6000))
  expect_length(found, 8)
  expect_lte(max(abs(found - c(rbind(starts, starts + 10)))), 2)
})

test_that("a burst of all columns that leads nowhere stays minor", {
  withr::local_seed(2)
  x <- matrix(rnorm(9000), 3000) + 5 * (1:3000 > 2000)
  x[701:708, ] <- 30 * x[701:708, ]
  expect_equal(main_rows(x), 2000)
})

test_that("a sensor that is always stepping does not hide what several show", {
  skip_on_cran()
  withr::local_seed(3)
  x <- matrix(rnorm(6000), 1000)
  x[, 1:4] <- x[, 1:4] + 3 * (1:1000 %in% 351:700)
  x[, 5] <- x[, 5] + rep(c(0, 5, 0, 6, 1, 7, 2, 8), c(90, 110, 80, 170, 100, 250, 110, 90))
  x[, 6] <- x[, 6] + 9 * (1:1000 %in% outer(0:3, c(140, 500, 630, 860), "+"))
  fit <- vsbt_changes(vsbt(x))
  expect_gt(nrow(fit), 8)
  expect_equal(fit$index[fit$main], c(350, 700), tolerance = 0.005)
})

test_that("the slow waves of one column make no main change", {
  skip_on_cran()
  withr::local_seed(4)
  x <- matrix(rnorm(4500), 1500) * rep(c(1, 6), c(900, 600))
  x[, 1] <- x[, 1] + 60 * sin(cumsum(runif(1500, 0.005, 0.03)))
  expect_equal(main_rows(x), 900, tolerance = 0.005)
})
