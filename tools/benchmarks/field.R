# What goes on all the time is no change: drift, growth, cycles and busy hours, beside the peers.
# And does "sure" mean sure?
#
#   Rscript tools/benchmarks/field.R [--seeds=100] [--peers=false] [--peer-seeds=10]
#     [--sure-seeds=400] [--out=FOLDER]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
for (file in c("common.R", "peers.R", "compare.R")) source(file.path(folder, file))
defaults <- list(seeds = 100, peers = TRUE, peer_seeds = 10, sure_seeds = 400)
settings <- start_benchmark("field", folder, defaults)
source(file.path(folder, "scenarios-field.R"))
methods <- load_methods(settings, c("PELT mean", "not", "DeCAFS"))

scores <- score_scenarios(c(background_quiet, background_changes), methods)
overall <- report_scenarios(settings, scores, background_quiet, background_changes)
report(settings, "overall", overall)

# Few changes are doubtful, so it takes many seeds to tell how often those are true.
alone <- list(vsbt = replace(methods$vsbt, "seeds", settings$sure_seeds))
textbook <- score_scenarios(c(quiet_scenarios, change_scenarios), alone)
drifting <- score_scenarios(c(background_quiet, background_changes), alone)
judged <- do.call(rbind, c(drifting$judged, textbook$judged))
labels <- c("0.5 to 0.8", "0.8 to 0.95", "above 0.95")
band <- cut(judged$probability, c(0.5, 0.8, 0.95, Inf), labels)
bands <- data.frame(
  band = labels, changes = tabulate(band, 3),
  mean_probability = as.double(tapply(judged$probability, band, mean)),
  share_true = as.double(tapply(judged$true, band, mean))
)
report(settings, "probabilities", bands)

plain <- do.call(rbind, textbook$judged)
sharpness <- data.frame(sure = mean(plain$probability > 0.95), mean_width = mean(plain$width))
report(settings, "sharpness", sharpness)

ours <- overall[1, ]
report(settings, "requirements", rbind(
  requirement("false alarms, mean", ours$false_alarms, highest = 0.06),
  requirement("false alarms, worst", ours$worst_false_alarms, highest = 0.15),
  requirement("F1, mean", ours$detection_f1, 0.9),
  requirement("F1, worst", ours$worst_f1, 0.78),
  requirement("textbook changes above 0.95", sharpness$sure, 0.93),
  requirement("share true: above 0.95", bands$share_true[3], 0.96),
  requirement(
    paste("share true less mean probability:", bands$band),
    bands$share_true - bands$mean_probability, -0.08, 0.08
  )[1:2, ],
  requirement("fits that ended in an error", ours$failures + sum(textbook$failed), highest = 0)
))
report_machine(settings, attr(methods, "packages"))
