#' The probability of a change after each observation
#'
#' `vsbt_probability()` gives the bars of [plot()][plot.vsbt]: a change that is sure but hard to
#' place spreads its probability over several rows. `vsbt_membership()` gives the probability
#' that each row belongs to each regime.
#'
#' @section What each number is:
#' The default type is read from the posterior over the close models of [vsbt_models()] and
#' their segmentations, with every coefficient and noise level integrated out. So are the
#' `probability` and the bounds of [vsbt_changes()], [vsbt_number()], [vsbt_draws()] and the
#' credible band of [vsbt_components()]. The sum over a stretch is the expected number of changes
#' in it, listed or not. For a gradual change it is the centre that counts.
#'
#' No model is quite right, and one that is wrong can be sure of its own flaws. So the residuals
#' are tested, and the evidence counts for less by as much as they fail: probabilities fall, and
#' bounds widen. If you give the prior of the coefficients or the noise, the posterior is that
#' model's own. `vignette("model", package = "vsbt")` has the method, and
#' `vignette("benchmarks", package = "vsbt")` measures how well it holds up.
#'
#' `type = "paper"` is the paper's \eqn{1 - r_t^\top r_{t+1}}, where \eqn{r_t} is a
#' row of `vsbt_membership()`. It treats neighbouring times as independent, so it
#' counts doubt about a segment's regime as change, and it is not calibrated. The
#' memberships, [vsbt_elbo()] and the `split_probability` of [vsbt_tree()] are the
#' paper's too, and come from its variational approximation.
#'
#' If the regimes follow a Markov chain, the memberships are the chain's: sums over all its paths,
#' given the rows before and after. The listed segments are the one most probable path, so a row's
#' `regime` need not be that of its highest membership.
#'
#' @section Gradual changes:
#' One regime may hand over to the next through a logistic gate, whose share of the new
#' regime rises from 10% to 90% over the `width` of [vsbt_changes()]. If each row is
#' drawn from one regime or the other, as in a staged rollout, its membership is the
#' probability of each given its value. If the rows lie between the two, as on a ramp,
#' it is the gate's share.
#'
#' @inheritParams vsbt_segments
#' @param type `"posterior"` or `"paper"`.
#' @return `vsbt_probability()`: numeric, one value for each row, the last being 0.
#'
#'   `vsbt_membership()`: a matrix with the probability of each regime (columns) at
#'   each row. For [vsbt_paper()], the regimes in use are followed by the idle ones.
#' @inheritSection vsbt_format Times in a report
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
