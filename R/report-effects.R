#' What changed, and by how much
#'
#' For each change and aspect of the model: its value on both sides, the difference, and the
#' probability that it changed.
#'
#' The intervals allow for autocorrelation and an uncertain position, given that the change exists.
#' Those of the level also allow for the [close models][vsbt_models()]. Estimates are not shrunk, so
#' a barely detected change tends to be overstated, unless it was `known`.
#'
#' A [main change][vsbt_changes()] is measured between the nearest lasting segments, past any
#' episode. Its noise covers all rows up to the neighbouring main changes, except outliers beyond
#' ten standard deviations.
#'
#' @section Aspects:
#' \describe{
#'   \item{`"level"`}{The baseline or rate at the change, with regressors at their means. If
#'     approached slowly, the level reached. Where lags follow a drift, as in a share price, the
#'     first value after the change is compared with its prediction.}
#'   \item{`"slope"`}{The rise of the baseline in one step.}
#'   \item{`"noise"`}{The standard deviation of what earlier values do not predict: within the modes
#'     of mixture noise, and the scale of Student noise at a minor change.}
#'   \item{`"dynamics"`}{The sum of the lags' coefficients. The probability is that any changed.}
#'   \item{`"season"`}{The amplitude of the waves that differ between regimes. The probability
#'     covers their phase too.}
#'   \item{`"correlation"`}{For [several columns][vsbt_joint], the mean over pairs.}
#'   \item{A regressor's name}{The effect of one unit of it.}
#' }
#'
#' Aspects that the model lacks, or `vary` leaves out, have no row. On a log scale, the noise and
#' season are fractions of the level, and the slope and regressors are factors: 1.02 is a rise of
#' 2%. A factor that overflows is `NA`, with a warning.
#'
#' @param fit A fit from [vsbt()], [vsbt_paper()] or [vsbt_many()].
#' @param level The level of the intervals, as a fraction or percentage.
#' @param ... Must be empty.
#' @return A data frame with a row for each change and aspect:
#'   \describe{
#'     \item{`series`}{Only for several series: which one, or `NA` for all.}
#'     \item{`index`, `time`}{The change, as in [vsbt_changes()].}
#'     \item{`aspect`}{See above.}
#'     \item{`before`, `after`, `difference`}{The last is `after - before`.}
#'     \item{`lower`, `upper`}{Bounds on the difference.}
#'     \item{`probability`}{That the change exists and alters this aspect.}
#'     \item{`ratio`, `ratio_lower`, `ratio_upper`}{`after / before` and its bounds, for
#'       the noise, for rates and on a log scale. Otherwise `NA`.}
#'   }
#' @seealso [vsbt_components()] for the baseline at every row.
#' @examples
#' vsbt_effects(vsbt(Nile))
#' @export
vsbt_effects <- function(fit, level = 0.95, ...) UseMethod("vsbt_effects")

#' @export
vsbt_effects.default <- function(fit, level = 0.95, ...) {
  fit <- check_fit(fit)
  check_dots_empty()
  level <- check_levels(level)
  effects <- read_effects(fit)
  index <- fit$segments$end[effects$change]
  numbers <- c(effect_sizes(effects, level), effect_ratios(effects, level))
  numbers <- blank_overflows(numbers, effects, fit)
  is_ratio <- startsWith(names(numbers), "ratio")
  plain_table(c(
    effects[names(effects) == "series"],
    list(index = given_cuts(fit$series, index), time = fit$series$time[index]),
    list(aspect = effects$name),
    numbers[!is_ratio],
    list(probability = effects$probability * fit$changes$probability[effects$change]),
    numbers[is_ratio]
  ))
}

#' @export
vsbt_effects.vsbt_many <- function(fit, level = 0.95, ...) { # nolint: object_name_linter.
  check_dots_empty()
  stack_tables(fit, vsbt_effects, level = check_levels(level))
}

#' @return List of columns: those of `fit_effects()`, with the `name` that the user sees, and
#'   whether each is the log odds of a rate (`is_share`).
#' @noRd
read_effects <- function(fit) recall(fit, "effects", name_effects(as.list(fit_effects(fit)), fit))

name_effects <- function(effects, fit) {
  effects$change <- as.integer(effects$change)
  effects$name <- effects$aspect <- as.character(effects$aspect)
  effects$link <- rep_len(effects$link, length(effects$change))
  effects$is_share <- effects$link == "logit" & effects$aspect == "level"
  # A regressor called "level" gives way.
  own <- c("level", "slope", "noise", "dynamics", "season", "correlation", "none")
  is_regressor <- effects$aspect == "regressors"
  if (any(is_regressor)) {
    regressors <- make.unique(c(own, engine_regressor_names(fit)))[-seq_along(own)]
    effects$name[is_regressor] <- regressors[effects$term[is_regressor]]
  }
  defaults <- list(unit = 1, is_common = FALSE, is_apart = FALSE, count = 1L)
  for (name in names(defaults)) {
    effects[[name]] <- rep_len(effects[[name]] %||% defaults[[name]], length(effects$change))
  }
  effects
}

#' @param values Numeric: one for each row of `effects`, on the scale of its link.
#' @noRd
undo_link <- function(values, effects) {
  is_linked <- effects$link != "identity" & !effects$is_share
  values[is_linked] <- exp(values[is_linked])
  if (any(effects$is_share)) values[effects$is_share] <- stats::plogis(values[effects$is_share])
  values
}

#' The deviations of both sides and of their difference, and the correlation of the sides
#'
#' A reader whose variances would overflow gives them in a `unit` of its own.
#' @noRd
effect_errors <- function(effects) {
  product <- sqrt(effects$variance_before) * sqrt(effects$variance_after)
  shared <- (effects$variance_before + effects$variance_after - effects$variance) / 2
  unit <- effects[["unit"]] %||% 1
  list(
    before = sqrt(effects$variance_before) * unit, after = sqrt(effects$variance_after) * unit,
    difference = difference_errors(effects),
    correlation = ifelse(product > 0, pmin.int(pmax.int(shared / product, -1), 1), 0)
  )
}

difference_errors <- function(effects) sqrt(effects$variance) * (effects[["unit"]] %||% 1)

#' Under a link, the bounds of the difference are built from those of its sides, which keeps
#' their skew (the method of variance estimates recovery)
#' @return List of `before`, `after`, `difference`, `lower` and `upper`.
#' @noRd
effect_sizes <- function(effects, level) {
  error <- effect_errors(effects)
  reach <- stats::qt((1 + level) / 2, effects$df)
  difference <- linked_difference(effects$before, effects$after, effects)
  reach_of <- function(side, by) abs(linked_difference(side, side + by, effects))
  margin <- function(sign) {
    one <- reach_of(effects$after, sign * reach * error$after)
    other <- reach_of(effects$before, -sign * reach * error$before)
    larger <- pmax.int(one, other)
    share <- ifelse(larger > 0 & larger < Inf, pmin.int(one, other) / larger, 0)
    linked <- larger * sqrt(1 + share^2 - 2 * error$correlation * share)
    as.double(ifelse(effects$link == "identity", reach * error$difference, linked))
  }
  sides <- lapply(effects[c("before", "after")], undo_link, effects)
  # A side that overflows leaves the difference unbounded.
  bound <- function(sign) {
    replace(difference + sign * margin(sign), sides$before == Inf | sides$after == Inf, sign * Inf)
  }
  c(sides, list(difference = difference, lower = bound(-1), upper = bound(1)))
}

#' @return List of `ratio`, `ratio_lower` and `ratio_upper`.
#' @noRd
effect_ratios <- function(effects, level) {
  error <- effect_errors(effects)
  log_ratio <- effects$after - effects$before
  # The logarithm of a share moves by 1 - share times as much as its log odds.
  shares <- which(effects$is_share)
  one <- stats::plogis(-effects$after[shares]) * error$after[shares]
  other <- stats::plogis(-effects$before[shares]) * error$before[shares]
  error$difference[shares] <- sqrt(one^2 + other^2 - 2 * error$correlation[shares] * one * other)
  log_ratio[shares] <- stats::plogis(effects$after[shares], log.p = TRUE) -
    stats::plogis(effects$before[shares], log.p = TRUE)
  log_ratio[effects$link == "identity"] <- NA
  margin <- stats::qt((1 + level) / 2, effects$df) * error$difference
  list(
    ratio = exp(log_ratio), ratio_lower = exp(log_ratio - margin),
    ratio_upper = exp(log_ratio + margin)
  )
}

#' The rows that say what each change is: the aspects that probably changed, or else the likeliest.
#' An imposed change has none if probably nothing changed there, and a new pattern needs none.
#' @return Integer: rows of `read_effects()`, in order.
#' @noRd
telling_effects <- function(fit) recall(fit, "telling", choose_telling(fit, read_effects(fit)))

choose_telling <- function(fit, effects) {
  # At a bend the level is the same on both sides, whatever the chance of a jump.
  is_telling <- effects$probability > 0.5 & !(effects$after == effects$before) %in% TRUE
  may_tell <- !is_spoken_for(effects, fit)
  needs_one <- may_tell & !is_new_pattern(fit)[effects$change]
  is_telling[likeliest_rows(effects, which(needs_one))] <- TRUE
  which(is_telling & may_tell & !is_void(fit)[effects$change])
}

is_void <- function(fit) fit$changes$probability < 0.5 & is_imposed(fit)

#' For each change, the most probable of `rows`; among the certain, the clearest
#' @noRd
likeliest_rows <- function(effects, rows) {
  if (!anyDuplicated(effects$change[rows])) {
    return(rows)
  }
  clarity <- abs(effects$after - effects$before) / difference_errors(effects)
  rows <- rows[order(-round(effects$probability[rows], 6), -clarity[rows])]
  rows[!duplicated(effects$change[rows])]
}

#' For each change, the common level among `rows`, or else the likeliest
#' @noRd
chief_levels <- function(effects, rows) {
  rows <- rows[effects$aspect[rows] == "level"]
  rows <- c(rows[effects$is_common[rows]], likeliest_rows(effects, rows))
  rows[!duplicated(effects$change[rows])]
}

#' The columns `kind`, `size` and `deviations` of `vsbt_changes()`
#' @noRd
change_kinds <- function(fit, on_link = FALSE) {
  count <- length(fit$segments$end) - 1
  if (count == 0) {
    return(list(kind = character(), size = numeric(), deviations = numeric()))
  }
  effects <- read_effects(fit)
  telling <- telling_effects(fit)
  kind <- ifelse(is_new_pattern(fit), "pattern", "")
  for (name in intersect(effects$name, effects$name[telling])) {
    has <- effects$change[telling[effects$name[telling] == name]]
    kind[has] <- paste0(kind[has], ifelse(nzchar(kind[has]), ", ", ""), name)
  }
  kind[!nzchar(kind)] <- "none"
  # Only in a panel is the common change in the user's units.
  is_sized <- is_panel(fit$series) | !effects$is_common
  levels <- chief_levels(effects, which(is_sized))
  side <- function(values) if (on_link) values else undo_link(values, effects)
  difference <- side(effects$after) - side(effects$before)
  # A level that `vary` leaves out does not move.
  size <- numeric(count)
  size[effects$change[levels]] <- difference[levels]
  deviations <- numeric(count)
  noise <- noise_before(fit, pick_rows(effects, levels))
  deviations[effects$change[levels]] <- difference[levels] / noise
  list(kind = kind, size = size, deviations = deviations)
}
