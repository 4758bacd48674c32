# Series whose main changes and episodes are known.

main_of <- function(fit) with(vsbt_changes(fit), index[main])

# Steps after rows 1000 and 2000, among bursts of four rows and shifts far smaller than they are.
burst_starts <- c(150, 620, 1310, 1790, 2440, 2850)
steps_among_bursts <- function(seed = 1) {
  withr::with_seed(seed, {
    x <- rep(c(180, 186, 182), each = 1000) + rnorm(3000, sd = 0.15) +
      rep(c(0, 0.12, 0.12, 0, 0, 0.12), each = 500)[c(251:3000, 1:250)]
    x + replace(numeric(3000), outer(0:3, burst_starts, "+"), rep(c(5, 9, 12, 4, -7, 10), each = 4))
  })
}

# The level falls by 2.5 after row 500, by way of four rows that are 9 higher.
fall_through_a_blip <- function(seed = 1) {
  0.15 * noise_of(1000, seed) - 2.5 * (1:1000 > 500) + 9 * (1:1000 %in% 501:504)
}

# A machine that goes on and off, with spells of about these lengths.
duty_cycle <- function(rows, on, off) {
  state <- rep(rep(1:0, rows), 3 + rgeom(2 * rows, 1 / c(on, off)))[seq_len(rows)]
  10 * state + rnorm(rows, sd = 0.3)
}
