#' The probability of a change after each observation
#'
#' `vsbt_probability()` gives the probability of a change after each row, averaged over the
#' [close models][vsbt_models()]. Its sum over a stretch is the expected number of changes there. A
#' gradual change counts at its centre. Where the residuals show that the model fits badly,
#' probabilities fall and bounds widen, unless you gave a prior on the coefficients or noise.
#'
#' `vsbt_membership()` gives the probability that each row belongs to each regime, from the paper's
#' variational approximation. In a Markov chain it sums over all paths, so a row's listed `regime`
#' need not have its highest membership. Across a gradual change it is the share of each regime in a
#' ramp, or the probability of each if rows come from one or the other.
#'
#' @inheritParams vsbt_segments
#' @param type `"posterior"`, or `"paper"` for the paper's \eqn{1 - r_t^\top r_{t+1}}, where
#'   \eqn{r_t} is a row of the memberships. That is not calibrated: it counts doubt about a regime
#'   as change.
#' @return `vsbt_probability()`: a number for each row, the last being 0.
#'
#'   `vsbt_membership()`: a matrix of rows by regimes. For [vsbt_paper()], unused regimes come last.
#' @examples
#' fit <- vsbt(Nile)
#' round(vsbt_probability(fit)[25:31], 2)
#' round(vsbt_membership(fit)[25:31, ], 2)
#' @export
vsbt_probability <- function(fit, type = c("posterior", "paper")) {
  if (inherits(fit, "vsbt_many")) {
    return(stack_tables(fit, row_table, vsbt_probability, "probability", type = type))
  }
  fit <- check_fit(fit)
  if (check_choice(type, "type", c("posterior", "paper")) == "posterior") {
    return(given_probability(fit$probability, fit$series))
  }
  knots <- membership_knots(fit)
  membership <- shared_membership(fit) %||% membership_at(fit$variational, knots)
  # Within a run the next row has the same membership; after its last row, that of the next run.
  same <- rowSums(membership^2)[knot_of_rows(fit, knots)]
  following <- membership[-1, , drop = FALSE] * membership[-length(knots), , drop = FALSE]
  same[c(knots[-1] - 1, length(same))] <- c(rowSums(following), 1)
  given_probability(pmin(pmax(1 - same, 0), 1), fit$series)
}

#' @rdname vsbt_probability
#' @export
vsbt_membership <- function(fit) {
  if (inherits(fit, "vsbt_many")) {
    return(stack_tables(fit, membership_table))
  }
  fit <- check_fit(fit)
  if (is_chain(fit)) {
    return(on_given_rows(shared_membership(fit), fit$series))
  }
  check_membership_size(length(fit$probability), fit$variational)
  knots <- membership_knots(fit)
  rows <- on_given_rows(knot_of_rows(fit, knots), fit$series)
  membership_at(fit$variational, knots)[rows, , drop = FALSE]
}

#' Outside the bands membership is constant, so it is computed only at the start of each run.
#' A chain has no such runs.
#' @return Integer: those rows.
#' @noRd
membership_knots <- function(fit) {
  if (is_chain(fit)) {
    return(seq_along(fit$probability))
  }
  state <- fit$variational
  inner <- !is.na(state$left)
  bands <- unique(cbind(lengths(state$routing) + 1L, state$before_band + 1L)[inner, , drop = FALSE])
  knots <- sort(unique(c(1L, sequence(bands[, 1], bands[, 2]))))
  knots[knots <= length(fit$probability)]
}

knot_of_rows <- function(fit, knots) {
  rep(seq_along(knots), diff(c(knots, length(fit$probability) + 1)))
}

#' The paper's r_t: the sum over nodes of P(t reaches it, it is a leaf, it has regime k)
#' @param state List: `fit$variational`.
#' @param rows Integer.
#' @noRd
membership_at <- function(state, rows) {
  check_membership_size(length(rows), state)
  membership <- matrix(0, length(rows), length(state$regime_order))
  assignment <- state$assignment
  entries <- split(seq_along(assignment$node), factor(assignment$node, seq_along(state$left)))
  visit <- function(node, places, reach) {
    split <- state$split_probability[node]
    own <- entries[[node]]
    regimes <- assignment$regime[own]
    membership[places, regimes] <<- membership[places, regimes] +
      tcrossprod((1 - split) * reach, assignment$probability[own])
    if (is.na(state$left[node])) {
      return()
    }
    turns <- c(0, state$routing[[node]], 1)
    right <- turns[pmin(pmax(rows[places] - state$before_band[node] + 1, 1), length(turns))]
    visit(state$left[node], places[right < 1], (split * reach * (1 - right))[right < 1])
    visit(state$left[node] + 1, places[right > 0], (split * reach * right)[right > 0])
  }
  visit(1, seq_along(rows), rep(1, length(rows)))
  membership[, state$regime_order, drop = FALSE]
}

check_membership_size <- function(rows, state) {
  count <- length(state$regime_order)
  bytes <- 8 * rows * count
  if (bytes > most_paper_bytes) {
    stop_vsbt(
      sprintf("The memberships of %d regimes need %.2g GB.", count, bytes / 1e9),
      "Use vsbt_segments() and the default type of vsbt_probability().", "size"
    )
  }
}
