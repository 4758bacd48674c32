# Do the sizes, intervals and kinds of changes mean what they say?
#
#   Rscript tools/benchmarks/effects.R [--seeds=400] [--signal-seeds=100] [--peers=false]
#                                      [--out=vignettes/results]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("effects", folder, list(seeds = 400, signal_seeds = 100, peers = TRUE))
source(file.path(folder, "scenarios-field.R"))

# Each series has 200 rows. `since` counts the rows since the change, which is after row `at`.
rows <- 1:200
since <- function(at) pmax(rows - at, 0)
autoregression <- function(phi) piecewise(200, phi = phi)$x
changes <- list(
  "level, white noise" = function(at) {
    list(x = 2 * (rows > at) + stats::rnorm(200), aspect = "level", truth = 2)
  },
  "level, AR(0.6)" = function(at) {
    list(x = 4 * (rows > at) + autoregression(0.6), aspect = "level", truth = 4)
  },
  "level, a season" = function(at) {
    x <- 2 * (rows > at) + 5 * sinpi(rows / 6) + stats::rnorm(200)
    list(x = stats::ts(x, frequency = 12), aspect = "level", truth = 2)
  },
  "level, a regressor that moves too" = function(at) {
    z <- stats::rnorm(200) + (rows > at)
    x <- 2 * z - 3 * (rows > at) + stats::rnorm(200)
    list(x = x, xreg = cbind(z), aspect = "level", truth = -3)
  },
  "slope" = function(at) {
    list(x = 0.1 * since(at) + stats::rnorm(200), aspect = "slope", truth = 0.1)
  },
  "noise" = function(at) {
    list(x = stats::rnorm(200, sd = 1 + 2 * (rows > at)), aspect = "noise", truth = 2)
  },
  "dynamics" = function(at) {
    list(x = piecewise(c(at, 200 - at), phi = c(-0.4, 0.7))$x, aspect = "dynamics", truth = 1.1)
  }
)

# The change nearest to the true one is judged. If it lacks the aspect, the interval has missed.
judge <- function(draw) {
  at <- sample(60:140, 1)
  case <- draw(at)
  fit <- vsbt::vsbt(case$x, xreg = case$xreg)
  found <- vsbt::vsbt_changes(fit)
  nearest <- found[which.min(abs(found$index - at)), ]
  effects <- vsbt::vsbt_effects(fit)
  effect <- effects[effects$index %in% nearest$index & effects$aspect == case$aspect, ]
  covers <- any(effect$lower <= case$truth & case$truth <= effect$upper)
  data.frame(
    found = nrow(nearest) > 0, right_kind = identical(nearest$kind, case$aspect),
    coverage = if (nrow(nearest) > 0) covers else NA,
    width = c(effect$upper - effect$lower, NA)[1]
  )
}
sizes <- do.call(rbind, lapply(names(changes), function(change) {
  judged <- seeded_rows(settings$seeds, function() judge(changes[[change]]))
  data.frame(change, t(colMeans(judged, na.rm = TRUE)))
}))
report(settings, "sizes", sizes)

imposed <- vapply(c("white noise" = 0, "AR(0.6)" = 0.6), function(phi) {
  mean(seeded_rows(settings$seeds, function() {
    at <- sample(60:140, 1)
    effects <- vsbt::vsbt_effects(vsbt::vsbt(autoregression(phi), known = at))
    effect <- effects[effects$index == at & effects$aspect == "level", ]
    data.frame(alarm = effect$lower > 0 | effect$upper < 0)
  })$alarm)
}, 0)
report(settings, "known", data.frame(noise = names(imposed), excludes_0 = unname(imposed)))

# vsbt is told what the peers assume: only the level moves, in white noise.
finders <- list(vsbt = function(x) {
  vsbt::vsbt_changes(vsbt::vsbt(x, vary = "level", order = 0, trend = FALSE, season = FALSE))$index
})
peers <- if (settings$peers) c("changepoint", "not") else character(0)
installed <- available_peers(peers)
if ("changepoint" %in% installed) {
  finders$PELT <- function(x) {
    noise <- stats::mad(diff(x)) / sqrt(2)
    changepoint::cpts(changepoint::cpt.mean(x / noise, method = "PELT"))
  }
}
if ("not" %in% installed) {
  finders$not <- function(x) stats::na.omit(not::features(not::not(x, M = 1000))$cpt)
}
signals <- do.call(rbind, lapply(names(level_signals), function(signal) {
  scores <- seeded_rows(settings$signal_seeds, function() {
    series <- level_signals[[signal]]()
    found <- lapply(finders, function(find) find(series$x))
    data.frame(
      method = names(found), f1 = vapply(found, detection_f1, 0, truth = series$changes),
      exact_number = lengths(found) == length(series$changes)
    )
  })
  data.frame(signal, stats::aggregate(. ~ method, scores, mean))
}))
report(settings, "signals", signals)
ours <- signals[signals$method == "vsbt", ]

ignored <- seeded_rows(settings$seeds, function() {
  fit <- vsbt::vsbt(change_scenarios$variance()$x, vary = "level")
  data.frame(alarm = nrow(vsbt::vsbt_changes(fit)) > 0)
})

sized <- sizes[sizes$change != "dynamics", ]
pure <- sizes[sizes$change %in% c("level, white noise", "slope", "noise", "dynamics"), ]
report(settings, "requirements", rbind(
  requirement(paste("coverage of 95% intervals:", sized$change), sized$coverage, 0.9, 0.99),
  requirement(paste("known, no change, 0 excluded:", names(imposed)), imposed, highest = 0.08),
  requirement(paste("kind exactly right:", pure$change), pure$right_kind, 0.85),
  requirement("level signals: mean F1", mean(ours$f1), 0.92),
  requirement("stairs: exact number of changes", ours$exact_number[ours$signal == "stairs"], 0.85),
  requirement("variance, level only: false alarms", mean(ignored$alarm), highest = 0.1)
))
report_machine(settings, peers)
