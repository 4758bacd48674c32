# 80 points with a step after the 43rd.
step_at_43 <- function() withr::with_seed(43, rep(c(10, 16), c(43, 37)) + rnorm(80))

dates_from <- function(start, n, by = "day") seq(as.Date(start), by = by, length.out = n)

# A series that is only its times.
timed_series <- function(time) as_series(seq_along(time) %% 7, time = time)

read_as <- function(text) timed_series(text)$time

# English month names, whatever the locale.
spell_dates <- function(dates, format) withr::with_locale(c(LC_TIME = "C"), format(dates, format))

# The message must hold each of `...` as plain text.
expect_refusal <- function(code, ...) {
  error <- expect_error(code, class = "vsbt_error")
  for (text in c(...)) expect_match(conditionMessage(error), text, fixed = TRUE)
}
