#' @details Start with [vsbt()], or with `vignette("vsbt")`.
#' @keywords internal
#' @useDynLib vsbt, .registration = TRUE
#' @importFrom Rcpp evalCpp
#' @aliases NULL vsbt-package
"_PACKAGE"
