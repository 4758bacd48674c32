# Are bends found, told as bends, and given honest slopes? Beside segmented.
#
#   Rscript tools/benchmarks/bends.R [--seeds=100] [--peers=true] [--out=FOLDER]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("bends", folder, list(seeds = 100, peers = TRUE))
for (file in c("scenarios-field.R", "scenarios-bends.R")) source(file.path(folder, file))
has_peer <- settings$peers && length(available_peers("segmented")) > 0

# It is told the family, and takes the mean of several columns. Of its fits with up to three
# bends, the best by BIC is taken, and each bend is dated by the nearest row.
segmented_bends <- function(series) {
  given <- series$args
  rows <- data.frame(y = rowMeans(as.matrix(series$x)))
  rows$at <- if (is.null(given$time)) seq_along(rows$y) else given$time
  rows$size <- c(given$trials, 1)[1]
  rows$y <- if (identical(given$family, "log")) log(rows$y) else rows$y / rows$size
  line <- if (!is.null(given$trials)) {
    stats::glm(y ~ at, stats::binomial, rows, weights = rows$size)
  } else if (!is.null(given$exposure)) {
    stats::glm(y ~ at, stats::poisson, rows)
  } else {
    stats::lm(y ~ at, rows)
  }
  line$call$data <- rows
  line$call$weights <- if (!is.null(given$trials)) quote(size)
  fits <- lapply(1:3, function(count) {
    utils::capture.output(type = "message", fit <- suppressWarnings(
      try(segmented::segmented(line, ~at, npsi = count), silent = TRUE)
    ))
    if (inherits(fit, "segmented") && !anyNA(fit$psi[, "Est."])) fit else line
  })
  fits <- c(list(line), fits)
  joined <- fits[[which.min(vapply(fits, stats::BIC, 0))]]
  nearest <- function(knot) max(which(abs(rows$at - knot) == min(abs(rows$at - knot))))
  vapply(joined$psi[, "Est."], nearest, 0)
}

# Slopes are judged where the number of bends is right.
judge <- function(series) {
  fit <- suppressMessages(do.call(vsbt, c(list(series$x), series$args)))
  found <- vsbt_changes(fit)
  trends <- vsbt_trends(fit)
  is_quiet <- is.null(series$slopes)
  score <- function(cuts) {
    if (is_quiet) length(cuts) > 0 else detection_f1(series$changes, cuts, series$margin)
  }
  is_judged <- !is_quiet && nrow(found) == length(series$changes) && all(trends$basis == "change")
  truth <- if (is_judged) series$slopes
  data.frame(
    vsbt = score(found$index), segmented = if (has_peer) score(segmented_bends(series)) else NA,
    found = nrow(found), as_level = sum(grepl("level", found$kind)),
    slopes = is_judged * nrow(trends), covered = sum(trends$lower <= truth & truth <= trends$upper)
  )
}

means_of <- function(scenarios) {
  means <- lapply(scenarios, function(draw) {
    colMeans(seeded_rows(settings$seeds, function() judge(draw())))
  })
  data.frame(series = names(scenarios), do.call(rbind, means), row.names = NULL)
}

bending <- means_of(bends)
quiet <- means_of(c(straight_lines, curves))
report(settings, "detection", bending[c("series", "vsbt", "segmented")])
report(settings, "false-alarms", quiet[c("series", "vsbt", "segmented")])
report(settings, "slopes", data.frame(
  series = bending$series, told_as_level = bending$as_level / bending$found,
  coverage = bending$covered / bending$slopes
))
report(settings, "requirements", rbind(
  requirement("F1, mean", mean(bending$vsbt), 0.88),
  requirement("F1, worst", min(bending$vsbt), 0.75),
  requirement("told as level", sum(bending$as_level) / sum(bending$found), highest = 0.1),
  requirement("coverage of slopes", sum(bending$covered) / sum(bending$slopes), 0.88, 0.99),
  requirement("straight lines", max(quiet$vsbt[seq_along(straight_lines)]), highest = 0.05)
))
report_machine(settings, "segmented")
