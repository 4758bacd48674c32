#' The segments of a fit
#'
#' Regimes are numbered in order of first appearance, and one that comes back keeps
#' its number.
#'
#' @param fit A fit from [vsbt()] or [vsbt_paper()]. The fits of [vsbt_many()] give
#'   [one long table][vsbt_many_methods].
#' @return A data frame with a row for each segment: `start` and `end` (rows),
#'   `start_time`, `end_time`, `regime`, and the `mean` and `sd` of its observations.
#'   A fit of several columns has a row for each segment and column.
#' @inheritSection vsbt_format Times in a report
#' @examples
#' vsbt_segments(vsbt(Nile))
#' @export
vsbt_segments <- function(fit) {
  if (inherits(fit, "vsbt_many")) {
    return(stack_tables(fit, vsbt_segments))
  }
  fit <- check_fit(fit)
  if (inherits(fit, "vsbt_joint")) {
    return(joint_segments(fit))
  }
  segments <- with_given_cuts(fit$segments, fit$series)
  series <- given_series(fit$series)
  moments <- vapply(seq_along(segments$end), function(segment) {
    mean_and_sd(series$value[segments$start[segment]:segments$end[segment]])
  }, numeric(2))
  time <- series$time
  plain_table(list(
    start = segments$start, end = segments$end, start_time = time[segments$start],
    end_time = time[segments$end], regime = segments$regime, mean = moments[1, ], sd = moments[2, ]
  ))
}

mean_and_sd <- function(values) {
  if (anyNA(values)) values <- values[!is.na(values)]
  if (length(values) < 2) {
    return(c(values[1], NA))
  }
  # Squares of huge or tiny values would leave the range of a double.
  largest <- max(max(values), -min(values))
  if (largest > 1e100 || (largest > 0 && largest < 1e-100)) {
    return(largest * mean_and_sd(values / largest))
  }
  c(mean(values), stats::sd(values))
}

#' The tree of a fit
#'
#' For [vsbt()], the root is the change that matters most, and each level below adds
#' finer ones. For [vsbt_paper()] it is the most probable tree under the variational
#' posterior, cut where each gate crosses one half.
#'
#' @section What matters:
#' A change matters by the log evidence that is lost when the stretches on its two
#' sides must be one regime. That grows with the size of the change against the noise,
#' in whatever aspect, and with how long it lasts. So a lasting shift can matter more
#' than a taller spike; to choose by size, use `min_size` in [vsbt_prune()].
#'
#' The changes are taken away in turn, each time the one that is missed least, and
#' the last to go has `rank` 1. Two neighbours, such as the ends of a pulse, go
#' together if they lose less for each. Minor changes go before [main][vsbt_changes()] ones,
#' and those that are `known` go last. A brief episode is forgotten once it has joined a
#' lasting stretch, so it does not count as noise against the changes that are left.
#'
#' Each node splits at the best ranked of its changes, unless that would leave no room
#' for the others within `max_depth` (at most 27). It then takes the best that does.
#'
#' @inheritParams vsbt_segments
#' @return A data frame with a row for each node, level by level:
#'   \describe{
#'     \item{`node`, `parent`, `depth`}{The root is node 1, at depth 0, with parent `NA`.}
#'     \item{`start`, `end`}{Its rows.}
#'     \item{`split`}{The last row of its first child; `NA` in a leaf.}
#'     \item{`split_probability`}{The probability (the paper's g') that the node splits,
#'       given that it is in the tree. It does not charge for the choice of position, so it is
#'       higher than the `probability` of [vsbt_changes()].}
#'     \item{`regime`}{`NA` in an inner node.}
#'     \item{`rank`, `worth`}{The rank of its split, and the log evidence that is lost
#'       without it once the lower ranks are gone, or the most that any of those lost.
#'       `NA` in a leaf, for [vsbt_paper()], and in a fit saved without them.}
#'     \item{`imposed`}{Whether its split was `known`; `NA` in a leaf. Such a split ranks first,
#'       but its `worth` is only its own evidence beside the main changes, and may be negative.}
#'     \item{`start_time`, `end_time`, `split_time`}{The times of those rows.}
#'   }
#' @inheritSection vsbt_format Times in a report
#' @examples
#' vsbt_tree(vsbt(Nile))
#' @export
vsbt_tree <- function(fit) {
  if (inherits(fit, "vsbt_many")) {
    return(stack_tables(fit, vsbt_tree))
  }
  fit <- check_fit(fit)
  columns <- c("parent", "depth", "start", "end", "split", "split_probability", "regime")
  node <- seq_along(fit$tree$parent)
  rank <- fit$tree$rank %||% rep(NA_integer_, length(node))
  worth <- replace(as.double(fit$tree$worth), is.na(rank), NA)
  imposed <- replace(fit$tree$split %in% fit$known, is.na(fit$tree$split), NA)
  times <- lapply(fit$tree[c("start", "end", "split")], function(rows) fit$series$time[rows])
  plain_table(c(
    list(node = node), with_given_cuts(fit$tree[columns], fit$series, c("end", "split")),
    list(rank = rank, worth = worth, imposed = imposed),
    stats::setNames(times, paste0(names(times), "_time"))
  ))
}

#' The variational lower bound
#'
#' The bound on the log evidence that the paper's updates raise, in the units of
#' the series. It never falls. It includes the cost of every gate, used or not, so
#' compare models by `log_evidence` in [glance()][glance.vsbt] instead.
#'
#' @inheritParams vsbt_segments
#' @return Numeric: the bound after each iteration.
#' @examples
#' vsbt_elbo(vsbt(Nile))
#' @export
vsbt_elbo <- function(fit) {
  if (inherits(fit, "vsbt_many")) {
    return(stack_tables(fit, elbo_table))
  }
  fit <- check_fit(fit)
  fit$bounds
}
