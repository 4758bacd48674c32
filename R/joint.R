# A fit of several columns. Each column can be viewed as a fit of its own, which the methods for one
# series then read; the tables of a joint fit are those of its columns, stacked.

#' Refuse what is not built for several columns
#' @inheritParams search_settings
#' @noRd
check_joint_settings <- function(series, arguments) {
  refuse <- function(what, cure) {
    stop_vsbt(
      sprintf("%s is not available for several columns at once.", what),
      c(cure, "`vsbt_many()` fits each column alone, with any setting.")
    )
  }
  family <- asked_family(series, arguments$family)
  if (isTRUE(family %in% c("count", "binomial"))) {
    refuse(
      sprintf("The family \"%s\"", family),
      "Leave `family` out to fit the values as they are, or fit their square roots or rates."
    )
  }
  if (identical(arguments$noise, "mixture")) refuse("Mixture noise", "Leave `noise` out.")
  if (has_regime_prior(arguments$prior)) {
    refuse("A prior on the coefficients or the noise", "Leave them out of `prior`.")
  }
  fixed <- setdiff(arguments$vary, c("all", "level", "noise", "correlation"))
  if (length(fixed) > 0) {
    refuse(
      sprintf("`vary = \"%s\"`", fixed[1]),
      "Their regimes may differ in \"level\", \"noise\" and \"correlation\"."
    )
  }
  if (all(arguments$vary == "correlation") && ncol(series$value) > most_correlated_columns) {
    stop_vsbt(
      sprintf("`vary = \"correlation\"` alone takes at most %d columns.", most_correlated_columns),
      "Choose fewer columns, or let \"noise\" vary too."
    )
  }
}

# As in src/regimes/joint/correlation.h.
most_correlated_columns <- 16L

#' @return List: see `reader_of()`. It also reads the view of one column.
#' @noRd
joint_reader <- function() {
  either <- function(whole, one) {
    function(fit, ...) if (is.null(fit[["column"]])) whole(fit, ...) else one(fit, ...)
  }
  list(
    coefficients = either(joint_coefficients, column_coefficients),
    forecast = either(joint_forecast, column_forecast),
    simulate = either(joint_paths, column_paths),
    settings = joint_settings,
    components = either(joint_components, column_components),
    effects = joint_effects
  )
}

#' One column of a joint fit, as a fit of one series with the shared changes
#' @param place Whole number: which column.
#' @noRd
column_fit <- function(fit, place) {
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

#' @param read Function of the view of one column.
#' @return List, named by column.
#' @noRd
each_column <- function(fit, read, ...) {
  names <- colnames(fit$series$value)
  lapply(stats::setNames(seq_along(names), names), function(place) {
    read(column_fit(fit, place), ...)
  })
}

#' @param read Function from the view of one column to a list of columns.
#' @return List of columns that starts with `series`.
#' @noRd
stack_columns <- function(fit, read, ...) {
  tables <- lapply(each_column(fit, read, ...), unclass)
  rows <- vapply(tables, function(table) length(table[[1]]), 0L)
  c(list(series = rep(names(tables), rows)), bind_tables(tables))
}

joint_segments <- function(fit) plain_table(stack_columns(fit, vsbt_segments))

joint_forecast <- function(fit, time, newdata, level) {
  xreg <- future_regressors(fit$series, newdata, length(time))
  stack_columns(fit, column_steps, time, xreg, level)
}

joint_coefficients <- function(fit, type) {
  order <- fit$model$order
  has <- fit$model[c("trend", "wander")]
  plain_table(stack_columns(fit, function(view) {
    coefficients <- column_coefficients(view, type, order, has)
    c(list(regime = seq_len(nrow(coefficients))), matrix_columns(coefficients))
  }))
}

joint_components <- function(fit) {
  parts <- each_column(fit, column_components)
  lapply(stats::setNames(nm = names(parts[[1]])), function(name) {
    do.call(cbind, lapply(parts, `[[`, name))
  })
}

#' @return Numeric: one number of each column's description.
#' @noRd
column_facts <- function(fit, name) vapply(fit$joint$columns, function(one) one[[name]] + 0, 0)

joint_effects <- function(fit) {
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
joint_settings <- function(fit) {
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
