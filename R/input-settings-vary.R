# What may differ between regimes.

aspects <- c("level", "slope", "noise", "dynamics", "season", "regressors", "correlation")

#' @return Character: the aspects that `vary` leaves out.
#' @noRd
shared_aspects <- function(vary) {
  if (!is.character(vary) || length(vary) == 0 || !all(vary %in% c("all", aspects))) {
    stop_argument("vary", paste("\"all\", or some of", toString(dQuote(aspects, FALSE))), vary)
  }
  if ("all" %in% vary) character() else setdiff(aspects, vary)
}

#' Warn if no change could have been found, and keep the aspects in `model$idle_vary` for the print
#' @param settings List from `search_settings()`.
#' @return The fit.
#' @noRd
with_idle_vary <- function(fit, settings) {
  asked <- setdiff(aspects, settings$shared)
  obstacles <- obstacles_to_varying(fit, settings)
  if (all(asked %in% names(obstacles))) {
    warn_vsbt(
      sprintf(
        "`vary` leaves nothing to vary, so no change can be found: %s.",
        paste(unique(obstacles[asked]), collapse = ", and ")
      ),
      "Leave `vary` out, or add \"level\" to it.", "vary"
    )
    fit$model$idle_vary <- asked
  }
  fit
}

#' A trend or lags that were left to the evidence were tried with changes, and so are not idle
#' @return Character, named by aspect: why each cannot differ between the regimes of this fit.
#' @noRd
obstacles_to_varying <- function(fit, settings) {
  wanders <- if (isTRUE(settings$wander)) {
    "a wandering baseline has one slope, one season and the same lags throughout"
  }
  c(
    slope = wanders %||% if (isFALSE(settings$trend)) "`trend = FALSE` rules out a slope",
    dynamics = wanders %||% if (isTRUE(settings$order == 0) || is_counted(fit)) {
      "the model has no lags"
    },
    season = wanders %||% if (length(fit$model$season) == 0) "the model has no season",
    noise = if (is_counted(fit)) "the noise of counts follows from their rate",
    regressors = if (is.null(fit$series$xreg)) "there are no regressors",
    correlation = if (NCOL(fit$series$value) == 1) {
      "a correlation needs several columns"
    } else if (is_counted(fit)) {
      "the correlation of counts is not modelled"
    }
  )
}
