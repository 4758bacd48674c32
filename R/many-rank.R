# Among many series, what changed most and most lately comes first.

#' @param deviations Numeric. A change of slope or noise may have none, and counts as one.
#' @param age Numeric: how long ago each came. At 1 it counts half.
#' @noRd
urgency <- function(deviations, age) pmax(abs(deviations), 1, na.rm = TRUE) / (1 + age)

#' @param fits A `vsbt_many` in the present format.
#' @return List with the `order` of the fits, and for each the `index` of its most urgent main
#'   change and its `deviations`, or `NA`.
#' @noRd
rank_fits <- function(fits) {
  leads <- vapply(unclass(fits), function(fit) {
    is_shown <- is_leading(is_main(fit))
    if (!any(is_shown)) {
      return(c(NA, NA, -fit$no_change_probability))
    }
    index <- change_indices(fit)
    deviations <- change_kinds(fit)$deviations
    # A change counts half once a tenth of the series has followed it.
    own <- urgency(deviations, 10 * (1 - index / NROW(fit$series$value)))
    own <- own * is_shown * fit$changes$probability
    c(index[which.max(own)], deviations[which.max(own)], max(own))
  }, numeric(3))
  list(order = order(-leads[3, ]), index = leads[1, ], deviations = leads[2, ])
}

format_deviations <- function(deviations) {
  is_huge <- (abs(deviations) >= 1000) %in% TRUE
  text <- sprintf(c("%+.1f", "%+.2g")[1 + is_huge], as.double(deviations))
  replace(text, is.na(deviations), "-")
}

#' As `format_table()`, for the first rows of a ranking
#' @noRd
format_leading <- function(columns, count, source) {
  rest <- count - length(columns[[1]])
  c(
    format_table(columns, length(columns[[1]]), source),
    if (rest > 0) sprintf("  ... %s more: see %s", format_count(rest), source)
  )
}
