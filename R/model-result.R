# The one result, which every model of one column has: see src/selection/result.h. Only the files
# that .ci/owners.R lists may look inside it, and all others ask them.
#
# It is in the engine's units, with regimes in the user's order:
#
# * `regimes`: the posterior of each, as a regression on the columns of `outside_design()`.
# * `lines`: what each segment is like; see src/regimes/regression/lines.h.
# * `state`: where a forecast starts, with the relative `noise_size` of the last row. If the regimes
#   follow a Markov chain, it has them all, their `transitions`, the probability of each in the
#   `last` row, the `dwell` of src/switching/path_weights.h, and whether spells start `afresh`.
# * `jumps`: the indices of the changes after which the baseline starts afresh.
# * `drift`: only if the baseline wanders: its `motion` and `kept` as in
#   src/background/wander/drift.h; the deviation of a `step` over that of a prediction; the
#   `smoothing`, whose complement is the noise's share of a prediction's variance; the last
#   `level_variance`; and the coefficients of the regressors that the lags have `carried`.
# * `blends`: only with handovers: whether each change blends its regimes in every row.
# * What the background adds, if it has that part: `season`, `stuck`, `modes`, `noise_law`,
#   `dispersion`, `bend`, and `shared_slopes`, which act before the lags see the series.
# * `rows`: only what the rest cannot give: the `path` of a wandering baseline, a handover's
#   `lean`, the relative variances `noise_size` and `level_noise`, and a chain's `membership`, which
#   only one of several columns has. A close model has none, and keeps the `gates` of its handovers
#   instead.

#' Give a fit the result of one model
#' @param fit List with the `scaling` of the input.
#' @param terms,result Lists from the engine.
#' @param regime_order Integer: the engine's regimes, in the user's order.
#' @return The fit, with that `model`, `scaling` and `result`.
#' @noRd
with_result <- function(fit, terms, result, regime_order) {
  fit$model <- c(terms, list(df = result$df))
  fit$model$season <- model_periods(terms)
  fit$scaling$value <- result$scale
  result$regimes <- result$regimes[regime_order]
  fit$result <- result[setdiff(names(result), c("df", "scale"))]
  fit
}

#' @param result List from the engine.
#' @param keeps_rows Flag: `FALSE` for a close model.
#' @return The same, less what the fit holds for itself or does not need.
#' @noRd
slim_result <- function(result, keeps_rows) {
  rows <- result$rows
  sizes <- rows[["noise_size"]] %||% 1
  result$state$noise_size <- sizes[length(sizes)]
  if (!keeps_rows && !is.null(rows[["lean"]])) result$gates <- lean_gates(rows$lean)
  result$rows <- if (keeps_rows) rows[setdiff(names(rows), c("fitted", "weights"))]
  result
}

#' @param close An entry of `fit$models`.
#' @return That model as a fit to forecast from, or `NULL` if the engine left it undescribed.
#' @noRd
close_fit <- function(fit, close) {
  if (!is.null(close[["result"]])) {
    fit$segments <- join_leaves(close$end, close$regime)
    fit$changes <- list(probability = rep(1, length(close$end) - 1))
    fit$outline <- NULL
    with_result(fit, close$terms, close$result, TRUE)
  }
}

#' The posterior of each regime in use
#' @noRd
fit_regimes <- function(fit) fit$result$regimes[seq_len(max(fit$segments$regime))]

fit_lines <- function(fit) fit$result$lines

fit_state <- function(fit) fit$result$state

#' @param fit A fit of one series, the view of one column, or a close model.
#' @return `NULL` unless the regimes follow a Markov chain. Otherwise a matrix whose rows are the
#'   Dirichlet posteriors of the move from each regime, from one time to the next.
#' @noRd
chain_transitions <- function(fit) fit_state(fit)[["transitions"]]

#' @return Flag: whether a chain has one lag, to which the first row of a spell owes nothing.
#' @noRd
starts_afresh <- function(fit) isTRUE(fit_state(fit)[["afresh"]])

#' @return `NULL`, or a matrix: the probability of each regime (columns) in each modelled row.
#' @noRd
chain_membership <- function(fit) fit$result$rows[["membership"]]

fit_jumps <- function(fit) fit$result$jumps

#' @return List, or `NULL` if the baseline does not wander.
#' @noRd
fit_drift <- function(fit) fit$result[["drift"]]

#' @return Number, or `NULL` unless the values are counted.
#' @noRd
fit_dispersion <- function(fit) fit$result[["dispersion"]]

#' @return Numeric, with an entry for each regressor, or `NULL`.
#' @noRd
shared_slopes <- function(fit) fit$result[["shared_slopes"]]

#' @return Number: 0 unless the trend is a power law. See src/background/count/bend.h.
#' @noRd
trend_bend <- function(fit) fit$result[["bend"]] %||% 0

#' @return `NULL`, or a list of each row's `lean`, and of whether each change `blends`.
#' @noRd
fit_handovers <- function(fit) {
  lean <- fit$result$rows[["lean"]]
  if (!is.null(lean)) list(lean = lean, blends = fit$result$blends)
}

#' @param lean Numeric or `NULL`, as from `fit_handovers()`.
#' @return List with an entry for each handover: its `cut`, the `slope` of its log odds from row to
#'   row, and the `shift` from the cut to where they are 0.
#' @noRd
lean_gates <- function(lean) {
  cut <- which(lean[-length(lean)] > 0 & lean[-1] < 0)
  before <- stats::qlogis(as.double(lean[cut]))
  slope <- -stats::qlogis(-as.double(lean[cut + 1])) - before
  lapply(list(cut = cut, slope = slope, shift = -before / slope), `[`, slope > 0)
}

#' A close model with the `lean` of its gates
#' @noRd
with_stored_gates <- function(fit) {
  gates <- fit$result[["gates"]]
  lean <- numeric(length(fit$series$value))
  for (gate in which(gates$cut %in% change_indices(fit))) {
    change <- match(gates$cut[gate], fit$segments$end)
    rows <- fit$segments$start[change]:fit$segments$end[change + 1]
    past <- rows - gates$cut[gate]
    own <- stats::plogis(gates$slope[gate] * (past - gates$shift[gate])) - (past > 0)
    lean[rows] <- ifelse(abs(own) > abs(lean[rows]), own, lean[rows])
  }
  if (any(lean != 0)) fit$result$rows <- list(lean = lean)
  fit
}

#' @return Numeric, or `NULL` if the lines and the lags give the baseline.
#' @noRd
stored_path <- function(fit) fit$result$rows[["path"]]

#' @return Logical: whether the baseline of each segment follows the lags or a drift.
#' @noRd
segment_drifts <- function(fit) fit_lines(fit)$drifts

#' Whether each segment is a regression in the user's values, and nothing more
#' @noRd
is_piecewise <- function(fit) !is_joint(fit) && !fit$model$wander && !is_counted(fit)

has_ar_state <- function(fit) isTRUE(fit$model$spells)

#' What a watch keeps of a fit: all that it needs to read the season and the regressors
#' @noRd
fit_background <- function(fit) {
  kept <- intersect(c("season", "shared_slopes", "dispersion"), names(fit$result))
  list(result = fit$result[kept], scaling = fit$scaling, model = fit$model["family"])
}
