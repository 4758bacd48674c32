test_that("the onset of a decay is main, and the steps that follow the decay are not", {
  skip_on_cran()
  fade <- (1:2000 > 600) * exp(-abs(1:2000 - 600) / 200)
  for (seed in 1:3) {
    for (x in list(noise_of(2000, seed), ar_noise(2000, 0.7, seed))) {
      fit <- vsbt(x * (1 + 40 * fade))
      expect_gte(nrow(vsbt_changes(fit)), 3)
      expect_equal(main_of(fit), 600, tolerance = 0.01)
    }
  }
  level <- vsbt(noise_of(2000) + 20 * fade)
  expect_gte(nrow(vsbt_changes(level)), 3)
  expect_equal(main_of(level), 600)
})

test_that("a ramp has no main change, and print does not say that nothing changed", {
  fits <- list(
    vsbt(noise_of(2000) * exp(1:2000 / 700)),
    vsbt(noise_of(2000) + 1:2000 / 300, order = 0, trend = FALSE, wander = FALSE)
  )
  for (fit in fits) {
    expect_length(main_of(fit), 0)
    expect_output(print(fit), "[3-9] changes, none of which stands out")
  }
})

test_that("true steps and bends that go the same way stay main", {
  series <- list(
    noise_of(1000) * rep(2^(4:0), each = 200), steps_of(rep(100, 5), 2 * (0:4)),
    cumsum(rep(c(0, 0.3, 0.6, 1), each = 100)) + noise_of(400)
  )
  expect_equal(lengths(lapply(series, function(x) main_of(vsbt(x)))), c(4, 4, 3))
})

test_that("a known change on a ramp stays main", {
  expect_true(1000 %in% main_of(vsbt(noise_of(2000) * exp(1:2000 / 700), known = 1000)))
})

test_that("flicker is minor beside steps that dwarf it, and main without them", {
  lit <- rep(4:0, c(140, 160, 220, 200, 280))
  flicker <- 0.15 * rep(rep_len(0:1, 13), each = 80)[1:1000] * (lit > 1)
  for (seed in 1:3) {
    fit <- vsbt(lit + flicker + 0.06 * noise_of(1000, seed))
    expect_gte(nrow(vsbt_changes(fit)), 8)
    expect_equal(main_of(fit), c(140, 300, 520, 720))
  }
  expect_length(main_of(vsbt(flicker + 0.06 * noise_of(1000))), 6)
})

test_that("heavy tails, or a burst, do not make a sure and lasting change minor", {
  tails <- withr::with_seed(1, rt(1500, 3))
  rise <- vsbt(tails + 0.7 * (1:1500 %in% 501:1000))
  expect_equal(main_of(rise), c(500, 1000), tolerance = 0.05)
  calm <- vsbt(tails * ifelse(1:1500 > 600, 0.65, 1))
  expect_equal(main_of(calm), 600, tolerance = 0.1)
  expect_equal(c(rise$model$noise, calm$model$noise), c("student", "student"))

  x <- steps_of(rep(100, 20), c(0, 1.7))
  burst <- replace(x, 1041:1044, x[1041:1044] + 12)
  expect_length(main_of(vsbt(burst, noise = "gaussian")), 19)
})
