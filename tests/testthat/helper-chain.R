# Series whose regimes follow a Markov chain, and what is known of them.

two_way <- function(leaving) matrix(c(1 - leaving[1], leaving[2], leaving[1], 1 - leaving[2]), 2)

markov_path <- function(rows, chances, first = 1L) {
  path <- rep(first, rows)
  for (t in seq_len(rows)[-1]) path[t] <- sample(nrow(chances), 1, prob = chances[path[t - 1], ])
  path
}

# It starts in the first regime, and ends in the second.
chain_case <- function(seed, rows = 1500) {
  set.seed(seed)
  c(rep(1L, 5), markov_path(rows - 10, two_way(c(0.05, 0.15))), rep(2L, 5))
}

# Each regime has its own intercept, noise and lag.
markov_values <- function(path, intercept, sd = 1, ar = 0, last = 0) {
  own <- function(values) rep_len(values, max(path, 2))[path]
  x <- own(intercept) + own(sd) * rnorm(length(path))
  ar <- own(ar)
  for (t in seq_along(x)) last <- x[t] <- x[t] + ar[t] * last
  x
}
