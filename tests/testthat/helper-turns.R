# Series whose regimes follow a known Markov chain.

two_way_moves <- rbind(c(0.94, 0.06), c(0.2, 0.8))

# `values` is a function of the regime of each row, and of standard normal noise.
series_in_turns <- function(values = function(regime, e) 3 * regime + e, rows = 600, seed = 1,
                            moves = two_way_moves) {
  withr::with_seed(seed, {
    step <- function(from, ...) sample.int(nrow(moves), 1, prob = moves[from, ])
    regime <- Reduce(step, seq_len(rows - 1), 1L, accumulate = TRUE)
    list(regime = regime, x = values(regime, rnorm(rows)))
  })
}
