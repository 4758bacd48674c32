#' Outliers and other brief departures
#'
#' A change lasts; an *episode* does not. It is one of these, or several within two rows of one
#' another:
#'
#' * **Outliers**, far outside the band of the noise. At most about 2% of white noise series have
#'   one.
#' * **A brief segment**, shorter than the cube root of the series' length, unless it lies on the
#'   way between two levels.
#' * **A longer excursion** between similar stretches, of up to a twentieth of the series (a tenth,
#'   if short). If it is large, its ends are main changes too.
#' * **A peak that the baseline follows**, as a drift may follow an outbreak.
#'
#' The stays of a Markov chain are not episodes, except in a short regime that comes once.
#' Departures at the very end are listed, though they may yet last.
#'
#' @param fit A fit from [vsbt()], [vsbt_paper()] or [vsbt_many()].
#' @param ... Must be empty.
#' @return A data frame with a row for each episode, in time order:
#'   \describe{
#'     \item{`series`}{Only for several series: which one.}
#'     \item{`start`, `end`, `start_time`, `end_time`}{Its first and last row, and their times.}
#'     \item{`size`}{Its mean less what was expected, or less the mean beside it if the baseline
#'       follows it. With `exposure` or `trials`, a rate.}
#'     \item{`probability`}{That it is more than noise. For segments, that of the changes at their
#'       ends.}
#'     \item{`peak`, `peak_time`}{Its furthest departure, signed, and when that came.}
#'   }
#' @seealso [vsbt_changes()]
#' @examples
#' set.seed(1)
#' x <- rnorm(300, rep(c(10, 15), each = 150))
#' x[60:63] <- x[60:63] + 12
#' x[240] <- 0
#' vsbt_episodes(vsbt(x))
#' @export
vsbt_episodes <- function(fit, ...) UseMethod("vsbt_episodes")

#' @export
vsbt_episodes.default <- function(fit, ...) {
  fit <- check_fit(fit)
  check_dots_empty()
  episodes <- all_episodes(fit)
  episodes[setdiff(names(episodes), c("peak_row", "rebound_row"))]
}

#' @export
vsbt_episodes.vsbt_many <- function(fit, ...) { # nolint: object_name_linter.
  check_dots_empty()
  stack_tables(fit, vsbt_episodes)
}

# An excursion is at most this share of the series, and its flanks are this many times as long.
# Beyond that a reader sees a regime that came and went.
longest_excursion <- 1 / 20
least_flank <- 3

#' A rise and a fall may each be brief, unless together they fill a tenth of the series
#' @noRd
longest_burst <- function(fit) min(2 * lasting_rows(fit), NROW(fit$series$value) / 10)

# Departures with no more than this many usual rows between them are one episode.
longest_lull <- 2

# An episode swings if it also goes this share of its peak the other way. One that keeps to a side
# is several deviations high, so its noise alone seldom does.
least_rebound <- 1 / 3

#' @return Data frame: `find_episodes()` of every column, on the rows that were given.
#' @noRd
all_episodes <- function(fit) {
  episodes_of <- function(view, ...) with_given_spans(find_episodes(view, ...), view$series)
  if (!inherits(fit, "vsbt_joint")) {
    return(plain_table(episodes_of(fit)))
  }
  episodes <- stack_columns(fit, episodes_of, columns = ncol(fit$series$value))
  plain_table(pick_rows(episodes, order(episodes$start)))
}

#' @param fit A fit of one series, or the view of one column.
#' @param parts List from `usual_components()`.
#' @param columns Integer: how many columns are looked through.
#' @return List of the columns of `vsbt_episodes()`, with the modelled `peak_row` of each, and the
#'   `rebound_row` where it swung furthest the other way, or `NA` if it did not swing.
#' @noRd
find_episodes <- function(fit, parts = usual_components(fit), columns = 1) {
  rows <- departures(fit, parts)
  episodes <- departing_spans(fit, rows, columns)
  level <- rep(NA, length(rows$value))
  level[rows_within(episodes)] <- rep(episodes$level, episodes$end - episodes$start + 1L)
  excess <- (fit$series$value - backdrop_of(fit, parts)$restore(level)) / count_sizes(fit)
  peak <- span_peaks(abs(excess), episodes)
  side <- rep(sign(excess[peak]), episodes$end - episodes$start + 1L)
  against <- replace(excess, rows_within(episodes), -side * excess[rows_within(episodes)])
  rebound <- span_peaks(against, episodes)
  time <- fit$series$time
  list(
    start = episodes$start, end = episodes$end, start_time = time[episodes$start],
    end_time = time[episodes$end], size = span_means(excess, episodes),
    probability = episodes$probability, peak = as.double(excess[peak]), peak_time = time[peak],
    peak_row = peak,
    rebound_row = replace(rebound, against[rebound] <= least_rebound * abs(excess[peak]), NA)
  )
}

#' @param rows List from `departures()`.
#' @return List, as from `join_spans()`: the episodes of every kind.
#' @noRd
departing_spans <- function(fit, rows, columns) {
  measured <- function(spans) {
    spans <- pick_rows(spans, !is.na(span_means(rows$value, spans)))
    spans$level <- rows$baseline[spans$start - 1L]
    if (columns > 1) pick_rows(spans, shows_in_column(spans, rows, columns)) else spans
  }
  if (is_chain(fit)) {
    return(join_spans(join_rows(measured(lone_stays(fit)), outlying_values(fit, rows, columns))))
  }
  short <- join_rows(outlying_values(fit, rows, columns), absorbed_bursts(fit, rows, columns))
  # Only an inner segment can come and go.
  if (length(fit$segments$end) < 3) {
    return(join_spans(short))
  }
  segments <- measured(brief_segments(fit, rows))
  # A burst with a faint tail passes too, and is long.
  is_long <- segments$end - segments$start + 1 >= lasting_rows(fit)
  brief <- join_spans(join_rows(pick_rows(segments, !is_long), short))
  long <- join_rows(
    pick_rows(segments, is_long), measured(excursions(fit, rows, state_numbers(fit))),
    measured(excursions(fit, rows, stretch_numbers(fit)))
  )
  long <- pick_rows(long, !is_aftermath(long, brief, rows))
  join_spans(join_rows(long, brief))
}

#' @param spans List with a `start` and an `end` for each.
#' @return Integer: the first row of each at which `values` is highest.
#' @noRd
span_peaks <- function(values, spans) {
  within <- rows_within(spans)
  if (length(within) == length(spans$start)) {
    return(within)
  }
  span <- rep(seq_along(spans$start), spans$end - spans$start + 1L)
  within[order(span, -values[within])][!duplicated(span)]
}

#' The long spans that touch a brief one, and otherwise neither step plainly nor swing widely
#' @param long,brief Lists of spans with their `level`. The brief ones are in order and apart.
#' @return Logical, for each long span.
#' @noRd
is_aftermath <- function(long, brief, rows) {
  reach <- longest_lull + 1
  touches <- findInterval(long$end + reach, brief$start) >
    findInterval(long$start - reach - 1, brief$end)
  value <- replace(rows$value, rows_within(brief), NA)
  touches[touches] <- vapply(which(touches), function(span) {
    own <- value[long$start[span]:long$end[span]]
    gaps <- (own - long$level[span]) / rows$noise[long$start[span] - 1L]
    centre <- stats::median(gaps, na.rm = TRUE)
    swing <- stats::median(abs(gaps - centre), na.rm = TRUE)
    isTRUE(abs(centre) < marking_rule$step && swing < stats::qnorm(0.975))
  }, NA)
  touches
}

#' @param spans List with a `start` and an `end` for each.
#' @return Numeric: the mean of the values that each has.
#' @noRd
span_means <- function(values, spans) {
  span <- rep(seq_along(spans$start), spans$end - spans$start + 1L)
  if (length(span) == 0) numeric() else unname(slice_means(values[rows_within(spans)], span))
}

#' @param groups List from `group_segments()`, none of them at an end of the series.
#' @param kept Logical.
#' @return List of `start`, `end` and `probability`.
#' @noRd
as_spans <- function(fit, groups, kept) {
  groups <- pick_rows(groups, which(kept))
  sure <- fit$changes$probability
  list(
    start = groups$start, end = groups$end,
    probability = pmin.int(sure[groups$first - 1L], sure[groups$last])
  )
}

#' The passing segments, but for those on the way from the level before them to the level after
#' @param rows List from `departures()`.
#' @noRd
brief_segments <- function(fit, rows) {
  passes <- segment_roles(fit) == "passing"
  brief <- group_segments(fit, replace(seq_along(passes), !passes, NA))
  runs <- group_segments(fit, replace(cumsum(!passes), !passes, NA))
  run <- findInterval(brief$start, runs$start)
  level <- span_means(rows$value, brief)
  from <- rows$baseline[runs$start[run] - 1L]
  to <- rows$baseline[runs$end[run] + 1L]
  slack <- rows$noise[brief$start]
  as_spans(fit, brief, level < pmin.int(from, to) + slack | level > pmax.int(from, to) - slack)
}

#' A stay in a regime of a chain is no departure, unless it is brief and the only one
#' @noRd
lone_stays <- function(fit) {
  regime <- fit$segments$regime
  stays <- group_segments(fit, seq_along(regime))
  longest <- max(longest_excursion * max(stays$end), longest_burst(fit))
  is_brief <- stays$end - stays$start + 1 < longest
  is_inner <- !seq_along(regime) %in% c(1, length(regime))
  as_spans(fit, stays, is_brief & is_inner & tabulate(regime)[regime] == 1)
}

#' Short groups of segments after which the series goes back to what it did before
#' @param group Integer, as for `group_segments()`.
#' @noRd
excursions <- function(fit, rows, group) {
  groups <- group_segments(fit, group)
  size <- groups$end - groups$start + 1
  before <- function(values) c(NA, values[-length(values)])
  after <- function(values) c(values[-1], NA)
  # A flank at an end is cut short by the data, so it need only be as long.
  room <- size / ifelse(seq_along(size) %in% c(1, length(size)), 1, least_flank)
  # A flurry of brief segments is no regime, whatever its flanks.
  is_flurry <- size < lasting_rows(fit) * (groups$last - groups$first + 1)
  is_short <- size < max(longest_excursion * length(rows$value), longest_burst(fit)) &
    (size <= pmin.int(before(room), after(room)) | is_flurry)
  from <- before(rows$baseline[groups$end])
  to <- after(rows$baseline[groups$start])
  level <- rep(NA, length(size))
  level[which(is_short)] <- span_means(rows$value, pick_rows(groups, which(is_short)))
  returns <- before(groups$regime) == after(groups$regime) |
    least_flank * abs(to - from) < pmin.int(abs(level - from), abs(level - to))
  # A change that the user imposed is no departure.
  is_found <- !(groups$start - 1L) %in% fit$known & !groups$end %in% fit$known
  as_spans(fit, groups, is_short & returns & is_found)
}

#' All columns share their segments, so a span counts in those whose own values leave their noise
#' @return Logical, for each span.
#' @noRd
shows_in_column <- function(spans, rows, columns) {
  size <- spans$end - spans$start + 1L
  span <- rep(seq_along(size), size)
  within <- rows_within(spans)
  score <- rep(NA, length(rows$value))
  score[within] <- (rows$value[within] - spans$level[span]) / rows$noise[spans$start - 1L][span]
  chance <- pmin.int(
    stats::pchisq(size * span_means(score, spans)^2, 1, lower.tail = FALSE),
    stats::pchisq(size * span_means(score^2, spans), size, lower.tail = FALSE)
  )
  # Bonferroni's bound, at 5% over both tests of every column.
  (chance < 0.05 / (2 * columns)) %in% TRUE
}

#' @param spans List of `start`, `end`, `probability` and the `level` that each left.
#' @return The same, in time order and apart.
#' @noRd
join_spans <- function(spans) {
  spans <- pick_rows(spans, order(spans$start, -spans$end))
  reach <- cummax(spans$end)
  begins <- spans$start > c(-Inf, reach)[seq_along(reach)] + longest_lull + 1
  episode <- cumsum(begins)
  surest <- order(episode, -spans$probability)
  list(
    start = as.integer(spans$start[begins]), end = as.integer(reach[c(begins, TRUE)[-1]]),
    probability = as.double(spans$probability[surest[begins]]), level = spans$level[begins]
  )
}
