# What changed, in sentences that fit a report.

# A screen has no room for more.
most_sentences <- 8

#' Imposed changes, then the others by rank. Without ranks, in time order.
#' @param changes Data frame from `vsbt_changes()`.
#' @param known Integer: the indices of the imposed changes.
#' @noRd
by_importance <- function(changes, known) order(!changes$index %in% known, changes$rank)

#' @inheritParams by_importance
#' @param level Number: the level of the intervals, as a fraction.
#' @param among Integer: the changes that may be told.
#' @return Character: a sentence for each of the changes that most need one, in that order, named
#'   by its number. None for a fit that has no effects.
#' @noRd
describe_changes <- function(fit, changes, level, among = which(is_leading(changes$main))) {
  if (length(among) == 0 || is.null(fit[["effects"]])) {
    return(character())
  }
  told <- intersect(by_importance(changes, fit$known), among)
  told <- told[order(!changes$index[told] %in% fit$known & changes$width[told] == 0)]
  told <- utils::head(told, most_sentences)
  effects <- read_effects(fit)
  effects$is_telling <- seq_along(effects$change) %in% telling_effects(fit, effects)
  effects <- lapply(effects, `[`, effects$change %in% told)
  table <- plain_table(c(
    effects[c("change", "aspect", "name", "is_telling", "is_average")],
    effect_sizes(effects, level), effect_ratios(effects, level)
  ))
  sentences <- vapply(told, function(change) {
    describe_change(fit, changes[change, ], table[table$change == change, ])
  }, "")
  stats::setNames(sentences, told)
}

#' @param change One row of `vsbt_changes()`.
#' @param effects Data frame: its effects.
#' @noRd
describe_change <- function(fit, change, effects) {
  is_imposed <- change$index %in% fit$known
  notes <- c(
    if (is_imposed) "imposed",
    if (change$width > 0) paste("gradual, over about", count_of(ceiling(change$width), "row"))
  )
  # Whoever imposes a change wants its effect on the level, even if that is nil.
  shown <- which(effects$is_telling | (is_imposed & effects$aspect == "level"))
  said <- shown[seq_along(shown_rows(length(shown), 3))]
  clauses <- vapply(said, function(row) describe_effect(effects[row, ], fit), "")
  rest <- length(shown) - length(said)
  if (rest > 0) clauses <- c(clauses, sprintf("and %d more", rest))
  if (is_new_pattern(fit)[match(change$index, change_indices(fit))]) {
    clauses <- c("the pattern changed", clauses)
  } else if (!any(effects$is_telling)) {
    clauses <- c("little evidence of a change", clauses)
  }
  sprintf(
    "After %s%s: %s.", format_times(fit$series, change$time),
    if (length(notes) > 0) sprintf(" (%s)", paste(notes, collapse = "; ")) else "",
    paste(clauses, collapse = "; ")
  )
}

#' @param effect Data frame of one row.
#' @noRd
describe_effect <- function(effect, fit) {
  is_ratio <- !is.na(effect$ratio)
  sides <- c(effect$before, effect$after)
  in_logs <- identical(fit$model$family, "log")
  switch(effect$aspect,
    level = describe_level(effect, fit$model$family),
    slope = describe_slopes(sides, is_ratio, fit),
    noise = describe_move(if (effect$is_average) "spread" else "noise", sides, percent = in_logs),
    # Lags, and waves, can change and keep their sum.
    dynamics = describe_if_clear("persistence", effect, "dynamics changed"),
    season = describe_if_clear("the season's amplitude", effect, "season changed", in_logs),
    regressors = describe_move(
      paste(if (is_ratio) "the factor for" else "the effect of", shorten(effect$name, 20)), sides
    ),
    describe_move(effect$name, sides)
  )
}

describe_level <- function(effect, family) {
  is_rate <- family %in% c("count", "binomial")
  subject <- paste0(if (effect$is_average) "average ", if (is_rate) "rate" else "level")
  ratios <- c(effect$ratio, effect$ratio_lower, effect$ratio_upper)
  # A ratio that is not known to within a hundredfold, as after a run of zeros, says nothing.
  words <- if (isTRUE(ratios[3] < 100 * ratios[2])) {
    describe_factor(subject, ratios)
  } else {
    describe_shift(subject, c(effect$difference, effect$lower, effect$upper))
  }
  sides <- format_sides(c(effect$before, effect$after))
  if (is_rate) sprintf("%s, from %s to %s", words, sides[1], sides[2]) else words
}

#' Hundreds of per cent are hard to read
#' @param ratios Numeric: an estimate and its bounds.
#' @noRd
describe_factor <- function(subject, ratios) {
  if (ratios[1] < 3 || ratios[2] < 1) {
    return(describe_shift(subject, 100 * (ratios - 1), "%", unit = 10))
  }
  text <- vapply(signif(ratios, 3), format, "")
  sprintf("%s rose %s-fold (%s to %s)", subject, text[1], text[2], text[3])
}

#' "level fell by 248 (188 to 308)". An interval that holds 0 keeps its signs.
#' @param shift Numeric: an estimate and its bounds.
#' @param unit Number: how many times coarser than three digits the numbers may be.
#' @noRd
describe_shift <- function(subject, shift, suffix = "", unit = 1) {
  is_clear <- isTRUE(shift[2] > 0 || shift[3] < 0)
  verb <- if (!is_clear) "moved" else if (shift[1] > 0) "rose" else "fell"
  if (verb == "fell") shift <- -shift[c(1, 3, 2)]
  unit <- unit * max(abs(shift[1]), min(abs(shift[-1] - shift[1])))
  text <- paste0(format_measure(shift, unit), suffix)
  sprintf("%s %s by %s (%s to %s)", subject, verb, text[1], text[2], text[3])
}

#' "noise rose from 1.02 to 2.95"
#' @noRd
describe_move <- function(subject, sides, percent = FALSE) {
  text <- if (percent) paste0(format_sides(100 * sides, 10), "%") else format_sides(sides)
  verb <- if (isTRUE(sides[2] > sides[1])) "rose" else "fell"
  sprintf("%s %s from %s to %s", subject, verb, text[1], text[2])
}

describe_if_clear <- function(subject, effect, otherwise, percent = FALSE) {
  if (!isTRUE(effect$lower > 0 || effect$upper < 0)) {
    return(otherwise)
  }
  describe_move(subject, c(effect$before, effect$after), percent)
}

#' Three digits, or more if the two would look alike
#' @inheritParams describe_shift
#' @noRd
format_sides <- function(sides, unit = 1) {
  format_measure(sides, min(unit * max(abs(sides)), 10 * abs(diff(sides))))
}

#' As many sentences as there is room for, in time order. Three or fewer are always given.
#' @param sentences Character, from `describe_changes()`.
#' @param listed Integer: the changes in the table.
#' @param room Number of lines.
#' @return Character: lines.
#' @noRd
format_sentences <- function(sentences, listed, room) {
  sentences <- sentences[names(sentences) %in% listed]
  lines <- lapply(sentences, strwrap, width = getOption("width"), exdent = 2)
  is_kept <- cumsum(lengths(lines)) < room | length(lines) <= 3
  lines <- lines[is_kept]
  if (length(lines) > 0) c("", unlist(lines[order(as.integer(names(lines)))], use.names = FALSE))
}
