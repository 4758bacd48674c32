#' @rdname vsbt_many_methods
#' @export
summary.vsbt_many <- function(object, level = 0.95, ...) {
  check_dots_empty()
  level <- check_levels(level)
  tables <- stack_each_table(object, summary_tables, level)
  sides <- tables$sides[-1]
  structure(
    list(
      changes = tables$changes, segments = tables$segments,
      coefficients = with_sd_last(tables$coefficients), statistics = tables$statistics,
      failures = attr(object, "failures"), level = level, time_labels = sides$label, sides = sides,
      chains = tables$chains
    ),
    class = "summary.vsbt_many"
  )
}

#' @return List of tables: the part that one fit has in a summary of many.
#' @noRd
summary_tables <- function(fit, level) {
  modelled <- with_memo(on_modelled_rows(fit))
  changes <- sided_changes(modelled, level)
  count <- nrow(changes)
  list(
    changes = with_given_cuts(changes, fit$series, c("index", "lower", "upper")),
    sides = c(told_sides(modelled, changes), slope_sides(modelled), list(
      label = format_times(fit$series, changes$time), family = rep(fit$model$family, count),
      is_told = seq_len(count) %in% told_changes(fit)
    )),
    segments = vsbt_segments(fit), coefficients = coefficient_table(stats::coef(modelled)),
    statistics = fit_statistics(fit), chains = chain_words(fit)
  )
}

#' @return List of `slope_before` and `slope_after`, for one step, or `NA` where the level's move is
#'   the change. On a log scale they are of the logarithms.
#' @noRd
slope_sides <- function(fit) {
  none <- rep(NA_real_, length(change_indices(fit)))
  effects <- read_effects(fit)
  told <- pick_rows(effects[c("change", "aspect", "before", "after")], telling_effects(fit))
  is_turn <- told$aspect == "slope" & !told$change %in% told$change[told$aspect == "level"]
  name_sides(lapply(told[c("before", "after")], function(side) {
    replace(none, told$change[is_turn], side[is_turn])
  }), "slope")
}

#' @return List of columns of text, with a row for each regime of a chain and otherwise none.
#' @noRd
chain_words <- function(fit) describe_chain(fit)$regimes %||% list(regime = character())

#' @rdname vsbt_many_methods
#' @param x The result of `summary()`.
#' @param n The most main changes to list, or `Inf`.
#' @export
print.summary.vsbt_many <- function(x, n = 10, ...) {
  leading <- which(is_leading(x$changes$main))
  told <- which(x$sides$is_told)
  shown <- told[shown_rows(length(told), check_row_limit(n))]
  main <- tabulate(match(x$changes$series[leading], x$statistics$series), nrow(x$statistics))
  writeLines(c(
    describe_many(x$statistics, main),
    if (length(shown) > 0) {
      columns <- many_change_columns(x$changes[shown, ], x$time_labels[shown], x$sides[shown, ])
      format_table(columns, length(told), "summary()$changes")
    },
    format_many_chains(x$chains, n),
    describe_troubles(x$statistics, x$failures)
  ))
  invisible(x)
}

#' The regimes of the first few chains, in place of their switches
#' @param chains Data frame: the `chain_words()` of every series.
#' @param n Number: about the most regimes to show.
#' @noRd
format_many_chains <- function(chains, n) {
  if (NROW(chains) == 0) {
    return(NULL)
  }
  names <- unique(chains$series)
  shown <- chains[chains$series %in% chains$series[seq_len(min(n, nrow(chains)))], ]
  hidden <- length(names) - length(unique(shown$series))
  shown$series <- ifelse(duplicated(shown$series), "", shorten(shown$series, 14))
  c(
    "", sprintf("Regimes take turns in %s series:", format_count(length(names))),
    format_worded_table(as.list(shown)),
    if (hidden > 0) sprintf("  ... %s more: see tidy(type = \"regimes\")", format_count(hidden))
  )
}

#' Each row is rounded by its own spread, since the series may be in different units
#' @param changes Data frame: the shown rows.
#' @param times Character: their times.
#' @param sides Data frame: their rows of `told_sides()`, with the `family` of each.
#' @noRd
many_change_columns <- function(changes, times, sides) {
  text <- vapply(seq_len(nrow(changes)), function(row) {
    slopes <- c(sides$slope_before[row], sides$slope_after[row])
    own <- format_side_values(sides[row, ], sides$family[row])
    if (!anyNA(slopes)) own$level <- format_slopes(slopes, sides$family[row])
    c(own$level, own$spread %||% c("", ""))
  }, character(4))
  spread <- ifelse(nzchar(text[3, ]), format_transition(text[3, ], text[4, ]), "")
  is_turn <- !is.na(sides$slope_before)
  moves <- function(is_own) {
    if (any(is_own)) {
      replace(character(ncol(text)), is_own, format_transition(text[1, is_own], text[2, is_own]))
    }
  }
  Filter(length, list(
    series = shorten(changes$series, 20), after = times,
    probability = format_probability(changes$probability),
    level = moves(!is_turn), `slope a step` = moves(is_turn),
    spread = if (any(nzchar(spread))) spread
  ))
}

#' A slope of logarithms or log odds is a growth in per cent
#' @noRd
format_slopes <- function(slopes, family) {
  is_growth <- family != "continuous"
  if (is_growth) slopes <- 100 * expm1(slopes)
  paste0(ifelse(slopes > 0, "+", ""), format_measure(slopes, max(abs(slopes))), if (is_growth) "%")
}
