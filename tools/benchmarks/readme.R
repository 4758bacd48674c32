# Rewrites the README's comparison from the results of accuracy.R, field.R, real.R and speed.R.
#
#   Rscript tools/benchmarks/readme.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
root <- dirname(dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))))
read_result <- function(name) {
  utils::read.csv(file.path(root, "vignettes", "results", paste0(name, ".csv")))
}

# vsbt is the first row of each table.
compare <- function(measure, table, column) {
  values <- table[[column]]
  is_rate <- column == "false_alarms"
  best <- 1 + which.max(if (is_rate) -values[-1] else values[-1])
  shown <- if (is_rate) sprintf("%.1f%%", 100 * values) else sprintf("%.2f", values)
  sprintf("| %s | %s | %s (%s) |", measure, shown[1], shown[best], table$method[best])
}
textbook <- read_result("accuracy-overall")
field <- read_result("field-overall")
labelled <- read_result("real-scores")
labelled <- labelled[!labelled$method %in% c("vsbt, every change", "no change"), ]
latency <- labelled[labelled$set == "latency", ]
signals <- labelled[labelled$set == "signals", ]

times <- read_result("speed-times")
pelt <- times[times$method == "PELT mean", ]
long <- times[times$method == "vsbt" & times$case == "defaults" & times$n == pelt$n, ][1, ]
real <- read_result("speed-real")
time_over <- function(peer) signif(exp(mean(log(real$vsbt / real[[peer]]))), 2)
speed <- sprintf(
  paste(
    "On an easy simulated series of %s rows, the whole posterior takes %s times as long as PELT's",
    "point estimate. Real series cost far more for each row: on five of them it takes %s times as",
    "long as Rbeast and %s times as long as DeCAFS, in the geometric mean."
  ),
  format(long$n, big.mark = ",", scientific = FALSE), signif(long$seconds / pelt$seconds, 2),
  time_over("Rbeast"), time_over("DeCAFS")
)

comparison <- c(
  "", "| | vsbt | best peer |", "|---|---|---|",
  compare("textbook series with no change: false alarms", textbook, "false_alarms"),
  compare("textbook changes: F1 score", textbook, "detection_f1"),
  compare("drift, growth and cycles with no change: false alarms", field, "false_alarms"),
  compare("changes among those: F1 score", field, "detection_f1"),
  compare("twelve real series: covering", textbook, "covering"),
  compare("twelve real series: F1 score", textbook, "f1_score"),
  compare("main changes of 25 latency traces: covering", latency, "covering"),
  compare("the same: F1 score", latency, "f1"),
  compare("main changes of 39 sensor signals: covering", signals, "covering"),
  "", strwrap(speed, 100), ""
)

file <- file.path(root, "README.md")
lines <- readLines(file)
marks <- grep("^<!-- .* here -->$", lines)
stopifnot(length(marks) == 2)
writeLines(c(lines[1:marks[1]], comparison, lines[marks[2]:length(lines)]), file)
writeLines(comparison)
