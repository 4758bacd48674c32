# Does plain vsbt(x) find the right changes? Simulated and real series, beside the peers.
#
#   Rscript tools/benchmarks/accuracy.R [--data=FOLDER] [--seeds=100] [--peers=false]
#                                       [--peer-seeds=10] [--out=FOLDER]
#
# The data folder holds series of the Turing Change Point Dataset (van den Burg and Williams, 2020)
# as tcpd/<series>.csv (time, value), and annotations.csv (series, annotator, index).
# Without it, only the simulated series are run.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
for (file in c("common.R", "peers.R", "compare.R")) source(file.path(folder, file))
settings <- start_benchmark(
  "accuracy", folder, list(data = "", seeds = 100, peers = TRUE, peer_seeds = 10)
)
short <- if (nzchar(settings$data)) read_short(settings$data)
methods <- load_methods(settings, names(peer_methods))

simulated <- score_scenarios(c(quiet_scenarios, change_scenarios), methods)
overall <- report_scenarios(settings, simulated, quiet_scenarios, change_scenarios)
overall[c("covering", "f1_score")] <- NA_real_

# Values only.
if (length(short) > 0) {
  real <- score_all(names(short), methods, function(name, method) {
    set.seed(1)
    series <- short[[name]]
    found <- attempt(method, series)
    n <- length(series$x)
    data.frame(
      covering = covering(series$marks, found$index, n),
      f1_score = f1_score(series$marks, found$index, n), failed = found$failed
    )
  })
  for (metric in c("covering", "f1_score")) {
    means <- mean_by_case(real, metric, names(short))
    report_by_case(settings, paste0("real-", sub("_score", "", metric)), means)
    overall[[metric]] <- colMeans(means)
  }
  overall$failures <- overall$failures + sum_by_method(real, real$failed)
}
report(settings, "overall", overall)

ours <- overall[1, ]
recurring <- simulated[simulated$case == "recurring" & simulated$method == "vsbt", ]
report(settings, "requirements", rbind(
  requirement("quiet series with a false alarm, mean", ours$false_alarms, highest = 0.02),
  requirement("quiet series with a false alarm, worst", ours$worst_false_alarms, highest = 0.1),
  requirement("detection F1, mean", ours$detection_f1, 0.96),
  requirement("detection F1, worst", ours$worst_f1, 0.8),
  requirement("recurring: exactly 3 regimes", mean(recurring$regimes == 3), 0.85),
  requirement("real series: covering", ours$covering, 0.74),
  requirement("real series: F1", ours$f1_score, 0.76),
  requirement("fits that ended in an error", ours$failures, highest = 0)
))
report_machine(settings, attr(methods, "packages"))
