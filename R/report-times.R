#' Times as the print shows them
#'
#' Tables hold times in the series' own class, such as 1972.5 for a quarterly `ts`. `vsbt_format()`
#' turns them into the text that `print()` shows, `"1972 Q3"`, which `known`, `at`, `until` and
#' `xlim` also take.
#'
#' Other frequencies show the year and its [cycle()], which need not match the calendar:
#' `"2004 W36"` (52, 53 or 365.25 / 7), `"2004 D246"` (365 or 365.25), `"2004 H2"` (2), or else
#' `"2004 p18"`.
#'
#' @param x A table of `fit`, or part of one: its changes, segments, effects, episodes, trends,
#'   tree, components, impact, alarms or predictions, or what `tidy()` or `augment()` gives. Or
#'   numbers with an entry or a row for each observation, as from [vsbt_probability()] or
#'   `fitted()`.
#' @param fit What `x` came from: a fit, the fits of [vsbt_many()], or a watch.
#' @return A data frame, or a tibble if `x` is one, with its times as text. Numbers gain a first
#'   column `time`.
#' @examples
#' fit <- vsbt(UKDriverDeaths)
#' vsbt_format(vsbt_segments(fit), fit)
#' vsbt_format(vsbt_probability(fit), fit)[168:170, ]
#' @examplesIf requireNamespace("knitr", quietly = TRUE)
#' vsbt_changes(fit)[c("time", "probability", "size")] |>
#'   vsbt_format(fit) |>
#'   knitr::kable(digits = 2)
#' @export
vsbt_format <- function(x, fit) {
  if (missing(fit)) {
    stop_vsbt("The fit is needed, for its calendar.", "Write `vsbt_format(table, fit)`.")
  }
  is_many <- inherits(fit, "vsbt_many")
  series <- if (is_many) each_fit(fit, series_of) else list(series_of(fit))
  table <- if (is.data.frame(x)) x else table_of_rows(x, if (!is_many) series[[1]])
  columns <- as.list(table)[seq_along(table)]
  owner <- if (is_many) row_owners(table, series) else rep(1L, nrow(table))
  for (name in time_columns(names(table), series)) {
    columns[[name]] <- owned_times_as_text(columns[[name]], owner, series)
  }
  if (inherits(x, "tbl_df")) as_tidy_table(plain_table(columns)) else plain_table(columns)
}

series_of <- function(fit) {
  fit <- if (inherits(fit, "vsbt_watch")) check_watch(fit, "fit") else check_fit(fit)
  given_series(fit$series)
}

#' @param series `NULL` for many fits, whose results are all tables.
#' @noRd
table_of_rows <- function(x, series) {
  if (!is.numeric(x) || length(dim(x)) > 2 || NROW(x) != length(series$time) || is.null(series)) {
    stop_argument("x", "a table of `fit`, or numbers for each of its rows", x)
  }
  columns <- if (is.matrix(x)) table_columns(x) else list(value = as.vector(x))
  plain_table(c(list(time = series$time), columns))
}

#' @param series Named list: the series of many fits.
#' @return Integer: the place of each row's own.
#' @noRd
row_owners <- function(table, series) {
  calendars <- lapply(series, function(own) {
    shown_by <- own$calendar[c("style", "decimals", "offsets")]
    c(shown_by, year_frequency(own), attributes(own$time[0]))
  })
  if (length(unique(calendars)) == 1) {
    return(rep(1L, nrow(table)))
  }
  owner <- match(table[["series"]], names(series))
  if (length(owner) != nrow(table) || anyNA(owner)) {
    stop_vsbt(
      "The fits have different calendars, and the table does not say whose each row is.",
      "Keep its column `series`."
    )
  }
  owner
}

time_column_names <- c(
  "time", paste0(c("next", "lower", "upper", "start", "end", "split", "after", "peak"), "_time")
)

#' `augment()` keeps the user's own names, among which `time` may be the values
#' @param names Character: those of a table's columns.
#' @noRd
time_columns <- function(names, series) {
  usual <- intersect(names, time_column_names)
  timed <- Filter(function(own) own$calendar$kind != "index", series)
  own <- intersect(names, vapply(timed, `[[`, "", "time_name"))
  if (length(own) > 0 && (".fitted" %in% names || length(usual) == 0)) {
    union(own, if ("series" %in% names) intersect(usual, "time"))
  } else if (".fitted" %in% names && !"series" %in% names && length(timed) == 0) {
    character()
  } else {
    usual
  }
}

#' A column of another class is the user's own, or is text already, and is left as it is
#' @param owner Integer: the place in `series` for each of `times`.
#' @noRd
owned_times_as_text <- function(times, owner, series) {
  is_alike <- function(own) identical(time_kind(times), time_kind(own$time))
  if (is.character(times) || !all(vapply(series[unique(owner)], is_alike, NA))) {
    return(times)
  }
  text <- rep(NA_character_, length(times))
  for (rows in split(seq_along(times), owner)) {
    own <- series[[owner[rows[1]]]]
    # A long table has the time zone of its first series.
    text[rows] <- format_times(own, restore_times(time_numbers(times[rows]), own$time))
  }
  text
}
