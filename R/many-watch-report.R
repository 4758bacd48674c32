# The print and the plot of many watches.

#' @rdname vsbt_many_watch
#' @export
print.vsbt_many_watch <- function(x, n = 10, ...) {
  n <- check_row_limit(n)
  watches <- each_series(x, function(watch, place) watch, check = check_watch)
  leads <- leading_alarms(watches)
  types <- unlist(lapply(watches, function(watch) watch$alarms$type), use.names = FALSE)
  shown <- utils::head(names(leads), n)
  rate <- sum(vapply(watches, function(watch) 1 / watch$settings$arl, 0))
  silent <- shorten(attr(x, "silent"), 24)
  failures <- attr(x, "failures")
  sentence <- function(...) strwrap(sprintf(...), getOption("width"))
  writeLines(c(
    sentence(
      "Watch of %s series: %s and %s, in %s of them", format_count(length(watches)),
      count_of(sum(types == "change"), "change"), count_of(sum(types == "outlier"), "outlier"),
      format_count(length(leads))
    ),
    if (length(shown) > 0) {
      format_leading(alarm_columns(watches[shown], leads[shown]), length(leads), "vsbt_alarms()")
    },
    if (length(silent) > 0) sentence("No new value came for %s.", list_first(silent, 5)),
    if (nrow(failures) > 0) c("Rows were refused:", indented_failures(failures)),
    if (rate > 0) sentence("All together, expect %s.", describe_false_rate(rate))
  ))
  invisible(x)
}

#' @param rate Number: false alarms for one row of every series.
#' @noRd
describe_false_rate <- function(rate) {
  if (rate > 0.7) {
    return(sprintf("up to %s with each row of them all", count_of(round(rate), "false alarm")))
  }
  sprintf("up to one false alarm in %s of each series", count_of(round(signif(1 / rate, 2)), "row"))
}

#' @return Integer: the most urgent alarm of each watch that has any, with the most urgent first.
#' @noRd
leading_alarms <- function(watches) {
  urgencies <- lapply(watches, function(watch) {
    alarms <- watch$alarms
    # Nothing has borne an outlier out, and it is soon over.
    fading <- ifelse(alarms$type == "change", 10, 1)
    urgency(alarms$deviations, (watch$rows - alarms$index) / fading)
  })
  urgencies <- Filter(length, urgencies)
  vapply(urgencies[order(-vapply(urgencies, max, 0))], which.max, 0L)
}

alarm_columns <- function(watches, leads) {
  columns <- bind_tables(Map(function(watch, lead) {
    alarm <- lapply(watch$alarms, `[`, lead)
    list(
      raised = format_times(watch$series, alarm$time), type = alarm$type, aspect = alarm$aspect,
      size = sprintf("%+.3g", alarm$size), deviations = format_deviations(alarm$deviations),
      alarms = format_count(length(watch$alarms$index))
    )
  }, watches, leads))
  c(list(series = shorten(names(watches), 24)), columns)
}

#' @rdname vsbt_many_watch
#' @export
plot.vsbt_many_watch <- function(x, ..., main = NULL) {
  print_plot(autoplot.vsbt_many_watch(x, ..., main = main))
}

#' @rdname vsbt_many_watch
#' @method autoplot vsbt_many_watch
#' @rawNamespace S3method(ggplot2::autoplot, vsbt_many_watch)
autoplot.vsbt_many_watch <- function(object, ..., main = NULL) { # nolint: object_name_linter.
  if (length(object) == 0) stop_vsbt("There is no watch to plot.")
  watches <- each_series(object, function(watch, place) watch, check = check_watch)
  draw <- function(watch, ...) autoplot.vsbt_watch(watch, ...) + ggplot2::labs(caption = NULL)
  panel_grid(watches[union(names(leading_alarms(watches)), names(watches))], main, ..., draw = draw)
}
