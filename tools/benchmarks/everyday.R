# The time of short series, of several columns, and on two threads. Run it on an idle machine.
#
#   Rscript tools/benchmarks/everyday.R --data=FOLDER [--repeats=5] [--out=FOLDER]
#
# The data folder is that of real.R.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
for (file in c("common.R", "peers.R", "timing.R")) source(file.path(folder, file))
settings <- start_benchmark("everyday", folder, list(data = "", repeats = 5))
if (!nzchar(settings$data)) stop("Give the folder of the series as --data=FOLDER.", call. = FALSE)
peers <- c("Rbeast", "forecast")
if (!identical(available_peers(peers), peers)) stop("It needs Rbeast and forecast.", call. = FALSE)
seconds_of <- function(run) time_median(run, settings$repeats)$seconds

everyday <- list(
  Nile = Nile, UKDriverDeaths = UKDriverDeaths, co2 = co2, AirPassengers = AirPassengers,
  nottem = nottem, lynx = lynx, sunspot.year = sunspot.year, treering = treering,
  DAX = EuStockMarkets[, "DAX"], gold = forecast::gold
)
printed <- function(x) utils::capture.output(print(vsbt(x)))
beside_beast <- function(series, x, fit) {
  data.frame(
    series,
    n = length(x), vsbt = seconds_of(function() fit(x)),
    Rbeast = seconds_of(function() beast_changes(as.numeric(x)))
  )
}
short <- do.call(rbind, Map(beside_beast, names(everyday), everyday, list(printed)))
set.seed(1)
simulated <- beside_beast("simulated, not printed", speed_series(1e3)$x, vsbt)
report(settings, "series", rbind(short, simulated))

real <- file.path(settings$data, "real")
sets <- lapply(c(quake = "quake", gaze = "gaze"), read_columns, folder = real)
joint <- data.frame(set = names(sets), t(vapply(sets, function(set) {
  rowSums(vapply(set, FUN.VALUE = numeric(3), function(series) {
    c(
      each_alone = seconds_on_threads(1, function() vsbt_many(series$x), 1),
      one_thread = seconds_on_threads(1, function() vsbt(series$x), 1),
      two_threads = seconds_on_threads(2, function() vsbt(series$x), 1)
    )
  }))
}, numeric(3))))
set.seed(1)
x <- speed_series(1e6, 1001)$x
long <- vapply(1:2, seconds_on_threads, 0, function() vsbt(x), settings$repeats)
threads <- rbind(joint, list("a million rows, 1,000 changes", NA, long[1], long[2]))
report(settings, "threads", threads)

lead <- exp(mean(log(short$Rbeast / short$vsbt)))
report(settings, "requirements", rbind(
  requirement("times faster than Rbeast, geometric mean", lead, 6),
  requirement("simulated: times faster than Rbeast", simulated$Rbeast / simulated$vsbt, 15),
  requirement(paste0(joint$set, ": over each alone"), joint$one_thread / joint$each_alone, -Inf, 3),
  requirement(
    paste0(threads$set, ": times faster on two threads"), threads$one_thread / threads$two_threads,
    lowest = c(1.5, 1.5, 1.3)
  )
))
report_machine(settings, peers)
