#' The baseline, the season and the regressors' part of a series
#'
#' Splits each value into parts that add up, even on a log scale. The baseline is each segment's
#' level or line, or the drift, with the regressors at their means.
#'
#' The credible band says where the baseline lies, not the values. Its bounds are quantiles of
#' [vsbt_draws()]. It always includes `baseline`, and is the same on every call. Where lags carry
#' the baseline, as in a share price, it is as wide as one step of the series.
#'
#' @inheritParams vsbt_effects
#' @param level The level of the band, as a fraction or percentage.
#' @return A data frame with a row for each observation: `series` if there are several, `time`,
#'   `value`, its parts `baseline`, `season`, `regressors` and `remainder` (missing where `value`
#'   is), `baseline_lower` and `baseline_upper`.
#' @seealso [plot.vsbt()], whose `"components"` draws them.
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
