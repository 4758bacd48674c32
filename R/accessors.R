#' The segments of a fit
#'
#' Regimes are numbered in order of first appearance, and one that comes back keeps
#' its number.
#'
#' @param fit A fit from [vsbt()] or [vsbt_paper()]. The fits of [vsbt_many()] give
#'   [one long table][vsbt_many_methods].
#' @return A data frame with a row for each segment: `start` and `end` (rows),
#'   `start_time`, `end_time`, `regime`, and the `mean` and `sd` of its observations.
#' @examples
#' vsbt_segments(vsbt(Nile))
#' @export
vsbt_segments <- function(fit) {
  if (inherits(fit, "vsbt_many")) {
    return(stack_tables(fit, vsbt_segments))
  }
  check_fit(fit)
  segments <- fit$segments
  moments <- vapply(seq_along(segments$end), function(segment) {
    mean_and_sd(fit$series$value[segments$start[segment]:segments$end[segment]])
  }, numeric(2))
  time <- fit$series$time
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
#' For [vsbt_paper()] it is the most probable tree under the variational posterior,
#' cut where each gate crosses one half. For [vsbt()] it is the most probable
#' segmentation as a balanced tree, so a change's depth says nothing of its size.
#'
#' @inheritParams vsbt_segments
#' @return A data frame with a row for each node, level by level:
#'   \describe{
#'     \item{`node`, `parent`, `depth`}{The root is node 1, at depth 0, with parent `NA`.}
#'     \item{`start`, `end`}{Its rows.}
#'     \item{`split`}{The last row of its first child; `NA` in a leaf.}
#'     \item{`split_probability`}{The paper's g': that the node splits, given that it
#'       is in the tree. It does not charge for the choice of position, so it is
#'       higher than the `probability` of [vsbt_changes()].}
#'     \item{`regime`}{`NA` in an inner node.}
#'   }
#' @examples
#' vsbt_tree(vsbt(Nile))
#' @export
vsbt_tree <- function(fit) {
  if (inherits(fit, "vsbt_many")) {
    return(stack_tables(fit, vsbt_tree))
  }
  check_fit(fit)
  columns <- c("parent", "depth", "start", "end", "split", "split_probability", "regime")
  plain_table(c(list(node = seq_along(fit$tree$parent)), fit$tree[columns]))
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
  check_fit(fit)
  fit$bounds
}
