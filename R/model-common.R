# The change that the columns of a joint fit have in common: a mean of their own contrasts, as in a
# meta-analysis, whose variance allows for the shocks that they share.

common_aspects <- c("level", "slope", "regressors", "noise")
# The chance that any column is wrongly said to stand apart at a change.
false_apart_share <- 0.05

#' The units of a panel measure one thing. Other columns do only if the evidence pooled them.
#' @noRd
has_common_effects <- function(fit) {
  is_joint(fit) && (is_panel(fit$series) || isTRUE(fit$model[["pooled"]]))
}

#' @param effects List of columns: the effects of every column, as from `fit_effects()`.
#' @return The same, less those that a column has no rows to show, and with a row that `is_common`
#'   for each aspect that most columns have. That has the `count` of those in its mean, which leaves
#'   out any whose row `is_apart`.
#' @noRd
with_common_effects <- function(effects, fit) {
  columns <- each_column(fit, column_errors)
  measured <- measured_sides(fit)
  pieces <- lapply(split(seq_along(effects$change), effects$change), function(rows) {
    change <- effects$change[rows[1]]
    spans <- lapply(measured[c("before", "after")], function(segments) {
      fit$segments$start[segments[change]]:fit$segments$end[segments[change]]
    })
    own <- lapply(effects, `[`, rows)
    sides <- lapply(columns, read_sides, spans)
    if (!"regressors" %in% shared_aspects(fit$arguments$vary) && !measured$is_averaged[change]) {
      own <- bind_tables(c(list(own), unchanged_slopes(own, columns, sides, fit)))
    }
    pool_change(own, sides, misplaced_share(fit, change, spans), fit)
  })
  if (length(pieces) == 0) effects else bind_tables(pieces)
}

#' @param effects List of columns: those of one change.
#' @param sides List: `read_sides()` of each column.
#' @param blur Number, from `misplaced_share()`.
#' @noRd
pool_change <- function(effects, sides, blur, fit) {
  name <- aspect_keys(effects)
  has_rows <- lengths(sides) > 0
  is_shown <- mapply(function(column, name) {
    has_rows[[column]] && !name %in% sides[[column]]$unseen
  }, effects$column, name)
  plain <- with_plain_noise(effects, sides)
  is_usable <- is_shown & plain$aspect %in% common_aspects & is_informative(fit)[plain$column] &
    is.finite((plain$after - plain$before) / plain$variance) & is.finite(plain$variance)
  groups <- split(which(is_usable), factor(name, unique(name))[is_usable])
  # Columns choose their own terms, and a slope that only a few have is not a common one.
  is_rare <- names(groups) == "slope" & lengths(groups) <= sum(has_rows) / 2
  groups <- groups[lengths(groups) > 1 & !is_rare]
  comparable <- function(table, rows) {
    own <- lapply(table, `[`, rows)
    if (is_panel(fit$series)) own else in_deviations(own, sides)
  }
  chance <- false_apart_share / sum(lengths(groups))
  for (rows in groups) effects$is_apart[rows] <- is_outlying(comparable(effects, rows), chance)
  common <- Map(function(rows, name) {
    pool_aspect(comparable(plain, rows[!effects$is_apart[rows]]), sides, name, blur, fit)
  }, groups, names(groups))
  common <- Filter(function(row) is.finite(row$after + row$probability), common)
  bind_tables(c(common, list(lapply(effects, `[`, is_shown))))
}

#' Columns of different kinds are compared by how far each moved, in deviations of its own noise
#' @noRd
in_deviations <- function(own, sides) {
  is_noise <- own$aspect[1] == "noise"
  deviation <- if (is_noise) 1 else vapply(sides[own$column], `[[`, 0, "deviation")
  own$after <- (own$after - own$before) / deviation
  own$before[] <- 0
  own$unit <- own$unit / deviation
  if (!is_noise) own$link[] <- "identity"
  own
}

#' @param own List of columns: one aspect of one change, in several columns.
#' @return List of each `size` and `variance`, in a `unit` that keeps their squares in range.
#' @noRd
standard_sizes <- function(own) {
  error <- sqrt(own$variance) * own$unit
  unit <- middle_value(error)
  list(size = (own$after - own$before) / unit, variance = (error / unit)^2, unit = unit)
}

#' @inheritParams standard_sizes
#' @param name String: that aspect, as `aspect_keys()` calls it.
#' @inheritParams pool_change
#' @return List like `own`, of one row.
#' @noRd
pool_aspect <- function(own, sides, name, blur, fit) {
  sizes <- standard_sizes(own)
  average <- if (is_panel(fit$series)) random_mean else fixed_mean
  mean <- average(sizes$size, sizes$variance, own$df)
  pulls <- do.call(cbind, lapply(sides[own$column], function(one) one$pulls[, name]))
  shocks <- shock_variance(pulls, mean$weight * sqrt(sizes$variance))
  total <- mean$variance + shocks$variance + blur * mean$size^2
  # Satterthwaite's.
  df <- total^2 / (mean$variance^2 / mean$df + shocks$variance^2 / shocks$df)
  # A change is about half a deviation of one row, as in src/selection/joint/joint_effects.cpp.
  information <- max(nrow(pulls) / 16 / total, 4)
  before <- sum(mean$weight * own$before)
  utils::modifyList(lapply(own, `[`, 1), list(
    series = NA_character_, column = 0L, is_common = TRUE, count = ncol(pulls), before = before,
    after = before + mean$size * sizes$unit, unit = sizes$unit, variance_before = 0,
    variance_after = total, variance = total, df = df,
    probability = probability_of_effect(mean$size^2 / total, df, information)
  ))
}

#' Whether each size is further from the median than its own error and the usual spread allow
#'
#' That spread puts half of the sizes within a probable error, so that several outliers do not hide
#' one another.
#' @inheritParams standard_sizes
#' @param chance Number: that with which each may seem to be.
#' @noRd
is_outlying <- function(own, chance) {
  sizes <- standard_sizes(own)
  gap <- sizes$size - stats::median(sizes$size)
  spread <- max(stats::median(gap^2 / stats::qchisq(0.5, 1) - sizes$variance), 0)
  # A column with lags has very few degrees of freedom, but the others show what errors are usual.
  df <- pmax(own$df, stats::median(own$df))
  is_far <- (gap^2 / (sizes$variance + spread) > stats::qt(chance / 2, df)^2) %in% TRUE
  # A mean needs two others.
  is_far & sum(!is_far) > 1
}

#' The mean of sizes that differ at random, by DerSimonian and Laird's weights, with the variance
#' that their scatter shows (Hartung and Knapp)
#' @return List of the `weight` of each, and the `size`, `variance` and `df` of their mean.
#' @noRd
random_mean <- function(size, variance, df) {
  count <- length(size)
  precision <- 1 / variance
  excess <- sum(precision * (size - stats::weighted.mean(size, precision))^2) - (count - 1)
  spread <- max(excess / (sum(precision) - sum(precision^2) / sum(precision)), 0, na.rm = TRUE)
  mean <- fixed_mean(size, variance + spread, df)
  scatter <- sum(mean$weight * (size - mean$size)^2) / (count - 1)
  replace(mean, c("variance", "df"), list(max(scatter, 1e-12 * mean$variance), count - 1))
}

#' The mean of sizes that are taken to be the same
#' @inherit random_mean return
#' @noRd
fixed_mean <- function(size, variance, df) {
  weight <- (1 / variance) / sum(1 / variance)
  list(
    weight = weight, size = sum(weight * size), variance = 1 / sum(1 / variance),
    df = 1 / sum(weight^2 / df)
  )
}

#' As `probability_of_change()` in src/regimes/change_odds.h
#' @param distance Number: the square of an estimate over its error.
#' @param rows Number: how many times the information of the prior the estimate has.
#' @noRd
probability_of_effect <- function(distance, df, rows) {
  df <- min(df, 1e6)
  widening <- 1 + max(rows, distance)
  gain <- (df + 1) * (log1p(distance / df) - log1p(distance / (df * widening)))
  stats::plogis((gain - log(widening)) / 2 - log(2))
}

#' A change that is misplaced mixes its sides, in all columns alike
#' @return Number: the mean square of the share of a side that belongs to the other.
#' @noRd
misplaced_share <- function(fit, change, spans) {
  mass <- fit$changes$mass[[change]]
  shift <- fit$changes$first[change] - 1 + seq_along(mass) - fit$segments$end[change]
  sum(mass * pmin(abs(shift) / lengths(spans)[1 + (shift > 0)], 1)^2)
}
