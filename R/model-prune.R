#' Keep only the changes that matter
#'
#' Fits the same model with only some of its changes: by default the [main ones][vsbt_changes()].
#' `known` changes are always kept. Pruning moves no change, whereas `vsbt(x, n_changes = 3)` and
#' [update()][update.vsbt] search afresh.
#'
#' A kept change keeps its bounds, width, order of rank and `main`, and its effects on the noise,
#' lags and correlation. Its level and probability are measured again between the longer segments.
#' Episodes are left out of the fit, but dropped steps widen a regime's `sd` and forecasts. The
#' `log_evidence` does not compare with that of a search.
#'
#' By default a Markov chain is returned as it is if its switches are main, and otherwise keeps only
#' `known` changes and those of kind `"pattern"`. A fit that loses a switch is no longer a chain. To
#' find the few largest changes, prune a fit with `switching = FALSE`.
#'
#' @param fit A fit from [vsbt()], or the fits of [vsbt_many()].
#' @param n `NULL`, or the most changes to keep, by [rank][vsbt_tree()]. A larger `n` keeps those of
#'   a smaller one. More than the fit has gives a message of class `vsbt_message_prune`.
#' @param min_size `NULL`, or the least absolute `size` in [vsbt_changes()], applied after `n`. The
#'   smallest go first and the rest are measured again, so small steps may be kept as one. A change
#'   of noise or slope alone has a size near 0.
#' @return A fit of the same class.
#' @examples
#' levels <- lapply(c(0, 3, 0, 20, 23), function(level) list(intercept = level))
#' fit <- vsbt(vsbt_simulate(rep(60, 5), levels, seed = 1))
#' vsbt_prune(fit, 2)
#' vsbt_prune(fit, min_size = 10)
#' @export
vsbt_prune <- function(fit, n = NULL, min_size = NULL) {
  if (!inherits(fit, "vsbt_many")) fit <- check_fit(fit)
  check_pruning(n, min_size)
  is_many <- inherits(fit, "vsbt_many")
  pruned <- if (is_many) map_fits(fit, prune_fit, n, min_size) else prune_fit(fit, n, min_size)
  if (is_number(n)) inform_of_fewer(if (is_many) fit else list(fit), n, is_many)
  pruned
}

#' Pruning cannot add a change
#' @param fits List of fits, before they were pruned.
#' @noRd
inform_of_fewer <- function(fits, n, is_many) {
  counts <- vapply(fits, function(fit) length(change_indices(check_fit(fit))), 0L)
  if (all(counts >= n)) {
    return(invisible())
  }
  cause <- if (is_many) {
    sprintf("Fewer than %s in: %s.", count_of(n, "change"), list_names(names(fits)[counts < n]))
  } else {
    sprintf("The fit has %s, not %s.", count_of(counts, "change"), format_count(n))
  }
  cure <- sprintf("Pruning adds none: to get %s, fit with `n_changes = %d`.", format_count(n), n)
  inform_vsbt(paste(cause, cure, sep = "\n"), "prune")
}

prune_fit <- function(fit, n, min_size) {
  if (fit$method != "search") {
    stop_vsbt(
      "A fit from vsbt_paper() does not rank its changes, so it cannot be pruned.",
      "Fit the series with vsbt(), or lower `max_depth`."
    )
  }
  kept <- change_ranks(fit) <= (n %||% Inf) | is_imposed(fit)
  if (is.null(n) && is.null(min_size)) kept <- is_main(fit)
  if (!all(kept)) fit <- keep_changes(fit, kept)
  while (!is.null(min_size)) {
    dropped <- smallest_changes(fit, min_size)
    if (!any(dropped)) break
    fit <- keep_changes(fit, !dropped)
  }
  fit
}

check_pruning <- function(n, min_size) {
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

#' @param kept Logical, for each change.
#' @return The fit of the same model with just those changes.
#' @noRd
keep_changes <- function(fit, kept) {
  changes <- lapply(fit$changes[c("probability", "first", "mass", "width")], `[`, kept)
  segments <- group_segments(fit, cumsum(c(1L, kept)))
  is_joined <- segments$first < segments$last
  settings <- settings_with_cuts(fit, change_indices(fit)[kept])
  settings$known_widths <- changes$width
  settings$known_ranks <- order(order(!is_imposed(fit)[kept], change_ranks(fit)[kept]))
  settings$known_regimes <- pruned_regimes(fit, segments, settings$max_regimes)
  settings$known_roles <- replace(fit$outline$role[segments$first], is_joined, "lasting")
  settings$known_grades <- as.character(fit$outline$grade[kept])
  set_aside <- dropped_episodes(fit, kept)
  series <- fit$series
  series$value[row(as.matrix(series$value)) %in% set_aside] <- NA
  pruned <- refit <- fit_series(series, settings, fit$arguments)
  pruned$changes[names(changes)] <- changes
  pruned$model$automatic <- fit$model$automatic
  pruned$model$idle_vary <- fit$model[["idle_vary"]]
  of_the_series <- c("no_change_probability", "stable_probability")
  for (part in c("series", "observed", "known", of_the_series, "hint", "call")) {
    pruned[[part]] <- fit[[part]]
  }
  pruned$pruned_from <- fit$pruned_from %||% length(kept)
  pruned$set_aside <- set_aside
  inherited <- kept_effects(fit, kept)
  pruned$effects <- inherit_effects(pruned, inherited)
  is_remeasured <- is_joined[-1] | is_joined[-length(is_joined)]
  pruned <- with_own_probabilities(pruned, refit, inherited, is_remeasured)
  pruned$tree[c("own_worth", "worth")] <- kept_worths(fit, pruned, is_remeasured)
  pruned$probability <- probability_of_changes(pruned$changes, NROW(series$value))
  pruned$posterior <- lone_changes(pruned$changes, change_indices(pruned))
  pruned
}

#' @return Integer: the rows of the passing segments that join a lasting one, or did before.
#' @noRd
dropped_episodes <- function(fit, kept) {
  passes <- segment_roles(fit) == "passing"
  joined <- cumsum(c(1L, kept))
  dropped <- lapply(fit$segments, `[`, passes & joined %in% joined[!passes])
  sort(c(fit[["set_aside"]], rows_within(dropped)))
}

#' A kept change is worth what it was, but is no longer raised to those that were dropped
#' @inheritParams with_own_probabilities
#' @return List of the pruned tree's `own_worth` and `worth`.
#' @noRd
kept_worths <- function(fit, pruned, is_remeasured) {
  tree <- pruned$tree
  own <- fit$tree$own_worth[match(tree$split, fit$tree$split)]
  is_given <- tree$split %in% fit$known
  is_new <- is_given & tree$split %in% change_indices(pruned)[is_remeasured]
  own[is_new] <- tree$evidence[is_new]
  lowest_first <- setdiff(order(-tree$rank, na.last = NA), which(is_given))
  list(own, replace(own, lowest_first, cummax(own[lowest_first])))
}
