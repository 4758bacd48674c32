# Reads a joint fit of format 2, whose columns had a model of their own kind.

#' @return List: see `reader_of()`. It also reads the view of one column.
#' @noRd
joint2_reader <- function() {
  either <- function(whole, one) {
    function(fit, ...) if (is.null(fit[["column"]])) whole(fit, ...) else one(fit, ...)
  }
  list(
    coefficients = either(joint2_coefficients, column_coefficients),
    baseline = engine_baseline, paths = column_forecast,
    simulate = either(joint2_paths, column_paths),
    settings = joint2_settings,
    components = either(joint_components, column_components),
    effects = joint2_effects
  )
}

#' One column of a joint fit, as a fit of one series with the shared changes
#' @param place Whole number: which column.
#' @noRd
joint2_view <- function(fit, place) {
  column <- fit$joint$columns[[place]]
  own <- function(rows) if (!is.null(rows)) as.vector(rows[, place])
  fit$series$name <- colnames(fit$series$value)[place]
  fit$series$value <- own(fit$series$value)
  for (part in c("fitted", "baseline", "weights")) fit[[part]] <- own(fit[[part]])
  fit$joint$columns <- NULL
  fit$joint$regimes <- lapply(fit$joint$regimes, function(regime) regime$moments[place, ])
  fit$scaling$value <- c(column[c("centre", "unit")], log = fit$model$family == "log")
  fit$season <- column$season
  fit$column <- column
  fit$model[c("order", "trend", "wander", "df")] <- list(
    length(column$ar), column$trend, column$smoothing > 0, column$df
  )
  fit$observed <- sum(usable_rows(fit$series) %||% length(fit$fitted))
  fit$effects <- NULL
  structure(fit, class = "vsbt")
}

joint2_coefficients <- function(fit, type) {
  order <- fit$model$order
  has <- fit$model[c("trend", "wander")]
  plain_table(stack_columns(fit, function(view) {
    coefficients <- column_coefficients(view, type, order, has)
    c(list(regime = seq_len(nrow(coefficients))), matrix_columns(coefficients))
  }))
}

#' @return Numeric: one number of each column's description.
#' @noRd
column_facts <- function(fit, name) vapply(fit$joint$columns, function(one) one[[name]] + 0, 0)

joint2_effects <- function(fit) {
  effects <- fit$effects
  aspects <- match(effects$aspect, c("level", "noise", "correlation"))
  effects <- lapply(effects, `[`, order(effects$change, aspects, effects$column))
  is_level <- effects$aspect == "level"
  is_noise <- effects$aspect == "noise"
  unit <- column_facts(fit, "unit")[effects$column]
  shift <- numeric(length(unit))
  shift[is_level] <- column_facts(fit, "centre")[effects$column[is_level]]
  shift[is_noise] <- log(abs(unit[is_noise])) + log(fit$scaling$weight) / 2
  unit[!is_level] <- 1
  effects$before <- effects$before * unit + shift
  effects$after <- effects$after * unit + shift
  effects$unit <- abs(unit)
  effects$link <- c("identity", "log")[1 + (is_noise | (is_level & fit$model$family == "log"))]
  c(list(series = colnames(fit$series$value)[effects$column]), effects)
}

#' @return Character, named by setting. Those that only some columns have say how many.
#' @noRd
joint2_settings <- function(fit) {
  model <- fit$model
  columns <- fit$joint$columns
  among <- function(words, has, otherwise) {
    count <- sum(vapply(columns, has, NA))
    if (count == 0) {
      return(otherwise)
    }
    if (count == length(columns)) words else paste(words, "in", count_of(count, "column"))
  }
  orders <- vapply(columns, function(column) length(column$ar), 0L)
  lags <- paste0("AR order ", if (any(orders > 0 & orders < model$order)) "up to ", model$order)
  c(
    family = if (model$family == "log") "log scale",
    order = among(lags, function(column) length(column$ar) > 0, "AR order 0"),
    trend = among("linear trend", function(column) column$trend, "no trend"),
    wander = among("wandering baseline", function(column) column$smoothing > 0, NULL),
    season = among(describe_season(model), function(column) !is.null(column$season), "no season"),
    noise = describe_noise(model)
  )
}

#' @return Matrix: the columns one below another, by `count` draws.
#' @noRd
joint2_paths <- function(fit, count) {
  views <- each_column(fit, identity)
  vapply(seq_len(count), function(draw) {
    errors <- joint2_errors(fit)
    paths <- lapply(seq_along(views), function(place) column_path(views[[place]], errors[, place]))
    unlist(paths)
  }, numeric(length(fit$fitted)))
}

#' @return Matrix like the series, of scale 1.
#' @noRd
joint2_errors <- function(fit) {
  rows <- nrow(fit$fitted)
  columns <- ncol(fit$fitted)
  errors <- matrix(stats::rnorm(rows * columns), rows)
  regimes <- fit$joint$regimes[fit$variational$regime_order]
  signs <- sign(column_facts(fit, "unit"))
  if (!is.null(regimes[[1]]$correlation)) {
    members <- split(seq_len(rows), row_regimes(fit$segments))
    for (regime in seq_along(members)) {
      axes <- eigen(regimes[[regime]]$correlation, symmetric = TRUE)
      own <- members[[regime]]
      root <- sqrt(pmax(axes$values, 0)) * t(axes$vectors)
      errors[own, ] <- errors[own, , drop = FALSE] %*% root
    }
  } else if (fit$model$factors > 0) {
    loadings <- signs * do.call(rbind, lapply(fit$joint$columns, `[[`, "loadings"))
    factors <- matrix(stats::rnorm(rows * ncol(loadings)), rows)
    errors <- t(t(errors) * sqrt(pmax(1 - rowSums(loadings^2), 0))) + tcrossprod(factors, loadings)
  }
  # A Student error is a Gaussian one over the root of a chi-squared share.
  share <- function(df) if (is.finite(df)) stats::rchisq(rows, df) / df else rep(1, rows)
  shares <- if (fit$joint$by_row) {
    share(fit$model$df)
  } else {
    vapply(column_facts(fit, "df"), share, numeric(rows))
  }
  errors <- errors / sqrt(shares)
  twin <- column_facts(fit, "twin")
  for (place in which(!is.na(twin))) {
    errors[, place] <- errors[, twin[place]] * signs[place] * signs[twin[place]]
  }
  errors
}
