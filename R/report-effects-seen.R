# What a reader of the plot sees at a change. With lags or drift that is not what the regimes'
# coefficients say: the noise can fall while the values spread out, and a level can take many rows
# to arrive. `view` is a fit of one series, or the view of one column.

# A level is reached when this share of the way is left, as for the width of a gradual change.
left_of_way <- 0.1
# Rows at the ends of a move are no part of it if they go at less than this share of its pace. Of a
# geometric approach, that too leaves a tenth.
least_pace <- 1 / 4
# A move looks sudden if it takes no more than this share of the axis on either side of a change.
sudden_share <- 1 / 20
# Fewer rows than this on the way look like a step.
fewest_slow_rows <- 4

#' @return List of `linkfun` and `linkinv`: the scale on which the family is linear.
#' @noRd
family_link <- function(family) {
  # Those of stats::make.link() stop at 2e-16.
  switch(family,
    continuous = list(linkfun = identity, linkinv = identity),
    binomial = list(linkfun = stats::qlogis, linkinv = stats::plogis),
    list(linkfun = log, linkinv = exp)
  )
}

#' Whether the band about the baseline is more than each regime's noise
#' @noRd
has_own_spread <- function(view) {
  if (is_counted(view)) {
    return(FALSE)
  }
  model <- view$model
  is_carried <- is_piecewise(view) && model$order > 0 &&
    !all(segment_drifts(view))
  is_carried || isTRUE(model$noise_steps) || has_level_noise(view) || isTRUE(model$modes > 1)
}

#' @return Logical: whether the baseline of each segment follows its values, and so has no level.
#' @noRd
is_followed <- function(view) {
  segment_drifts(view) | (has_level_noise(view) && view$model$order > 0)
}

#' The values less their season and their regressors. A row that serves only as a lag, or that the
#' model takes for an outlier, is seen like any other.
#' @param linked List from `linked_path()`.
#' @return Numeric, on the scale of the model.
#' @noRd
adjusted_values <- function(view, linked) {
  replace(linked$baseline + linked$error, !(rows_in_use(view) %||% TRUE), NA)
}

#' The level that the eye follows: a wandering baseline, or else the values but for single outliers
#' @inheritParams adjusted_values
#' @noRd
seen_path <- function(view, linked) {
  if (isTRUE(view$model$wander)) {
    return(linked$baseline)
  }
  values <- adjusted_values(view, linked)
  as.vector(stats::runmed(carry_forward(values, !is.na(values)), 3, endrule = "keep"))
}

#' The sudden, large and lasting move near each of some changes. Between steady baselines, it must
#' show in their step.
#' @param changes Integer: their numbers.
#' @param bounds Integer: the indices of the changes that are told, whose moves are their own.
#' @return Matrix with a column for each change: the rows that its move is from and to, or `NA`.
#' @noRd
sudden_moves <- function(view, linked, path, changes, bounds) {
  count <- length(path)
  reach <- max(ceiling(sudden_share * count), fewest_slow_rows)
  least <- large_turn * diff(range(path))
  values <- adjusted_values(view, linked)
  last_seen <- carry_forward(seq_len(count), !is.na(values))
  drifts <- is_followed(view)
  vapply(changes, function(change) {
    index <- view$segments$end[change]
    previous <- max(bounds[bounds < index], 0)
    following <- min(bounds[bounds > index], count)
    first <- max(index - reach, if (previous > 0) min(previous + reach, index), 1)
    # A short segment may be all one move.
    last <- if (following - index <= 3 * reach) following else index + reach
    ends <- largest_move(path, first:last, least)
    # What was already under way where the search for it begins is a trend.
    stands_out <- isTRUE(ends[1] > index - reach) && is_lasting_move(path, ends, 2 * reach) &&
      outruns_drift(values, path, ends, c(previous + 1, following)) &&
      (any(drifts[change + 0:1]) || diff(linked$baseline[index + 0:1]) / diff(path[ends]) > 1 / 2)
    if (stands_out) c(last_seen[ends[1]], ends[2]) else c(NA_real_, NA_real_)
  }, numeric(2))
}

#' @param rows Integer: where to look.
#' @param least Number: the size below which there is no move.
#' @return Numeric: the last row before the path sets out, and the first at which it has arrived.
#' @noRd
largest_move <- function(path, rows, least) {
  ends <- sort(rows[c(which.min(path[rows]), which.max(path[rows]))])
  while (isTRUE(abs(diff(path[ends])) > least)) {
    rows <- ends[1]:ends[2]
    lead <- path[rows] / diff(path[ends]) - least_pace * rows / diff(ends)
    to <- which.max(lead - cummin(lead))
    trimmed <- rows[c(which.min(lead[seq_len(to)]), to)]
    if (all(trimmed == ends)) {
      return(as.double(ends))
    }
    ends <- trimmed
  }
  c(NA, NA)
}

#' One swing of a cycle is undone soon after. A move lasts if half of it is still there.
#' @noRd
is_lasting_move <- function(path, ends, reach) {
  before <- stats::median(path[max(ends[1] - reach, 1):ends[1]])
  after <- stats::median(path[ends[2]:min(ends[2] + reach, length(path))])
  (after - before) / diff(path[ends]) > 1 / 2
}

#' Whether the move is twice as steep as either side, and over three deviations of a random walk
#' with the steps of either
#' @param limits Integer: the first and the last row of the two sides.
#' @noRd
outruns_drift <- function(values, path, ends, limits) {
  rows <- diff(ends)
  usual <- vapply(list(limits[1]:ends[1], ends[2]:limits[2]), function(side) {
    steps <- diff(values[side])
    slope <- abs(stats::median(steps, na.rm = TRUE))
    max(2 * slope * rows, 3 * stats::mad(steps, na.rm = TRUE) * sqrt(rows))
  }, 0)
  abs(diff(path[ends])) > max(usual, 0, na.rm = TRUE)
}

#' Lags can bring a new level in slowly
#' @param segments Integer: those on the two sides of the change.
#' @param levels Numeric: the two levels, on the scale of the model.
#' @return Number: the row at which the values reach the second. `NA` if they are soon there, and
#'   `Inf` if the segment ends first.
#' @noRd
arrival_row <- function(view, linked, path, segments, levels) {
  rows <- view$segments$start[segments[2]]:view$segments$end[segments[2]]
  # The baseline is a mean, which the way there holds back.
  target <- linked$baseline[rows] - linked$baseline[rows[1]] + levels[2]
  left <- (target - path[rows]) / diff(levels)
  taken <- min(which(left <= left_of_way), Inf)
  # Noise alone can keep the values a little short of their level for a while.
  is_slow <- taken >= fewest_slow_rows && isTRUE(mean(left[seq_len(fewest_slow_rows - 1)]) > 1 / 2)
  if (is_slow) rows[1] - 1 + taken else NA_real_
}

#' Where lags carry the baseline, a step in the level is that of one row against its prediction
#' @inheritParams arrival_row
#' @return Flag: whether three quarters of it are gone two rows later.
#' @noRd
is_fleeting <- function(view, path, segments, levels) {
  last <- view$segments$end[segments]
  rows <- c(last[1], min(view$segments$start[segments[2]] + 2, last[2]))
  isTRUE(diff(path[rows]) / diff(levels) < 1 / 4)
}

#' @param segments Integer.
#' @return Numeric: in each, the correlation of neighbouring departures from a steady baseline. It
#'   is that of their ranks, or a stray value or the way to a new level would decide it.
#' @noRd
neighbour_correlations <- function(view, linked, segments) {
  drifts <- is_followed(view)
  vapply(segments, function(segment) {
    rows <- view$segments$start[segment]:view$segments$end[segment]
    errors <- replace(linked$error[rows], linked$weight[rows] == 0, NA)
    ranks <- rank(errors, na.last = "keep") - (sum(!is.na(errors)) + 1) / 2
    products <- mean(ranks[-1] * ranks[-length(ranks)], na.rm = TRUE)
    if (drifts[segment]) 1 else products / mean(ranks^2, na.rm = TRUE)
  }, 0)
}
