# The weights, exposure or trials of the steps to be forecast.

#' @inheritParams future_regressors
#' @return List of `weights`, `exposure` and `trials`: each is a double of length `h`, or `NULL`
#'   if the series has none.
#' @noRd
future_sizes <- function(series, newdata, h) {
  lapply(stats::setNames(nm = size_kinds), function(kind) {
    if (!is.null(series[[kind]])) future_size(series, kind, newdata, h)
  })
}

future_size <- function(series, kind, newdata, h) {
  names <- unique(c(series$size_names[[kind]], kind))
  columns <- if (!is.null(newdata)) future_columns(series, newdata, h, names)
  name <- names[names %in% names(columns)][1]
  if (is.na(name)) {
    return(rep(usual_size(series, kind, names[1]), h))
  }
  size <- first_rows(columns[[name]], h)
  if (!is.null(series$size_units[[kind]])) size <- in_units(size, series$size_units[[kind]])
  size <- as_numbers(size, name)
  refuse <- function(wrong, cure) {
    row <- which(wrong)[1]
    if (!is.na(row)) {
      cause <- sprintf("`%s` is %.15g in row %d of `newdata`.", name, size[row], row)
      stop_vsbt(cause, cure, "newdata")
    }
  }
  refuse(is.na(size), sprintf("A forecast needs the %s of every step.", kind))
  refuse(size == 0 & kind == "weights", "A value of no weight has no forecast: give more than 0.")
  check_size_values(size, kind, refuse)
}

#' The median weight; or the exposure or trials, if they never varied
#' @noRd
usual_size <- function(series, kind, name) {
  sizes <- series[[kind]][observed_rows(series$value)]
  if (kind != "weights" && any(sizes != sizes[1])) {
    stop_vsbt(
      sprintf("The fit has varying `%s`, so it needs the future values.", kind),
      sprintf("Give `newdata`, with a row for each step, holding `%s`.", name), "newdata"
    )
  }
  stats::median(sizes)
}
