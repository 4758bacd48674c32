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
#' @section The credible band:
#' `baseline_lower` and `baseline_upper` say where the baseline itself lies at each row, not where
#' the values do. They are the quantiles of the baselines of [vsbt_draws()], so they allow for doubt
#' about the levels, the places and the number of the changes, and the model. Beside a change whose
#' place is in doubt, the band takes in both levels. It always holds `baseline`, and is the same on
#' every call.
#'
#' Where AR terms carry the baseline, as in a share price, nothing tells it from the values. The
#' band is then as wide as one step of the series, and holds the series itself.
#'
#' @inheritParams vsbt_effects
#' @param level Number: the level of the band, as a fraction or a percentage.
#' @return A data frame with a row for each observation: `time`, `value`, `baseline`,
#'   `season`, `regressors`, `remainder`, `baseline_lower` and `baseline_upper`. The four from
#'   `baseline` to `remainder` add up to `value`, and `remainder` is missing where that is. For
#'   several series the table is long, and starts with `series`.
#' @inheritSection vsbt_format Times in a report
#' @seealso [plot.vsbt()], whose `"components"` draws them, and [vsbt_effects()].
#' @examples
#' parts <- vsbt_components(vsbt(co2))
#' head(parts)
#' diff(range(parts$baseline))
#' @export
vsbt_components <- function(fit, level = 0.95, ...) UseMethod("vsbt_components")

#' @export
vsbt_components.default <- function(fit, level = 0.95, ...) {
  fit <- check_fit(fit)
  check_dots_empty()
  level <- check_levels(level)
  value <- given_series(fit$series)$value
  cuts <- band_cuts(fit)
  parts <- bind_tables(each_view(fit, function(view) {
    parts <- fit_components(view)[c("baseline", "season", "regressors")]
    c(parts, baseline_band(view, parts$baseline, level, cuts))
  }))
  parts <- lapply(parts, function(part) {
    part <- matrix(as.double(part), NROW(fit$series$value), NCOL(value))
    as.double(expected_on_given_rows(part, fit$series))
  })
  band <- list(baseline_lower = parts$lower, baseline_upper = parts$upper)
  parts <- parts[c("baseline", "season", "regressors")]
  within <- regressors_within(Reduce(`+`, parts), fit$series)
  parts$regressors <- parts$regressors + as.double(within)
  plain_table(c(
    if (is.matrix(value)) list(series = rep(colnames(value), each = nrow(value))),
    list(time = row_times(fit, length(value)), value = as.double(value)), parts,
    list(remainder = as.double(value) - parts$baseline - parts$season - parts$regressors), band
  ))
}

#' @export
vsbt_components.vsbt_many <- function(fit, level = 0.95, ...) { # nolint: object_name_linter.
  check_dots_empty()
  stack_tables(fit, vsbt_components, level = check_levels(level))
}
