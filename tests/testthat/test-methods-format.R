quarters <- ts(replace(clear_steps(c(0, 8), 31), 12, 15), start = 1965, frequency = 4)
quarterly <- vsbt(quarters)

# The name of a quarter, worked out apart from the package.
quarter_of <- function(time) ifelse(is.na(time), NA, paste0(floor(time), " Q", 4 * time %% 1 + 1))

test_that("every table can have its times as the print shows them, and nothing else changes", {
  skip_on_cran()
  tables <- list(
    vsbt_changes, vsbt_segments, vsbt_effects, vsbt_episodes, vsbt_trends, vsbt_tree,
    vsbt_components, vsbt_impact, function(fit) predict(fit, h = 3), tidy, augment
  )
  joint <- vsbt(cbind(a = quarters, b = quarters + noise_of(62)))
  for (fit in list(quarterly, joint, vsbt_many(list(a = quarters, b = -quarters)))) {
    for (table_of in tables) {
      table <- table_of(fit)
      expected <- as.list(table)[names(table)]
      is_time <- grepl("time$", names(table))
      expected[is_time] <- lapply(expected[is_time], quarter_of)
      expect_gt(sum(is_time) * nrow(table), 0)
      expect_equal(as.list(vsbt_format(table, fit)), expected)
    }
  }
  changes <- vsbt_format(vsbt_changes(quarterly), quarterly)
  expect_equal(changes$time[changes$main], "1972 Q3")
  expect_identical(vsbt_format(changes, quarterly), changes)
  expect_equal(nrow(vsbt_format(vsbt_changes(quarterly)[0, ], quarterly)), 0)
  skip_if_not_installed("knitr")
  expect_match(knitr::kable(changes), "1972 Q3", all = FALSE)
})

test_that("numbers for each row, and a watch's alarms, get their times", {
  table <- vsbt_format(vsbt_probability(quarterly), quarterly)
  expect_equal(table$time, quarter_of(c(time(quarters))))
  expect_equal(table$value, vsbt_probability(quarterly))
  watch <- vsbt_watch(vsbt(window(quarters, end = 1971.75)))
  watch <- update(watch, window(quarters, start = 1972))
  expect_match(vsbt_format(vsbt_alarms(watch), watch)$after_time, "1972 Q3", all = FALSE)
  expect_refusal(vsbt_format(1:3, quarterly), "`x`")
  expect_refusal(vsbt_format(vsbt_changes(quarterly)), "fit is needed")
})

test_that("each of many series has its own calendar", {
  x <- clear_steps(c(0, 8), 31)
  fits <- vsbt_many(list(q = ts(x, 1965, frequency = 4), m = ts(x, 1965, frequency = 12)))
  expect_equal(vsbt_format(vsbt_changes(fits)[2:1, ], fits)$time, c("Jul 1967", "1972 Q3"))
  expect_refusal(vsbt_format(vsbt_changes(fits)["time"], fits), "`series`")
  expect_equal(vsbt_tree(vsbt_many(list(x, x)))$split_time, rep(c(31, NA, NA), 2))
})

test_that("the user's own columns are not taken for times", {
  x <- clear_steps(c(0, 8), 31)
  fit <- vsbt(data.frame(end = 1961:2022, time = x), value = "time", time = "end")
  expect_identical(vsbt_format(augment(fit), fit)$end, as.character(1961:2022))
  expect_identical(vsbt_format(augment(fit), fit)$time, x)
  expect_identical(vsbt_format(vsbt_segments(fit), fit)$end, c(31L, 62L))
})

test_that("a fraction of a year has just the decimals that tell its rows apart", {
  for (frequency in c(52, 260, 365.25)) {
    series <- as_series(ts(noise_of(600), start = 1991, frequency = frequency))
    series <- as_series(series$value, time = series$time)
    text <- format_times(series, series$time)
    expect_equal(max(nchar(text)), nchar("1991.123"))
    expect_equal(rows_through(text, series, "known"), 1:600)
    expect_equal(rows_through(as.double(text), series, "known"), 1:600)
  }
  sixteenths <- as_series(1:9, time = 0:8 / 16)
  expect_equal(format_times(sixteenths, sixteenths$time[2]), "0.0625")
})

test_that("a gap in a weighted fit of several columns is NA, and not NaN", {
  x <- cbind(a = replace(Nile, 5:6, NA), b = replace(rev(Nile), c(6, 9), NaN))
  weights <- replace(rep(1:2, 50), 20:21, c(0, NA))
  for (noise in c("gaussian", "student")) {
    table <- augment(vsbt(x, weights = weights, noise = noise))
    expect_false(any(is.nan(as.matrix(table[-1]))))
    expect_true(all(is.na(table$.weight[c(5, 6, 20, 21, 106, 109, 120, 121)])))
  }
})
