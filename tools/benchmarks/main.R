# Do the main changes lose any true change of a simulation, and are bursts told as episodes?
#
#   Rscript tools/benchmarks/main.R [--seeds=100] [--out=FOLDER]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("main", folder, list(seeds = 100))
source(file.path(folder, "scenarios-field.R"))

score_scenario <- function(draw, ...) {
  colMeans(seeded_rows(settings$seeds, function() {
    series <- draw()
    changes <- vsbt_changes(do.call(vsbt, c(list(series$x), series$args, list(...))))
    f1 <- function(found) detection_f1(series$changes, found, c(series$margin, 5)[1])
    data.frame(every_change = f1(changes$index), main = f1(changes$index[changes$main]))
  }))
}

score_part <- function(part, scenarios, ...) {
  means <- vapply(scenarios, score_scenario, numeric(2), ...)
  worst <- which.min(means["main", ])
  data.frame(part, t(rowMeans(means)), worst = names(worst), worst_main = means["main", worst])
}

parts <- rbind(
  score_part("textbook", change_scenarios),
  score_part("drift, growth and cycles", background_changes),
  score_part("handovers", list(narrow = function() handover(20), wide = function() handover(100))),
  # As effects.R fits them.
  score_part(
    "test signals", level_signals,
    vary = "level", order = 0, trend = FALSE, season = FALSE
  ),
  score_part("counts", count_changes),
  score_part("several columns", joint_changes),
  score_part("bursts and cycles", matters)
)
report(settings, "detection", parts)

episodes <- colMeans(seeded_rows(settings$seeds, function() {
  bursts <- matters$steps_among_bursts()
  listed <- vsbt_episodes(vsbt(bursts$x))
  fall <- matters$fall_through_a_blip()
  changes <- vsbt_changes(vsbt(fall$x))
  has_episode <- function(x) nrow(vsbt_episodes(vsbt(x))) > 0
  data.frame(
    "bursts that are listed" = mean(bursts$episodes %in% listed$start),
    "falls through a blip that are sized within 10%" =
      isTRUE(abs(changes$size[changes$rank == 1] / fall$size - 1) < 0.1),
    "white noise of 500 rows with an episode" = has_episode(noise(500)),
    "the same, of 5,000 rows" = has_episode(noise(5000)),
    check.names = FALSE
  )
}))
report(settings, "episodes", data.frame(measure = names(episodes), share = episodes))

report(settings, "requirements", rbind(
  requirement(paste("F1:", parts$part), parts$main, c(rep(0.93, 6), 0.9)),
  requirement(names(episodes)[1:2], episodes[1:2], 0.9),
  requirement(names(episodes)[3], episodes[3], highest = 0.05)
))
report_machine(settings)
