# Do the probabilities, bounds and forecasts of plain vsbt(x) mean what they say?
#
#   Rscript tools/benchmarks/calibration.R [--series=1000] [--out=vignettes/results]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("calibration", folder, list(series = 1000))

# 200 points, with one change somewhere in the middle three fifths.
one_change <- function(...) {
  before <- sample(40:160, 1)
  piecewise(c(before, 200 - before), ...)
}

# Probabilities: a third of the series have no shift, the rest one of 0.75 to 3 deviations.
positions <- seeded_rows(2 * settings$series, function() {
  shift <- if (stats::runif(1) < 1 / 3) 0 else stats::runif(1, 0.75, 3)
  series <- one_change(intercept = c(0, shift))
  probability <- vsbt::vsbt_probability(vsbt::vsbt(series$x))
  data.frame(probability, true = shift > 0 & 1:200 == series$changes)[probability > 0.1, ]
})
band <- cut(positions$probability, c(0.1, 0.3, 0.6, 1), c("0.1 to 0.3", "0.3 to 0.6", "above 0.6"))
bands <- data.frame(
  band = levels(band), positions = tabulate(band, 3),
  mean_probability = tapply(positions$probability, band, mean),
  share_true = tapply(positions$true, band, mean)
)
report(settings, "probabilities", bands)

# Bounds: every change found counts, so a spurious one is a miss.
shifts <- list(
  "mean, 1 deviation" = list(intercept = c(0, 1)),
  "mean, 2 deviations" = list(intercept = c(0, 2)),
  "deviation, 1 to 2" = list(sd = c(1, 2)),
  "AR coefficient, -0.2 to 0.7" = list(phi = c(-0.2, 0.7))
)
bounds <- do.call(rbind, lapply(names(shifts), function(shift) {
  found <- seeded_rows(settings$series, function() {
    series <- do.call(one_change, shifts[[shift]])
    changes <- vsbt::vsbt_changes(vsbt::vsbt(series$x), level = 0.95)
    data.frame(
      covers = changes$lower <= series$changes & series$changes <= changes$upper,
      width = changes$upper - changes$lower + 1
    )
  })
  data.frame(
    shift, changes_per_series = nrow(found) / settings$series,
    coverage = mean(found$covers), median_width = stats::median(found$width)
  )
}))
report(settings, "bounds", bounds)

recurring <- seeded_rows(settings$series, function() {
  data.frame(total = sum(vsbt::vsbt_probability(vsbt::vsbt(change_scenarios$recurring()$x))))
})

# Forecasts: the last ten points are held out, which leaves 40 to 100 after the change.
histories <- list(
  "level" = list(intercept = c(0, 2), phi = 0.5),
  "level, AR and noise" = list(intercept = c(0, 1), phi = c(-0.3, 0.7), sd = c(2, 1)),
  "level, Student noise" = list(intercept = c(0, 3), phi = 0.3, noise = student3)
)
score_forecast <- function(history) {
  x <- do.call(piecewise, c(list(c(150, sample(50:110, 1))), history))$x
  past <- utils::head(x, -10)
  h <- c(1, 10)
  truth <- utils::tail(x, 10)[h]
  ours <- stats::predict(vsbt::vsbt(past), h = 10, level = c(80, 95), changes = FALSE)[h, ]
  plain <- stats::predict(stats::ar(past), newdata = past, n.ahead = 10)$pred[h]
  data.frame(
    h, coverage_80 = ours$lower_80 <= truth & truth <= ours$upper_80,
    coverage_95 = ours$lower_95 <= truth & truth <= ours$upper_95,
    rmse = (ours$mean - truth)^2, rmse_ar = (plain - truth)^2
  )
}
forecasts <- do.call(rbind, lapply(names(histories), function(change) {
  rows <- seeded_rows(settings$series, function() score_forecast(histories[[change]]))
  means <- stats::aggregate(. ~ h, rows, mean)
  means[c("rmse", "rmse_ar")] <- sqrt(means[c("rmse", "rmse_ar")])
  data.frame(change, means)
}))
report(settings, "forecasts", forecasts)

case <- paste0(forecasts$change, ", h = ", forecasts$h)
report(settings, "requirements", rbind(
  requirement(
    paste("share true less mean probability:", bands$band),
    bands$share_true - bands$mean_probability, -0.08, 0.08
  ),
  requirement(paste("coverage of 95% bounds:", bounds$shift), bounds$coverage, 0.9, 0.99),
  requirement("median positions in the bounds: 1 deviation", bounds$median_width[1], highest = 22),
  requirement("recurring: sum of the probabilities", mean(recurring$total), 6.5, 8),
  requirement(paste("coverage of 80% forecasts:", case), forecasts$coverage_80, 0.76, 0.84),
  requirement(paste("coverage of 95% forecasts:", case), forecasts$coverage_95, 0.91, 0.99),
  requirement(paste("RMSE over that of ar():", case), forecasts$rmse / forecasts$rmse_ar, -Inf, 1)
))
report_machine(settings)
