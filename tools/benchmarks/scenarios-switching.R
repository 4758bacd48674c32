# A few regimes that take turns. `states` is the regime of each row. Source scenarios-field.R first.

turns <- function(lengths, states, draw, margin = 2) {
  state <- along(lengths, states)
  c(shifted(draw(state, length(state)), lengths, margin = margin), list(states = state))
}

long_and_brief <- function(count, long, brief) {
  c(rbind(sample(long, count, TRUE), sample(brief, count, TRUE)), max(long))
}

# Their lengths are not geometric, so none is quite a Markov chain.
switching <- list(
  slumps = function() {
    turns(long_and_brief(12, 10:24, 3:6), 1:2, function(s, n) c(1.1, -0.7)[s] + noise(n, 0.75))
  },
  busy_spells = function() {
    turns(long_and_brief(12, 12:26, 4:7), 1:2, function(s, n) stats::rpois(n, c(10, 20)[s]))
  },
  two_speeds = function() {
    turns(sample(9:22, 30, TRUE), 1:2, margin = 3, function(s, n) {
      s <- ifelse(coin(n, 0.07) == 1, 3 - s, s)
      4 + s + noise(n, 0.11 + 0.07 * s)
    })
  },
  nervous_market = function() {
    lengths <- long_and_brief(15, 30:90, 10:30)
    turns(lengths, 1:2, function(s, n) noise(n, c(0.7, 2)[s]), margin = 5)
  },
  three_levels = function() {
    turns(sample(4:14, 60, TRUE), c(1, 2, 3, 2), function(s, n) 2.2 * s + noise(n))
  }
)

# `transitions` are given row by row: the chances of moving from the first state, and so on.
markov_chain <- function(transitions, draw, rows = 1000) {
  transitions <- matrix(transitions, sqrt(length(transitions)), byrow = TRUE)
  edges <- t(apply(transitions, 1, cumsum))[, -ncol(transitions), drop = FALSE]
  draws <- stats::runif(rows)
  state <- rep(1, rows)
  for (t in seq_len(rows)[-1]) state[t] <- 1 + sum(draws[t] > edges[state[t - 1], ])
  list(x = draw(state, rows), states = state, transitions = transitions)
}

two_states <- c(0.95, 0.05, 0.1, 0.9)

markov_chains <- list(
  clear_levels = function(rows = 1000) {
    markov_chain(two_states, function(s, n) 4 * s + noise(n), rows)
  },
  overlapping_levels = function() markov_chain(two_states, function(s, n) 1.8 * s + noise(n)),
  three_states = function() {
    transitions <- c(0.92, 0.06, 0.02, 0.05, 0.9, 0.05, 0.03, 0.07, 0.9)
    markov_chain(transitions, function(s, n) 3 * s + noise(n))
  },
  noise_only = function() {
    markov_chain(c(0.98, 0.02, 0.04, 0.96), function(s, n) noise(n, c(1, 3)[s]))
  },
  counts = function() markov_chain(two_states, function(s, n) stats::rpois(n, c(2, 8)[s])),
  lags = function() {
    markov_chain(c(0.98, 0.02, 0.02, 0.98), function(s, n) {
      x <- noise(n)
      for (t in seq_len(n)[-1]) x[t] <- x[t] + c(0.8, -0.4)[s[t]] * x[t - 1]
      x
    })
  }
)
