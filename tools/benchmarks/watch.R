# How soon does a watch raise its alarm, how often a false one, and at what cost? Beside cpm, and a
# CUSUM that is told the truth. --data is the folder that real.R reads.
#
#   Rscript tools/benchmarks/watch.R --data=FOLDER [--seeds=200] [--out=FOLDER]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("watch", folder, list(data = "", seeds = 200))
for (file in c("scenarios-field.R", "scenarios-streams.R")) source(file.path(folder, file))
if (!nzchar(settings$data)) stop("Give the folder of the series as --data=FOLDER.", call. = FALSE)
traces <- read_labelled(file.path(settings$data, "real"), "latency")
has_cpm <- length(available_peers("cpm")) > 0

history <- 200
shift_at <- 300
quiet_rows <- 2000

watch_alarms <- function(x, history) {
  alarms <- vsbt_alarms(update(vsbt_watch(vsbt(x[seq_len(history)])), x[-seq_len(history)]))
  alarms$index[alarms$type == "change"]
}

cpm_alarms <- function(x, test = "Student", arl = 1000) {
  seen <- which(!is.na(x))
  if (has_cpm) seen[cpm::processStream(x[seen], test, ARL0 = arl)$detectionTimes] else NA
}

cusum_alarms <- function(gains, bar) {
  ages <- ncol(gains)
  sums <- rep(-Inf, ages)
  is_raised <- logical(nrow(gains))
  for (row in seq_along(is_raised)) {
    sums <- c(0, sums)
    sums <- c(sums[seq_len(ages - 1)], max(sums[ages + 0:1])) + gains[row, ]
    is_raised[row] <- max(sums) > bar
    if (is_raised[row]) sums[] <- -Inf
  }
  which(is_raised)
}

cusum_bar <- function(stream, size) {
  set.seed(0)
  gains <- stream$gains(stream$draw(numeric(2e5)), size)
  stats::uniroot(function(bar) length(cusum_alarms(gains, bar)) - 200, c(2, 9), tol = 0.02)$root
}

# For each method, the result of `measure` on the rows of its alarms after the history.
measure_methods <- function(stream, size, shift, measure) {
  bar <- cusum_bar(stream, size)
  seeded_rows(settings$seeds, function() {
    x <- stream$draw(shift)
    alarms <- list(
      vsbt = watch_alarms(x, history), cpm = cpm_alarms(x),
      CUSUM = cusum_alarms(stream$gains(x, size), bar)
    )
    data.frame(lapply(alarms, function(rows) measure(rows[rows > history])))
  })
}

false_alarms <- do.call(rbind, lapply(names(streams), function(name) {
  counts <- measure_methods(streams[[name]], 2, numeric(quiet_rows), function(rows) {
    c(sum(rows > 0), sum(rows <= history + 300))
  })
  is_whole <- seq_len(nrow(counts)) %% 2 == 1
  whole <- (quiet_rows - history) / colMeans(counts[is_whole, ])
  data.frame(stream = name, t(whole), vsbt_at_first = 300 / mean(counts$vsbt[!is_whole]))
}))

cases <- data.frame(stream = c(names(streams), "white"), shift = c(rep(2, length(streams)), 1))
delay <- cbind(cases, do.call(rbind, Map(function(name, size) {
  delays <- measure_methods(streams[[name]], size, size * (1:500 > shift_at), function(rows) {
    min(rows[rows > shift_at], Inf) - shift_at
  })
  caught <- stats::setNames(colMeans(delays <= 50), paste0("caught_by_", names(delays)))
  data.frame(t(c(vapply(delays, stats::median, 0), caught)))
}, cases$stream, cases$shift)))

replay <- function(method, raise) {
  counts <- colSums(parallel_rows(traces, function(trace) {
    rows <- raise(trace$x)
    rows <- rows[rows > 500]
    marks <- trace$marks[[1]]
    room <- diff(c(0, marks, length(trace$x))) > 50
    apart <- marks[marks > 500 & room[-1] & room[-length(room)]]
    is_caught <- vapply(apart, function(mark) any(rows > mark & rows <= mark + 10), NA)
    data.frame(caught = sum(is_caught), apart = length(apart), sum(rows > 0), sum(marks > 500))
  }))
  shares <- counts[c(1, 3)] / counts[c(2, 4)]
  data.frame(method, caught = shares[[1]], alarms_per_mark = shares[[2]])
}
latency <- rbind(
  replay("vsbt", function(x) watch_alarms(x, 500)),
  replay("cpm, Student", function(x) cpm_alarms(x, "Student", 1e4)),
  replay("cpm, Mann-Whitney", function(x) cpm_alarms(x, "Mann-Whitney", 1e4))
)

seconds <- function(code) system.time(code)[["elapsed"]]
set.seed(1)
x <- noise(1e6)
start <- vsbt_watch(vsbt(noise(history)))
million <- seconds(old <- update(start, x))
young <- update(start, x[1:1000])
one_row <- function(watch) seconds(for (row in 1:2000) update(watch, 0))
size_of <- function(watch) length(serialize(watch[names(watch) != "alarms"], NULL))
cost <- data.frame(
  measure = c(
    "time for a million rows, against cpm", "time for one row, after a million against a thousand",
    "size without the alarms, likewise"
  ),
  ratio = c(
    if (has_cpm) million / seconds(cpm_alarms(x)) else NA, one_row(old) / one_row(young),
    size_of(old) / size_of(young)
  )
)

report(settings, "false-alarms", false_alarms)
report(settings, "delay", delay)
report(settings, "latency", latency)
report(settings, "cost", cost)
most_delay <- ifelse(delay$stream %in% c("white", "autocorrelated", "weekly"), 5, 10)
most_delay[delay$shift == 1] <- 16
large <- delay[delay$shift == 2, ]
report(settings, "requirements", rbind(
  requirement(paste("rows between false alarms,", names(streams)), false_alarms$vsbt, 600),
  requirement(paste("delay,", delay$stream, delay$shift), delay$vsbt, highest = most_delay),
  requirement(
    paste("caught,", large$stream), large$caught_by_vsbt,
    ifelse(large$stream == "drifting", 0.75, 0.95)
  ),
  requirement("latency, caught", latency$caught[1], 0.9),
  requirement("latency, alarms for each mark", latency$alarms_per_mark[1], highest = 2),
  requirement(cost$measure, cost$ratio, highest = c(1, 2, 2))
))
report_machine(settings, "cpm")
