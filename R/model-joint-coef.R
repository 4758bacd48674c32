# The coefficients of a joint fit, in terms that every column has whatever its model.

joint_coefficients <- function(fit, type) {
  plain_table(stack_columns(fit, function(view) {
    coefficients <- common_coefficients(view, type, fit$model)
    if (is_panel(fit$series)) coefficients <- without_unseen(coefficients, view, fit$model)
    c(list(regime = seq_len(nrow(coefficients))), matrix_columns(coefficients))
  }))
}

#' @param view From `column_fit()`.
#' @param room List: the joint model, which says what terms the table has.
#' @return Matrix with a row for each regime. It has 0 for a term that the column lacks.
#' @noRd
common_coefficients <- function(view, type, room) {
  own <- fit_coefficients(view, "link")
  taken <- function(names) {
    table <- matrix(0, nrow(own), length(names), dimnames = list(NULL, names))
    has <- names %in% colnames(own)
    table[, has] <- own[, names[has]]
    table
  }
  ar <- taken(sprintf("ar%d", seq_len(room$order)))
  ar[, seq_len(room$order) > view$model$order] <- 0
  # The lags carry a trend on, so the baseline's is steeper.
  trend <- if (view$model$trend) own[, "trend"] / (1 - rowSums(ar)) else 0
  regressors <- regressor_slopes(view, own)
  sd <- taken("sd")[, 1]
  before <- cbind(level = regime_levels(view, type), ar, trend = if (room$trend) trend)
  after <- cbind(wander = if (room$wander) sd * (fit_drift(view)$smoothing %||% 0), sd = sd)
  names <- c("series", "regime", colnames(before), colnames(after))
  colnames(regressors) <- make.unique(c(names, colnames(view$series$xreg)))[-seq_along(names)]
  cbind(before, regressors, after)
}

#' @return Matrix, regimes by regressors, on the scale of the link.
#' @noRd
regressor_slopes <- function(view, own = fit_coefficients(view, "link")) {
  first <- match(if (view$model$trend) "trend" else "intercept", colnames(own))
  own[, first + seq_along(colnames(view$series$xreg)), drop = FALSE]
}

#' A unit has no coefficients in a regime that it has no rows in, nor for a constant regressor
#' @param coefficients Matrix from `common_coefficients()`.
#' @noRd
without_unseen <- function(coefficients, view, room) {
  usable <- usable_rows(view$series) %||% TRUE
  xreg <- take_rows(view$series$xreg, usable)
  is_constant <- vapply(matrix_columns(xreg), function(column) all(column == column[1]), NA)
  coefficients[, 1 + room$order + room$trend + which(is_constant)] <- NA
  coefficients[!seq_len(nrow(coefficients)) %in% row_regimes(view$segments)[usable], ] <- NA
  coefficients
}

#' The mean of the baseline in each regime, taken on the scale of the model
#' @noRd
regime_levels <- function(view, type) {
  link <- family_link(view$model$family)
  baseline <- fit_components(view)$baseline / count_sizes(view)
  # Lags may carry the logarithm to where its exponential underflows or overflows.
  linked <- link$linkfun(baseline)
  linked[is.infinite(linked)] <- sign(linked[is.infinite(linked)]) * log(.Machine$double.xmax)
  level <- as.vector(tapply(linked, row_regimes(view$segments), mean, na.rm = TRUE))
  if (type == "response" && view$model$family != "continuous") link$linkinv(level) else level
}
