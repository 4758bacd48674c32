# Slopes that change with no jump, and straight lines of the same kinds. `slopes` are for each unit
# of time, on the scale of the link. Source scenarios-field.R first.

bent <- function(x, lengths, slopes, ..., margin = 2) {
  c(shifted(x, lengths, ..., margin = margin), list(slopes = slopes))
}
bends <- list(
  yearly_rate = function() {
    lengths <- c(12, 11, 13)
    slopes <- c(0.008, -0.018, 0.016)
    x <- 60 * exp(cumsum(along(lengths, slopes)) + noise(36, 0.012))
    bent(stats::ts(x, start = 1975), lengths, slopes, family = "log")
  },
  yearly_cases = function() {
    x <- stats::rpois(30, 1000 * exp(-0.03 * abs(1:30 - 15)))
    bent(x, c(15, 15), c(0.03, -0.03), exposure = 1e6, margin = 3)
  },
  dose_threshold = function() {
    x <- stats::rbinom(30, 1e4, stats::plogis(-7 + 0.25 * pmax(1:30 - 15, 0)))
    bent(x, c(15, 15), c(0, 0.25), trials = 1e4)
  },
  uneven_x = function() {
    at <- sort(c(stats::runif(16, -1.4, 0), stats::runif(14, 0, 1.2)))
    bent(0.55 - 0.4 * at - 0.6 * pmax(at, 0) + noise(30, 0.02), c(16, 14), c(-0.4, -1), time = at)
  },
  replicates = function() {
    dose <- rep(1:12, each = 5)
    bent(2 * pmin(dose, 7) + noise(60), c(35, 25), c(2, 0), time = dose, margin = 5)
  },
  warming = with_lengths(2, 85, function(l, n) {
    x <- cumsum(along(l, c(0.002, 0.018))) + piecewise(n, phi = 0.4, sd = 0.08)$x
    bent(x, l, c(0.002, 0.018), margin = 10)
  }),
  two_sensors = with_lengths(2, 100, function(l, n) {
    bent(cumsum(along(l, c(0, 0.08))) + columns(n, 2), l, c(0, 0.08), margin = 10)
  })
)

straight_lines <- list(
  yearly_rate = function() {
    calm(stats::ts(60 * exp(0.008 * 1:36 + noise(36, 0.012)), start = 1975), family = "log")
  },
  yearly_cases = function() calm(stats::rpois(30, 1000 * exp(-0.03 * 1:30)), exposure = 1e6),
  dose_threshold = function() {
    calm(stats::rbinom(30, 1e4, stats::plogis(-7 + 0.12 * 1:30)), trials = 1e4)
  },
  uneven_x = function() {
    at <- sort(stats::runif(30, -1.4, 1.2))
    calm(0.55 - 0.7 * at + noise(30, 0.02), time = at)
  },
  replicates = function() calm(rep(1:12, each = 5) + noise(60), time = rep(1:12, each = 5)),
  warming = function() calm(0.01 * 1:170 + piecewise(170, phi = 0.4, sd = 0.08)$x),
  two_sensors = function() calm(0.04 * 1:200 + columns(200, 2))
)

curves <- list(
  parabola = function() calm((1:100 / 25)^2 + noise(100, 0.5)),
  slow_wave = function() calm(3 * sin(1:150 / 20) + noise(150, 0.5)),
  wandering_slope = function() calm(cumsum(walk(150, 0.02)) + noise(150, 0.5)),
  random_walk = function() calm(walk(100))
)
