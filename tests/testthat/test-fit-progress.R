test_that("progress is shown only in interactive use, unless asked for", {
  withr::local_options(rlang_interactive = TRUE)
  expect_true(shows_progress(vsbt_control()))
  expect_false(shows_progress(vsbt_control(progress = FALSE)))
  expect_false(withr::with_options(list(vsbt.progress = FALSE), shows_progress(vsbt_control())))
  withr::local_options(rlang_interactive = NULL, knitr.in.progress = TRUE)
  expect_false(shows_progress(vsbt_control()))
  expect_true(shows_progress(vsbt_control(progress = TRUE)))
})

test_that("the bar follows the engine's reports", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "cli")
  report_twice <- function(shown) {
    report <- progress_reporter(shown, environment())
    report(0.25)
    report(0.5)
  }
  expect_match(capture_messages(report_twice(TRUE)), "Finding changes", all = FALSE)
  expect_silent(report_twice(FALSE))
})

test_that("an interrupt stops a fit that would never end, and the next one works", {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_on_os("windows")
  skip_unless_installed()
  started <- withr::local_tempfile()
  worker <- callr::r_bg(function(started) {
    endless <- vsbt::vsbt_control(max_iterations = 2e9, tolerance = 0)
    stopped <- tryCatch(
      {
        file.create(started)
        vsbt::vsbt_paper(rnorm(2000), control = endless)
      },
      interrupt = function(condition) TRUE
    )
    list(stopped, vsbt::vsbt_changes(vsbt::vsbt(datasets::Nile))$index)
  }, list(started))
  withr::defer(worker$kill())
  while (worker$is_alive() && !file.exists(started)) Sys.sleep(0.05)
  Sys.sleep(0.5)
  worker$interrupt()
  worker$wait(120000)
  expect_equal(worker$get_result(), list(TRUE, 28L))
})

test_that("a time limit raises an error that try() catches, and the next fit works", {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_unless_installed()
  outcome <- callr::r(timeout = 120, function() {
    endless <- vsbt::vsbt_control(max_iterations = 2e9, tolerance = 0)
    setTimeLimit(elapsed = 0.5, transient = TRUE)
    stopped <- try(vsbt::vsbt_paper(rnorm(2000), control = endless), silent = TRUE)
    setTimeLimit()
    list(class(stopped), vsbt::vsbt_changes(vsbt::vsbt(datasets::Nile))$index)
  })
  expect_equal(outcome, list("try-error", 28L))
})
