#' The changes of a fit
#'
#' Each change, with the probability that it exists and the shortest credible interval for its
#' position, given that it does.
#'
#' @section Main changes:
#' A long real series has many small, certain changes. All are listed, and `main` picks those that
#' stand out; the rest are *minor*. A change is main if
#'
#' * it was `known`; or
#' * it lies between lasting stretches, and is a plain step or has much evidence for the length of
#'   the series; or
#' * it changes the *pattern*: the way in which the series goes up and down.
#'
#' Regimes that take turns all the time are one *steady state*, which a change of pattern ends. At a
#' change of pattern, or beside a steady state, the [effects][vsbt_effects()] on level and noise
#' compare the mean and standard deviation of the values between main changes, without episodes.
#' Beside a steady state there are no other effects.
#'
#' The steps into which a slow decay is cut are minor. In a periodic series, a change of pattern may
#' be one that no model finds. `vignette("model", package = "vsbt")` has the rule.
#'
#' @param fit,object A fit from [vsbt()] or [vsbt_paper()]. `vsbt_changes()` also
#'   takes the fits of [vsbt_many()].
#' @param level The level of the bounds, as a fraction or percentage.
#' @param ... Must be empty.
#' @return A data frame with a row for each change:
#'   \describe{
#'     \item{`index`}{The change lies between rows `index` and `index + 1`.}
#'     \item{`time`, `next_time`}{The times of those rows.}
#'     \item{`probability`}{That the change exists; if `known`, that anything changed there.}
#'     \item{`lower`, `upper`, `lower_time`, `upper_time`}{Bounds on `index`, and their times.}
#'     \item{`from`, `to`}{The regimes before and after.}
#'     \item{`kind`}{The aspects of [vsbt_effects()] that probably changed, such as
#'       `"level, noise"`. It may start with `"pattern"`, or be `"none"` for a `known` change.}
#'     \item{`size`}{The level after less the level before: for several columns, in the likeliest to
#'       have moved; for a panel, in common.}
#'     \item{`width`}{The rows from 10% to 90% of a gradual change; 0 if abrupt.}
#'     \item{`rank`}{1 for the change that [matters most][vsbt_tree()]. Main changes rank first.}
#'     \item{`main`}{See below. `NA` for [vsbt_paper()].}
#'     \item{`deviations`}{The `size` in standard deviations of the noise before it.}
#'   }
#'   `confint()` gives `lower` and `upper` as a matrix.
#' @seealso [vsbt_prune()] to keep the main changes alone, and [vsbt_format()] for times as text.
#' @examples
#' fit <- vsbt(Nile)
#' vsbt_changes(fit)
#' confint(fit, level = 0.5)
#' @export
vsbt_changes <- function(fit, level = 0.95, ...) UseMethod("vsbt_changes")

#' @export
vsbt_changes.default <- function(fit, level = 0.95, ...) {
  fit <- check_fit(fit)
  check_dots_empty()
  level <- check_levels(level)
  plain_table(change_table(fit, level))
}

#' @return List: the columns of `vsbt_changes()`.
#' @noRd
change_table <- function(fit, level) {
  regime <- fit$segments$regime
  index <- fit$segments$end[-length(regime)]
  before <- fit$changes$first - 1L
  bounds <- before + shortest_runs(fit$changes$mass, index - before, level)
  time <- fit$series$time
  places <- list(
    index = index, time = time[index], next_time = time[index + 1L],
    probability = fit$changes$probability, lower = bounds[, 1], upper = bounds[, 2],
    lower_time = time[bounds[, 1]], upper_time = time[bounds[, 2]],
    from = regime[-length(regime)], to = regime[-1]
  )
  kinds <- change_kinds(fit)
  c(
    with_given_cuts(places, fit$series, c("index", "lower", "upper")), kinds[c("kind", "size")],
    list(width = as.double(fit$changes$width), rank = change_ranks(fit), main = is_main(fit)),
    kinds["deviations"]
  )
}

#' @param masses List of numeric vectors, each summing to 1.
#' @param held Integer: for each, a position that its run must hold, which may lie outside it.
#' @return Integer matrix: the first and the last position of each run.
#' @noRd
shortest_runs <- function(masses, held, level) {
  if (length(masses) == 0) {
    return(matrix(integer(), 0, 2))
  }
  # All are laid end to end, since a fit may have many thousands.
  sizes <- lengths(masses)
  ends <- cumsum(sizes)
  owner <- rep.int(seq_along(sizes), sizes)
  through <- cumsum(as.double(unlist(masses, use.names = FALSE)))
  before <- c(0, through)[seq_along(through)]
  wanted <- level * diff(c(0, through[ends]))
  last <- findInterval(before + wanted[owner], through, left.open = TRUE) + 1L
  # Rounding must not leave a mass without a run.
  first <- which(last <= ends[owner] | sequence(sizes) == 1L)
  owner <- owner[first]
  last <- pmin.int(pmax.int(last[first], first), ends[owner])
  covered <- through[last] - before[first]
  offset <- (ends - sizes)[owner]
  first <- pmin.int(first - offset, held[owner])
  last <- pmax.int(last - offset, held[owner])
  ranked <- order(owner, last - first - covered / 2)
  best <- ranked[!duplicated(owner[ranked])]
  cbind(first[best], last[best])
}

#' @rdname vsbt_changes
#' @param parm Which changes, by number. By default all.
#' @export
confint.vsbt <- function(object, parm, level = 0.95, ...) {
  changes <- vsbt_changes(object, level = level, ...)
  bounds <- cbind(lower = changes$lower, upper = changes$upper)
  rownames(bounds) <- format_times(object$series, changes$time)
  if (missing(parm)) {
    return(bounds)
  }
  if (!is.numeric(parm) || !all(parm %in% seq_len(nrow(bounds)))) {
    stop_argument("parm", sprintf("numbers of changes, of which there are %d", nrow(bounds)), parm)
  }
  bounds[parm, , drop = FALSE]
}
