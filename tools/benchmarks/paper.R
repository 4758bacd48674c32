# The two experiments of Nakahara et al. (2026), through vsbt_paper(), over many seeds.
#
#   Rscript tools/benchmarks/paper.R [--seeds=100] [--out=vignettes/results]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("paper", folder, list(seeds = 100))

# A fit that stops short is counted in the table, not warned about.
fit_quietly <- function(...) {
  suppressWarnings(vsbt::vsbt_paper(...), classes = "vsbt_warning_convergence")
}

score_experiment_one <- function(...) {
  series <- change_scenarios$paper()
  fit <- fit_quietly(series$x, ...)
  tree <- vsbt::vsbt_tree(fit)
  regimes <- vsbt::vsbt_segments(fit)$regime
  both_found <- n_matched(series$changes, vsbt::vsbt_changes(fit)$index, margin = 2) == 2
  leaves <- sum(is.na(tree$split))
  data.frame(
    both_found, with_three_leaves = both_found && leaves == 3,
    regime_returns = length(regimes) > 1 && regimes[1] == regimes[length(regimes)],
    changes = length(regimes) - 1, leaves, depth = max(tree$depth),
    converged = fit$converged, iterations = length(vsbt::vsbt_elbo(fit))
  )
}

variable <- seeded_rows(settings$seeds, score_experiment_one)
fixed <- seeded_rows(settings$seeds, function() {
  score_experiment_one(max_depth = 10, splits = "fixed")
})
means <- rbind(colMeans(variable), colMeans(fixed))
report(settings, "experiment-1", data.frame(splits = c("variable", "fixed"), means))

# The paper gives neither the wave nor the noise. A row for each change found: how many of the
# nine positions round it have a probability above 0.05. A point estimate would have one.
spread <- seeded_rows(settings$seeds, function() {
  fit <- fit_quietly(3 * sin(2 * pi * 1:100 / 100) + stats::rnorm(100), order = 0)
  probability <- vsbt::vsbt_probability(fit, type = "paper")
  nearby <- lapply(vsbt::vsbt_changes(fit)$index, function(i) probability[abs(1:100 - i) <= 4])
  data.frame(width = vapply(nearby, function(p) sum(p > 0.05), 0), peak = vapply(nearby, max, 0))
})
report(settings, "experiment-2", data.frame(
  changes_per_series = nrow(spread) / settings$seeds,
  median_width = stats::median(spread$width), median_peak = stats::median(spread$peak),
  wider_than_one = mean(spread$width > 1)
))

report(settings, "requirements", rbind(
  requirement("both changes within 2, by three leaves", mean(variable$with_three_leaves), 0.85),
  requirement("first and last segment share a regime", mean(variable$regime_returns), 0.7),
  requirement("fixed splits: both changes within 2", mean(fixed$both_found), 0.85),
  requirement("fixed splits: a deeper tree", mean(fixed$depth > variable$depth), 0.85),
  requirement("sine wave: median positions above 0.05 at a split", stats::median(spread$width), 3)
))
report_machine(settings)
