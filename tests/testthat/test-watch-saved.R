# fits/watch-<version>.rds holds watches that were saved in the midst of a change, each with the
# rows that came next and the alarms that they raised.

test_that("a watch of every released format goes on", {
  for (version in seq_len(watch_format_version)) {
    for (saved in readRDS(test_path("fits", sprintf("watch-%d.rds", version)))) {
      alarms <- vsbt_alarms(update(saved$watch, saved$newdata))
      expect_equal(alarms[seq_along(saved$alarms)], saved$alarms, tolerance = 1e-4)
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

test_that("any number that is lost, any missing part and any impossible version is refused", {
  released <- readRDS(test_path("fits", "watch-1.rds"))[[1]]
  present <- update(released$watch, released$newdata[1, ])
  for (watch in list(released$watch, present)) {
    go_on <- function(watch) update(watch, released$newdata[-1, ])
    for (part in names(watch)) {
      expect_refusal(go_on(replace(watch, part, NULL)), "damaged", part)
    }
    for (part in setdiff(names(watch$plan$columns[[1]]), "noise_law")) {
      spoilt <- watch
      spoilt$plan$columns[[1]][[part]] <- NULL
      expect_refusal(go_on(spoilt), "damaged", "plan")
    }
    for (version in list(0, -1, 0.5, NA, "1")) {
      expect_refusal(print(replace(watch, "format_version", list(version))), "damaged")
    }
    watch$state[length(watch$state) - 20] <- watch$state[10] <- NaN
    expect_refusal(vsbt_alarms(watch), "damaged", "state")
  }
})

test_that("a change to any one number of the state is refused", {
  present <- watch_of(Nile[1:80], 40)
  for (at in round(seq(1, length(present$state), length.out = 40))) {
    for (number in c(NaN, 0.123)) {
      spoilt <- replace(present, "state", list(replace(present$state, at, number)))
      if (!identical(spoilt, present)) expect_refusal(vsbt_alarms(spoilt), "damaged")
    }
  }
})

test_that("a watch that was saved as text is not taken for damaged", {
  watch <- watch_of(c(Nile[1:60], NA), 40)
  again <- unserialize(serialize(watch, NULL, ascii = TRUE))
  expect_equal(update(again, Nile[61:100]), update(watch, Nile[61:100]))
})

test_that("a released watch that ends in blanks has them filled in", {
  x <- steps_of(c(120, 20), c(0, 9))
  watch <- update(vsbt_watch(vsbt(x[1:110])), c(x[111:120], rep(NA, 20)))
  watch <- as_first_format(watch)
  alarms <- vsbt_alarms(update(watch, x[121:140], time = 121:140))
  expect_identical(alarms$after[alarms$type == "change"], 120L)
})
