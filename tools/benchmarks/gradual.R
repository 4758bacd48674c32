# Is a handover one change with a width, is an abrupt change left abrupt, and does the tree rank?
#
#   Rscript tools/benchmarks/gradual.R [--seeds=100] [--out=vignettes/results]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("gradual", folder, list(seeds = 100))
source(file.path(folder, "scenarios-field.R"))

# The mean itself follows the gate.
ramp <- function(width, n = 500) {
  at <- round(n * stats::runif(1, 0.35, 0.65))
  x <- stats::rnorm(n) + 5 * stats::plogis((seq_len(n) - at - 0.5) * 2 * log(9) / width)
  list(x = x, changes = at, margin = max(5, width / 4))
}

score_handover <- function(series, width, ...) {
  changes <- vsbt::vsbt_changes(vsbt::vsbt(series$x, ...))
  one <- nrow(changes) == 1 && abs(changes$index - series$changes) <= series$margin
  c(
    one_change = one, width_within_2 = one && abs(log2(changes$width / width)) <= 1,
    covered = any(changes$lower <= series$changes & series$changes <= changes$upper)
  )
}

shapes <- list(handover = handover, ramp = ramp)
cases <- expand.grid(width = c(15, 40, 90), shape = names(shapes), stringsAsFactors = FALSE)
handovers <- do.call(rbind, Map(function(width, shape) {
  rows <- seeded_rows(settings$seeds, function() {
    series <- shapes[[shape]](width)
    sharp <- score_handover(series, width, gradual = FALSE)[["one_change"]]
    data.frame(t(score_handover(series, width)), one_change_without = sharp)
  })
  data.frame(shape, width, t(colMeans(rows)))
}, cases$width, cases$shape))
report(settings, "handovers", handovers)

abrupt <- do.call(rbind, lapply(c(2, 3, 6), function(shift) {
  rows <- seeded_rows(settings$seeds, function() {
    before <- sample(100:400, 1)
    x <- stats::rnorm(500) + shift * (1:500 > before)
    changes <- vsbt::vsbt_changes(vsbt::vsbt(x))
    data.frame(sharp = nrow(changes) > 0 && all(changes$width == 0))
  })
  data.frame(shift, width_0 = mean(rows$sharp))
}))
report(settings, "abrupt", abrupt)

ranks <- seeded_rows(settings$seeds, function() {
  large <- sample(7, 1)
  steps <- replace(sample(c(-2, 2), 7, replace = TRUE), large, 12)
  fit <- vsbt::vsbt(rep(cumsum(c(0, steps)), each = 80) + stats::rnorm(640))
  is_large <- function(index) isTRUE(abs(index - 80 * large) <= 2)
  data.frame(
    root = is_large(vsbt::vsbt_tree(fit)$split[1]),
    kept = is_large(vsbt::vsbt_changes(vsbt::vsbt_prune(fit, 1))$index)
  )
})

drawn <- handovers[handovers$shape == "handover", ]
report(settings, "requirements", rbind(
  requirement(paste("one change: width", drawn$width), drawn$one_change, 0.8),
  requirement(paste("width within a factor of 2:", drawn$width), drawn$width_within_2, 0.8)[-1, ],
  requirement(paste("width 0: abrupt shift of", abrupt$shift), abrupt$width_0, 0.95),
  requirement(c("the root is the large shift", "pruning to 1 keeps it"), colMeans(ranks), 0.95)
))
report_machine(settings)
