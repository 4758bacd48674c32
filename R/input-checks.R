# Checks of arguments, made at the door of every exported function.

#' A short picture of a value, for an error message
#' @param value Anything.
#' @return String.
#' @noRd
describe_value <- function(value) {
  if (is.null(value) || (is.atomic(value) && !is.object(value) && length(value) <= 4)) {
    return(paste(deparse(as.vector(value), control = NULL), collapse = ""))
  }
  sprintf("a %s of length %d", class(value)[1], length(value))
}

#' @param name String: the argument.
#' @param wanted String: what it must be.
#' @noRd
stop_argument <- function(name, wanted, value) {
  stop_vsbt(sprintf("`%s` must be %s, not %s.", name, wanted, describe_value(value)))
}

is_numbers <- function(value) {
  is.numeric(value) && length(value) > 0 && all(is.finite(value))
}

is_number <- function(value) is_numbers(value) && length(value) == 1

#' @return The value as an integer.
#' @noRd
check_count <- function(value, name, lowest = 0, highest = .Machine$integer.max) {
  if (!is_number(value) || value != round(value) || value < lowest || value > highest) {
    range <- if (is_number(value) && value > highest) {
      sprintf("from %d to %d", lowest, highest)
    } else {
      sprintf("of %d or more", lowest)
    }
    stop_argument(name, paste("a whole number", range), value)
  }
  as.integer(value)
}

check_flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) stop_argument(name, "TRUE or FALSE", value)
  isTRUE(value)
}

#' @return One of `choices`: the first when `value` is the whole default.
#' @noRd
check_choice <- function(value, name, choices) {
  # Catching rlang's error is slow, so a good value does not go that way.
  if (identical(value, choices) || (rlang::is_string(value) && value %in% choices)) {
    return(value[[1]])
  }
  rlang::try_fetch(
    rlang::arg_match(value, choices, error_arg = name),
    error = function(error) stop_vsbt(conditionMessage(error))
  )
}

#' @param level Numeric: fractions, or percentages.
#' @return The levels as fractions.
#' @noRd
check_levels <- function(level, several = FALSE) {
  valid <- is_numbers(level) && all(level > 0 & level < 100 & level != 1)
  if (!valid || (!several && length(level) != 1)) {
    stop_argument("level", "a fraction such as 0.95 or a percentage such as 95", level)
  }
  unique(ifelse(level > 1, level / 100, level))
}

#' Refuse whatever arrived in `...`, suggesting the nearest argument of the caller
#' @noRd
check_dots_empty <- function(frame = parent.frame()) {
  if (eval(quote(...length()), frame) == 0) {
    return(invisible())
  }
  rlang::check_dots_empty(frame, error = function(error) {
    known <- setdiff(names(formals(rlang::frame_fn(frame))), "...")
    stop_unknown_argument(eval(quote(...names()), frame), known)
  })
}

#' @param given,known Character: the names that have no place, if any, and those that do.
#' @noRd
stop_unknown_argument <- function(given, known) {
  given <- setdiff(given, c("", NA))[1]
  cure <- sprintf("The arguments are: %s.", toString(known))
  if (is.null(given) || is.na(given)) stop_vsbt("An argument has no name and no place.", cure)
  distance <- utils::adist(given, known)
  if (min(distance) <= max(2, nchar(given) / 3)) {
    cure <- sprintf("Did you mean `%s`?", known[which.min(distance)])
  }
  stop_vsbt(sprintf("There is no argument `%s`.", given), cure)
}
