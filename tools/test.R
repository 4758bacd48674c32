# Installs whatever is missing, then tests the checkout, compiled into a temporary library.
#
#   Rscript tools/test.R [pattern of test files]
#
# The slow tests, which skip_on_cran() keeps out of R CMD check, are run too.
# With VSBT_STRICT=true, as in .ci/run, a test that is skipped counts as failed.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
root <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))
source(file.path(root, "tools", "setup.R"))

install_test_packages(root)
use_checkout(root)

# A copy, because testthat deletes the snapshots of tests that it skips.
parts <- file.path(root, c("tests", "README.md"))
invisible(file.copy(parts, tempdir(), recursive = TRUE, copy.mode = FALSE))
pattern <- commandArgs(trailingOnly = TRUE)
Sys.setenv(NOT_CRAN = "true")
results <- as.data.frame(testthat::test_dir(
  file.path(tempdir(), "tests", "testthat"),
  filter = if (length(pattern) > 0) pattern[1],
  reporter = testthat::SummaryReporter$new(show_praise = FALSE, omit_dots = TRUE),
  package = "vsbt", load_package = "installed", stop_on_failure = FALSE
))

is_strict <- Sys.getenv("VSBT_STRICT") == "true"
failed <- results$failed > 0 | results$error | (is_strict & results$skipped)
passed <- !failed & !results$skipped
cat(sprintf("%d expectations met; %d tests skipped.\n", sum(results$passed), sum(results$skipped)))
cat(sprintf("%d passed, %d failed\n", sum(passed), sum(failed)))
quit(status = as.integer(any(failed) || !any(passed)))
