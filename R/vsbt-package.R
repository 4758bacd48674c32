#' @details Start with [vsbt()], or with `vignette("vsbt")`.
#'   `vignette("recipes", package = "vsbt")` has short examples on growth, counts, timings and
#'   several columns, and `vignette("watch", package = "vsbt")` raises alarms as rows arrive.
#' @keywords internal
#' @useDynLib vsbt, .registration = TRUE
#' @importFrom Rcpp evalCpp
#' @aliases NULL vsbt-package
"_PACKAGE"
