# What changed, in sentences that fit a report.

# A screen has no room for more.
most_sentences <- 8

#' Imposed changes, then the others by rank. Without ranks, in time order.
#' @param changes Data frame from `vsbt_changes()`.
#' @param known Integer: the indices of the imposed changes.
#' @noRd
by_importance <- function(changes, known) order(!changes$index %in% known, changes$rank)

#' A chain's regimes are described, so its switches need no words
#' @noRd
told_changes <- function(fit) {
  which(if (is_chain(fit)) stands_apart(fit) else is_leading(is_main(fit)))
}

#' @inheritParams by_importance
#' @param level Number: the level of the intervals, as a fraction.
#' @param among Integer: the changes that may be told.
#' @return List, or `NULL` if there are none. `told` is from `told_effects()`.
#'   `sentences` has one for each of the changes that matter most, in that order and named by their
#'   numbers. `kinds` has a few words for every change, and `is_sized` whether its level is told.
#' @noRd
describe_changes <- function(fit, changes, level, among = told_changes(fit)) {
  if (length(among) == 0) {
    return(NULL)
  }
  told <- told_effects(fit, among, level)
  chief <- utils::head(intersect(by_importance(changes, fit$known), among), most_sentences)
  sentences <- vapply(chief, function(change) {
    describe_change(fit, changes, change, pick_rows(told, told$change == change))
  }, "")
  list(
    told = told, sentences = stats::setNames(sentences, chief),
    kinds = if (!is_chain(fit)) describe_kinds(fit, told),
    is_sized = seq_len(nrow(changes)) %in% told$change[told$aspect == "level"]
  )
}

#' @return Character: for every change, what changed. Of several columns, only the largest move.
#' @noRd
describe_kinds <- function(fit, told) {
  is_pattern <- is_new_pattern(fit)
  told <- pick_rows(told, told$is_telling)
  words <- aspect_words(told)
  is_joint <- inherits(fit, "vsbt_joint")
  if (is_joint) {
    verbs <- ifelse(told$after > told$before, "rose", "fell")
    size <- tabulate(as.integer(told$group))[told$group]
    nouns <- paste0(column_noun(fit$series), "s")
    owner <- ifelse(is.na(size), shorten(told$series, 10), paste(size, nouns))
    words <- ifelse(is.na(told$series), words, paste(words, "of", owner))
    words <- ifelse(told$is_clear & told$aspect != "rhythm", paste(words, verbs), words)
  }
  rows <- split(seq_along(words), factor(told$change, seq_along(is_pattern)))
  kinds <- vapply(seq_along(rows), function(change) {
    own <- rows[[change]]
    if (is_joint && is_diffuse(pick_rows(told, own))) own <- NULL
    own <- unique(c(if (is_pattern[change]) "pattern", words[own]))
    if (length(own) == 0) "unclear" else if (is_joint) own[1] else paste(own, collapse = ", ")
  }, "")
  if (is_joint) kinds else shorten(kinds, 22)
}

#' Whether none of several columns is likelier than not to have changed, or is seen to move
#' @param told List: the effects of one change.
#' @noRd
is_diffuse <- function(told) !anyNA(told$series) && isTRUE(all(told$probability <= 0.5))

#' @param told List from `told_effects()`.
#' @return Character: what each row is called in a table.
#' @noRd
aspect_words <- function(told) {
  words <- ifelse(told$aspect == "noise" & told$is_average, "spread", told$name)
  replace(words, told$aspect == "rhythm", "rhythm")
}

#' @param change Integer: its number.
#' @param told List: its rows of `told_effects()`.
#' @noRd
describe_change <- function(fit, changes, change, told) {
  width <- changes$width[change]
  notes <- c(
    if (is_imposed(fit)[change]) "imposed",
    if (width > 0) paste("gradual, over about", count_of(ceiling(width), row_noun(fit)))
  )
  group <- ifelse(is.na(told$group), -seq_along(told$group), told$group)
  rows <- lapply(unique(group), function(own) which(group == own))
  said <- seq_along(shown_rows(length(rows), most_clauses))
  clauses <- c(
    describe_verdict(fit, change, told),
    vapply(rows[said], function(own) {
      describe <- if (length(own) > 1) describe_alike else describe_effect
      describe(pick_rows(told, own), fit)
    }, ""),
    if (length(rows) > length(said)) sprintf("and %s more", format_count(sum(lengths(rows[-said]))))
  )
  sprintf(
    "After %s%s: %s.", format_times(fit$series, changes$time[change]),
    if (length(notes) > 0) sprintf(" (%s)", paste(notes, collapse = "; ")) else "",
    paste(clauses, collapse = "; ")
  )
}

#' What must be said of a change before its effects, if anything
#' @noRd
describe_verdict <- function(fit, change, told) {
  if (is_new_pattern(fit)[change]) {
    return("the pattern changed")
  }
  if (is_void(fit)[change]) {
    return("little evidence of a change")
  }
  if (any(told$is_telling)) {
    return(if (is_diffuse(told)) sprintf("no %s stands out", column_noun(fit$series)))
  }
  lengths <- side_lengths(fit, measured_sides(fit))[change, ]
  if (min(lengths) >= rows_needed(fit, "dynamics")) {
    return("nothing that changed is plain to see")
  }
  sprintf(
    "too few %ss %s it (%s) to show what changed", row_noun(fit),
    c("before", "after")[which.min(lengths)], format_count(min(lengths))
  )
}

#' @param effect List: one row of `told_effects()`.
#' @noRd
describe_effect <- function(effect, fit) {
  if (effect$is_common) {
    return(describe_common(effect, fit))
  }
  phrase <- effect_phrase(effect, fit)
  subject <- phrase$subject
  if (!is.na(effect$series)) {
    link <- if (effect$aspect == "regressors") "on" else "of"
    subject <- paste(subject, link, shorten(effect$series, 20))
  }
  if (effect$is_reshaped) {
    verb <- if (effect$probability > 0.5) "changed" else "may have changed"
    return(paste(sub("'s amplitude|mean ", "", subject), verb))
  }
  times <- function(rows) format_times(fit$series, fit$series$time[rows])
  taken <- if (is.finite(effect$to)) count_of(effect$to - effect$from, row_noun(fit))
  verb <- direction_of(effect$after - effect$before, effect$is_clear)
  words <- sprintf("%s %s from %s to %s", subject, verb, phrase$sides[1], phrase$sides[2])
  switch(effect$aspect,
    level = paste0(
      if (effect$is_unbounded) words else describe_level(subject, effect, fit),
      if (effect$is_fleeting) ", but not for long",
      if (!is.null(taken)) sprintf(", slowly, over %s (until %s)", taken, times(effect$to)),
      if (is.infinite(effect$to)) ", slowly, and never quite got there"
    ),
    move = sprintf("%s over %s (%s to %s)", words, taken, times(effect$from), times(effect$to)),
    dependence = describe_dependence(subject, effect),
    rhythm = paste(subject, describe_rhythm(effect$after - effect$before)),
    paste(c(words, phrase$follow), collapse = " ")
  )
}

#' "noise rose in all 4 columns, by between 30% (CAC) and 56% (DAX)"
#' @param effects List: the rows of one group of `told_effects()`.
#' @noRd
describe_alike <- function(effects, fit) {
  is_ratio <- !anyNA(effects$ratio)
  alike <- length(effects$change)
  ends <- order(abs(if (is_ratio) log(effects$ratio) else effects$difference))[c(1, alike)]
  sizes <- if (is_ratio) exp(abs(log(effects$ratio[ends]))) else abs(effects$difference[ends])
  phrase <- effect_phrase(pick_rows(effects, 1), fit, sizes)
  if (is_ratio && effects$aspect[1] != "slope") {
    phrase$sides <- sprintf("%s%%", vapply(100 * abs(effects$ratio[ends] - 1), format_size, "", 10))
  } else if (effects$aspect[1] == "level") {
    phrase$sides <- vapply(sizes, format_size, "")
  }
  count <- count_of(ncol(fit$series$value), column_noun(fit$series))
  columns <- if (alike == ncol(fit$series$value)) {
    paste("all", count)
  } else {
    names <- list_first(shorten(effects$series, 14), most_clauses)
    sprintf("%s of %s (%s)", format_count(alike), count, names)
  }
  sides <- sprintf("%s (%s)", phrase$sides, shorten(effects$series[ends], 20))
  verb <- direction_of(effects$difference[1], TRUE)
  words <- sprintf("%s in %s, by between %s and %s", verb, columns, sides[1], sides[2])
  paste(c(phrase$subject, words, phrase$follow), collapse = " ")
}

#' @inheritParams describe_shift
#' @noRd
format_size <- function(size, unit = 1) format_measure(size, unit * size)

#' @param sides Numeric: two values of the effect's aspect.
#' @return List: the `subject` of an effect, its two `sides` as text, and any words that `follow`.
#' @noRd
effect_phrase <- function(effect, fit, sides = c(effect$before, effect$after)) {
  is_ratio <- !is.na(effect$ratio)
  if (effect$aspect == "slope") {
    return(slope_phrase(sides, is_ratio, fit))
  }
  subject <- switch(effect$aspect,
    level = ,
    move = paste0(if (effect$is_average) "average ", if (is_counted(fit)) "rate" else "level"),
    season = "the season's amplitude",
    rhythm = "the rhythm",
    dependence = "the dependence on the previous value",
    correlation = "the mean correlation",
    regressors = paste0(
      if (is_ratio) "the factor for " else "the effect of ",
      if (effect$per != 1) sprintf("each %g of ", effect$per), shorten(effect$name, 20)
    ),
    aspect_words(effect)
  )
  is_relative <- effect$aspect %in% c("noise", "spread", "season") &&
    fit$model$family %in% c("log", "count")
  list(subject = subject, sides = if (is_relative) format_shares(sides) else format_sides(sides))
}

#' @param is_clear Flag: the interval of `shift` leaves out 0.
#' @noRd
direction_of <- function(shift, is_clear) {
  verbs <- if (is_clear) c("fell", "rose") else c("may have fallen", "may have risen")
  verbs[1 + isTRUE(shift > 0)]
}

#' @param shift Number: that of the correlation of neighbouring values.
#' @noRd
describe_rhythm <- function(shift) {
  if (!isTRUE(abs(shift) >= least_correlation_shift)) {
    return("changed")
  }
  if (shift > 0) "became smoother" else "became rougher"
}

describe_level <- function(subject, effect, fit) {
  ratios <- c(effect$ratio, effect$ratio_lower, effect$ratio_upper)
  words <- if (is_known_ratio(effect)) {
    describe_factor(subject, ratios)
  } else {
    describe_shift(subject, c(effect$difference, effect$lower, effect$upper))
  }
  sides <- format_sides(c(effect$before, effect$after))
  if (is_counted(fit)) sprintf("%s, from %s to %s", words, sides[1], sides[2]) else words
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

#' Three digits, or more if the two would look alike
#' @inheritParams describe_shift
#' @noRd
format_sides <- function(sides, unit = 1) {
  format_measure(sides, min(unit * max(abs(sides)), 10 * abs(diff(sides))))
}

#' Fractions as per cent
#' @noRd
format_shares <- function(sides) paste0(format_sides(100 * sides, 10), "%")

#' As many sentences as there is room for, in time order. Three or fewer are always given.
#' @param sentences Character, from `describe_changes()`.
#' @param listed Integer: the changes in the table.
#' @param room Number of lines.
#' @param least Whole number: so many of the best are given whatever the room.
#' @return Character: lines.
#' @noRd
format_sentences <- function(sentences, listed, room, least = 2) {
  sentences <- sentences[names(sentences) %in% listed]
  lines <- lapply(sentences, wrap_lines, exdent = 2)
  lines <- lines[cumsum(lengths(lines)) < room | seq_along(lines) <= least | length(lines) <= 3]
  if (length(lines) > 0) c("", unlist(lines[order(as.integer(names(lines)))], use.names = FALSE))
}
