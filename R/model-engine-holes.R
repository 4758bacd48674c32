# Absent rows of a calendar are missing values to the engine. They are put in before it runs, and
# its results are then brought back to the user's rows.

# Holes may add this many rows, or as many as there are. Beyond that the longest are shortened,
# which only weakens what a cut inside them gains; the season and the trend follow the real time.
hole_rows_allowed <- 1e5

#' @param series A `vsbt_series`.
#' @return Integer: where each of its rows lies once the holes are filled. `NULL` if it has none.
#' @noRd
rows_among_holes <- function(series) {
  if (!isTRUE(series$calendar$holes > 0)) {
    return(NULL)
  }
  holes <- pmax(diff(series$position) - 1, 0)
  allowed <- max(hole_rows_allowed, length(holes))
  longest <- max(holes)
  while (sum(pmin(holes, longest)) > allowed) longest <- floor(min(longest, 2 * allowed) / 2)
  as.integer(cumsum(c(1, pmin(holes, longest) + 1)))
}

#' @param data List from `engine_data()`.
#' @param rows Integer, from `rows_among_holes()`.
#' @noRd
open_holes <- function(data, rows) {
  count <- rows[length(rows)]
  source <- rep(NA_integer_, count)
  source[rows] <- seq_along(rows)
  for (name in c("value", "regressors", "weights", "exposure", "trials")) {
    if (!is.null(data[[name]])) data[[name]] <- take_rows(data[[name]], source)
  }
  for (name in c("weights", "exposure", "trials")) {
    if (!is.null(data[[name]])) data[[name]][is.na(source)] <- 1
  }
  is_even <- all(data$position == rows - 1)
  data["position"] <- list(if (!is_even) round(stats::approx(rows, data$position, 1:count)$y))
  if (!is.null(data[["units"]])) data$units <- lapply(data$units, open_holes, rows)
  data
}

settings_among_holes <- function(settings, rows) {
  settings$known <- rows[settings$known]
  if (is.numeric(settings$start)) settings$start <- rows[settings$start]
  settings
}

#' @param report List from `engine_fit()`.
#' @return The same on the user's rows. What lay in a hole belongs to the row before it.
#' @noRd
close_holes <- function(report, rows) {
  owner <- findInterval(seq_len(rows[length(rows)]), rows)
  through <- function(row) c(0L, owner)[row + 1L]
  gather <- function(mass, at) as.vector(rowsum(mass, owner[at], reorder = FALSE))
  report$probability <- pmin(gather(report$probability, seq_along(owner)), 1)
  report$tree$start <- through(report$tree$start - 1L) + 1L
  report$tree[c("end", "split")] <- lapply(report$tree[c("end", "split")], through)
  close_masses <- function(places) {
    places$mass <- Map(
      function(mass, first) gather(mass, first - 1L + seq_along(mass)), places$mass, places$first
    )
    replace(places, "first", list(through(places$first)))
  }
  report$changes <- close_masses(report$changes)
  sites <- report$posterior$sites
  sites$rows <- through(sites$first + sites$rows - 1L) - through(sites$first) + 1L
  report$posterior$sites <- close_masses(replace(sites, "cut", list(through(sites$cut))))
  is_given <- c(TRUE, diff(owner) > 0)
  state <- report$variational
  report$variational$routing <- Map(
    function(turns, before) turns[is_given[before + seq_along(turns)]],
    state$routing, state$before_band
  )
  report$variational$before_band <- through(state$before_band)
  report$models <- lapply(report$models, close_model, rows, through)
  if (is.null(report[["columns"]])) {
    return(close_model(report, rows, through))
  }
  replace(report, "columns", list(lapply(report$columns, close_model, rows, through)))
}

#' @param own List: a model as the engine reports it.
#' @param through Function: how many of the user's rows there are up to each of the engine's.
#' @noRd
close_model <- function(own, rows, through) {
  places <- intersect(c("cuts", "end"), names(own))
  own[places] <- lapply(own[places], through)
  if (!is.null(own[["result"]])) {
    own$result$rows <- lapply(own$result$rows, take_rows, rows)
    own$result$jumps <- through(own$result$jumps)
    own$result$state$row <- through(own$result$state$row)
    if (!is.null(own$result[["stuck"]])) own$result$stuck <- lapply(own$result$stuck, through)
  }
  own
}
