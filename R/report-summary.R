#' Summarise a fit
#'
#' Adds to [print.vsbt()], which explains the words, the level and the noise or spread on both
#' sides of each change, the coefficients of the regimes, and the evidence.
#'
#' The printed table has the numbers of the sentences. On a log scale the noise is in per cent of
#' the level, and counts have none of their own. The regimes have their number of `segments`, their
#' `length` in rows, and [coef()][coef.vsbt] on the scale of the model, which is named if it is not
#' that of the values.
#'
#' The *log evidence* is how well the model accounts for the series: higher is better, among fits of
#' the same values. `P(no change)` is the probability that there is no change at all.
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()].
#' @param level Number: the level of the credible intervals, as a fraction or a
#'   percentage.
#' @param ... Must be empty for `summary()`; ignored by `print()`.
#' @return A list of class `summary.vsbt`, which includes
#'   \describe{
#'     \item{`changes`}{[vsbt_changes()] with `level_before` and `level_after`, the baseline of
#'       [vsbt_components()] beside the change or, with AR terms, counts or a gradual change, the
#'       level of [vsbt_effects()]; and `noise_before` and `noise_after`, the regimes' `sd` in
#'       `coef()`. For a main change they are those of [vsbt_effects()].}
#'     \item{`sides`}{For one series, the numbers that are printed for each change: `level_before`,
#'       `level_after`, `spread_before` and `spread_after`. A spread on a log scale is a share.}
#'     \item{`segments`}{[vsbt_segments()].}
#'     \item{`coefficients`}{`coef()` of the fit.}
#'     \item{`statistics`}{[glance.vsbt()] of the fit.}
#'   }
#' @examples
#' result <- summary(vsbt(Nile))
#' result
#' with(result$changes, level_after - level_before)
#' @export
summary.vsbt <- function(object, level = 0.95, ...) {
  object <- check_fit(object)
  check_dots_empty()
  level <- check_levels(level)
  given <- object
  object <- on_modelled_rows(object)
  changes <- sided_changes(object, level)
  coefficients <- stats::coef(object)
  words <- describe_changes(object, changes, level)
  asides <- c(describe_baseline(object), describe_asides(object, changes))
  is_shown <- is_leading(changes$main)
  structure(
    list(
      changes = with_given_cuts(changes, given$series, c("index", "lower", "upper")),
      segments = vsbt_segments(given), coefficients = coefficients,
      statistics = list2DF(fit_statistics(given)), level = level, heading = describe_fit(given),
      series = list(time = object$series$time[0], calendar = object$series$calendar),
      family = object$model$family, known = given_cuts(given$series, object$known),
      sentences = words$sentences,
      doubt = describe_doubt(object), asides = asides, kinds = words$kinds,
      has_spread = has_own_spread(object) || any(measured_sides(object)$is_averaged[is_shown]),
      link_coefficients = stats::coef(object, type = "link"), sides = told_sides(object, changes)
    ),
    class = "summary.vsbt"
  )
}

#' @rdname summary.vsbt
#' @param x The result of `summary()`.
#' @param n Whole number or `Inf`: the most main changes to list, and twice the most regimes.
#' @export
print.summary.vsbt <- function(x, n = 8, ...) {
  n <- check_row_limit(n)
  listed <- listed_changes(x$changes, x$known, n, x$heading[["chain"]])
  opening <- c(
    format_opening(x$heading, x$changes, x$statistics$no_change_probability),
    format_changes(
      x$changes, listed, x, x$level, "summary()$changes", side_columns(x, listed), x$kinds
    )
  )
  closing <- c(
    format_closing(c(x$asides, x$doubt)), "", format_regimes(x, ceiling(n / 2)),
    format_closing(describe_evidence(x$statistics))
  )
  room <- if (n > 8) Inf else screen_lines + 4 - length(opening) - length(closing)
  writeLines(c(opening, format_sentences(x$sentences, listed, room, least = 0), closing))
  invisible(x)
}

#' The level and the spread, in the units of the sentences
#' @param x A `summary.vsbt`.
#' @param listed Integer: the changes to show.
#' @noRd
side_columns <- function(x, listed) {
  if (length(listed) == 0) {
    return(NULL)
  }
  sides <- format_side_values(x$sides[listed, ], x$family)
  columns <- lapply(sides, function(text) format_transition(text[1, ], text[2, ]))
  if (isTRUE(x$family %in% c("count", "binomial"))) names(columns)[1] <- "rate"
  if (!isTRUE(x$has_spread)) names(columns)[-1] <- "noise"
  columns
}

#' @param changes Data frame: rows of `told_sides()`.
#' @param family String: its family.
#' @return List of character matrices with a row for each side: `level`, and `spread` if it has one.
#' @noRd
format_side_values <- function(changes, family) {
  level <- rbind(changes$level_before, changes$level_after)
  spread <- rbind(changes$spread_before, changes$spread_after)
  if (length(spread) == 0 || anyNA(spread)) {
    return(list(level = apply(level, 2, format_sides)))
  }
  if (family == "log") {
    return(list(level = apply(level, 2, format_sides), spread = apply(spread, 2, format_shares)))
  }
  unit <- max(min(spread), max(spread) / 100)
  lapply(list(level = level, spread = spread), function(side) matrix(format_measure(side, unit), 2))
}

#' The coefficients on the scale of the model, under a line that names it
#' @noRd
format_regimes <- function(x, n) {
  coefficients <- x$link_coefficients
  family <- x$family
  # The deviation of a count is in other units than its link.
  if (family %in% c("count", "binomial")) {
    coefficients <- coefficients[, -ncol(coefficients), drop = FALSE]
  }
  regimes <- regime_table(x$segments, coefficients)
  shown <- regimes[shown_rows(nrow(regimes), n), ]
  columns <- lapply(shown, function(values) {
    if (is.integer(values)) format_count(values) else format_measure(values, max(abs(values)))
  })
  names(columns) <- c("regime", "segments", "length", shorten(colnames(coefficients), 20))
  if (family == "continuous") {
    return(c("Regimes:", format_table(columns, nrow(regimes), "coef()")))
  }
  c(
    sprintf("Regimes, on the scale of the %s:", scale_name(family, "link")),
    format_table(columns, nrow(regimes), "coef(type = \"link\")")
  )
}

#' @param statistics Data frame of one row, as from `glance()`.
#' @noRd
describe_evidence <- function(statistics) {
  paste0(
    sprintf("Log evidence %.1f", statistics$log_evidence),
    if (statistics$n_changes > 0) {
      paste("; P(no change)", format_probability(statistics$no_change_probability))
    },
    if (statistics$converged) paste("; converged in", count_of(statistics$iterations, "iteration")),
    "."
  )
}
