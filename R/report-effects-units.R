# A regressor's effect is for one unit of it. Where effects are factors, that of a tiny regressor
# overflows, and that of a huge one rounds to 1. `effects` is a list from `read_effects()`.

# Sentences give factors up to a thousandfold, and down to a hundredth of one per cent.
readable_log_factors <- c(1e-4, log(1000))

is_factor_effect <- function(effects) effects$aspect == "regressors" & effects$link != "identity"

#' @return The effects, with each unreadable factor given for the power of ten that is nearest to
#'   the deviation of its regressor. That amount, or else 1, is in the new column `per`.
#' @noRd
in_readable_units <- function(effects, fit) {
  rows <- which(is_factor_effect(effects))
  size <- pmax(abs(effects$before), abs(effects$after))[rows]
  per <- 10^round(log10(engine_regressor_units(fit)[effects$term[rows]]))
  helps <- ifelse(per < 1, size > readable_log_factors[2], size < readable_log_factors[1])
  effects$per <- replace(rep(1, length(effects$change)), rows[which(helps)], per[which(helps)])
  for (name in c("before", "after", "unit")) effects[[name]] <- effects[[name]] * effects$per
  effects
}

#' @param columns List of numeric columns, with an entry for each effect.
#' @return The columns, with `NA` and a warning for the regressors whose effect no number can hold.
#' @noRd
blank_overflows <- function(columns, effects, fit) {
  size <- pmax(abs(effects$before), abs(effects$after), abs(effects$after - effects$before))
  largest <- ifelse(is_factor_effect(effects), log(.Machine$double.xmax), .Machine$double.xmax)
  rows <- which(effects$aspect == "regressors" & !(size <= largest) %in% TRUE)
  if (length(rows) > 0) {
    first <- rows[1]
    deviation <- format(engine_regressor_units(fit)[effects$term[first]], digits = 1)
    warn_vsbt(
      sprintf(
        "The effect of one unit of `%s` is beyond the range of numbers, so it is NA.",
        effects$name[first]
      ),
      sprintf("Divide that regressor by its deviation, about %s, and fit again.", deviation),
      "overflow"
    )
  }
  lapply(columns, replace, rows, NA)
}

#' The difference that a move on the scale of the link makes
#'
#' Factors that are all but 1 would lose its digits in a subtraction.
#' @param from,to Numeric: one for each effect.
#' @noRd
linked_difference <- function(from, to, effects) {
  difference <- undo_link(to, effects) - undo_link(from, effects)
  rows <- which(is_factor_effect(effects) & abs(to - from) < 1)
  replace(difference, rows, exp(from[rows]) * expm1((to - from)[rows]))
}
