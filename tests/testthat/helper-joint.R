# Gaussian noise in named columns, with `shift` added to the rows of the middle third.
columns_of <- function(rows, shift, seed = 1) {
  noise <- matrix(noise_of(rows * length(shift), seed), rows)
  middle <- seq_len(rows) > rows / 3 & seq_len(rows) <= 2 * rows / 3
  structure(noise + outer(middle, shift), dimnames = list(NULL, paste0("s", seq_along(shift))))
}

# The columns that probably changed in this aspect, at every change.
moved_columns <- function(fit, aspect = "level") {
  effects <- vsbt_effects(fit)
  unique(effects$series[effects$aspect == aspect & effects$probability > 0.9])
}
