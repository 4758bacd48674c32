# A number of changes that the user asks for.

#' @param n_changes Anything. A saved fit may lack the argument.
#' @param settings List: the other options of the engine.
#' @return Integer, or `NULL` for any number.
#' @noRd
check_n_changes <- function(n_changes, series, settings) {
  if (is.null(n_changes) || is_auto(n_changes)) {
    return(NULL)
  }
  if (!is_number(n_changes) || n_changes != round(n_changes) || n_changes < 0) {
    stop_argument("n_changes", "\"auto\" or a whole number of 0 or more", n_changes)
  }
  known <- length(settings$known)
  if (n_changes < known) {
    stop_vsbt(
      sprintf("`n_changes` counts the `known` changes too, and those are %d.", known),
      sprintf("Raise it to %d or more, or drop some of `known`.", known)
    )
  }
  room <- room_for_changes(series, settings, n_changes)
  if (n_changes > room) {
    stop_vsbt(
      sprintf(
        "`n_changes` is too high: segments of %s leave room for %s.",
        count_of(settings$min_length, "observation"), count_of(room, "change")
      ),
      paste0("Lower `n_changes`", if (settings$min_length > 1) " or `min_length`", ".")
    )
  }
  check_limits(n_changes, "change", settings)
  as.integer(n_changes)
}

#' @param enough Number: at which to stop counting.
#' @return Whole number: the most changes that there can be, the known ones included.
#' @noRd
room_for_changes <- function(series, settings, enough) {
  rows <- NROW(series$value)
  seen <- cumsum(usable_rows(series) %||% rep(TRUE, rows))
  # Places are counted in values. `following[i]` is the first from i on where a change may fall.
  places <- if (has_repeats(series)) seen[c(diff(series$position) > 0, TRUE)] else seen
  following <- c(places, Inf)[findInterval(seq_len(seen[rows]) - 1, places) + 1]
  edges <- c(0, seen[c(settings$known, rows)])
  least <- ifelse(edges %in% c(0, seen[rows]), settings$end_length, settings$min_length)
  room <- length(settings$known)
  for (i in seq_along(edges)[-1]) {
    last <- edges[i] - least[i]
    cut <- following[edges[i - 1] + least[i - 1]]
    while (room < enough && isTRUE(cut <= last)) {
      room <- room + 1
      cut <- following[cut + settings$min_length]
    }
  }
  room
}

#' Only the engine knows what else is in the way, such as the rows that lags take
#' @noRd
check_number_found <- function(fit, settings) {
  wanted <- settings[["n_changes"]]
  if (!is.null(wanted) && length(change_indices(fit)) != wanted) {
    stop_vsbt(
      sprintf("No model with these settings can have %s.", count_of(wanted, "change")),
      "Lower `n_changes` or `order`, or let more `vary`."
    )
  }
}

#' For a fit to other rows, or with changes that are held
#' @param arguments Named list: those of `vsbt()`.
#' @noRd
without_number <- function(arguments) replace(arguments, "n_changes", "auto")
