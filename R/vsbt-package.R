#' @details Start with [vsbt()], or with `vignette("vsbt")`.
#'   `vignette("recipes", package = "vsbt")` has short examples on growth, counts, timings and
#'   several columns.
#' @keywords internal
#' @useDynLib vsbt, .registration = TRUE
#' @importFrom Rcpp evalCpp
#' @aliases NULL vsbt-package
"_PACKAGE"
