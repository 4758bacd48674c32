# Do rounding, replicates, the local clock or a seasonal regressor mislead a fit?
#
#   Rscript tools/benchmarks/recorded.R [--seeds=100] [--out=FOLDER]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
for (file in c("common.R", "compare.R")) source(file.path(folder, file))
settings <- start_benchmark("recorded", folder, list(seeds = 100))
for (file in c("scenarios-field.R", "scenarios-recorded.R")) source(file.path(folder, file))

methods <- load_methods(c(settings, peers = FALSE), character())
scores <- suppressMessages(score_scenarios(c(recorded_quiet, recorded_changes), methods))
ours <- report_scenarios(settings, scores, recorded_quiet, recorded_changes)
report(settings, "requirements", rbind(
  requirement("false alarms, worst", ours$worst_false_alarms, highest = 0.08),
  requirement("F1, mean", ours$detection_f1, 0.9),
  requirement("F1, worst", ours$worst_f1, 0.75),
  requirement("fits that ended in an error", ours$failures, highest = 0)
))
report_machine(settings)
