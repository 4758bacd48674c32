# Counts and proportions: false alarms, detection, coverage and speed, beside the peers.
#
#   Rscript tools/benchmarks/counts.R [--seeds=100] [--peers=false] [--rows=1e6] [--out=FOLDER]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("counts", folder, list(seeds = 100, peers = TRUE, rows = 1e6))
source(file.path(folder, "scenarios-field.R"))

peers <- if (settings$peers) c("changepoint", "changepoint.np") else character(0)
installed <- available_peers(peers)
fit_of <- function(series) do.call(vsbt, c(list(series$x), series$args))
poisson_pelt <- function(x) {
  changepoint::cpts(changepoint::cpt.meanvar(x, test.stat = "Poisson", method = "PELT"))
}
# Neither peer takes exposure or trials. The nonparametric one can be given the rates.
nonparametric_pelt <- function(series) {
  size <- c(series$args$exposure, series$args$trials)
  rates <- if (is.null(size)) series$x else series$x / size
  changepoint::cpts(changepoint.np::cpt.np(rates, nquantiles = ceiling(4 * log(length(rates)))))
}
finders <- c(
  list(vsbt = function(series) vsbt_changes(fit_of(series))$index),
  if ("changepoint" %in% installed) list("Poisson PELT" = function(series) poisson_pelt(series$x)),
  if ("changepoint.np" %in% installed) list(changepoint.np = nonparametric_pelt)
)

# False alarms where there is no change, and F1 where there is, for each scenario and method.
scores <- do.call(rbind, lapply(c(count_quiet, count_changes), function(draw) {
  colMeans(seeded_rows(settings$seeds, function() {
    series <- draw()
    list2DF(lapply(finders, function(find) {
      found <- find(series)
      if (length(series$changes) == 0) {
        return(length(found) > 0)
      }
      detection_f1(series$changes, found, series$margin)
    }))
  }))
}))
scores <- data.frame(series = rownames(scores), scores, check.names = FALSE, row.names = NULL)
alarms <- scores[seq_along(count_quiet), ]
detection <- scores[-seq_along(count_quiet), ]
report(settings, "false-alarms", alarms)
report(settings, "detection", detection)

# The true ratio at the first change of each scenario. The second undoes it.
ratios <- c(rare = 7.5, overdispersed = 3, binary = 7, traffic = 1.6, exposure = 1.5, trials = 0.7)
coverage <- do.call(rbind, lapply(names(count_changes), function(name) {
  covered <- seeded_rows(settings$seeds, function() {
    series <- count_changes[[name]]()
    fit <- fit_of(series)
    changes <- vsbt_changes(fit)
    # Intervals are matched to the truth in order, which needs as many of each.
    if (nrow(changes) != length(series$changes)) {
      return(data.frame(position = logical(), ratio = logical()))
    }
    effects <- vsbt_effects(fit)
    effects <- effects[effects$aspect == "level", ]
    ratio <- ratios[[name]]^rep_len(c(1, -1), nrow(changes))
    data.frame(
      position = changes$lower <= series$changes & series$changes <= changes$upper,
      ratio = (effects$ratio_lower <= ratio & ratio <= effects$ratio_upper) %in% TRUE
    )
  })
  data.frame(series = name, changes = nrow(covered), as.list(colMeans(covered)))
}))
report(settings, "coverage", coverage)

set.seed(1)
long <- stats::rpois(settings$rows, c(3, 5)[ceiling(1:settings$rows / settings$rows * 10) %% 2 + 1])
timed <- c(finders["vsbt"], list("vsbt, family = \"count\"" = function(series) {
  vsbt_changes(vsbt(series$x, family = "count"))$index
}), finders[names(finders) == "Poisson PELT"])
speed <- do.call(rbind, lapply(names(timed), function(method) {
  seconds <- system.time(found <- timed[[method]](list(x = long)))[["elapsed"]]
  data.frame(method, rows = length(long), seconds, changes = length(found))
}))
report(settings, "speed", speed)

overall <- function(column) stats::weighted.mean(coverage[[column]], coverage$changes)
slowdown <- speed$seconds[1] / speed$seconds[match("Poisson PELT", speed$method)]
report(settings, "requirements", rbind(
  requirement("false alarms, mean", mean(alarms$vsbt), highest = 0.05),
  requirement("false alarms, worst", max(alarms$vsbt), highest = 0.12),
  requirement("F1, mean", mean(detection$vsbt), lowest = 0.92),
  requirement("F1, worst", min(detection$vsbt), lowest = 0.85),
  requirement("95% bounds on position, coverage", overall("position"), 0.9, 0.99),
  requirement("95% intervals for the ratio, coverage", overall("ratio"), 0.9, 0.99),
  requirement("time, over that of Poisson PELT", slowdown, highest = 1)
))
report_machine(settings, peers)
