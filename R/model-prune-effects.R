# A pruned fit takes the steps that it dropped for noise, persistence and correlation, so it keeps
# the whole fit's word on those. Its levels are its own, but are no less sure than they were.

inherited_aspects <- c("noise", "dynamics", "correlation")
# A difference of so many standard errors is probably a change, even in a hundred thousand rows.
clear_errors <- 4

#' @param kept Logical, for each change.
#' @return List: the rows of `read_effects()` for those changes, numbered anew.
#' @noRd
kept_effects <- function(fit, kept) {
  effects <- read_effects(fit)
  effects <- lapply(effects, `[`, kept[effects$change])
  effects$change <- cumsum(kept)[effects$change]
  effects
}

#' @param pruned The refit.
#' @param whole List from `kept_effects()`, in the user's units.
#' @return Its table `effects`, in the engine's units, with what it inherits.
#' @noRd
inherit_effects <- function(pruned, whole) {
  table <- pruned$effects
  # An average over its own stretches stands.
  rows <- match(effect_keys(whole), replace(effect_keys(table), table$is_average, NA))
  whole <- lapply(whole, `[`, !is.na(rows))
  rows <- rows[!is.na(rows)]
  is_whole <- whole$aspect %in% inherited_aspects
  pruned$effects$is_average[rows[is_whole]] <- whole$is_average[is_whole]
  own <- read_effects(pruned)
  own <- lapply(own, `[`, match(effect_keys(whole), effect_keys(own)))
  error <- effect_errors(whole)$difference
  is_surer <- whole$aspect == "level" & (error < effect_errors(own)$difference) %in% TRUE
  is_clear <- abs(own$after - own$before) >=
    pmin(abs(whole$after - whole$before), clear_errors * error)

  table <- pruned$effects
  put <- function(name, values, is_put) replace(table[[name]], rows[is_put], values[is_put])
  for (side in c("before", "after")) {
    table[[side]] <- put(side, table[[side]][rows] + whole[[side]] - own[[side]], is_whole)
  }
  for (name in c("variance_before", "variance_after", "variance")) {
    table[[name]] <- put(name, whole[[name]] * (whole$unit / own$unit)^2, is_whole | is_surer)
  }
  table$df <- put("df", whole$df, is_whole | is_surer)
  is_likelier <- is_surer & is_clear %in% TRUE & whole$probability > own$probability
  table$probability <- put("probability", whole$probability, is_whole | is_likelier)
  table$is_restated[rows[is_whole | is_surer]] <- TRUE
  table
}
