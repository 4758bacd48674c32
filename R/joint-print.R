# A joint fit in words.

#' @export
print.vsbt_joint <- function(x, n = 10, ...) {
  x <- check_fit(x)
  changes <- vsbt_changes(x)
  listed <- listed_changes(changes, x$known, check_row_limit(n))
  writeLines(c(
    format_opening(describe_joint_fit(x), changes, x$no_change_probability),
    format_joint_changes(changes, listed, x, 0.95, main_columns(x), "vsbt_changes()"),
    format_doubt(c(
      describe_course(x), describe_asides(x, changes), describe_doubt(x),
      if (nrow(changes) > 0) "vsbt_effects() gives the size of each change in each column.",
      "To fit each column alone, use vsbt_many()."
    ))
  ))
  invisible(x)
}

#' @return List, as from `describe_fit()`.
#' @noRd
describe_joint_fit <- function(fit) {
  value <- fit$series$value
  heading <- describe_fit(fit)
  frame <- replace(fit$series, "value", list(numeric(nrow(value))))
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

#' The effects that say what each main change is, the clearest first
#' @return Data frame: `change`, `aspect`, `series` and `probability`.
#' @noRd
main_columns <- function(fit) {
  effects <- read_effects(fit)
  clarity <- abs(effects$after - effects$before) / effect_errors(effects)$difference
  rows <- if (length(clarity) > 0) telling_effects(fit, effects) else integer()
  rows <- rows[is_leading(is_main(fit))[effects$change[rows]]]
  rows <- rows[order(effects$change[rows], -round(effects$probability[rows], 3), -clarity[rows])]
  plain_table(lapply(effects[c("change", "aspect", "series", "probability")], `[`, rows))
}

#' The table of changes, and a line for each that names its main columns
#' @param main Data frame from `main_columns()`.
#' @inheritParams format_changes
#' @noRd
format_joint_changes <- function(changes, listed, x, level, main, source) {
  table <- format_changes(changes, listed, x, level, source, function(shown) {
    list(regime = format_transition(shown$from, shown$to))
  })
  sentences <- vapply(listed, function(change) {
    own <- main[main$change == change, ]
    clauses <- vapply(unique(own$aspect), function(aspect) {
      names <- own$series[own$aspect == aspect]
      if (anyNA(names)) aspect else paste(aspect, "of", list_columns(names, 3))
    }, "")
    words <- if (isTRUE(startsWith(changes$kind[change], "pattern"))) {
      paste(c("the pattern changed", clauses), collapse = "; ")
    } else if (nrow(own) == 0) {
      "no clear change"
    } else if (max(own$probability) > 0.5) {
      paste(clauses, collapse = "; ")
    } else {
      paste("no column stands out; likeliest is the", clauses[1])
    }
    sprintf("After %s: %s.", format_times(x$series, changes$time[change]), words)
  }, "")
  names(sentences) <- listed
  c(table, format_sentences(sentences, listed, screen_lines - 10 - length(table)))
}

#' @export
summary.vsbt_joint <- function(object, level = 0.95, ...) {
  object <- check_fit(object)
  check_dots_empty(...)
  level <- check_levels(level)
  changes <- vsbt_changes(object, level = level)
  structure(
    list(
      changes = changes, effects = vsbt_effects(object, level = level),
      segments = vsbt_segments(object), coefficients = stats::coef(object),
      statistics = list2DF(fit_statistics(object)), level = level,
      heading = describe_joint_fit(object), main = main_columns(object), known = object$known,
      series = list(time = object$series$time[0], calendar = object$series$calendar),
      doubt = describe_doubt(object),
      asides = c(describe_course(object), describe_asides(object, changes))
    ),
    class = c("summary.vsbt_joint", "summary.vsbt")
  )
}

#' @export
print.summary.vsbt_joint <- function(x, n = 8, ...) {
  n <- check_row_limit(n)
  listed <- listed_changes(x$changes, x$known, n)
  writeLines(c(
    format_opening(x$heading, x$changes, x$statistics$no_change_probability),
    format_joint_changes(x$changes, listed, x, x$level, x$main, "summary()$changes"),
    format_main_effects(x, x$changes$index[listed], n), format_doubt(x$asides), "",
    strwrap(paste(c(describe_evidence(x$statistics), x$doubt), collapse = " "), getOption("width"))
  ))
  invisible(x)
}

#' @param x A `summary.vsbt_joint`.
#' @param index Integer: the changes that are listed.
#' @param n Number: the most effects to show.
#' @noRd
format_main_effects <- function(x, index, n) {
  key <- function(index, table) paste(index, table$aspect, table$series)
  wanted <- key(x$changes$index[x$main$change], x$main)
  main <- x$effects[match(wanted, key(x$effects$index, x$effects)), ]
  count <- nrow(main)
  main <- main[main$index %in% index, ]
  if (nrow(main) == 0) {
    return(NULL)
  }
  # Every change has its first before any has its second.
  turn <- stats::ave(main$index, main$index, FUN = seq_along)
  main <- main[sort(utils::head(order(turn), min(n, nrow(main)))), ]
  sides <- mapply(function(...) format_sides(c(...)), main$before, main$after)
  columns <- list(
    after = format_times(x$series, main$time),
    series = ifelse(is.na(main$series), "all", shorten(main$series, 16)), aspect = main$aspect,
    size = format_transition(sides[1, ], sides[2, ]),
    probability = format_probability(main$probability)
  )
  c(
    "", "Main effects:", format_table(columns, nrow(main), "vsbt_effects()"),
    if (count > nrow(main)) {
      sprintf("  ... %s more: see vsbt_effects()", format_count(count - nrow(main)))
    }
  )
}
