# `x` and any arguments with a row for each value are cut into a history and the rest.
cut_call <- function(call, rows) {
  lapply(call, function(part) if (NROW(part) == NROW(call$x)) take_rows(part, rows) else part)
}

start_on <- function(call, history, ...) {
  vsbt_watch(do.call(vsbt, cut_call(call, seq_len(history))), ...)
}

feed <- function(watch, call, rows) {
  new <- cut_call(call[intersect(names(call), c("x", "time", "xreg", size_kinds))], rows)
  do.call(update, c(list(watch, new$x), new[-1]))
}

watch_of <- function(x, history = 200, ..., args = list()) {
  call <- c(list(x = x), args)
  feed(start_on(call, history, ...), call, seq_len(NROW(x))[-seq_len(history)])
}

changes_raised <- function(...) {
  alarms <- vsbt_alarms(watch_of(...))
  alarms[alarms$type == "change", ]
}

# A change after row 150 of 240, in each kind of model.
watched_calls <- function() {
  withr::local_seed(3)
  late <- 1:240 > 150
  size <- sample(20:60, 240, TRUE)
  z <- rnorm(240)
  days <- dates_from("2024-01-01", 260)[-(170:189)]
  list(
    lags = list(x = replace(ar_noise(240, 0.7) + 8 * late, c(130, 200:203), NA)),
    log = list(x = exp(1:240 / 50 + z / 10 + late)),
    wander = list(x = cumsum(z / 2) + rnorm(240) + 12 * late, wander = TRUE),
    season = list(x = z + 4 * (format(days, "%u") > 5) + 4 * late, time = days),
    modes = list(x = z + 12 * (runif(240) < 0.3) + 5 * late, noise = "mixture"),
    regressors = list(x = 5 * z + rnorm(240, 4 * late), xreg = replace(z, 140, NA)),
    weights = list(x = rnorm(240, late, 1 / sqrt(size)), weights = size),
    count = list(x = rpois(240, size * (0.2 + 0.4 * late)), exposure = size),
    binomial = list(x = rbinom(240, size, 0.2 + 0.3 * late), trials = size),
    joint = list(x = cbind(a = z + rnorm(240), b = z + rnorm(240, 6 * late)))
  )
}

# A job that sends the last week each night, after `spoil` has had it.
run_nightly <- function(watch, table, nights, spoil = identity) {
  for (night in nights) {
    told <- vsbt_alarms(watch)
    watch <- suppressMessages(update(watch, spoil(table[night - 6:0, ])))
    stopifnot(identical(vsbt_alarms(watch)[seq_len(nrow(told)), ], told))
  }
  watch
}

alarmed_changes <- function(watch) {
  alarms <- vsbt_alarms(watch)
  alarms$after[alarms$type == "change"]
}

watch_text <- function(watch) paste(capture.output(watch), collapse = " ")

# The same watch, laid out as format 1 had it.
as_first_format <- function(watch) {
  watch[c("open", "seal")] <- NULL
  watch$format_version <- 1L
  watch$state <- head(watch$state, -5)
  watch$settings$direction <- watch$plan$side <- watch$alarms$deviations <- NULL
  watch$plan$columns <- lapply(watch$plan$columns, function(column) {
    column$background <- c(column$background$result, column$background[-1])
    column
  })
  watch
}
