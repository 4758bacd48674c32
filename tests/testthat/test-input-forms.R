# Input as people have it, end to end through vsbt().

y <- step_at_43()
dates <- dates_from("2021-03-01", 80)

expect_step <- function(fit, time = 43L) {
  expect_equal(vsbt_changes(fit)$index, 43)
  expect_equal(vsbt_changes(fit)$time, time)
}

printed <- function(fit) paste(utils::capture.output(print(fit)), collapse = "\n")

test_that("base containers give the same changes, in their own times", {
  clean <- vsbt(y)
  expect_step(clean)
  expect_step(vsbt(as.integer(round(100 * y))))
  expect_step(vsbt(scale(y)))
  expect_step(vsbt(y ~ 1))
  expect_step(vsbt(ts(y, start = 1901)), 1943)
  expect_step(vsbt(y, dates), dates[43])
  expect_step(vsbt(y ~ 1, data.frame(dates, y)), dates[43])
  expect_equal(vsbt_probability(vsbt(data.frame(y))), vsbt_probability(clean))
  paper_index <- vsbt_changes(vsbt_paper(y, max_depth = 1))$index
  expect_length(paper_index, 1)
  paper <- vsbt_paper(data.frame(dates, y), max_depth = 1)
  expect_equal(vsbt_changes(paper)$time, dates[paper_index])
})

test_that("other packages' containers do too, with the time zone kept", {
  skip_on_cran()
  withr::local_timezone("UTC")
  for (package in c("zoo", "xts", "tibble", "data.table", "tsibble")) skip_if_not_installed(package)
  hours <- as.POSIXct("2021-03-01", tz = "Australia/Sydney") + 3600 * 0:79
  for (time in list(dates, hours)) {
    forms <- list(
      zoo::zoo(y, time), xts::xts(y, time), tibble::tibble(time, y),
      data.table::data.table(y, time), tsibble::tsibble(time = time, y = y, index = "time")
    )
    for (form in forms) expect_step(vsbt(form), time[43])
  }
  months <- zoo::as.yearmon(2000 + 0:79 / 12)
  expect_step(vsbt(zoo::zoo(y, months)), months[43])
  weeks <- tsibble::yearweek(dates[1]) + 0:79
  expect_step(vsbt(tsibble::tsibble(week = weeks, y = y, index = "week")), weeks[43])
})

test_that("a time column and a value column need no argument, and rivals are listed", {
  expect_step(vsbt(data.frame(dates, y)), dates[43])
  expect_step(vsbt(data.frame(y, dates)), dates[43])
  expect_step(vsbt(data.frame(flow = y, Year = 1901:1980)), 1943L)
  rivals <- data.frame(dates, y, z = rev(y), paid = dates + 30)
  expect_refusal(vsbt(rivals[1:3]), "`y`, `z`", "value =", "time =")
  expect_refusal(vsbt(rivals[2:3]), "`y`, `z`", "value =", "time =")
  expect_refusal(vsbt(rivals[-3]), "`dates`, `paid`", "value =", "time =")
  expect_step(vsbt(rivals, value = "y", time = "paid"), dates[43] + 30)
})

test_that("times as text or factor are parsed, unless day and month are ambiguous", {
  skip_on_cran()
  formats <- c("%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%e %b %Y", "%d/%m/%Y", "%m/%d/%Y")
  for (format in formats) {
    expect_step(vsbt(data.frame(on = factor(spell_dates(dates, format)), y)), dates[43])
  }
  months <- dates_from("2000-01-01", 80, "month")
  expect_step(vsbt(data.frame(on = format(months, "%Y-%m"), y)), months[43])
  quarters <- paste0(rep(2001:2020, each = 4), " Q", 1:4)
  expect_step(vsbt(data.frame(quarters, y)), as.Date("2011-07-01"))
  hours <- as.POSIXct("2021-03-01", tz = "UTC") + 3600 * 0:79
  expect_step(vsbt(data.frame(on = format(hours, "%FT%TZ"), y)), hours[43])
  expect_refusal(vsbt(data.frame(on = format(months, "%d/%m/%Y"), y)), "cannot be told apart")
})

test_that("rows out of order are sorted, with a message", {
  table <- data.frame(dates, y)
  expect_silent(clean <- vsbt(table))
  for (rows in list(80:1, withr::with_seed(1, sample(80)))) {
    expect_message(fit <- vsbt(table[rows, ]), "sorted", class = "vsbt_message_sorted")
    expect_equal(vsbt_changes(fit), vsbt_changes(clean))
  }
})

test_that("the first repeated time is named", {
  table <- data.frame(dates, y)[c(1:80, 12, 5), ]
  expect_match(capture_messages(vsbt(table))[1], "2021-03-12.*rows 12 and 81")
})

test_that("missing values keep their place", {
  skip_on_cran()
  tenth <- withr::with_seed(2, sample(setdiff(1:80, 43:44), 8))
  for (gaps in list(c(9, 20:22), 1:4, 76:80, 10:30, tenth)) {
    for (missing in c(NA, NaN)) {
      fit <- vsbt(replace(y, gaps, missing), dates)
      expect_step(fit, dates[43])
      expect_length(vsbt_probability(fit), 80)
      expect_match(printed(fit), paste(length(gaps), "missing"))
      forecast <- predict(fit, h = 2)
      expect_equal(forecast$time, dates[80] + 1:2)
      expect_lt(max(abs(forecast$mean - 16)), 1)
    }
  }
})

test_that("empty rows at the end of a table are ignored", {
  table <- read.csv(text = c("date,y,note", paste0(dates, ",", y, ","), ",,", ",,"))
  for (fit in list(vsbt(table), vsbt(y ~ 1, table), vsbt(table$y, table$date))) {
    expect_step(fit, dates[43])
    expect_equal(predict(fit)$time, dates[80] + 1)
  }
  expect_length(vsbt_probability(vsbt(table[-1])), 80)
})

test_that("forecasts continue months, business days and hours across daylight saving", {
  days <- dates_from("2021-03-01", 120)
  calendars <- list(
    dates_from("2015-02-01", 83, "month") - 1, days[as.POSIXlt(days)$wday %in% 1:5][1:83],
    as.POSIXct("2021-03-26", tz = "Europe/Berlin") + 3600 * 0:82
  )
  for (time in calendars) {
    fit <- vsbt(y, time[1:80])
    expect_step(fit, time[43])
    expect_false(grepl("uneven", printed(fit)))
    expect_equal(predict(fit, h = 3)$time, time[81:83])
  }
})

test_that("uneven times are taken in order, and a trend follows real time", {
  elapsed <- withr::with_seed(3, cumsum(sample(c(1, 1, 2, 30), 80, replace = TRUE)))
  time <- dates[1] + elapsed
  fit <- vsbt(y, time)
  expect_step(fit, time[43])
  expect_length(fitted(fit), 80)
  expect_match(printed(fit), "uneven")
  line <- vsbt(0.5 * elapsed + withr::with_seed(4, rnorm(80)), time)
  expect_equal(nrow(vsbt_changes(line)), 0)
  forecast <- predict(line, h = 1, newdata = data.frame(time = time[80] + 100))
  expect_lt(abs(forecast$mean - 0.5 * (elapsed[80] + 100)), 2)
})

test_that("numerals are read as their values, and other text is shown with its row", {
  text <- sprintf("%.4f", y)
  expected <- vsbt_segments(vsbt(as.numeric(text)))
  for (form in list(text, factor(text), data.frame(y = factor(text)))) {
    expect_equal(vsbt_segments(vsbt(form)), expected)
  }
  for (entry in c("1,5", "n/a")) {
    table <- data.frame(dates, y = replace(text, 17, entry))
    expect_refusal(vsbt(table), entry, "row 17")
    expect_refusal(vsbt(factor(table$y)), entry, "row 17")
    expect_refusal(vsbt(y ~ 1, table), entry, "row 17")
  }
})

test_that("what is not a series is refused by its cause", {
  expect_refusal(vsbt(replace(y, 5, -Inf)), "infinite", "row 5")
  expect_refusal(vsbt(rep(NA, 20)), "missing")
  expect_refusal(vsbt(numeric()), "length 0")
  expect_refusal(vsbt(as.list(y)), "list")
  expect_refusal(vsbt(y + 1i), "complex")
  expect_refusal(vsbt_paper(cbind(y, y)), "2 columns", "vsbt_many()")
  expect_refusal(vsbt_paper(EuStockMarkets), "4 columns", "vsbt_many()")
})

test_that("constant and short series have no change, or are too short", {
  skip_on_cran()
  fits <- list(vsbt(rep(0, 50)), vsbt(rep(7.1, 50)), vsbt(y, min_length = 41))
  for (fit in c(fits, lapply(3:5, function(n) vsbt(y[1:n])))) {
    expect_equal(nrow(vsbt_changes(fit)), 0)
    expect_true(all(is.finite(predict(fit, h = 2)$mean)))
  }
  for (short in list(1, c(1, 2), c(1, NA, NA, 2))) expect_refusal(vsbt(short), "at least 3")
  expect_refusal(vsbt(y[1:5], order = 5), "order")
})

test_that("odd column names work, and appear unchanged in messages and plots", {
  skip_on_cran()
  for (name in c("unit price", "d\u00e9bit", "{x} {.val y}", "100% %s %d")) {
    time_name <- paste("day of", name)
    table <- stats::setNames(data.frame(dates, y), c(time_name, name))
    fit <- vsbt(table)
    expect_step(fit, dates[43])
    labels <- autoplot(fit, panels = "series")$labels
    expect_equal(labels[c("x", "y")], list(x = time_name, y = name))
    expect_message(vsbt(table[80:1, ]), time_name, fixed = TRUE)
    expect_refusal(vsbt(cbind(table, other = 1)), name, time_name)
    table[3, name] <- Inf
    expect_refusal(vsbt(table, value = name), name)
  }
})

test_that("a fit from a formula predicts the same in a new process", {
  skip_on_cran()
  skip_if_not_installed("callr")
  table <- data.frame(dates, y, price = 2 + sin(1:80), shelf = c("a", "b"))
  names(table)[3] <- "unit price"
  degree <- 2
  fit <- vsbt(y ~ poly(`unit price`, degree) + shelf, table)
  newdata <- table[1:3, 3:4]
  path <- withr::local_tempfile(fileext = ".rds")
  saveRDS(fit, path)
  again <- callr::r(function(home, path, newdata) {
    if (dir.exists(file.path(home, "Meta"))) {
      loadNamespace("vsbt", lib.loc = dirname(home))
    } else {
      getExportedValue("pkgload", "load_all")(home, compile = FALSE, quiet = TRUE)
    }
    predict(readRDS(path), h = 3, newdata = newdata)
  }, list(getNamespaceInfo("vsbt", "path"), path, newdata))
  expect_equal(again, predict(fit, h = 3, newdata = newdata))
})
