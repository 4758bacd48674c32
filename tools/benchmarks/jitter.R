# Does any answer hang on the last digit? Each real series is fitted as it is and with jitter, and
# the sure changes of each fit are sought in the other.
#
#   Rscript tools/benchmarks/jitter.R --data=FOLDER [--digits=9] [--columns=false] [--out=FOLDER]
#
# The jitter's deviation is 10^-digits of the series'. The data folder is that of real.R, with the
# sets servers, quake and gaze too. Of the last two, only the first column is fitted, unless
# `--columns=true`.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("jitter", folder, list(data = "", digits = 9, columns = FALSE))
if (!nzchar(settings$data)) stop("Give the folder of the series as --data=FOLDER.", call. = FALSE)

sets <- c(
  short = "tcpd", latency = "real/latency", signals = "real/signals", servers = "real/servers",
  quake = "real/quake", gaze = "real/gaze"
)

read_values <- function(file) {
  table <- utils::read.csv(file)
  if ("value" %in% names(table)) {
    return(table$value)
  }
  if (settings$columns) as.matrix(table) else table[[1]]
}

with_jitter <- function(x) {
  spread <- apply(as.matrix(x), 2, stats::sd, na.rm = TRUE)
  x + stats::rnorm(length(x)) * rep(spread, each = NROW(x)) * 10^-settings$digits
}

compare_fits <- function(file) {
  x <- read_values(file)
  set.seed(length(x))
  found <- lapply(list(x, with_jitter(x)), function(x) vsbt_changes(suppressWarnings(vsbt(x))))
  sure <- lapply(found, function(changes) changes[changes$probability > 0.95, ])
  partnered <- Map(has_partner, sure, rev(found))
  data.frame(
    series = sub("[.]csv.*", "", basename(file)), sure = length(unlist(partnered)),
    partnered = sum(unlist(partnered)),
    share = min(1, vapply(partnered, mean, 0), na.rm = TRUE)
  )
}

partners <- do.call(rbind, lapply(names(sets), function(set) {
  files <- list.files(file.path(settings$data, sets[[set]]), "[.]csv", full.names = TRUE)
  rows <- parallel_rows(files, compare_fits, batches = FALSE)
  worst <- rows[which.min(rows$share), ]
  data.frame(
    set,
    series = nrow(rows), sure_changes = sum(rows$sure),
    with_partner = sum(rows$partnered) / sum(rows$sure),
    worst_series = if (worst$share < 1) worst$series else "", worst_share = worst$share
  )
}))
report(settings, "partners", partners)
report(settings, "requirements", requirement(
  paste(partners$set, "worst share with a partner"), partners$worst_share, 0.95
))
report_machine(settings)
