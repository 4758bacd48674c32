fit_on <- function(threads, x, ...) {
  withr::local_options(vsbt.threads = threads)
  vsbt(x, ...)
}

# Runs `first` at the start of each call of the engine that `code` makes.
with_engine_start <- function(first, code) {
  package <- asNamespace("vsbt")
  suppressMessages(trace("engine_fit", first, where = package, print = FALSE))
  on.exit(suppressMessages(untrace("engine_fit", where = package)))
  code
}

stepping_columns <- function(rows, count) {
  matrix(rnorm(rows * count), rows) + rnorm(rows) + 2 * (seq_len(rows) > 0.4 * rows)
}

test_that("several columns have one fit on any number of threads", {
  set.seed(1)
  x <- stepping_columns(150, 3)
  alone <- fit_on(1, x)
  expect_equal(vsbt_changes(alone)$index, 60, tolerance = 0.05)
  expect_identical(fit_on(2, x), alone)
  expect_identical(fit_on(7, x), alone)
})

test_that("so have long series and columns of each kind", {
  skip_on_cran()
  set.seed(2)
  rows <- 20000
  level <- rep(c(0, 2, -1, 3), each = 250, length.out = rows)
  cycle <- 3 * sinpi(seq_len(rows) / 12)
  lagged <- as.numeric(stats::filter(rt(rows, 3), c(0.5, -0.3), "recursive"))
  cases <- list(
    steps = level + rnorm(rows), season = cycle + lagged, growth = exp(cumsum(rnorm(rows)) / 100),
    gaps = replace(level + lagged, sample(rows, 500), NA), counts = rpois(rows, exp(2 + cycle / 5)),
    long_columns = stepping_columns(rows, 2), seasonal_columns = Seatbelts[, 2:4],
    returns = diff(log(EuStockMarkets))[1:600, ]
  )
  for (name in names(cases)) {
    alone <- fit_on(1, cases[[name]])
    for (threads in 2:3) expect_identical(fit_on(threads, cases[[name]]), alone, label = name)
  }
  lagged_errors <- function(threads) {
    rows <- data.frame(y = cycle + lagged + level, level)
    vsbt_components(fit_on(threads, y ~ level, rows))
  }
  expect_identical(lagged_errors(2), lagged_errors(1))
})

test_that("a fork after a fit on threads can use threads", {
  skip_on_cran()
  skip_on_os("windows")
  set.seed(3)
  x <- stepping_columns(200, 4)
  before <- vsbt_changes(fit_on(2, x))
  forked <- parallel::mclapply(1:2, function(i) vsbt_changes(fit_on(2, x)), mc.cores = 2)
  expect_identical(forked, list(before, before))
})

test_that("an error in the caller stops every thread, and the next fit works", {
  skip_on_cran()
  set.seed(4)
  x <- stepping_columns(150, 3)
  before <- fit_on(2, x)
  with_engine_start(quote(report <- function(share) stop("Enough.")), {
    expect_error(fit_on(3, stepping_columns(3e5, 4)), "Enough")
    expect_error(fit_on(2, rep(rnorm(4000), each = 500) + rt(2e6, 3)), "Enough")
  })
  expect_identical(fit_on(2, x), before)
})

test_that("the option is checked, and a worker of vsbt_many() has one thread", {
  for (wrong in list(0, 1.5, "two", NA)) expect_error(fit_on(wrong, Nile), "vsbt.threads")
  withr::local_options(vsbt.threads = 4)
  expect_output(with_engine_start(quote(print(options$threads)), vsbt(Nile)), "4")
  # The tasks are evaluated where the worker fits them.
  no_tasks <- function() {
    expect_equal(thread_count(), 1)
    list()
  }
  fit_on_worker(no_tasks(), list())
  expect_equal(thread_count(), 4)
})
