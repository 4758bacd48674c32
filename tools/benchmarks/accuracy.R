# Does plain vsbt(x) find the right changes? Simulated and real series, beside the peers.
#
#   Rscript tools/benchmarks/accuracy.R [--data=FOLDER] [--seeds=100] [--peers=false] [--out=FOLDER]
#
# The data folder holds series of the Turing Change Point Dataset (van den Burg and Williams, 2020)
# as tcpd/<series>.csv (time, value), and annotations.csv (series, annotator, index).
# Without it, only the simulated series are run.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
source(file.path(folder, "peers.R"))
settings <- start_benchmark("accuracy", folder, list(data = "", seeds = 100, peers = TRUE))
annotations <- if (nzchar(settings$data)) {
  read_annotations(file.path(settings$data, "annotations.csv"))
}

peers <- if (settings$peers) unique(vapply(peer_methods, `[[`, "", "package")) else character(0)
installed <- available_peers(peers)
find_with_vsbt <- function(x) {
  changes <- vsbt::vsbt_changes(vsbt::vsbt(x))
  structure(changes$index, regimes = max(1, changes$to))
}
finders <- c(
  list(vsbt = find_with_vsbt),
  lapply(Filter(function(peer) peer$package %in% installed, peer_methods), `[[`, "find")
)

# A method that fails has found nothing; the failures are counted.
attempt <- function(method, x) {
  found <- tryCatch(suppressWarnings(finders[[method]](x)), error = function(error) NULL)
  list(changes = as.integer(found), failed = is.null(found), regimes = attr(found, "regimes"))
}

# Every method on every case, a process each, since their times differ a thousandfold.
score_all <- function(cases, score) {
  grid <- expand.grid(case = cases, method = names(finders), stringsAsFactors = FALSE)
  parallel_rows(split(grid, seq_len(nrow(grid))), batches = FALSE, function(job) {
    data.frame(job, score(job$case, job$method), row.names = NULL)
  })
}

# The mean of `column`, cases by methods.
mean_by_case <- function(scores, column, cases) {
  groups <- list(factor(scores$case, cases), factor(scores$method, names(finders)))
  tapply(scores[[column]], groups, mean)
}

report_by_case <- function(part, means) {
  report(settings, part, data.frame(series = rownames(means), means, check.names = FALSE))
}

scenarios <- c(quiet_scenarios, change_scenarios)
simulated <- score_all(names(scenarios), function(scenario, method) {
  do.call(rbind, lapply(seq_len(settings$seeds), function(seed) {
    set.seed(seed)
    series <- scenarios[[scenario]]()
    found <- attempt(method, series$x)
    data.frame(
      alarm = length(found$changes) > 0, f1 = detection_f1(series$changes, found$changes),
      three_regimes = isTRUE(found$regimes == 3), failed = found$failed
    )
  }))
})
alarms <- mean_by_case(simulated, "alarm", names(quiet_scenarios))
detection <- mean_by_case(simulated, "f1", names(change_scenarios))
report_by_case("false-alarms", alarms)
report_by_case("detection", detection)

overall <- data.frame(
  method = names(finders), false_alarms = colMeans(alarms), detection_f1 = colMeans(detection),
  covering = NA_real_, f1_score = NA_real_,
  failures = tapply(simulated$failed, simulated$method, sum)[names(finders)], row.names = NULL
)

# Values only. The means are over the complete series, since most peers refuse missing values.
if (length(annotations) > 0) {
  values <- sapply(names(annotations), simplify = FALSE, function(name) {
    utils::read.csv(file.path(settings$data, "tcpd", paste0(name, ".csv")))$value
  })
  complete <- names(Filter(Negate(anyNA), values))
  real <- score_all(complete, function(name, method) {
    set.seed(1)
    found <- attempt(method, values[[name]])
    n <- length(values[[name]])
    data.frame(
      covering = covering(annotations[[name]], found$changes, n),
      f1_score = f1_score(annotations[[name]], found$changes, n), failed = found$failed
    )
  })
  for (metric in c("covering", "f1_score")) {
    means <- mean_by_case(real, metric, complete)
    report_by_case(paste0("real-", sub("_score", "", metric)), means)
    overall[[metric]] <- colMeans(means)
  }
  overall$failures <- overall$failures + tapply(real$failed, real$method, sum)[names(finders)]
}
report(settings, "overall", overall)

ours <- overall[1, ]
three_regimes <- mean_by_case(simulated, "three_regimes", "recurring")[, "vsbt"]
report(settings, "requirements", rbind(
  requirement("quiet series with a false alarm, mean", ours$false_alarms, highest = 0.04),
  requirement("quiet series with a false alarm, worst", max(alarms[, "vsbt"]), highest = 0.1),
  requirement("detection F1, mean", ours$detection_f1, 0.92),
  requirement("detection F1, worst", min(detection[, "vsbt"]), 0.8),
  requirement("recurring: exactly 3 regimes", three_regimes, 0.85),
  requirement("real series: covering", ours$covering, 0.7),
  requirement("real series: F1", ours$f1_score, 0.72),
  requirement("fits that ended in an error", ours$failures, highest = 0)
))
report_machine(settings, peers)
