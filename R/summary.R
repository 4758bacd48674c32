#' Summarise a fit
#'
#' Adds to [print.vsbt()] the level and the noise before and after each change,
#' the coefficients of the regimes, and the evidence.
#'
#' The *level* is the baseline of [vsbt_components()] beside the change, so it is net
#' of the season and the regressors, and under Student noise spikes do not move it.
#' With lags, counts or a gradual change it is that of [vsbt_effects()]. The *noise* is
#' the regime's `sd` in `coef()`: what is left once the regime has predicted each
#' observation from those before it. It is `NA` for a family that has none.
#' For a main change both look past episodes, as [vsbt_effects()] does.
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()].
#' @param level Number: the level of the credible intervals, as a fraction or a
#'   percentage.
#' @param ... Must be empty for `summary()`; ignored by `print()`.
#' @return A list of class `summary.vsbt`, which includes
#'   \describe{
#'     \item{`changes`}{[vsbt_changes()] with `level_before`, `level_after`,
#'       `noise_before` and `noise_after`.}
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
  check_dots_empty(...)
  level <- check_levels(level)
  changes <- vsbt_changes(object, level = level)
  segments <- vsbt_segments(object)
  coefficients <- stats::coef(object)
  sides <- change_sides(object, changes, coefficients)
  sentences <- describe_changes(object, changes, level)
  asides <- c(describe_course(object), describe_asides(object, changes))
  # The columns that came later stay at the end.
  is_later <- names(changes) %in% c("kind", "size", "width", "rank", "main")
  changes <- plain_table(c(changes[!is_later], sides, changes[is_later]))
  structure(
    list(
      changes = changes, segments = segments, coefficients = coefficients,
      statistics = list2DF(fit_statistics(object)), level = level, heading = describe_fit(object),
      series = list(time = object$series$time[0], calendar = object$series$calendar),
      family = object$model$family, known = object$known, sentences = sentences,
      doubt = describe_doubt(object), asides = asides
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
  listed <- listed_changes(x$changes, x$known, n)
  opening <- c(
    format_opening(x$heading, x$changes, x$statistics$no_change_probability),
    format_changes(x$changes, listed, x, x$level, "summary()$changes", function(shown) {
      side_columns(shown, isTRUE(x$family != "continuous"))
    })
  )
  closing <- c(
    format_doubt(x$asides), "", "Regimes:", format_regimes(x, ceiling(n / 2)), "",
    strwrap(paste(c(describe_evidence(x$statistics), x$doubt), collapse = " "), getOption("width"))
  )
  room <- if (n > 8) Inf else screen_lines + 4 - length(opening) - length(closing)
  writeLines(c(opening, format_sentences(x$sentences, listed, room), closing))
  invisible(x)
}

#' @param shown Data frame: rows of the summary's changes.
#' @param has_link Flag: the noise is on another scale, and says nothing of the digits of a level.
#' @noRd
side_columns <- function(shown, has_link) {
  transition <- function(values, unit) {
    text <- matrix(format_measure(values, unit), ncol = 2)
    format_transition(text[, 1], text[, 2])
  }
  level <- c(shown$level_before, shown$level_after)
  noise <- c(shown$noise_before, shown$noise_after)
  if (anyNA(noise)) {
    return(list(level = transition(level, max(abs(level), 0, na.rm = TRUE))))
  }
  unit <- max(min(noise), max(noise) / 100)
  list(
    level = transition(level, if (has_link) max(min(level), max(level) / 10) else unit),
    noise = transition(noise, unit)
  )
}

format_regimes <- function(x, n) {
  regimes <- regime_table(x$segments, x$coefficients)
  shown <- regimes[shown_rows(nrow(regimes), n), ]
  columns <- lapply(shown, function(values) {
    if (is.integer(values)) format_count(values) else format_measure(values, max(abs(values)))
  })
  names(columns) <- c("regime", "segments", "length", shorten(colnames(x$coefficients), 20))
  format_table(columns, nrow(regimes), "coef()")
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
