# Saves fits under the present format for tests/testthat/test-saved.R. Run it once for each format.
#
#   Rscript tools/save-fits.R

source(file.path("tools", "setup.R"))
use_checkout(".")
library(vsbt)

record <- function(fit, newdata = NULL) {
  list(
    fit = fit, changes = vsbt_changes(fit), segments = vsbt_segments(fit), tree = vsbt_tree(fit),
    paper_probability = vsbt_probability(fit, "paper"), coefficients = coef(fit),
    newdata = newdata, forecast = predict(fit, h = 3, newdata = newdata)
  )
}

set.seed(1)
x <- vsbt_simulate(c(40, 40, 40), list(list(ar = 0.5), list(ar = 0.5, intercept = 3)))
table <- data.frame(day = as.Date("2024-01-01") + 0:119, price = runif(120, 1, 2))
table$sales <- replace(x + 3 * log(table$price) + 2 * (0:119 %% 7 > 4), c(9, 60), c(NA, 40))
saved <- list(
  record(vsbt(ts(x + 30 * (1:120 > 100), start = 1901))),
  record(vsbt(sales ~ log(price), table, trend = TRUE), data.frame(price = 1:3)),
  record(vsbt_paper(x, max_depth = 2))
)

version <- saved[[1]]$fit$format_version
file <- file.path("tests", "testthat", "fits", sprintf("format-%d.rds", version))
if (file.exists(file)) stop(file, " exists, and must stay as it was released.", call. = FALSE)
dir.create(dirname(file), showWarnings = FALSE)
saveRDS(saved, file, compress = "xz")
