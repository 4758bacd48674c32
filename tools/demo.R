# Installs vsbt with whatever it lacks, segments the flow of the Nile, and writes the plot.
#
#   Rscript tools/demo.R [nile.png]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
root <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))
source(file.path(root, "tools", "setup.R"))
# Without the debugging symbols, which are nearly all of its size.
install_vsbt(root, flags = "--strip")

library(vsbt)
fit <- vsbt(Nile)
print(fit)

picture <- c(commandArgs(trailingOnly = TRUE), "nile.png")[1]
ggplot2::ggsave(picture, ggplot2::autoplot(fit), width = 7, height = 5, dpi = 150)
cat("\nThe plot is in ", normalizePath(picture), "\n", sep = "")
