# A joint fit in words.

#' @export
print.vsbt_joint <- function(x, n = 10, ...) {
  x <- check_fit(x)
  advice <- if (is_chain(x)) {
    "coef() has every column's regimes; vsbt_many() fits each column alone."
  } else if (length(change_indices(x)) > 0) {
    "vsbt_effects() has every column's effects; vsbt_many() fits each column alone."
  } else {
    "To fit each column alone, use vsbt_many()."
  }
  writeLines(format_fit(x, describe_joint_fit(x), n, advice))
  invisible(x)
}

#' @return List, as from `describe_fit()`.
#' @noRd
describe_joint_fit <- function(fit) {
  value <- given_series(fit$series)$value
  heading <- describe_fit(fit)
  frame <- replace(given_series(fit$series), "value", list(numeric(nrow(value))))
  heading$facts[["Series"]] <- describe_series(frame)
  heading$title <- paste("Joint change points of", shorten(fit$series$name, 54))
  idle <- sum(!is_informative(fit))
  notes <- c(
    if (fit$model$factors > 0) count_of(fit$model$factors, "common factor"),
    if (anyNA(value)) paste(count_of(sum(is.na(value)), "value"), "missing"),
    if (idle > 0) paste(format_count(idle), "constant or given by others")
  )
  names <- sprintf("%s (%s)", format_count(ncol(value)), list_columns(colnames(value), 4))
  heading$facts <- append(heading$facts, c(Columns = toString(c(names, notes))), after = 1)
  heading
}

list_columns <- function(names, most, width = 14) list_first(shorten(names, width), most)

#' The columns that say what each main change is, the clearest first
#' @return Data frame: `change` and `series`.
#' @noRd
main_columns <- function(fit) {
  effects <- read_effects(fit)
  clarity <- abs(effects$after - effects$before) / difference_errors(effects)
  rows <- if (length(clarity) > 0) telling_effects(fit) else integer()
  rows <- union(which(effects$is_apart), rows)
  rows <- rows[is_leading(is_main(fit))[effects$change[rows]]]
  rows <- rows[order(effects$change[rows], -round(effects$probability[rows], 3), -clarity[rows])]
  plain_table(lapply(effects[c("change", "series")], `[`, rows))
}

#' The effects that are told, in the words and the units of the sentences
#' @param told List from `told_effects()`, or `NULL`.
#' @return Data frame: `change`, `series`, `aspect`, `before` and `after` as text, `probability`.
#' @noRd
main_effects <- function(fit, told) {
  if (is.null(told)) {
    return(NULL)
  }
  # What is common has a sentence or a table of its own.
  is_sized <- told$aspect != "rhythm" & !told$is_reshaped
  told <- pick_rows(told, told$is_telling & is_sized & !told$is_common)
  text <- vapply(seq_along(told$change), function(row) {
    phrase <- effect_phrase(pick_rows(told, row), fit)
    is_named <- told$aspect[row] %in% c("slope", "level", "move")
    c(if (is_named) paste(c(phrase$subject, phrase$follow), collapse = " ") else NA, phrase$sides)
  }, character(3))
  plain_table(list(
    change = told$change, series = told$series,
    aspect = ifelse(is.na(text[1, ]), aspect_words(told), text[1, ]), before = text[2, ],
    after = text[3, ], probability = told$probability * fit$changes$probability[told$change]
  ))
}

#' @export
summary.vsbt_joint <- function(object, level = 0.95, ...) {
  object <- check_fit(object)
  check_dots_empty()
  level <- check_levels(level)
  modelled <- with_memo(on_modelled_rows(object))
  changes <- vsbt_changes(modelled, level = level)
  words <- describe_changes(modelled, changes, level)
  structure(
    list(
      changes = vsbt_changes(object, level = level), effects = vsbt_effects(object, level = level),
      segments = vsbt_segments(object), coefficients = stats::coef(object),
      statistics = list2DF(fit_statistics(object)), level = level,
      heading = describe_joint_fit(object), main = main_effects(object, words$told),
      known = given_cuts(object$series, object$known), sentences = words$sentences,
      kinds = words$kinds,
      series = list(time = object$series$time[0], calendar = object$series$calendar),
      doubt = describe_doubt(object),
      asides = c(describe_baseline(modelled), describe_asides(modelled, changes))
    ),
    class = c("summary.vsbt_joint", "summary.vsbt")
  )
}

#' @export
print.summary.vsbt_joint <- function(x, n = 8, ...) {
  n <- check_row_limit(n)
  listed <- listed_changes(x$changes, x$known, n, x$heading[["chain"]])
  writeLines(c(
    format_opening(x$heading, x$changes, x$statistics$no_change_probability),
    format_changes(x$changes, listed, x, x$level, "summary()$changes", list(), x$kinds),
    if (!is.null(x[["common"]])) format_common(x$common, x, listed, if (n > 8) Inf else 24),
    format_sentences(x$sentences, listed, if (n > 8) Inf else 0),
    format_main_effects(x, listed, n), format_closing(c(x$asides, x$doubt)),
    format_closing(describe_evidence(x$statistics))
  ))
  invisible(x)
}

#' @param x A `summary.vsbt_joint`.
#' @param listed Integer: the changes in its table.
#' @param n Number: the most effects to show.
#' @noRd
format_main_effects <- function(x, listed, n) {
  count <- NROW(x$main)
  main <- x$main[x$main$change %in% listed, ]
  if (length(main$before) == 0) {
    return(NULL)
  }
  # Every change has its first before any has its second.
  turn <- stats::ave(main$change, main$change, FUN = seq_along)
  main <- main[sort(utils::head(order(turn), min(n, nrow(main)))), ]
  columns <- list(
    after = format_times(x$series, x$changes$time[main$change]),
    series = ifelse(is.na(main$series), "all", shorten(main$series, 16)),
    aspect = shorten(main$aspect, 25), size = format_transition(main$before, main$after),
    probability = ifelse(is.na(main$probability), "", format_probability(main$probability))
  )
  c(
    "", "Main effects:", format_table(columns, nrow(main), "vsbt_effects()"),
    if (count > nrow(main)) {
      sprintf("  ... %s more: see vsbt_effects()", format_count(count - nrow(main)))
    }
  )
}
