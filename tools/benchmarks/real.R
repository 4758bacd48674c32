# Are the main changes those that people mark? Five labelled sets, beside the peers.
#
#   Rscript tools/benchmarks/real.R --data=FOLDER [--peers=false] [--learn=false] [--out=FOLDER]
#
# The data folder holds the short series as for accuracy.R, and the long ones as
# real/<set>/<series>.csv.gz (value) with real/labels.csv (set, series, index). Those with several
# columns, of which the first is taken, have real/labels-columns.csv (also annotator and margin).
# The benchmarks vignette says where they come from.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
for (file in c("common.R", "peers.R", "compare.R")) source(file.path(folder, file))
settings <- start_benchmark("real", folder, list(data = "", peers = TRUE, learn = TRUE))
if (!nzchar(settings$data)) stop("Give the folder of the series as --data=FOLDER.", call. = FALSE)

sets <- list(
  latency = read_labelled(file.path(settings$data, "real"), "latency"),
  signals = read_labelled(file.path(settings$data, "real"), "signals"),
  short = read_short(settings$data),
  quake = read_columns(file.path(settings$data, "real"), "quake", 1),
  gaze = read_columns(file.path(settings$data, "real"), "gaze", 1)
)

# The signals are scored by covering alone.
score_changes <- function(set, series, found) {
  n <- length(series$x)
  f1 <- switch(set,
    latency = detection_f1(series$marks[[1]], found),
    signals = NA_real_,
    short = f1_score(series$marks, found, n),
    f1_score(series$marks, found, n, series$margin)
  )
  data.frame(changes = length(found), covering = covering(series$marks, found, n), f1 = f1)
}

# `find` gives a named list of sets of changes. Returns the mean scores of each, in each set.
score_sets <- function(find) {
  do.call(rbind, lapply(names(sets), function(set) {
    rows <- parallel_rows(sets[[set]], batches = FALSE, function(series) {
      found <- find(series, set)
      scores <- lapply(found, score_changes, set = set, series = series)
      data.frame(method = names(found), do.call(rbind, scores))
    })
    means <- rowsum(rows[-1], rows$method, reorder = FALSE) / length(sets[[set]])
    data.frame(set, method = rownames(means), means, row.names = NULL)
  }))
}

methods <- load_methods(c(settings, seeds = 1), names(labelled_peers), labelled_peers)
scores <- score_sets(function(series, set) {
  changes <- vsbt_changes(vsbt(series$x))
  peers <- setdiff(names(methods), c("vsbt", if (set != "latency") "changepoint, Poisson"))
  c(
    list(vsbt = changes$index[changes$main], "vsbt, every change" = changes$index),
    lapply(methods[peers], function(peer) attempt(peer, series)$index),
    list("no change" = integer())
  )
})
# Ermshaus, Schaefer and Leser (2023).
published <- data.frame(
  set = "signals", method = "ClaSP, as published", changes = NA, covering = 0.84, f1 = NA
)
scores <- rbind(scores, published)
report(settings, "scores", scores[order(match(scores$set, names(sets))), ])

# A third of the grid of three values for each constant: any four of them meet in every way.
rules_to_try <- function(rule) {
  steps <- expand.grid(lapply(rule, function(value) -1:1))
  steps <- steps[rowSums(steps) %% 3 == 0, ]
  factor <- c(step = 1.5, evidence = 2, pattern = 2, oscillation = 1.5, marks = 2)
  as.data.frame(Map(function(value, by, step) value * by^step, rule, factor[names(rule)], steps))
}

# The engine grades one segmentation by each rule in turn. The package's own goes first, since it
# decides which cuts the patterns add.
main_by_rule <- function(x, rules) {
  engine <- asNamespace("vsbt")
  fit <- vsbt(x)
  options <- engine$search_settings(fit$series, fit$arguments)
  tried <- lapply(split(rules, seq_len(nrow(rules))), as.list)
  options$rules <- c(list(engine$marking_rule), tried)
  scaling <- engine$new_scaling(fit$series, scaled = TRUE)
  options$prior <- engine$standardise_prior(options, scaling)
  outlines <- engine$run_engine(fit$series, scaling, options)$outlines[-1]
  index <- vsbt_changes(fit)$index
  stats::setNames(lapply(outlines, function(one) index[one$grade != "minor"]), names(tried))
}

# Each set is scored by the rule that is best on the others, or by the mean of those that tie.
if (settings$learn) {
  rules <- rules_to_try(asNamespace("vsbt")$marking_rule)
  tried <- score_sets(function(series, set) main_by_rule(series$x, rules))
  merit <- matrix(rowMeans(tried[c("covering", "f1")], na.rm = TRUE), nrow(rules))
  report(settings, "held-out", do.call(rbind, lapply(seq_along(sets), function(set) {
    others <- rowMeans(merit[, -set])
    best <- which(others > max(others) - 1e-9)
    own <- tried[tried$set == names(sets)[set], c("covering", "f1")]
    data.frame(
      set = names(sets)[set], t(colMeans(own[best, ])), t(colMeans(rules[best, ])),
      worst_covering = min(own$covering), best_covering = max(own$covering)
    )
  })))
}

ours <- scores[scores$method == "vsbt", ]
report(settings, "requirements", rbind(
  requirement(paste(ours$set, "covering"), ours$covering, c(0.81, 0.75, 0.74, 0.75, 0.63)),
  requirement(paste(ours$set, "F1"), ours$f1, c(0.68, NA, 0.77, NA, 0.57))[c(1, 3, 5), ]
))
report_machine(settings, attr(methods, "packages"))
