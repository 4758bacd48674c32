#' The segments of a fit
#'
#' Regimes are numbered in order of first appearance, and one that comes back keeps
#' its number.
#'
#' @param fit A fit from [vsbt()], [vsbt_paper()] or [vsbt_many()].
#' @return A data frame with a row for each segment: `start` and `end` (rows),
#'   `start_time`, `end_time`, `regime`, and the `mean` and `sd` of its observations.
#'   A fit of several columns has a row for each segment and column.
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
#' The root is the change that matters most, and each level adds finer ones. For [vsbt_paper()] it
#' is the most probable tree, cut where each gate crosses one half.
#'
#' A change matters by the log evidence lost without it, so a lasting shift can outrank a taller
#' episode. `known` changes rank first, then [main][vsbt_changes()] ones. Each node splits at its
#' best ranked change that leaves room for the others within `max_depth` (at most 27).
#'
#' @inheritParams vsbt_segments
#' @return A data frame with a row for each node, level by level:
#'   \describe{
#'     \item{`node`, `parent`, `depth`}{The root is node 1, at depth 0, with parent `NA`.}
#'     \item{`start`, `end`, `split`}{Its rows, and the last of its first child.}
#'     \item{`split_probability`}{That the node splits, given that it exists (the paper's g'). It
#'       ignores the choice of position, so exceeds the `probability` of [vsbt_changes()].}
#'     \item{`regime`}{`NA` in an inner node.}
#'     \item{`rank`, `worth`}{The split's rank, and the most log evidence lost in removing it or any
#'       lower rank. `NA` for [vsbt_paper()] and old saved fits.}
#'     \item{`imposed`}{Whether the split was `known`. Its `worth` is then its own evidence, and may
#'       be negative.}
#'     \item{`start_time`, `end_time`, `split_time`}{The times of those rows.}
#'   }
#'   In a leaf, `split`, `rank`, `worth` and `imposed` are `NA`.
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
