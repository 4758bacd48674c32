# A slow swing from nearly 0 to 40, with a deviation of a tenth of the level, and one exact zero.
swelling <- function(n, seed = 1) {
  level <- 21 - 20 * cos(2 * pi * seq_len(n)^1.2 / 400)
  withr::with_seed(seed, replace(level * (1 + 0.1 * rnorm(n)), 1, 0))
}

test_that("noise that grows with the level is named, and is not a change", {
  fit <- vsbt(swelling(1200), wander = FALSE)
  withr::local_options(width = 200)
  expect_output(print(fit), "noise.* that grows with the level")
  expect_false(any(grepl("noise", vsbt_changes(fit)$kind)))
  expect_no_match(capture.output(vsbt(abs(50 + noise_of(500)))), "grows")
})

test_that("the band and the forecast are as wide as the level asks", {
  x <- swelling(1200)
  ends <- 1000 + c(which.min(x[1001:1200]), which.max(x[1001:1200]))
  widths <- vapply(ends, function(end) predict(vsbt(x[1:end], wander = FALSE), h = 2)$sd, c(0, 0))
  expect_true(all(widths[, 2] > 5 * widths[, 1]))
  fit <- vsbt(x, wander = FALSE)
  band <- fit_components(fit)
  expect_gt(mean(band$noise_lower <= x & x <= band$noise_upper), 0.9)
  expect_gte(min(band$noise_lower, predict(fit, h = 200)$lower_95), 0)
  scaled <- residuals(fit) / sqrt(noise_size(fit))
  expect_equal(sd(scaled[x > 30], TRUE) / sd(scaled[x > 5 & x < 15], TRUE), 1, tolerance = 0.5)
  # Second differences leave out the swing itself.
  bends <- abs(diff(as.matrix(simulate(fit, nsim = 5, seed = 1)), differences = 2))
  expect_gt(mean(bends[x[-(1:2)] > 30, ]), 3 * mean(bends[x[-(1:2)] < 5, ]))
})
