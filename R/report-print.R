#' Print a fit, and what its words mean
#'
#' Says which model describes the series, and where and how it changed. [vsbt()] defines changes,
#' segments, regimes and the baseline.
#'
#' @section The model:
#' `Chosen` lists what the evidence chose, `Given` what you set, and `Pruned` what [vsbt_prune()]
#' kept.
#' \describe{
#'   \item{log scale, counts, proportions}{The `family`. Most sizes are then in per cent.}
#'   \item{AR order, AR terms}{The lags. "In the errors", they are of departures from the
#'     regression. A drift or season "from the AR terms" has no term of its own.}
#'   \item{with bends}{The trend changes its slope without a jump.}
#'   \item{wandering baseline, curving}{Drift: the baseline, or its slope, is a random walk. A rate
#'     with a "memory" returns to its usual value in about so many steps.}
#'   \item{season}{Its *period* is in steps. "In the noise too" means that parts of the cycle are
#'     noisier.}
#'   \item{Student, mixture noise}{Student noise has more outliers the fewer its *df*; "light tails"
#'     means next to none. A mixture has a few typical values, its *modes*. Noise may be "of varying
#'     size" within a regime, or one that "grows with the level".}
#'   \item{dispersion}{The [overdispersion of counts][vsbt_counts].}
#'   \item{common factors}{Noise that [several columns][vsbt_joint] share. A column that is
#'     "constant or given by others" adds no evidence.}
#' }
#'
#' @section Regimes that take turns:
#' A [Markov chain][vsbt_model] is described by its regimes. Its switches are listed if `n` has room
#' for all that are main; otherwise only those imposed or of kind `"pattern"`.
#' \describe{
#'   \item{share, lasts about}{The `share` and `duration` of [tidy()][tidy.vsbt], which count
#'     unlisted stays too.}
#'   \item{what it is like}{How the regimes clearly differ. *Low*, *middling* and *high* are thirds
#'     of the range between them.}
#'   \item{Now in regime}{The likeliest regime of the last value.}
#'   \item{came so many times}{The listed segments of the rarest regime.}
#' }
#'
#' @section The table of changes:
#' It lists the main changes: see [vsbt_changes()].
#' \describe{
#'   \item{after}{The last time before the change.}
#'   \item{probability, prob.}{That the change exists.}
#'   \item{interval}{Where it lies, if it exists. In a narrow console, in observations ("obs")
#'     before and after.}
#'   \item{imposed}{It was `known`.}
#'   \item{size, kind}{The step in the level, and what changed; for several columns, the largest
#'     move.}
#' }
#'
#' @section What changed:
#' The best ranked changes get a sentence, with 95% intervals from [vsbt_effects()] in brackets.
#' \describe{
#'   \item{level, rate}{The height of the baseline. It "moved" if the interval holds 0. "Slowly"
#'     gives the time by which it had gone 90% of the way, unless it "never quite got there" within
#'     the segment. "Not for long" means that most was soon undone. "From ... to ... over so many
#'     rows" is a sudden move nearby, read from the values.}
#'   \item{gradual}{The change goes from 10% to 90% in so many rows.}
#'   \item{slope, growth}{The baseline's rise in a unit of time.}
#'   \item{noise}{The standard deviation of what cannot be predicted.}
#'   \item{spread}{How far the values lie from the baseline: about a quarter of the width of the
#'     plot's band. It replaces the noise where the two differ, as under lags.}
#'   \item{autocorrelation, rhythm}{The effect of the lags. The rhythm is *smoother* if neighbours
#'     are more alike, and *rougher* if less.}
#'   \item{the season's amplitude}{How far the cycle swings either way.}
#'   \item{the effect of, the factor for}{What one unit of a regressor adds, or multiplies by.}
#'   \item{pattern, steady state}{See [vsbt_changes()]. The "average level" and spread are then the
#'     mean and standard deviation between main changes.}
#'   \item{may have risen, may have fallen}{The likeliest move, though its interval holds 0. "No
#'     column stands out" says the like of several columns.}
#'   \item{little evidence of a change}{An imposed change has a probability under 0.5.}
#'   \item{too few rows, nothing plain to see, unclear}{A segment is too short to show its noise (5
#'     rows more than its coefficients) or its lags (20 more), or the plot would not show the
#'     change. [vsbt_effects()] still has the numbers.}
#' }
#'
#' @section The closing lines:
#' \describe{
#'   \item{The baseline drifts}{So "no change" does not mean "stable". See [vsbt_trends()], or look
#'     for changes instead with `wander = FALSE`.}
#'   \item{episode}{See [vsbt_episodes()]. "The usual" is the series without it. One that "swung"
#'     went both ways, and "the last values" are one that has not ended.}
#'   \item{minor changes}{Those not listed. "Chiefly" names the best ranked that lasts.}
#'   \item{Regimes return}{They do so often, though no Markov chain was chosen.}
#'   \item{If there is a change}{None is reported, but one has a probability of 0.25 or more. The
#'     times in brackets hold half of that.}
#'   \item{Other models}{[Close models][vsbt_models()] with a probability of 0.1 or more agree on
#'     other changes, or none.}
#'   \item{The residuals are not all noise}{The model fits badly, so its
#'     [evidence counts for less][vsbt_probability()].}
#'   \item{Nothing was left to vary}{The model has no aspect named in `vary`.}
#'   \item{Not converged}{See [vsbt_control()].}
#' }
#'
#' @param x A fit from [vsbt()] or [vsbt_paper()].
#' @param n The most main changes to list, or `Inf`. Imposed and best ranked ones are kept.
#' @param ... Ignored.
#' @return `x`, invisibly.
#' @seealso [summary.vsbt()], [plot.vsbt()]
#' @examples
#' vsbt(Nile)
#' @export
print.vsbt <- function(x, n = 10, ...) {
  x <- check_fit(x)
  fit <- with_memo(x)
  writeLines(format_fit(fit, describe_fit(fit), n))
  invisible(x)
}

#' @param heading List from `describe_fit()`.
#' @param advice Character: sentences to end with.
#' @return Character: the lines of `print()`.
#' @noRd
format_fit <- function(fit, heading, n, advice = NULL) {
  unit <- if (is_pooled(fit$series)) "times" else "obs"
  fit <- with_memo(on_modelled_rows(fit))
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
  shown <- pick_rows(changes, listed)
  # Between main changes, minor ones would make the regimes' numbers jump about.
  optional <- if (count == nrow(changes)) list(regime = format_transition(shown$from, shown$to))
  more <- Filter(length, more)
  if (length(more) == 0) more <- optional
  columns <- change_columns(shown, x$series, level, more, unit)
  columns[[grep("interval$", names(columns))]][shown$index %in% x$known] <- "imposed"
  if (length(listed) > 3 && !is.null(kinds)) {
    optional$kind <- paste0(ifelse(shown$width > 0, "gradual ", ""), kinds[listed])
  }
  columns <- add_if_room(columns, optional)
  # A chain's switches have been counted already.
  if (!is.null(x$heading[["chain"]])) count <- length(listed)
  rest <- count - length(listed)
  if (rest == 0 || anyNA(changes$rank)) {
    return(format_table(columns, count, source))
  }
  c(
    format_table(columns, length(listed), source),
    sprintf("  ... %s more: see %s. Those above matter most.", format_count(rest), source)
  )
}

#' @param lines Character: sentences, each of which starts a line.
#' @noRd
format_closing <- function(lines) {
  if (length(lines) > 0) c("", wrap_lines(lines, getOption("width") + 1, exdent = 2))
}
