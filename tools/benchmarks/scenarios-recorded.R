# Series as they are really recorded. Source scenarios-field.R first.

lagged <- function(n, phi, sd = 1) as.numeric(stats::filter(noise(n, sd), phi, "recursive"))
autumn <- seq(as.POSIXct("2024-09-15", tz = "Europe/Berlin"), by = "hour", length.out = 1680)

recorded_quiet <- list(
  coarse_gauge = function() calm(round(20 + lagged(1000, 0.9, 0.2))),
  rounded_line = function() calm(round(100 + stats::runif(1, 0.05, 0.3) * 1:600)),
  three_digits = function() calm(signif(150 * exp(0.001 * 1:800 + walk(800, 1e-4)), 3)),
  close_replicates = function() {
    calm(rep(noise(100, 120), each = 3) + noise(300, 5), time = rep(1:100, each = 3))
  },
  clocks_go_back = function() {
    calm(10 + 5 * wave(as.POSIXlt(autumn)$hour, 24) + noise(1680, 0.5), time = autumn)
  },
  sun_ignores_clocks = function() calm(10 + 5 * wave(1:1680, 24) + noise(1680, 0.5), time = autumn)
)

recorded_changes <- list(
  sorted_replicates = with_lengths(2, 50, function(l, n) {
    x <- apply(matrix(noise(10 * n) + rep(along(l, 0:1), each = 10), 10), 2, sort)
    shifted(c(x), 10 * l, time = rep(1:n, each = 10), margin = 20)
  }),
  replicates_of_a_batch = with_lengths(2, 50, function(l, n) {
    x <- rep(noise(n) + along(l, c(0, 2)), each = 4) + noise(4 * n, 0.2)
    shifted(x, 4 * l, time = rep(1:n, each = 4), margin = 12)
  }),
  coarse_step = with_lengths(2, 400, function(l, n) {
    shifted(round(20 + lagged(n, 0.9, 0.2) + along(l, c(0, 3))), l)
  }),
  # A yearly cycle of use beside the weather, and a saving that lasts.
  retrofit = function() {
    t <- 1:1095
    winter <- cos(2 * pi * t / 365.25)
    temperature <- 55 - 14 * winter + lagged(1095, 0.7, 3.5)
    use <- 21000 - 100 * temperature + 1800 * winter + 700 * cos(4 * pi * t / 365.25) -
      2800 * (t %% 7 < 2) - 1500 * (t > 430) + lagged(1095, 0.65, 550)
    shifted(use, c(430, 665), time = days(t), xreg = cbind(temperature), margin = 20)
  },
  # Two speeds take turns, and now and then a row has the other's.
  two_speeds = function() {
    lengths <- sample(9:22, 30, TRUE)
    state <- along(lengths, 1:2)
    state <- ifelse(coin(length(state), 0.07) == 1, 3 - state, state)
    shifted(4 + state + noise(length(state), 0.11 + 0.07 * state), lengths, margin = 3)
  }
)
