# Which changes are the main ones. The engine grades them: see src/importance.

# What people mark is a matter of fact, so these five were learnt from labelled series.
# src/importance/rule.h says what each means, and tools/benchmarks/real.R scores their neighbours.
marking_rule <- list(step = 3.5, evidence = 0.05, pattern = 20, oscillation = 0.4, marks = 50L)

#' @return Logical, one for each change. `NA` in a fit that does not grade them.
#' @noRd
is_main <- function(fit) {
  (fit[["outline"]]$grade %||% rep(NA, length(change_indices(fit)))) != "minor"
}

#' The changes that a report leads with: the main ones, or all where none is graded
#' @param main Logical, as from `is_main()`.
#' @return Logical.
#' @noRd
is_leading <- function(main) !main %in% FALSE

#' As in src/importance/turns.h
#' @noRd
lasting_rows <- function(fit) NROW(fit$series$value)^(1 / 3)

#' @return Character: whether each segment is "lasting", "passing" or one of a "steady" run. A fit
#'   without an outline knows only their lengths.
#' @noRd
segment_roles <- function(fit) {
  rows <- fit$segments$end - fit$segments$start + 1
  is_inner <- !seq_along(rows) %in% c(1, length(rows))
  fit[["outline"]]$role %||% ifelse(is_inner & rows < lasting_rows(fit), "passing", "lasting")
}

#' @return Integer: for each segment, the stretch between leading changes that it lies in.
#' @noRd
stretch_numbers <- function(fit) cumsum(c(1L, is_leading(is_main(fit))))

#' Groups of neighbouring segments, as a table like `fit$segments`
#' @param group Integer: a number for each segment, never falling; `NA` leaves it out.
#' @return List of columns, with the `first` and `last` segment and the commonest `regime` of each.
#' @noRd
group_segments <- function(fit, group) {
  segments <- fit$segments
  first <- which(!duplicated(group) & !is.na(group))
  last <- which(!duplicated(group, fromLast = TRUE) & !is.na(group))
  list(
    start = segments$start[first], end = segments$end[last], first = first, last = last,
    regime = if (all(first == last)) segments$regime[first] else commonest_regimes(segments, group)
  )
}

commonest_regimes <- function(segments, group) {
  pair <- as.double(group) * (max(segments$regime) + 1) + segments$regime
  pair <- match(pair, unique(pair))
  rows <- rowsum(segments$end - segments$start + 1, pair, reorder = FALSE)[pair]
  commonest <- order(group, -rows, na.last = NA)
  segments$regime[commonest[!duplicated(group[commonest])]]
}

main_stretches <- function(fit) group_segments(fit, stretch_numbers(fit))

#' Numbers the states: each lasting segment, and each run of steady ones between main changes
#' @return Integer, one for each segment. `NA` for those that pass.
#' @noRd
state_numbers <- function(fit) {
  roles <- segment_roles(fit)
  is_steady <- roles == "steady"
  goes_on <- is_steady[-1] & is_steady[-length(roles)] & !is_main(fit) %in% TRUE
  replace(cumsum(c(1L, !goes_on)), roles == "passing", NA)
}

#' @param spans List with a `start` and an `end` for each.
#' @return Integer: all their rows.
#' @noRd
rows_within <- function(spans) sequence(spans$end - spans$start + 1L, spans$start)

#' @return Integer: the rows of passing segments, and those that pruning set aside as such.
#' @noRd
passing_rows <- function(fit) {
  passing <- lapply(fit$segments, `[`, segment_roles(fit) == "passing")
  c(rows_within(passing), fit[["set_aside"]])
}
