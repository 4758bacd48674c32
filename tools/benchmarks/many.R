# vsbt_many() on one and on two workers, and the time to draw a short and a long series.
#
#   Rscript tools/benchmarks/many.R [--series=2000] [--length=500] [--repeats=5]
#                                   [--out=vignettes/results]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("many", folder, list(series = 2000, length = 500, repeats = 5))
if (length(available_peers("future")) == 0) stop("This benchmark needs future.", call. = FALSE)

median_seconds <- function(run) {
  stats::median(replicate(settings$repeats, system.time(run())[["elapsed"]]))
}

set.seed(1)
as_list <- lapply(seq_len(settings$series), function(i) speed_series(settings$length, 3)$x)
as_table <- data.frame(
  id = rep(seq_along(as_list), each = settings$length),
  date = as.Date("2020-01-01") + seq_len(settings$length), value = unlist(as_list)
)
inputs <- list(
  list = function() vsbt::vsbt_many(as_list),
  `long table` = function() vsbt::vsbt_many(as_table, by = "id")
)

# One worker is the main process, which ships no data. Starting workers is timed apart,
# because a plan is set once and used many times.
measure_plan <- function(workers) {
  start <- system.time({
    future::plan(future::multisession, workers = workers)
    vsbt::vsbt_many(as_list[seq_len(min(8, settings$series))])
  })[["elapsed"]]
  on.exit(future::plan(future::sequential))
  list(
    start = start, seconds = vapply(inputs, median_seconds, 0),
    digests = vapply(inputs, function(run) rlang::hash(vsbt::vsbt_changes(run())), "")
  )
}

one <- measure_plan(1)
two <- measure_plan(2)
speedup <- one$seconds / two$seconds
report(settings, "workers", data.frame(
  input = names(inputs), one_worker_seconds = one$seconds, two_workers_seconds = two$seconds,
  speedup, start_seconds = two$start, identical = one$digests == two$digests
))

fits <- inputs$list()
summing <- median_seconds(function() summary(fits))
report(settings, "summary", data.frame(
  fit_seconds = one$seconds[["list"]], summary_seconds = summing
))

drawing_seconds <- function(series) {
  fit <- vsbt::vsbt(series$x)
  grDevices::png(tempfile(fileext = ".png"), width = 7, height = 5, units = "in", res = 150)
  on.exit(grDevices::dev.off())
  plot(fit)
  median_seconds(function() plot(fit))
}
sizes <- c(1e4, 1e6)
drawing <- vapply(lapply(sizes, speed_series), drawing_seconds, 0)
report(settings, "plot", data.frame(n = sizes, seconds = drawing))

report(settings, "requirements", rbind(
  requirement(paste("speed-up on two workers,", names(inputs)), speedup, lowest = 1.5),
  requirement("summary() over fitting", summing / one$seconds[["list"]], highest = 0.3)
))
report_machine(settings, c("future", "ggplot2"))
