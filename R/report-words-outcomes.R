# How a change in the first lag of single trials is told.

#' @param told Data frame from `candidate_effects()`.
#' @noRd
as_dependence <- function(told) {
  set_rows(told, told$aspect == "dynamics", aspect = "dependence", name = "dependence")
}

#' @param effect List: one row of `told_effects()`.
#' @param subject String.
#' @noRd
describe_dependence <- function(subject, effect) {
  sides <- c(effect$before, effect$after)
  # By Cohen's rule, a correlation below 0.3 is a small one.
  kinds <- c("alternation", "little or none", "runs")[findInterval(sides, c(-0.3, 0.3)) + 1]
  numbers <- sprintf("%.2f", round(sides, 2) + 0)
  sprintf(
    "%s %s%s (autocorrelation %s to %s)", subject,
    if (effect$is_clear) "changed" else "may have changed",
    if (kinds[1] != kinds[2]) sprintf(" from %s to %s", kinds[1], kinds[2]) else "",
    numbers[1], numbers[2]
  )
}
