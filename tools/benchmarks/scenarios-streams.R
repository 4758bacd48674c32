# Streams for a watch. Source scenarios.R and scenarios-field.R first. Each has `draw(shift)`, a
# series with that shift in each row, and `gains(x, size)`, what a CUSUM that knows the model adds
# for each row: a column for each age of a shift of that size, the last of which is for any older.

normal_gains <- function(errors, sizes) t(t(outer(errors, sizes)) - sizes^2 / 2)
weekend <- function(rows) 4 * (seq_along(rows) %% 7 > 4)
# The steady gain of the filter of a walk whose steps are a tenth of its noise.
walk_gain <- (sqrt(0.01^2 + 4 * 0.01) - 0.01) / 2

streams <- list(
  white = list(draw = function(shift) shift + noise(length(shift)), gains = normal_gains),
  autocorrelated = list(
    draw = function(shift) c(stats::filter(shift + noise(length(shift)), 0.6, "recursive")),
    gains = function(x, size) normal_gains(x - 0.6 * c(0, x[-length(x)]), size)
  ),
  heavy_tails = list(
    draw = function(shift) shift + stats::rt(length(shift), 3),
    gains = function(x, size) cbind(log(stats::dt(x - size, 3) / stats::dt(x, 3)))
  ),
  weekly = list(
    draw = function(shift) shift + weekend(shift) + noise(length(shift)),
    gains = function(x, size) normal_gains(x - weekend(x), size)
  ),
  counts = list(
    draw = function(shift) stats::rpois(length(shift), 4 + 2 * shift),
    gains = function(x, size) cbind(x * log1p(size / 2) - 2 * size)
  ),
  drifting = list(
    draw = function(shift) shift + walk(length(shift), 0.1) + noise(length(shift)),
    gains = function(x, size) {
      level <- c(0, stats::filter(walk_gain * x, 1 - walk_gain, "recursive"))[seq_along(x)]
      left <- c((1 - walk_gain)^(0:29), 0)
      normal_gains((x - level) * sqrt(1 - walk_gain), size * sqrt(1 - walk_gain) * left)
    }
  )
)
