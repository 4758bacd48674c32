# The credible band of the baseline: how often it covers the true one. And the time that the band
# and the draws take, beside a fit and beside Rbeast.
#
#   Rscript tools/benchmarks/band.R [--seeds=50] [--peers=false] [--rows=1e6] [--out=FOLDER]
#
# The true baseline is the same scenario from the same seed, with its noise and its season switched
# off. A random walk is baseline and not noise, and a level that lags approach is the one reached.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("band", folder, list(seeds = 50, peers = TRUE, rows = 1e6))

# The four groups of scenarios, whose sources of chance `alter` may replace.
scenario_groups <- function(alter = identity) {
  home <- new.env()
  # The counts are drawn by `stats::`, which an environment cannot replace.
  for (file in c("scenarios.R", "scenarios-field.R", "scenarios-bends.R")) {
    eval(str2expression(gsub("stats::r", "r", readLines(file.path(folder, file)))), home)
  }
  alter(home)
  list(
    textbook = c(home$quiet_scenarios, home$change_scenarios),
    field = c(home$background_quiet, home$background_changes),
    count = c(quiet = home$count_quiet, home$count_changes),
    bend = c(home$bends, straight = home$straight_lines, home$curves)
  )
}

# Each stand-in takes the random numbers that the original did, so that later ones stay in step.
without_noise <- function(home) {
  noisy <- as.list(home)
  home$noise <- function(n, sd = 1) 0 * rnorm(n)
  home$walk <- function(n, sd = 1) cumsum(rnorm(n, sd = sd))
  home$piecewise <- function(lengths, intercept = 0, phi = 0, ...) {
    series <- noisy$piecewise(lengths, intercept, phi, ...)
    if (phi[1] < 1) series$x <- noisy$along(lengths, intercept / (1 - phi))
    series
  }
  home$rpois <- function(n, mean) mean + 0 * rpois(n, mean)
  home$rnbinom <- function(n, mu, size) mu + 0 * rnbinom(n, mu = mu, size = size)
  home$rbinom <- function(n, size, chance) size * chance + 0 * rbinom(n, size, chance)
  home$monthly <- identity
  home$wave <- function(t, period) 0 * t
  home$traffic <- function(n) rep(mean(noisy$traffic(24)), n)
  home$solar <- function(day) {
    winter <- (1 + cospi(1:360 / 180)) / 2
    mean((30 - 11 * winter) * (1 - (0.15 + 0.65 * winter) * 0.6 / 2.2)) + 0 * noisy$solar(day)
  }
}

# Where that does not give the baseline, it is stated: as a function of what it does give.
stated <- list(
  spikes = function(series) 0 * series$x,
  office_hours = function(series) 0 * series$x + mean(series$x),
  rain = function(series) 0 * series$x + 0.8 * 11 * mean(plogis(-1.5 + 2 * sinpi(1:360 / 180))),
  absent_days = function(series) {
    series$x - 30 * (as.numeric(series$args$time - as.Date("2009-01-01")) %% 7 > 4) + 30 * 2 / 7
  },
  quiet.persistent = function(series) {
    set.seed(series$seed)
    exp(2 + piecewise(400, phi = 0.8, sd = 0.25)$x)
  }
)

noisy <- scenario_groups()
clean <- scenario_groups(without_noise)
coverage <- do.call(rbind, lapply(names(noisy), function(group) {
  do.call(rbind, lapply(names(noisy[[group]]), function(name) {
    runs <- parallel_rows(seq_len(settings$seeds), function(seed) {
      set.seed(seed)
      series <- noisy[[group]][[name]]()
      set.seed(seed)
      truth <- c(clean[[group]][[name]](), seed = seed)
      truth <- as.numeric(if (name %in% names(stated)) stated[[name]](truth) else truth$x)
      parts <- vsbt_components(suppressMessages(do.call(vsbt, c(list(series$x), series$args))))
      data.frame(covered = mean(parts$baseline_lower <= truth & truth <= parts$baseline_upper))
    })
    data.frame(group, series = name, coverage = mean(runs$covered))
  }))
}))
report(settings, "coverage", coverage)

peers <- if (settings$peers) "Rbeast" else character(0)
installed <- available_peers(peers)
source(file.path(folder, "peers.R"))
seconds <- function(run, times = 5) {
  median(replicate(times, system.time(run())[["user.self"]]))
}
set.seed(1)
timed <- list(
  "ten regimes with lags" = speed_series(1000)$x,
  "forty levels" = piecewise(rep(25, 40), intercept = c(0, 3))$x,
  "wandering baseline" = cumsum(rnorm(1000, sd = 0.3)) + rnorm(1000),
  "curving baseline" = cumsum(cumsum(rnorm(1000, sd = 0.05))) + rnorm(1000),
  "counts" = rpois(1000, rep(c(3, 6, 2, 5), each = 250))
)
speed <- do.call(rbind, lapply(names(timed), function(name) {
  x <- timed[[name]]
  fit <- vsbt(x)
  data.frame(
    series = name, fit = seconds(function() vsbt(x)),
    band = seconds(function() vsbt_components(fit)),
    segments = seconds(function() vsbt_draws(fit)),
    baseline = seconds(function() vsbt_draws(fit, what = "baseline")),
    Rbeast = if ("Rbeast" %in% installed) seconds(function() beast_changes(x), 3) else NA
  )
}))
report(settings, "speed", speed)

x <- speed_series(settings$rows, max(settings$rows / 1000, 2))$x
long <- data.frame(rows = length(x), fit = seconds(function() fit <<- vsbt(x), 1))
long$band <- seconds(function() vsbt_components(fit), 1)
report(settings, "long", long)

means <- tapply(coverage$coverage, coverage$group, mean)[names(noisy)]
report(settings, "requirements", rbind(
  requirement(paste("95% band, coverage on", names(means), "scenarios"), c(means), 0.9, 0.99),
  requirement(
    "1,000 draws for 1,000 rows, over Rbeast's fit",
    max(pmax(speed$segments, speed$baseline) / speed$Rbeast),
    highest = 1
  )
))
report_machine(settings, peers)
