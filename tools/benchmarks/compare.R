# vsbt and the peers of peers.R on the same series. A series is a list, as in scenarios.R.

# Each finder takes a series and returns a data frame with the `index` of each change.
# The peers see the values only. Those that are `slow` get only the first `peer_seeds` seeds.
load_methods <- function(settings, names, offered = peer_methods) {
  asked <- if (settings$peers) offered[names] else list()
  packages <- unique(vapply(asked, `[[`, "", "package"))
  installed <- available_peers(packages)
  peers <- lapply(Filter(function(peer) peer$package %in% installed, asked), function(peer) {
    list(
      find = function(series) data.frame(index = as.integer(peer$find(series$x))),
      seeds = min(settings$seeds, if (isTRUE(peer$slow)) settings$peer_seeds)
    )
  })
  ours <- list(seeds = settings$seeds, find = function(series) {
    vsbt::vsbt_changes(do.call(vsbt::vsbt, c(list(series$x), series$args)))
  })
  structure(c(list(vsbt = ours), peers), packages = packages)
}

# A method that fails has found nothing; the failures are counted.
attempt <- function(method, series) {
  found <- tryCatch(suppressWarnings(method$find(series)), error = function(error) NULL)
  list(changes = found, index = as.integer(found$index), failed = is.null(found))
}

# Every method on every case, a process each, since their times differ a thousandfold.
score_all <- function(cases, methods, score) {
  grid <- expand.grid(case = cases, method = names(methods), stringsAsFactors = FALSE)
  parallel_rows(split(grid, seq_len(nrow(grid))), batches = FALSE, function(job) {
    data.frame(job, score(job$case, methods[[job$method]]), row.names = NULL)
  })
}

# A row for each scenario, method and seed. `judged` holds vsbt's changes: the probability of
# each, the width of its bounds, and whether a true change lies within the margin of those.
score_scenarios <- function(scenarios, methods) {
  score_all(names(scenarios), methods, function(scenario, method) {
    do.call(rbind, lapply(seq_len(method$seeds), function(seed) {
      set.seed(seed)
      series <- scenarios[[scenario]]()
      margin <- c(series$margin, 5)[1]
      found <- attempt(method, series)
      is_true <- function(lower, upper) {
        any(lower - margin <= series$changes & series$changes <= upper + margin)
      }
      judged <- data.frame(
        probability = as.double(found$changes$probability),
        width = as.double(found$changes$upper - found$changes$lower + 1),
        true = as.logical(Map(is_true, found$changes$lower, found$changes$upper))
      )
      data.frame(
        alarm = length(found$index) > 0, f1 = detection_f1(series$changes, found$index, margin),
        regimes = max(1, found$changes$to), failed = found$failed, judged = I(list(judged))
      )
    }))
  })
}

# The mean of `column`, cases by methods.
mean_by_case <- function(scores, column, cases) {
  groups <- list(factor(scores$case, cases), factor(scores$method, unique(scores$method)))
  tapply(scores[[column]], groups, mean)
}

report_by_case <- function(settings, part, means) {
  report(settings, part, data.frame(series = rownames(means), means, check.names = FALSE))
}

# The sum of `values`, one for each row of `scores`, for each method.
sum_by_method <- function(scores, values) {
  c(rowsum(as.integer(values), scores$method, reorder = FALSE))
}

# Reports the false alarms and the detection of each scenario. Returns their means for each method.
report_scenarios <- function(settings, scores, quiet, changing) {
  alarms <- mean_by_case(scores, "alarm", names(quiet))
  detection <- mean_by_case(scores, "f1", names(changing))
  report_by_case(settings, "false-alarms", alarms)
  report_by_case(settings, "detection", detection)
  data.frame(
    method = colnames(alarms), seeds = sum_by_method(scores, scores$case == names(quiet)[1]),
    false_alarms = colMeans(alarms), worst_false_alarms = apply(alarms, 2, max),
    detection_f1 = colMeans(detection), worst_f1 = apply(detection, 2, min),
    failures = sum_by_method(scores, scores$failed), row.names = NULL
  )
}
