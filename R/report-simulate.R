#' Simulate a series with known changes
#'
#' Each segment is an autoregression that continues from the values before it. The
#' first starts in its stationary state, if it has one, and otherwise from 0.
#'
#' @param lengths Whole numbers: the length of each segment.
#' @param regimes A list with a regime for each segment, recycled if it is shorter,
#'   or a matrix or data frame with a row for each, such as [coef.vsbt()] returns. A
#'   regime is a list of any of `ar` (or `ar1`, `ar2`, ...), `intercept`, `trend` (for
#'   each row of the series), `sd` (by default 1) and `df` (for Student noise).
#' @param ... Must be empty.
#' @param seed `NULL` uses the random stream. A whole number gives the same series
#'   each time, and leaves the stream as it was.
#' @return Numeric, with the indices of the changes in its attribute `changes`.
#' @examples
#' calm <- list(ar = 0.5)
#' stormy <- list(intercept = 2, sd = 3)
#' x <- vsbt_simulate(c(100, 50, 100), list(calm, stormy), seed = 1)
#' attr(x, "changes")
#' vsbt(x)
#' @export
vsbt_simulate <- function(lengths, regimes, ..., seed = NULL) {
  check_dots_empty()
  if (!is_numbers(lengths) || any(lengths < 1 | lengths != round(lengths)) ||
    sum(lengths) > most_rows) {
    stop_argument("lengths", "positive whole numbers that sum to at most 100 million", lengths)
  }
  regimes <- check_regimes(regimes, length(lengths))
  ends <- as.integer(cumsum(lengths))
  order <- max(vapply(regimes, function(regime) length(regime$ar), 0))
  with_seed(seed, {
    x <- c(stationary_past(regimes[[1]], order), numeric(sum(lengths)))
    for (segment in seq_along(lengths)) {
      rows <- ends[segment] - lengths[segment] + seq_len(lengths[segment])
      regime <- regimes[[segment]]
      x[order + rows] <- draw_regime(regime, rows, x[order + rows[1] - rev(seq_along(regime$ar))])
    }
  })
  structure(x[order + seq_len(sum(lengths))], changes = ends[-length(ends)])
}

draw_noise <- function(count, df) if (is.finite(df)) stats::rt(count, df) else stats::rnorm(count)

draw_regime <- function(regime, rows, past) {
  drive <- regime$intercept + regime$trend * rows + regime$sd * draw_noise(length(rows), regime$df)
  drop(run_autoregression(drive, regime$ar, past))
}

#' @return Numeric: `order` values before the series begins.
#' @noRd
stationary_past <- function(regime, order) {
  if (order == 0 || any(Mod(polyroot(c(1, -regime$ar))) <= 1 + 1e-8)) {
    return(numeric(order))
  }
  level <- regime$intercept / (1 - sum(regime$ar))
  utils::tail(draw_regime(regime, -(200 + order):0, level), order)
}

#' @return List of `count` regimes, each with all its parts.
#' @noRd
check_regimes <- function(regimes, count) {
  if (is.matrix(regimes)) regimes <- as.data.frame(regimes)
  if (is.data.frame(regimes)) regimes <- .mapply(list, regimes, NULL)
  is_regime <- function(regime) is.list(regime) || !is.null(names(regime))
  if (!is.list(regimes) || !length(regimes) %in% seq_len(count) ||
    !all(vapply(regimes, is_regime, NA))) {
    example <- "list(list(ar = 0.5), list(sd = 2))"
    wanted <- sprintf("a list of 1 to %d regimes, such as %s", count, example)
    stop_argument("regimes", wanted, regimes)
  }
  rep_len(lapply(regimes, function(regime) complete_regime(as.list(regime))), count)
}

complete_regime <- function(given) {
  names(given) <- names(given) %||% character(length(given))
  numbered <- names(given) == paste0("ar", cumsum(startsWith(names(given), "ar")))
  if (any(numbered)) given <- c(given[!numbered], list(ar = unname(unlist(given[numbered]))))
  regime <- list(ar = numeric(), intercept = 0, trend = 0, sd = 1, df = Inf)
  unknown <- setdiff(names(given), names(regime))
  if (length(unknown) > 0) {
    stop_vsbt(
      sprintf("A regime has no part `%s`.", unknown[1]),
      sprintf("Its parts are: %s.", toString(names(regime)))
    )
  }
  regime[names(given)] <- given
  valid <- c(
    ar = length(regime$ar) == 0 || is_numbers(regime$ar),
    intercept = is_number(regime$intercept), trend = is_number(regime$trend),
    sd = is_number(regime$sd) && regime$sd >= 0, df = is.numeric(regime$df) && isTRUE(regime$df > 0)
  )
  wanted <- c("numbers", "a number", "a number", "a number of 0 or more", "a positive number")
  for (part in which(!valid)) stop_argument(names(valid)[part], wanted[part], regime[[part]])
  regime
}

#' Run `code` under the seed convention of `stats::simulate()`
#' @return What that convention keeps in the attribute `seed`.
#' @noRd
with_seed <- function(seed, code) {
  before <- globalenv()$.Random.seed
  if (is.null(seed)) {
    if (is.null(before)) stats::runif(1)
    record <- globalenv()$.Random.seed
  } else {
    set.seed(check_count(seed, "seed", -.Machine$integer.max))
    on.exit(restore_random_stream(before))
    record <- structure(seed, kind = as.list(RNGkind()))
  }
  force(code)
  record
}

restore_random_stream <- function(state) {
  stream <- globalenv()
  if (is.null(state)) rm(".Random.seed", envir = stream) else stream[[".Random.seed"]] <- state
}

#' Simulate from a fit
#'
#' Draws series with the fit's segments, coefficients, season and kind of noise. The first `order`
#' observations, and those after an abrupt change, are kept as lags. A drift takes a new path in
#' each draw, with the fit's jumps. So does a Markov chain, from the first regime.
#'
#' @param object A fit from [vsbt()] or [vsbt_paper()].
#' @param nsim Whole number: how many series.
#' @param seed `NULL` or a whole number, as in [stats::simulate()].
#' @param ... Must be empty.
#' @return A data frame with a row for each row of the input, the columns `sim_1`,
#'   `sim_2`, ..., and the attribute `seed`.
#' @examples
#' head(simulate(vsbt(Nile), nsim = 3, seed = 1))
#' @importFrom stats simulate
#' @export
simulate.vsbt <- function(object, nsim = 1, seed = NULL, ...) {
  object <- check_fit(object)
  check_dots_empty()
  values <- length(given_series(object$series)$value)
  nsim <- check_count(nsim, "nsim", 1, max(most_rows %/% values, 1))
  record <- with_seed(seed, paths <- given_draws(draw_series(object, nsim), object))
  colnames(paths) <- paste0("sim_", seq_len(nsim))
  structure(plain_table(matrix_columns(paths)), seed = record)
}
