#' @rdname vsbt_many_methods
#' @export
summary.vsbt_many <- function(object, level = 0.95, ...) {
  check_dots_empty(...)
  level <- check_levels(level)
  changes <- stack_tables(object, function(fit) {
    changes <- summary(fit, level = level)$changes
    c(changes, list(label = format_times(fit$series, changes$time)))
  })
  structure(
    list(
      changes = changes[names(changes) != "label"], segments = vsbt_segments(object),
      coefficients = stats::coef(object), statistics = stack_tables(object, fit_statistics),
      failures = attr(object, "failures"), level = level, time_labels = changes$label
    ),
    class = "summary.vsbt_many"
  )
}

#' @rdname vsbt_many_methods
#' @param x The result of `summary()`.
#' @param n Whole number or `Inf`: the most main changes to list.
#' @export
print.summary.vsbt_many <- function(x, n = 10, ...) {
  leading <- which(is_leading(x$changes[["main"]], nrow(x$changes)))
  shown <- leading[shown_rows(length(leading), check_row_limit(n))]
  main <- tabulate(match(x$changes$series[leading], x$statistics$series), nrow(x$statistics))
  writeLines(c(
    describe_many(x$statistics, main),
    if (length(shown) > 0) {
      columns <- many_change_columns(x$changes[shown, ], x$time_labels[shown])
      format_table(columns, length(leading), "summary()$changes")
    },
    describe_troubles(x$statistics, x$failures)
  ))
  invisible(x)
}

#' Each row is rounded by its own noise, since the series may be in different units
#' @param changes Data frame: the shown rows.
#' @param times Character: their times.
#' @noRd
many_change_columns <- function(changes, times) {
  noise <- cbind(changes$noise_before, changes$noise_after)
  transition <- function(values) {
    text <- vapply(seq_len(nrow(values)), function(row) {
      format_measure(values[row, ], max(min(noise[row, ]), max(noise[row, ]) / 100))
    }, character(2))
    format_transition(text[1, ], text[2, ])
  }
  list(
    series = shorten(changes$series, 20), after = times,
    probability = format_probability(changes$probability),
    level = transition(cbind(changes$level_before, changes$level_after)), noise = transition(noise)
  )
}
