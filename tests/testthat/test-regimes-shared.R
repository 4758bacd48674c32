# A step in the level after 100, and in the noise after 200.
level_then_noise <- function() {
  rep(c(0, 6, 6), each = 100) + rep(c(1, 1, 4), each = 100) * noise_of(300)
}

test_that("only the changes that `vary` names are reported", {
  x <- level_then_noise()
  expect_changes(vsbt(x), c(100, 200), within = 4)
  expect_changes(vsbt(x, vary = "level"), 100, within = 1)
  expect_changes(vsbt(x, vary = c("level", "noise")), c(100, 200), within = 4)
  expect_changes(vsbt(x - 6 * (1:300 > 100), vary = "level"), integer())
  expect_changes(vsbt(x - 6 * (1:300 > 100), vary = "noise"), 200, within = 4)
})

test_that("what is shared is what lm() pools", {
  table <- data.frame(z = noise_of(400, 2), late = 1:400 > 150, row = 1:400)
  table$y <- with(table, 8 * late + 2 * z + 0.02 * row + noise_of(400))
  fit <- vsbt(y ~ z, table[c("y", "z")],
    vary = "level", order = 0, trend = TRUE, noise = "gaussian"
  )
  expect_changes(fit, 150)
  peer <- lm(y ~ 0 + late + row + z, table)
  expected <- cbind(coef(peer)[1:2], coef(peer)[["row"]], coef(peer)[["z"]], sigma(peer))
  expect_equal(coef(fit), expected, tolerance = 0.02, ignore_attr = TRUE)
  expect_equal(coef(fit)[1, -1], coef(fit)[2, -1], tolerance = 1e-3)
})

test_that("a regressor or the dynamics may change alone", {
  z <- noise_of(400, 2)
  x <- rep(c(1, 3), each = 200) * z + noise_of(400)
  fit <- vsbt(x, xreg = data.frame(z), vary = "regressors")
  expect_changes(fit, 200, within = 4)
  expect_equal(unname(coef(fit)[, "z"]), c(1, 3), tolerance = 0.1)
  x <- c(ar_noise(300, 0.7), ar_noise(300, -0.5, 2))
  fit <- vsbt(x, vary = "dynamics")
  expect_changes(fit, 300, within = 8)
  expect_equal(unname(coef(fit)[, "ar1"]), c(0.7, -0.5), tolerance = 0.15)
})

test_that("one noise for all finds every stair", {
  found <- vapply(1:10, function(seed) {
    x <- steps_of(rep(10, 15), 3.5 * 1:15, seed)
    length(changes_of(x, vary = "level", order = 0, trend = FALSE, season = FALSE))
  }, 0)
  expect_gte(sum(found == 14), 8)
})

test_that("`vary` is checked and printed", {
  for (vary in list("mean", character(), NA, 1)) expect_refusal(vsbt(Nile, vary = vary), "vary")
  expect_output(print(vsbt(Nile, vary = "level")), "Given.*level")
})
