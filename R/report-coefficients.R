#' A regression table
#'
#' `tidy(fit, "coefficients")` gives the coefficients of `coef(fit, type = "link")` with standard
#' errors and intervals. These allow for uncertain changes, and for season, drift and lags; those of
#' regressors also for the [close models][vsbt_models].
#'
#' @section Many regressors:
#' More than 12 regressors are shrunk, as are 4 or more with under ten rows for each, unless nearly
#' all are well determined. They may be collinear, or outnumber the rows. One whose effects in two
#' regimes cancel may be left out. Nothing is shrunk in a panel, or under a `prior` on the
#' coefficients or noise.
#'
#' @param object,x A fit from [vsbt()] or [vsbt_paper()].
#' @param ... Ignored.
#' @return
#' `tidy(fit, "coefficients")`: a row for each `regime` and `term` (and `series`, if several), with
#' `estimate`, `std.error`, `conf.low`, `conf.high` and the `probability` that it is not 0. The
#' prior odds are 1 to 2, or learnt among many regressors, where interchangeable ones share their
#' probability.
#'
#' `vcov()`: their covariance, with names such as `"2:price"`; for several columns, a list.
#'
#' `sigma()`: each regime's `sd`; for several columns, a matrix of regimes by columns.
#'
#' `logLik()`: the log likelihood at the estimates and changes found, taking columns as independent.
#' Its `df` counts coefficients, standard deviations, waves and dates. To compare fits, prefer
#' `log_evidence` in [glance()][glance.vsbt].
#'
#' `formula()`: the formula, with any dot spelt out.
#' @examples
#' fit <- vsbt(log(front) ~ log(rear) + log(PetrolPrice), Seatbelts)
#' tidy(fit, "coefficients")
#' sigma(fit)
#' logLik(fit)
#' @name vsbt_coefficients
#' @importFrom stats vcov
#' @export
vcov.vsbt <- function(object, ...) {
  object <- check_fit(object)
  if (is_joint(object)) {
    return(each_column(object, vcov.vsbt))
  }
  errors <- coefficient_errors(object)
  unit <- term_units(errors)
  map <- errors$map / unit
  covariance <- tcrossprod(do.call(rbind, lapply(errors$regimes, `[[`, "loading")) / unit)
  size <- length(errors$terms)
  for (regime in seq_along(errors$regimes)) {
    own <- (regime - 1) * size + seq_len(size)
    covariance[own, own] <- covariance[own, own] +
      map %*% tcrossprod(errors$regimes[[regime]]$own, map)
  }
  names <- paste0(rep(seq_along(errors$regimes), each = size), ":", errors$terms)
  structure(unit * t(unit * covariance), dimnames = list(names, names))
}

#' A unit for each term, in which no square overflows
#' @param errors List from `coefficient_errors()`.
#' @noRd
term_units <- function(errors) {
  pmax(apply(abs(cbind(errors$map, errors$regimes[[1]]$loading)), 1, max), 1e-300)
}

#' @param fit A fit of one series, or the view of one column.
#' @return List: the `terms` and their `estimates`, as from `coef()`; the `map` to them from the
#'   engine's; and `regimes` from `coefficient_covariance()`, with each `loading` on those terms.
#' @noRd
coefficient_errors <- function(fit) {
  estimates <- fit_coefficients(fit, "link")
  estimates <- estimates[, -ncol(estimates), drop = FALSE]
  map <- coefficient_map(fit$scaling, fit$model$order, fit$model$trend)
  unmapped <- unmapped_root(fit$scaling[["shrinkage"]]) / fit$scaling$value$unit
  unshrunk <- fit$scaling[c("value", "time", "regressors")]
  plain <- coefficient_map(unshrunk, fit$model$order, fit$model$trend)
  is_regressor <- seq_len(ncol(plain$matrix)) > ncol(plain$matrix) - nrow(unmapped)
  unmapped <- plain$unit * plain$matrix[, is_regressor, drop = FALSE] %*% unmapped
  map <- map$unit * map$matrix
  regimes <- lapply(coefficient_covariance(fit), function(regime) {
    replace(regime, "loading", list(cbind(map %*% regime$loading, unmapped)))
  })
  list(terms = colnames(estimates), estimates = estimates, map = map, regimes = regimes)
}

#' @param level Number: that of the intervals, as a fraction.
#' @return List: the columns of `tidy(fit, "coefficients")`.
#' @noRd
regression_table <- function(fit, level) {
  if (is_joint(fit)) {
    return(stack_columns(fit, regression_table, level))
  }
  errors <- coefficient_errors(fit)
  size <- length(errors$terms)
  unit <- term_units(errors)
  map <- errors$map / unit
  error <- c(vapply(errors$regimes, function(regime) {
    unit * sqrt(rowSums((map %*% regime$own) * map) + rowSums((regime$loading / unit)^2))
  }, numeric(size)))
  estimate <- c(t(errors$estimates))
  df <- matrix(vapply(errors$regimes, `[[`, 0, "df"), size, length(errors$regimes), byrow = TRUE)
  df[apply(errors$estimates, 2, function(own) all(own == own[1])), ] <- sum(df[1, ])
  reach <- stats::qt((1 + level) / 2, c(df)) * error
  distance <- pmin(ifelse(estimate == 0, 0, (estimate / error)^2), 1e100)
  probability <- mapply(probability_of_effect, distance, df, df)
  list(
    regime = c(col(df)), term = errors$terms[row(df)], estimate = estimate,
    std.error = error, conf.low = estimate - reach, conf.high = estimate + reach,
    probability = c(with_inclusion(matrix(probability, size), fit$scaling[["shrinkage"]]))
  )
}

#' A chosen regressor may yet do nothing in one regime
#' @param probability Matrix, terms by regimes, which takes each term as it is.
#' @noRd
with_inclusion <- function(probability, shrinkage) {
  count <- length(shrinkage$probability)
  rows <- nrow(probability) - count + seq_len(count)
  own <- probability[rows, , drop = FALSE]
  own <- own / pmax(own[cbind(seq_len(count), max.col(own, "first"))], .Machine$double.xmin)
  own[!seq_len(count) %in% shrinkage$chosen, ] <- 1
  probability[rows, ] <- own * as.double(shrinkage$probability)
  probability
}

#' @rdname vsbt_coefficients
#' @importFrom stats sigma
#' @export
sigma.vsbt <- function(object, ...) {
  object <- check_fit(object)
  if (is_joint(object)) {
    return(do.call(cbind, each_column(object, sigma.vsbt)))
  }
  coefficients <- fit_coefficients(object, "link")
  stats::setNames(coefficients[, "sd"], rownames(coefficients))
}

#' @rdname vsbt_coefficients
#' @importFrom stats logLik
#' @export
logLik.vsbt <- function(object, ...) {
  object <- check_fit(object)
  views <- if (is_joint(object)) each_column(object, identity) else list(object)
  densities <- unlist(lapply(views, log_densities), use.names = FALSE)
  dates <- sum(!is_imposed(object))
  structure(
    sum(densities, na.rm = TRUE),
    df = dates + sum(vapply(views, count_parameters, 0)), nobs = sum(!is.na(densities)),
    class = "logLik"
  )
}

#' @rdname vsbt_coefficients
#' @importFrom stats formula
#' @export
formula.vsbt <- function(x, ...) {
  fitted_formula(check_fit(x), parent.frame()) %||% stop_vsbt(
    "The fit was not made from a formula.", "Its terms are the columns of coef().", "formula"
  )
}
