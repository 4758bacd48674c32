# Panels, and faint changes that all columns share.
#
#   Rscript tools/benchmarks/panels.R [--seeds=100] [--out=FOLDER]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("panels", folder, list(seeds = 100))
for (file in c("scenarios-field.R", "scenarios-panels.R")) source(file.path(folder, file))

# Whether the interval of each common change covers its true size, if their number is right.
covers <- function(fit, series) {
  effects <- vsbt_effects(fit)
  common <- effects[is.na(effects$series) & effects$aspect %in% series$aspect, ]
  if (nrow(common) == 0 || nrow(common) != length(series$sizes)) {
    return(NA)
  }
  mean(common$lower <= series$sizes & series$sizes <= common$upper)
}

scenarios <- c(panel_quiet, panel_changes, faint_together)
scores <- do.call(rbind, lapply(scenarios, function(draw) {
  colMeans(na.rm = TRUE, seeded_rows(settings$seeds, function() {
    series <- draw()
    fit <- do.call(vsbt, c(list(series$x), series$args))
    changes <- vsbt_changes(fit)
    is_quiet <- length(series$changes) == 0
    f1 <- function(found) if (is_quiet) NA else detection_f1(series$changes, found, series$margin)
    data.frame(
      false_alarms = if (is_quiet) nrow(changes) > 0 else NA, f1 = f1(changes$index),
      f1_of_main = f1(changes$index[changes$main]), coverage = covers(fit, series)
    )
  }))
}))
report(settings, "scores", data.frame(scenario = rownames(scores), scores))

changing <- scores[names(panel_changes), ]
report(settings, "requirements", rbind(
  requirement("faint together, F1", mean(scores[names(faint_together), "f1"]), 0.5),
  requirement("panels, mean F1", mean(changing[, "f1"]), 0.9),
  requirement("panels, lowest F1", min(changing[, "f1"]), 0.8),
  requirement("false alarms", mean(scores[names(panel_quiet), "false_alarms"]), highest = 0.06),
  requirement(paste("coverage,", rownames(changing)), changing[, "coverage"], 0.88, 0.99)
))
report_machine(settings)
