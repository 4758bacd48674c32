# The link of a fit of counts: the log of its rate, or its log odds. The engine fits it as a
# regression or a wandering baseline, so the readers of those know it.

has_link <- function(fit) !is.null(fit[["dispersion"]])

#' The engine predicts the link, which is kept as `fitted_link`, and the user wants counts
#' @return The fit. A row that nothing predicts, such as the first after a jump, has its estimate.
#' @noRd
with_fitted_counts <- function(fit) {
  fit$fitted_link <- fit$fitted
  link <- fit$fitted
  if (anyNA(link)) link[is.na(link)] <- Reduce(`+`, link_of(fit)$parts(fit))[is.na(link)]
  fit$fitted <- count_sizes(fit) * count_rate(fit, link)
  fit
}

#' The link as a series of measurements that have no noise
#' @noRd
link_view <- function(fit) {
  fit$series$value <- replace(fit$fitted_link, is.na(fit$series$value), NA)
  fit$model$family <- "continuous"
  fit$noise_size <- 0
  fit
}

#' @return List: see `count_reader()`.
#' @noRd
link_of <- function(fit) {
  wanders <- fit$model$wander
  base <- if (wanders) wander_reader() else regression_reader()
  parts <- if (wanders) wander_parts else regime_parts
  list(
    parts = function(fit) {
      parts <- parts(fit)
      season <- season_lift(fit, parts)
      parts$baseline <- parts$baseline + season + spell_lift(fit, parts$baseline)
      parts$season <- parts$season - season
      parts
    },
    spread = spell_variance,
    coefficients = function(fit) {
      lines <- base$coefficients(link_view(fit), "link")
      own <- parts(fit)
      lift <- season_lift(fit, own) + spell_lift(fit, regime_means(fit, own$baseline))
      lines[, 1] <- lines[, 1] + lift
      lines[, -ncol(lines), drop = FALSE]
    },
    baseline = function(fit) parts(fit)$baseline,
    paths = function(fit, steps, baseline) {
      lapply(base$paths(link_view(fit), steps, baseline), function(path) {
        gained <- if (wanders) pmax(path$variance - fit$wander$level_variance, 0) else 0
        replace(path, "mean", list(path$mean + count_lean(fit, path$mean, gained)))
      })
    },
    draw = function(fit, count) base$simulate(link_view(fit), count),
    effects = function(fit) lift_levels(base$effects(link_view(fit)), fit, parts(fit)),
    words = describe_wandering_rate
  )
}

#' The parts of a regression that has no lags, from its coefficients
#' @noRd
regime_parts <- function(fit) {
  position <- row_positions(fit$series, seq_along(fit$fitted_link))
  columns <- outside_columns(fit, list(position = position))
  if (ncol(columns) > 0) {
    slopes <- own_coefficients(regimes_in_use(fit)[fit$segments$regime], ncol(columns))
    segment <- row_segments(fit)
    lean <- fit[["handover_lean"]] %||% 0
    columns <- columns *
      ((1 - abs(lean)) * slopes[segment, ] + abs(lean) * slopes[segment + sign(lean), ])
  }
  parts <- split_outside(fit, columns)
  season <- season_at(fit, position) + parts$season
  baseline <- fit$fitted_link - season - parts$regressors
  # Nothing predicts the rows before the first count.
  baseline <- carry_forward(baseline, !is.na(baseline))
  list(baseline = baseline, season = season, regressors = parts$regressors)
}

#' A baseline is the mean rate over the season, which is above the rate at the season's mean
#' @noRd
season_lift <- function(fit, parts) log(mean(exp(parts$season[!is.na(fit$series$value)])))

#' And over the spells. The engine's estimate is a mode, which has risen by its own doubt already.
#' @noRd
spell_lift <- function(fit, link) {
  count_lean(fit, link, max(spell_variance(fit) - (fit$wander$level_variance %||% 0), 0))
}

lift_levels <- function(effects, fit, parts) {
  is_level <- effects$aspect == "level"
  for (side in c("before", "after")) {
    link <- effects[[side]]
    effects[[side]] <- link + is_level * (season_lift(fit, parts) + spell_lift(fit, link))
  }
  effects
}

#' @param kept Number: the share of a spell that is left one row later.
#' @noRd
describe_spells <- function(kept) {
  sprintf("wandering rate (memory of about %s steps)", format_count(signif(1 / (1 - kept), 2)))
}

describe_wandering_rate <- function(fit) {
  if (has_ar_state(fit)) {
    return(c(wander = describe_spells(fit$wander$curve$kept)))
  }
  motion <- if (isTRUE(fit$model$curves)) "curving" else "wandering"
  if (fit$model$wander) c(wander = paste(motion, "rate"))
}
