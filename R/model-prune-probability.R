# The probabilities of a pruned fit. It measures levels and slopes between its own stretches, and
# inherits the other aspects, so a change must be as probable as what is then said of it.

inherited_aspects <- c("noise", "dynamics", "correlation")

#' @param pruned A fit with the probabilities of the whole one.
#' @param own Numeric: those of the refit, which takes every position as given.
#' @param is_remeasured Logical: which changes have lost a neighbour.
#' @return The fit.
#' @noRd
with_own_probabilities <- function(pruned, own, is_remeasured) {
  if (!any(is_remeasured)) {
    return(pruned)
  }
  was <- pruned$changes$probability
  inherited <- pruned$inherited$effects
  whole <- aspect_chances(inherited, length(was))
  refit <- aspect_chances(fit_effects(pruned), length(was))
  # The refit also takes dropped steps for a change of noise, which must not count.
  measured <- own * ifelse(refit$any > 0, refit$measured / refit$any, 1)
  # Dropped steps blur every size a little, so a change loses only if its own no longer shows.
  shown <- read_effects(pruned)
  shown <- aspect_chances(lapply(shown, `[`, shown$is_restated), length(was))
  is_lost <- pmax(measured, shown$measured) < 0.5
  now <- was * (1 - is_lost * whole$measured * (1 - whole$inherited) * (1 - measured))
  # A change that was found had to pay for its position, so it cannot gain.
  now <- pmax(now, measured * is_imposed(pruned))
  now <- ifelse(is_remeasured & !measured_sides(pruned)$is_averaged, now, was)
  pruned$changes$probability <- now
  pruned$no_change_probability <- min(pruned$no_change_probability, 1 - now[now > was])
  # These are given that the change exists, and must not rise with it.
  shrinkage <- ifelse(now > was, was / now, 1)[inherited$change]
  pruned$inherited$effects$probability <- inherited$probability * shrinkage
  pruned
}

#' @param effects List with the `change`, `aspect` and `probability` of each.
#' @param count Integer: the number of changes.
#' @return List: for each change, if it exists, the chance that it alters `any` aspect, one that a
#'   pruned fit has `inherited`, and one that it has `measured`.
#' @noRd
aspect_chances <- function(effects, count) {
  is_inherited <- effects$aspect %in% inherited_aspects
  lapply(list(any = TRUE, inherited = is_inherited, measured = !is_inherited), function(rows) {
    change <- factor(effects$change[rows], seq_len(count))
    1 - as.vector(tapply(1 - effects$probability[rows], change, prod, na.rm = TRUE, default = 1))
  })
}

#' @param changes List, as `fit$changes`.
#' @return Numeric: the probability that one of them lies after each row.
#' @noRd
probability_of_changes <- function(changes, rows) {
  probability <- numeric(rows)
  for (change in seq_along(changes$mass)) {
    mass <- changes$mass[[change]]
    at <- changes$first[change] - 1L + seq_along(mass)
    probability[at] <- probability[at] + changes$probability[change] * mass
  }
  pmin(probability, 1)
}
