# Pulses at uneven intervals, which no season follows. `shape` maps the phase and the row to values.
uneven_pulses <- function(rows, period, shape, seed = 1, noise = 0.05) {
  withr::with_seed(seed, {
    lengths <- round(period * runif(2 * rows / period, 0.9, 1.1))
    phase <- (sequence(lengths) / rep(lengths, lengths))[seq_len(rows)]
    shape(phase, seq_len(rows)) + rnorm(rows, sd = noise)
  })
}
bump_at <- function(phase, centre, width) exp(-((phase - centre) / width)^2 / 2)

# Played backwards, a wave keeps its spectrum and its values, so no regime can tell.
reversed_wave <- function(seed = 1) {
  uneven_pulses(3000, 30, seed = seed, noise = 0.15, function(phase, row) {
    sin(2 * pi * phase) + ifelse(row > 1200, -0.4, 0.4) * sin(4 * pi * phase)
  })
}

test_that("a wandering baseline under steady beats is no change of pattern", {
  skip_on_cran()
  for (seed in 1:2) {
    x <- uneven_pulses(5000, 60, seed = seed, function(phase, row) {
      2 * bump_at(phase, 0.3, 0.03) + 0.6 * bump_at(phase, ifelse(row > 2000, 0.75, 0.55), 0.06) +
        0.3 * sin(row / 500)
    })
    expect_equal(main_of(vsbt(x)), 2000, tolerance = 0.04)
  }
})

test_that("a change of pattern that the search misses becomes a cut of the fit", {
  fit <- vsbt(reversed_wave(2))
  change <- vsbt_changes(fit)
  expect_equal(change$index, 1200, tolerance = 0.03)
  # No model fits such a series, so none of its changes is sure.
  expect_true(change$main && startsWith(change$kind, "pattern") && change$probability > 0.5)
  expect_true(change$lower < 1200 && 1200 < change$upper)
  expect_equal(vsbt_segments(fit)$end, c(change$index, 3000))
  # The list, the bars and the number are one posterior.
  within <- sum(vsbt_probability(fit)[change$lower:change$upper])
  expect_equal(within, 0.95 * change$probability, tolerance = 0.05)
  expect_lt(fit$no_change_probability, 1 - change$probability + 1e-9)
  expect_equal(with(vsbt_number(fit), changes[which.max(probability)]), 1)
  expect_true(all(vsbt_models(fit)$n_changes > 0))
  expect_equal(glance(fit)$log_evidence, vsbt_models(fit)$log_evidence[1])
  expect_true(all(is.finite(predict(fit)$mean)))
})

test_that("a pattern adds no cut that the settings forbid", {
  x <- reversed_wave(2)
  is_pattern <- function(...) any(startsWith(vsbt_changes(vsbt(x, ...))$kind, "pattern"))
  expect_false(is_pattern(vary = "level"))
  expect_length(changes_of(x, n_changes = 0), 0)
  expect_equal(changes_of(x, known = 2500, max_depth = 1), 2500)
})

test_that("steady cycles get no cut from their patterns", {
  skip_on_cran()
  wave <- function(period) sin(2 * pi * 1:1500 / period)
  series <- list(
    ar_noise(1500, c(1.6, -0.9)), ar_noise(800, c(1.93, -0.99)),
    wave(12.02) + 0.03 * noise_of(1500), wave(20) + 0.7 * wave(21.3) + 0.1 * noise_of(1500)
  )
  expect_equal(lengths(lapply(series, changes_of)), rep(0, 4))
  # A narrow cycle swells and fades by chance, and its windows then differ in shape too.
  narrow <- lapply(1:30, function(seed) changes_of(ar_noise(1000, c(1.7, -0.995), seed)))
  expect_length(unlist(narrow), 0)
})

test_that("a jump of the level is main among many beats of one shape", {
  skip_on_cran()
  x <- uneven_pulses(5000, 60, function(phase, row) {
    2 * bump_at(phase, 0.3, 0.03) + (row > 3000) / 2
  })
  expect_equal(main_of(vsbt(x)), 3000, tolerance = 0.03)
})
