#' The engine's contrasts of regressions, in the user's units
#' @return List of columns: see `reader_of()`. The deviations are in multiples of `unit`.
#' @noRd
regression_effects <- function(fit) {
  effects <- fit$effects
  # Lags can carry a slope, so they always come with its row. It is empty where they do not.
  is_empty <- effects$aspect == "slope" & effects$before == 0 & effects$after == 0 &
    !fit$model$trend
  effects <- lapply(effects, `[`, !is_empty)
  aspect <- as.character(effects$aspect)
  scale <- fit$scaling$value
  unit <- ifelse(aspect %in% c("noise", "dynamics"), 1, scale$unit)
  is_regressor <- aspect == "regressors"
  unit[is_regressor] <- scale$unit / fit$scaling$regressors$unit[effects$term[is_regressor]]
  shift <- numeric(length(aspect))
  shift[aspect == "level"] <- scale$centre
  shift[aspect == "noise"] <- log(scale$unit) + log(fit$scaling$weight) / 2
  effects$before <- effects$before * unit + shift
  effects$after <- effects$after * unit + shift
  effects$unit <- as.double(unit)
  logged <- c("noise", if (isTRUE(scale$log)) c("level", "slope", "regressors"))
  effects$link <- c("identity", "log")[1 + aspect %in% logged]
  effects
}
