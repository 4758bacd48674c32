days <- as.Date("2024-01-01") + 0:159

# Of its series, `big` and `late` shift by 8 and 6 deviations, after rows 110 and 150.
metrics <- function() {
  withr::local_seed(1)
  data.frame(
    day = days, calm = rnorm(160), big = 1000 * (rnorm(160) + 8 * (1:160 > 110)),
    late = rnorm(160) - 6 * (1:160 > 150)
  )
}

as_long <- function(wide) {
  names <- setdiff(names(wide), "day")
  y <- unlist(wide[names], use.names = FALSE)
  data.frame(day = wide$day, metric = rep(names, each = nrow(wide)), y)
}

test_that("many watches raise the alarms of each alone, from any form of table", {
  skip_on_cran()
  wide <- metrics()
  new <- wide[101:160, ]
  alone <- lapply(names(wide)[-1], function(name) {
    watch <- update(vsbt_watch(vsbt(wide[1:100, ], value = name)), new[c("day", name)])
    data.frame(series = rep(name, nrow(vsbt_alarms(watch))), vsbt_alarms(watch))
  })
  expected <- do.call(rbind, alone)
  expect_setequal(expected$series, c("big", "late"))
  forms <- list(
    new, new[4:1], as_long(new)[180:1, ], as.matrix(new[-1]), unname(as.matrix(new[-1])),
    as.list(new[4:2])
  )
  for (fits in list(vsbt_many(wide[1:100, ]), vsbt_many(as_long(wide[1:100, ]), by = "metric"))) {
    watches <- vsbt_watch(fits)
    for (form in forms) {
      by <- if ("metric" %in% names(form) && is.null(attr(fits, "by"))) "metric"
      expect_equal(vsbt_alarms(update(watches, form, by = by)), expected)
    }
  }
  for (row in 101:160) {
    watches <- unserialize(serialize(update(watches, unlist(wide[row, -1])), NULL))
  }
  expect_equal(vsbt_alarms(watches), expected)
})

test_that("bad, new and silent series are named, and hold up no other", {
  skip_on_cran()
  long <- as_long(metrics())
  watches <- vsbt_watch(vsbt_many(long[long$day <= days[100], ], by = "metric"))
  new <- long[long$day %in% days[101:120], ]
  bad <- transform(new, y = replace(y, 3, Inf))
  expect_warning(after <- update(watches, bad), "calm: .*Inf", class = "vsbt_warning_failures")
  expect_identical(after$calm, watches$calm)
  expect_identical(after$big, update(watches, new)$big)
  expect_output(print(after), "Rows were refused.*calm")
  mended <- suppressMessages(update(after, new))
  expect_identical(mended$calm, update(watches, new)$calm)
  expect_no_match(paste(capture.output(mended), collapse = " "), "refused")

  renamed <- transform(new, metric = sub("calm", "{calm}", metric))
  expect_message(
    expect_warning(after <- update(watches, renamed), "[{]calm", class = "vsbt_warning_unwatched"),
    "No new value came for `calm`",
    class = "vsbt_message_silent"
  )
  expect_output(print(after), "No new value came for calm")
  expect_message(update(after["big"], new[new$metric == "big", ]), "Series `big`")
  expect_refusal(update(watches, data.frame(day = days[101], other = 1)), "no column for any")
  expect_refusal(update(watches, 1:2), "2 series without names")
  expect_refusal(update(watches, new, leep = TRUE), "`leap`")
})

test_that("what changed most and most lately comes first, whatever its units", {
  skip_on_cran()
  wide <- metrics()
  fits <- vsbt_many(wide)
  changes <- vsbt_changes(fits)
  expect_equal(changes$deviations, c(8, -6), tolerance = 0.15)
  expect_output(print(fits), "late .*\n +big .*\n +calm ")
  watches <- update(vsbt_watch(vsbt_many(wide[1:100, ])), wide[101:160, ])
  alarms <- subset(vsbt_alarms(watches), type == "change")
  expect_equal(alarms$deviations, c(8, -6), tolerance = 0.2)
  expect_output(print(watches, n = 1), "late .*1 more.*one false alarm in 330 rows")
  expect_draws(autoplot(watches))
  expect_equal(predict(watches, h = 2)$series, rep(names(fits), each = 2))
  expect_equal(nrow(augment(watches)), 480)
  sized <- vsbt_watch(vsbt_many(wide[1:100, ]), min_size = c(late = 10, calm = 0, big = 10))
  expect_equal(unique(vsbt_alarms(update(sized, wide[101:160, ]))$series), "big")
})

test_that("deviations are those of the noise before a change, in every family", {
  withr::local_seed(2)
  late <- rep(0:1, each = 300)
  deviations <- function(...) vsbt_changes(vsbt(...))$deviations
  expect_equal(deviations(rnorm(600, 10 * late, 2 + 3 * late)), 5, tolerance = 0.1)
  expect_equal(deviations(rpois(600, 16 + 8 * late)), 2, tolerance = 0.1)
  expect_equal(deviations(exp(rnorm(600, 0.2 * late, 0.05)), family = "log"), 4.4, tolerance = 0.1)
  expect_equal(deviations(cbind(rnorm(600), rnorm(600, 300 * late, 100))), 3, tolerance = 0.1)
})

test_that("the summary of many gives the slopes of a bend", {
  x <- withr::with_seed(1, pmax(1:200 - 100, 0) / 2 + rnorm(200))
  fits <- vsbt_many(list(bent = x, nile = Nile))
  expect_output(print(summary(fits)), "slope a step.*-> +[+]0[.](49|50)")
})
