#' Forecast a series
#'
#' Continues the series from its last regime, which has learnt from every segment that shares it,
#' and allows for the changes that may follow.
#'
#' @section What is averaged:
#' The fit, the [models that came close][vsbt_models()], and the fit with its last change moved or
#' dropped, each by its probability. With `changes = TRUE`, also the baselines that
#' [wander][vsbt()], with a trend and without, on each scale that the fit's arguments allow. The
#' evidence judges one step ahead, so it counts for less at later steps, down to a fifth.
#'
#' The fit holds the models that came close. The others are fitted when the forecast is asked for,
#' and the longer the series, the fewer. A pruned fit, a fit of several columns, the paper's, and
#' one saved by vsbt 0.2 or earlier forecast from their own model alone.
#'
#' The slope and the lags of a short last segment are drawn toward those of the whole series, and
#' the lags are kept from exploding. Counts keep one law, of the mixture's mean and variance,
#' but for the regimes of a chain.
#'
#' @section Further changes:
#' They come at the rate that the series has shown. One may start a new regime, with a jump, a slope
#' and noise like those seen so far, or bring back an earlier one, if regimes have come back before.
#' A slope that has lasted `L` steps has `L / (L + j)` of its weight left at step `j`, and gives way
#' to the series' typical slope. On a log scale growth fades in the same way, and does not
#' compound: the values gain no more in a step than they do now, and their `mean` keeps the ratio to
#' the median that it has at the first step.
#'
#' With `changes = FALSE` there is none of this. The paper's fits and those of vsbt 0.2 or earlier
#' then give the forecast of their last regime.
#'
#' @section Regimes that take turns:
#' If the regimes follow a Markov chain (see `switching` in [vsbt()]), its transitions are the
#' further changes, and there are no others. The probability of each regime starts from what the
#' last rows show, moves by the transitions at each step, missing and absent rows included, and
#' tends to the regime's long-run share. The forecast is the mixture of the regimes, so its `mean`
#' may lie between them, where values seldom do. With lags, the paths into each regime are reduced
#' to their mean and variance at each step. With `changes = FALSE` the last row's regime goes on.
#'
#' @section Intervals:
#' They include the noise, and the doubt about the coefficients, the season and the regime of the
#' last segment. Beyond the first step the coefficients' doubt is carried forward to first order,
#' and a sum of Student errors is taken as Student.
#'
#' On a log scale `mean` and `sd` are those of a log-normal variable whose logarithm has a deviation
#' of at most 1. Except for counts, mixture noise and chains, `mean` is kept within the 80%
#' interval.
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()].
#' @param h Whole number: the steps ahead of the last row, even if its value is missing. With
#'   `newdata`, by default its rows. A table in this place is taken as `newdata`, as in
#'   `predict(fit, table)`.
#' @param newdata A data frame with the regressors of each step, if the fit has
#'   any. A time column in it gives the times of the steps. If the series has absent
#'   rows, they may skip steps too, whose regressors are taken from the next row.
#' @param level Numeric: the levels of the intervals, as percentages or fractions.
#' @param ... Must be empty.
#' @param changes Flag: `FALSE` assumes that there is no further change.
#' @return A data frame with a row for each step: `time`, which continues the
#'   series' own calendar, `mean`, `sd`, `lower_80`, `upper_80` and so on, and `median`.
#'   The months and quarters of a `ts` are numbers that print by name.
#' @inheritSection vsbt_format Times in a report
#' @seealso [forecast.vsbt()], whose result can be plotted, and [vsbt_impact()].
#' @examples
#' predict(vsbt(Nile), h = 3)
#' predict(vsbt(Nile), h = 3, changes = FALSE)
#'
#' belts <- as.data.frame(Seatbelts)
#' fit <- vsbt(front ~ PetrolPrice, belts, season = 12)
#' predict(fit, newdata = data.frame(PetrolPrice = c(0.11, 0.12)), level = 90)
#' @export
predict.vsbt <- function(object, h = 1, newdata = NULL, level = c(80, 95), ..., changes = TRUE) {
  object <- check_fit(object)
  check_dots_empty()
  request <- steps_request(if (!missing(h)) h, newdata, default = 1)
  request <- with_skipped_steps(request, object$series)
  level <- check_levels(level, several = TRUE)
  changes <- check_flag(changes, "changes")
  steps <- future_steps(object$series, request$h, request$newdata)
  columns_of <- function(fit) {
    columns <- forecast_columns(fit, forecast_paths(fit, steps, changes), steps, level)
    lapply(c(steps["time"], columns), `[`, request$wanted)
  }
  table <- if (is_joint(object)) stack_columns(object, columns_of) else columns_of(object)
  series <- object$series
  with_named_times(plain_table(table), series$calendar$style, year_frequency(series))
}

#' A forecast is a mixture of paths: one for each reading of the series, regime and mode of noise
#' @param fit A fit of one column.
#' @param steps List from `future_steps()`.
#' @param changes Flag: as in `predict()`.
#' @param carry Flag: whether the growth that `fit` shows is carried on, and not damped.
#' @return List of paths, as a reader's, each with the `units` it is in, a `share` for each step,
#'   the variance by which a log-normal mean is `leaning` away from the median. One that carries
#'   growth on has a `carried_share` too, which is by the evidence alone. Those of one Markov
#'   chain have the same number in `chain`.
#' @noRd
forecast_paths <- function(fit, steps, changes, carry = FALSE) {
  steps$ahead <- steps$position - row_positions(fit$series, length(fit$series$value))
  readings <- readings_of(fit, length(steps$ahead), changes)
  doubt <- unmapped_doubt(fit, steps$xreg)
  paths <- Map(function(reading, weight, place) {
    carries <- carry && grows_alike(reading, fit)
    lapply(reading_paths(reading, steps, changes, carries), function(path) {
      if (!is.null(doubt)) path <- widen(path, doubt$step, doubt$pooled)
      if (carries) path$carried_share <- path$share * max(weight[1], .Machine$double.eps)
      path$share <- path$share * weight
      if (is_chain(reading)) path$chain <- place
      # Doubt that builds up would lift a log-normal mean for ever, as growth that compounds does.
      leaning <- pmin(path$variance, if (changes) path$variance[1] else Inf)
      c(path, list(units = reading$scaling$value, leaning = leaning))
    })
  }, readings$fits, readings$weights, seq_along(readings$fits))
  unlist(paths, recursive = FALSE)
}

#' What shrunk regressors may do beyond the engine's columns. The noise has as much as is usual.
#' @return `NULL`, or a list of the variance of each `step` and of their running mean, `pooled`.
#' @noRd
unmapped_doubt <- function(fit, xreg) {
  shrinkage <- fit$scaling[["shrinkage"]]
  if (is.null(shrinkage) || isTRUE(fit[["has_fellows"]])) {
    return(NULL)
  }
  rows <- standardise_regressors(xreg, fit$scaling["regressors"])
  beyond <- function(rows, count) {
    variance <- unmapped_variance(shrinkage, rows) - shrinkage$unmapped$usual / count
    pmax(variance, 0) / fit$scaling$value$unit^2
  }
  list(step = beyond(rows, 1), pooled = beyond(mean_so_far(rows), seq_len(nrow(rows))))
}

reading_paths <- function(fit, steps, changes, carries) {
  if (is_chain(fit) && !all(is.na(fit$series$value))) {
    return(chain_paths(fit, steps, changes, carries))
  }
  # The paper's model can give just the forecast of its last regime.
  if (all(is.na(fit$series$value)) || (!changes && fit$stands_alone)) {
    return(regime_paths(fit, steps, is_damped = FALSE))
  }
  past <- past_segments(fit)
  paths <- regime_paths(fit, steps, is_damped = TRUE)
  paths <- lapply(paths, damp_growth, fit, steps, past, changes, carries)
  if (changes) with_further_changes(paths, fit, steps$ahead, past) else paths
}

#' @return List: the columns of `predict()`, less the time.
#' @noRd
forecast_columns <- function(fit, paths, steps, level) {
  law <- forecast_law(fit, paths, steps)
  chances <- c(rbind(1 - level, 1 + level) / 2, 0.5)
  # Rounding must not put them out of order.
  bounds <- as.list(Reduce(pmax, lapply(sort(chances), law$quantile), accumulate = TRUE))
  bounds <- bounds[rank(chances, ties.method = "first")]
  names(bounds) <- c(bound_names(level), "median")
  columns <- c(law[c("mean", "sd")], bounds)
  check_finite_forecast(unlist(columns), .Machine$double.xmax)
  columns
}

bound_names <- function(level) paste0(c("lower_", "upper_"), rep(signif(100 * level, 12), each = 2))

forecast_law <- function(fit, paths, steps) {
  if (is_counted(fit)) mixed_count_law(fit, paths, steps) else mixed_law(fit, paths)
}

check_finite_forecast <- function(values, largest = 1e150) {
  overflowing <- !(abs(values) <= largest)
  if (anyNA(overflowing) || any(overflowing)) {
    stop_vsbt(
      "The forecast grows so high or so wide that it overflows.",
      "Lower `h`, or give vsbt_impact() an earlier `until`.", "numerical"
    )
  }
}
