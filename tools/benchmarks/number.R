# With the number of changes given, are the breaks of the US real interest rate Bai and Perron's?
#
#   Rscript tools/benchmarks/number.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(folder, "common.R"))
settings <- start_benchmark("number", folder, list())

published <- list(79, c(47, 79), c(24, 47, 79))
has_data <- length(available_peers("strucchange")) > 0
rows_off <- vapply(published, function(breaks) {
  if (!has_data) {
    return(NA_real_)
  }
  fit <- vsbt::vsbt(strucchange::RealInt, n_changes = length(breaks))
  max(abs(vsbt::vsbt_changes(fit)$index - breaks))
}, 0)
measures <- paste("RealInt: rows from", vapply(published, toString, ""))
report(settings, "requirements", requirement(measures, rows_off, highest = 4))
