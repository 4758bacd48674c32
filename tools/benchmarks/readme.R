# Rewrites the README's comparison from the benchmarks' results in vignettes/results.
#
#   Rscript tools/benchmarks/readme.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
root <- dirname(dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))))
read_result <- function(name) {
  utils::read.csv(file.path(root, "vignettes", "results", paste0(name, ".csv")))
}

# vsbt is the first row of each table.
compare <- function(label, table, columns) {
  cells <- vapply(columns, function(column) {
    values <- table[[column]]
    is_rate <- column == "false_alarms"
    best <- 1 + which.max(if (is_rate) -values[-1] else values[-1])
    shown <- if (is_rate) sprintf("%.1f%%", 100 * values) else sprintf("%.2f", values)
    c(shown[1], shown[best], table$method[best])
  }, character(3))
  sprintf(
    "| %s | %s | %s (%s) |", label, toString(cells[1, ]), toString(cells[2, ]),
    paste(unique(cells[3, ]), collapse = "; ")
  )
}
textbook <- read_result("accuracy-overall")
field <- read_result("field-overall")
labelled <- read_result("real-scores")
labelled <- labelled[!labelled$method %in% c("vsbt, every change", "no change"), ]
latency <- labelled[labelled$set == "latency", ]
signals <- labelled[labelled$set == "signals", ]
held_out <- read_result("real-held-out")

# ecp ran only on the shortest series of each set, so vsbt is scored on the same.
sampled <- read_result("columns-scores")
sampled <- sampled[sampled$method %in% c("vsbt, sample", "ecp, sample"), ]
sampled$method <- sub(", sample", "", sampled$method, fixed = TRUE)
facts <- read_result("columns-machine")
compare_sample <- function(what, set) {
  size <- facts$value[facts$fact == "peer_series"]
  label <- sprintf("%s, several columns, a sample of %s: covering, F1", what, size)
  compare(label, sampled[sampled$set == set, ], c("covering", "f1"))
}

detection <- c("false_alarms", "detection_f1")
scores <- c(
  "| | vsbt | best peer |", "|---|---|---|",
  compare("25 latency traces: covering, F1", latency, c("covering", "f1")),
  compare("39 sensor signals: covering", signals, "covering"),
  compare_sample("seismograms", "quake"),
  compare_sample("eye movements", "gaze"),
  compare("12 real series, too few to rank: covering, F1", textbook, c("covering", "f1_score")),
  compare("simulated textbook series: false alarms, F1", textbook, detection),
  compare("simulated drift, growth and cycles: false alarms, F1", field, detection)
)

# How many rows a column after vsbt's wins, by the margin of the benchmarks vignette.
lost <- function(table, sign = 1) {
  peers <- sign * as.matrix(table[-seq_len(match("vsbt", names(table)))])
  leads <- apply(peers, 1, max, na.rm = TRUE) - sign * table$vsbt
  sprintf("%d of %d", sum(leads > 0.02), nrow(table))
}
simulated <- c("accuracy-detection", "field-detection", "counts-detection", "joint-f1")
simulated <- do.call(rbind, lapply(lapply(simulated, read_result), function(table) {
  data.frame(vsbt = table$vsbt, peer = apply(table[-(1:2)], 1, max, na.rm = TRUE))
}))
forecasts <- read_result("forecasts-competitions")
forecasts <- tapply(forecasts$mase, with(forecasts, list(paste(collection, period), method)), mean)
forecasts <- as.data.frame(forecasts)[c("vsbt", "ets", "theta")]
real <- read_result("speed-real")
time_over <- function(peer) signif(exp(mean(log(real$vsbt / real[[peer]]))), 2)
counts <- read_result("counts-speed")
times <- read_result("speed-times")
pelt <- times[times$method == "PELT mean", ]
long <- times[times$method == "vsbt" & times$case == "defaults" & times$n == pelt$n, ][1, ]

losses <- c(
  sprintf(
    paste(
      "**Real series.** Some peer has the better F1 score on %s short ones. On the signals, vsbt",
      "covers %.2f when the constants of its rule are chosen on the other sets."
    ),
    lost(read_result("accuracy-real-f1")), held_out$covering[held_out$set == "signals"]
  ),
  sprintf(
    paste(
      "**Simulated changes.** segmented, told the family, finds bends better in %s scenarios.",
      "Some peer leads in %s others."
    ),
    lost(read_result("bends-detection")), lost(simulated)
  ),
  sprintf(
    "**Forecasts and alarms.** %s %s",
    sprintf("ets or theta errs less on %s sets of competition series.", lost(forecasts, -1)),
    sprintf(
      "cpm raises its alarm sooner on %s streams, mostly with more false ones.",
      lost(read_result("watch-delay")[c("vsbt", "cpm")], -1)
    )
  ),
  sprintf(
    paste(
      "**Speed.** On real series vsbt takes %s times as long as DeCAFS (and %s times as long as",
      "Rbeast). On %s simulated counts it takes %s times as long as PELT (and on as many easy",
      "measurements, %s times)."
    ),
    time_over("DeCAFS"), time_over("Rbeast"), format(long$n, big.mark = ",", scientific = FALSE),
    signif(counts$seconds[1] / counts$seconds[counts$method == "Poisson PELT"], 2),
    signif(long$seconds / pelt$seconds, 2)
  )
)
bullets <- unlist(lapply(losses, strwrap, 100, initial = "- ", prefix = "  "))
comparison <- c("", scores, "", "Where a peer is better:", "", bullets, "")

file <- file.path(root, "README.md")
lines <- readLines(file)
marks <- grep("^<!-- .* here -->$", lines)
stopifnot(length(marks) == 2)
writeLines(c(lines[1:marks[1]], comparison, lines[marks[2]:length(lines)]), file)
writeLines(comparison)
