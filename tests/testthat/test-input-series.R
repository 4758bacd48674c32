test_that("a plain vector is kept as it is, and a series is not read twice", {
  series <- as_series(c(a = 1, b = NaN, c = 3, d = 1e308, e = 1e308))
  expect_identical(series$value, c(1, NA, 3, 1e308, 1e308))
  expect_false(any(is.nan(series$value)))
  expect_identical(series$time, 1:5)
  expect_identical(as_series(series), series)
})

test_that("whatever stands for numbers is read as numbers", {
  skip_on_cran()
  forms <- list(
    c(TRUE, FALSE, NA, TRUE), as.difftime(c(1, 0, NA, 1), units = "mins"), I(c(1L, 0L, NA, 1L)),
    c(" 1", "0.0 ", "", "+1e0"), factor(c("1", "0", "NA", "1")), array(c(1, 0, NA, 1)),
    c("1", "\u22120", NA, "1")
  )
  for (form in forms) expect_identical(as_series(form)$value, c(1, 0, NA, 1))
  skip_if_not_installed("bit64")
  big <- bit64::as.integer64(c(3e10, 1e10, 2e10))
  series <- suppressMessages(as_series(data.frame(time = big, y = big), xreg = big))
  for (part in series[c("value", "time", "xreg")]) expect_identical(as.vector(part), 1e10 * 1:3)
})

test_that("names that are dates are the times", {
  days <- dates_from("2021-03-01", 4)
  counts <- c(3, 1, 4, 2)
  named <- stats::setNames(counts, days)
  for (form in list(table(rep(days, counts)), tapply(counts, days, sum), named, cbind(named))) {
    expect_equal(as_series(form)[c("value", "time")], list(value = counts, time = days))
  }
  expect_equal(as_series(named, time = 5:8)$time, 5:8)
})

test_that("a ts keeps its times and periods, also as a table or in a formula", {
  expected <- as_series(Seatbelts[, "drivers"])[c("value", "time", "tsp", "periods")]
  expect_equal(expected$periods, 12)
  expect_equal(expected$tsp, tsp(Seatbelts))
  drivers <- Seatbelts[, "drivers"]
  forms <- list(
    as_series(Seatbelts, value = "drivers", xreg = "law"),
    as_series(drivers ~ law, data = Seatbelts), as_series(drivers ~ 1)
  )
  for (series in forms) expect_equal(series[names(expected)], expected)
  expect_equal(as_series(ts(c(3, 1, 4), start = 200001))$time, 200001:200003)
  two_seasons <- structure(ts(1:9, frequency = 168), msts = c(24, 168))
  expect_equal(as_series(two_seasons)$periods, c(24, 168))
  expect_null(as_series(Nile, time = dates_from("2021-01-01", 100))$tsp)
})

test_that("columns that are neither time nor value are passed over", {
  date <- dates_from("2021-01-01", 5)
  y <- c(3, 1, 4, 1, 5)
  tables <- list(
    data.frame(X = 1:5, date, y), data.frame(X = c(2L, 3L, 7L, 8L, 9L), date, y),
    data.frame(site = "a", y, checked = TRUE, date = format(date), X = NA, note = ""),
    data.frame(date, year = 2021, month = 1, y), data.frame(y, row.names = format(date))
  )
  expected <- list(value = y, time = date, name = "y")
  for (table in tables) expect_equal(as_series(table)[names(expected)], expected)
  expect_equal(as_series(data.frame(X = 1:5, y))$calendar$kind, "index")
  expect_equal(as_series(data.frame(y, time = 11:15))$time, 11:15)
  expect_equal(as_series(data.frame(y, when = 1991:1995))$time, 1991:1995)
  expect_equal(as_series(data.frame(y, time_s = 1:5 / 2))$time, 1:5 / 2)
  expect_equal(as_series(data.frame(y, period = "before"))$calendar$kind, "index")
  expect_equal(as_series(data.frame(time = y))$value, y)
  expect_equal(as_series(data.frame(date, time = y))$value, y)
  expect_equal(as_series(data.frame(y), time = date)$time, date)
})

test_that("a byte-order mark is no part of a name", {
  for (name in c("\ufeffyear", "X.U.FEFF.year", "\u00ef..year", "X...year")) {
    table <- stats::setNames(data.frame(c(1, 2, 3), c(5, 4, 6)), c(name, "y"))
    expect_equal(as_series(table)$time_name, "year")
    expect_equal(as_series(table, time = name), as_series(table, time = "year"))
  }
})

test_that("a file read in the wrong way is noticed", {
  semicolons <- c("year;y", paste0(1991:1995, ";", 1:5, ",5"))
  expect_equal(as_series(read.csv2(text = semicolons))$value, 1:5 + 0.5)
  expect_refusal(as_series(read.csv(text = semicolons)), "1991;1", "read.csv2()")
  commas <- c("date,y", paste0("2021-01-0", 1:5, ",", 1:5))
  expect_refusal(as_series(read.csv2(text = commas)), "2021-01-01,1", "read.csv()")
  expect_refusal(as_series(read.csv(text = c("Sales,", commas))), "row 1", "skip =")
  expect_warning(as_series(read.csv(text = commas[-1])), "header = FALSE", class = "vsbt_warning")
})

test_that("a time and a value joined by a comma are not one decimal number", {
  flow <- c(1120, 1160, 963, 1210, 1160, 813)
  files <- list(
    c("year,flow", paste0(1877:1882, ",", flow)), c("flow,year", paste0(flow, ",", 1877:1882)),
    c("time,flow", paste0(1:6, ",", flow)), c("when,flow", paste0(1877:1882, ",", flow / 100))
  )
  for (file in files) expect_refusal(as_series(read.csv2(text = file)), "one column", "read.csv()")
  for (lone in list(flow / 7, 1877:1882, 1877:1882 + 0.5, 1.01 * 1:6, flow > 1000)) {
    expect_equal(as_series(data.frame(time.taken = lone))$value, as.double(lone))
  }
  expect_refusal(as_series(read.csv2(text = "year,flow")), "empty")
})

test_that("headings among the rows are named as the cause", {
  rows <- paste0(1991:1999, ",", 9:1)
  for (top in list(c("Report,", ",", "year,y"), c("sep=,", "year,y"), c("year,y", "-,m3"))) {
    expect_refusal(as_series(read.csv(text = c(top, rows))), "words, not data", "skip =")
  }
  expect_refusal(as_series(read.csv(text = c("year,y", rows), header = FALSE)), "header = TRUE")
  text <- read.csv(text = c("site,year,y", paste0("a,", rows)), colClasses = "character")
  expect_equal(as_series(text)$value, 9:1)
})

test_that("a point that may mark thousands is not guessed", {
  file <- c("year;y", "1871;1.120", "1872;963", "1873;1.210")
  expect_refusal(as_series(read.csv2(text = file)), "\"1.120\" in row 1", "thousands")
  expect_equal(as_series(c("1.120", "2", "3.210"))$value, c(1.12, 2, 3.21))
})

test_that("columns that cannot be used are named", {
  table <- data.frame(year = 2021, month = 1:5, y = c(3, 1, 4, 1, 5))
  no_year <- cbind(table[-1], day = 1)
  expect_refusal(as_series(no_year), "`month`, `day`", "value = \"y\"", "paste(")
  expect_refusal(as_series(table, value = "z"), "\"z\"", "`year`, `month`, `y`")
  expect_refusal(as_series(table, value = 3), "name of a column")
  expect_refusal(as_series(table, value = "y", time = "y"), "is the value")
  expect_refusal(as_series(cbind(table, table), value = "y"), "several columns")
  expect_refusal(as_series(data.frame(a = letters, b = LETTERS)), "no column of numbers")
  expect_refusal(as_series(data.frame(X = 1:5, year = 1:5, y = NA)), "`y` are missing")
  expect_refusal(as_series(table[0, ]), "empty")
  expect_refusal(as_series("sales.csv"), "one string", "read.csv()")
  expect_refusal(as_series(as.matrix(table)), "3 columns", "as.data.frame()")
  expect_refusal(as_series(1:5, value = "y"), "not a table")
  expect_refusal(as_series(1:5, data = table), "only with a formula")
  expect_refusal(as_series(dates_from("2021-01-01", 5)), "time =")
})

test_that("only rows with no time and no value are left out", {
  table <- data.frame(year = c(1991:1992, NA, 1993:1995, NA), y = c(3, 1, NA, 4, 1, NA, NA))
  expect_message(series <- as_series(table, xreg = 1:7), class = "vsbt_message_empty_rows")
  expect_equal(series$value, c(3, 1, 4, 1, NA))
  expect_equal(series$xreg[, 1], c(1, 2, 4, 5, 6))
  expect_length(as_series(table["y"])$value, 7)
  expect_length(as_series(table["y"], time = 1:7)$value, 7)
})

test_that("a tsibble gives its index, and must hold one series", {
  withr::local_timezone("UTC")
  skip_if_not_installed("tsibble")
  long <- tsibble::tsibble(
    shop = rep(1:2, each = 4), n = rep(5:8, 2), y = sin(1:8), key = "shop", index = "n"
  )
  expect_refusal(as_series(long), "`shop`", "vsbt_many()")
  expect_equal(as_series(long[5:8, ])[c("value", "time")], list(value = sin(5:8), time = 5:8))
})
