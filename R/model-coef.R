#' Coefficients, fitted values and residuals
#'
#' In a regime, a value less its season is `intercept`, plus `ar1` times the value before and so on,
#' plus `trend` times the row number (for uneven times, real time in typical steps), plus the
#' regressors' terms and noise. Lags "in the errors" are values less their regressors' terms,
#' averaged over the regimes.
#'
#' Under `family = "log"` that holds for the logarithms, and `fitted()` is a median;
#' `type = "response"` is then each regime's least squares regression of the values. Under drift,
#' `intercept` is the regime's mean level less the trend, and the other coefficients are shared. For
#' counts see [vsbt_counts].
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()].
#' @param type `"response"` for the units of the values, or `"link"` for logarithms or log odds. By
#'   default `"link"` if a `family` was asked for, and otherwise `"response"`.
#' @param ... Ignored.
#' @return `coef()`: a matrix of posterior means, with a row for each regime and those of the
#'   columns `ar1`, ..., `intercept`, `trend`, the regressors and `sd` that the model has. `sd` is
#'   the noise's standard deviation, or its scale if Student.
#'
#'   `fitted()`, `residuals()`: each row's one-step prediction and its error, as a `ts` if the input
#'   was. The first `order` are `NA`.
#'
#'   `nobs()`: the number of rows with a value and all their regressors.
#' @seealso [vsbt_coefficients] for standard errors and intervals.
#' @examples
#' fit <- vsbt(Nile)
#' coef(fit)
#' sd(residuals(fit), na.rm = TRUE)
#' @export
coef.vsbt <- function(object, type = NULL, ...) {
  object <- check_fit(object)
  asked <- object$model$family != "continuous" && !"family" %in% object$model$automatic
  type <- check_choice(type %||% if (asked) "link" else "response", "type", c("response", "link"))
  family <- object$model$family
  # Continuous values have one scale.
  name <- paste("coefficients", if (family != "continuous") type)
  name_scale(recall(object, name, fit_coefficients(object, type)), family, type)
}

#' @param type String: "link" or "response".
#' @return String: what the coefficients of a family that has a link describe.
#' @noRd
scale_name <- function(family, type) {
  names <- list(
    link = c(log = "logarithms", count = "log rate", binomial = "log odds"),
    response = c(log = "values", count = "rate", binomial = "proportion")
  )
  names[[type]][[family]]
}

#' Coefficients that are not those of the model say so when they are printed
#' @param coefficients Matrix, or the data frame of a joint fit.
#' @noRd
name_scale <- function(coefficients, family, type) {
  if (family == "continuous" || type == "link") {
    return(coefficients)
  }
  note <- sprintf(
    "on the scale of the %s; the model's is that of the %s",
    scale_name(family, type), scale_name(family, "link")
  )
  if (is.data.frame(coefficients)) {
    return(structure(coefficients, note = note, class = c("vsbt_coefficients", "data.frame")))
  }
  names(dimnames(coefficients)) <- c("regime", note)
  coefficients
}

#' @export
print.vsbt_coefficients <- function(x, ...) {
  print(as.data.frame(x), ...)
  writeLines(strwrap(sprintf("Only `level` is %s.", attr(x, "note")), getOption("width")))
  invisible(x)
}

#' @param type String: "response" or "link".
#' @return The matrix of `coef()`, or for several columns its table.
#' @noRd
fit_coefficients <- function(fit, type) {
  if (is_joint(fit)) {
    return(joint_coefficients(fit, type))
  }
  model <- fit$model
  moments <- regime_moments(fit)
  means <- t(regime_coefficients(fit))
  persistence <- colSums(means[lag_columns(model), , drop = FALSE])
  means[1, ] <- means[1, ] + moments["mean", ] * (1 - persistence)
  map <- coefficient_map(fit$scaling, model$order, model$trend)
  coefficients <- cbind(
    t(map$unit * (map$matrix %*% with_shared_slopes(fit, means)) + map$shift),
    sqrt(moments["variance", ] * fit$scaling$weight) * fit$scaling$value$unit
  )
  if (is_counted(fit)) coefficients <- count_coefficients(fit, coefficients, type)
  if (type == "response" && isTRUE(fit$scaling$value$log)) {
    coefficients[] <- regressions_on_values(fit)
  }
  name_coefficients(coefficients, fit)
}

#' @return Matrix: the engine's coefficients but for its waves, with a row for each regime.
#' @noRd
regime_coefficients <- function(fit) {
  size <- 1 + fit$model$trend + fit$model$order + length(engine_regressor_names(fit))
  do.call(rbind, lapply(fit_regimes(fit), function(one) one$mean[1:size]))
}

name_coefficients <- function(coefficients, fit) {
  own <- c(sprintf("ar%d", seq_len(fit$model$order)), "intercept", if (fit$model$trend) "trend")
  # A regressor called "sd" or "trend" gives way.
  regressors <- make.unique(c(own, "sd", colnames(fit$series$xreg)))[-seq_len(length(own) + 1)]
  dimnames(coefficients) <- list(seq_len(nrow(coefficients)), c(own, regressors, "sd"))
  coefficients
}

#' Adds the slopes that all regimes share, whose terms the user reckons from 0 and not their means
#' @param means Matrix: the engine's coefficients, with a column for each regime.
#' @noRd
with_shared_slopes <- function(fit, means) {
  slopes <- shared_slopes(fit)
  if (is.null(slopes)) {
    return(means)
  }
  regressors <- nrow(means) - length(slopes) + seq_along(slopes)
  means[regressors, ] <- means[regressors, ] + slopes
  at_zero <- shared_regression(fit, t(0 * fit$scaling$regressors$unit))
  means[1, ] <- means[1, ] - at_zero * colSums(means[lag_columns(fit$model), , drop = FALSE])
  means
}

#' @return List: the rows of each regime that have a value, or all if it has none.
#' @noRd
observed_by_regime <- function(fit) {
  usable <- rows_in_use(fit)
  regime <- row_regimes(fit$segments)
  lapply(split(seq_along(regime), regime), function(rows) {
    if (any(usable[rows])) rows[usable[rows]] else rows
  })
}

regime_means <- function(fit, values) {
  vapply(observed_by_regime(fit), function(rows) mean(values[rows]), 0)
}

#' Under the log family, each regime's least squares regression of the values less their season
#' @return Matrix laid out as `coef()`.
#' @noRd
regressions_on_values <- function(fit) {
  series <- fit$series
  order <- fit$model$order
  position <- row_positions(series, seq_along(series$value))
  value <- series$value / exp(season_at(fit, position) * fit$scaling$value$unit)
  lags <- stats::embed(c(rep(NA, order), value), order + 1)[, -1, drop = FALSE]
  design <- cbind(lags, 1, if (fit$model$trend) position, series$xreg)
  weight <- (series$weights %||% 1) * (fit[["weights"]] %||% rep(1, length(value)))
  weight[outer(fit_jumps(fit), seq_len(order), "+")] <- NA
  usable <- stats::complete.cases(value, design, weight)
  regime <- factor(row_regimes(fit$segments))
  t(vapply(split(which(usable), regime[usable]), function(rows) {
    if (length(rows) == 0) {
      return(rep(NA_real_, ncol(design) + 1))
    }
    line <- stats::lm.wfit(design[rows, , drop = FALSE], value[rows], weight[rows])
    size <- norm(as.matrix(sqrt(weight[rows]) * line$residuals), "F")
    slopes <- replace(line$coefficients, is.na(line$coefficients), 0)
    c(slopes, size / sqrt(max(line$df.residual, 1)))
  }, numeric(ncol(design) + 1)))
}

#' @rdname coef.vsbt
#' @importFrom stats fitted
#' @export
fitted.vsbt <- function(object, ...) {
  object <- check_fit(object)
  like_input(given_fitted(object$fitted, object$series), object$series)
}

#' @rdname coef.vsbt
#' @export
residuals.vsbt <- function(object, ...) {
  object <- check_fit(object)
  given_series(object$series)$value - stats::fitted(object)
}

#' @rdname coef.vsbt
#' @importFrom stats nobs
#' @export
nobs.vsbt <- function(object, ...) {
  object <- check_fit(object)
  if (is_pooled(object$series)) sum(row_sizes(given_series(object$series)) > 0) else object$observed
}

like_input <- function(values, series) {
  if (is.null(series$tsp)) values else structure(values, tsp = series$tsp, class = "ts")
}
