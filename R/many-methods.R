#' @param fits Named list of `vsbt` fits.
#' @param failures Data frame: `series` and `error`.
#' @param by `NULL`, or character: the columns that named the series.
#' @noRd
new_many <- function(fits, failures, by = NULL) {
  structure(fits, failures = failures, by = by, class = "vsbt_many")
}

#' @export
`[.vsbt_many` <- function(x, i) {
  if (missing(i)) {
    return(x)
  }
  fits <- unclass(x)[if (is.factor(i)) as.character(i) else i]
  if (anyNA(names(fits))) {
    stop_vsbt(
      sprintf("There is no fit for %s.", describe_value(i)),
      "`names()` lists the fits, and `glance()` also the series that failed."
    )
  }
  new_many(fits, attr(x, "failures")[0, ], attr(x, "by"))
}

#' @export
print.vsbt_many <- function(x, n = 10, ...) {
  fits <- open_fits(x)
  ranks <- rank_fits(fits)
  shown <- ranks$order[seq_along(shown_rows(length(x), check_row_limit(n)))]
  statistics <- stack_tables(fits, fit_statistics)
  writeLines(c(
    describe_many(statistics, unlist(lapply(fits, count_main))),
    if (length(x) > 0) {
      format_leading(many_columns(fits[shown], lapply(ranks, `[`, shown)), length(x), "glance()")
    },
    describe_chained_fits(statistics), describe_idle_fits(fits),
    describe_troubles(statistics, attr(x, "failures"))
  ))
  invisible(x)
}

#' @param statistics Data frame: the rows of `glance()` for the series that were fitted.
#' @param main Integer: the main changes of each.
#' @noRd
describe_many <- function(statistics, main) {
  minor <- sum(statistics$n_changes) - sum(main)
  sprintf(
    "Change points of %s series: %s in %s of them%s", format_count(nrow(statistics)),
    count_of(sum(main), if (minor > 0) "main change" else "change"), format_count(sum(main > 0)),
    if (minor > 0) sprintf(", and %s minor", format_count(minor)) else ""
  )
}

count_main <- function(fit) sum(is_leading(is_main(fit)))

describe_chained_fits <- function(statistics) {
  chains <- statistics[!is.na(statistics$switching), ]
  if (nrow(chains) > 0) {
    names <- sprintf("%s (%d regimes)", shorten(chains$series, 24), chains$switching)
    sentence <- "Regimes take turns in %s series: %s; see vsbt_transitions()."
    strwrap(sprintf(sentence, format_count(nrow(chains)), list_first(names, 3)), getOption("width"))
  }
}

describe_idle_fits <- function(fits) {
  idle <- names(Filter(length, lapply(fits, function(fit) fit$model[["idle_vary"]])))
  if (length(idle) > 0) {
    names <- list_first(shorten(idle, 24), 5)
    sentence <- "`vary` left nothing to vary, so no change could be found, in %s series: %s."
    strwrap(sprintf(sentence, format_count(length(idle)), names), getOption("width"))
  }
}

describe_troubles <- function(statistics, failures) {
  unfinished <- sum(!statistics$converged)
  c(
    if (unfinished > 0) sprintf("%s did not converge: see glance().", count_of(unfinished, "fit")),
    if (nrow(failures) > 0) {
      c(
        "", sprintf("%s other series failed:", format_count(nrow(failures))),
        indented_failures(failures)
      )
    }
  )
}

indented_failures <- function(failures) {
  paste0("  ", shorten(format_failures(failures), max(getOption("width") - 2, 20)))
}

#' @param fits A `vsbt_many`: the fits to show.
#' @param leads List: their entries of `rank_fits()`.
#' @return Named list of character vectors.
#' @noRd
many_columns <- function(fits, leads) {
  statistics <- bind_tables(lapply(fits, fit_statistics))
  times <- as.character(Map(function(fit, index) {
    if (is.na(index)) "-" else format_times(fit$series, fit$series$time[index])
  }, fits, leads$index))
  main <- vapply(fits, count_main, 0L)
  counts <- if (all(main == statistics$n_changes)) {
    list(changes = main, regimes = statistics$n_regimes)
  } else {
    list(main = main, minor = statistics$n_changes - main)
  }
  c(list(series = shorten(names(fits), 24)), lapply(counts, format_count), list(
    `P(no change)` = format_probability(statistics$no_change_probability), `chiefly after` = times,
    deviations = format_deviations(leads$deviations)
  ))
}

#' @param failures Data frame: `series` and `error`.
#' @return Character: a line for each of the first few, with the cause but not the cure.
#' @noRd
format_failures <- function(failures) {
  shown <- failures[seq_along(shown_rows(nrow(failures), 5)), ]
  hidden <- nrow(failures) - nrow(shown)
  c(
    paste0(shown$series, ": ", sub("\n.*", "", shown$error)),
    if (hidden > 0) sprintf("... and %s more", format_count(hidden))
  )
}

#' @rdname tidy.vsbt
#' @export
tidy.vsbt_many <- function(x, type = c("changes", "segments", "regimes", "coefficients"),
                           conf.int = TRUE, conf.level = 0.95, # nolint: object_name_linter.
                           ..., exponentiate = FALSE) {
  check_dots_empty()
  table <- stack_tables(x, table_maker(type, conf.int, conf.level, exponentiate))
  # These follow the coefficients that any series has, even one of the same name.
  stems <- sub("[.][0-9]+$", "", names(table))
  is_last <- stems %in% c("share", "duration") & !duplicated(stems, fromLast = TRUE)
  as_tidy_table(table[order(is_last)])
}

#' @rdname glance.vsbt
#' @export
glance.vsbt_many <- function(x, ...) {
  check_dots_empty()
  failures <- attr(x, "failures")
  fitted <- stack_tables(x, fit_statistics)
  table <- lapply(fitted, `[`, seq_len(length(x) + nrow(failures)))
  table$series <- c(fitted$series, failures$series)
  error <- c(rep(NA_character_, length(x)), failures$error)
  table <- append(table, list(error = error), after = match("nobs", names(table), length(table)))
  as_tidy_table(plain_table(table))
}

#' @rdname augment.vsbt
#' @export
augment.vsbt_many <- function(x, ..., newdata = NULL) {
  check_dots_empty()
  if (!is.null(newdata) && length(x) > 0) {
    x <- open_fits(x)
    pieces <- split_newdata(newdata, x)
    tables <- each_series(x, function(fit, place) {
      table <- as.list(augment(fit, newdata = pieces[[place]]))
      if (identical(unique(table$series), names(x)[place])) table$series <- NULL
      table
    })
    return(as_tidy_table(join_tables(tables, x)))
  }
  as_tidy_table(stack_tables(x, function(fit) {
    c(given_series(fit$series)[c("time", "value")], observation_columns(fit))
  }))
}
