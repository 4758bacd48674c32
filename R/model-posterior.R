# The one posterior over models and cuts: see src/posterior/chain.h. The list of changes and the
# bars are its summaries, and the number of changes and the draws are read from it here.
#
# * `sites`: where one change may be: its best `cut`, and the `mass` of each of `rows` positions
#   from `first` on. An empty mass is even. If any model is a Markov chain, there are the regimes
#   `before` and `after` each site too, which are 0 in the other models.
# * `edges`: the `probability` that in one `chain`, after `count` changes of which the last is at
#   the site `from`, the next is at the site `to`. Site 0 is the chain's start, or its end.
# * `model`: for each chain, its entry of `fit$models`. The chains of one model are independent.
# * `weight`: the probability of each of those entries.

#' The posterior of a fit that has only summaries, in which each change stands alone
#' @param changes List, as `fit$changes`.
#' @param cuts Integer: their indices.
#' @param others Numeric, or `NULL`: for each row, the probability of any other change after it.
#' @noRd
lone_changes <- function(changes, cuts, others = NULL) {
  probability <- changes$probability
  sites <- list(cut = cuts, first = changes$first, mass = changes$mass)
  if (!is.null(others)) {
    # Cells lie within segments, and none holds as much as one change.
    cell <- findInterval(seq_along(others), cuts) + floor(2 * cumsum(others))
    rows <- Filter(function(rows) sum(others[rows]) > 1e-6, unname(split(seq_along(cell), cell)))
    mass <- lapply(rows, function(rows) others[rows])
    first <- vapply(rows, `[`, 0L, 1)
    probability <- c(probability, pmin(vapply(mass, sum, 0), 1))
    best <- first - 1L + vapply(mass, which.max, 0L)
    sites <- Map(c, sites, list(best, first, lapply(mass, proportions)))
  }
  site <- seq_along(probability)
  list(
    sites = c(sites, list(rows = lengths(sites$mass))),
    edges = list(
      chain = rep(site, each = 3), count = rep(c(0L, 0L, 1L), length(site)),
      from = c(0L, 0L, 1L) * rep(site, each = 3), to = c(0L, 1L, 0L) * rep(site, each = 3),
      probability = c(rbind(1 - probability, probability, probability))
    ),
    model = rep(1L, length(site)), weight = 1
  )
}

#' @return Numeric: the probability of 0, 1, ... changes.
#' @noRd
number_probabilities <- function(posterior) {
  ends <- lapply(posterior$edges, `[`, posterior$edges$to == 0)
  by_chain <- split(seq_along(ends$chain), factor(ends$chain, seq_along(posterior$model)))
  laws <- lapply(seq_along(posterior$weight), function(model) {
    law <- posterior$weight[model]
    fewest <- 0
    for (own in by_chain[posterior$model == model]) {
      more <- numeric(length(law) + max(ends$count[own]))
      for (edge in own) {
        at <- ends$count[edge] + seq_along(law)
        more[at] <- more[at] + ends$probability[edge] * law
      }
      # Tails that underflow would make the work grow as the square of the changes.
      held <- range(which(more > 1e-200))
      law <- more[held[1]:held[2]]
      fewest <- fewest + held[1] - 1
    }
    c(numeric(fewest), law)
  })
  Reduce(`+`, lapply(laws, function(law) c(law, numeric(max(lengths(laws)) - length(law)))))
}

#' The probability that there is neither a change nor a drift
#' @param none Numeric: for each of `fit$models`, in proportion to the chance of it and no change.
#' @noRd
stable_probability <- function(fit, none = none_by_model(fit$posterior)) {
  own <- fit[["columns"]] %||% list(fit)
  own_drifts <- any(vapply(own, function(column) any(segment_drifts(column)), NA))
  drifts <- vapply(fit[["models"]][-1], function(model) {
    terms <- model$terms
    # Lags that have not been read do as those of the reported model do.
    by_lags <- if (!is.null(model[["end"]])) any(segment_drifts(model))
    terms$wander || isTRUE(terms$unit_root) || by_lags %||% (own_drifts && terms$order > 0)
  }, NA)
  steady <- sum(none[!c(own_drifts, drifts)])
  if (steady > 0) fit$no_change_probability * steady / sum(none) else 0
}

none_by_model <- function(posterior) {
  edges <- posterior$edges
  is_empty <- edges$from == 0 & edges$to == 0
  none <- numeric(length(posterior$model))
  none[edges$chain[is_empty]] <- edges$probability[is_empty]
  of_model <- function(model) prod(none[posterior$model == model])
  posterior$weight * vapply(seq_along(posterior$weight), of_model, 0)
}

#' Segmentations that are drawn from the posterior
#' @param count Whole number: how many.
#' @param uniform Function of a whole number: so many uniform numbers.
#' @return List: the `model` of each draw, as an entry of `fit$models`; and for each change of each
#'   draw, in order, its `draw` and its `cut`; and if any is a switch of a Markov chain, the
#'   regimes `before` and `after`, as the sites have them.
#' @noRd
draw_cuts <- function(fit, count, uniform) {
  posterior <- fit$posterior
  weight <- posterior$weight
  if (is_chain(fit)) {
    # A model that was stored without its parameters cannot lend its cuts to a chain's regimes.
    weight[-1] <- weight[-1] * vapply(fit$models[-1], function(own) !is.null(own[["end"]]), NA)
    weight[1] <- max(weight[1], 1e-12)
  }
  model <- pick_within(weight, rep(1L, length(weight)), uniform(count))
  visits <- walk_chains(posterior, model, uniform)
  sites <- posterior$sites
  is_switch <- (sites[["after"]] %||% integer(length(sites$cut)))[visits$site] > 0
  placed <- place_cuts(fit, sites, lapply(visits, `[`, !is_switch), uniform)
  if (any(is_switch)) {
    placed[c("before", "after")] <- list(0L * placed$cut)
    placed <- Map(c, placed, switches_at(sites, lapply(visits, `[`, is_switch)))
    placed <- lapply(placed, `[`, order(placed$draw))
  }
  c(list(model = model), placed)
}

#' The switches of a Markov chain lie at their sites. A spell within absent rows is not listed.
#' @param visits List from `walk_chains()`.
#' @return List of `draw`, `cut`, `before` and `after`.
#' @noRd
switches_at <- function(sites, visits) {
  sorted <- order(visits$draw, sites$cut[visits$site], visits$site)
  draw <- visits$draw[sorted]
  site <- visits$site[sorted]
  is_apart <- diff(draw) != 0 | diff(sites$cut[site]) != 0
  first <- c(TRUE, is_apart)
  switches <- list(
    draw = draw[first], cut = sites$cut[site[first]], before = sites$before[site[first]],
    after = sites$after[site[c(is_apart, TRUE)]]
  )
  lapply(switches, `[`, switches$before != switches$after)
}

#' @param weight Numeric.
#' @param group Integer: for each weight, from 1 and never falling.
#' @param chance Numeric: a uniform number for each pick.
#' @param within Integer: the group of each pick.
#' @return Integer: which weights are picked.
#' @noRd
pick_within <- function(weight, group, chance, within = 1L) {
  through <- cumsum(weight / rowsum(weight, group, reorder = FALSE)[group])
  last <- cumsum(tabulate(group))
  start <- c(0L, last)[within]
  picked <- findInterval(c(0, through)[start + 1L] + chance, through) + 1L
  pmax(pmin(picked, last[within]), start + 1L)
}

#' @param model Integer: that of each draw.
#' @return List: the `draw` and the `site` of each change.
#' @noRd
walk_chains <- function(posterior, model, uniform) {
  edges <- lapply(posterior$edges, `[`, posterior$edges$probability > 0)
  # A site belongs to one chain, so only the starts need theirs.
  state_of <- function(site, count) ifelse(site == 0, -edges$chain, site + count / 2^12)
  source <- state_of(edges$from, edges$count)
  states <- sort(unique(source))
  sorted <- order(source)
  target <- match(state_of(edges$to, edges$count + 1), states)[sorted]
  edges <- lapply(c(edges, list(state = match(source, states))), `[`, sorted)
  chains <- split(seq_along(posterior$model), factor(posterior$model, seq_along(posterior$weight)))
  draw <- rep(seq_along(model), lengths(chains)[model])
  state <- match(-as.double(unlist(chains[model], use.names = FALSE)), states)
  visits <- list(draw = integer(), site = integer())
  while (length(draw) > 0) {
    edge <- pick_within(edges$probability, edges$state, uniform(length(draw)), state)
    goes_on <- edges$to[edge] > 0
    draw <- draw[goes_on]
    state <- target[edge[goes_on]]
    visits <- Map(c, visits, list(draw, edges$to[edge[goes_on]]))
  }
  visits
}

# Neighbouring sites seldom crowd each other so often.
most_placings <- 8

#' Each change falls within its site. Those that leave too few rows between them fall again.
#' @param visits List from `walk_chains()`.
#' @noRd
place_cuts <- function(fit, sites, visits, uniform) {
  draw <- visits$draw
  site <- visits$site
  cut <- integer(length(site))
  is_crowded <- rep(TRUE, length(site))
  shortest <- shortest_segment(fit)
  # Absent rows count towards a segment's length.
  places <- rows_among_holes(fit$series) %||% seq_len(NROW(fit$series$value))
  for (round in 0:most_placings) {
    again <- site[is_crowded]
    is_last <- round == most_placings
    cut[is_crowded] <- if (is_last) sites$cut[again] else fall_within(sites, again, uniform)
    sorted <- order(draw, cut)
    draw <- draw[sorted]
    site <- site[sorted]
    cut <- cut[sorted]
    rows <- places[cut[-1] + 1L] - 1L - places[cut[-length(cut)]]
    is_close <- diff(draw) == 0 & (rows < shortest | diff(cut) == 0)
    if (!any(is_close)) break
    is_crowded <- c(is_close, FALSE) | c(FALSE, is_close)
  }
  is_kept <- !c(FALSE, is_close)[seq_along(cut)]
  list(draw = draw[is_kept], cut = cut[is_kept])
}

#' The fewest rows between two changes. Rounding to the user's rows may have left the fit fewer.
#' @noRd
shortest_segment <- function(fit) {
  asked <- fit$arguments[["min_length"]] %||% if (fit$method == "search") 3 else 1
  min(asked, diff(change_indices(fit)))
}

#' @param site Integer: which of `sites`, for each change.
#' @return Integer: a position of each.
#' @noRd
fall_within <- function(sites, site, uniform) {
  chance <- uniform(length(site))
  offset <- floor(chance * sites$rows[site])
  sizes <- lengths(sites$mass)
  is_shaped <- sizes[site] > 0
  if (any(is_shaped)) {
    group <- cumsum(sizes > 0)
    own <- site[is_shaped]
    picked <- pick_within(unlist(sites$mass), rep(group, sizes), chance[is_shaped], group[own])
    offset[is_shaped] <- picked - c(0, cumsum(sizes))[own] - 1
  }
  as.integer(sites$first[site] + offset)
}
