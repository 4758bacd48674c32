#' The level and the noise on both sides of each change
#' @param changes Data frame from `vsbt_changes()`.
#' @param coefficients Matrix from `coef()`.
#' @return List of `level_before`, `level_after`, `noise_before` and `noise_after`.
#' @noRd
change_sides <- function(fit, changes, coefficients) {
  baseline <- if (nrow(changes) > 0) fit_components(fit)$baseline else numeric()
  sides <- c(
    list(level_before = baseline[changes$index], level_after = baseline[changes$index + 1L]),
    noise_sides(fit, coefficients)
  )
  if (is.null(fit[["effects"]])) {
    return(sides)
  }
  # Only a plain regression's baseline shows the step between two rows. Others move gradually, or
  # follow the lags or the exposure.
  is_plain <- changes$width == 0 & (is_piecewise(fit) && fit$model$order == 0)
  effects <- read_effects(fit)
  rows <- which(effects$aspect == "level" & (effects$is_restated | !is_plain[effects$change]))
  sides$level_before[effects$change[rows]] <- undo_link(effects$before, effects)[rows]
  sides$level_after[effects$change[rows]] <- undo_link(effects$after, effects)[rows]
  sides
}

#' @return List of `noise_before` and `noise_after`: the `sd` of the regimes that each change is
#'   measured between, or of the values where they are averaged.
#' @noRd
noise_sides <- function(fit, coefficients) {
  if (!is.null(fit[["inherited"]]$noise)) {
    return(fit$inherited$noise)
  }
  noise <- if ("sd" %in% colnames(coefficients)) unname(coefficients[, "sd"]) else NA_real_
  sides <- measured_sides(fit)
  stretches <- main_stretches(fit)
  values <- replace(fit$series$value, passing_rows(fit), NA)
  lapply(list(noise_before = sides$before, noise_after = sides$after), function(segment) {
    spreads <- vapply(stretch_numbers(fit)[segment[sides$is_averaged]], function(stretch) {
      mean_and_sd(values[stretches$start[stretch]:stretches$end[stretch]])[2]
    }, 0)
    replace(noise[fit$segments$regime[segment]], sides$is_averaged, spreads)
  })
}

#' The two sides of every change as the sentences have them
#' @param changes Data frame with the columns of `change_sides()`.
#' @return Data frame of `level_before`, `level_after`, `spread_before` and `spread_after`. The
#'   spread is on the scale of the model, and `NA` for counts.
#' @noRd
told_sides <- function(fit, changes) {
  sides <- measured_sides(fit)
  is_own <- has_own_spread(fit)
  spreads <- if (is_counted(fit) || nrow(changes) == 0) {
    rep(NA_real_, length(fit$segments$end))
  } else if (is_own) {
    segment_spreads(fit)
  } else {
    unname(stats::coef(fit, type = "link")[fit$segments$regime, "sd"])
  }
  table <- c(
    changes[c("level_before", "level_after")],
    list(spread_before = spreads[sides$before], spread_after = spreads[sides$after])
  )
  if (is.null(fit[["effects"]])) {
    return(plain_table(table))
  }
  effects <- read_effects(fit)
  has_noise <- sides$is_averaged | (!is_own & table$spread_before != table$spread_after)
  rows <- list(
    level = which(effects$aspect == "level"),
    spread = which(effects$aspect == "noise" & has_noise[effects$change])
  )
  for (name in names(table)) {
    part <- strsplit(name, "_")[[1]]
    own <- rows[[part[1]]]
    table[[name]][effects$change[own]] <- undo_link(effects[[part[2]]], effects)[own]
  }
  plain_table(table)
}
