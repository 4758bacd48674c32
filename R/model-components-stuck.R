# Rows in which a gauge stuck at one value, and so had no season. The engine lists them in
# `fit$stuck`, by their `start` and `end`.

#' @param season Numeric: its value at each `position`.
#' @return The same, with 0 where the series was stuck. One that ends so is taken to stay so.
#' @noRd
unless_stuck <- function(season, fit, position) {
  stuck <- fit[["stuck"]]
  if (is.null(stuck)) {
    return(season)
  }
  last <- row_positions(fit$series, stuck$end)
  last[stuck$end >= max(which(!is.na(fit$series$value)))] <- Inf
  run <- findInterval(position, row_positions(fit$series, stuck$start))
  replace(season, position <= c(-Inf, last)[run + 1], 0)
}
