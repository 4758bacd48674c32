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
  data
}

settings_among_holes <- function(settings, rows) {
  settings$known <- rows[settings$known]
  if (is.numeric(settings$start)) settings$start <- rows[settings$start]
  settings
}

#' @param result List from `engine_fit()`.
#' @return The same on the user's rows. What lay in a hole belongs to the row before it.
#' @noRd
close_holes <- function(result, rows) {
  owner <- findInterval(seq_len(rows[length(rows)]), rows)
  through <- function(row) c(0L, owner)[row + 1L]
  gather <- function(mass, at) as.vector(rowsum(mass, owner[at], reorder = FALSE))
  result$probability <- pmin(gather(result$probability, seq_along(owner)), 1)
  result$tree$start <- through(result$tree$start - 1L) + 1L
  result$tree[c("end", "split")] <- lapply(result$tree[c("end", "split")], through)
  changes <- result$changes
  result$changes$mass <- Map(
    function(mass, first) gather(mass, first - 1L + seq_along(mass)), changes$mass, changes$first
  )
  result$changes$first <- through(changes$first)
  is_given <- c(TRUE, diff(owner) > 0)
  state <- result$variational
  result$variational$routing <- Map(
    function(turns, before) turns[is_given[before + seq_along(turns)]],
    state$routing, state$before_band
  )
  result$variational$before_band <- through(state$before_band)
  result$models <- lapply(result$models, function(model) {
    replace(model, "cuts", list(through(model$cuts)))
  })
  close_model <- function(own) {
    own$rows <- lapply(own$rows, take_rows, rows)
    if (!is.null(own$jumps)) own$jumps <- through(own$jumps)
    if (!is.null(own[["stuck"]])) own$stuck <- lapply(own$stuck, through)
    if (!is.null(own$outlook$row)) own$outlook$row <- through(own$outlook$row)
    own
  }
  if (is.null(result[["columns"]])) {
    return(close_model(result))
  }
  replace(result, "columns", list(lapply(result$columns, close_model)))
}
