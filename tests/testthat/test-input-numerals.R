read_text <- function(...) as_series(c(...))$value

test_that("grouped digits are read where the marks leave no doubt", {
  values <- c(1015.7, -963.25, 2000, NA, 1234567.5)
  for (marks in list(c(".", ","), c(",", "."), c(" ", ","), c("\u00a0", "."), c("'", "."))) {
    text <- prettyNum(as.character(values), big.mark = "_")
    text <- gsub("_", marks[1], chartr(".", marks[2], text), fixed = TRUE)
    expect_equal(read_text(text), values, label = text[1])
  }
  expect_equal(read_text("1.015.000", "2.500", "7"), c(1015000, 2500, 7))
  expect_equal(read_text("12,34,567", "2,500", "7"), c(1234567, 2500, 7))
  expect_equal(read_text("1 015", "2 500", "7"), c(1015, 2500, 7))
})

test_that("a file with grouped digits gives the fit of its numbers", {
  flow <- as.double(Nile) + 0.7
  text <- formatC(flow, format = "f", digits = 1, big.mark = ".", decimal.mark = ",")
  table <- read.csv2(text = c("year;flow", paste0(1871:1970, ";", text)))
  expected <- vsbt_segments(vsbt(flow, time = 1871:1970))
  expect_equal(vsbt_segments(vsbt(table)), expected)
  expect_equal(vsbt_segments(vsbt(flow ~ 1, table)), expected)
  expect_equal(unname(as_series(rev(flow), xreg = table["flow"])$xreg[, 1]), flow)
})

test_that("marks that are in doubt are not guessed, and the cures that are named work", {
  cured <- function(x, cures) {
    for (cure in cures) {
      expect_refusal(as_series(x), cure)
    }
    for (cure in cures) x <- eval(str2lang(cure))
    as_series(x)$value
  }
  decimal <- "chartr(\",\", \".\", x)"
  points <- "gsub(\".\", \"\", x, fixed = TRUE)"
  expect_equal(cured(c("1,120", "963", "1,210"), "gsub(\",\", \"\", x)"), c(1120, 963, 1210))
  expect_equal(cured(factor(c("1,5", "2", "1,25")), decimal), c(1.5, 2, 1.25))
  expect_equal(cured(c("1.120", "963,5", "1.210"), c(points, decimal)), c(1120, 963.5, 1210))
  expect_equal(cured(c("1.120", "963", "1.210"), points), c(1120, 963, 1210))
  expect_refusal(read_text("1.015,7", "1,015.7", "3"), "row 1", "one decimal mark")
  expect_refusal(read_text("1.015,7", "2", "n/a"), "\"n/a\" in row 3")
  expect_refusal(read_text("1.01,7", "2", "3"), "row 1")
  expect_refusal(read_text(paste(1:6, c(963, 845, 901, 877, 950, 812))), "row 1")
})

test_that("points that could all mark thousands give a warning", {
  expect_warning(value <- read_text("1.619", "2.400", "12.380"), class = "vsbt_warning_values")
  expect_equal(value, c(1.619, 2.4, 12.38))
  expect_silent(read_text("1.619", "0.400", "12.380"))
})
