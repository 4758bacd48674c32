# New rows for many watches, as each of them takes its own.

#' @param arguments Named list: the other arguments of `update()`.
#' @return Named list: the `newdata` of each series that has any, whether it is watched or not.
#' @noRd
split_new_rows <- function(newdata, watches, by, arguments) {
  if (!is.list(newdata) && !is.atomic(newdata)) {
    stop_argument("newdata", "a table, a matrix or a named list", newdata)
  }
  if (NROW(newdata) == 0) {
    return(list())
  }
  if (!is.data.frame(newdata)) {
    return(named_pieces(newdata, names(watches)))
  }
  keys <- by %||% key_columns(newdata, watches)
  if (length(keys) == 0) {
    return(wide_pieces(newdata, watches, arguments))
  }
  long_pieces(newdata, watches, keys, arguments)
}

key_columns <- function(newdata, watches) {
  by <- attr(watches, "by")
  given <- setdiff(names(newdata), names(watches))
  if (any(by %in% given)) by else intersect("series", given)
}

long_pieces <- function(newdata, watches, keys, arguments) {
  pieces <- lapply(split_long(newdata, list(), keys, NULL), `[[`, "x")
  if (!is.null(attr(watches, "by"))) {
    return(pieces)
  }
  # Series that were fitted from columns know their values by their own names.
  Map(function(piece, place) {
    series <- if (!is.na(place)) watches[[place]]$series
    free <- which(!names(piece) %in% c(job_columns(series), Filter(is_column_name, arguments)))
    if (length(free) == 1 && !is.null(series)) names(piece)[free] <- series$name
    piece
  }, pieces, match(names(pieces), names(watches)))
}

#' @param names Character: those of the watches.
#' @noRd
named_pieces <- function(newdata, names) {
  load_class_methods(newdata)
  pieces <- if (is.list(newdata) || is.null(dim(newdata))) {
    as.list(newdata)
  } else {
    stats::setNames(lapply(seq_len(ncol(newdata)), function(j) newdata[, j]), colnames(newdata))
  }
  if (is.null(names(pieces)) && length(pieces) != length(names)) {
    stop_vsbt(
      sprintf("`newdata` has %d series without names, and not %d.", length(pieces), length(names)),
      "Name the series.", "newdata"
    )
  }
  # A name would be taken for the time of a row, or for that of a column.
  if (is.atomic(newdata) && is.null(dim(newdata))) pieces <- lapply(pieces, unname)
  stats::setNames(pieces, make.unique(names(pieces) %||% names))
}

#' Each series gets its own column, under the name that its watch knows, and those of the times and
#' the regressors
#' @noRd
wide_pieces <- function(newdata, watches, arguments) {
  columns <- table_columns(newdata)
  names(columns) <- make.unique(names(columns))
  places <- match(names(columns), names(watches))
  if (all(is.na(places))) {
    stop_vsbt(
      sprintf("`newdata` has no column for any of the series %s.", list_names(names(watches))),
      "If it holds them one below another, name in `by =` the column that tells them apart.",
      "newdata"
    )
  }
  jobs <- lapply(unname(watches), function(watch) job_columns(watch$series))
  jobs <- unlist(c(jobs, Filter(is_column_name, arguments)))
  is_new <- is.na(places) & !names(columns) %in% jobs & vapply(columns, is.numeric, NA)
  shared <- columns[is.na(places) & !is_new]
  is_series <- !is.na(places) | is_new
  Map(function(column, place) {
    name <- if (is.na(place)) "value" else watches[[place]]$series$name
    structure(
      c(stats::setNames(list(column), name), shared),
      class = "data.frame", row.names = attr(newdata, "row.names")
    )
  }, columns[is_series], places[is_series])
}
