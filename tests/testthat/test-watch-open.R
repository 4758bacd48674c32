log <- withr::with_seed(2, data.frame(
  day = dates_from("2024-01-01", 160), a = rnorm(160), b = rnorm(160, 9 * (1:160 > 130)),
  x = rnorm(160), size = sample(20:60, 160, TRUE)
))
log$count <- withr::with_seed(2, rpois(160, log$size * (1 + (1:160 > 130))))

blank_last <- function(column, count = 1) {
  function(rows) {
    rows[nrow(rows) + 1 - seq_len(count), column] <- NA
    rows
  }
}

test_that("a value, regressor or exposure that is filled in later is read", {
  skip_on_cran()
  fits <- list(
    b = vsbt(b ~ 1, log[1:70, ]), x = vsbt(b ~ x, log[1:70, ]),
    size = vsbt(count ~ 1, log[1:70, ], exposure = "size")
  )
  for (column in names(fits)) {
    start <- vsbt_watch(fits[[column]])
    late <- run_nightly(start, log, 71:160, blank_last(column, 2))
    expect_identical(alarmed_changes(late), 130L)
    expect_match(watch_text(late), "Nothing was read in the last 2 rows")
    expect_identical(run_nightly(late, log, 160), update(start, log[71:160, ]))
  }
})

test_that("a column that is always late is read, and the others do not wait for it", {
  skip_on_cran()
  log$a[140] <- 20
  start <- vsbt_watch(vsbt(cbind(a, b) ~ 1, log[1:100, ]))
  late <- run_nightly(start, log, 101:140, blank_last("b", 3))
  expect_identical(alarmed_changes(late), 130L)
  expect_identical(utils::tail(vsbt_alarms(late)$index, 1), 140L)
  expect_match(watch_text(late), "Nothing of b was read in the last 3 rows")
  late <- run_nightly(late, log, 141:160, blank_last("b", 3))
  expect_identical(vsbt_alarms(late)[1:5], vsbt_alarms(update(start, log[101:160, ]))[1:5])
  # The change is told while its rows are open, and not again when they are filled in.
  early <- run_nightly(start, log[c("day", "a", "b")], 101:138, blank_last("a", 5))
  expect_identical(alarmed_changes(early), 130L)
})

test_that("blanks at the end of the history are filled in, however many", {
  for (blanks in c(1, 35, 2500)) {
    y <- c(log$b[1:125], rep(NA, blanks))
    watch <- vsbt_watch(vsbt(y, time = dates_from("2024-01-01", length(y))))
    expect_match(watch_text(watch), "Nothing was read .* No alarm of a change in the values that")
    expect_identical(alarmed_changes(update(watch, log$b[126:160], time = log$day[126:160])), 130L)
  }
})

test_that("a column that stays blank hides no change, and the watch does not grow", {
  x <- cbind(a = steps_of(c(1500, 1500), c(0, 4)), b = replace(noise_of(3000, 2), -(1:600), NA))
  start <- vsbt_watch(vsbt(x[1:600, ]), arl = 1e5)
  watch <- update(start, x[601:3000, ])
  expect_identical(alarmed_changes(watch), 1500L)
  expect_identical(update(update(start, x[601:1502, ]), x[1503:3000, ]), watch)
  dead <- update(watch, matrix(NA, 2000, 2))
  expect_lt(object.size(update(dead, matrix(NA, 1e4, 2))), 1.1 * object.size(dead))
  expect_identical(update(dead, x[1:2, ])$rows, 5002L)
})
