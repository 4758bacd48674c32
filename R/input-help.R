#' Series that vsbt can read
#'
#' [vsbt()], [vsbt_paper()] and [vsbt_many()] read their data in one way. Bad or ambiguous input is
#' an error of class `vsbt_error` that names the cause and the cure.
#'
#' @section Values:
#' A series is a vector, `ts`, `zoo`, `xts`, one-column matrix, a column of a data frame (tibble,
#' data.table and tsibble included), or the left side of a formula. Names that are dates are its
#' default times. For several columns, see [vsbt_joint].
#'
#' Logical, `difftime` and `integer64` values count as numbers. Other numeric classes, such as those
#' of lubridate and haven, go through their own `as.double()` and `is.na()`. Numerals may be text or
#' factor, with digits grouped as in `"1,015.7"`, `"1.015,7"` or `"1 015,7"`. A point is by default
#' a decimal point, with a warning if every one could mark thousands. An ambiguous comma, `"1.120"`
#' beside `"963"`, and text such as `"n/a"` are errors.
#'
#' A factor or text with two levels is 0 and 1, as in [glm()]: the first level is 0, and text is in
#' alphabetical order. Unused levels are dropped, unless the factor has just two. More levels are an
#' error: fit one against the rest with `x == "a"`, or an ordered factor with `as.integer(x)`.
#'
#' `NA` and `NaN` keep their place. Only rows with neither time nor value, and empty rows at the end
#' of a table of several columns, are left out. Infinite values are an error, as are values of 0 or
#' less under `family = "log"`.
#'
#' @section Weights, exposure and trials:
#' Each is a vector or a column name; `exposure` and `trials` may be one number. As in [glm()], a
#' formula may give exposure as `offset(log(hours))`, or with `family = "binomial"` have
#' `cbind(successes, failures)` on its left.
#'
#' A value is missing if any of these is `NA`, if its weight is 0, or if it is 0 out of 0. These are
#' errors: a negative weight, exposure or count; fractional counts or trials; a positive count with
#' an exposure of 0; more successes than trials, or than 1 if none are given.
#'
#' A forecast reads them from `newdata`, under the name of the column or the argument. Otherwise
#' constant exposure or trials carry on, and the weight is the median.
#'
#' @section Columns of a table:
#' Name them with `value` and `time`, or leave them to be found. The time is the first of:
#'
#' * a column of dates or date-times, as objects or text;
#' * one with a name such as `time`, `date`, `year` or `t`;
#' * consecutive years, an increasing `difftime` or column named like `time_s`, or row names that
#'   are dates;
#' * the row number.
#'
#' A `year` with a `quarter`, an ISO `week`, or a `month` (number or name) and perhaps a `day` and
#' an `hour` is one time, as is `time = c("year", "month")`. The value is the one numeric column
#' left, besides row numbers and parts of dates. Several candidates are an error, as is a matrix
#' column that looks like time, unless `time` or `value` says what it is.
#'
#' A wrong separator, or headings among the rows, is an error; a column name that looks like a value
#' gives a warning. A spreadsheet's serial dates stay numbers, but have their calendar in a column
#' named `date`.
#'
#' @section Times:
#' Results keep the class and zone of the times: numbers, `Date`, `POSIXct`, `difftime`, `IDate`,
#' `yearmon`, `yearqtr`, `yearmonth`, `yearquarter` or `yearweek`. `POSIXlt` becomes `POSIXct`, and
#' `integer64` double. Date-times without a zone get the session's. Text is read the same in every
#' locale, with English month names:
#'
#' | text | read as |
#' |---|---|
#' | `2021-03-01`, `2021/03/01`, `01.03.2021`, `1 Mar 2021`, `March 1, 2021` | `Date` |
#' | `13/03/2021`, `03/13/2021` | `Date`, if the column settles which is the day |
#' | `2021-03`, `2021M03`, `03/2021`, `Mar 2021`, `Mar-21` | `Date`, the month's first day |
#' | `2021 Q1`, `Q1 2021`, `2021-W09` | `Date`, the quarter's or ISO week's first day |
#' | `20210301`, `202103`, also as numbers | `Date`, if all are such dates |
#' | `2021030114`, `202103011430`, `20210301143000`, also as numbers | `POSIXct` in UTC |
#' | `Mon Mar  1 14:30:00 2021`, `01/Mar/2021:14:30:00 +0000`, `01MAR2021:14:30:00` | `POSIXct` |
#' | `2021-03-01 14:30`, `3/13/2021 2:30 PM` | `POSIXct` in UTC, as written |
#' | `2021-03-01T14:30:00+01:00` | `POSIXct` at that offset |
#' | `2021-03-01 14:30 CET` | likewise, or as written if ambiguous (`IST`) |
#' | `2001/02`, `2001-2002` | the first year, if all are fiscal years |
#' | `14:30:00` | `difftime` |
#'
#' A name of summer time, such as `CEST`, gives the times its zone. If bare offsets vary by up to an
#' hour, the season and `print()` follow the clock as written, tables and axes use the largest
#' offset, and forecasts and watches keep the last (message class `vsbt_message_offsets`). To follow
#' later changes of the clocks, name the zone. If offsets vary by more, times are in UTC.
#'
#' Two-digit years are the shortest run that ends by 2049, with a message. Rows out of order are
#' sorted, with a message of class `vsbt_message_sorted`.
#'
#' Rows that share a time are replicates, with a message of class `vsbt_message_repeated`. Each
#' keeps its row in the results, and no change falls between them. If they share noise, their mean
#' is modelled, or for counts their total; lags, `min_length` and `width` then count times.
#' Otherwise they are modelled singly, without lags. A forecast is of one row. If another column,
#' not named like `replicate` or `run`, tells such rows apart, they are several series: name it in
#' `by`.
#'
#' @section Calendars:
#' Forecasts continue the calendar of the times, and `season = "auto"` tries its periods:
#'
#' | calendar | periods |
#' |---|---|
#' | a `ts` | its frequency |
#' | months or quarters, by a fixed day, the last, or the last working day | 12 or 4 |
#' | weeks | 52.18 |
#' | days, also at a fixed local time | 7 and 365.25 |
#' | business days | 5 and 260.9 |
#' | hours or minutes | a day and a week |
#' | seconds | an hour and a day |
#'
#' A season follows the local clock until the series has seen the clocks change. The evidence then
#' chooses between that and UTC. Give the times in UTC to keep to it.
#'
#' Times may be off their grid by 15% of a step. Steps with no row count as missing values, if at
#' least half of the rows directly follow another; indices and lengths still count rows. Forecasts
#' of business days skip weekends, but holidays only if `newdata` gives the dates.
#'
#' Other times are uneven, and are never regridded. A trend follows real time, as do daily, weekly
#' and yearly seasons, each tried if the times span two cycles and cover a quarter of one.
#'
#' @section Regressors:
#' Give `xreg`, or a formula as for [lm()], evaluated on the rows as given. Its `.` is every column
#' but the value, the time and row numbers, and there is always an intercept. Factors and text
#' become a column for each level after the first. The limit is 2,000 columns, but 100 for one
#' factor, or where they are not [shrunk][vsbt_coefficients].
#'
#' A `ts`, `zoo` or `xts` is aligned by time, also as weights, exposure, trials or `newdata`. So
#' `xreg = stats::lag(a, -1)` is the `a` of the step before. A time that it lacks is missing, with a
#' message; lacking most, or any in `newdata`, is an error. Data frames are taken row by row.
#'
#' To forecast, `newdata` needs the same variables; durations may be in other units. A formula may
#' hold `lag(a, -1)`, but to forecast, make that a variable of its own. The fit keeps the constants
#' and functions that its formula names, so it still predicts after [saveRDS()].
#'
#' @examples
#' # Months as text, newest first, with a gap
#' sales <- data.frame(
#'   month = sprintf("%d-%02d", rep(2023:2020, each = 12), 12:1),
#'   units = rep(c(30, 20), c(18, 30)) + sin(1:48 * 1:48)
#' )
#' sales$units[5] <- NA
#' fit <- vsbt(sales)
#' predict(fit, h = 2)
#' @name vsbt_input
#' @importFrom rlang %||%
NULL
