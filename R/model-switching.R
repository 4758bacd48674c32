# Regimes that take turns: what a Markov chain says of them, or else what the listed segments do.

# As in src/base/priors.h: each regime is credited with one segment, of five rows.
prior_leaves <- 1
prior_stays <- 4

#' @param fit Any fit, or the view of one column.
#' @return The parts of the fit that hold a chain's state. All columns share one.
#' @noRd
chain_owner <- function(fit) if (is_joint(fit)) fit$columns[[1]] else fit

is_chain <- function(fit) !is.null(chain_transitions(chain_owner(fit)))

#' @param terms List: those of a close model, or `fit$model`.
#' @return Integer: the regimes of its chain, or `NA`.
#' @noRd
chain_size <- function(terms) as.integer(terms[["switching"]] %||% NA)

has_transitions <- function(fit) is_chain(fit) || anyDuplicated(fit$segments$regime) > 0

#' @return As from `chain_membership()`, for any fit or the view of any column.
#' @noRd
shared_membership <- function(fit) {
  fit[["membership"]] %||% chain_membership(chain_owner(fit))
}

#' A chain steps once for each distinct time, and for each absent row of a calendar
#' @return Integer: the step of each modelled row, from 1.
#' @noRd
row_steps <- function(series) {
  rows <- rows_among_holes(series) %||% seq_len(NROW(series$value))
  if (has_repeats(series)) rows - c(0L, cumsum(diff(series$position) == 0)) else rows
}

#' @return Numeric: how many steps each segment lasts, which is at least one.
#' @noRd
segment_steps <- function(fit) {
  steps <- row_steps(fit$series)
  pmax(diff(c(steps[fit$segments$start], steps[length(steps)] + 1)), 1)
}

#' @param fit A fit for which `has_transitions()`.
#' @return Matrix whose rows are the Dirichlet posteriors of the move from each regime.
#' @noRd
transition_posterior <- function(fit) {
  if (is_chain(fit)) {
    return(chain_transitions(chain_owner(fit)))
  }
  regime <- fit$segments$regime
  count <- max(regime)
  check_transitions_size(count)
  moves <- regime[-length(regime)] + count * (regime[-1] - 1L)
  posterior <- matrix(tabulate(moves, count^2), count) + prior_leaves / (count - 1)
  diag(posterior) <- rowsum(segment_steps(fit) - 1, regime) + prior_stays
  posterior
}

# A table of more pairs would take minutes, and say next to nothing of any of them.
most_paired_regimes <- 2000L

check_transitions_size <- function(regimes) {
  if (regimes > most_paired_regimes) {
    stop_vsbt(
      sprintf("The fit has %s, which are too many to pair.", count_of(regimes, "regime")),
      "Fit it with `max_regimes` or `switching`.", "size"
    )
  }
}

#' @return List with an entry for each regime: its `share` of the given rows, and the `duration` of
#'   a stay in it, in steps.
#' @noRd
regime_occupancy <- function(fit) {
  if (is_chain(fit)) {
    posterior <- transition_posterior(fit)
    return(list(
      share = colMeans(on_given_rows(shared_membership(fit), fit$series)),
      duration = rowSums(posterior) / (rowSums(posterior) - diag(posterior))
    ))
  }
  regime <- fit$segments$regime
  ends <- given_cuts(fit$series, fit$segments$end)
  list(
    share = proportions(as.double(rowsum(diff(c(0, ends)), regime))),
    duration = as.double(rowsum(segment_steps(fit), regime)) / tabulate(regime)
  )
}

#' Only the engine knows what else is in the way, such as a `vary` that leaves the regimes alike
#' @noRd
check_chain_found <- function(fit, settings) {
  wanted <- settings[["switching_regimes"]]
  is_found <- is_chain(fit) && (is.null(wanted) || wanted == max(fit$segments$regime))
  if (!isTRUE(settings[["switching"]]) || is_found) {
    return(invisible())
  }
  regimes <- if (is.null(wanted)) "regimes" else count_of(wanted, "regime")
  vary <- describe_vary(fit$arguments$vary)
  stop_vsbt(
    sprintf(
      "No model %s has %s that take turns, as `switching` asks.",
      if (is.null(vary)) "of this series" else paste("with", vary), regimes
    ),
    if (is.null(vary)) {
      "The series is too short or too even for that: lower `switching`, or drop it."
    } else {
      "Let more `vary`, or drop `switching`."
    },
    "switching"
  )
}

#' @param fit A chain.
#' @return Logical: the changes that are not just one of its switches. They were imposed, or are
#'   main where the switches are not.
#' @noRd
stands_apart <- function(fit) is_imposed(fit) | (is_main(fit) & !all(is_main(fit)))
