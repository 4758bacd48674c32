# Draws of the parameters and the baseline, given drawn models and cuts, and the baseline's band.

#' @param view A fit of one series, or the view of one column.
#' @param cuts List from `draw_cuts()`.
#' @return List: the `fits` of the models that were drawn, with the reported one first, their
#'   `working` models, and the `cuts` with the model of each draw among those. A close model that
#'   was stored without its parameters lends its cuts to the reported one.
#' @noRd
drawn_models <- function(view, cuts) {
  drawn <- setdiff(sort(unique(cuts$model)), 1)
  close <- lapply(drawn, function(entry) close_fit(view, view$models[[entry]]))
  is_described <- lengths(close) > 0
  fits <- c(list(view), lapply(close[is_described], with_rows))
  cuts$model <- match(cuts$model, c(1, drawn[is_described]), nomatch = 1L)
  list(fits = fits, working = lapply(fits, working_model, view), cuts = cuts)
}

#' A seed for the engine's generator, from R's
#' @noRd
engine_seed <- function() sum(floor(stats::runif(2) * 2^26) * c(1, 2^26))

#' A close model on another scale may go where the reported one cannot
#' @noRd
within_support <- function(levels, fit) {
  if (fit$model$family == "continuous") {
    return(levels)
  }
  pmin(pmax(levels, 0), if (is_binomial(fit)) 1 else .Machine$double.xmax)
}

#' @inheritParams drawn_models
#' @return List of columns, on the modelled rows.
#' @noRd
draw_segments <- function(view, cuts) {
  models <- drawn_models(view, cuts)
  drawn <- engine_draws(models$working, models$cuts, "segments", engine_seed(), 0)
  count <- length(cuts$model)
  draw <- c(cuts$draw, seq_len(count))
  end <- c(cuts$cut, rep(length(view$series$value), count))[order(draw)]
  draw <- sort(draw)
  start <- replace(c(0L, end[-length(end)]), !duplicated(draw), 0L) + 1L
  for (model in unique(models$cuts$model)) {
    own <- which(models$cuts$model[draw] == model)
    values <- lapply(drawn[c("level", "slope", "noise")], `[`, own)
    values <- in_reported_units(values, models$fits[[model]], models$working[[model]]$scale, view)
    for (name in names(values)) drawn[[name]][own] <- values[[name]]
  }
  c(list(draw = draw, start = start, end = end), drawn)
}

#' @param values List of `level`, `slope` and `noise`, in the units of the engine of `fit`.
#' @param scale List from `working_scale()`.
#' @param reported The fit whose scale the slope and the noise are to be on.
#' @noRd
in_reported_units <- function(values, fit, scale, reported) {
  link <- unstandardise(values$level, scale)
  slope <- values$slope * scale$unit * slope_unit(fit$series)$steps
  if (is_counted(fit)) {
    level <- count_rate(fit, link)
    noise <- sqrt(count_variance(count_law(fit, link, mean(count_sizes(fit)))))
  } else {
    level <- if (fit$model$family == "log") exp(link) else link
    noise <- values$noise * scale$unit * sqrt(fit$scaling$weight / (1 - 2 / fit$model$df))
  }
  if (fit$model$family == reported$model$family) {
    return(list(level = level, slope = slope, noise = noise))
  }
  level <- within_support(level, reported)
  # What the level rises by for one unit of a model's link.
  rise <- function(fit) {
    if (fit$model$family == "continuous") 1 else pmax(rate_slope(fit, level), 1e-100)
  }
  noise_rise <- function(fit) if (fit$model$family == "log") rise(fit) else 1
  list(
    level = level, slope = slope * rise(fit) / rise(reported),
    noise = noise * noise_rise(fit) / noise_rise(reported)
  )
}

#' @inheritParams drawn_models
#' @return Matrix of draws by the given rows.
#' @noRd
draw_baseline <- function(view, cuts) {
  models <- drawn_models(view, cuts)
  levels <- engine_draws(models$working, models$cuts, "baseline", engine_seed(), 0)
  if (length(models$fits) > 1) levels <- within_support(levels, view)
  series <- view$series
  if (!is.null(series[["replicates"]])) levels <- levels[, series$replicates$row, drop = FALSE]
  size <- expected_on_given_rows(count_sizes(view), series)
  if (isTRUE(all(size == 1))) levels else levels * rep(size, each = nrow(levels))
}

#' The cuts over which a band is mixed. They are the same on every call, and stratified.
#' @param columns Whole number: how many columns they must serve.
#' @noRd
band_cuts <- function(fit, columns = NCOL(fit$series$value)) {
  drifts <- fit$model$wander || any(vapply(fit$models, function(own) isTRUE(own$terms$wander), NA))
  # The work of one draw, in rows. A drift is smoothed over all, and lines are read at a few.
  rows <- min(NROW(fit$series$value), if (!drifts) 4000)
  work <- columns * (rows + 20 * length(fit$segments$end))
  calls <- 0L
  draw_cuts(fit, as.integer(min(max(5e6 / work, 40), 1000)), function(count) {
    calls <<- calls + 1L
    engine_stratified(count, calls)
  })
}

#' @inheritParams drawn_models
#' @param baseline Numeric: the reported one, which the band is made to hold.
#' @param level Number: a fraction.
#' @return List of `lower` and `upper`, for each modelled row.
#' @noRd
baseline_band <- function(view, baseline, level, cuts = band_cuts(view)) {
  models <- drawn_models(view, cuts)
  band <- engine_draws(models$working, models$cuts, "band", 1, stats::qnorm((1 + level) / 2))
  band <- lapply(band, function(edge) within_support(edge, view) * count_sizes(view))
  list(lower = pmin(band$lower, baseline), upper = pmax(band$upper, baseline))
}

#' @param read Function of a fit of one series.
#' @return List: what it gives for the fit, or for each of its columns.
#' @noRd
each_view <- function(fit, read, ...) {
  if (is_joint(fit)) each_column(fit, read, ...) else list(read(fit, ...))
}
