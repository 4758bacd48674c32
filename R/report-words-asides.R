# What print() says of the episodes and the minor changes, after the main ones.

#' @param fit A fit on its modelled rows.
#' @param changes Data frame from `vsbt_changes()`.
#' @return Character: lines, or none.
#' @noRd
describe_asides <- function(fit, changes) {
  if (fit$method != "search") {
    return(NULL)
  }
  episodes <- all_episodes(fit)
  c(
    describe_episodes(fit, episodes),
    if (!is_chain(fit)) c(describe_minor_changes(fit, changes, episodes), describe_returns(fit))
  )
}

#' @param index Integer: changes.
#' @return Logical: whether each lies at an end of an episode, or within one.
#' @noRd
bounds_episode <- function(index, episodes) {
  index <= c(-Inf, cummax(episodes$end))[findInterval(index, episodes$start - 1L) + 1L]
}

describe_minor_changes <- function(fit, changes, episodes) {
  is_minor <- !is_leading(changes$main)
  if (!any(is_minor)) {
    return(NULL)
  }
  count <- count_of(sum(is_minor), "minor change")
  is_edge <- is_minor & bounds_episode(changes$index, episodes)
  roles <- segment_roles(fit)
  lasting <- which(!is_edge & roles[-1] == "lasting" & roles[-length(roles)] == "lasting")
  wordings <- if (all(is_minor) && length(lasting) > 0) {
    describe_best_minor(fit, changes, lasting[which.min(changes$rank[lasting])], count)
  } else if (all(is_minor) && mean(roles == "steady") > 0.5) {
    paste(count, "go on all the time, as one steady state")
  } else if (any(is_edge)) {
    share <- if (all(is_edge[is_minor])) "all" else format_count(sum(is_edge))
    place <- if (nrow(episodes) == 1) "the episode" else "episodes"
    paste0(count, ", ", if (sum(is_minor) > 1) paste(share, "of them "), "part of ", place)
  } else {
    count
  }
  one_line(wordings, "vsbt_changes()")
}

#' Where nothing is main, the reader still wants to know what came nearest
#' @param best Integer: that change.
#' @param count String: how many there are.
#' @return Character: wordings, the fullest first.
#' @noRd
describe_best_minor <- function(fit, changes, best, count) {
  sentence <- describe_changes(fit, changes, 0.95, best)$sentences
  sentence <- sub("^After(.*)[.]$", "after\\1", sentence)
  first <- sub("; .*", "", sentence)
  bare <- gsub(" \\([^()]*\\)", "", first)
  time <- paste("after", format_times(fit$series, changes$time[best]))
  paste0(
    count, if (nrow(changes) == 1) ", " else ", chiefly ",
    c(sentence, first, bare, sub(", .*", "", bare), time)
  )
}

#' The episode with the largest peak, and one that is still going on
#' @param episodes Data frame from `all_episodes()`.
#' @noRd
describe_episodes <- function(fit, episodes) {
  if (nrow(episodes) == 0) {
    return(NULL)
  }
  values <- do.call(cbind, each_view(fit, function(view) view$series$value / count_sizes(view)))
  column <- match(episodes[["series"]], colnames(values))
  if (length(column) == 0) column <- rep(1L, nrow(episodes))
  # Columns differ in their units.
  unit <- if (ncol(values) > 1) column_units(fit)[column] else 1
  if (ncol(values) > 1 && fit$model$family == "log") unit <- unit * colMeans(values, TRUE)[column]
  by_peak <- order(-abs(episodes$peak) / unit)
  last_seen <- apply(!is.na(values), 2, function(is_seen) max(which(is_seen), 0))
  open <- utils::head(by_peak[(episodes$end == last_seen[column])[by_peak]], 1)
  vapply(unique(c(by_peak[1], open)), function(row) {
    count <- if (row == by_peak[1]) nrow(episodes) else 1
    episode <- pick_rows(episodes, row)
    describe_episode(fit$series, episode, values[, column[row]], row %in% open, count)
  }, "")
}

#' @param episode List: one row of `all_episodes()`.
#' @param values Numeric: those of its column.
#' @param is_open Flag: it ends with the series.
#' @param count Integer: the episodes of which it is the largest.
#' @noRd
describe_episode <- function(series, episode, values, is_open, count) {
  times <- format_times(series, series$time[c(episode$start, episode$end, episode$peak_row)])
  is_single <- times[1] == times[2]
  places <- c(if (!is_single) paste(times[1], "to", times[2]), paste("at", times[3]))
  if (!is.null(episode[["series"]])) {
    places <- paste0("of ", shorten(column_labels(episode$series, series), 12), ", ", places)
  }
  subject <- if (count > 1) {
    paste0(count_of(count, "episode"), ": the ", if (is_open) "last and ", "largest")
  } else if (is_open) {
    if (is_single) "The last value" else "The last values"
  } else {
    "1 episode"
  }
  extremes <- values[c(episode$peak_row, episode$rebound_row)]
  text <- format_measure(c(extremes, abs(episode$peak)), abs(episode$peak))
  if (all(extremes == round(extremes), na.rm = TRUE)) text[1:2] <- sub("[.]0+$", "", text[1:2])
  openings <- paste0(subject, ", ", places, ",")
  is_high <- episode$peak > 0
  reach <- paste(if (is_single) "is" else if (is_high) "reached" else "fell to", text[1])
  wordings <- if (is.na(episode$rebound_row)) {
    gap <- paste0(reach, ", ", text[3], if (is_high) " above" else " below", " the usual")
    outer(openings, c(gap, reach), paste)
  } else {
    dates <- c(if (!is_single) sprintf(" (at %s)", times[3]), "")
    paste0(openings, " swung between ", text[1], dates, " and ", text[2])
  }
  one_line(c(wordings, paste(subject, reach)), "vsbt_episodes()")
}
