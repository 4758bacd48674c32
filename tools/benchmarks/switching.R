# Regimes that take turns, beside a hidden Markov model.
#
#   Rscript tools/benchmarks/switching.R [--seeds=100] [--origins=4] [--rows=1e6] [--peers=true]
#                                        [--out=FOLDER]
#
# --origins is the number of forecasts of each series, and --rows the longest series that is timed.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
for (file in c("common.R", "compare.R", "timing.R", "peers-markov.R")) {
  source(file.path(folder, file))
}
defaults <- list(seeds = 100, origins = 4, rows = 1e6, peers = TRUE)
settings <- start_benchmark("switching", folder, defaults)
for (file in c("scenarios-field.R", "scenarios-switching.R")) source(file.path(folder, file))
peers <- if (settings$peers) "HiddenMarkov" else character()

# The chance of at most `value`, by bisection on its log odds.
chance_up_to <- function(law, value) {
  ends <- c(-30, 30)
  for (halving in 1:36) ends[1 + (law$quantile(stats::plogis(mean(ends))) > value)] <- mean(ends)
  stats::plogis(mean(ends))
}

# predict() gives quantiles, so the density is read from the mixture behind it. A whole number is
# scored by its probability, as the peer's is.
vsbt_log_score <- function(past, value, ...) {
  fit <- vsbt(past)
  steps <- vsbt:::future_steps(fit$series, 1, NULL)
  paths <- vsbt:::forecast_paths(fit, steps, changes = TRUE)
  if (vsbt:::is_counted(fit)) {
    law <- vsbt:::forecast_law(fit, paths, steps)
    return(log(chance_up_to(law, value) - chance_up_to(law, value - 1)))
  }
  parts <- vsbt:::value_parts(fit, paths)
  below <- function(value) {
    value <- ifelse(parts$log, log(max(value / parts$unit, 0)), value / parts$unit)
    sum(parts$share * stats::pt((value - parts$mean) / parts$scale, parts$df))
  }
  width <- if (is_whole(past)) 1 else 1e-3 * stats::sd(past)
  log((below(value + width / 2) - below(value - width / 2)) / width)
}

methods <- list(
  vsbt = list(score = vsbt_log_score, run = function(x) vsbt_changes(vsbt(x)), find = function(x) {
    fit <- vsbt(x)
    list(changes = vsbt_changes(fit)$index, regimes = nrow(tidy(fit, "regimes")))
  }),
  HiddenMarkov = list(score = markov_log_score, find = markov_path, run = function(x) {
    HiddenMarkov::Viterbi(markov_from(x, 2, x, 200))
  })
)[c("vsbt", available_peers(peers))]

scores <- score_all(names(switching), methods, function(scenario, method) {
  do.call(rbind, lapply(seq_len(settings$seeds), function(seed) {
    set.seed(seed)
    series <- switching[[scenario]]()
    x <- series$x
    states <- max(series$states)
    # Each is forecast from a fit of the rows before it.
    rows <- length(x) + 1 - sample(length(x) %/% 4, settings$origins)
    found <- method$find(x)
    data.frame(
      f1 = detection_f1(series$changes, found$changes, series$margin),
      right_number = found$regimes == states,
      log_score = mean(vapply(rows, function(t) method$score(x[seq_len(t - 1)], x[t], states), 0))
    )
  }))
})
means <- lapply(
  c(detection = "f1", regimes = "right_number", forecasts = "log_score"), mean_by_case,
  scores = scores, cases = names(switching)
)
for (part in c("detection", "regimes")) report_by_case(settings, part, means[[part]])
by_method <- split(scores, factor(scores$method, c("vsbt", "HiddenMarkov")))
lead <- by_method$vsbt$log_score - if (length(methods) > 1) by_method[[2]]$log_score else NA
lead <- c(split(lead, by_method$vsbt$case)[names(switching)], list(all = lead))
report_by_case(settings, "forecasts", cbind(
  rbind(means$forecasts, all = colMeans(means$forecasts)),
  lead = vapply(lead, mean, 0),
  standard_error = vapply(lead, function(own) stats::sd(own) / sqrt(length(own)), 0)
))

# Each regime stands for the state that it overlaps most. Where that does not pair them one to one,
# the intervals are of no true chance.
judge_transitions <- function(series) {
  fit <- vsbt(series$x)
  segments <- vsbt_segments(fit)
  regime <- rep(segments$regime, segments$end - segments$start + 1)
  state <- max.col(table(regime, series$states), "first")
  if (!identical(sort(state), seq_len(nrow(series$transitions))) ||
        !anyDuplicated(segments$regime)) {
    return(data.frame(states_found = FALSE, coverage = NA, width = NA))
  }
  moves <- vsbt_transitions(fit)
  truth <- series$transitions[cbind(state[moves$from], state[moves$to])]
  data.frame(
    states_found = TRUE, coverage = mean(moves$lower <= truth & truth <= moves$upper),
    width = mean(moves$upper - moves$lower)
  )
}
intervals <- t(vapply(markov_chains, function(chain) {
  colMeans(seeded_rows(settings$seeds, function() judge_transitions(chain())), na.rm = TRUE)
}, numeric(3)))
report_by_case(settings, "transitions", intervals)

times <- do.call(rbind, lapply(10^(3:max(log10(settings$rows), 3)), function(rows) {
  set.seed(1)
  x <- markov_chains$clear_levels(rows)$x
  seconds <- vapply(methods, function(method) time_median(function() method$run(x), 3)$seconds, 0)
  data.frame(
    rows = as.integer(rows), seconds = seconds[[1]],
    microseconds_a_row = 1e6 * seconds[[1]] / rows, over_the_peer = unname(seconds[1] / seconds[2])
  )
}))
report(settings, "speed", times)

growth <- utils::tail(times$microseconds_a_row, 1) / times$microseconds_a_row[1]
report(settings, "requirements", rbind(
  requirement("F1, mean", mean(means$detection[, 1]), 0.9),
  requirement("F1, worst", min(means$detection[, 1]), 0.8),
  requirement("the right number of regimes", mean(means$regimes[, 1]), 0.9),
  requirement(paste("coverage,", rownames(intervals)), intervals[, "coverage"], 0.88, 0.99),
  requirement("log score, less the peer's", mean(lead$all), 0),
  requirement("time for each row, longest over shortest", growth, highest = 2)
))
report_machine(settings, peers)
