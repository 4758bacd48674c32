# Units or columns of which no one shows the change. Source scenarios-field.R first. A panel's `x`
# is a formula, and its `sizes` are the true changes in the coefficient that `aspect` names.

panel <- function(units, lengths, level = 0, slope = 1, shocks = 0) {
  n <- sum(lengths)
  table <- data.frame(unit = rep(seq_len(units), each = n), year = 1980 + 1:n, z = noise(units * n))
  table$y <- rep(noise(units, 3), each = n) + along(lengths, level) +
    along(lengths, slope) * table$z +
    shocks * noise(n) * rep(stats::runif(units, 0.5, 1.5), each = n) +
    c(lagged(columns(n, units), 0.3))
  series <- shifted(y ~ z, lengths, data = table, time = "year", by = "unit", margin = 1)
  c(series, list(aspect = if (length(level) > 1) "level" else "z", sizes = diff(level + slope)))
}

panel_quiet <- list(
  plain = function() panel(20, 30),
  common_shocks = function() panel(20, 30, shocks = 1)
)

panel_changes <- list(
  slope = function() panel(20, uneven(2, 15), slope = c(1, 1.5)),
  slope_under_shocks = function() panel(20, uneven(2, 15), slope = c(1, 1.6), shocks = 1),
  level = function() panel(20, uneven(2, 15), level = c(0, 0.8)),
  two_breaks = function() panel(40, uneven(3, 12), slope = c(1, 1.5, 1))
)

faint_together <- list(
  faint_level = with_lengths(2, 100, function(l, n) {
    shifted(columns(n, 6) + along(l, c(0, 0.35)), l, margin = 12)
  }),
  faint_regressor = with_lengths(2, 100, function(l, n) {
    z <- noise(n)
    shifted(columns(n, 6) + along(l, c(1, 1.35)) * z, l, xreg = z, margin = 12)
  })
)
