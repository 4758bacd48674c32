# fits/watch-<version>.rds holds watches that were saved in the midst of a change, each with the
# rows that came next and the alarms that they raised.

test_that("a watch of every released format goes on", {
  for (version in seq_len(watch_format_version)) {
    for (saved in readRDS(test_path("fits", sprintf("watch-%d.rds", version)))) {
      expect_equal(vsbt_alarms(update(saved$watch, saved$newdata)), saved$alarms, tolerance = 1e-4)
    }
  }
})

test_that("a fit of every released format can be watched", {
  for (version in seq_len(format_version)) {
    for (saved in readRDS(test_path("fits", sprintf("format-%d.rds", version)))) {
      if (saved$fit$method != "search") next
      expect_output(print(vsbt_watch(saved$fit)), "No alarm of a change")
    }
  }
})

test_that("a watch is a plain list, and goes on in another process", {
  watch <- watch_of(window(Nile, end = 1900), 20)
  expect_true(all(rapply(unclass(watch), is.atomic, how = "unlist")))
  skip_if_not_installed("callr")
  skip_unless_installed()
  path <- withr::local_tempfile(fileext = ".rds")
  saveRDS(watch, path)
  again <- callr::r(function(path) {
    library(vsbt)
    update(readRDS(path), datasets::Nile[31:100])
  }, list(path))
  expect_identical(again, update(watch, Nile[31:100]))
})

test_that("a damaged watch, or one from a newer version, is refused", {
  watch <- vsbt_watch(vsbt(Nile))
  for (state in list(NULL, watch$state[-1], c(watch$state, 0), watch$state * NA, -watch$state)) {
    expect_refusal(update(replace(watch, "state", list(state)), 800), "damaged")
  }
  expect_refusal(update(replace(watch, "format_version", 99), 800), "newer vsbt")
})
