three <- list(up = clear_steps(c(0, 12)), flat = clear_steps(0, 60), down = clear_steps(c(9, -9)))
days <- dates_from("2021-01-01", 60)
long <- data.frame(
  site = rep(names(three), each = 60), day = days, flow = unlist(three, use.names = FALSE)
)

expect_three <- function(fits, times = 1:60) {
  changes <- vsbt_changes(fits)
  expect_named(fits, names(three))
  expect_equal(changes$series, c("up", "down"))
  expect_equal(changes$time, times[c(30, 30)])
}

test_that("each series gets the fit that vsbt() gives it", {
  fits <- vsbt_many(three, order = 1)
  expect_three(fits)
  expect_identical(coef(fits$up), coef(vsbt(three$up, order = 1)))
  expect_equal(fits$up$series$name, "up")
  expect_named(fits[c("down", "up")], c("down", "up"))
  expect_s3_class(fits[-1], "vsbt_many")
  expect_equal(glance(update(fits$up, order = 0))$order, 0)
})

test_that("a matrix, a wide table and a long table are all read", {
  skip_on_cran()
  wide <- do.call(cbind, three)
  expect_three(vsbt_many(wide))
  expect_three(vsbt_many(wide, time = days), days)
  expect_three(vsbt_many(ts(wide, start = 1901)), 1901:1960)
  expect_three(vsbt_many(data.frame(wide, days)), days)
  expect_three(vsbt_many(data.frame(wide, days, extra = 1), value = names(three)), days)
  expect_three(vsbt_many(long, by = "site"), days)
  expect_three(vsbt_many(long[order(long$day), ], by = "site"), days)
  expect_three(vsbt_many(rbind(long, NA), by = "site"), days)
  expect_three(vsbt_many(long[-2], by = "site", time = long$day), days)
  skip_if_not_installed("xts")
  expect_three(vsbt_many(xts::xts(wide, days)), days)
})

test_that("regressors are split with the rows, by name or as a matrix", {
  rain <- sin(seq_len(180))
  named <- vsbt_many(cbind(long, rain), by = "site", xreg = "rain")
  expect_equal(named$down$series$xreg[, "rain"], rain[121:180])
  expect_equal(coef(vsbt_many(long, by = "site", xreg = cbind(rain))$down), coef(named$down))
})

test_that("every series gets a name of its own", {
  expect_named(vsbt_many(unname(three)), c("1", "2", "3"))
  expect_named(vsbt_many(stats::setNames(three, c("a", "", "a"))), c("a", "2", "a.1"))
  long$unit <- rep(c(1e5, 2), each = 30)
  expect_equal(names(vsbt_many(long, by = c("site", "unit")))[1:3], c(
    "up/100000", "up/2", "flat/100000"
  ))
})

test_that("a series that fails is reported by name, and the others are kept", {
  series <- c(three[1], list(`bad {1} %s` = c(1, Inf, 3, 4), none = NULL), three[-1])
  warning <- expect_warning(fits <- vsbt_many(series), class = "vsbt_warning_failures")
  expect_match(conditionMessage(warning), "2 of 5 series failed:\nbad {1} %s: ", fixed = TRUE)
  expect_three(fits)
  rows <- glance(fits)
  expect_equal(rows$series, c(names(three), "bad {1} %s", "none"))
  expect_equal(rows$n_changes, c(1, 0, 1, NA, NA))
  expect_equal(grepl("Inf", rows$error), c(FALSE, FALSE, FALSE, TRUE, FALSE))
  expect_output(print(fits), "2 other series failed:\n  bad {1} %s: ", fixed = TRUE)
  expect_refusal(fits["none"], "no fit for \"none\"")
})

test_that("when every series fails, the tables are empty but whole", {
  expect_warning(fits <- vsbt_many(list(a = 1, b = NA)), class = "vsbt_warning_failures")
  expect_named(vsbt_changes(fits), names(vsbt_changes(vsbt_many(three))))
  expect_equal(nrow(vsbt_changes(fits)), 0)
  expect_equal(glance(fits)$series, c("a", "b"))
  expect_output(print(fits), "2 other series failed")
})

test_that("warnings and messages come once for each kind, with the names", {
  control <- vsbt_control(max_iterations = 1, tolerance = 0)
  warnings <- capture_warnings(fits <- vsbt_many(three, control = control))
  expect_length(warnings, 1)
  expect_match(warnings, "^Series `up`: .*Likewise: `flat`, `down`")
  expect_output(print(fits), "3 fits did not converge")
  expect_message(vsbt_many(long[180:1, ], by = "site"), "`down`", class = "vsbt_message_sorted")
})

test_that("a mistake in the call is one error", {
  expect_refusal(vsbt_many(three, ordr = 1), "Did you mean `order`?")
  expect_refusal(vsbt_many(three, 1), "`data` must be a table")
  expect_refusal(vsbt_many(three, NULL, 1), "no name")
  expect_refusal(vsbt_many(three, order = -1), "`order`")
  expect_refusal(vsbt_many(three, control = 3), "`control`")
  expect_refusal(vsbt_many(three, by = "site"), "not a data frame")
  expect_refusal(vsbt_many(Nile), "use `vsbt()`")
  expect_refusal(vsbt_many(list()), "no series")
  expect_refusal(vsbt_many(long), "`by =`", "`site`")
  expect_refusal(vsbt_many(long, value = "flow"), "`by =`")
  expect_refusal(vsbt_many(long, by = "place"), "place", "not a column")
  expect_refusal(vsbt_many(long, by = "site", value = "rain"), "rain", "not a column")
  long$site[7] <- NA
  expect_refusal(vsbt_many(long, by = "site"), "`site` is missing in row 7")
})

test_that("the tables of many fits are those of each, one below another", {
  fits <- vsbt_many(long, by = "site")
  for (type in c("changes", "segments")) {
    table <- tidy(fits, type, conf.level = 0.5)
    expect_equal(
      as.list(table[table$series == "down", -1]), as.list(tidy(fits$down, type, conf.level = 0.5))
    )
  }
  expect_equal(as.list(glance(fits)[3, names(glance(fits$down))]), as.list(glance(fits$down)))
  expect_equal(unname(as.list(augment(fits)[1:3])), unname(as.list(long)))
})

test_that("series with different models and time classes share one table", {
  fits <- vsbt_many(list(nile = Nile, daily = long[1:60, -1], lynx = log(lynx)))
  expect_equal(vsbt_changes(fits)$time[1:2], c("1898", "2021-01-30"))
  regimes <- tidy(fits, "regimes")
  expect_equal(is.na(regimes$ar2), regimes$series != "lynx")
})

test_that("many fits print on one screen", {
  skip_on_cran()
  lines <- capture.output(print(vsbt_many(rep(three, 20))))
  expect_equal(lines[1], "Change points of 60 series: 40 changes in 40 of them")
  expect_one_screen(lines)
})

test_that("progress counts the series, and can be turned off", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  shown <- capture.output(fits <- vsbt_many(three, control = vsbt_control(progress = TRUE)))
  expect_match(shown, " 3/3 ", all = FALSE)
  expect_silent(vsbt_many(three, control = vsbt_control(progress = FALSE)))
})

test_that("workers give identical results, and the random stream is left alone", {
  skip_on_cran()
  skip_if_not_installed("future")
  skip_unless_installed()
  series <- c(three, list(bad = "a", nile = Nile, table = long[1:60, -1]))
  run <- function() suppressWarnings(vsbt_many(series), classes = "vsbt_warning_failures")
  here <- run()
  old_plan <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old_plan))
  withr::local_seed(1)
  stream <- get(".Random.seed", globalenv())
  expect_identical(run(), here)
  expect_identical(get(".Random.seed", globalenv()), stream)
  withr::local_options(rlang_interactive = TRUE, cli.progress_show_after = Inf)
  expect_identical(run(), here)
})

test_that("without future, chunks run in turn to the same results", {
  skip_if_not_installed("future")
  tasks <- split_series(three, list(), NULL)
  run <- function(runner) runner(list(tasks[1:2], tasks[3]), list(), identity)
  expect_identical(run(run_in_turn), run(run_in_futures))
})

test_that("keys are told apart exactly, with a warning if only by spaces", {
  long$site <- rep(c("North ", "North", "South"), each = 60)
  expect_warning(fits <- vsbt_many(long, by = "site"), "\"North \" and \"North\"")
  expect_length(fits, 3)
  skip_if_not_installed("bit64")
  keys <- c("-1", "-2", "9007199254740993")
  long$site <- bit64::as.integer64(rep(keys, each = 60))
  expect_named(vsbt_many(long, by = "site"), keys)
})

test_that("weights, exposures and trials go with their rows", {
  for (name in c("weights", "exposure", "trials")) {
    given <- function(value) stats::setNames(list(value), name)
    expect_equal(split_series(long, given(1:180), "site")$flat[[name]], 61:120)
    expect_equal(split_series(diag(60)[, 1:3], given(matrix(1:180, 60)), NULL)[[2]][[name]], 61:120)
    tasks <- split_series(data.frame(three, size = 100), given("size"), NULL)
    expect_named(tasks, names(three))
    expect_named(tasks$up$x, c("up", "size"))
  }
})

test_that("a time limit ends the call", {
  wait <- function() {
    setTimeLimit(elapsed = 0.01, transient = TRUE)
    repeat sqrt(1:1000)
  }
  limit <- gettext("reached elapsed time limit", domain = "R")
  expect_error(vsbt_many(list(wait() ~ 1, Nile)), limit, fixed = TRUE)
})

test_that("one row is never hidden to say that it is", {
  fits <- vsbt_many(three)
  expect_no_match(capture.output(print(fits, n = 2)), "more")
  expect_output(print(fits, n = 1), "2 more")
  expect_length(grep("more", format_failures(data.frame(series = 1:6, error = "bad"))), 0)
})

test_that("workers get the variables of formulas", {
  skip_on_cran()
  skip_if_not_installed("future")
  skip_unless_installed()
  globals <- list(many_y = three$up, many_a = sin(1:60), many_power = 3)
  globals$many_raise <- eval(quote(function(x) x^many_power), globalenv())
  list2env(globals, globalenv())
  withr::defer(rm(list = names(globals), envir = globalenv()))
  formula <- stats::as.formula("many_y ~ many_raise(many_a)", globalenv())
  series <- c(three, list(formula = formula))
  here <- vsbt_many(series)
  old_plan <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old_plan))
  expect_identical(coef(vsbt_many(series)), coef(here))
})

test_that("a dead worker's series are listed as failed, and the rest are kept", {
  skip_on_cran()
  skip_if_not_installed("future")
  skip_unless_installed()
  here <- vsbt_many(three)
  withr::defer(future::plan("sequential"))
  # Dealt in turn, so `flat` shares the worker of `fatal`.
  series <- c(three[c("up", "flat", "down")], fatal = tools::pskill(Sys.getpid(), 9) ~ 1)
  for (plan in c("multisession", if (future::supportsMulticore()) "multicore")) {
    future::plan(plan, workers = 2)
    warnings <- capture_warnings(fits <- vsbt_many(series))
    expect_match(warnings, "2 of 4 series failed:\nflat: Its worker died", all = FALSE)
    expect_identical(coef(fits), coef(here[c("up", "down")]))
    expect_equal(attr(fits, "failures")$series, c("flat", "fatal"))
    expect_match(attr(fits, "failures")$error, "memory.*Set `future::plan\\(\\)` again")
    # Some versions of future keep the dead worker if the plan is set to what it already is.
    future::plan("sequential")
    future::plan(plan, workers = 2)
    expect_identical(coef(vsbt_many(three)), coef(here))
  }
})

test_that("a time limit ends the wait for workers", {
  skip_on_cran()
  skip_if_not_installed("future")
  skip_unless_installed()
  old_plan <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old_plan))
  vsbt_many(three)
  limited <- function() {
    setTimeLimit(elapsed = 1, transient = TRUE)
    on.exit(setTimeLimit())
    vsbt_many(list(Sys.sleep(3) ~ 1, Nile))
  }
  expect_error(limited(), gettext("reached elapsed time limit", domain = "R"), fixed = TRUE)
})
