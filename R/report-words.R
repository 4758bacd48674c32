# A fit in plain words and the user's units.

#' @param count Whole numbers.
#' @noRd
format_count <- function(count) {
  text <- sprintf("%.0f", count)
  if (any(nchar(text) > 3)) gsub("(?<=\\d)(?=(\\d{3})+$)", ",", text, perl = TRUE) else text
}

#' "1 change", "2 changes"
#' @param noun String, in the singular.
#' @noRd
count_of <- function(count, noun) paste0(format_count(count), " ", noun, if (count != 1) "s")

#' Two decimals, which never claim certainty
#' @noRd
format_probability <- function(probability) {
  text <- sprintf("%.2f", probability)
  text[text == "1.00"] <- ">0.99"
  text[text == "0.00"] <- "<0.01"
  text
}

#' Numbers to the third digit of `unit`, so that a small shift of a large level shows
#' @param values Numeric.
#' @param unit Number: the size of difference that matters.
#' @noRd
format_measure <- function(values, unit) {
  largest <- max(abs(values[is.finite(values)]), 0)
  if (largest == 0) {
    return(sprintf("%.0f", abs(values)))
  }
  # A regime with no noise would otherwise ask for every digit.
  unit <- max(unit[is.finite(unit)], 1e-10 * largest)
  decimals <- 2 - floor(log10(unit))
  if (decimals > 8 || largest >= 1e12) {
    return(sprintf("%.*g", as.integer(max(3, floor(log10(largest)) + 1 + decimals)), values))
  }
  # Adding zero turns -0 into 0.
  sprintf("%.*f", as.integer(max(decimals, 0)), round(values, max(decimals, 0)) + 0)
}

#' @param text Character: any text, cut to one line of at most `width` columns.
#' @noRd
shorten <- function(text, width) {
  text <- gsub("\\s+", " ", text)
  ifelse(nchar(text, "width") > width, paste0(strtrim(text, width - 3), "..."), text)
}

#' "a, b, c and 2 more", but never "1 more", which could be that item
#' @param items Character.
#' @noRd
list_first <- function(items, most) {
  rest <- length(items) - most
  if (rest <= 1) {
    return(toString(items))
  }
  paste(toString(items[seq_len(most)]), "and", format_count(rest), "more")
}

#' The fullest wording that fits a line of 80 columns, or else the last
#' @param wordings Character: sentences without their stop, the fullest first.
#' @param source String or `NULL`: the call that tells more, which is named if there is room.
#' @noRd
one_line <- function(wordings, source = NULL) {
  lines <- paste0(rbind(if (!is.null(source)) paste0(wordings, "; see ", source), c(wordings)), ".")
  lines[c(which(nchar(lines, "width") <= 80), length(lines))[1]]
}

#' @param series A `vsbt_series`.
#' @noRd
describe_span <- function(series) {
  paste(format_times(series, series$time[c(1, NROW(series$value))]), collapse = " to ")
}

describe_series <- function(series) {
  missing <- sum(is.na(series$value))
  size <- count_of(NROW(series$value), "observation")
  gaps <- c(
    if (missing > 0) paste(format_count(missing), "missing"), describe_holes(series),
    if (has_repeats(series)) {
      paste("at", format_count(NROW(series$value) - series$calendar$repeats), "times")
    }
  )
  if (length(gaps) > 0) size <- sprintf("%s (%s)", size, paste(gaps, collapse = "; "))
  toString(c(size, if (series$calendar$kind != "index") {
    c(series$calendar$label, describe_span(series))
  }, describe_levels(series)))
}

#' What the evidence chose, what the user or the paper set, and the regressors
#' @return Character, named by the label of each line.
#' @noRd
describe_model <- function(fit) {
  settings <- c(
    describe_switching(fit), credit_lags(fit_terms(fit), fit), describe_vary(fit$arguments$vary),
    describe_number(fit)
  )
  recording <- describe_recording(fit)
  automatic <- c(fit$model$automatic, "chain_chosen")
  chosen <- c(names(settings) %in% automatic, rep(TRUE, length(recording)))
  settings <- c(settings, recording)
  lines <- if (fit$method == "search") {
    c(Chosen = toString(settings[chosen]), Given = toString(settings[!chosen]))
  } else {
    c(Model = sprintf("the paper's, with %s splits and %s", fit$method, settings[["order"]]))
  }
  lines <- c(lines, Regressors = describe_regressors(fit))
  c(lines[nzchar(lines)], describe_pruning(fit))
}

describe_regressors <- function(fit) {
  names <- shorten(colnames(fit$series$xreg), 20)
  shrinkage <- fit$scaling[["shrinkage"]]
  if (is.null(shrinkage)) {
    return(list_first(names, 3))
  }
  chosen <- shrinkage$chosen[order(-shrinkage$probability[shrinkage$chosen])]
  paste0(
    format_count(length(names)), ", shrunk; ",
    if (length(chosen) > 0) paste("chosen:", list_first(names[chosen], 3)) else "none stands out"
  )
}

#' What was allowed for in how the series was recorded
#' @noRd
describe_recording <- function(fit) {
  steps <- setdiff(signif(as.double(fit[["rounding"]]), 2), 0)
  step <- if (length(steps) == 1) sprintf(" (to %g)", steps)
  c(
    if (length(steps) > 0) paste0("rounded values", step),
    if (is_pooled(fit$series)) "the rows of each time pooled"
  )
}

is_pruned <- function(fit) isTRUE(fit[["pruned_from"]] > length(change_indices(fit)))

describe_pruning <- function(fit) {
  if (is_pruned(fit)) {
    kept <- format_count(length(change_indices(fit)))
    c(Pruned = sprintf("%s of %s kept", kept, count_of(fit$pruned_from, "change")))
  }
}

#' "No trend" and "no season" would mislead where the lags do their work
#' @param settings Character, from `fit_terms()`.
#' @noRd
credit_lags <- function(settings, fit) {
  if (!is_piecewise(fit) || fit$model$order == 0) {
    return(settings)
  }
  size <- fit$segments$end - fit$segments$start + 1
  if (!fit$model$trend && sum(size[segment_drifts(fit)]) > sum(size) / 4) {
    settings[["trend"]] <- "drift (from the AR terms)"
  }
  if (length(fit$model$season) == 0 && !is.null(link_components(fit)$period)) {
    settings[["season"]] <- "season (from the AR terms)"
  }
  settings
}

#' The lines that open `print()` and `summary()`
#' @return List of `title`, `facts` (named by their labels), `caution`, `idle` and `chain`.
#' @noRd
describe_fit <- function(fit) {
  list(
    title = paste("Change points of", shorten(fit$series$name, 60)),
    facts = c(Series = describe_series(given_series(fit$series)), describe_model(fit)),
    caution = if (!fit$converged) {
      sprintf(
        "Not converged after %s: raise `max_iterations` in vsbt_control().",
        count_of(length(vsbt_elbo(fit)), "iteration")
      )
    },
    idle = describe_idle_vary(fit$model$idle_vary), chain = describe_chain(fit)
  )
}

#' @param aspects Character or `NULL`: those in `vary`, if the model has none of them.
#' @noRd
describe_idle_vary <- function(aspects) {
  if (length(aspects) > 0) {
    sprintf(
      "Nothing was left to vary: `vary` names only %s, which this model lacks.",
      paste0("\"", unique(aspects), "\"", collapse = " and ")
    )
  }
}

#' @param changes Data frame from `vsbt_changes()`.
#' @param no_change_probability Number.
#' @param heading List from `describe_fit()`.
#' @return Character: the heading's lines, and then what was found.
#' @noRd
format_opening <- function(heading, changes, no_change_probability) {
  finding <- if (!is.null(heading[["chain"]])) {
    format_chain(heading$chain)
  } else if (nrow(changes) == 0 && "Pruned" %in% names(heading$facts)) {
    "No change is kept."
  } else if (nrow(changes) > 0 || is.null(heading$idle)) {
    describe_finding(changes, no_change_probability)
  }
  c(
    heading$title, format_facts(heading$facts), wrap_lines(heading$caution), "",
    wrap_lines(heading$idle), finding
  )
}

describe_finding <- function(changes, no_change_probability) {
  if (nrow(changes) == 0) {
    none <- format_probability(no_change_probability)
    if (no_change_probability >= 0.5) {
      return(sprintf("No change found. The probability that there is none is %s.", none))
    }
    return(sprintf("No change found, but the probability that there is none is only %s.", none))
  }
  main <- count_leading(changes)
  if (main == 0) {
    rest <- if (nrow(changes) == 1) "which does not stand out" else "none of which stands out"
    return(sprintf("%s, %s.", count_of(nrow(changes), "change"), rest))
  }
  if (main < nrow(changes)) {
    return(paste0(count_of(main, "main change"), ":"))
  }
  regimes <- length(unique(c(changes$from, changes$to)))
  sprintf("%s, %s:", count_of(nrow(changes), "change"), count_of(regimes, "regime"))
}
