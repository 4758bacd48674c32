# What tells the regimes of a chain apart. A trait is one aspect of one column: a list of its
# `name`, its `text` for each regime, and the `contrast` of the two regimes that differ most in it.

# Errors are reckoned as if no regime had more rows, so that a difference must also be large enough
# to see: about a seventh of a deviation in the level, or a tenth of the noise.
most_telling_rows <- 1000

# The chance that any aspect in which the regimes are alike is named.
trait_error_rate <- 0.01

most_traits <- 3

#' @param fit A chain, on its modelled rows.
#' @return Character: what each regime is like, with the clearest difference first.
#' @noRd
describe_traits <- function(fit) {
  rows <- rows_in_regimes(fit)
  traits <- if (is_joint(fit)) joint_traits(fit, rows) else column_traits(fit)
  contrast <- vapply(traits, `[[`, 0, "contrast")
  least <- stats::qnorm(1 - trait_error_rate / (2 * length(traits) * choose(length(rows), 2)))
  count <- sum(contrast > least)
  if (count == 0) {
    return(rep("not clearly different", length(rows)))
  }
  told <- traits[order(-contrast)[seq_along(shown_rows(count, most_traits))]]
  words <- lapply(told, function(trait) trimws(paste(trait$grade, trait$name, trait$text)))
  rest <- if (count > length(told)) sprintf(" and %s more", format_count(count - length(told)))
  paste0(do.call(paste, c(unname(words), sep = ", ")), rest)
}

#' @return Numeric: the expected number of values in each regime, and at least 1.
#' @noRd
rows_in_regimes <- function(fit) {
  pmax(colSums(take_rows(shared_membership(fit), usable_rows(fit$series) %||% TRUE)), 1)
}

#' @param estimate,error,rows Numeric, for each regime: on a scale where the estimate is normal.
#' @param is_graded Flag: whether it makes sense to call it low or high.
#' @noRd
new_trait <- function(name, text, estimate, error, rows, is_graded = FALSE) {
  variance <- error^2 * pmax(rows / most_telling_rows, 1)
  scores <- abs(outer(estimate, estimate, "-")) / sqrt(outer(variance, variance, "+"))
  place <- (estimate - min(estimate)) / diff(range(estimate))
  grade <- c("low", "middling", "high")[findInterval(place, c(1, 2) / 3) + 1]
  list(
    name = name, text = if (is_graded) sprintf("(%s)", text) else text,
    grade = if (is_graded && !anyNA(grade)) grade, contrast = max(scores, 0, na.rm = TRUE)
  )
}

#' @param view A chain of one series, or the view of one column.
#' @return List of traits.
#' @noRd
column_traits <- function(view) {
  rows <- rows_in_regimes(view)
  coefficients <- fit_coefficients(view, "link")
  sd <- coefficients[, ncol(coefficients)]
  noise <- if (view$model$family == "log") format_shares(sd) else format_values(sd)
  Filter(length, c(
    list(
      level_trait(view, rows), season_trait(view, rows),
      if (!is_counted(view)) new_trait("noise", noise, log(sd), 1 / sqrt(2 * rows), rows, TRUE)
    ),
    coefficient_traits(view, coefficients, rows)
  ))
}

#' Three digits of the largest, or more if two would look alike
#' @noRd
format_values <- function(values) {
  size <- min(max(abs(values)), 10 * diff(range(values)))
  format_measure(values, if (size > 0) size else max(abs(values)))
}

#' The mean of the baseline, as the plot draws it
#' @noRd
level_trait <- function(view, rows) {
  drawn <- departures(view, fit_components(view))
  regime <- row_regimes(view$segments)
  level <- unname(slice_means(drawn$baseline, regime))
  ar <- vapply(fit_regimes(view), function(one) sum(one$mean[lag_columns(view$model)]), 0)
  # Rows that follow one another say less about their mean.
  effective <- pmax(rows * pmin((1 - ar) / (1 + abs(ar)), 1), 1)
  error <- unname(slice_means(drawn$noise, regime)) / sqrt(effective)
  name <- if (is_counted(view)) "rate" else "level"
  new_trait(name, format_values(level), level, error, rows, TRUE)
}

#' @return A trait, or `NULL` unless the regimes have waves of their own.
#' @noRd
season_trait <- function(view, rows) {
  if (length(season_waves(view)$regime_periods) == 0) {
    return(NULL)
  }
  swing <- sqrt(2 * unname(slice_means(link_components(view)$season^2, row_regimes(view$segments))))
  size <- swing * view$scaling$value$unit
  text <- if (view$model$family == "continuous") format_values(size) else format_shares(size)
  new_trait("seasonal amplitude", text, swing, sqrt(2) * engine_errors(view)[1, ], rows, TRUE)
}

#' @return Matrix: the deviations of the engine's coefficients, with a column for each regime.
#' @noRd
engine_errors <- function(view) {
  do.call(cbind, lapply(fit_regimes(view), function(regime) {
    sqrt(colSums(regime$whitening^2) * regime$rate / regime$shape)
  }))
}

#' The slope, the lags and the regressors
#' @param coefficients Matrix: `coef()` on the scale of the link.
#' @noRd
coefficient_traits <- function(view, coefficients, rows) {
  model <- view$model
  means <- do.call(cbind, lapply(fit_regimes(view), `[[`, "mean"))
  errors <- engine_errors(view)
  trait <- function(name, text, term) new_trait(name, text, means[term, ], errors[term, ], rows)
  is_linked <- model$family != "continuous"
  lags <- lapply(seq_len(model$order), function(lag) {
    name <- if (model$order == 1) "autocorrelation" else sprintf("ar%d", lag)
    trait(name, format_measure(coefficients[, lag], 1), lag_columns(model)[lag])
  })
  names <- shorten(colnames(view$series$xreg), 20)
  chosen <- view$scaling[["shrinkage"]]$chosen %||% seq_along(names)
  regressors <- lapply(seq_along(chosen), function(place) {
    before <- 1 + model$trend + model$order
    effect <- coefficients[, before + chosen[place]]
    name <- paste(if (is_linked) "factor for" else "effect of", names[chosen[place]])
    trait(name, format_values(if (is_linked) exp(effect) else effect), before + place)
  })
  if (!model$trend) {
    return(c(lags, regressors))
  }
  # The lags carry a trend on, so the baseline's is steeper.
  slope <- coefficients[, "trend"] / (1 - colSums(means[lag_columns(model), , drop = FALSE]))
  phrase <- slope_phrase(if (is_linked) exp(slope) else slope, is_linked, view)
  c(list(trait(phrase$subject, paste(phrase$sides, phrase$follow), 2)), lags, regressors)
}

joint_traits <- function(fit, rows) {
  own <- each_column(fit, function(view) {
    lapply(column_traits(view), function(trait) {
      link <- if (grepl("^(effect of|factor for) ", trait$name)) "on" else "of"
      replace(trait, "name", paste(trait$name, link, shorten(view$series$name, 20)))
    })
  })
  c(do.call(c, unname(own[is_informative(fit)])), correlation_traits(fit, rows))
}

#' That of the residuals of each pair of columns, where a regime has its own
#' @noRd
correlation_traits <- function(fit, rows) {
  residuals <- (fit$series$value - fit$fitted)[, is_informative(fit), drop = FALSE]
  if (ncol(fit$fitted) > most_correlated_columns || ncol(residuals) < 2 || is_counted(fit)) {
    return(NULL)
  }
  if (fit$model$family == "log") {
    residuals <- log1p(residuals / fit$fitted[, is_informative(fit), drop = FALSE])
  }
  names <- shorten(colnames(fit$series$value)[is_informative(fit)], 14)
  utils::combn(ncol(residuals), 2, simplify = FALSE, function(pair) {
    seen <- stats::complete.cases(residuals[, pair])
    weight <- shared_membership(fit)[seen, , drop = FALSE]
    one <- residuals[seen, pair[1]]
    other <- residuals[seen, pair[2]]
    r <- drop((one * other) %*% weight / sqrt(one^2 %*% weight) / sqrt(other^2 %*% weight))
    # Sums that underflow can leave it beyond 1.
    r <- pmin(pmax(r, -1), 1)
    name <- sprintf("correlation of %s and %s", names[pair[1]], names[pair[2]])
    # By Fisher's transformation.
    new_trait(name, format_measure(r, 1), atanh(r * (1 - 1e-9)), 1 / sqrt(colSums(weight)), rows)
  })
}
