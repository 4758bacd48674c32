# Series of counts with known truth.

rates_of <- function(lengths, rates) rep(rep_len(rates, length(lengths)), lengths)

counts_of <- function(mean, size = Inf, seed = 1) {
  withr::with_seed(seed, rnbinom(length(mean), size, mu = mean))
}

successes_of <- function(trials, chance, seed = 1) {
  withr::with_seed(seed, rbinom(length(chance), trials, chance))
}

# How many of the series from `draw(seed)` have a change when they are fitted as counts.
count_alarms <- function(draw, ..., seeds = 10) {
  alarms <- vapply(seq_len(seeds), function(seed) {
    length(changes_of(draw(seed), family = "count", ...)) > 0
  }, NA)
  sum(alarms)
}
