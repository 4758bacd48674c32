# The two sides of each change in a summary. They are those of its effects. An aspect that may not
# change has none, and is then read from the baseline or the regimes.

#' @param fit A fit on its modelled rows.
#' @return Data frame: `vsbt_changes()` with the columns of `change_sides()`.
#' @noRd
sided_changes <- function(fit, level) {
  changes <- change_table(fit, level)
  sides <- change_sides(fit, changes, stats::coef(fit))
  # The columns that came later stay at the end.
  is_later <- seq_along(changes) >= match("kind", names(changes))
  plain_table(c(changes[!is_later], sides, changes[is_later]))
}

#' @param changes List from `change_table()`.
#' @param coefficients Matrix from `coef()`.
#' @return List of `level_before`, `level_after`, `noise_before` and `noise_after`, all in the units
#'   of the values.
#' @noRd
change_sides <- function(fit, changes, coefficients) {
  effects <- read_effects(fit)
  # A plain regression's baseline shows the step, and is given in the two rows beside it.
  is_plain <- changes$width == 0 & (is_piecewise(fit) && fit$model$order == 0)
  is_level <- effects$aspect == "level" & (effects$is_restated | !is_plain[effects$change])
  baseline <- if (sum(is_level) < length(is_plain)) fit_components(fit)$baseline else numeric()
  level <- list(before = baseline[changes$index], after = baseline[changes$index + 1L])
  level <- with_effect_sides(level, effects, is_level)
  is_noise <- effects$aspect == "noise" & effects$is_restated
  noise <- with_effect_sides(regime_deviations(fit, coefficients), effects, is_noise)
  if (fit$model$family == "log") {
    rows <- effects$change[is_noise]
    noise <- Map(function(noise, level) {
      replace(noise, rows, (level * sqrt(exp(noise^2) * expm1(noise^2)))[rows])
    }, noise, level)
  }
  c(name_sides(level, "level"), name_sides(noise, "noise"))
}

#' @param changes Data frame with the columns of `change_sides()`.
#' @return Data frame of `level_before`, `level_after`, `spread_before` and `spread_after`, as the
#'   sentences have them. The spread is on the scale of the model, and `NA` for counts.
#' @noRd
told_sides <- function(fit, changes) {
  effects <- read_effects(fit)
  is_own <- has_own_spread(fit)
  spread <- if (is_counted(fit) || nrow(changes) == 0) {
    list(before = rep(NA_real_, nrow(changes)), after = rep(NA_real_, nrow(changes)))
  } else if (is_own) {
    side_spreads(fit)
  } else {
    regime_deviations(fit, stats::coef(fit, type = "link"))
  }
  is_noise <- effects$aspect == "noise" & (effects$is_average | !is_own)
  spread <- with_effect_sides(spread, effects, is_noise)
  level <- list(before = changes$level_before, after = changes$level_after)
  level <- with_effect_sides(level, effects, effects$aspect == "level")
  plain_table(c(name_sides(level, "level"), name_sides(spread, "spread")))
}

regime_deviations <- function(fit, coefficients) {
  lapply(measured_sides(fit)[c("before", "after")], function(segment) {
    as.double(coefficients[fit$segments$regime[segment], match("sd", colnames(coefficients))])
  })
}

#' @param sides List of `before` and `after`, for each change.
#' @param is_used Logical: the effects that take their place.
#' @noRd
with_effect_sides <- function(sides, effects, is_used) {
  for (side in names(sides)) {
    sides[[side]][effects$change[is_used]] <- undo_link(effects[[side]], effects)[is_used]
  }
  sides
}

name_sides <- function(sides, name) stats::setNames(sides, paste0(name, "_", names(sides)))
