#' Forecast a series
#'
#' Continues the series from its last regime, allowing for further changes.
#'
#' The forecast averages the fit, the [close models][vsbt_models()], other places for the last
#' change and, with `changes = TRUE`, baselines that drift. A pruned fit, one of several columns,
#' one from [vsbt_paper()] and one saved by vsbt 0.2 or earlier use their own model alone.
#'
#' Further changes come at the rate, and are of the sizes, seen so far. A slope that has lasted `L`
#' steps keeps `L / (L + j)` of its weight at step `j`, and gives way to the series' typical slope.
#' On a log scale, growth fades likewise and does not compound.
#'
#' A [Markov chain][vsbt_model] changes only by its transitions. Its forecast is a mixture of the
#' regimes, so the `mean` may lie between them, where values seldom do.
#'
#' The intervals include the noise and the uncertainty of the coefficients, the season and the last
#' regime. They are approximate beyond the first step. On a log scale, `mean` and `sd` are
#' log-normal, with a log standard deviation of at most 1. Except for counts, mixture noise and
#' chains, `mean` is kept within the 80% interval.
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()].
#' @param h The steps ahead of the last row, even if its value is missing. With `newdata`, by
#'   default its rows. A table here is taken as `newdata`.
#' @param newdata A data frame with the regressors of each step, and optionally its time. If the
#'   series has absent rows, times may skip steps, whose regressors are taken from the next row.
#' @param level The levels of the intervals, as percentages or fractions.
#' @param ... Must be empty.
#' @param changes `FALSE` assumes no further change, and no fading of the slope.
#' @return A data frame with a row for each step: `time`, `mean`, `sd`, `lower_80`, `upper_80` and
#'   so on, and `median`. The months and quarters of a `ts` are numbers that print by name.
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
