# Does each feature work under every family, with drift, and in several columns?
#
#   Rscript tools/benchmarks/crossed.R [--seeds=100] [--out=FOLDER]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
for (file in c("common.R", "compare.R")) source(file.path(folder, file))
settings <- start_benchmark("crossed", folder, list(seeds = 100))
for (file in c("scenarios-field.R", "scenarios-crossed.R")) source(file.path(folder, file))

methods <- load_methods(c(settings, peers = FALSE), character())
scores <- score_scenarios(c(crossed_quiet, crossed_changes), methods)
ours <- report_scenarios(settings, scores, crossed_quiet, crossed_changes)
report(settings, "requirements", rbind(
  requirement("false alarms, mean", ours$false_alarms, highest = 0.06),
  requirement("false alarms, worst", ours$worst_false_alarms, highest = 0.12),
  requirement("F1, mean", ours$detection_f1, 0.92),
  requirement("F1, worst", ours$worst_f1, 0.82),
  requirement("fits that ended in an error", ours$failures, highest = 0)
))
report_machine(settings)
