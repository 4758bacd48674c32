# The change that columns have in common, in words and as a table, and the units that stand apart.

# With the heading and the changes, a screen has room for so many rows of the table.
most_common_rows <- 12

#' @param series A `vsbt_series`.
#' @noRd
column_noun <- function(series) if (is_panel(series)) "unit" else "column"

#' A unit that has only a number is "state 5"
#' @param names Character: those of columns, or `NA`.
#' @noRd
column_labels <- function(names, series) {
  by <- series[["panel"]]$by
  if (length(by) != 1) names else ifelse(grepl("^-?[0-9.]+$", names), paste(by, names), names)
}

#' A common change speaks for each column that does not stand apart. In a panel, so much is tested
#' that it also silences their other aspects.
#' @param effects List from `read_effects()`.
#' @return Logical, for each effect.
#' @noRd
is_spoken_for <- function(effects, fit) {
  speaks <- effects$is_common & effects$probability > 0.5
  if (!any(speaks)) {
    return(speaks)
  }
  key <- if (is_panel(fit$series)) effects$change else paste(effects$change, effects$name)
  key %in% key[speaks] & !is.na(effects$series) & !effects$is_apart
}

#' "level rose by 0.35 deviations (0.24 to 0.46) in the 6 columns together"
#' @param effect List: one row of `told_effects()` that is common.
#' @noRd
describe_common <- function(effect, fit) {
  words <- if (is.na(effect$ratio)) {
    shift <- describe_shift("", c(effect$difference, effect$lower, effect$upper))
    if (is_panel(fit$series)) shift else sub(" (", " deviations (", shift, fixed = TRUE)
  } else {
    describe_factor("", c(effect$ratio, effect$ratio_lower, effect$ratio_upper))
  }
  sprintf(
    "%s%s in %s%s together", effect_phrase(effect, fit)$subject, words,
    if (effect$count == ncol(fit$series$value)) "the " else "",
    count_of(effect$count, column_noun(fit$series))
  )
}

#' @param level Number: the level of the intervals, as a fraction.
#' @return Data frame with the common effects of a panel, and those that stand apart, as text.
#' @noRd
common_table <- function(fit, level) {
  effects <- read_effects(fit)
  effects <- lapply(effects, `[`, effects$is_common | effects$is_apart)
  effects <- in_readable_units(effects, fit)
  sizes <- effect_sizes(effects, level)
  ratios <- effect_ratios(effects, level)
  text <- vapply(seq_along(effects$change), function(row) {
    is_ratio <- effects$link[row] != "identity"
    shift <- if (is_ratio) 100 * (sapply(ratios, `[`, row) - 1) else sapply(sizes[3:5], `[`, row)
    digits <- format_measure(shift, 10^is_ratio * max(abs(shift[1]), abs(shift[2] - shift[1])))
    c(
      format_sides(c(sizes$before[row], sizes$after[row])),
      paste0(ifelse(shift > 0, "+", ""), digits, if (is_ratio) "%")
    )
  }, character(5))
  name <- replace(effects$name, effects$aspect == "level" & is_counted(fit), "rate")
  plain_table(list(
    change = effects$change, series = column_labels(effects$series, fit$series),
    aspect = paste0(shorten(name, 18), ifelse(effects$per != 1, sprintf("/%g", effects$per), "")),
    before = text[1, ], after = text[2, ], size = text[3, ], lower = text[4, ], upper = text[5, ],
    probability = effects$probability * fit$changes$probability[effects$change]
  ))
}

#' @param table Data frame from `common_table()`.
#' @param x List, such as a summary: the `series`, the `changes`, those that are `known`, and the
#'   `level`.
#' @param listed Integer: the changes in the table of changes.
#' @param room Number: the most rows. If there are more, only what probably changed is shown.
#' @return Character: lines.
#' @noRd
format_common <- function(table, x, listed, room) {
  table <- table[table$change %in% listed, ]
  common <- table[is.na(table$series), ]
  if (nrow(common) == 0) {
    return(NULL)
  }
  place <- match(common$change, by_importance(x$changes, x$known))
  is_probable <- common$probability > 0.5
  rows <- order(!is_probable, place)
  if (length(rows) > room + 1) rows <- rows[seq_len(min(max(sum(is_probable), 1), room))]
  shown <- common[sort(rows), ]
  times <- function(change) format_times(x$series, x$changes$time[change])
  columns <- list(
    after = ifelse(duplicated(shown$change), "", times(shown$change)), aspect = shown$aspect,
    size = format_transition(shown$before, shown$after), change = shown$size,
    interval = paste(shown$lower, "to", shown$upper), prob. = format_probability(shown$probability)
  )
  names(columns)[5] <- paste(format_percent(x$level), "interval")
  if (!fits_console(columns)) columns$size <- NULL
  rest <- nrow(common) - nrow(shown)
  c(
    "", "Common to the units:", format_table(columns, nrow(shown), "vsbt_effects()"),
    if (rest > 0) sprintf("  ... %s more: see vsbt_effects()", format_count(rest)),
    format_apart(table[!is.na(table$series), ], times, room / 4)
  )
}

#' @param apart Data frame: the rows of `common_table()` that have a unit.
#' @param times Function: the time of a change, as text.
#' @param most Number: the most changes, and units at each, to name.
#' @noRd
format_apart <- function(apart, times, most) {
  if (nrow(apart) == 0) {
    return("No unit stands apart.")
  }
  changes <- unique(apart$change)
  lines <- vapply(changes[seq_len(min(length(changes), most))], function(change) {
    own <- apart[apart$change == change, ]
    moves <- split(paste(own$aspect, own$size), factor(own$series, unique(own$series)))
    units <- sprintf("%s (%s)", shorten(names(moves), 20), vapply(moves, list_first, "", 2))
    sprintf("Apart after %s: %s.", times(change), list_first(units, min(most, length(units))))
  }, "")
  rest <- length(changes) - length(lines)
  if (rest > 0) lines <- c(lines, sprintf("Units stand apart at %s more.", format_count(rest)))
  strwrap(lines, getOption("width"), exdent = 2)
}

#' The table of a panel tells its common changes, so only those of some units need a sentence
#' @param sentences Character, from `describe_changes()`.
#' @param own `NULL` or data frame: the telling effects that are not common.
#' @inheritParams format_common
#' @noRd
own_sentences <- function(sentences, own, table) {
  common <- table[is.na(table$series), ]
  is_own <- is.na(own$series) | !own$change %in% common$change[common$probability > 0.5]
  is_tabled <- !common$change %in% own$change[is_own & !(own$probability <= 0.5) %in% TRUE]
  sentences[!names(sentences) %in% common$change[is_tabled]]
}
