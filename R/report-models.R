#' The models that came close
#'
#' [vsbt()] reports the changes of one model, but averages their probabilities and bounds over all
#' with at least 1/200 of the probability of the better ones together. The reported model is the
#' most probable, unless the others outvote it on a change. To see another's changes, set its terms
#' in [update()][update.vsbt].
#'
#' @param fit A fit from [vsbt()], or fits from [vsbt_many()].
#' @return A data frame with a row for each model, the reported one first:
#'   \describe{
#'     \item{`family`, `order`, `trend`, `season`, `noise`, `wander`, `gradual`}{Its terms. `season`
#'       is its periods as text, or `NA`.}
#'     \item{`n_changes`}{How many changes it finds.}
#'     \item{`log_evidence`}{Including the prior probability of its terms.}
#'     \item{`probability`}{Among the models listed.}
#'     \item{`form`}{`"free"`, or any of: `"level only"` or `"noise only"` (what may change);
#'       `"random walk"`, `"curve"` or `"spells"` (a drift of counts that reverts); `"bends"`;
#'       `"power law"` (a trend); `"AR errors"` (lags in the errors); `"pooled"` (columns move by
#'       the same size).}
#'     \item{`switching`}{The number of regimes of a Markov chain, or `NA`. A chain's `n_changes` is
#'       that of its best path.}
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
  in_rising_order(unique(c(shared, terms$regime_periods[is_own])))
}

period_text <- function(terms) {
  periods <- model_periods(terms)
  if (length(periods) > 0) toString(signif(periods, 7)) else NA_character_
}

model_probabilities <- function(models) vapply(models, `[[`, 0, "probability")
