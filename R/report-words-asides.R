# What print() says of the episodes and the minor changes, after the main ones.

#' @param changes Data frame from `vsbt_changes()`.
#' @return Character: sentences, or none.
#' @noRd
describe_asides <- function(fit, changes) {
  if (fit$method != "search") {
    return(NULL)
  }
  episodes <- vsbt_episodes(fit)
  is_minor <- !is_leading(changes$main)
  is_edge <- is_minor & bounds_episode(changes$index, episodes)
  counts <- c(
    if (nrow(episodes) > 0) paste(count_of(nrow(episodes), "episode"), "(vsbt_episodes())"),
    if (any(is_minor)) count_minor_changes(sum(is_minor), sum(is_edge))
  )
  if (length(counts) == 0) {
    return(NULL)
  }
  opening <- if (startsWith(counts[1], "1 ")) "There is" else "There are"
  if (any(!is_minor)) opening <- "Also"
  c(
    sprintf("%s %s.", opening, paste(counts, collapse = " and ")),
    describe_episodes(fit, episodes),
    if (all(is_minor)) describe_best_minor(fit, changes, which(!is_edge))
  )
}

#' @param index Integer: changes.
#' @return Logical: whether each lies at an end of an episode, or within one.
#' @noRd
bounds_episode <- function(index, episodes) {
  index <= c(-Inf, cummax(episodes$end))[findInterval(index, episodes$start - 1L) + 1L]
}

count_minor_changes <- function(count, within) {
  share <- if (within == count) ", all" else if (within > 0) paste0(", ", format_count(within))
  paste0(
    count_of(count, "minor change"), " (vsbt_changes())",
    if (within > 0) paste(if (count == 1) "," else paste(share, "of them"), "part of an episode")
  )
}

#' The largest episode, and one that is still going on
#' @noRd
describe_episodes <- function(fit, episodes) {
  if (nrow(episodes) == 0) {
    return(NULL)
  }
  values <- as.matrix(fit$series$value / count_sizes(fit))
  column <- match(episodes[["series"]], colnames(values))
  if (length(column) == 0) column <- rep(1L, nrow(episodes))
  # Columns differ in their units.
  unit <- if (ncol(values) > 1) column_units(fit)[column] else 1
  if (ncol(values) > 1 && fit$model$family == "log") unit <- unit * colMeans(values, TRUE)[column]
  by_size <- order(-abs(episodes$size) / unit)
  last_seen <- apply(!is.na(values), 2, function(is_seen) max(which(is_seen), 0))
  open <- utils::head(by_size[(episodes$end == last_seen[column])[by_size]], 1)
  vapply(unique(c(by_size[1], open)), function(row) {
    episode <- episodes[row, ]
    own <- values[episode$start:episode$end, column[row]]
    describe_episode(fit$series, episode, own, row %in% open, nrow(episodes) > 1)
  }, "")
}

#' @param episode Data frame of one row.
#' @param values Numeric: its values.
#' @param is_open,is_largest Flags: it ends with the series; there are smaller ones.
#' @noRd
describe_episode <- function(series, episode, values, is_open, is_largest) {
  times <- format_times(series, series$time[unique(c(episode$start, episode$end))])
  is_single <- length(times) == 1
  place <- sprintf(if (is_single) "at %s" else "from %s", paste(times, collapse = " to "))
  if (!is.null(episode[["series"]])) place <- paste("of", shorten(episode$series, 20), place)
  subject <- if (is_open) {
    if (is_single) "The last value" else "The last values"
  } else {
    if (is_largest) "The largest episode" else "The episode"
  }
  text <- format_measure(c(mean(values, na.rm = TRUE), abs(episode$size)), abs(episode$size))
  sprintf(
    "%s, %s, %s %s, which is %s %s the usual.", subject, place,
    if (is_single) "is" else if (is_open) "average" else "averages", text[1], text[2],
    if (episode$size > 0) "above" else "below"
  )
}

#' Where nothing is main, the reader still wants to know what came nearest
#' @param candidates Integer: the changes that are no part of an episode.
#' @noRd
describe_best_minor <- function(fit, changes, candidates) {
  roles <- segment_roles(fit)
  candidates <- candidates[roles[candidates] == "lasting" & roles[candidates + 1L] == "lasting"]
  if (length(candidates) == 0) {
    return(if (mean(roles == "steady") > 0.5) "They go on all the time, as one steady state.")
  }
  best <- candidates[which.min(changes$rank[candidates])]
  sentence <- describe_changes(fit, changes, 0.95, best)$sentences
  sub("^After", "The first in rank that lasts is after", sentence)
}
