# Run by speed.R in a fresh process, with this folder and a saved series as arguments.
# Prints the peak bytes that reading and fitting the series add (Linux only), then the fit's size.

arguments <- commandArgs(trailingOnly = TRUE)
source(file.path(arguments[1], "common.R"))
resident_bytes <- function(field) {
  1024 * as.numeric(sub(" kB", "", system_field("/proc/self/status", field)))
}

invisible(vsbt::vsbt(datasets::Nile)) # loads the code, which is not what is measured
before <- resident_bytes("VmRSS")
fit <- vsbt::vsbt(readRDS(arguments[2]))
invisible(list(vsbt::vsbt_probability(fit), vsbt::vsbt_changes(fit)))
cat(resident_bytes("VmHWM") - before, utils::object.size(fit), sep = "\n")
