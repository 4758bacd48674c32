# Does any series take many times as long as its neighbours? Run it on an idle machine.
#
#   Rscript tools/benchmarks/cliffs.R --data=FOLDER [--seeds=6] [--repeats=1] [--rows=1000000]
#     [--out=FOLDER]
#
# The data folder is that of real.R, with real/servers/<series>.csv.gz (value) too.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
for (file in c("common.R", "peers.R", "timing.R")) source(file.path(folder, file))
settings <- start_benchmark("cliffs", folder, list(data = "", seeds = 6, repeats = 1, rows = 1e6))
if (!nzchar(settings$data)) stop("Give the folder of the series as --data=FOLDER.", call. = FALSE)
has_decafs <- length(available_peers("DeCAFS")) > 0

time_ours <- function(x) time_median(function() with_vsbt()(x), settings$repeats)
decafs_seconds <- function(x) {
  if (!has_decafs) {
    return(NA_real_)
  }
  time_median(function() without_gaps(decafs_changes)(x), settings$repeats)$seconds
}

# A row for each of `cases`, from the rows of its seeds.
over_seeds <- function(cases, run, summarise) {
  do.call(rbind, lapply(cases, function(case) {
    runs <- do.call(rbind, lapply(seq_len(settings$seeds), function(seed) {
      message(case, ", seed ", seed)
      set.seed(seed)
      run(case)
    }))
    summarise(case, runs)
  }))
}

time_segments <- function(segments) {
  series <- speed_series(settings$rows, segments)
  timed <- time_ours(series$x)
  matched <- n_matched(series$changes, timed$result, margin = 20)
  data.frame(
    seconds = timed$seconds, ratio = timed$seconds / decafs_seconds(series$x),
    f1 = 2 * matched / (length(series$changes) + length(timed$result))
  )
}
grid <- over_seeds(c(10, 100, 1001, 5000, 20001), time_segments, function(segments, runs) {
  data.frame(
    segments = as.integer(segments), mean_seconds = mean(runs$seconds),
    worst_seconds = max(runs$seconds), spread = max(runs$seconds) / min(runs$seconds),
    mean_over_decafs = mean(runs$ratio), worst_over_decafs = max(runs$ratio),
    worst_f1 = min(runs$f1)
  )
})
report(settings, "grid", grid)

kinds <- list(
  "drift" = function(n) cumsum(stats::rnorm(n, sd = 0.05)) + stats::rnorm(n),
  "wandering counts" = function(n) stats::rpois(n, exp(3 + cumsum(stats::rnorm(n, sd = 0.001)))),
  "four columns" = function(n) {
    level <- speed_series(n, noise = numeric)$x
    level + replicate(4, as.numeric(stats::filter(stats::rnorm(n), 0.5, "recursive")))
  }
)
time_kind <- function(kind) {
  x <- kinds[[kind]](settings$rows)
  seconds <- time_ours(x)$seconds
  data.frame(seconds, ratio = seconds / NCOL(x) / grid$mean_seconds[1])
}
others <- over_seeds(names(kinds), time_kind, function(kind, runs) {
  data.frame(
    kind, mean_seconds = mean(runs$seconds), mean_ratio = mean(runs$ratio),
    worst_ratio = max(runs$ratio)
  )
})
report(settings, "kinds", others)

sets <- do.call(rbind, lapply(c("latency", "signals", "servers"), function(set) {
  message(set)
  files <- list.files(file.path(settings$data, "real", set), "[.]csv", full.names = TRUE)
  seconds <- vapply(files, FUN.VALUE = numeric(2), function(file) {
    x <- utils::read.csv(file)$value
    c(time_ours(x)$seconds, decafs_seconds(x))
  })
  ratios <- seconds[1, ] / seconds[2, ]
  worst <- order(-ratios)[1]
  data.frame(
    set, vsbt = sum(seconds[1, ]), DeCAFS = sum(seconds[2, ]),
    ratio = sum(seconds[1, ]) / sum(seconds[2, ]),
    worst_series = sub("[.]csv.*", "", basename(files[worst])), worst_ratio = ratios[[worst]]
  )
}))
report(settings, "sets", sets)

cells <- paste(grid$segments, "segments:")
report(settings, "requirements", rbind(
  requirement(paste(cells, "worst time over DeCAFS's"), grid$worst_over_decafs, highest = 1),
  requirement(paste(cells, "slowest seed over fastest"), grid$spread, highest = 3),
  requirement(paste(cells, "worst F1"), grid$worst_f1, 0.97)[-1, ],
  requirement(paste0(others$kind, ": worst time over 10 segments"), others$worst_ratio, -Inf, 10),
  requirement(paste0(sets$set, ": time over DeCAFS's"), sets$ratio, highest = c(3, 5, 6))
))
report_machine(settings, "DeCAFS")
