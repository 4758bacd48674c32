# Several columns that change together: accuracy beside the peers, and time beside vsbt_many().
#
#   Rscript tools/benchmarks/joint.R [--seeds=50] [--peers=TRUE] [--peer_seeds=5] [--rows=100000]
#                                    [--out=vignettes/results]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark(
  "joint", folder, list(seeds = 50, peers = TRUE, peer_seeds = 5, rows = 1e5)
)
source(file.path(folder, "scenarios-field.R"))

# At their defaults, on standardised columns. Each returns the last index before each change.
peers <- list(
  ecp = function(x) {
    utils::head(ecp::e.divisive(scale(x))$estimates[-1], -1) - 1
  },
  InspectChangepoint = function(x) {
    # It prints its threshold, and complains at every step if it lacks RSpectra.
    utils::capture.output(
      invisible(utils::capture.output(found <- InspectChangepoint::inspect(t(scale(x))))),
      type = "message"
    )
    found$changepoints[, "location"]
  },
  changepoint.geo = function(x) {
    found <- changepoint.geo::geomcp(scale(x))
    cuts <- sort(c(changepoint.geo::dist.cpts(found), changepoint.geo::ang.cpts(found)))
    # It looks at distances and at angles, and its authors count two cuts within 10 rows as one.
    cuts[diff(c(-Inf, cuts)) > 10]
  }
)
asked <- if (settings$peers) names(peers) else character()
methods <- c(
  list(vsbt = function(x) vsbt::vsbt_changes(vsbt::vsbt(x))$index), peers[available_peers(asked)]
)

# The mean of `measure` for each scenario and method.
measure_all <- function(scenarios, measure) {
  means <- lapply(stats::setNames(nm = names(methods)), function(method) {
    seeds <- if (method == "vsbt") settings$seeds else settings$peer_seeds
    vapply(scenarios, function(draw) {
      mean(seeded_rows(seeds, function() { # nolint: object_usage_linter.
        series <- draw()
        data.frame(value = measure(series, as.integer(methods[[method]](series$x))))
      })$value)
    }, 0)
  })
  data.frame(scenario = names(scenarios), means, row.names = NULL)
}

alarms <- measure_all(joint_quiet, function(series, found) length(found) > 0)
f1 <- measure_all(joint_changes, function(series, found) detection_f1(series$changes, found))
report(settings, "false-alarms", alarms)
report(settings, "f1", f1)

# A row for each true change that has a reported one nearer to it than to any other.
matched_changes <- function(draw) {
  series <- draw()
  fit <- vsbt::vsbt(series$x)
  changes <- vsbt::vsbt_changes(fit)
  effects <- vsbt::vsbt_effects(fit)
  rows <- lapply(seq_along(series$changes), function(change) {
    truth <- series$changes[change]
    own <- changes[which.min(abs(changes$index - truth)), ]
    found <- nrow(own) == 1 && which.min(abs(series$changes - own$index)) == change
    levels <- effects[effects$index %in% own$index & effects$aspect == "level", ]
    data.frame(
      change, found,
      covered = found && own$lower <= truth && truth <= own$upper,
      likeliest = if (found) which.max(levels$probability) else 0L,
      regimes = max(changes$to, 1)
    )
  })
  do.call(rbind, rows)
}
matched <- lapply(joint_changes, function(draw) {
  seeded_rows(settings$seeds, function() matched_changes(draw))
})
all_matched <- do.call(rbind, matched)

# Half the columns move by one deviation at each of nine changes.
time_ratio <- function(rows, count) {
  set.seed(1)
  state <- findInterval(seq_len(rows), sort(sample(99, 9)) * rows / 100) %% 2
  x <- matrix(stats::rnorm(rows * count), rows) + outer(state, seq_len(count) %% 2)
  seconds <- function(code) system.time(code)[["user.self"]]
  together <- seconds(fit <- vsbt::vsbt(x))
  alone <- seconds(vsbt::vsbt_many(x))
  data.frame(
    rows, columns = count, together, alone, ratio = together / alone,
    changes = nrow(vsbt::vsbt_changes(fit)), megabytes = as.double(utils::object.size(fit)) / 1e6
  )
}
speed <- rbind(
  time_ratio(settings$rows / 10, 10), time_ratio(settings$rows, 10),
  time_ratio(1000, settings$rows / 100)
)
report(settings, "speed", speed)

report(settings, "requirements", rbind(
  requirement("false alarms, mean", mean(alarms$vsbt), highest = 0.04),
  requirement("false alarms, highest", max(alarms$vsbt), highest = 0.1),
  requirement("F1, mean", mean(f1$vsbt), lowest = 0.91),
  requirement("F1, lowest", min(f1$vsbt), lowest = 0.8),
  requirement("three_states: exactly 3 regimes", mean(matched$three_states$regimes == 3), 0.8),
  requirement(
    "sparse: the column that moved is the most probable",
    mean(matched$sparse$likeliest == c(7, 31)[matched$sparse$change]), 0.9
  ),
  requirement("coverage of 95% bounds", mean(all_matched$covered[all_matched$found]), 0.9, 0.99),
  requirement("time over vsbt_many(), long", speed$ratio[2], highest = 3),
  requirement("time over vsbt_many(), wide", speed$ratio[3], highest = 5)
))
report_machine(settings, asked)
