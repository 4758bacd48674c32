# Recordings of machines: columns that differ in kind, each with troubles of its own. `changes` are
# those of the machine, which several columns show. Source scenarios-field.R first.

smooth_walk <- function(n, memory) {
  speed <- stats::filter(noise(n + 5 * memory), 1 - 1 / memory, "recursive")
  as.numeric(scale(cumsum(utils::tail(speed, n))))
}
persistent <- function(n, phi) sqrt(1 - phi^2) * drop(lagged(columns(n, 1), phi))

# Each records `signal`, which is in deviations of its noise.
sensors <- list(
  plain = function(signal, n) signal + persistent(n, 0.3),
  heavy = function(signal, n) signal + student3(n) / 1.3,
  coarse = function(signal, n) 2 * round((signal + noise(n) + stats::runif(1, 0, 2)) / 2),
  drifting = function(signal, n) signal + noise(n) + walk(n, 0.15),
  warming = function(signal, n) signal + noise(n) + 12 * smooth_walk(n, 60),
  swelling = function(signal, n) signal + noise(n) * exp(0.4 * smooth_walk(n, 30)),
  stepping = function(signal, n) {
    signal + noise(n) + noise(5, 3)[1 + findInterval(1:n, sort(sample(n, 4)))]
  },
  bursting = function(signal, n) {
    signal + noise(n) + 8 * (1:n %in% outer(0:4, sample(n, 4), "+"))
  }
)

# A fault begins and ends. It moves `moved` of the sensors by about `size`, within `ramp` rows.
machine <- function(kinds, moved, size, ramp = 1) {
  with_lengths(3, 330, function(l, n) { # nolint: object_usage_linter.
    fault <- stats::filter(c(numeric(ramp), along(l, 0:1)), rep(1 / ramp, ramp), sides = 1)
    sizes <- size * stats::runif(length(kinds), 0.7, 1.3) * sample(c(-1, 1), length(kinds), TRUE)
    sizes[-sample(length(kinds), moved)] <- 0
    x <- mapply(function(kind, by) sensors[[kind]](by * fault[-(1:ramp)], n), kinds, sizes)
    shifted(unname(x), l, margin = 5 + ramp)
  })
}

slow_kinds <- c("warming", "warming", "drifting", "coarse", "plain", "heavy")
machine_changes <- list(
  every_kind = machine(names(sensors), 4, 3),
  faint_fault = machine(names(sensors), 5, 1.5),
  slow_sensors = machine(slow_kinds, 3, 3),
  slow_fault = machine(slow_kinds, 3, 4, ramp = 30),
  one_sensor_shows_it = machine(slow_kinds, 1, 5),
  all_drift = machine(c("warming", "warming", "drifting", "drifting"), 3, 6)
)
