#' Draws from the posterior
#'
#' Each draw takes one of the [close models][vsbt_models()], a set of changes, and then the
#' parameters and the baseline. Count draws to answer questions such as whether one series changed
#' before another. [simulate()][simulate.vsbt] draws new series instead.
#'
#' Counts and proportions are taken as normal on the scale of their link. The season, the speed of a
#' drift and the dispersion stay as estimated. Several columns share a draw's changes, and are
#' otherwise independent. Their parameters, and those of a very long series, always come from the
#' reported model.
#'
#' @inheritParams vsbt_effects
#' @param n How many draws.
#' @param what `"segments"` or `"baseline"`.
#' @param seed `NULL` uses the random stream. A whole number gives the same draws each time, and
#'   leaves the stream alone.
#' @return For `"segments"`, a data frame with a row for each segment of each draw, after `series`
#'   if there are several:
#'   \describe{
#'     \item{`draw`}{From 1 to `n`.}
#'     \item{`start`, `end`, `start_time`, `end_time`}{As in [vsbt_segments()].}
#'     \item{`regime`}{Reported regimes keep their numbers. Higher numbers mean nothing across
#'       draws.}
#'     \item{`level`}{The baseline or rate at mid-segment, or its mean if it drifts.}
#'     \item{`slope`}{From its first row to its last, in the units of [vsbt_trends()]; 0 without a
#'       trend or drift.}
#'     \item{`noise`}{As in [vsbt_effects()]. For counts, the standard deviation at this level and
#'       the mean exposure or trials.}
#'   }
#'
#'   For `"baseline"`, a matrix of draws by rows for the \pkg{posterior} package, with columns
#'   `baseline[row]`, or `baseline[row,column]`. [vsbt_many()] fits give a list of them.
#'
#'   Over ten million segments, or a hundred million baseline values, are refused.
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
