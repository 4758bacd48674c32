# Which periods the engine is given.

#' @return Double: the periods to try, shortest first.
#' @noRd
check_season <- function(season, series) {
  if (isFALSE(season)) {
    return(numeric())
  }
  span <- diff(row_positions(series, c(1, NROW(series$value)))) + 1
  # Uneven times can show a cycle that is shorter than their typical step.
  is_uneven <- any(series$position %% 1 != 0)
  shortest <- if (is_uneven) span * .Machine$double.eps else 2
  if (is_auto(season) || isTRUE(season)) {
    # A pattern must repeat to be told from anything else.
    periods <- as.double(series$periods[series$periods >= shortest & 2 * series$periods <= span])
    if (isTRUE(season) && length(periods) == 0) stop_no_periods(series)
    return(in_rising_order(periods))
  }
  if (!is_numbers(season) || any(season < shortest | season > span)) {
    wanted <- sprintf(
      "\"auto\", TRUE, FALSE, or periods %s to the length of the series, %s",
      if (is_uneven) "in typical steps, from above 0" else "from 2", format(signif(span, 7))
    )
    stop_argument("season", wanted, season)
  }
  sort(unique(as.double(season)))
}

stop_no_periods <- function(series) {
  cause <- if (length(series$periods) == 0) {
    "the series has no calendar with a season"
  } else {
    sprintf("the series does not cover two cycles of %s steps", signif(min(series$periods), 5))
  }
  stop_argument("season", sprintf("\"auto\", FALSE or a period such as 12, since %s", cause), TRUE)
}
