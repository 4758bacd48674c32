#' Control the fitting
#'
#' A fit of several columns, or of over 16,384 rows, uses `options(vsbt.threads =)` threads: 2 by
#' default, if there are two cores, and 1 in a worker of [vsbt_many()]. The result is the same for
#' any number.
#'
#' @param max_iterations The most iterations of the variational updates. Reaching it gives a
#'   warning.
#' @param tolerance The updates stop when the lower bound rises by less than this per observation.
#'   With dozens of changes, each counts as at least 500 observations. With 0, every iteration is
#'   run.
#' @param start Where [vsbt()] begins: `"search"`, `"greedy"` for the paper's
#'   greedy cuts, or the indices of changes. It improves on any start. [vsbt_paper()]
#'   does not search: it cuts greedily, after using any indices given.
#' @param progress `TRUE`, `FALSE`, or `NULL` for a bar during a long interactive fit, except in
#'   knitr or if the option `vsbt.progress` is `FALSE`. [vsbt_many()] has one bar for all series.
#' @param ... Must be empty.
#' @return A list of class `vsbt_control`.
#' @examples
#' vsbt(Nile, control = vsbt_control(start = c(20, 70), progress = FALSE))
#' @export
vsbt_control <- function(max_iterations = 5000, tolerance = 1e-5, start = "search",
                         progress = NULL, ...) {
  check_dots_empty()
  if (!is_number(tolerance) || tolerance < 0) {
    stop_argument("tolerance", "a number of 0 or more", tolerance)
  }
  control <- list(
    max_iterations = check_count(max_iterations, "max_iterations", 1), tolerance = tolerance,
    start = check_start(start), progress = if (!is.null(progress)) check_flag(progress, "progress"),
    # The rows on each side of a split that are routed softly. Beyond them a gate of slope 1 gives
    # the far side less than one chance in ten million.
    band = 16L
  )
  class(control) <- "vsbt_control"
  control
}

check_start <- function(start) {
  if (identical(start, "search") || identical(start, "greedy")) {
    return(start)
  }
  if (!is.numeric(start) || !all(is.finite(start) & start == round(start) & start >= 1)) {
    stop_argument("start", "\"search\", \"greedy\" or indices of changes", start)
  }
  sort(unique(as.double(start)))
}

#' @param rows,min_length Whole numbers, which the indices of a start must respect.
#' @return The control as a plain list.
#' @noRd
check_control <- function(control, rows, min_length) {
  if (!inherits(control, "vsbt_control")) stop_argument("control", "from vsbt_control()", control)
  start <- control$start
  if (is.numeric(start) && length(start) > 0 && any(diff(c(0, start, rows)) < min_length)) {
    stop_vsbt(
      sprintf("`start` must cut the %d rows into segments of at least %d.", rows, min_length),
      "An index is the last row before a change. Move or drop some, or lower `min_length`."
    )
  }
  unclass(control)
}

shows_progress <- function(control) {
  control$progress %||% (rlang::is_interactive() && !isFALSE(getOption("vsbt.progress")))
}

#' CRAN lets a package take two cores unasked. A worker of `vsbt_many()` sets the option to 1.
#' @return Whole number: the threads of one fit.
#' @noRd
thread_count <- function() {
  threads <- getOption("vsbt.threads")
  if (is.null(threads)) min(engine_cores(), 2L) else check_count(threads, "vsbt.threads", 1, 1024)
}
