#' Keep only the changes that matter
#'
#' Fits the same model again with only some of the changes, and searches for no others.
#' With neither `n` nor `min_size`, those are the [main changes][vsbt_changes()]. The result
#' is a whole fit, whose regimes, levels and forecasts are those of the changes that are kept.
#'
#' The changes that are kept by `n` are among those kept by any larger `n`, also when a
#' pruned fit is pruned again. [vsbt_tree()] says what it means to matter.
#'
#' Pruning only chooses among the changes that were found, and moves none. `vsbt(x, n_changes = 3)`
#' searches afresh for the best three, which need not include the best two, and finds three even
#' if the evidence is for fewer. If `n` is more than the fit has, a message of class
#' `vsbt_message_prune` says so.
#'
#' With `min_size`, each small change that is no larger than its neighbours goes first,
#' and the rest are then measured again. So a few small steps in one direction may be
#' kept as one large one. A change in the noise or the slope alone has a `size` near 0.
#'
#' What is dropped must not come back as something else. So brief episodes are left out of
#' the new fit, though they stay in its series, and segments whose levels and spreads look
#' alike share a regime. The steps that are dropped do widen a regime's `sd`, and so its
#' forecasts, but a kept change has the [effects][vsbt_effects()] on the noise, the lags and the
#' correlation that it had. Its level is measured again, and is no less sure than it was.
#'
#' A kept change has the position, bounds and width that it had, and stays main or minor. The
#' ranks keep their order, and changes that were `known` are always kept.
#' Where a neighbour is dropped, a change is measured
#' between the longer stretches, and its probability follows: it falls if they are alike, and that
#' of a `known` change rises if it now stands for a step nearby. The `log_evidence`
#' takes the kept changes as given, so it does not compare with that of a search.
#' [update()][update.vsbt] searches afresh.
#'
#' The switches of a Markov chain are all main or none, so by default all are kept and the fit is
#' returned as it is, or all go but those that were `known` or changed the pattern. A fit that has
#' lost any is no chain: it has the changes that are left, and forecasts from its last regime. For
#' the few changes that matter most, prune a fit with `switching = FALSE`; for fewer regimes, lower
#' `switching`.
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
#'
#' # A burst is no main change.
#' x <- vsbt_simulate(c(200, 4, 200, 200), levels[c(1, 4, 1, 2)], seed = 1)
#' vsbt_prune(vsbt(x))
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
