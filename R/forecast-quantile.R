# The quantiles of a mixture of Student variables, at each step of a forecast.

# A mixture changes its shape slowly, though not its mean or its spread. So beyond this many steps,
# the shape is found at this many, which crowd at the start, and is interpolated.
most_solved_steps <- 1000

#' @param parts List of matrices, steps by parts: the `share`, `mean`, `scale` and `df` of Student
#'   variables, and whether they are `log`arithms.
#' @return Numeric.
#' @noRd
mixture_quantile <- function(parts, chance) {
  shape <- dim(parts$mean)
  parts <- utils::modifyList(list(log = FALSE), parts)[c("share", "mean", "scale", "df", "log")]
  parts <- lapply(parts, function(part) if (is.matrix(part)) part else array(part, shape))
  if (shape[1] <= most_solved_steps) {
    return(solve_quantile(parts, chance))
  }
  steps <- unique(ceiling(shape[1] * (seq_len(most_solved_steps) / most_solved_steps)^3))
  solved <- solve_quantile(lapply(parts, take_rows, steps), chance)
  average <- function(deviations) rowSums(parts$share * part_values(parts, deviations))
  centre <- average(0)
  spread <- pmax(average(1) - centre, .Machine$double.xmin)
  standard <- (solved - centre[steps]) / spread[steps]
  centre + spread * stats::approx(steps, standard, seq_len(shape[1]), rule = 2, na.rm = FALSE)$y
}

#' @param deviations Numeric: how many of its scales each part is moved from its mean.
#' @noRd
part_values <- function(parts, deviations) {
  values <- parts$mean + parts$scale * deviations
  if (any(parts$log)) values[parts$log] <- exp(pmin(values[parts$log], 700))
  values
}

#' By Newton's method, which halves the range instead of stepping out of it
#' @noRd
solve_quantile <- function(parts, chance) {
  if (ncol(parts$mean) == 1) {
    return(part_values(parts, stats::qt(chance, parts$df))[, 1])
  }
  # The quantile of each part lies between those with the lightest and the heaviest tails.
  ends <- lapply(stats::qt(chance, range(parts$df)), part_values, parts = parts)
  value <- rowSums(parts$share * ends[[2]])
  ends <- asplit(do.call(cbind, ends), 2)
  low <- as.vector(do.call(pmin, ends))
  high <- as.vector(do.call(pmax, ends))
  open <- seq_along(value)
  for (round in 1:50) {
    own <- lapply(parts, take_rows, open)
    at <- stretch <- array(value[open], dim(own$mean))
    at[own$log] <- log(pmax(at[own$log], 0))
    stretch[!own$log] <- 1
    standard <- (at - own$mean) / own$scale
    gap <- rowSums(own$share * stats::pt(standard, own$df)) - chance
    density <- rowSums(own$share * stats::dt(standard, own$df) / own$scale / stretch, na.rm = TRUE)
    low[open] <- ifelse(gap < 0, value[open], low[open])
    high[open] <- ifelse(gap < 0, high[open], value[open])
    is_open <- which(abs(gap) > 1e-10 & high[open] - low[open] > 4e-16 * abs(value[open]))
    moved <- (value[open] - gap / density)[is_open]
    open <- open[is_open]
    if (length(open) == 0) break
    # The inverse sine treats orders of magnitude alike, so one wild part costs no digits.
    middle <- sinh((asinh(low[open]) + asinh(high[open])) / 2)
    is_inside <- function(at) (at > low[open] & at < high[open]) %in% TRUE
    middle <- ifelse(is_inside(middle), middle, low[open] / 2 + high[open] / 2)
    value[open] <- ifelse(is_inside(moved) & round < 12, moved, middle)
  }
  value
}
