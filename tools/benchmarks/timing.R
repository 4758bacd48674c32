# How the benchmarks of speed take a time.

# The median, after a first run that warms up and gives the result. Quick runs are timed in batches,
# and one of over two seconds is not repeated.
time_median <- function(run, repeats) {
  seconds_each <- function(count) {
    gc()
    started <- Sys.time()
    for (i in seq_len(count)) result <- run()
    list(seconds = as.numeric(Sys.time() - started, units = "secs") / count, result = result)
  }
  first <- seconds_each(1)
  if (first$seconds > 2) {
    return(first)
  }
  count <- ceiling(0.2 / first$seconds)
  seconds <- stats::median(replicate(repeats, seconds_each(count)$seconds))
  list(seconds = seconds, result = first$result)
}

# The whole posterior: the fit, the probability at every position, and the bounds.
with_vsbt <- function(...) {
  function(x) {
    fit <- vsbt::vsbt(x, ...)
    vsbt::vsbt_probability(fit)
    vsbt::vsbt_changes(fit)$index
  }
}

seconds_on_threads <- function(threads, run, repeats) {
  rlang::local_options(vsbt.threads = threads)
  time_median(run, repeats)$seconds
}
