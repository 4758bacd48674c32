change_indices <- function(fit) fit$segments$end[-length(fit$segments$end)]

#' The rank of each change: 1 for the one that matters most
#'
#' @return Integer, one for each change. `NA` in a fit whose tree does not rank them.
#' @noRd
change_ranks <- function(fit) {
  index <- change_indices(fit)
  if (is.null(fit$tree$rank)) {
    return(rep(NA_integer_, length(index)))
  }
  fit$tree$rank[match(index, fit$tree$split)]
}
