# What print() says of the doubt that the table of changes does not show.

# Models that disagree are mentioned once they hold this much of the probability together.
least_dissent <- 0.1

# A change that is not reported is mentioned from this probability on. Odds of under 3 to 1 against
# it are, by the usual scale for Bayes factors, too weak to dismiss it.
least_near_miss <- 1 / 4

# From this misfit on, an interval is twice as wide as its model would have it.
least_told_misfit <- 2

#' @return Character: lines, or none.
#' @noRd
describe_doubt <- function(fit) {
  if (is_pruned(fit) || !is.null(fit$model$idle_vary)) {
    return(describe_hint(fit))
  }
  rival <- best_rival(fit)
  doubts <- c(describe_near_miss(fit, rival), describe_rival(fit, rival), describe_misfit(fit))
  c(doubts, describe_hint(fit))
}

describe_misfit <- function(fit) {
  if (length(fit$segments$end) > 1 && isTRUE(fit[["misfit"]] >= least_told_misfit)) {
    "The residuals are not all noise; probabilities and intervals allow for that."
  }
}

#' Where no change is reported: the most probable place of one, and the rows that hold half its mass
#' @param rival List from `best_rival()`.
#' @noRd
describe_near_miss <- function(fit, rival) {
  if (length(fit$segments$end) > 1 || 1 - fit$no_change_probability < least_near_miss) {
    return(NULL)
  }
  best <- which.max(fit$probability)
  run <- shortest_runs(list(proportions(fit$probability)), best, 0.5)
  # The rival's line names the same place.
  if (identical(as.integer(rival$cuts), best)) {
    return(NULL)
  }
  times <- format_times(fit$series, fit$series$time[c(best, run)])
  place <- paste("If there is a change, it most likely comes after", times[1])
  one_line(c(if (run[2] > run[1]) sprintf("%s (%s to %s)", place, times[2], times[3]), place))
}

#' @return List: the likeliest other set of changes, with the `share` of the probability that the
#'   models which find it have, and the `terms` of the best of them. `NULL` if that is too little.
#' @noRd
best_rival <- function(fit) {
  models <- fit[["models"]]
  if (length(models) < 2) {
    return(NULL)
  }
  # Models with lags date the same change a row or two apart.
  slack <- pmax(vapply(fit$changes$mass, function(mass) 2 / sum(mass^2), 0), 2)
  others <- which(!vapply(models, models_agree, NA, models[[1]], slack))
  shares <- vapply(models[others], function(own) {
    is_alike <- vapply(models[others], models_agree, NA, own, max(slack, 2))
    sum(model_probabilities(models)[others][is_alike])
  }, 0)
  if (any(shares >= least_dissent)) {
    c(models[[others[which.max(shares)]]][c("cuts", "terms")], share = max(shares))
  }
}

#' Chains of as many regimes agree, though their best paths differ in a few brief stays
#' @param one,other Entries of `fit$models`.
#' @param slack Numeric: how far apart the same change may be dated.
#' @noRd
models_agree <- function(one, other, slack) {
  regimes <- c(chain_size(one$terms), chain_size(other$terms))
  if (!anyNA(regimes)) {
    return(regimes[1] == regimes[2])
  }
  length(one$cuts) == length(other$cuts) && all(abs(one$cuts - other$cuts) <= slack)
}

describe_rival <- function(fit, rival) {
  if (is.null(rival)) {
    return(NULL)
  }
  drifts <- isTRUE(rival$terms$wander)
  drift <- if (drifts != isTRUE(fit$model$wander)) if (drifts) "a drift and " else "no drift and "
  regimes <- chain_size(rival$terms)
  finding <- if (!is.na(regimes)) {
    paste(count_of(regimes, "regime"), "that take turns")
  } else {
    paste0(
      drift %||% if (is_chain(fit)) "no chain and ",
      describe_cuts(rival$cuts, change_indices(fit), fit$series)
    )
  }
  opening <- paste0("Other models (probability ", format_probability(rival$share), ") favour")
  one_line(paste(opening, finding), "vsbt_models()")
}

#' @param cuts,own Integer: the changes of another model, and those that are reported.
#' @return Character: wordings, the fullest first.
#' @noRd
describe_cuts <- function(cuts, own, series) {
  if (length(cuts) == 0) {
    return("no change")
  }
  count <- count_of(length(cuts), "change")
  times <- format_times(series, series$time[cuts])
  c(
    if (length(cuts) <= 3) paste0(count, ", after ", toString(times)),
    if (length(cuts) == length(own)) paste(count, "at other times"), count
  )
}

describe_hint <- function(fit) {
  if (!is.null(fit[["hint"]])) {
    sprintf("`family = \"%s\"` fits these values far better.", fit[["hint"]])
  }
}
