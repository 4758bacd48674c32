# Lints all the R code by the rules in .lintr.

# To tell a misspelt name from one defined in another file, lintr must see the definitions.
# It needs no compiled code, so the warning that there is none is dropped.
suppressWarnings(pkgload::load_all(compile = FALSE, quiet = TRUE))
shared <- c(
  "common.R", "scenarios.R", "scenarios-field.R", "metrics.R", "peers.R", "compare.R", "timing.R",
  "peers-markov.R"
)
for (file in file.path("tools", c("setup.R", file.path("benchmarks", shared)))) source(file)

files <- list.files(
  c("R", "tests", "tools", "vignettes", ".ci"), "[.](R|Rmd)$",
  recursive = TRUE, full.names = TRUE
)
problems <- 0
for (file in setdiff(files, "R/RcppExports.R")) {
  lints <- lintr::lint(file)
  for (lint in lints) {
    cat(sprintf("%s:%d: [%s] %s\n", file, lint$line_number, lint$linter, lint$message))
  }
  problems <- problems + length(lints)
}
cat(sprintf("Lints: %d in %d files.\n", problems, length(files)))
quit(status = as.integer(problems > 0))
