#' The models that came close
#'
#' [vsbt()] weighs many models by their evidence. It reports the changes of one,
#' and averages their probabilities and bounds over all that are listed here: those with
#' at least 1/200 of the probability of the better ones together. So a change that only
#' some of them find is not called sure. The interval of a change in the level of one series
#' allows for the sizes that the others on its scale give it.
#'
#' The reported model is the most probable, unless the others together outvote one of its
#' changes, or refute that there is none. Then it is one whose changes they bear out better.
#'
#' Each model counts with its best segmentation, summed over where each change may lie. Where
#' even the best fits badly, the gaps between them count for less: see [vsbt_probability()].
#' To see the changes of another, set its terms in [update()][update.vsbt].
#'
#' @param fit A fit from [vsbt()], or fits from [vsbt_many()].
#' @return A data frame with a row for each model, the reported one first:
#'   \describe{
#'     \item{`family`, `order`, `trend`, `season`, `noise`, `wander`, `gradual`}{Its terms.
#'       `season` is its periods as text, or `NA`.}
#'     \item{`n_changes`}{How many changes it finds.}
#'     \item{`log_evidence`}{Including the prior probability of its terms.}
#'     \item{`probability`}{Among the models listed.}
#'     \item{`form`}{`"free"` if its regimes may differ in all that `vary` allows. Otherwise how
#'       it is simpler: `"level only"`, `"random walk"`, or a random walk whose changes are of
#'       the level only or the noise only. `"curve"` is a baseline that wanders smoothly,
#'       `"bends"` one of joined lines, and `"AR errors"` has lags that leave out the regressors'
#'       terms. In a `"pooled"` one, columns change or drift by the same size.}
#'     \item{`switching`}{If its regimes follow a Markov chain, how many they are. Otherwise `NA`.
#'       A chain counts with the sum over all its paths, and `n_changes` is that of the best.}
#'   }
#' @examples
#' vsbt_models(vsbt(UKDriverDeaths))
#' @export
vsbt_models <- function(fit) {
  if (inherits(fit, "vsbt_many")) {
    return(stack_tables(fit, vsbt_models))
  }
  fit <- check_fit(fit)
  if (fit$method != "search") {
    stop_vsbt("vsbt_paper() fits one model, and weighs no others.", "Use vsbt().")
  }
  models <- fit[["models"]]
  term <- function(get, type) vapply(models, function(model) get(model$terms), type)
  plain_table(list(
    family = term(function(terms) terms$family, ""), order = term(function(terms) terms$order, 0L),
    trend = term(function(terms) terms$trend, NA), season = term(period_text, ""),
    noise = term(function(terms) terms$noise, ""), wander = term(function(terms) terms$wander, NA),
    gradual = term(function(terms) isTRUE(terms$gradual), NA),
    n_changes = lengths(lapply(models, `[[`, "cuts")),
    log_evidence = vapply(models, `[[`, 0, "score"), probability = model_probabilities(models),
    form = term(form_text, ""), switching = term(chain_size, 0L)
  ))
}

#' @param terms List: those of a model.
#' @return Flag: whether its baseline is made of joined lines.
#' @noRd
has_bends <- function(terms) !is.null(terms[["bends"]])

form_text <- function(terms) {
  shared <- terms[["shared"]]
  words <- c(
    if (isTRUE(terms$unit_root)) "random walk",
    if (isTRUE(terms$curves)) "curve",
    if (has_bends(terms)) "bends",
    if (isTRUE(terms$spells)) "spells",
    if (isTRUE(terms$pooled)) "pooled",
    if (isTRUE(terms$power_law)) "power law",
    if (isTRUE(terms$error_lags) && terms$order > 0) "AR errors",
    if ("noise" %in% shared) "level only" else if ("level" %in% shared) "noise only"
  )
  if (length(words) > 0) toString(words) else "free"
}

#' A regime's wave keeps the period that it started from, while the shared waves tune theirs
#' @noRd
model_periods <- function(terms) {
  shared <- terms[["season"]]
  is_own <- vapply(terms$regime_periods, function(own) all(abs(shared / own - 1) > 0.01), NA)
  sort(unique(c(shared, terms$regime_periods[is_own])))
}

period_text <- function(terms) {
  periods <- model_periods(terms)
  if (length(periods) > 0) toString(signif(periods, 7)) else NA_character_
}

model_probabilities <- function(models) vapply(models, `[[`, 0, "probability")
