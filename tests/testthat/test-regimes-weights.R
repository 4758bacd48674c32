means_of_groups <- function(n = 300, seed = 1) {
  withr::with_seed(seed, {
    size <- sample(c(1, 5, 50), n, replace = TRUE)
    z <- rnorm(n)
    data.frame(y = 2 + 3 * z + rnorm(n, sd = 4 / sqrt(size)), z, size)
  })
}

test_that("weights mean what they do in lm()", {
  table <- means_of_groups()
  fit <- plain_fit(y ~ z, table, weights = "size")
  peer <- lm(y ~ z, table, weights = size)
  expect_changes(fit, integer())
  expect_equal(coef(fit)[1, ], c(coef(peer), sigma(peer)), tolerance = 0.01, ignore_attr = TRUE)
  ahead <- data.frame(z = c(0, 2), size = c(1, 100))
  expected <- predict(peer, ahead, interval = "prediction", weights = ahead$size)
  found <- as.matrix(predict(fit, ahead)[c("mean", "lower_95", "upper_95")])
  expect_equal(found, expected, tolerance = 0.01, ignore_attr = TRUE)
})

test_that("the unit of the weights moves nothing but the deviation", {
  table <- means_of_groups()
  x <- table$y - 3 * table$z + 2 * (1:300 > 200)
  fit <- vsbt(x, weights = table$size)
  scaled <- vsbt(x, weights = 1e6 * table$size)
  expect_changes(fit, 200, within = 4)
  expect_equal(vsbt_probability(scaled), vsbt_probability(fit), tolerance = 1e-6)
  expect_equal(coef(scaled)[, "sd"], 1e3 * coef(fit)[, "sd"], tolerance = 1e-6)
  expect_equal(vsbt_probability(vsbt(x, weights = rep(3, 300))), vsbt_probability(vsbt(x)),
    tolerance = 1e-4
  )
})

test_that("larger groups are not a change in the noise, for one column or several", {
  size <- rep(c(1, 25), each = 150)
  x <- cbind(a = noise_of(300), b = noise_of(300, 2)) / sqrt(size)
  for (values in list(x[, 1], x)) {
    expect_changes(vsbt(values), 150, within = 4)
    expect_changes(vsbt(values, weights = size), integer())
  }
})
