test_that("an R Markdown report knits to HTML with no stray output", {
  skip_if_not_installed("callr")
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  skip_unless_installed()
  folder <- withr::local_tempdir()
  writeLines(c(
    "---", "title: The Nile", "output: html_fragment", "---",
    "```{r}", "library(vsbt)", "fit <- vsbt(Nile)", "fits <- vsbt_many(list(Nile, Nile))", "```",
    "```{r}", "knitr::kable(tidy(fit))", "```",
    "```{r}", "plot(fit)", "autoplot(forecast(fit))", "```"
  ), file.path(folder, "report.Rmd"))
  console <- file.path(folder, "console.txt")
  report <- callr::r(
    function(folder) rmarkdown::render(file.path(folder, "report.Rmd"), quiet = TRUE),
    list(folder),
    stdout = console, stderr = "2>&1"
  )
  html <- readLines(report)
  expect_match(html, ">1898</td>", fixed = TRUE, all = FALSE)
  expect_length(grep("<img", html), 2)
  expect_length(grep("##", html), 0)
  expect_length(readLines(console), 0)
})

test_that("library(vsbt) leaves ggplot2 and future unloaded until they are needed", {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_unless_installed()
  loaded <- callr::r(function() {
    library(vsbt)
    utils::capture.output(print(vsbt::vsbt(Nile)))
    loadedNamespaces()
  })
  expect_equal(intersect(loaded, c("vsbt", "ggplot2", "patchwork", "future")), "vsbt")
})
