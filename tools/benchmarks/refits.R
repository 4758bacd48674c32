# Do the probabilities hold up on real series? Each is fitted again with a tenth of its rows hidden,
# and a change comes back if the refit has one inside its bounds or within 3 rows of them.
#
#   Rscript tools/benchmarks/refits.R --data=FOLDER [--refits=5] [--out=FOLDER]
#
# The data folder is that of real.R.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("refits", folder, list(data = "", refits = 5))
if (!nzchar(settings$data)) stop("Give the folder of the series as --data=FOLDER.", call. = FALSE)

real <- file.path(settings$data, "real")
sets <- list(
  short = read_short(settings$data), latency = read_labelled(real, "latency"),
  signals = read_labelled(real, "signals"), quake = read_columns(real, "quake", 1),
  gaze = read_columns(real, "gaze", 1)
)

changes_of <- function(x) vsbt_changes(suppressMessages(suppressWarnings(vsbt(x))))

# A row for each change, with the share of the refits in which it comes back.
refit_changes <- function(series, name) {
  x <- series$x
  found <- changes_of(x)
  set.seed(length(x))
  returns <- vapply(seq_len(settings$refits), function(refit) {
    has_partner(found, changes_of(replace(x, sample(length(x), round(length(x) / 10)), NA)))
  }, logical(nrow(found)))
  data.frame(
    series = rep(name, nrow(found)), is_sure = found$probability > 0.95, main = found$main,
    back = rowMeans(matrix(returns, ncol = settings$refits))
  )
}

summarise_changes <- function(rows) {
  sure <- rows[rows$is_sure, ]
  data.frame(
    changes = nrow(rows), sure = mean(rows$is_sure), sure_come_back = mean(sure$back),
    mean_of_series = mean(tapply(sure$back, sure$series, mean)),
    others_come_back = mean(rows$back[!rows$is_sure])
  )
}

returns <- do.call(rbind, lapply(names(sets), function(set) {
  own <- sets[[set]]
  rows <- parallel_rows(names(own), function(name) refit_changes(own[[name]], name), FALSE)
  rbind(
    data.frame(set, which = "all", summarise_changes(rows)),
    data.frame(set, which = "main", summarise_changes(rows[rows$main, ]))
  )
}))
report(settings, "returns", returns)

case <- paste(returns$set, returns$which)
stays_sure <- case %in% c("latency main", "gaze main")
report(settings, "requirements", rbind(
  requirement(
    paste("come back:", case), returns$sure_come_back, ifelse(returns$which == "main", 0.92, 0.85)
  ),
  requirement(paste("sure:", case[stays_sure]), returns$sure[stays_sure], 0.7)
))
report_machine(settings)
