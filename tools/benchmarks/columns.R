# Do more columns give better main changes? Two labelled sets and simulated machines, beside ecp.
#
#   Rscript tools/benchmarks/columns.R --data=FOLDER [--seeds=30] [--peers=true] [--peer_series=5]
#                                      [--out=FOLDER]
#
# The data folder is as for real.R. ecp is slow, so it gets only the shortest series of each set.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
defaults <- list(data = "", seeds = 30, peers = TRUE, peer_series = 5)
settings <- start_benchmark("columns", folder, defaults)
if (!nzchar(settings$data)) stop("Give the folder of the series as --data=FOLDER.", call. = FALSE)
for (file in c("scenarios-field.R", "scenarios-columns.R")) source(file.path(folder, file))
peers <- available_peers(if (settings$peers) "ecp" else character())

real <- file.path(settings$data, "real")
sets <- c(
  lapply(c(quake = "quake", gaze = "gaze"), read_columns, folder = real),
  lapply(machine_changes, function(draw) {
    lapply(seq_len(settings$seeds), function(seed) {
      set.seed(seed)
      series <- draw()
      c(series, list(marks = list(series$changes)))
    })
  })
)

main_of <- function(changes) changes$index[changes$main]

ecp_changes <- function(x) {
  rows <- which(stats::complete.cases(x))
  set.seed(1)
  rows[utils::head(ecp::e.divisive(scale(x[rows, ]))$estimates[-1], -1) - 1]
}

scores <- do.call(rbind, lapply(names(sets), function(set) {
  lengths <- vapply(sets[[set]], function(series) nrow(series$x), 0)
  is_sampled <- rank(lengths, ties.method = "first") <= settings$peer_series & length(peers) > 0
  rows <- parallel_rows(seq_along(lengths), batches = FALSE, function(place) {
    series <- sets[[set]][[place]]
    changes <- vsbt_changes(vsbt(series$x))
    found <- list(
      vsbt = main_of(changes), "every change" = changes$index,
      "first column" = main_of(vsbt_changes(vsbt(series$x[, 1])))
    )
    if (is_sampled[place]) {
      found[c("vsbt, sample", "ecp, sample")] <- list(found$vsbt, ecp_changes(series$x))
    }
    data.frame(method = names(found), t(vapply(found, function(index) {
      c(
        series = 1, changes = length(index),
        covering = covering(series$marks, index, lengths[place]),
        f1 = f1_score(series$marks, index, lengths[place], series$margin)
      )
    }, numeric(4))))
  })
  sums <- rowsum(rows[-1], rows$method, reorder = FALSE)
  data.frame(set, method = rownames(sums), sums[-1] / sums$series, row.names = NULL)
}))
report(settings, "scores", scores)

score <- function(set, method, measure) scores[scores$set == set & scores$method == method, measure]
lead <- function(measure) score("quake", "vsbt", measure) - score("quake", "first column", measure)
report(settings, "requirements", rbind(
  requirement("quake covering", score("quake", "vsbt", "covering"), 0.77),
  requirement("quake F1", score("quake", "vsbt", "f1"), 0.64),
  requirement("quake, lead over one column", min(lead("covering"), lead("f1")), 0),
  requirement("gaze F1", score("gaze", "vsbt", "f1"), 0.78)
))
report_machine(settings, peers)
