# Which families the engine may try.

families <- c("continuous", "log", "count", "binomial")

#' @param family The user's argument.
#' @return String: the family that was asked for or is implied. `NULL` leaves it to the evidence.
#' @noRd
asked_family <- function(series, family) {
  family <- check_choice(family, "family", c("auto", families))
  family <- implied_family(series, family)
  if (family != "auto") family
}

#' @return List: `families`, and `keeps_values`, under which another family is only a hint.
#' @noRd
family_settings <- function(series, arguments) {
  asked <- asked_family(series, arguments$family)
  if (!is.null(asked)) {
    return(list(families = asked, keeps_values = FALSE))
  }
  if (has_regime_prior(arguments$prior)) {
    return(list(families = "continuous", keeps_values = FALSE))
  }
  keeps_values <- !is_auto(arguments$noise) || !is.null(series$xreg) ||
    !identical(arguments$prior, vsbt_prior())
  offered <- setdiff(families, if (is_too_wide_for_log(series$value)) "log")
  list(families = offered, keeps_values = keeps_values)
}

#' No growth spans a hundred orders of magnitude, and the mean of such noise would overflow
#' @noRd
is_too_wide_for_log <- function(value) {
  lowest <- min(value, na.rm = TRUE)
  !is.matrix(value) && lowest > 0 && max(value, na.rm = TRUE) / lowest > 1e100
}
