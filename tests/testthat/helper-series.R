# Seeded series with known truth.

noise_of <- function(n, seed = 1) withr::with_seed(seed, rnorm(n))

ar_noise <- function(n, ar, seed = 1) as.numeric(vsbt_simulate(n, list(list(ar = ar)), seed = seed))

steps_of <- function(lengths, levels, seed = 1) {
  rep(rep_len(levels, length(lengths)), lengths) + noise_of(sum(lengths), seed)
}

changes_of <- function(x, ...) vsbt_changes(vsbt(x, ...))$index

expect_changes <- function(fit, expected, within = 0) {
  found <- vsbt_changes(fit)$index
  right <- length(found) == length(expected) && all(abs(found - expected) <= within)
  testthat::expect(right, sprintf("Found [%s], not [%s].", toString(found), toString(expected)))
}

# `draw` makes a series with no change from the random stream.
expect_mostly_quiet <- function(draw, seeds = 20, alarms = 1) {
  found <- vapply(seq_len(seeds), function(seed) {
    length(changes_of(withr::with_seed(seed, draw())))
  }, 0)
  testthat::expect_lte(sum(found > 0), alarms, label = deparse1(body(draw)))
}
