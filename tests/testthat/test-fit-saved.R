# fits/format-<version>.rds holds fits that were saved under that format, each with what was read
# from it then (see tools/save-fits.R). These files are never made again.

test_that("every format has saved fits, which still read the same", {
  for (version in seq_len(format_version)) {
    for (saved in readRDS(test_path("fits", sprintf("format-%d.rds", version)))) {
      fit <- saved$fit
      expect_equal(fit$format_version, version)
      expect_equal(vsbt_changes(fit)[names(saved$changes)], saved$changes)
      expect_equal(vsbt_segments(fit), saved$segments)
      expect_equal(vsbt_tree(fit)[names(saved$tree)], saved$tree)
      expect_equal(vsbt_probability(fit, "paper"), saved$paper_probability)
      expect_equal(coef(fit), saved$coefficients)
      ahead <- predict(fit, h = 3, newdata = saved$newdata, changes = version >= 3)
      expect_equal(as.list(ahead)[names(saved$forecast)], as.list(saved$forecast)[TRUE])
      wider <- predict(fit, h = 3, newdata = saved$newdata)
      expect_true(all(wider$lower_95 <= ahead$median & ahead$median <= wider$upper_95))
      expect_output(print(summary(fit)), if (is.matrix(fit$fitted)) "Main effects" else "Regimes")
      expect_draws(autoplot(fit))
      is_count <- isTRUE(fit$model$family %in% c("count", "binomial"))
      again <- if (is_count) list() else list(order = 1)
      expect_s3_class(do.call(update, c(list(fit), again)), "vsbt")
    }
  }
})

test_that("effects, components and models of every kind of fit still read the same", {
  files <- test_path("fits", sprintf("format-%d.rds", 2:format_version))
  all_saved <- do.call(c, lapply(files, readRDS))
  kinds <- vapply(all_saved, function(saved) saved$fit$kind, "")
  expect_setequal(kinds, c("regression", "wander", "count", "joint"))
  readers <- list(
    effects = vsbt_effects, components = vsbt_components, models = vsbt_models,
    statistics = glance, episodes = vsbt_episodes
  )
  for (saved in all_saved) {
    for (part in intersect(names(readers), names(saved))) {
      expect_equal(as.data.frame(readers[[part]](saved$fit))[names(saved[[part]])], saved[[part]])
    }
  }
})

test_that("a fit of format 1 works with each later accessor, or says to call update()", {
  for (saved in readRDS(test_path("fits", "format-1.rds"))[1:2]) {
    fit <- saved$fit
    for (read in list(vsbt_effects, vsbt_models)) {
      expect_error(read(fit), "update()", fixed = TRUE, class = "vsbt_error_format")
      expect_s3_class(read(update(fit)), "data.frame")
    }
    parts <- vsbt_components(fit)
    expect_equal(rowSums(parts[3:6]), parts$value, ignore_attr = TRUE)
    expect_lt(sd(parts$remainder, na.rm = TRUE), sd(parts$value, na.rm = TRUE))
    expect_true(vsbt_changes(vsbt_prune(fit, 1))$index %in% saved$changes$index)
    expect_draws(autoplot(fit, "components"))
  }
})

test_that("a fit saved without main changes has episodes, and can be pruned to its main ones", {
  for (version in 1:2) {
    for (saved in readRDS(test_path("fits", sprintf("format-%d.rds", version)))) {
      expect_true(all(is.na(vsbt_changes(saved$fit)$main)))
      expect_s3_class(vsbt_episodes(saved$fit), "data.frame")
      if (saved$fit$method != "search") next
      kept <- vsbt_changes(vsbt_prune(saved$fit))
      expect_true(all(kept$main) && all(kept$index %in% saved$changes$index))
      expect_true(all(saved$changes$index[which(saved$changes$rank == 1)] %in% kept$index))
    }
  }
})

test_that("a fit holds nothing but data", {
  is_data <- function(part) {
    parts <- c(if (is.list(part) || is.call(part)) as.list(unclass(part)), attributes(part))
    !typeof(part) %in% c("environment", "closure", "externalptr") && all(vapply(parts, is_data, NA))
  }
  belts <- as.data.frame(Seatbelts)
  fits <- list(
    vsbt(Nile), vsbt_paper(Nile), vsbt(front ~ log(kms), belts),
    do.call(vsbt, list(front ~ kms, belts))
  )
  for (fit in fits) expect_true(is_data(fit))
})

test_that("a saved fit prints, plots and predicts in a new process", {
  skip_if_not_installed("callr")
  skip_unless_installed()
  fit <- vsbt(UKDriverDeaths)
  path <- withr::local_tempfile(fileext = ".rds")
  saveRDS(fit, path)
  again <- callr::r(function(path) {
    library(vsbt)
    fit <- readRDS(path)
    grDevices::pdf(NULL)
    plot(fit)
    list(utils::capture.output(fit), predict(fit, h = 3))
  }, list(path))
  expect_equal(again, list(capture.output(fit), predict(fit, h = 3)))
})

test_that("a fit from a newer format is refused", {
  fit <- vsbt(Nile)
  fit$format_version <- format_version + 1L
  for (read in list(print, plot, predict, coef, vsbt_changes, summary, tidy, update)) {
    expect_error(read(fit), "newer vsbt", class = "vsbt_error_format")
  }
})
