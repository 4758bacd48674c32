# Even grids under increasing ticks. A grid is a list of its `step`, its `last` tick and, if some
# steps have no row, its `first` tick and the number of `holes`.

# The share of a step by which a time may stray: a day in a week, and far from half a step.
grid_slack <- 0.15

#' As `diff()`, whose negative indices are slow on long vectors
#' @noRd
steps_of <- function(x) x[seq.int(2, length(x))] - x[seq_len(length(x) - 1)]

lower_median <- function(x) {
  middle <- (length(x) + 1) %/% 2
  sort(x, partial = middle)[middle]
}

#' @return List of `step` and `last` if all steps are equal but for rounding, else `NULL`.
#' @noRd
exact_grid <- function(ticks, steps = steps_of(ticks)) {
  n <- length(ticks)
  step <- (ticks[n] - ticks[1]) / (n - 1)
  if (max(steps) - min(steps) <= 1e-6 * step) list(step = step, last = ticks[n])
}

#' As `exact_grid()`, but also for times that stray a little from their grid: a logger's
#' jitter, rounded decimal years, a weekly close moved a day by a holiday
#' @param whole Logical: must the step be a whole number?
#' @noRd
even_grid <- function(ticks, steps = steps_of(ticks), whole = FALSE) {
  exact <- exact_grid(ticks, steps)
  n <- length(ticks)
  mean_step <- (ticks[n] - ticks[1]) / (n - 1)
  if (!is.null(exact) || max(abs(range(steps) / mean_step - 1)) > 2 * grid_slack) {
    return(exact)
  }
  fit_grid(ticks, seq_len(n), round_step(mean_step)) %||%
    if (!whole) fit_grid(ticks, seq_len(n), mean_step)
}

#' As `even_grid()`, but steps may have no row
#'
#' The grid's step is the typical one, so at least half of the rows directly follow another. Any
#' dates lie on the grid of days, but scattered ones are not a daily series.
#' @noRd
find_grid <- function(ticks, steps = steps_of(ticks), whole = FALSE) {
  even_grid(ticks, steps, whole) %||% exact_holed_grid(ticks, steps) %||%
    loose_holed_grid(ticks, steps, whole)
}

exact_holed_grid <- function(ticks, steps = steps_of(ticks)) {
  step <- lower_median(steps)
  if (min(steps) > 0 && max(abs(steps / step - round(steps / step))) <= 1e-6) {
    fit_grid(ticks, grid_places(steps, step), step)
  }
}

loose_holed_grid <- function(ticks, steps, whole) {
  single <- steps[steps < 1.5 * lower_median(steps)]
  step <- mean(single)
  if (max(abs(range(single) / step - 1)) > 2 * grid_slack) {
    return(NULL)
  }
  grid <- fit_grid(ticks, grid_places(steps, round_step(step)), round_step(step))
  # Single steps that agree exactly are not stretched to suit the length of a hole.
  if (!is.null(grid) || whole || max(single) - min(single) <= 1e-6 * step) {
    return(grid)
  }
  places <- grid_places(steps, step)
  n <- length(ticks)
  fit_grid(ticks, places, (ticks[n] - ticks[1]) / (places[n] - 1))
}

round_step <- function(step) if (step >= 1) round(step) else 1 / round(1 / step)

grid_places <- function(steps, step) cumsum(c(1, round(steps / step)))

#' @param places Whole numbers from 1: the place of each tick on a grid of this `step`.
#' @return The grid, or `NULL` if a tick is too far from its place.
#' @noRd
fit_grid <- function(ticks, places, step) {
  n <- length(ticks)
  # Beyond this a double cannot hold a place and its fraction.
  if (places[n] > 1e14 || is.unsorted(places, strictly = TRUE)) {
    return(NULL)
  }
  ends <- ticks + step * (places[n] - places)
  last <- lower_median(ends)
  if (max(abs(ends - last)) > grid_slack * step) {
    return(NULL)
  }
  grid <- list(step = step, last = last)
  if (places[n] == n) {
    return(grid)
  }
  c(grid, list(first = lower_median(ticks - step * (places - 1)), holes = places[n] - n))
}
