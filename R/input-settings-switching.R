# Whether a few regimes take turns as a Markov chain, and how many.

# The chances of moving between so many regimes are already over a hundred numbers.
most_switching_regimes <- 12

#' @param arguments Named list: those of `vsbt()`. A saved fit may lack `switching`.
#' @param settings List: the other options of the engine.
#' @return List: those options, with `switching` (a flag, or `NULL` to choose) and
#'   `switching_regimes` (integer, or `NULL` to choose).
#' @noRd
with_switching <- function(settings, series, arguments) {
  switching <- arguments[["switching"]] %||% "auto"
  if (is_auto(switching)) {
    return(settings)
  }
  if (isFALSE(switching)) {
    return(replace(settings, "switching", FALSE))
  }
  regimes <- if (!isTRUE(switching)) check_switching_regimes(switching)
  check_room_to_switch(regimes %||% 2L, series, settings, arguments)
  fixed <- list(switching = TRUE, switching_regimes = regimes, wander = FALSE, gradual = FALSE)
  replace(settings, names(fixed), fixed)
}

check_switching_regimes <- function(regimes) {
  if (!is_number(regimes) || !regimes %in% 2:most_switching_regimes) {
    allowed <- "\"auto\", TRUE, FALSE or a number of regimes from 2 to %d"
    stop_argument("switching", sprintf(allowed, most_switching_regimes), regimes)
  }
  as.integer(regimes)
}

#' @param regimes Integer: the fewest that are to take turns.
#' @noRd
check_room_to_switch <- function(regimes, series, settings, arguments) {
  obstacles <- c(
    "`wander = TRUE`" = isTRUE(settings$wander), "`n_changes`" = !is.null(settings[["n_changes"]]),
    "`max_depth`" = !is.null(arguments$max_depth), "`max_regimes`" = settings$max_regimes < regimes
  )
  room <- room_for_changes(series, settings, regimes) + 1
  if (room < regimes) {
    stop_vsbt(
      sprintf(
        "Segments of %s leave room for %s, and `switching` needs %d.",
        count_of(settings$min_length, "observation"), count_of(room, "regime"), regimes
      ),
      "Fit a longer series, or drop `switching`."
    )
  }
  if (any(obstacles)) {
    stop_vsbt(
      sprintf(
        "Regimes that take turns as `switching` asks cannot keep to %s.",
        names(which(obstacles))[1]
      ),
      "Drop one of the two."
    )
  }
}
