#' Draws from the posterior
#'
#' Each draw takes one of the [close models][vsbt_models()], a set of changes, and then the
#' parameters and the baseline given those. So any question about them is answered by counting
#' draws: whether one series broke before another, or how far a level fell in all.
#' [simulate()][simulate.vsbt] draws new series from the reported fit instead.
#'
#' @section How they are drawn:
#' The models and the changes come from the posterior that [vsbt_changes()] and
#' [vsbt_probability()] summarise. A draw may move, drop and add changes. Given those that are
#' reported, the draws centre on the baseline of [vsbt_components()], whose band is their quantiles.
#'
#' * Each segment has its own line, as in [vsbt_effects()], with a variance that allows for
#'   autocorrelation, outliers and regressors. Lines stay joined at a bend, and blend across a
#'   gradual change.
#' * A regime that comes back has the same noise. It has the same rate too, if the regimes of
#'   counts differ in nothing else.
#' * If the regimes follow a Markov chain, a draw is a path of the chain, whose spells may be as
#'   short as a row. Each regime has one line and one noise in it, from all the rows that the path
#'   gives it.
#' * A baseline that wanders or curves is drawn whole, by a simulation smoother. Where AR terms
#'   carry it, as in a share price, each row is their prediction, give or take one step of the walk.
#' * Counts and proportions are taken to be normal on the scale of their link. The season, the
#'   speed of a drift and the dispersion stay as they were estimated.
#' * Several columns share the changes of a draw, and are otherwise drawn apart. Their parameters
#'   are always those of the reported model, as are those of a very long series, for which a fit
#'   keeps only the changes of its close models.
#'
#' @inheritParams vsbt_effects
#' @param n Whole number: how many draws.
#' @param what `"segments"` or `"baseline"`.
#' @param seed `NULL` uses the random stream. A whole number gives the same draws each time, and
#'   leaves the stream as it was, as in [stats::simulate()].
#' @return For `"segments"`, a data frame with a row for each segment of each draw. For several
#'   series it is long, and starts with `series`.
#'   \describe{
#'     \item{`draw`}{From 1 to `n`.}
#'     \item{`start`, `end`, `start_time`, `end_time`}{As in [vsbt_segments()]. Each `end` but the
#'       last of a draw is the `index` of a change.}
#'     \item{`regime`}{The reported regimes keep their numbers. Higher numbers are regimes that the
#'       report lacks, and mean nothing from one draw to the next.}
#'     \item{`level`}{The baseline in the middle of the segment, or its mean if it drifts. For
#'       counts and proportions it is the rate.}
#'     \item{`slope`}{The rise of the baseline from its first row to its last, in the units of
#'       [vsbt_trends()]. It is 0 in a model with neither a trend nor a drift.}
#'     \item{`noise`}{The standard deviation of what earlier values do not predict, as in
#'       [vsbt_effects()]: a fraction of the level if the reported model is on a log scale. For
#'       counts it is that of a count at this level, with the mean exposure or trials.}
#'   }
#'
#'   For `"baseline"`, a matrix of draws by rows, with the columns `baseline[1]`, `baseline[2]` and
#'   so on, which the \pkg{posterior} package takes as it is. For several columns they are
#'   `baseline[row,column]`. The fits of [vsbt_many()] give a list of such matrices.
#'
#'   More than ten million segments, or a hundred million values of the baseline, are refused.
#' @inheritSection vsbt_format Times in a report
#' @examples
#' fit <- vsbt(Nile)
#' draws <- vsbt_draws(fit, seed = 1)
#' head(draws)
#'
#' # Had the flow changed by 1898?
#' mean(draws$end_time[draws$start == 1] <= 1898)
#'
#' # How much lower was it in 1970 than in 1871?
#' baseline <- vsbt_draws(fit, what = "baseline", seed = 1)
#' quantile(baseline[, 1] - baseline[, 100], c(0.025, 0.5, 0.975))
#' @export
vsbt_draws <- function(fit, n = 1000, what = "segments", seed = NULL) {
  is_many <- inherits(fit, "vsbt_many")
  fit <- if (is_many) open_fits(fit) else check_fit(fit)
  n <- check_count(n, "n", 1)
  what <- check_choice(what, "what", c("segments", "baseline"))
  check_draws_size(if (is_many) fit else list(fit), n, what)
  draw <- if (what == "segments") segment_draws else baseline_draws
  each <- if (what == "segments") stack_tables else each_fit
  with_seed(seed, draws <- if (is_many) each(fit, draw, n) else draw(fit, n))
  draws
}

#' @param fits List of fits.
#' @noRd
check_draws_size <- function(fits, count, what) {
  each <- sum(vapply(fits, function(fit) {
    if (what == "baseline") {
      return(as.double(length(given_series(fit$series)$value)))
    }
    cuts <- lengths(lapply(fit$models, `[[`, "cuts"))
    as.double(max(cuts + 1, length(fit$segments$end)) * NCOL(fit$series$value))
  }, 0))
  # A segment takes about ten numbers.
  most <- most_rows / if (what == "baseline") 1 else 10
  if (each * count > most) {
    stop_vsbt(
      sprintf(
        "%s draws of the %s would need %.2g GB.", format(count, big.mark = ","), what,
        8 * most_rows / most * each * count / 1e9
      ),
      c(
        sprintf("Lower `n` to %d or less, and call again for more.", max(most %/% each, 1)),
        if (what == "baseline") "vsbt_components() gives a band for the baseline at any length."
      ), "size"
    )
  }
}

segment_draws <- function(fit, count) {
  cuts <- draw_cuts(fit, count, stats::runif)
  table <- if (is_joint(fit)) stack_columns(fit, draw_segments, cuts) else draw_segments(fit, cuts)
  table <- with_given_cuts(table, fit$series)
  time <- given_series(fit$series)$time
  times <- list(start_time = time[table$start], end_time = time[table$end])
  plain_table(append(table, times, match("end", names(table))))
}

baseline_draws <- function(fit, count) {
  draws <- each_view(fit, draw_baseline, draw_cuts(fit, count, stats::runif))
  index <- seq_len(ncol(draws[[1]]))
  if (is_joint(fit)) index <- paste0(index, ",", rep(seq_along(draws), each = length(index)))
  draws <- if (is_joint(fit)) do.call(cbind, draws) else draws[[1]]
  dimnames(draws) <- list(NULL, paste0("baseline[", index, "]"))
  draws
}
