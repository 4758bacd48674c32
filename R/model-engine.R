# The one call into C++.

#' @param series A `vsbt_series`.
#' @param settings List from `search_settings()` or `paper_settings()`.
#' @param arguments Named list: the user's arguments, which `update()` starts from.
#' @return A `vsbt` fit.
#' @noRd
fit_series <- function(series, settings, arguments) {
  # Checks the arguments before any work is done.
  force(settings)
  searches <- settings$method == "search"
  restored <- if (searches) replace(series, "value", list(without_jitter(series$value))) else series
  scaling <- new_scaling(restored, scaled = searches)
  learns <- is.null(settings[["shrinkage"]]) && has_many_regressors(series, settings)
  settings$prior <- standardise_prior(settings, scaling)
  fit_with <- function(shrinkage) {
    if (length(shrinkage) > 0) scaling$shrinkage <- shrinkage else check_unshrunk_count(series)
    run <- run_on_best_clock(restored, scaling, settings)
    new_fit(run$report, series, run$scaling, settings, arguments)
  }
  fit <- fit_with(if (learns) new_shrinkage(restored, scaling, settings) else settings$shrinkage)
  # Changes, a trend or a season that it did not allow for may have been put down to regressors.
  if (learns && has_other_terms(fit)) {
    fit <- fit_with(new_shrinkage(restored, scaling, settings, fit))
  }
  if (!fit$converged) {
    allowed <- count_of(settings$max_iterations, "iteration")
    warn_vsbt(
      sprintf("The updates did not converge in %s.", allowed),
      "Raise `max_iterations` or `tolerance`: see ?vsbt_control.", "convergence"
    )
  }
  fit
}

has_other_terms <- function(fit) {
  !all(is_imposed(fit)) || fit$model$trend || length(fit$model$season) > 0
}

run_engine <- function(series, scaling, settings) {
  data <- engine_data(series, scaling)
  rows <- if (settings$method == "search") rows_among_holes(series)
  if (!is.null(rows)) {
    data <- open_holes(data, rows)
    settings <- settings_among_holes(settings, rows)
  }
  data["clock"] <- list(engine_clock(data, scaling[["clock"]]))
  if (is_panel(series)) data$units <- lapply(data$units, replace, "clock", data["clock"])
  settings$threads <- thread_count()
  progress <- progress_reporter(shows_progress(settings), environment())
  report <- withCallingHandlers(
    engine_fit(data, settings, progress),
    `std::bad_alloc` = function(error) {
      stop_vsbt("There is not enough memory for this fit.", "Fit a shorter series.", "size")
    },
    `std::domain_error` = function(error) stop_breakdown(conditionMessage(error), settings$prior)
  )
  if (is.null(rows)) report else close_holes(report, rows)
}

#' @return List: the engine's `Input`.
#' @noRd
engine_data <- function(series, scaling) {
  if (is_panel(series)) {
    units <- lapply(seq_len(ncol(series$value)), function(place) {
      engine_data(column_series(series, place), column_scaling(scaling, place))
    })
    series[c(unit_fields, "panel")] <- NULL
    return(c(engine_data(series, scaling), list(units = units)))
  }
  regressors <- standardise_regressors(series$xreg, scaling)
  leave_out <- scaling[["shrinkage"]]$leave_out
  last <- ncol(regressors)
  if (!is.null(leave_out)) regressors[, last] <- regressors[, last] - leave_out
  size <- function(values) if (length(values) > 0) replace(values, !observed_rows(series$value), 1)
  list(
    value = series$value, centre = scaling$value$centre, unit = scaling$value$unit,
    position = if (!is.null(series$position)) series$position - series$position[1],
    regressors = regressors,
    weights = size(series$weights / scaling$weight),
    exposure = size(series$exposure), trials = size(series$trials)
  )
}

stop_breakdown <- function(cause, prior) {
  cure <- if (has_regime_prior(prior)) {
    "Bring the values in `prior` nearer to the scale of the series."
  } else {
    c(
      "The values span more orders of magnitude than sums of squares can hold.",
      "Set codes for missing values to NA, fit their logarithm, or lower `order`."
    )
  }
  stop_vsbt(paste0("The arithmetic broke down: ", cause, "."), cure, "numerical")
}

#' The engine first reports after a tenth of a second, so a quick fit never makes a bar
#' @param frame Environment: the bar closes when its function returns.
#' @return Function of the share that is done.
#' @noRd
progress_reporter <- function(shown, frame) {
  bar <- NULL
  function(share) {
    if (!shown) {
      return(NULL)
    }
    bar <<- bar %||% cli::cli_progress_bar("Finding changes", total = 100, .envir = frame)
    percent <- min(floor(100 * share), 99)
    cli::cli_progress_update(id = bar, set = percent, force = TRUE, .envir = frame)
  }
}
