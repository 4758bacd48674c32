# Series with regressors. Source scenarios-field.R first.

# `total` is the true sum of the effect after the known date, and `useful` the controls that matter.
costing <- function(x, effect, at, xreg, useful = NULL, ...) {
  args <- list(known = at, xreg = xreg, ...)
  list(x = x + effect, args = args, total = sum(effect), useful = useful)
}

# The series and its controls follow the same few random walks.
sharing_walks <- function(rows, at, controls, walks) {
  function() {
    count <- controls + 1
    x <- 100 + replicate(walks, walk(rows, 3)) %*% matrix(stats::runif(walks * count), walks) +
      noise(rows * count, 1.5)
    costing(x[, 1], -12 * (1:rows > at), at, x[, -1])
  }
}

# The controls are unrelated, and the first of them have these `slopes`.
unrelated_controls <- function(rows, at, controls, slopes) {
  function() {
    xreg <- 50 + 2 * lagged(columns(rows, controls), 0.8)
    x <- c(xreg[, seq_along(slopes)] %*% slopes) + noise(rows)
    costing(x, 2.5 * (1:rows > at), at, xreg, if (length(slopes) < controls) seq_along(slopes))
  }
}

costs <- list(
  forty_controls = sharing_walks(32, 20, 40, 3),
  two_hundred_controls = sharing_walks(40, 30, 200, 5),
  three_useful_of_thirty = unrelated_controls(100, 75, 30, c(0.6, 0.5, 0.4)),
  three_useful_of_eighty = unrelated_controls(60, 45, 80, c(0.6, 0.5, 0.4)),
  sixty_help_a_little = unrelated_controls(200, 160, 60, rep(0.1, 60)),
  counts = function() {
    xreg <- 0.7 * lagged(columns(100, 30), 0.7)
    rate <- exp(3.5 + xreg[, 1:3] %*% c(0.3, 0.25, 0.2))
    effect <- stats::rpois(100, 0.3 * rate * (1:100 > 75))
    costing(stats::rpois(100, rate), effect, 75, xreg, 1:3, family = "count")
  }
)

# `draw` makes the series from its regressor's term. `slopes` are the true ones of each segment.
regression <- function(slopes, draw, memory = 0, ...) {
  function() {
    lengths <- if (length(slopes) > 1) uneven(length(slopes), 70) else 120
    z <- drop(lagged(columns(sum(lengths), 1), memory)) * sqrt(1 - memory^2)
    x <- draw(along(lengths, slopes) * z, sum(lengths))
    c(shifted(x, lengths, xreg = z, ...), list(slopes = slopes))
  }
}
plainly <- function(term, n) 5 + term + noise(n)
persistently <- function(term, n) 5 + term + drop(lagged(columns(n, 1), 0.6))
counting <- function(term, n) stats::rpois(n, exp(2 + term))

regressions <- list(
  no_break = regression(1, plainly),
  clear_break = regression(c(1, 3), plainly),
  vague_break = regression(c(1, 2), plainly),
  there_and_back = regression(c(1, 2.5, 1), plainly),
  persistent_errors = regression(1, persistently, memory = 0.7),
  persistent_errors_and_break = regression(c(1, 3), persistently, memory = 0.7),
  heavy_tails = regression(c(1, 3), function(term, n) term + student3(n)),
  drift = regression(1, function(term, n) plainly(term, n) + walk(n, 0.4), memory = 0.7),
  counts = regression(0.3, counting, family = "count"),
  counts_and_break = regression(c(0.2, 0.7), counting, family = "count")
)
