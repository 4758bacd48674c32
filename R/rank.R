#' The rank of each change: 1 for the one that matters most
#'
#' @return Integer, one for each change. `NA` in a fit whose tree does not rank them.
#' @noRd
change_ranks <- function(fit) {
  index <- fit$segments$end[-length(fit$segments$end)]
  if (is.null(fit$tree$rank)) {
    return(rep(NA_integer_, length(index)))
  }
  as.integer(rank(fit$tree$rank[match(index, fit$tree$split)], ties.method = "first"))
}
