#' Summarise a fit
#'
#' Adds to [print.vsbt()] the level and the noise before and after each change,
#' the coefficients of the regimes, and the evidence.
#'
#' The *level* of a segment is the mean of its observations. If the model has a
#' trend it is their least-squares line, read at the observation next to the
#' change. Under Student noise each observation counts by its weight, so spikes
#' do not move it. The *noise* is the regime's `sd` in `coef()`: what is left once
#' the regime has predicted each observation from those before it.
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
  levels <- segment_levels(object, segments)
  changes$level_before <- levels$last[-nrow(segments)]
  changes$level_after <- levels$first[-1]
  changes$noise_before <- unname(coefficients[changes$from, "sd"])
  changes$noise_after <- unname(coefficients[changes$to, "sd"])
  structure(
    list(
      changes = changes, segments = segments, coefficients = coefficients,
      statistics = list2DF(fit_statistics(object)), level = level, heading = describe_fit(object),
      series = list(time = object$series$time[0], calendar = object$series$calendar)
    ),
    class = "summary.vsbt"
  )
}

#' @rdname summary.vsbt
#' @param x The result of `summary()`.
#' @param n Whole number or `Inf`: the most changes to list, and twice the most regimes.
#' @export
print.summary.vsbt <- function(x, n = 8, ...) {
  n <- check_row_limit(n)
  writeLines(c(
    format_heading(x$heading),
    describe_finding(x$changes, x$statistics$no_change_probability),
    if (nrow(x$changes) > 0) format_change_sizes(x, n),
    "", "Regimes:", format_regimes(x, ceiling(n / 2)), "",
    strwrap(describe_evidence(x$statistics), getOption("width"))
  ))
  invisible(x)
}

#' @param x A `summary.vsbt`.
#' @param n Number: the most rows to show.
#' @noRd
format_change_sizes <- function(x, n) {
  shown <- x$changes[shown_rows(nrow(x$changes), n), ]
  transition <- function(before, after, unit) {
    text <- matrix(format_measure(c(before, after), unit), ncol = 2)
    format_transition(text[, 1], text[, 2])
  }
  noise <- c(shown$noise_before, shown$noise_after)
  unit <- max(min(noise), max(noise) / 100)
  sizes <- list(
    level = transition(shown$level_before, shown$level_after, unit),
    noise = transition(shown$noise_before, shown$noise_after, unit)
  )
  columns <- change_columns(shown, x$series, x$level, sizes)
  regime <- list(regime = format_transition(shown$from, shown$to))
  if (fits_console(c(columns, regime))) columns <- c(columns, regime)
  format_table(columns, nrow(x$changes), "summary()$changes")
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
