# Each feature under every family and in several columns. Source scenarios-field.R first.

twice <- function(draw) cbind(a = draw(), b = draw())
crossed_quiet <- list(
  joint_seasonal_noise = function() {
    calm(stats::ts(twice(function() noise(480) * exp(wave(1:480, 24))), frequency = 24))
  },
  joint_two_modes = function() calm(twice(function() 240 + 30 * coin(300, 0.3) + noise(300, 2))),
  joint_common_drift = function() calm(columns(500, 4) + walk(500, 0.15)),
  slow_runs = function() calm(500 * exp(noise(5000, 0.05)) * slow(5000))
)
slow <- function(n) ifelse(coin(n, 0.05) == 1, stats::runif(n, 1.6, 2.5), 1)

crossed_changes <- list(
  joint_log_states = with_lengths(20, 20, function(l, n) {
    shifted(exp(2 + along(l, c(0, 3)) + columns(n, 3)), l, margin = 2)
  }),
  joint_ar_flip = function() {
    l <- uneven(2, 150)
    shifted(twice(function() piecewise(l, phi = c(0.7, -0.7))$x), l, margin = 10)
  },
  station_network = with_lengths(2, 60, function(l, n) {
    x <- 16 + 7 * wave(1:n, 12) + noise(n) + 0.35 * columns(n, 5) +
      outer(along(l, c(0, 0.8)), 1:5 == 1)
    shifted(stats::ts(x, frequency = 12), l)
  }),
  count_regressor = with_lengths(2, 100, function(l, n) {
    z <- noise(n)
    shifted(stats::rpois(n, 20 * exp(along(l, c(0.5, -0.5)) * z)), l, xreg = z, family = "count")
  }),
  drift_regressor = with_lengths(2, 100, function(l, n) {
    z <- noise(n)
    shifted(walk(n, 0.3) + along(l, c(2, -2)) * z + noise(n), l, xreg = z, wander = TRUE)
  }),
  outlier_by_regressor = function() {
    neighbour <- 16 + 7 * wave(1:120, 12) + noise(120)
    x <- neighbour + 0.8 * (1:120 > 40) + 3 * (1:120 == 80) + noise(120, 0.35)
    shifted(x, c(40, 80), xreg = neighbour)
  },
  short_counts = function() {
    shifted(stats::rpois(36, c(rep(19, 22), 12, 11, rep(7, 12))), c(23, 13), margin = 2)
  },
  nearly_silent = function() shifted(c(coin(150, 0.03), stats::rpois(60, 9)), c(150, 60))
)
