# Forecasts and impacts on the series of forecasting competitions, beside ets() and thetaf().
#
#   Rscript tools/benchmarks/forecasts.R [--seeds=300] [--every=1] [--out=FOLDER]
#
# --every=3 takes every third series. ets() needs a quarter of an hour for them all.
# --only-impacts=true stops after the impacts, which take a few minutes.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
defaults <- list(seeds = 300, every = 1, only_impacts = "false")
settings <- start_benchmark("forecasts", folder, defaults)
peers <- c("forecast", "Mcomp", "Tcomp")
found <- suppressMessages(available_peers(peers))
if (!all(peers[1:2] %in% found)) stop("This benchmark needs forecast and Mcomp.", call. = FALSE)

collections <- list(M3 = Mcomp::M3, M1 = Mcomp::M1)
if ("Tcomp" %in% found) collections$tourism <- Tcomp::tourism
series_of <- function(collection, period) {
  all <- Filter(function(one) tolower(one$period) == period, unclass(collections[[collection]]))
  all[seq(1, length(all), by = settings$every)]
}

covers <- function(fit, at, truth) {
  last <- utils::tail(vsbt::vsbt_impact(fit, at = at), 1)
  data.frame(
    coverage = last$cumulative_lower <= truth && truth <= last$cumulative_upper,
    within_a_quarter = if (truth != 0) abs(last$cumulative / truth - 1) <= 0.25 else NA
  )
}
placebo <- parallel_rows(series_of("M3", "monthly"), function(one) {
  covers(suppressMessages(vsbt::vsbt(one$x)), stats::time(one$x)[length(one$x) - 12], 0)
})

# Each gives 130 rows of a series, given a control that it follows.
noise <- function(ar) as.double(stats::filter(stats::rnorm(130), ar, "recursive"))
controlled <- list(
  `white noise` = function(control) 1.2 * control + noise(0),
  `autocorrelated noise` = function(control) 1.2 * control + noise(0.6),
  `a drift of its own` = function(control) 1.2 * control + noise(0) + 0.25 * noise(1),
  `a week of its own` = function(control) 1.2 * control + noise(0) + 2 * (1:130 %% 7 < 2),
  counts = function(control) stats::rpois(130, exp(0.1 * (control - 70)))
)
known <- lapply(stats::setNames(nm = names(controlled)), function(name) {
  seeded_rows(settings$seeds, function() {
    control <- 100 + noise(0.9)
    rows <- data.frame(y = controlled[[name]](control) + 5 * (1:130 > 100), control)
    family <- if (name == "counts") "count" else "auto"
    covers(vsbt::vsbt(y ~ control, rows, family = family), 100, 5 * 30)
  })
})

# Steady growth with 1% of noise, of which a share is lost after a known date.
growing <- function(rate, rows, at, lost) {
  seeded_rows(settings$seeds, function() {
    x <- 100 * rate^seq_len(rows) * exp(stats::rnorm(rows, sd = 0.01))
    effect <- -lost * x * (seq_len(rows) > at)
    covers(vsbt::vsbt(x + effect, known = at), at, sum(effect))
  })
}
grown <- list(growth = growing(1.01, 200, 100, 0.15), `brief growth` = growing(1.03, 60, 36, 0.1))
impacts <- t(vapply(c(list(`placebo, M3 monthly` = placebo), known, grown), colMeans, numeric(2)))
report(settings, "impact", data.frame(series = rownames(impacts), impacts, row.names = NULL))
report(settings, "requirements", rbind(
  requirement("placebo covers zero", impacts[1, "coverage"], 0.88),
  requirement(paste("known effect,", names(known)), impacts[names(known), "coverage"], 0.9, 0.99),
  requirement(paste("covers,", names(grown)), impacts[names(grown), "coverage"], 0.9),
  requirement(paste("within a quarter,", names(grown)), impacts[names(grown), 2], 0.9)
))
if (settings$only_impacts == "true") quit()

methods <- list(
  vsbt = function(x, h) vsbt::forecast(suppressMessages(vsbt::vsbt(x)), h = h),
  ets = function(x, h) forecast::forecast(forecast::ets(x), h = h),
  theta = function(x, h) forecast::thetaf(x, h = h)
)

# Errors are in units of the seasonal naive forecast's, within the past.
score_methods <- function(past, future, used = methods) {
  unit <- mean(abs(diff(past, lag = stats::frequency(past))))
  future <- as.double(future)
  do.call(rbind, lapply(names(used), function(method) {
    ahead <- used[[method]](past, length(future))
    point <- as.double(ahead$mean)
    lower <- matrix(ahead$lower, ncol = 2)
    upper <- matrix(ahead$upper, ncol = 2)
    beyond <- pmax(lower[, 2] - future, future - upper[, 2], 0)
    data.frame(
      method,
      mase = mean(abs(future - point)) / unit, coverage = mean(beyond == 0),
      msis = mean(upper[, 2] - lower[, 2] + 40 * beyond) / unit,
      outside = any(point < lower[, 1] | point > upper[, 1])
    )
  }))
}

cells <- expand.grid(
  period = c("yearly", "quarterly", "monthly"), collection = names(collections),
  stringsAsFactors = FALSE
)
scores <- do.call(rbind, .mapply(dots = cells, MoreArgs = NULL, function(period, collection) {
  rows <- parallel_rows(series_of(collection, period), function(one) {
    rows <- score_methods(one$x, one$xx)
    cbind(rows, five_times = rows$mase > 5 * rows$mase[rows$method == "ets"])
  })
  means <- stats::aggregate(. ~ method, rows, mean)
  means <- means[match(names(methods), means$method), ]
  cbind(collection, period, series = nrow(rows) %/% length(methods), means)
}))
report(settings, "competitions", scores[setdiff(names(scores), c("outside", "five_times"))])

# The noise's deviation is that of ets()'s errors, and the shift lasts.
quarterly <- series_of("M3", "quarterly")
shifted <- parallel_rows(seq_along(quarterly), function(place) {
  set.seed(place)
  one <- quarterly[[place]]
  noise <- stats::sd(stats::residuals(forecast::ets(one$x), type = "response"))
  shift <- sample(c(-6, 6), 1) * noise
  is_after <- rev(seq_along(one$x)) <= sample(3:8, 1)
  score_methods(one$x + shift * is_after, one$xx + shift, methods[1:2])
})
shifted <- stats::aggregate(cbind(mase, coverage, msis) ~ method, shifted, mean)
report(settings, "shifted", shifted[2:1, ])

m3 <- split(scores[scores$collection == "M3", ], ~method)
ours <- m3$vsbt
report(settings, "requirements", rbind(
  requirement(paste("MASE over ets's,", ours$period), ours$mase / m3$ets$mase, highest = 1),
  requirement(paste("coverage,", ours$period), ours$coverage, 0.87),
  requirement(paste("MSIS over ets's,", ours$period), ours$msis / m3$ets$msis, highest = 1),
  requirement(
    "over five times ets's error", stats::weighted.mean(ours$five_times, ours$series), -Inf, 0.01
  ),
  requirement("outside its own 80% interval", sum(ours$outside * ours$series), highest = 0),
  requirement("MASE over ets's, after a shift", shifted$mase[2] / shifted$mase[1], highest = 0.85)
))
report_machine(settings, peers)
