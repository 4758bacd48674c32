#' Coefficients, fitted values and residuals
#'
#' In a regime, a value is `intercept`, plus `ar1` times the value before it and so
#' on, plus `trend` times its row number, plus the regressors' terms, plus noise.
#' With uneven times, the row number becomes real time in typical steps. With a
#' season, this describes the series less the season.
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()].
#' @param type `"response"` for the user's units, or `"link"` for the scale on which the
#'   family is linear: logarithms, or log odds. By default `"link"` if a `family` was asked for,
#'   as for [glm()], and otherwise `"response"`.
#' @param ... Ignored.
#' @return `coef()`: a matrix of posterior means, with a row for each regime in use
#'   and the columns `ar1`, ..., `intercept`, `trend`, the regressors and `sd`. Terms
#'   that the model lacks have no column. `sd` is the deviation of the noise, or
#'   the scale of Student noise.
#'
#'   `fitted()`: each row's prediction from the rows before it, by its segment's
#'   regime. `residuals()`: the series less that. Both have a value for each row of
#'   the input, and are a `ts` if it was. The first `order` observations serve only
#'   as lags, and have `NA`.
#'
#'   `nobs()`: the number of rows that have a value and all their regressors.
#' @examples
#' fit <- vsbt(Nile)
#' coef(fit)
#' sd(residuals(fit), na.rm = TRUE)
#' @export
coef.vsbt <- function(object, type = NULL, ...) {
  object <- check_fit(object)
  asked <- object$model$family != "continuous" && !"family" %in% object$model$automatic
  type <- check_choice(type %||% if (asked) "link" else "response", "type", c("response", "link"))
  reader_of(object)$coefficients(object, type)
}

regression_coefficients <- function(object, type) {
  model <- object$model
  map <- coefficient_map(object$scaling, model$order, model$trend)
  state <- object$variational
  regimes <- state$regimes[state$regime_order[seq_len(max(object$segments$regime))]]
  size <- length(map$shift)
  means <- vapply(regimes, function(regime) regime$mean[seq_len(size)], numeric(size))
  noise <- vapply(regimes, function(regime) sqrt(regime$rate / regime$shape), 0)
  coefficients <- cbind(
    t(map$unit * (map$matrix %*% matrix(means, size)) + map$shift),
    noise * object$scaling$value$unit * sqrt(object$scaling$weight)
  )
  own <- c(sprintf("ar%d", seq_len(model$order)), "intercept", if (model$trend) "trend")
  # A regressor called "sd" or "trend" gives way.
  regressors <- make.unique(c(own, "sd", colnames(object$series$xreg)))[-seq_len(length(own) + 1)]
  dimnames(coefficients) <- list(seq_along(regimes), c(own, regressors, "sd"))
  coefficients
}

#' @rdname coef.vsbt
#' @importFrom stats fitted
#' @export
fitted.vsbt <- function(object, ...) {
  object <- check_fit(object)
  like_input(object$fitted, object$series)
}

#' @rdname coef.vsbt
#' @export
residuals.vsbt <- function(object, ...) {
  object <- check_fit(object)
  like_input(object$series$value - object$fitted, object$series)
}

#' @rdname coef.vsbt
#' @importFrom stats nobs
#' @export
nobs.vsbt <- function(object, ...) {
  object <- check_fit(object)
  object$observed
}

like_input <- function(values, series) {
  if (is.null(series$tsp)) values else structure(values, tsp = series$tsp, class = "ts")
}
