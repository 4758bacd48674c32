#' The slope of each stretch of the baseline
#'
#' Gives the slope between changes. A *bend* is a change of slope with no jump, dated by the nearest
#' row.
#'
#' A drifting baseline is cut at its large turns instead: those that depart from a straight line by
#' over a quarter of its range. These are not changes, and their slopes need not go on.
#'
#' Against numeric times, a slope is per unit, such as a year of a `ts`, and without times per step.
#' Against dates it is per year if they are at least a month apart or span five years; otherwise per
#' day, hour, minute or second, the longest that they span twice.
#'
#' @inheritParams vsbt_effects
#' @return A data frame with a row for each stretch, after `series` if there are several:
#'   \describe{
#'     \item{`start`, `end`, `start_time`, `end_time`}{Its first and last row, and their times.}
#'     \item{`slope`, `lower`, `upper`}{The rise in one `unit`, on the model's scale (logarithms or
#'       log odds), with bounds. Without a trend it is 0, and the bounds show what the data leave
#'       open.}
#'     \item{`percent`}{On those scales, the growth in per cent. Otherwise `NA`.}
#'     \item{`unit`}{Such as `"year"`, `"day"` or `"step"`, or the name of the time.}
#'     \item{`basis`}{`"change"`, or `"drift"` if the baseline drifts.}
#'   }
#' @seealso [vsbt_components()]
#' @examples
#' set.seed(1)
#' year <- 1981:2020
#' cases <- rpois(40, 900 * exp(0.02 * (year - 1981) - 0.05 * pmax(year - 2000, 0)))
#' vsbt_trends(vsbt(cases, time = year, family = "count"))
#'
#' vsbt_trends(vsbt(LakeHuron, wander = TRUE))
#' @export
vsbt_trends <- function(fit, level = 0.95) {
  level <- check_levels(level)
  if (inherits(fit, "vsbt_many")) {
    return(stack_tables(fit, vsbt_trends, level = level))
  }
  fit <- check_fit(fit)
  is_joint <- inherits(fit, "vsbt_joint")
  table <- if (is_joint) stack_columns(fit, trend_columns, level) else trend_columns(fit, level)
  plain_table(with_given_cuts(table, fit$series))
}

#' @param fit A fit of one series, or the view of one column.
#' @noRd
trend_columns <- function(fit, level) {
  linked <- linked_path(fit)
  stretches <- baseline_stretches(fit, linked)
  slopes <- stretch_slopes(fit, linked, stretches)
  reach <- stats::qt((1 + level) / 2, slopes$df) * slopes$error
  unit <- slope_unit(fit$series)
  slope <- unit$steps * slopes$slope
  time <- fit$series$time
  list(
    start = stretches$start, end = stretches$end, start_time = time[stretches$start],
    end_time = time[stretches$end], slope = slope,
    lower = pmin(unit$steps * (slopes$centre - reach), slope),
    upper = pmax(unit$steps * (slopes$centre + reach), slope),
    percent = if (fit$model$family == "continuous") NA * slope else 100 * expm1(slope),
    unit = rep(unit$name, length(slope)), basis = c("change", "drift")[1 + stretches$drifts]
  )
}

#' The baseline on the scale on which the model is linear
#' @return List with an entry for each row: its `position`, the `baseline` there, the same as a
#'   `level` or a rate in the user's units, the value's `error` about the fit, and its `weight`.
#' @noRd
linked_path <- function(fit) {
  # A row with no exposure or trials would show no rate, so it is read as a missing one.
  idle <- which(count_sizes(fit) == 0)
  if (length(idle) > 0) {
    kind <- if (is.null(fit$series$exposure)) "trials" else "exposure"
    fit$series[[kind]][idle] <- fit$series$value[idle] <- NA
  }
  parts <- fit_components(fit)
  # The exponential of a baseline may overflow where no value does.
  parts$baseline <- pmin(parts$baseline, .Machine$double.xmax)
  value <- fit$series$value
  size <- count_sizes(fit)
  family <- fit$model$family
  link <- switch(family,
    continuous = identity,
    binomial = function(values) stats::qlogis(pmin(pmax(values / size, 1e-300), 1 - 1e-15)),
    function(values) log(pmax(values / size, 1e-300))
  )
  mean <- component_sum(parts)
  if (is_counted(fit)) {
    weight <- if (family == "count") mean else mean * (1 - mean / size)
    error <- (value - mean) / weight
  } else {
    band <- link(parts$noise_upper) - link(parts$noise_lower)
    weight <- if (isTRUE(all(band > 0))) (min(band) / band)^2 else 1
    error <- link(value) - link(mean)
  }
  robustness <- fit[["weights"]] %||% 1
  weight <- weight * replace(robustness, is.na(robustness), 1) * (rows_in_use(fit) %||% TRUE)
  is_used <- is.finite(error * weight)
  list(
    position = as.double(row_positions(fit$series, seq_along(value))),
    baseline = link(parts$baseline), level = parts$baseline / size,
    error = replace(error, !is_used, 0), weight = ifelse(is_used, weight, 0)
  )
}

#' @return List with an entry for each stretch, in steps: the baseline's `slope`, and the `centre`,
#'   the standard `error` and the `df` of its interval.
#' @noRd
stretch_slopes <- function(fit, linked, stretches) {
  lines <- fit_lines(fit)
  if (fit$model$trend && !any(lines$drifts) && trend_bend(fit) == 0) {
    slope <- lines$slope * fit$scaling$value$unit
    error <- sqrt(lines$slope_variance) * fit$scaling$value$unit
    return(list(slope = slope, centre = slope, error = error, df = lines$slope_df))
  }
  # A handover is no part of the slope on either side.
  width <- c(0, fit$changes$width)[match(c(0, stretches$end), c(0, change_indices(fit)))]
  width <- replace(width, is.na(width), 0)
  room <- (stretches$end - stretches$start) / 3
  first <- stretches$start + floor(pmin(utils::head(width, -1), room))
  last <- stretches$end - floor(pmin(width[-1], room))
  elapsed <- linked$position[last] - linked$position[first]
  is_flat <- elapsed == 0 | !(fit$model$trend | stretches$drifts)
  slope <- ifelse(is_flat, 0, (linked$baseline[last] - linked$baseline[first]) / elapsed)
  stretch <- rep(seq_along(slope), stretches$end - stretches$start + 1)
  path <- linked$baseline - linked$baseline[first][stretch]
  lines <- least_squares_lines(linked$error + path * stretches$drifts[stretch], linked, stretch)
  c(list(slope = slope, centre = ifelse(is_flat, lines$slope, slope)), lines[c("error", "df")])
}

#' Weighted least squares in each stretch, with errors that allow for autocorrelation at one lag
#' @param stretch Integer: that of each row.
#' @return List of `slope`, `error` and `df`.
#' @noRd
least_squares_lines <- function(values, linked, stretch) {
  unit <- max(abs(values), .Machine$double.xmin)
  total <- function(terms) unname(rowsum(terms, stretch, reorder = FALSE)[, 1])
  ratio <- function(above, below) ifelse(below > 0, above / below, 0)
  centred <- function(x) {
    (x - ratio(total(linked$weight * x), total(linked$weight))[stretch]) * sqrt(linked$weight)
  }
  time <- centred(linked$position)
  values <- centred(values / unit)
  spread <- total(time^2)
  slope <- ratio(total(time * values), spread)
  left <- values - slope[stretch] * time
  rows <- total(as.double(linked$weight > 0))
  alike <- ratio(total(left * c(0, left[-length(left)] * (diff(stretch) == 0))), total(left^2))
  alike <- pmin(pmax(alike, 0), 1 - 1 / pmax(rows, 1))
  inflation <- (1 + alike) / (1 - alike)
  variance <- inflation * total(left^2) / pmax(rows - 2, 1) / spread
  error <- ifelse(rows > 2 & spread > 0, sqrt(variance), Inf)
  list(slope = slope * unit, error = error * unit, df = pmax(rows / inflation - 2, 1))
}
