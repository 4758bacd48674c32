# Many controls, the intervals of coefficients, and the time of an impact.
#
#   Rscript tools/benchmarks/controls.R [--seeds=100] [--out=FOLDER]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("controls", folder, list(seeds = 100))
for (file in c("scenarios-field.R", "scenarios-controls.R")) source(file.path(folder, file))

excludes <- function(last, value) last$cumulative_lower > value || last$cumulative_upper < value

impacts <- t(vapply(costs, function(draw) {
  colMeans(seeded_rows(settings$seeds, function() {
    series <- draw()
    fit <- do.call(vsbt, c(list(series$x), series$args))
    last <- utils::tail(vsbt_impact(fit), 1)
    terms <- subset(tidy(fit, "coefficients"), regime == 1 & startsWith(term, "xreg"))
    likeliest <- utils::head(order(-terms$probability), length(series$useful))
    data.frame(
      coverage = !excludes(last, series$total), excludes_zero = excludes(last, 0),
      error = abs(last$cumulative / series$total - 1),
      finds_the_useful = if (is.null(series$useful)) NA else setequal(likeliest, series$useful)
    )
  }))
}, numeric(4)))
report(settings, "impacts", data.frame(scenario = rownames(impacts), impacts))

# Nothing was done to most states at most dates, so an interval should seldom exclude zero.
invisible(available_peers("plm"))
cigar <- get(utils::data("Cigar", package = "plm", envir = environment()))
sales <- with(subset(cigar, year < 89), tapply(sales, list(year, state), c))
cases <- expand.grid(state = seq_len(ncol(sales)), date = c(75, 78, 81, 84))
placebo <- parallel_rows(split(cases, seq_len(nrow(cases))), function(case) {
  fit <- vsbt(sales[, case$state], time = 63:88, xreg = sales[, -case$state], known = case$date)
  data.frame(date = 1900 + case$date, excludes_zero = excludes(utils::tail(vsbt_impact(fit), 1), 0))
})
report(settings, "placebo", stats::aggregate(excludes_zero ~ date, placebo, mean))

# Each true segment is set against the regime that holds its middle row, unless a break was missed.
coverage <- vapply(regressions, function(draw) {
  mean(seeded_rows(settings$seeds, function() {
    series <- draw()
    fit <- do.call(vsbt, c(list(series$x), series$args))
    segments <- vsbt_segments(fit)
    middles <- (c(0, series$changes) + c(series$changes, length(series$x))) / 2
    slopes <- subset(tidy(fit, "coefficients"), term == "xreg")
    own <- slopes[segments$regime[findInterval(middles, segments$start)], ]
    covers <- own$conf.low <= series$slopes & series$slopes <= own$conf.high
    data.frame(covers = if (nrow(segments) >= length(middles)) covers else NA)
  })$covers, na.rm = TRUE)
}, 0)
report(settings, "coefficients", data.frame(scenario = names(coverage), coverage))

time_ratio <- function(series, x, at) {
  seconds <- function(code) system.time(code)[["user.self"]]
  fit_seconds <- seconds(fit <- vsbt(x))
  impact_seconds <- seconds(vsbt_impact(fit, at = at))
  data.frame(series, fit_seconds, impact_seconds, ratio = impact_seconds / fit_seconds)
}
set.seed(1)
steps <- function(rows) {
  noise(rows) + noise(901, 3)[1 + findInterval(1:rows, sort(sample(rows, 900)))]
}
speed <- rbind(
  time_ratio("100,000 rows, 900 changes", steps(1e5), 5e4),
  time_ratio("a million rows, 900 changes", steps(1e6), 5e5),
  time_ratio("500 columns of 200 rows", columns(200, 500) + (1:200 > 150), 150)
)
report(settings, "speed", speed)

named <- c("forty_controls", "three_useful_of_thirty")
report(settings, "requirements", rbind(
  requirement(paste("covers,", named), impacts[named, "coverage"], 0.88, 0.99),
  requirement(paste("excludes zero,", named), impacts[named, "excludes_zero"], 0.9),
  requirement("finds the useful three", impacts[named[2], "finds_the_useful"], 0.85),
  requirement("placebo excludes zero", mean(placebo$excludes_zero), highest = 0.12),
  requirement(paste("slope covered,", names(coverage)), coverage, 0.9, 0.99),
  requirement(paste("time,", speed$series), speed$ratio, highest = 3)
))
report_machine(settings, "plm")
