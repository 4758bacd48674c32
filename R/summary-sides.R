#' The level and the noise on both sides of each change
#' @param changes Data frame from `vsbt_changes()`.
#' @param coefficients Matrix from `coef()`.
#' @return List of `level_before`, `level_after`, `noise_before` and `noise_after`.
#' @noRd
change_sides <- function(fit, changes, coefficients) {
  baseline <- if (nrow(changes) > 0) reader_of(fit)$components(fit)$baseline else numeric()
  noise <- if ("sd" %in% colnames(coefficients)) unname(coefficients[, "sd"]) else NA_real_
  sides <- list(
    level_before = baseline[changes$index], level_after = baseline[changes$index + 1L],
    noise_before = noise[changes$from], noise_after = noise[changes$to]
  )
  if (is.null(fit[["effects"]])) {
    return(sides)
  }
  # Only a plain regression's baseline shows the step between two rows. Others move gradually, or
  # follow the lags or the exposure.
  is_plain <- changes$width == 0 & (fit$kind == "regression" && fit$model$order == 0)
  effects <- read_effects(fit)
  rows <- which(effects$aspect == "level" & !is_plain[effects$change])
  sides$level_before[effects$change[rows]] <- undo_link(effects$before, effects)[rows]
  sides$level_after[effects$change[rows]] <- undo_link(effects$after, effects)[rows]
  sides
}
