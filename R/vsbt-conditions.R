# Messages are plain strings, never templates, so braces and percent signs in
# a user's column names stay text.

#' Signal a classed error, warning or message
#'
#' @param cause String: what is wrong, or what happened.
#' @param cure Character: what the user can do about it, a line each.
#' @param kind String: the condition also has class `vsbt_error_<kind>` (or
#'   `vsbt_warning_<kind>`, `vsbt_message_<kind>`).
#' @noRd
stop_vsbt <- function(cause, cure = NULL, kind = "argument") {
  stop(new_condition("error", kind, cause, cure))
}

warn_vsbt <- function(cause, cure = NULL, kind) {
  warning(new_condition("warning", kind, cause, cure))
}

inform_vsbt <- function(cause, kind) {
  message(new_condition("message", kind, paste0(cause, "\n")))
}

#' Runs `code`, and opens any error of this package with where it arose
#' @param place String.
#' @noRd
with_error_place <- function(place, code) {
  withCallingHandlers(code, vsbt_error = function(error) {
    error$message <- paste0(place, ": ", error$message)
    stop(error)
  })
}

new_condition <- function(type, kind, cause, cure = NULL) {
  structure(
    list(message = paste(c(cause, cure), collapse = "\n"), call = NULL),
    class = c(paste0("vsbt_", type, c(paste0("_", kind), "")), type, "condition")
  )
}
