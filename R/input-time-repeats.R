# Rows that share a time are several observations of it, unless they are several series.

# What people call the column that numbers the observations of one time.
replicate_names <- c("rep", "reps", "repl", "replicate", "replication", "repeat", "trial", "run")
# One label could tell the rows of fewer times apart by chance.
fewest_stacked_times <- 3

has_repeats <- function(series) isTRUE(series$calendar$repeats > 0)

#' @param times List from `read_times()`.
#' @param numbers Double: the same as numbers, in the input's order.
#' @inheritParams ordered_times
#' @noRd
check_repeated_times <- function(times, numbers, name, others) {
  rows <- which(duplicated(numbers, incomparables = c(NA, NaN)))
  if (length(rows) == 0) {
    return(invisible())
  }
  time <- restore_times(numbers[rows[1]], times$time)
  zone <- times$offsets %||% time_zone(time)
  cause <- sprintf(
    "The time %s is repeated in `%s`, in rows %d and %d.",
    format_read_time(time, times), name, match(numbers[rows[1]], numbers), rows[1]
  )
  repeated <- length(unique(numbers[rows]))
  keys <- if (repeated >= fewest_stacked_times) stacking_columns(numbers, others)
  if (length(keys) > 0) stop_stacked(cause, keys)
  distinct <- sum(!is.na(numbers)) - length(rows)
  if (distinct < fewest_observations) {
    stop_vsbt(
      c(cause, sprintf("That leaves %s.", count_of(distinct, "distinct time"))),
      sprintf("A series needs %d. Without times, rows are taken in order.", fewest_observations),
      "time"
    )
  }
  clock_change <- time_scale(time) == "second" &&
    is_clock_change_hour(wall_seconds(numbers[rows[1]], zone))
  inform_vsbt(
    paste(c(
      cause, if (repeated > 1) sprintf("In all, %s times are repeated.", format_count(repeated)),
      "Such rows are observations of one time, and no change falls between them.",
      if (clock_change) "If clocks went back then, give the times in UTC or with their offset."
    ), collapse = "\n"),
    "repeated"
  )
}

#' One of the `times` from `read_times()`, before they have a calendar
#' @noRd
format_read_time <- function(time, times) {
  zone <- times$offsets %||% time_zone(time)
  format_in_style(time, times$style %||% default_style(time, zone), zone = zone)
}

#' @return Character: the names of the labels that, alone or together, tell the rows of each time
#'   apart. None if they do not.
#' @noRd
stacking_columns <- function(numbers, others) {
  is_label <- function(column) {
    is.atomic(column) && length(column) == length(numbers) &&
      length(unique(column)) <= length(numbers) / fewest_stacked_times &&
      (!is.double(column) || all(unclass(column) %% 1 == 0, na.rm = TRUE))
  }
  labels <- Filter(function(column) is_label(column) && length(unique(column)) > 1, others)
  labels <- labels[!name_keys(labels) %in% replicate_names]
  separates <- function(columns) {
    codes <- lapply(c(list(numbers), columns), function(column) match(column, column))
    anyDuplicated(do.call(paste, unname(codes))[!is.na(numbers)]) == 0
  }
  alone <- Find(function(at) separates(labels[at]), seq_along(labels))
  if (!is.null(alone)) {
    return(names(labels)[alone])
  }
  # Enough columns of numbers would tell any rows apart.
  labels <- Filter(is_text, labels)
  if (length(labels) > 1 && separates(labels)) names(labels)
}

stop_stacked <- function(cause, keys) {
  stop_vsbt(
    c(cause, sprintf("The rows seem to be several series, one for each %s.", list_names(keys))),
    c(
      sprintf("For the changes that they share, add `by = %s`.", deparse1(keys)),
      sprintf("To fit each, use `vsbt_many()` with `by = %s`.", deparse1(keys)),
      "If they are replicates of one series, leave that out of the table."
    ),
    "time"
  )
}
