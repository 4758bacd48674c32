#' Summarise a fit
#'
#' Adds to [print.vsbt()] the level and noise on both sides of each change, the coefficients of each
#' regime on the model's scale, and the evidence. On a log scale the printed noise is in per
#' cent of the level. A higher *log evidence* is better, among fits of the same values.
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()].
#' @param level The level of the intervals, as a fraction or percentage.
#' @param ... Must be empty for `summary()`; ignored by `print()`.
#' @return A list of class `summary.vsbt`, which includes
#'   \describe{
#'     \item{`changes`}{[vsbt_changes()] with `level_before`, `level_after`, `noise_before` and
#'       `noise_after`. For a main change they are those of [vsbt_effects()]. Otherwise the noise is
#'       the `sd` of `coef()`, and the level, except with lags, counts or a gradual change, is the
#'       baseline beside it.}
#'     \item{`sides`}{For one series, the printed `level_before`, `level_after`, `spread_before` and
#'       `spread_after`. On a log scale the last two are shares of the level.}
#'     \item{`segments`, `coefficients`, `statistics`}{[vsbt_segments()], `coef()` and
#'       [glance()][glance.vsbt].}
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
  object <- with_memo(on_modelled_rows(object))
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
#' @param n The most main changes to list, and twice the most regimes, or `Inf`.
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
