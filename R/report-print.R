#' Print a fit, and what its words mean
#'
#' Says what the series is, which model describes it, where it changed and how, on one screen.
#' This page explains every word, for one series or [several columns][vsbt_joint].
#'
#' @section The model:
#' `Chosen` lists what the evidence chose, and `Given` what you set. `Pruned` says how many changes
#' [vsbt_prune()] kept.
#' \describe{
#'   \item{baseline}{The dark line of the plot: where the series would be without its season,
#'     regressors and noise.}
#'   \item{log scale, counts, proportions}{The `family`. Its model is of the logarithms, the log
#'     rate or the log odds, so most sizes are in per cent.}
#'   \item{AR order}{How many earlier values help to predict the next: the *AR terms*. "In the
#'     errors", they are earlier departures from what the regressors predict.}
#'   \item{trend}{A steady rise or fall: linear, exponential, logistic or power-law. "With bends",
#'     it changes its slope without a jump.}
#'   \item{wandering, curving}{The baseline or rate *drifts*: it, or its slope, takes a small random
#'     step at every row. A rate with a "memory" returns to its usual value in about so many steps.}
#'   \item{season}{A cycle whose *period* is so many steps. It may have "sharp edges", and it is "in
#'     the noise too" if some parts of the cycle are noisier.}
#'   \item{from the AR terms}{The model has no term for this drift or season. It follows it by
#'     predicting each value from earlier ones.}
#'   \item{Gaussian, Student, mixture noise}{The shape of the noise. Student noise has outliers, the
#'     more the fewer its *df* (degrees of freedom); "light tails" means next to none. A mixture
#'     falls about a few typical values, its *modes*. Noise may be "of varying size" within a
#'     regime, or one that "grows with the level".}
#'   \item{Poisson, binomial, negative binomial, beta-binomial noise}{That of counts. A *dispersion*
#'     above 0 is scatter beyond what chance alone gives.}
#'   \item{Markov chain}{A few regimes take turns, each with its own chance of giving way to each
#'     of the others at any row.}
#'   \item{common factors}{Sources of noise that several columns share. A column that is "constant
#'     or given by others", such as their sum, adds no evidence.}
#' }
#'
#' @section Regimes that take turns:
#' A Markov chain is told by its regimes. Its *switches* are listed only if `n` has room for all
#' that are main. Otherwise only those are that were imposed or changed the pattern.
#' \describe{
#'   \item{share, lasts about}{The `share` of the rows and the `duration` of a stay, as in
#'     [tidy()][tidy.vsbt]. They count stays that are too brief or unsure to be listed.}
#'   \item{what it is like}{The aspects in which the regimes clearly differ, the clearest first.
#'     *Low*, *middling* and *high* are thirds of the range between the regimes. The level is the
#'     mean of the baseline. The noise and the lags (`ar1`, ...) are those of [coef()][coef.vsbt].}
#'   \item{not clearly different}{The regimes were asked for, and nothing tells them apart.}
#'   \item{Now in regime}{The likeliest regime of the last value, with its [vsbt_membership()].}
#'   \item{came so many times}{The listed segments of the rarest regime.}
#' }
#'
#' @section The table of changes:
#' \describe{
#'   \item{main, minor}{Only the [main changes][vsbt_changes()] are listed: those that a person
#'     would mark. *Rank* is their order of importance.}
#'   \item{after}{The last time before the change.}
#'   \item{probability, prob.}{That the change exists.}
#'   \item{interval}{Where it lies, if it exists. In a narrow console that is in observations
#'     ("obs") before and after it, or in times where their rows were pooled.}
#'   \item{imposed}{It was `known`. Its probability is that anything changed there.}
#'   \item{regime}{A way of behaving, numbered in order of appearance. One can return. A *segment*
#'     is the rows between two changes.}
#'   \item{size, kind}{The step in the level, if it took one, and what changed. For several
#'     columns, the kind is the largest move.}
#' }
#'
#' @section What changed:
#' The changes that matter most get a sentence, with the largest visible move first. Numbers in
#' brackets are 95% intervals, from [vsbt_effects()].
#' \describe{
#'   \item{level, rate}{The height of the baseline. It "moved" if the interval holds 0. "Slowly"
#'     gives the time by which the values had gone nine tenths of the way, unless they "never quite
#'     got there" within the segment. "Not for long" means that most of the step was soon undone.
#'     "From ... to ... over so many rows" is a sudden move near the change, read from the series.}
#'   \item{gradual}{One regime hands over to the next, from 10% to 90% in so many rows.}
#'   \item{slope, growth}{The rise of the baseline in a unit of time, as an amount or in per cent.}
#'   \item{noise}{The standard deviation of what cannot be predicted. At a minor change under
#'     Student noise it is the scale, which outliers do not inflate.}
#'   \item{spread}{How far the values stray from the baseline: about a quarter of the width of the
#'     plot's band. It is told in place of the noise where the two differ, as when AR terms let
#'     departures build up.}
#'   \item{autocorrelation}{The share of a departure from the baseline that is left a row later.}
#'   \item{rhythm}{The way that the values go up and down. It is *smoother* if neighbours are more
#'     alike, and *rougher* if they are less.}
#'   \item{the season's amplitude}{How far the cycle swings either way.}
#'   \item{the effect of, the factor for}{What one unit of a regressor adds, or multiplies by.}
#'   \item{correlation}{That between columns. The "mean correlation" is over all their pairs.}
#'   \item{pattern, steady state}{Regimes that take turns all the time are one steady state. The
#'     pattern changed if the series goes through its ups and downs in another way. The "average
#'     level" and the spread are then the mean and the standard deviation between main changes.}
#'   \item{may have risen, may have fallen}{The likeliest thing to have changed, though its interval
#'     allows that it did not. "No column stands out" says the like of several columns.}
#'   \item{little evidence of a change}{The probability of an imposed change is under a half.}
#'   \item{too few rows, nothing plain to see, unclear}{A short segment cannot show its noise (5
#'     rows more than its coefficients) or its rhythm (20 more), so these are left out, as is what
#'     the plot would not show. [vsbt_effects()] still has them.}
#' }
#'
#' @section The closing lines:
#' \describe{
#'   \item{The baseline drifts}{"No change" does not mean "stable". The line follows the baseline
#'     from the start, through its highest and lowest turns, to the end; where it also jumps, over
#'     the stretch in which it drifts most. [vsbt_trends()] has every large turn, and
#'     `update(fit, wander = FALSE)` looks for changes in place of a wandering baseline.}
#'   \item{episode}{A brief departure that does not last, from one outlier to a burst: see
#'     [vsbt_episodes()]. The largest is that with the furthest peak. "The usual" is the series
#'     without it. One that "swung" went far in both directions. "The last values" are an episode
#'     that has not ended.}
#'   \item{minor changes}{Those that are not listed. If none is main, "chiefly" names the first in
#'     rank of those that last.}
#'   \item{Regimes return}{They do so often, though no Markov chain was chosen.}
#'   \item{If there is a change}{None is reported, but one has a probability of 0.25 or more. The
#'     times in brackets hold half of that.}
#'   \item{Other models}{Models that fit nearly as well find other changes, or none. This
#'     is said when those that agree have a probability of 0.1 or more: see [vsbt_models()].}
#'   \item{The residuals are not all noise}{The model misses some of what goes on, so its evidence
#'     counts for less: see [vsbt_probability()].}
#'   \item{Nothing was left to vary}{The model has none of the aspects in `vary`, so no change could
#'     be looked for.}
#'   \item{Not converged}{The fit stopped before it had settled: see [vsbt_control()].}
#' }
#'
#' @param x A fit from [vsbt()] or [vsbt_paper()].
#' @param n Whole number or `Inf`: the most main changes to list. If there are more,
#'   those that were imposed and those of the highest `rank` are shown, in time order.
#' @param ... Ignored, because R passes printing options to the elements of a list.
#' @return `x`, invisibly.
#' @seealso [vsbt_effects()] for the size of each change, and [vsbt_changes()] for
#'   the changes as a data frame.
#' @examples
#' vsbt(Nile)
#' @export
print.vsbt <- function(x, n = 10, ...) {
  x <- check_fit(x)
  writeLines(format_fit(x, describe_fit(x), n))
  invisible(x)
}

#' @param heading List from `describe_fit()`.
#' @param advice Character: sentences to end with.
#' @return Character: the lines of `print()`.
#' @noRd
format_fit <- function(fit, heading, n, advice = NULL) {
  unit <- if (is_pooled(fit$series)) "times" else "obs"
  fit <- on_modelled_rows(fit)
  changes <- vsbt_changes(fit)
  listed <- listed_changes(changes, fit$known, check_row_limit(n), heading$chain)
  words <- describe_changes(fit, changes, 0.95)
  # The sizes of several columns are in different units.
  has_sizes <- !all(is_leading(changes$main)) && !inherits(fit, "vsbt_joint")
  is_sized <- has_sizes & words$is_sized[listed]
  more <- list(size = if (any(is_sized)) ifelse(is_sized, format_sizes(changes$size[listed]), ""))
  about <- list(series = fit$series, known = fit$known, heading = heading)
  opening <- c(
    format_opening(heading, changes, fit$no_change_probability),
    format_changes(changes, listed, about, 0.95, "vsbt_changes()", more, words$kinds, unit)
  )
  if (is_panel(fit$series) && is.null(heading$chain)) {
    about[c("changes", "level")] <- list(changes, 0.95)
    rows <- if (n > 10) Inf else most_common_rows
    common <- common_table(fit, 0.95)
    opening <- c(opening, format_common(common, about, listed, rows))
    words$sentences <- own_sentences(words$sentences, main_effects(fit, words$told), common)
  }
  closing <- format_closing(
    c(describe_baseline(fit), describe_asides(fit, changes), describe_doubt(fit), advice)
  )
  room <- if (n > 10) Inf else screen_lines - length(opening) - length(closing)
  c(opening, format_sentences(words$sentences, listed, room), closing)
}

screen_lines <- 24

#' @inheritParams by_importance
#' @param n Number: the most to list.
#' @param chain `NULL`, or a list from `describe_chain()`.
#' @return Integer: the changes that matter most, in time order. Without ranks, the first and last.
#'   No switch of a chain matters more than another, so all are listed or none.
#' @noRd
listed_changes <- function(changes, known, n, chain = NULL) {
  ends <- shown_rows(count_leading(changes), n)
  if (!is.null(chain) && length(ends) < count_leading(changes)) {
    return(sort(utils::head(intersect(by_importance(changes, known), chain$apart), length(ends))))
  }
  if (anyNA(changes$rank)) ends else sort(by_importance(changes, known)[seq_along(ends)])
}

#' Signed, and each to three digits of its own
#' @noRd
format_sizes <- function(sizes) {
  digits <- vapply(sizes, function(size) format_measure(size, abs(size)), "")
  paste0(ifelse(sizes > 0, "+", ""), digits)
}

count_leading <- function(changes) nrow(changes) - sum(!is_leading(changes$main))

#' The table of changes. Their regimes and kinds are added where there is room.
#' @param listed Integer, from `listed_changes()`.
#' @param x List, such as a summary: the `series`, the `known` changes and the `heading`.
#' @param source String: the call that gives every change.
#' @param more Named list of character vectors or `NULL`s: the columns after the interval. With
#'   none, the regimes take their place.
#' @param kinds Character or `NULL`: for every change, from `describe_changes()`.
#' @inheritParams change_columns
#' @noRd
format_changes <- function(changes, listed, x, level, source, more, kinds, unit = "obs") {
  if (length(listed) == 0) {
    return(NULL)
  }
  count <- count_leading(changes)
  shown <- changes[listed, ]
  # Between main changes, minor ones would make the regimes' numbers jump about.
  optional <- if (count == nrow(changes)) list(regime = format_transition(shown$from, shown$to))
  more <- Filter(length, more)
  if (length(more) == 0) more <- optional
  columns <- change_columns(shown, x$series, level, more, unit)
  columns[[grep("interval$", names(columns))]][shown$index %in% x$known] <- "imposed"
  if (nrow(shown) > 3 && !is.null(kinds)) {
    optional$kind <- paste0(ifelse(shown$width > 0, "gradual ", ""), kinds[listed])
  }
  columns <- add_if_room(columns, optional)
  # A chain's switches have been counted already.
  if (!is.null(x$heading[["chain"]])) count <- nrow(shown)
  rest <- count - nrow(shown)
  if (rest == 0 || anyNA(changes$rank)) {
    return(format_table(columns, count, source))
  }
  c(
    format_table(columns, nrow(shown), source),
    sprintf("  ... %s more: see %s. Those above matter most.", format_count(rest), source)
  )
}

#' @param lines Character: sentences, each of which starts a line.
#' @noRd
format_closing <- function(lines) {
  if (length(lines) > 0) c("", strwrap(lines, getOption("width") + 1, exdent = 2))
}
