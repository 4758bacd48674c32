# fits/format-<version>.rds holds fits that were saved under that format, each with what was read
# from it then (see tools/save-fits.R). These files are never made again.

saved_fits <- function(versions = seq_len(format_version)) {
  do.call(c, lapply(test_path("fits", sprintf("format-%d.rds", versions)), readRDS))
}

expect_same_columns <- function(table, saved, rows = TRUE) {
  expect_equal(as.data.frame(table)[rows, names(saved)], as.data.frame(saved)[rows, ])
}

test_that("every number that a saved fit stored comes back as it was", {
  for (version in seq_len(format_version)) {
    for (saved in saved_fits(version)) {
      expect_equal(saved$fit$format_version, version)
      fit <- check_fit(saved$fit)
      expect_identical(check_fit(fit), fit)
      stored <- c("fitted", "weights", "probability", "log_evidence", "bounds", "segments")
      stored <- intersect(c(stored, "no_change_probability"), names(saved$fit))
      expect_identical(unclass(fit)[stored], unclass(saved$fit)[stored])
      expect_same_columns(vsbt_changes(fit), saved$changes)
      expect_equal(vsbt_segments(fit), saved$segments)
      expect_same_columns(vsbt_tree(fit), saved$tree)
      expect_equal(vsbt_probability(fit, "paper"), saved$paper_probability)
      expect_equal(coef(fit), saved$coefficients)
      if (!is.null(saved$models)) expect_same_columns(vsbt_models(fit), saved$models)
      if (!is.null(saved$statistics)) expect_same_columns(glance(fit), saved$statistics)
      # A main change that is measured past its neighbours was never stored so.
      is_stored <- !read_effects(fit)$is_restated
      if (!is.null(saved$effects)) expect_same_columns(vsbt_effects(fit), saved$effects, is_stored)
    }
  }
})

test_that("what was worked out from a saved fit is the same, or within a fraction of its noise", {
  for (saved in saved_fits()) {
    fit <- check_fit(saved$fit)
    ahead <- predict(fit, h = 3, newdata = saved$newdata, changes = saved$fit$format_version >= 3)
    for (name in intersect(c("mean", "sd", "lower_95", "upper_95"), names(saved$forecast))) {
      # The bounds of a count move in whole steps.
      slack <- 0.15 * saved$forecast$sd + (is_counted(fit) && endsWith(name, "95"))
      expect_true(all(abs(ahead[[name]] - saved$forecast[[name]]) <= slack))
    }
    if (saved$fit$format_version == 1) expect_same_columns(ahead, saved$forecast)
    if (is.null(saved$components)) next
    # Only a handover's baseline was fitted when it was read.
    slack <- if (any(fit$changes$width > 0)) 0.01 else 1e-8
    expect_equal(vsbt_components(fit)[names(saved$components)], saved$components, tolerance = slack)
    expect_equal(vsbt_effects(fit)[1:3], saved$effects[1:3])
    is_level <- saved$effects$aspect == "level"
    expect_equal(vsbt_effects(fit)$difference[is_level], saved$effects$difference[is_level])
  }
})

expect_every_method <- function(fits) {
  parts <- c(unlist(lapply(saved_fits(format_version), function(saved) names(saved$fit))), "hint")
  for (saved in fits) {
    fit <- saved$fit
    expect_equal(setdiff(names(check_fit(fit)), parts), character())
    expect_output(print(summary(fit)), if (is.matrix(fit$fitted)) "Main effects" else "Regimes")
    expect_draws(autoplot(fit))
    expect_true(all(is.finite(vsbt_trends(fit)$slope)))
    expect_false(anyNA(simulate(fit, seed = 1)$sim_1[-1]))
    expect_s3_class(vsbt_episodes(fit), "data.frame")
    wider <- predict(fit, h = 3, newdata = saved$newdata)
    expect_true(all(wider$lower_95 <= saved$forecast$mean & saved$forecast$mean <= wider$upper_95))
    again <- if (isTRUE(fit$model$family %in% c("count", "binomial"))) list() else list(order = 1)
    expect_s3_class(do.call(update, c(list(fit), again)), "vsbt")
  }
}

test_that("a saved fit works with every method, and has nothing of its old layout left", {
  expect_every_method(lapply(seq_len(format_version), function(version) saved_fits(version)[[1]]))
})

test_that("and so do all the others of each format", {
  skip_on_cran()
  for (version in seq_len(format_version)) expect_every_method(saved_fits(version)[-1])
})

test_that("a fit that stored no effects, models or main changes has them all the same", {
  for (saved in saved_fits(1:2)) {
    fit <- check_fit(saved$fit)
    levels <- subset(vsbt_effects(fit), aspect == "level")
    expect_setequal(levels$index, saved$changes$index)
    if (fit$method != "search") next
    changes <- vsbt_changes(fit)
    expect_false(anyNA(changes[c("kind", "size", "rank", "main")]))
    expect_equal(vsbt_models(fit)$log_evidence[1], fit$log_evidence)
    expect_equal(vsbt_changes(vsbt_prune(fit))$index, changes$index[changes$main])
    pruned <- suppressMessages(vsbt_prune(fit, 1))
    expect_equal(vsbt_changes(pruned)$index, changes$index[changes$rank == 1])
    expect_s3_class(vsbt_watch(fit), "vsbt_watch")
  }
  first <- saved_fits(1)[[1]]
  effects <- subset(vsbt_effects(first$fit), aspect == "level")
  expect_equal(effects$difference, diff(first$segments$mean), tolerance = 0.1)
})

# format-<version>-kinds.rds holds more kinds of model, saved by that release.
test_that("saved drifts, bends, counts and columns keep their coefficients and their forecasts", {
  for (version in 2:3) {
    fits <- readRDS(test_path("fits", sprintf("format-%d-kinds.rds", version)))
    for (name in names(fits)) {
      saved <- fits[[name]]
      fit <- check_fit(saved$fit)
      expect_same_columns(vsbt_changes(fit), saved$changes)
      expect_equal(coef(fit), saved$coefficients, tolerance = 1e-5, label = name)
      expect_same_columns(vsbt_effects(fit), saved$effects, !read_effects(fit)$is_restated)
      ahead <- predict(fit, h = 3, newdata = saved$newdata, changes = version == 3)
      expect_lt(max(abs(ahead$mean - saved$forecast$mean) / saved$forecast$sd), 0.1, label = name)
      expect_lt(max(abs(log(ahead$sd / saved$forecast$sd))), 0.1, label = name)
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
