#' The baseline, the season and the regressors' part of a series
#'
#' Splits each value into what the fit believes it is made of.
#'
#' The baseline of a segment is its level, or its line if the model has a trend.
#' These are the lines that [vsbt_effects()] compares. Where the series drifts, the baseline
#' follows the drift: it is then the wandering baseline or rate, as all the rows show it, or
#' what the AR terms predict. A season that they follow is counted as season.
#' The baseline has the regressors at their means, so `regressors` is what their
#' departures from those add.
#'
#' On a log scale the parts multiply. They are still given as amounts that add up,
#' so `season` grows with the baseline.
#'
#' @inheritParams vsbt_effects
#' @return A data frame with a row for each observation: `time`, `value`, `baseline`,
#'   `season`, `regressors` and `remainder`. The last four add up to `value`, and
#'   `remainder` is missing where that is. For several series the table is long, and
#'   starts with `series`.
#' @inheritSection vsbt_format Times in a report
#' @seealso [plot.vsbt()], whose `"components"` draws them, and [vsbt_effects()].
#' @examples
#' parts <- vsbt_components(vsbt(co2))
#' head(parts)
#' diff(range(parts$baseline))
#' @export
vsbt_components <- function(fit, ...) UseMethod("vsbt_components")

#' @export
vsbt_components.default <- function(fit, ...) {
  fit <- check_fit(fit)
  check_dots_empty()
  value <- given_series(fit$series)$value
  parts <- fit_components(fit)[c("baseline", "season", "regressors")]
  parts <- lapply(parts, function(part) {
    part <- matrix(as.double(part), NROW(fit$series$value), NCOL(value))
    as.double(expected_on_given_rows(part, fit$series))
  })
  within <- regressors_within(Reduce(`+`, parts), fit$series)
  parts$regressors <- parts$regressors + as.double(within)
  plain_table(c(
    if (is.matrix(value)) list(series = rep(colnames(value), each = nrow(value))),
    list(time = row_times(fit, length(value)), value = as.double(value)), parts,
    list(remainder = as.double(value) - parts$baseline - parts$season - parts$regressors)
  ))
}

#' @export
vsbt_components.vsbt_many <- function(fit, ...) { # nolint: object_name_linter.
  check_dots_empty()
  stack_tables(fit, vsbt_components)
}
