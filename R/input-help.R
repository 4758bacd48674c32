#' Series that vsbt can read
#'
#' [vsbt()], [vsbt_paper()] and [vsbt_many()] read their data in one way. An ordinary
#' input gives the same fit as its clean form. An ambiguous one gives an error of class
#' `vsbt_error` that names the cause and the cure.
#'
#' @section Values:
#' A series is a vector, `ts`, `zoo`, `xts`, one-column matrix, a column of a data frame
#' (tibble, data.table and tsibble included), or the left side of a formula. It needs at
#' least 3 observed values, and may have up to 100 million rows. Names that are dates, as
#' [tapply()] and [table()] leave them, are its times unless `time` is given.
#'
#' Logical, `difftime` and `integer64` values count as numbers. Any other class on top of
#' numbers is converted by its own `as.double()` and `is.na()`: a lubridate `Period` is its whole
#' length in seconds, and the declared missing values of haven are missing. Numerals may be
#' text or factor, and their digits may be grouped, as in `"1,015.7"`, `"1.015,7"` or `"1 015,7"`,
#' if the column leaves no doubt about which mark is which. Otherwise a point is a decimal point,
#' with a warning if every one could mark thousands.
#' `"1,015"` or `"1,5"` with nothing to settle it, `"1.120"` beside `"963"`, and other text such as
#' `"n/a"` are errors that show the row and the cure.
#'
#' A factor or text with two levels, such as `"off"` and `"on"`, is 0 and 1. As in [glm()] the first
#' level is 0, and text is in alphabetical order; `print()` says which is 1. Unused levels are
#' dropped, unless the factor has just two. New rows of a watch are matched by name. More levels are
#' an error: fit one against the rest with `x == "a"`, the shares of all together with
#' `sapply(levels(x), "==", x)`, or an ordered factor with `as.integer(x)`.
#'
#' `NA` and `NaN` keep their place: nothing is renumbered, and forecasts start from the last
#' row. Only rows with no time and no value are left out, and the wholly empty rows at the end
#' of a table of several columns. Infinite values are an error.
#'
#' @section Weights, exposure and trials:
#' Each is a vector with an entry for each row, or the name of a column. One number serves as
#' the `exposure` or `trials` of every row. With `family = "binomial"`, the left side of a
#' formula may be `cbind(successes, failures)`. As in [glm()], `offset(log(hours))` in a formula
#' gives counts their exposure.
#'
#' | input | result |
#' |---|---|
#' | a weight, exposure, trials or failures of `NA`, as from a blank cell | a missing value |
#' | a weight of 0; a count of 0 whose exposure or trials are 0 | a missing value |
#' | a negative weight, exposure or count; fractional counts or trials | an error |
#' | a count above 0 with an exposure of 0; more successes than trials | an error |
#' | `"binomial"` values other than 0 and 1, with no trials | an error |
#' | `"log"` values of 0 or less | an error |
#'
#' Each error shows its row. A forecast reads their future from `newdata`, under the name of the
#' column or of the argument. Without it, exposure or trials that never varied carry on, and
#' the weight is the median one.
#'
#' @section Several columns:
#' In [vsbt()], a matrix, `mts`, `zoo` or `xts` of several columns, `value = c("a", "b")` or
#' `cbind(a, b) ~ x` is one series of up to 5,000 columns. Each needs 3 observed values. A
#' column of a matrix that looks like time, such as a run of years or of row numbers, is an
#' error unless `time` or `value` says what it is.
#'
#' @section Columns of a table:
#' Name them with `value =` and `time =`, or leave them to be found. The time is the column of
#' dates or date-times, as objects or as text; failing that, one with a name such as `time`,
#' `date`, `year` or `t`; failing that, a run of consecutive years, an increasing `difftime`
#' or column named like `time_s`, or row names that are dates. A `year` with a `quarter`, an ISO
#' `week`, a `month` (numbers or names), or a `month`, a `day` and perhaps an `hour` is one time,
#' as is `time = c("year", "month")`.
#' With none of these, rows are counted from 1. The value is the one column of
#' numbers that is left, not counting row numbers such as the `X` of [write.csv()] or parts of
#' a date such as `month`. Several candidates are an error that lists them.
#'
#' A table that was read with the wrong separator, or has its headings among its rows, is an
#' error that says how to read the file. A column whose name looks like its first value gives a
#' warning. A spreadsheet's serial dates stay numbers; in a column named `date` they have the
#' calendar of the dates that they stand for.
#'
#' @section Times:
#' Results are in the class and time zone of the input's times: numbers, `Date`, `POSIXct`,
#' `difftime`, `IDate`, `yearmon`, `yearqtr`, `yearmonth`, `yearquarter` or `yearweek`.
#' `POSIXlt` becomes `POSIXct`, and `integer64` becomes double. Date-times without a zone are given
#' that of the session. Text is read the same in every locale:
#'
#' | text | read as |
#' |---|---|
#' | `2021-03-01`, `2021/03/01`, `01.03.2021`, `1 Mar 2021`, `March 1, 2021` | `Date` |
#' | `13/03/2021`, `03/13/2021` | `Date`, if the column settles which field is the day |
#' | `2021-03`, `2021M03`, `03/2021`, `Mar 2021`, `Mar-21` | `Date`, the first of the month |
#' | `2021 Q1`, `Q1 2021`, `2021-W09` | `Date`, the first day of the quarter or ISO week |
#' | `20210301`, `202103`, as text or numbers | `Date`, if every entry is such a date |
#' | `2021030114`, `202103011430`, `20210301143000`, as text or numbers | `POSIXct` in UTC |
#' | `Mon Mar  1 14:30:00 2021`, `01/Mar/2021:14:30:00 +0000`, `01MAR2021:14:30:00` | `POSIXct` |
#' | `2021-03-01 14:30`, `3/13/2021 2:30 PM` | `POSIXct` in UTC, with the clock as written |
#' | `2021-03-01T14:30:00+01:00` | `POSIXct` at that offset, or see below if offsets vary |
#' | `2021-03-01 14:30 CET` | likewise; if the name is ambiguous, as `IST` is, as written |
#' | `2001/02`, `2001-2002` | the year in which each fiscal year starts, if every entry is one |
#' | `14:30:00` | `difftime` |
#'
#' A name of summer time, such as `CEST` or `EDT`, gives the times its zone. Offsets alone name no
#' zone. If they vary by up to an hour, the calendar, the season and `print()` follow the clock as
#' written, while tables and axes show the instants at the largest offset. Forecasts and watches
#' keep to the last offset, as a message of class `vsbt_message_offsets` says: to follow later
#' changes of the clocks, name the zone, as in `lubridate::ymd_hms(x, tz = )`. Times whose offsets
#' vary by more are in UTC.
#'
#' Month names are English. Two-digit years are read as the shortest run that ends by 2049,
#' with a message. Rows out of order are sorted, regressors with them, with a message of class
#' `vsbt_message_sorted`; indices then count rows in time order.
#'
#' Rows that share a time, such as replicates, are several observations of it, with a message of
#' class `vsbt_message_repeated`. Each keeps its row in the results, and no change falls between
#' them. If another column tells such rows apart, and is not named like `replicate` or `run`, they
#' are several series: name it in `by`, for a [panel][vsbt_panel] or for [vsbt_many()].
#'
#' The order within a time never matters. The rows of a time usually share noise of that time's
#' own, so they are pooled, and `print()` says so: their mean is modelled, or their total if they
#' are counts. Lags, `min_length` and the `width` of a change then count times. Rows that are seen
#' to share no such noise are modelled one by one, without lags. A forecast is of one row.
#'
#' @section Calendars:
#' Forecasts continue the calendar in which the times are regular, and `season = "auto"` tries
#' its periods:
#'
#' | calendar | periods |
#' |---|---|
#' | a `ts` | its frequency |
#' | months or quarters, by their first, last or any fixed day, or last working day | 12 or 4 |
#' | weeks | 52.18 |
#' | days, also at a local time of day across daylight saving | 7 and 365.25 |
#' | business days | 5 and 260.9 |
#' | hours or minutes | a day and a week |
#' | seconds | an hour and a day |
#'
#' Where the clocks change for summer time, a season follows the local clock, as people do, or UTC,
#' as the sun does. The evidence chooses, and `print()` says which. Until a series has seen the
#' clocks change it is the local clock: give the times in UTC to say otherwise.
#'
#' Times may stray from their grid by 15% of a step. Steps may have no row, however many, if at
#' least half of the rows directly follow another: the series is then that calendar with missing
#' values, while indices and lengths still count its own rows. Holidays are such steps among
#' business days; forecasts skip weekends, and skip holidays only if `newdata` gives the dates.
#'
#' All other times are uneven. They are taken in order and never regridded. A trend follows real
#' time, and so do the day, the week and the year, each of which is tried if the times span two
#' of them and spread over a quarter of one.
#'
#' @section Regressors:
#' Give `xreg` (a vector, matrix or data frame, or names of columns), or a formula as for
#' [lm()], evaluated on the rows as given. In a formula, `.` is every column but the value, the
#' time and row numbers, and each regime has an intercept whatever the formula says. Factors
#' and text become one column for each level after the first. The limit is 100 columns.
#'
#' A `ts`, `zoo` or `xts` is aligned with the series by time, as a regressor, as weights, exposure
#' or trials, and as `newdata`. So `xreg = stats::lag(a, -1)` is the `a` of the step before. A time
#' that it lacks is missing, with a message; lacking most of them, or any in `newdata`, is an
#' error. The columns of a data frame are taken row by row. A formula may hold `lag(a, -1)` too,
#' but to forecast, make that a variable of its own first.
#'
#' To forecast, `newdata` needs the same variables; durations may be in other units.
#' The fit keeps the constants and the code
#' of the functions that its formula names, so it still predicts after [saveRDS()].
#'
#' @examples
#' # As read.csv() leaves it: months as text, newest first, with a gap
#' sales <- data.frame(
#'   month = sprintf("%d-%02d", rep(2023:2020, each = 12), 12:1),
#'   units = rep(c(30, 20), c(18, 30)) + sin(1:48 * 1:48)
#' )
#' sales$units[5] <- NA
#' fit <- vsbt(sales)
#' vsbt_changes(fit)
#' predict(fit, h = 2)
#'
#' # Day first or month first? The error says how to settle it.
#' try(vsbt(c(4, 6, 5), time = c("01/02/2021", "01/03/2021", "01/04/2021")))
#' @name vsbt_input
#' @importFrom rlang %||%
NULL
