#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' @importFrom generics forecast
#' @export
generics::forecast

#' The autoplot generic of ggplot2
#'
#' This is [ggplot2::autoplot()], exported so that it works without
#' `library(ggplot2)`. See [plot.vsbt()] and [plot.vsbt_forecast()] for the methods.
#'
#' @param object An object to plot.
#' @param ... Arguments of the method.
#' @return A plot, not yet drawn.
#' @examples
#' autoplot(vsbt(Nile))
#' @name autoplot
#' @usage autoplot(object, ...)
#' @keywords internal
#' @rawNamespace export(autoplot)
NULL

# A promise, because an import would load ggplot2 with every library(vsbt) and on every worker.
delayedAssign("autoplot", ggplot2::autoplot)

# ggplot2 supplies this pronoun where it evaluates a mapping.
utils::globalVariables(".data")
