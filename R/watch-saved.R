# A watch lives in a file between runs, so it is checked each time that it comes back.

# Whoever changes the layout of a watch or of its `state` raises this, extends `migrate_watch()`,
# and adds a saved watch to tests/testthat/fits with tools/save-fits.R.
watch_format_version <- 2L

#' @param name String: the argument that holds it.
#' @return The watch.
#' @noRd
check_watch <- function(watch, name = "watch") {
  if (!inherits(watch, "vsbt_watch") || !is.list(watch)) {
    stop_argument(name, "a watch from vsbt_watch()", watch)
  }
  if (!is_format_version(watch[["format_version"]])) stop_damaged_watch("format_version")
  check_format_version(watch, "watch", watch_format_version, "start a new watch")
  damaged <- malformed_parts(watch)
  if (length(damaged) == 0) {
    load_class_methods(watch$series$time)
    if (watch$format_version < watch_format_version) watch <- migrate_watch(watch)
    damaged <- altered_parts(watch)
  }
  if (length(damaged) > 0) stop_damaged_watch(damaged[1])
  watch
}

#' @param part String: the element of the watch that is at fault.
#' @noRd
stop_damaged_watch <- function(part) {
  stop_vsbt(
    sprintf("This watch is damaged: its `%s` is missing, or not as it was saved.", part),
    "Read a saved copy, or start a new one from a fit.", "format"
  )
}

has_parts <- function(x, names) is.list(x) && all(lengths(x[names]) > 0)

#' @return Character: the parts of a watch that have not the form that every watch has.
#' @noRd
malformed_parts <- function(watch) {
  series <- watch[["series"]]
  if (!is_sound_series(series)) {
    return("series")
  }
  count <- NCOL(series$value)
  is_band <- function(band) identical(dim(band), c(length(series$time), 3L))
  forms <- list(
    settings = function(x) has_parts(x, c("arl", "rebase")) && is_number(x$arl),
    arguments = is.list, model = is.character, history = is_number, rows = is_number,
    fitted_rows = is_number, alarms = function(x) is_sound_alarms(x, series),
    regimes = function(x) has_parts(x, c("present", "count", "known")), is_far = rlang::is_bool,
    plan = function(x) is_sound_plan(x, count),
    bands = function(x) length(x) == count && all(vapply(x, is_band, NA)),
    state = function(x) is.double(x) && length(x) > 0,
    stance = function(x) has_parts(x, c("level", "slope", "spread")),
    alert = function(x) is.numeric(x) && isTRUE(x >= 0)
  )
  Filter(function(name) !forms[[name]](watch[[name]]), names(forms))
}

is_sound_series <- function(series) {
  has_parts(series, c("value", "time", "position", "name", "calendar")) &&
    has_parts(series$calendar, c("kind", "unit", "step", "first", "last", "style")) &&
    NROW(series$value) == length(series$time) && !anyNA(c(series$position, unclass(series$time)))
}

is_sound_alarms <- function(alarms, series) {
  # A watch of format 1 has no `deviations` yet.
  is.list(alarms) && identical(union(names(alarms), "deviations"), names(no_alarms(series))) &&
    length(unique(lengths(alarms))) == 1 && !anyNA(alarms[c("index", "type", "after")], TRUE)
}

#' The engine itself finds a missing part of a column's plan: see `run_watch()`
#' @param count Whole number: the columns that it must have.
#' @noRd
is_sound_plan <- function(plan, count) {
  numbers <- c("arl", "rebase", "tells_level", "tells_noise", "redundancy", "told")
  is_sound <- function(column) {
    is.list(column) && has_parts(column[["background"]], c("scaling", "model")) &&
      !anyNA(Filter(is.atomic, column), recursive = TRUE)
  }
  is.list(plan) && all(lengths(plan[numbers]) == 1) && !anyNA(plan[numbers]) &&
    length(plan[["columns"]]) == count && all(vapply(plan$columns, is_sound, NA))
}

# The parts that decide what is read and which alarms it raises.
sealed_parts <- c(
  "settings", "series", "rows", "fitted_rows", "regimes", "is_far", "plan", "state", "open",
  "batches"
)

#' A checksum of each part. It is no hash of their bytes, since a watch that is saved as text loses
#' its last digits, and hashes differ between versions of their packages.
#' @return Matrix with a column for each of the `sealed_parts`.
#' @noRd
seal_of <- function(watch) {
  numbers_in <- function(x) if (typeof(x) %in% c("double", "integer", "logical")) unclass(x)
  vapply(sealed_parts, function(name) {
    numbers <- rapply(list(watch[[name]]), numbers_in, how = "list")
    numbers <- as.double(unlist(numbers, use.names = FALSE))
    is_finite <- is.finite(numbers)
    weight <- 1 + seq_along(numbers) / length(numbers)
    c(length(numbers), sum(weight[!is_finite]), sum((weight * asinh(numbers))[is_finite]))
  }, double(3))
}

with_seal <- function(watch) {
  watch$seal <- NULL
  # The parts that come and go have one order, however the rows came.
  last <- intersect(c("batches", "refit_delay", "open", "announced", "unread"), names(watch))
  watch <- c(unclass(watch)[c(setdiff(names(watch), last), last)], list(seal = seal_of(watch)))
  structure(watch, class = "vsbt_watch")
}

altered_parts <- function(watch) {
  seal <- seal_of(watch)
  if (!is.double(watch[["seal"]]) || !identical(dim(watch$seal), dim(seal))) {
    return("seal")
  }
  is_kept <- abs(seal - watch$seal) <= 1e-8 + 1e-11 * abs(seal)
  sealed_parts[colSums(is_kept, na.rm = TRUE) < nrow(seal)]
}
