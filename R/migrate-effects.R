# The effects of an old fit. Format 1 stored none. Format 3 stored those between neighbouring
# segments, and measured a main change again when it was read, if what lasts lay further off.

#' @param held The fit from `held_fit()`.
#' @return The table `effects`.
#' @noRd
old_effects <- function(fit, held) {
  new <- held_effects(fit, held)
  old <- fit[["effects"]]
  if (is.null(old)) {
    return(new)
  }
  old$is_restated <- old$is_average <- logical(length(old$change))
  if (is.null(fit[["outline"]])) {
    return(old)
  }
  sides <- measured_sides(fit)
  is_remote <- (sides$is_averaged | sides$after - sides$before > 1)[old$change]
  rows <- match(effect_keys(old), effect_keys(new))
  lapply(stats::setNames(nm = names(new)), function(name) {
    replace(old[[name]], is_remote, new[[name]][rows[is_remote]])[!is_remote | !is.na(rows)]
  })
}

#' Those of the refit, in the old fit's units. Its regimes may have other waves.
#' @noRd
held_effects <- function(fit, held) {
  effects <- lapply(held$effects, `[`, held$effects$aspect != "season")
  scale_of <- function(one, part) {
    vapply(column_views(one), function(view) view$scaling$value[[part]], 0)[effects$column]
  }
  ratio <- scale_of(held, "unit") / scale_of(fit, "unit")
  shift <- (scale_of(held, "centre") - scale_of(fit, "centre")) / scale_of(fit, "unit")
  shift <- (effects$aspect == "level") * shift + (effects$aspect == "noise") * log(ratio)
  ratio[!effects$aspect %in% c("level", "slope", "regressors")] <- 1
  sides <- c("before", "after")
  variances <- c("variance_before", "variance_after", "variance")
  effects[sides] <- lapply(effects[sides], function(side) side * ratio + shift)
  effects[variances] <- lapply(effects[variances], `*`, ratio^2)
  effects
}
