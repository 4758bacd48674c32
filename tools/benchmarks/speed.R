# Time and memory beside the peers, one fit at a time. Run it on an idle machine.
#
#   Rscript tools/benchmarks/speed.R [--repeats=5] [--peers=false] [--shrink=1] [--out=FOLDER]
#
# --shrink divides the lengths of the series, for a quick trial.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
for (file in c("common.R", "peers.R", "timing.R")) source(file.path(folder, file))
settings <- start_benchmark("speed", folder, list(repeats = 5, peers = TRUE, shrink = 1))
source(file.path(settings$root, "tests", "testthat", "helper-paper.R"))
peers <- if (settings$peers) c("changepoint", "Rbeast", "DeCAFS") else character(0)
installed <- available_peers(peers)
measure <- function(run) time_median(run, settings$repeats)

shrunk <- function(n) max(1000, round(n / settings$shrink))
draw <- function(n, ...) {
  set.seed(1)
  speed_series(shrunk(n), ...)
}

# The changes are right if each true one is found within 20 positions, and no other is.
time_case <- function(method, case, find, series) {
  message(method, ", ", case, ", n = ", length(series$x))
  timed <- measure(function() find(series$x))
  true <- length(series$changes)
  found <- length(timed$result)
  matched <- n_matched(series$changes, timed$result, margin = 20)
  data.frame(
    method, case, n = length(series$x), seconds = timed$seconds, true, found, matched,
    right = found == true && matched == true
  )
}

time_lengths <- function(method, find, powers) {
  rows <- lapply(10^powers, function(n) time_case(method, "defaults", find, draw(n)))
  do.call(rbind, rows)
}

defaults <- time_lengths("vsbt", with_vsbt(), 3:7)
given_model <- with_vsbt(order = 1, trend = FALSE, noise = "gaussian")
given <- time_case("vsbt", "order 1, no trend, gaussian", given_model, draw(1e6))
hard <- rbind(
  time_case("vsbt", "no change", with_vsbt(), draw(1e6, 1)),
  time_case("vsbt", "Student noise asked for", with_vsbt(noise = "student"), draw(1e6)),
  time_case("vsbt", "Student noise in the data", with_vsbt(), draw(1e6, noise = student3))
)
pelt <- if ("changepoint" %in% installed) time_lengths("PELT mean", pelt_mean, 6)
beast <- if ("Rbeast" %in% installed) time_lengths("Rbeast", beast_changes, 3:5)

# What goes on all the time, at length. Only the log-normal series has changes.
backgrounds <- list(
  "a daily cycle by the minute" = function(n) {
    time <- as.POSIXct("2022-01-01", tz = "UTC") + 60 * seq_len(n)
    list(x = 3 * sinpi(seq_len(n) / 720) + stats::rnorm(n), time = time)
  },
  "log-normal noise" = function(n) {
    series <- speed_series(n)
    list(x = exp(series$x / 2), changes = series$changes)
  }
)
background <- do.call(rbind, lapply(names(backgrounds), function(case) {
  set.seed(1)
  series <- backgrounds[[case]](shrunk(1e6))
  time_case("vsbt", case, with_vsbt(time = series$time), series)
}))
ours <- rbind(defaults, given, hard, background)
report(settings, "times", rbind(ours, pelt, beast))

# Real series, by the package that ships them. vsbt gets each as it is, and the peers its values.
sources <- c(
  wave.c44137 = "changepoint", HC1 = "changepoint", oilWell = "DeCAFS", sunspots = "datasets",
  taylor = "forecast"
)
sources <- sources[sources %in% available_peers(unique(sources))]
real_peers <- list(Rbeast = beast_changes, DeCAFS = decafs_changes)
real <- do.call(rbind, lapply(names(sources), function(name) {
  message(name)
  shipped <- new.env()
  utils::data(list = name, package = sources[[name]], envir = shipped)
  x <- shipped[[name]]
  if (settings$shrink > 1) x <- utils::head(as.numeric(x), shrunk(length(x)))
  seconds <- lapply(stats::setNames(nm = names(real_peers)), function(peer) {
    if (!peer %in% installed) {
      return(NA_real_)
    }
    measure(function() real_peers[[peer]](as.numeric(x)))$seconds
  })
  timed <- measure(function() with_vsbt()(x))
  data.frame(series = name, n = length(x), vsbt = timed$seconds, seconds)
}))
report(settings, "real", real)

memory <- do.call(rbind, lapply(10^(5:7), function(n) {
  file <- tempfile()
  on.exit(unlink(file))
  x <- draw(n)$x
  saveRDS(x, file, compress = FALSE)
  arguments <- shQuote(c(file.path(folder, "memory.R"), folder, file))
  bytes <- as.numeric(system2(file.path(R.home("bin"), "Rscript"), arguments, stdout = TRUE))
  data.frame(
    n = length(x), peak_megabytes = bytes[1] / 1e6,
    peak_bytes_each = bytes[1] / length(x), fit_bytes_each = bytes[2] / length(x)
  )
}))
report(settings, "memory", memory)

# Both make the start and 100 iterations, and must end at the same bound.
set.seed(1)
experiment <- change_scenarios$paper()$x
compiled <- measure(function() {
  control <- vsbt::vsbt_control(max_iterations = 100, tolerance = 0)
  vsbt::vsbt_elbo(suppressWarnings(vsbt::vsbt_paper(experiment, control = control)))[100]
})
dense <- measure(function() {
  model <- dense_model(experiment)
  dense_iterate(model, dense_start(model), 100)$bound[100]
})
report(settings, "paper", data.frame(
  method = c("vsbt_paper()", "dense R transcription"), iterations = 100L,
  seconds = c(compiled$seconds, dense$seconds), bound = c(compiled$result, dense$result)
))

seconds_of <- function(rows) if (is.null(rows)) NA_real_ else rows$seconds
growth <- function(values) values[-1] / values[-length(values)]
steps <- c("1e5 to 1e6", "1e6 to 1e7")
million <- defaults$seconds[4]
lead <- real$Rbeast / real$vsbt
report(settings, "requirements", rbind(
  requirement("1e6, model given: time over PELT's", given$seconds / seconds_of(pelt), highest = 1),
  requirement("1e6, defaults: time over PELT's", million / seconds_of(pelt), highest = 0.5),
  requirement(
    sprintf("1e%d: times faster than Rbeast", 3:5), seconds_of(beast) / defaults$seconds[1:3], 10
  ),
  requirement(paste("growth in time,", steps), growth(defaults$seconds[3:5]), highest = 13),
  requirement(paste("growth in memory,", steps), growth(memory$peak_megabytes), highest = 13),
  requirement(paste0("1e6, ", hard$case, ": time over 9 changes"), hard$seconds / million, -Inf, 4),
  requirement(
    paste0("1e6, ", background$case, ": time over 9 changes"), background$seconds / million,
    highest = 10
  ),
  requirement(paste0(real$series, ": times faster than Rbeast"), lead, 1),
  requirement("real series: times faster than Rbeast, geometric mean", exp(mean(log(lead))), 5),
  requirement(paste0("1e", 6:7, ": peak bytes a row"), memory$peak_bytes_each[2:3], highest = 100),
  requirement("1e7: bytes an observation in the fit", memory$fit_bytes_each[3], highest = 48),
  requirement("vsbt_paper(): times faster than dense R", dense$seconds / compiled$seconds, 20),
  requirement("timed cases whose changes are wrong", sum(!ours$right), highest = 0)
))
report_machine(settings, peers)
