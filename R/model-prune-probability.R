# The probabilities of a pruned fit. It measures levels and slopes between its own stretches, and
# inherits the other aspects, so a change must be as probable as what is then said of it.

#' @param pruned A fit with the probabilities of the whole one, and what it inherits.
#' @param refit The same before that. It takes every position as given.
#' @param inherited List from `kept_effects()`.
#' @param is_remeasured Logical: which changes have lost a neighbour.
#' @return The fit.
#' @noRd
with_own_probabilities <- function(pruned, refit, inherited, is_remeasured) {
  if (!any(is_remeasured)) {
    return(pruned)
  }
  was <- pruned$changes$probability
  whole <- aspect_chances(inherited, length(was))
  own <- aspect_chances(fit_effects(refit), length(was))
  # The refit also takes dropped steps for a change of noise, which must not count.
  measured <- refit$changes$probability * ifelse(own$any > 0, own$measured / own$any, 1)
  # Dropped steps blur every size a little, so a change loses only if its own no longer shows.
  shown <- read_effects(pruned)
  sizes <- effect_sizes(shown, 0.95)
  shown <- lapply(shown, `[`, which(shown$is_restated & (sizes$lower > 0 | sizes$upper < 0)))
  is_lost <- pmax(measured, aspect_chances(shown, length(was))$measured) < 0.5
  now <- was * (1 - is_lost * whole$measured * (1 - whole$inherited) * (1 - measured))
  # A change that was found had to pay for its position, so it cannot gain.
  now <- pmax(now, measured * is_imposed(pruned))
  now <- ifelse(is_remeasured & !measured_sides(pruned)$is_averaged, now, was)
  pruned$changes$probability <- now
  pruned$no_change_probability <- min(pruned$no_change_probability, 1 - now[now > was])
  pruned$stable_probability <- min(pruned$stable_probability, pruned$no_change_probability)
  # These are given that the change exists, and must not rise with it.
  effects <- pruned$effects
  shrinks <- effects$aspect %in% inherited_aspects & (now > was)[effects$change]
  shrinkage <- ifelse(shrinks, (was / now)[effects$change], 1)
  pruned$effects$probability <- effects$probability * shrinkage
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
