# Times that are packed into one number, such as 202103, 20210301 or 20210301143000.

# The digits of a month, a day, an hour, a minute, a second and a millisecond.
packed_widths <- c(6, 8, 10, 12, 14, 17)

#' @param numbers Numeric.
#' @inheritParams read_times
#' @return As `read_times()`, or `NULL` unless every number is such a time.
#' @noRd
packed_dates <- function(numbers, known) {
  width <- packed_width(numbers)
  if (isTRUE(known$numeric) || is.na(width)) {
    return(NULL)
  }
  wall <- packed_wall_seconds(numbers, width)
  if (width > 8) {
    return(packed_date_times(numbers, wall, known$zone))
  }
  if (all(is.na(numbers) | !is.na(wall))) {
    list(time = .Date(wall / 86400), style = if (width == 6) "month")
  }
}

#' @param wall Double, from `packed_wall_seconds()`.
#' @param zone `NULL`, or as from `clock_zone()`: that of the series which these times continue.
#' @noRd
packed_date_times <- function(numbers, wall, zone) {
  is_wrong <- is.na(wall) & !is.na(numbers)
  if (any(is_wrong)) {
    return(check_mistyped_stamp(numbers, wall, is_wrong))
  }
  # Epoch seconds have ten digits too, and until 2032 they start with a year before 1970. A few in
  # equal steps may all pass for hours, whereas true hours leap at the end of a day or a month.
  if (is.null(zone) && all(numbers < 1970e6, na.rm = TRUE) && is_even(numbers)) {
    return(NULL)
  }
  join_date_time(wall, rep(NA_real_, length(wall)), zone)
}

#' @return The digits of the first number, or `NA` unless it starts with a year.
#' @noRd
packed_width <- function(numbers) {
  year <- numbers[which.max(!is.na(numbers))][1] %/% 10^(packed_widths - 4)
  packed_widths[match(TRUE, year %in% 1800:2200)]
}

#' @return Double: the clock readings as seconds since 1970, `NA` where there is no such time.
#' @noRd
packed_wall_seconds <- function(numbers, width) {
  clock_digits <- max(width - 8, 0)
  date <- if (width == 6) 100 * numbers + 1 else numbers %/% 10^clock_digits
  clock <- numbers %% 10^clock_digits * 1e6 / 10^clock_digits
  year <- date %/% 1e4
  minute <- clock %/% 100 %% 100
  second <- clock %% 100
  seconds <- 3600 * (clock %/% 1e4) + 60 * minute + second
  # A day may end at 24:00, or with a leap second.
  on_clock <- (minute < 60 & second < 60 & seconds <= 86400) | clock == 235960
  exists <- year %in% 1800:2200 & on_clock & (width == 14 | numbers == round(numbers))
  replace(86400 * checked_days(year, date %/% 100 %% 100, date %% 100) + seconds, !exists, NA)
}

is_even <- function(numbers) length(unique(diff(sort(unique(numbers))))) <= 1

#' A counter that runs past a day's end passes for a time in at most a quarter of its rows. So
#' numbers of which nine in ten do are times, and the rest are mistakes.
#' @return `NULL`.
#' @noRd
check_mistyped_stamp <- function(numbers, wall, is_wrong) {
  days <- unique(wall[!is.na(wall)] %/% 86400)
  if (mean(is_wrong[!is.na(numbers)]) <= 0.1 && length(days) > 2 && !is_even(numbers)) {
    row <- which.max(is_wrong)
    stop_vsbt(
      sprintf(
        "The times are written as %.0f is, but %.0f in row %d is no such time.",
        numbers[which.max(!is.na(wall))], numbers[row], row
      ),
      "Correct or remove that row. If they are plain numbers, subtract the first from them all.",
      "time"
    )
  }
}

#' Text has more digits than a double keeps, so the fraction of a second is read apart
#' @param text Character: numerals, or `NA`.
#' @return As `read_times()`, or `NULL` unless all are times to the second, some with a fraction.
#' @noRd
packed_fractions <- function(text, known) {
  if (!any(nchar(sample_text(text)) > 14)) {
    return(NULL)
  }
  parts <- match_groups("^(?<whole>\\d{14})(?:\\.|(?=(?:\\d{3})?$))(?<fraction>\\d*)$", text)
  times <- if (all(is.na(text) | !is.na(parts$whole))) packed_dates(as.double(parts$whole), known)
  if (!is.null(times)) {
    list(time = times$time + as.double(sub("^", "0.", parts$fraction)))
  }
}

#' Is every entry a packed time? Six digits are too common among other numbers to say so.
#' @param column Numbers or text.
#' @noRd
is_packed_time <- function(column) {
  if (is_text(column)) {
    column <- sample_text(column)
    column <- if (all(is_numeral(column))) as.double(column)
  }
  numbers <- if (is.numeric(column) && is.null(dim(column))) bare_numbers(column)
  length(numbers) > 0 && isTRUE(packed_width(numbers) >= 8) &&
    !is.null(tryCatch(packed_dates(numbers, list()), vsbt_error_time = function(error) NULL))
}
