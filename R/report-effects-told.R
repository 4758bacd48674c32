# Which effects are put into words, and in what order. `told` is a table of effects in the user's
# units. Beside the model's aspects it has "spread", "autocorrelation", "rhythm" and "move", which
# report-effects-seen.R measures.

# The rows beyond its coefficients that a segment needs to show an aspect. Five give a deviation
# to within about a factor of two, and twenty give a correlation to within about 0.4.
fewest_spare_rows <- c(noise = 5, regressors = 5, season = 5, dynamics = 20, correlation = 20)
# A line through two rows is only the step between them.
fewest_sloping_rows <- 3
# Bands that differ by less than this factor, and correlations by less than this amount, look alike.
least_spread_ratio <- 1.2
least_correlation_shift <- 0.1
# The clauses that one sentence can hold.
most_clauses <- 3

#' @param among Integer: the changes to tell.
#' @param level Number: the level of the intervals, as a fraction.
#' @return List of columns, by change and with the largest visible move first. It has those of
#'   `vsbt_effects()`, whether each effect `is_telling`, `is_clear` and `is_fleeting`, the
#'   rows that a move or a slow approach runs `from` and `to`, and its `group` of alike columns.
#' @noRd
told_effects <- function(fit, among, level) {
  sides <- measured_sides(fit)
  told <- candidate_effects(fit, among, level, sides)
  told <- pick_rows(told, order(told$change, -told$visible))
  told$group <- alike_groups(told, NCOL(fit$series$value))
  is_apart <- replace(!sides$is_averaged, told$change[!is.na(told$group)], FALSE)
  # Of thousands of columns, only those that may get a clause are worth a closer look.
  is_near <- seq_along(told$change) - match(told$change, told$change) <= most_clauses
  is_alone <- function() told$aspect != "correlation" & !told$is_common
  for (column in unique(told$column[is_near & is_alone()])) {
    view <- if (inherits(fit, "vsbt_joint")) column_fit(fit, column) else fit
    is_own <- told$column == column & is_alone() & is_apart[told$change]
    if (!any(is_own)) next
    told <- join_rows(pick_rows(told, !is_own), as_seen(pick_rows(told, is_own), view, sides, fit))
  }
  # No direction is known for the lags that had no such look.
  is_unseen <- told$aspect == "dynamics"
  told$aspect[is_unseen] <- "rhythm"
  told$after[is_unseen] <- told$before[is_unseen]
  told <- worth_telling(told, fit)
  pick_rows(told, order(told$change, !told$is_telling, -told$visible))
}

#' Columns move alike if one aspect clearly goes the same way in more of them than a sentence could
#' name, or in all of three
#' @param columns Whole number: how many the series has.
#' @return Integer: a number that the rows of each such group share, or `NA`.
#' @noRd
alike_groups <- function(told, columns) {
  group <- paste(told$change, told$name, told$after > told$before)
  group <- match(group, group)
  group[!told$is_telling | !told$is_clear | told$is_unbounded | told$aspect == "dynamics"] <- NA
  group[told$is_common] <- NA
  size <- tabulate(group, length(group))[group]
  replace(group, which(size < most_clauses + (size < columns)), NA)
}

#' What is vague is said only if there is nothing better, and so is a level that is clear but was
#' not the likeliest aspect. Whoever imposes a change wants its effect on the level, even if nil.
#' @noRd
worth_telling <- function(told, fit) {
  lacks <- function(is_had) !told$change %in% told$change[is_had]
  is_sure <- told$is_clear & !told$is_fleeting & told$aspect != "rhythm"
  is_firm <- told$is_telling & (is_sure | told$is_reshaped)
  is_spare <- told$aspect == "level" & is_sure & lacks(is_firm) & !is_void(fit)[told$change]
  told$is_telling <- is_firm | is_spare | (told$is_telling & lacks(is_firm | is_spare))
  pick_rows(told, told$is_telling | (told$is_chief_level & is_imposed(fit)[told$change]))
}

#' The telling effects that their segments are long enough to show, and the level of each change
#' @param sides List from `measured_sides()`.
#' @noRd
candidate_effects <- function(fit, among, level, sides) {
  effects <- read_effects(fit)
  rows <- seq_along(effects$change)
  effects$is_telling <- rows %in% telling_effects(fit)
  effects$is_chief_level <- rows %in% chief_levels(effects, rows)
  effects$series <- effects[["series"]] %||% rep(NA_character_, length(rows))
  effects$series <- column_labels(effects$series, fit$series)
  is_kept <- effects$change %in% among & (effects$is_telling | effects$is_chief_level)
  effects <- pick_rows(effects, is_kept)
  lengths <- side_lengths(fit, sides)[effects$change, , drop = FALSE]
  visible <- visible_sizes(fit, effects, lengths)
  effects <- in_readable_units(effects, fit)
  sizes <- effect_sizes(effects, level)
  ratios <- effect_ratios(effects, level)
  is_clear <- (sizes$lower > 0 | sizes$upper < 0) %in% TRUE
  # After a run of zeros the bounds of a rate say nothing, though the change may be certain.
  is_unbounded <- effects$aspect == "level" & effects$link != "identity" & !is_clear &
    !is_known_ratio(ratios)
  told <- c(
    effects[c("change", "column", "series", "aspect", "name", "probability")],
    effects[c("is_telling", "is_chief_level", "is_average", "per", "is_common", "count")],
    sizes, ratios,
    list(
      is_clear = is_clear | (is_unbounded & effects$probability > 0.5 & effects$is_telling),
      is_unbounded = is_unbounded, visible = visible,
      # Lags, waves and correlations can change and keep their sum.
      is_reshaped = !is_clear & effects$aspect %in% c("season", "correlation"),
      is_fleeting = logical(sum(is_kept)),
      from = rep(NA_real_, sum(is_kept)), to = rep(NA_real_, sum(is_kept))
    )
  )
  has_rows <- pmin.int(lengths[, 1], lengths[, 2]) >= rows_needed(fit, told$aspect)
  pick_rows(told, told$is_average | told$is_common | has_rows)
}

#' @param ratios List from `effect_ratios()`.
#' @return Logical: whether each is known to within a hundredfold.
#' @noRd
is_known_ratio <- function(ratios) (ratios$ratio_upper < 100 * ratios$ratio_lower) %in% TRUE

#' @return Matrix with a row for each change: the rows with a value before it and after it.
#' @noRd
side_lengths <- function(fit, sides) {
  seen <- c(0, cumsum(rows_in_use(fit) %||% rep(TRUE, NROW(fit$series$value))))
  lengths <- seen[fit$segments$end + 1] - seen[fit$segments$start]
  cbind(lengths[sides$before], lengths[sides$after])
}

#' @param aspects Character.
#' @return Numeric: the rows that a segment needs to show each.
#' @noRd
rows_needed <- function(fit, aspects) {
  coefficients <- 1 + fit$model$trend + fit$model$order + length(engine_regressor_names(fit))
  needed <- c(level = 0, slope = fewest_sloping_rows, fewest_spare_rows + coefficients)
  unname(needed[aspects])
}

#' About how far each effect moves the values in the plot, in the units of its column
#' @param effects List from `read_effects()`.
#' @param lengths Matrix from `side_lengths()`, with a row for each effect.
#' @noRd
visible_sizes <- function(fit, effects, lengths) {
  aspect <- effects$aspect
  size <- abs(effects$after - effects$before)
  # The edge of the band lies two deviations out.
  size[aspect == "noise"] <- 2 * abs(exp(effects$after) - exp(effects$before))[aspect == "noise"]
  # A kink strays about this far from the one line that fits both sides.
  size <- size * ifelse(aspect == "slope", 1 / rowSums(2 / lengths), 1)
  is_regressor <- aspect == "regressors"
  size[is_regressor] <- size[is_regressor] * engine_regressor_units(fit)[effects$term[is_regressor]]
  is_sized <- !aspect %in% c("dynamics", "correlation") & !effects$is_common
  size[is_sized] <- size[is_sized] / visible_units(fit)[effects$column[is_sized]]
  # What is common comes first.
  replace(replace(size, !is_sized | is.na(size), 0), effects$is_common, Inf)
}

visible_units <- function(fit) if (inherits(fit, "vsbt_joint")) column_units(fit) else 1

#' The effects of one column, restated as its plot shows them
#' @param view A fit of one series, or the view of that column.
#' @noRd
as_seen <- function(told, view, sides, fit) {
  if (has_lagged_outcomes(view)) {
    return(as_dependence(told))
  }
  unit <- if (inherits(fit, "vsbt_joint")) abs(view$scaling$value$unit) else 1
  told <- with_spreads(told, view, unit)
  if (view$model$order == 0 && !isTRUE(view$model$wander)) {
    return(told)
  }
  linked <- linked_path(view)
  path <- seen_path(view, linked)
  told <- with_rhythms(told, view, sides, linked)
  told <- with_arrivals(told, view, sides, linked, path)
  # Joined lines tell a steep stretch by its slopes.
  if (has_bends(view$model)) told else with_moves(told, view, linked, path, fit, unit)
}

#' The noise gives way to the spread where that is another thing. New lags alone can widen it, and
#' new noise that leaves it as it was is a new rhythm.
#' @param unit Number: that of the column.
#' @noRd
with_spreads <- function(told, view, unit) {
  is_own <- has_own_spread(view)
  rows <- which(told$aspect == "noise" | (is_own & told$aspect == "dynamics"))
  rows <- rows[!duplicated(told$change[rows])]
  if (length(rows) == 0 || !(is_own || isTRUE(view$model$wander))) {
    return(told)
  }
  spreads <- side_spreads(view)
  seen <- pick_rows(told, rows)
  before <- spreads$before[seen$change]
  after <- spreads$after[seen$change]
  if (!is_own) {
    # The segments of a wandering baseline may share one noise, which the band then shows.
    shared <- rows[which(abs(log(after / before)) < 1e-6)]
    return(pick_rows(told, !seq_along(told$change) %in% shared))
  }
  seen <- set_rows(seen, TRUE, aspect = "spread", name = "spread", is_clear = TRUE)
  seen[c("before", "after", "visible")] <- list(before, after, 2 * abs(after - before) / unit)
  is_visible <- (abs(log(after / before)) > log(least_spread_ratio)) %in% TRUE
  is_noise <- told$aspect == "noise"
  is_rhythm <- is_noise & view$model$order > 0 & told$change %in% seen$change[!is_visible] &
    !told$change %in% told$change[told$aspect == "dynamics"]
  told$aspect[is_rhythm] <- "rhythm"
  join_rows(pick_rows(told, told$aspect != "noise"), pick_rows(seen, is_visible))
}

#' One lag is an autocorrelation. The sum of several is nothing that can be seen.
#' @return The table, in which `before` and `after` of a rhythm are neighbours' correlations.
#' @noRd
with_rhythms <- function(told, view, sides, linked) {
  rows <- which(told$aspect %in% c("dynamics", "rhythm"))
  if (length(rows) == 0) {
    return(told)
  }
  own <- pick_rows(told, rows)
  before <- neighbour_correlations(view, linked, sides$before[own$change])
  after <- neighbour_correlations(view, linked, sides$after[own$change])
  is_plain <- own$aspect == "dynamics" & view$model$order == 1 & own$is_clear &
    pmax.int(abs(own$before), abs(own$after)) <= 1 &
    abs(own$difference) >= least_correlation_shift &
    (own$difference * (after - before) > 0) %in% TRUE
  told <- set_rows(
    told, rows[!is_plain],
    aspect = "rhythm", before = before[!is_plain], after = after[!is_plain], visible = 0
  )
  set_rows(told, rows[is_plain], aspect = "autocorrelation", name = "autocorrelation")
}

#' Under lags a new level may come slowly, or not stay
#' @noRd
with_arrivals <- function(told, view, sides, linked, path) {
  if (!is_piecewise(view)) {
    return(told)
  }
  link <- family_link(view$model$family)$linkfun
  drifts <- is_followed(view)
  is_abrupt <- view$changes$width[told$change] == 0
  for (row in which(told$aspect == "level" & told$is_clear & is_abrupt)) {
    change <- told$change[row]
    segments <- c(sides$before[change], sides$after[change])
    levels <- link(c(told$before[row], told$after[row]))
    if (drifts[segments[2]]) {
      told$is_fleeting[row] <- is_fleeting(view, path, segments, levels)
    } else {
      told$from[row] <- view$segments$end[change]
      told$to[row] <- arrival_row(view, linked, path, segments, levels)
    }
  }
  told
}

#' A sudden move takes the place of a level that tells little of it
#' @noRd
with_moves <- function(told, view, linked, path, fit, unit) {
  moves <- pick_rows(told, !duplicated(told$change) & !is_void(fit)[told$change])
  bounds <- change_indices(fit)[is_leading(is_main(fit))]
  ends <- sudden_moves(view, linked, path, moves$change, bounds)
  step <- path[ends[2, ]] - path[ends[1, ]]
  link <- family_link(view$model$family)
  levels <- pick_rows(told, told$aspect == "level" & told$is_clear)
  known <- link$linkfun(levels$after) - link$linkfun(levels$before)
  # A level is a mean and the ends of a move are single rows, so the two never quite agree.
  is_missed <- !is.na(step) & !(known[match(moves$change, levels$change)] / step > 3 / 4) %in% TRUE
  if (!any(is_missed)) {
    return(told)
  }
  moves <- set_rows(
    moves, TRUE,
    aspect = "move", name = "level", is_clear = TRUE, is_telling = TRUE, is_chief_level = FALSE,
    is_reshaped = FALSE, is_average = FALSE, probability = NA
  )
  moves[c("from", "to", "visible")] <- list(ends[1, ], ends[2, ], abs(step) / unit)
  moves[c("before", "after")] <- lapply(1:2, function(end) link$linkinv(path[ends[end, ]]))
  is_replaced <- told$aspect == "level" & told$change %in% moves$change[is_missed] &
    !is_imposed(fit)[told$change]
  join_rows(pick_rows(told, !is_replaced), pick_rows(moves, is_missed))
}
