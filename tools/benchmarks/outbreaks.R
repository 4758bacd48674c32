# Outbreaks in weekly counts: how soon their start and their end are raised, beside the method of
# Farrington and Noufaily, and what it costs to watch many series.
#
#   Rscript tools/benchmarks/outbreaks.R [--seeds=150] [--out=FOLDER]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("outbreaks", folder, list(seeds = 150))
if (length(available_peers("surveillance")) == 0) stop("This needs surveillance.", call. = FALSE)

history <- 260
quiet <- history + 1:52

# Five years of history, a quiet year, and one with an outbreak of 2 to 6 deviations a week.
draw_weeks <- function() {
  week <- 1:(history + 104)
  rate <- exp(stats::runif(1, 1, 4) + 0.4 * sinpi(2 * week / 52 + stats::runif(1, 0, 2)))
  size <- stats::runif(1, 10, 60)
  outbreak <- max(quiet) + sample(5:25, 1) + seq_len(sample(3:8, 1))
  extra <- stats::runif(1, 2, 6) * sqrt(rate + rate^2 / size) * (week %in% outbreak)
  count <- stats::rnbinom(length(week), size, mu = rate) + stats::rpois(length(week), extra)
  list(count = count, outbreak = outbreak)
}

score_alarms <- function(method, raised, weeks, falls = integer()) {
  first <- min(intersect(raised, weeks$outbreak), Inf) - weeks$outbreak[1]
  # A run of weeks is one alarm.
  false <- sum(raised %in% quiet & !(raised - 1) %in% raised)
  end <- min(falls[falls > max(weeks$outbreak)], Inf) - max(weeks$outbreak)
  data.frame(method, false, first, end)
}

arls <- c(50, 100, 200, 1000)
scores <- seeded_rows(settings$seeds, function() {
  weeks <- draw_weeks()
  fit <- vsbt(stats::ts(weeks$count[1:history], frequency = 52))
  alarms_of <- function(...) vsbt_alarms(update(vsbt_watch(fit, ...), weeks$count[-(1:history)]))
  ours <- lapply(arls, function(arl) {
    score_alarms(paste("vsbt, up, arl", arl), alarms_of(arl = arl, direction = "up")$index, weeks)
  })
  both <- alarms_of()
  falls <- both$index[both$type == "change" & both$size < 0]
  control <- list(
    range = (history + 1):length(weeks$count), b = 4, w = 3, noPeriods = 10, alpha = 0.01,
    weightsThreshold = 2.58, pastWeeksNotIncluded = 26, pThresholdTrend = 1,
    thresholdMethod = "nbPlugin", limit54 = c(0, 4), glmWarnings = FALSE
  )
  counts <- surveillance::sts(weeks$count, frequency = 52)
  theirs <- surveillance::farringtonFlexible(counts, control)
  do.call(rbind, c(ours, list(
    score_alarms("vsbt, both, arl 1000", both$index[both$size > 0], weeks, falls),
    score_alarms("farringtonFlexible", history + which(surveillance::alarms(theirs)), weeks)
  )))
})
by_method <- split(scores, factor(scores$method, unique(scores$method)))
results <- do.call(rbind, lapply(by_method, function(own) {
  is_caught <- is.finite(own$first)
  data.frame(
    method = own$method[1], false_alarms_a_year = mean(own$false), caught = mean(is_caught),
    median_delay = stats::median(own$first[is_caught]), mean_delay = mean(own$first[is_caught]),
    median_weeks_to_end = if (any(is.finite(own$end))) stats::median(own$end[is_caught]) else NA
  )
}))
report(settings, "weeks", results)

newport <- get(utils::data("salmNewport", package = "surveillance", envir = environment()))
cases <- data.frame(week = surveillance::epoch(newport))
cases$cases <- rowSums(surveillance::observed(newport))
fit <- vsbt(cases[1:365, ])
alarms <- vsbt_alarms(update(vsbt_watch(fit), cases[-(1:365), ]))
shown <- c("time", "type", "after_time", "size", "regime")
report(settings, "newport", vsbt_format(alarms[shown], fit))

set.seed(1)
values <- matrix(stats::rnorm(101 * 1000), 101, dimnames = list(NULL, paste0("m", 1:1000)))
watches <- vsbt_watch(vsbt_many(values[1:100, ]))
seconds <- function(code) system.time(code)[["user.self"]]
in_a_loop <- seconds(Map(update, unclass(watches), values[101, ]))
together <- seconds(update(watches, values[101, , drop = FALSE]))
ratio <- together / in_a_loop
report(settings, "speed", data.frame(series = 1000, together, in_a_loop, ratio))

peer <- results[results$method == "farringtonFlexible", ]
ours <- results[startsWith(results$method, "vsbt, up"), ]
ours <- ours[which.max(ours$false_alarms_a_year <= peer$false_alarms_a_year), ]
report(settings, "requirements", rbind(
  requirement("caught, less the peer's", ours$caught - peer$caught, 0),
  requirement("median delay, less the peer's", ours$median_delay - peer$median_delay, highest = 0),
  requirement("weeks to the end", max(results$median_weeks_to_end, na.rm = TRUE), highest = 5),
  requirement("many watches over a loop", ratio, highest = 1.2)
))
report_machine(settings, "surveillance")
