# The parts of a report ask the same things of a fit many times over.

#' @return The fit, for which `recall()` computes each thing once. It must not reach the user.
#' @noRd
with_memo <- function(fit) {
  if (has_memo(fit)) {
    return(fit)
  }
  memo <- new.env(parent = emptyenv())
  fit$memo <- memo
  memo$owner <- fit
  fit
}

#' A copy that was altered, such as the view of a column, has other answers
#' @noRd
has_memo <- function(fit) identical(.subset2(fit, "memo")$owner, fit)

#' @param name String: what `value` is.
#' @param value Not `NULL`. It is evaluated only if it is not yet known.
#' @noRd
recall <- function(fit, name, value) {
  if (!has_memo(fit)) {
    return(value)
  }
  memo <- .subset2(fit, "memo")
  if (is.null(memo[[name]])) memo[[name]] <- value
  memo[[name]]
}
