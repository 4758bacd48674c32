# Further changes, as often and as large as those that the series has had.

# The regimes with the most rows stand for all that may return.
most_returning <- 6

#' @param paths List: those of one reading, which assume that its last regime goes on.
#' @param ahead Numeric: how far each step lies after the last row.
#' @param past List from `past_segments()`.
#' @return The same with less of the share, and paths for a new regime and for each earlier one.
#' @noRd
with_further_changes <- function(paths, fit, ahead, past) {
  regime <- fit$segments$regime
  if (length(regime) == 1) {
    return(paths)
  }
  is_own <- regime == regime[length(regime)]
  # The rate of leaving has a gamma posterior: the regime's own visits, and one of the usual length.
  visits <- sum(is_own)
  exposure <- sum(past$span[is_own]) + sum(past$span) / sum(fit$changes$probability)
  leaves_within <- function(steps) 1 - (1 + steps / exposure)^-visits
  returning <- mean(duplicated(regime)[-1])
  going_on <- merged_path(paths)
  new <- new_regime_path(going_on, past, ahead, (1 - returning) * visits / exposure)
  new$share <- leaves_within((1 - returning) * ahead)
  # In the long run, each regime has the share of the time that it has had.
  elsewhere <- sum(past$span[!is_own]) / sum(past$span)
  away <- (1 - new$share) * elsewhere * leaves_within(returning * ahead / elsewhere)
  back <- if (returning > 0) earlier_regime_paths(going_on, past, regime)
  scaled <- function(path, share) replace(path, "share", list(path$share * share))
  c(lapply(paths, scaled, 1 - new$share - away), list(new), lapply(back, scaled, away))
}

#' @return List with an entry for each segment: its `span` in steps; its `level`, as all the jumps
#'   since have left it against the last one's; its `slope`; the variance of its `noise` over the
#'   last one's; and whether it `lasts`.
#' @noRd
past_segments <- function(fit) {
  lines <- fit_lines(fit)
  # Up to the last value, so that absent rows and missing values count alike.
  seen <- which(!is.na(fit$series$value))
  ends <- row_positions(fit$series, seen[c(1, pmax(findInterval(fit$segments$end, seen), 1))])
  slope <- lines$slope * has_slope(fit$model)
  across <- diff(row_positions(fit$series, c(1, rbind(fit$segments$start, fit$segments$end))))
  moments <- regime_moments(fit)[, fit$segments$regime, drop = FALSE]
  level <- cumsum(lines$jump - slope * across[c(TRUE, FALSE)]) + moments["mean", ]
  noise <- moments["variance", ]^!is_counted(fit)
  list(
    span = pmax(diff(ends - (seq_along(ends) == 1)), 1), level = level - level[length(level)],
    slope = slope, noise = noise / noise[length(noise)], lasts = segment_roles(fit) != "passing"
  )
}

#' One path with the moments of several
#' @noRd
merged_path <- function(paths) {
  share <- path_shares(paths)
  part <- function(name) path_matrix(paths, name)
  about_means <- function(variance) {
    mixture_moments(list(mean = part("mean"), variance = variance), share)
  }
  c(about_means(part("variance")), list(
    scale = sqrt(about_means(part("scale")^2)$variance),
    df = 1 / rowSums(share / part("df")), pooled = rowSums(share * part("pooled"))
  ))
}

#' @param noise Number: the variance of the noise, over what it was.
#' @noRd
with_noise <- function(path, noise) {
  replace(path, c("variance", "scale"), list(path$variance * noise, path$scale * sqrt(noise)))
}

#' At least one change, at any time so far, with a jump and a slope like those of lasting segments
#' @param rate Number: of such changes, for each step.
#' @noRd
new_regime_path <- function(path, past, ahead, rate) {
  lasts <- past$lasts
  lasts[length(lasts)] <- TRUE
  past <- lapply(past, `[`, lasts)
  weight <- proportions(past$span)
  jump <- sum(diff(past$level)^2) / max(sum(lasts) - 1, 1)
  slope <- sum(weight * (past$slope - sum(weight * past$slope))^2)
  path <- with_noise(path, max(sum(weight * past$noise), 1))
  # Two slopes differ by twice their variance, for a time that is spread evenly up to `ahead`.
  widen(path, (1 + rate * ahead) * jump + 2 * slope * ahead^2 / 3)
}

#' @param regime Integer: that of each segment.
#' @return List of paths, whose shares add up to 1.
#' @noRd
earlier_regime_paths <- function(path, past, regime) {
  sums <- rowsum(past$span * cbind(1, past$level, past$noise), regime)
  kept <- utils::head(setdiff(order(-sums[, 1]), regime[length(regime)]), most_returning)
  lapply(kept, function(one) {
    path$mean <- path$mean + sums[one, 2] / sums[one, 1]
    path$share <- sums[one, 1] / sum(sums[kept, 1])
    with_noise(path, sums[one, 3] / sums[one, 1])
  })
}
