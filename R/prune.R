#' Keep only the changes that matter
#'
#' Fits the same model again with only some of the changes, and searches for no others.
#' The result is a whole fit, whose regimes, effects and forecasts are those of the
#' changes that are kept.
#'
#' The changes that are kept by `n` are among those kept by any larger `n`, also when a
#' pruned fit is pruned again. [vsbt_tree()] says what it means to matter.
#'
#' With `min_size`, each small change that is no larger than its neighbours goes first,
#' and the rest are then measured again. So a few small steps in one direction may be
#' kept as one large one. A change in the noise or the slope alone has a `size` near 0.
#'
#' A kept change has the position, probability, bounds and width that it had, and the
#' ranks keep their order. Changes that were `known` are always kept. The `log_evidence`
#' takes the kept changes as given, so it does not compare with that of a search.
#' [update()][update.vsbt] searches afresh.
#'
#' @param fit A fit from [vsbt()], or the fits of [vsbt_many()].
#' @param n `NULL`, or a whole number: the most changes to keep.
#' @param min_size `NULL`, or a number in the units of the series: the least that the
#'   level must move, up or down, as in the `size` of [vsbt_changes()]. With `n` too, it
#'   holds for those of the best `n` that are kept.
#' @return A fit of the same class.
#' @examples
#' levels <- lapply(c(0, 3, 0, 20, 23), function(level) list(intercept = level))
#' fit <- vsbt(vsbt_simulate(rep(60, 5), levels, seed = 1))
#' vsbt_changes(fit)[c("index", "size", "rank")]
#' vsbt_prune(fit, 2)
#' vsbt_prune(fit, min_size = 10)
#' @export
vsbt_prune <- function(fit, n = NULL, min_size = NULL) {
  if (!inherits(fit, "vsbt_many")) fit <- check_fit(fit)
  check_pruning(n, min_size)
  if (inherits(fit, "vsbt_many")) {
    return(map_fits(fit, vsbt_prune, n = n, min_size = min_size))
  }
  if (fit$method != "search") {
    stop_vsbt(
      "A fit from vsbt_paper() does not rank its changes, so it cannot be pruned.",
      "Fit the series with vsbt(), or lower `max_depth`."
    )
  }
  # An older fit gets its ranks and sizes from a refit.
  if (is.null(fit$tree$rank)) fit <- keep_changes(fit, TRUE)
  kept <- change_ranks(fit) <= (n %||% Inf) | is_imposed(fit)
  if (!all(kept)) fit <- keep_changes(fit, kept)
  while (!is.null(min_size)) {
    dropped <- smallest_changes(fit, min_size)
    if (!any(dropped)) break
    fit <- keep_changes(fit, !dropped)
  }
  fit
}

check_pruning <- function(n, min_size) {
  if (is.null(n) && is.null(min_size)) {
    stop_vsbt("Nothing says which changes to keep.", "Give `n`, `min_size` or both.")
  }
  if (!is.null(n) && !identical(n, Inf)) check_count(n, "n")
  if (!is.null(min_size) && (!is_number(min_size) || min_size < 0)) {
    stop_argument("min_size", "a number of 0 or more", min_size)
  }
}

is_imposed <- function(fit) change_indices(fit) %in% fit$known

#' @return Logical: the changes under `min_size` that are smaller than both their neighbours.
#' @noRd
smallest_changes <- function(fit, min_size) {
  size <- abs(change_kinds(fit)$size)
  size[is.na(size)] <- 0
  size[is_imposed(fit)] <- Inf
  # Among equal sizes every other one goes, so that a long run of them takes few rounds.
  place <- order(order(size, seq_along(size) %% 2))
  size < min_size & place < c(Inf, place[-length(place)]) & place < c(place[-1], Inf)
}

#' @param kept Logical: for each change, or one for all.
#' @return The fit of the same model with just those changes.
#' @noRd
keep_changes <- function(fit, kept) {
  kept <- rep_len(kept, length(change_indices(fit)))
  changes <- lapply(fit$changes[c("probability", "first", "mass", "width")], `[`, kept)
  ranks <- change_ranks(fit)[kept]
  settings <- settings_with_cuts(fit, change_indices(fit)[kept])
  settings$known_ranks <- if (!anyNA(ranks)) order(order(ranks))
  settings$known_widths <- changes$width
  pruned <- fit_series(fit$series, settings, complete_arguments(fit$arguments))
  pruned$changes[names(changes)] <- changes
  pruned$probability <- probability_of_changes(changes, NROW(fit$series$value))
  pruned$model$automatic <- fit$model$automatic
  for (part in c("known", "no_change_probability", "hint", "call")) pruned[[part]] <- fit[[part]]
  pruned$pruned_from <- fit$pruned_from %||% length(kept)
  pruned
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
