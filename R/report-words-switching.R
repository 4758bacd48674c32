# Regimes that take turns, in words.

# From so many returns on, counting the moves between regimes says something.
fewest_told_returns <- 10

#' @return `NULL` unless the fit is a chain. Otherwise a list: the `regimes` as columns of text,
#'   the line on the `present` one, the lines on the `switches`, and the changes that stand `apart`.
#' @noRd
describe_chain <- function(fit) {
  if (!is_chain(fit)) {
    return(NULL)
  }
  occupancy <- regime_occupancy(fit)
  fit <- on_modelled_rows(fit)
  share <- sprintf("%.0f%%", 100 * occupancy$share)
  share[share == "0%"] <- "<1%"
  share[share == "100%"] <- ">99%"
  list(
    regimes = list(
      regime = format_count(seq_along(share)), share = share,
      `lasts about` = vapply(occupancy$duration, format_duration, "", fit$series),
      `what it is like` = describe_traits(fit)
    ),
    present = describe_present(fit), apart = which(stands_apart(fit)),
    switches = c(describe_longest_stay(fit, which.min(occupancy$share)), describe_switches(fit))
  )
}

#' The regime of the last row with a value
#' @noRd
describe_present <- function(fit) {
  last <- max(which(usable_rows(fit$series) %||% rep(TRUE, length(fit$probability))))
  membership <- shared_membership(fit)
  regime <- which.max(membership[last, ])
  path <- row_regimes(fit$segments)
  # The best path need not end in the regime that all paths together favour.
  if (path[last] != regime) path <- max.col(membership, "first")
  first <- max(which(path[seq_len(last)] != regime), 0) + 1
  sprintf(
    "Now in regime %d (probability %s), since %s.", regime,
    format_probability(membership[last, regime]), describe_row(fit$series, first)
  )
}

describe_row <- function(series, row, noun = "row") {
  time <- format_times(series, series$time[row])
  if (series$calendar$kind == "index") paste(noun, time) else time
}

describe_longest_stay <- function(fit, regime) {
  own <- lapply(fit$segments, `[`, fit$segments$regime == regime)
  longest <- which.max(segment_steps(fit)[fit$segments$regime == regime])
  if (length(own$end) > 1 && own$end[longest] > own$start[longest]) {
    last <- format_times(fit$series, fit$series$time[own$end[longest]])
    span <- paste(describe_row(fit$series, own$start[longest], "rows"), "to", last)
    came <- sprintf("Regime %d came %s times", regime, format_count(length(own$end)))
    one_line(c(paste0(came, c("; its longest stay was ", ", longest "), span), came))
  }
}

describe_switches <- function(fit) {
  count <- length(change_indices(fit))
  main <- count_main(fit)
  grade <- if (main == count) {
    if (count > 1) "all of them main" else "which is a main change"
  } else if (main == 0) {
    if (count > 1) "none of them main" else "which is no main change"
  } else {
    paste(format_count(main), "of them main")
  }
  switches <- paste(format_count(count), if (count == 1) "switch" else "switches")
  sprintf("%s, %s; see vsbt_changes() and vsbt_transitions().", switches, grade)
}

#' @param chain List from `describe_chain()`.
#' @return Character: lines.
#' @noRd
format_chain <- function(chain) {
  c(
    paste(count_of(length(chain$regimes$regime), "regime"), "take turns:"),
    format_worded_table(chain$regimes),
    wrap_lines(chain$present, getOption("width") + 1, exdent = 2), format_closing(chain$switches)
  )
}

#' @return Character or `NULL`: what was set, as `switching`, and what was not, as `chain_chosen`.
#' @noRd
describe_switching <- function(fit) {
  asked <- fit$arguments[["switching"]] %||% "auto"
  if (!is_chain(fit)) {
    return(if (isFALSE(asked)) c(switching = "no Markov chain"))
  }
  regimes <- count_of(max(fit$segments$regime), "regime")
  if (isTRUE(asked)) {
    return(c(chain_chosen = regimes, switching = "Markov chain"))
  }
  words <- paste("Markov chain of", regimes)
  if (is_auto(asked)) c(chain_chosen = words) else c(switching = words)
}

#' Without a chain
#' @noRd
describe_returns <- function(fit) {
  regimes <- rle(fit$segments$regime[segment_roles(fit) != "passing"])$values
  returns <- sum(duplicated(regimes))
  if (returns >= max(fewest_told_returns, length(regimes) / 2)) {
    sprintf("Regimes return %s times; see vsbt_transitions().", format_count(returns))
  }
}
