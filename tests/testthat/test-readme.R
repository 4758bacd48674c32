skip_on_cran()

test_that("the README's example prints what it shows", {
  readme <- test_path("..", "..", "README.md")
  skip_if_not(file.exists(readme), "the README is not beside the tests")
  lines <- readLines(readme)
  lines <- lines[-seq_len(match("```r", lines))]
  example <- lines[seq_len(match("```", lines) - 1)]
  withr::local_pdf(NULL)
  code <- parse(text = example)
  printed <- capture.output(source(exprs = code, local = new.env(), print.eval = TRUE))
  expect_identical(sub("^#> ?", "", grep("^#>", example, value = TRUE)), printed)
})
