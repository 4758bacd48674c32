skip_on_cran()

fits <- unlist(recursive = FALSE, lapply(setNames(nm = names(every_kind)), function(kind) {
  lapply(1:2, fit_of_kind, kind = kind)
}))

each_view <- function(check) {
  for (name in names(fits)) {
    for (view in column_views(fits[[name]])) check(view, name)
  }
}

test_that("every kind of model is among the fits", {
  for (name in names(fits)) {
    expect_true(every_kind[[sub("[0-9]+$", "", name)]]$is(fits[[name]]$model), label = name)
  }
})

test_that("the band holds 88 to 99.5% of the values", {
  each_view(function(view, name) {
    value <- view$series$value
    for (band in list(fit_components(view), usual_components(view))) {
      inside <- mean(band$noise_lower <= value & value <= band$noise_upper, na.rm = TRUE)
      expect_true(inside >= 0.88 && inside <= 0.995, label = paste(name, inside))
    }
  })
})

test_that("the components add up, and leave a remainder that is centred and small", {
  each_view(function(view, name) {
    parts <- vsbt_components(view)
    expect_equal(rowSums(parts[3:6]), parts$value, ignore_attr = TRUE, label = name)
    spread <- sd(parts$remainder, na.rm = TRUE)
    expect_lt(abs(mean(parts$remainder, na.rm = TRUE)), spread / 4, label = name)
    # About a steady baseline, lags of 0.7 widen the noise by 1.4.
    expect_lt(spread, 1.6 * sd(residuals(view), na.rm = TRUE), label = name)
  })
})

test_that("the plot, the effects and the print give the same jump", {
  for (name in names(fits)[!grepl("joint|blend|rollout", names(fits))]) {
    fit <- fits[[name]]
    effects <- vsbt_effects(fit)
    level <- effects[effects$aspect == "level", ]
    level <- level[which.min(abs(level$time - fit$series$time[length(fit$fitted) / 2])), ]
    pieces <- drawn(autoplot(fit, "series"), "GeomSegment")[[1]]
    ends <- as.double(axis_at(fit$series, level$index + 0:1))
    plotted <- c(pieces$yend[pieces$xend == ends[1]], pieces$y[pieces$x == ends[2]])
    sides <- c(level$before, level$after)
    expect_equal(plotted, vsbt_components(fit)$baseline[level$index + 0:1] / count_sizes(fit)[1])
    # The effect lies between the two rows, so each is half a step of the baseline from it.
    half_step <- median(abs(diff(vsbt_components(fit)$baseline)))
    slack <- if (fit$model$wander) 0.05 else if (is_counted(fit)) 0.005 else 1e-6
    expect_lte(max(abs(plotted - sides)), half_step + slack * abs(diff(sides)), label = name)

    said <- paste(unwrapped(fit), collapse = " ")
    if (is_chain(fit)) {
      levels <- unlist(captures(said, "(?:low|high) (?:level|rate) \\(#\\)"))
      means <- tapply(vsbt_components(fit)$baseline, augment(fit)$.regime, mean)
      expect_true(rounds_to(levels, means), label = name)
      next
    }
    said <- captures(said, "(?:level|rate) (?:rose|fell) (?:by )?#(%|-fold)? \\(")
    told <- vapply(said, function(one) {
      size <- switch(one[2], `%` = 100 * (level$ratio - 1), `-fold` = level$ratio, level$difference)
      rounds_to(one[1], abs(size))
    }, NA)
    expect_true(any(told), label = name)
  }
})

test_that("draws from every kind of fit have the noise and the jump of the series", {
  each_view(function(view, name) {
    link <- if (is_counted(view)) sqrt else identity
    draws <- link(as.matrix(simulate(view, 20, seed = 1)))
    value <- link(view$series$value)
    # Away from the jump, after which a draw starts from the values as they were.
    roughness <- function(values) mean(abs(diff(values, differences = 2))[-190:-210], na.rm = TRUE)
    expect_equal(mean(apply(draws, 2, roughness)), roughness(value), tolerance = 0.2, label = name)
    if (length(view$segments$end) > 1 && all(view$changes$width == 0)) {
      index <- change_indices(view)[change_ranks(view) %in% c(1, NA)][1]
      jump <- function(values) mean(values[index + 1:5]) - mean(values[index - 0:4])
      noise <- sd(apply(draws, 2, jump))
      expect_lt(abs(jump(rowMeans(draws)) - jump(value)), 4 * noise, label = name)
    }
  })
})

test_that("a close model has the result that a refit of it gives", {
  fit <- vsbt(LakeHuron)
  plans <- close_plans(fit)
  expect_gt(length(plans), 2)
  steps <- list(position = 99:103, ahead = 1:5)
  forecast_of <- function(one) {
    path <- merged_path(regime_paths(one, steps, is_damped = FALSE))
    to_user(path$mean + outer(sqrt(path$variance), c(-1, 1)), one$scaling$value)
  }
  for (plan in plans[vapply(plans, function(plan) form_text(plan$model) == "free", NA)]) {
    refit <- planned_fit(replace(plan, "close", list(NULL)), fit)
    expect_lt(max(abs(forecast_of(close_fit(fit, plan$close)) - forecast_of(refit))), 0.1)
  }
})

test_that("a forecast fits none of the close models again", {
  fit <- vsbt(LakeHuron, wander = FALSE, max_depth = 0)
  expect_gt(sum(vsbt_models(fit)$probability > 0.01), 1)
  calls <- 0
  suppressMessages(trace("engine_fit", function() calls <<- calls + 1, where = vsbt, print = FALSE))
  withr::defer(suppressMessages(untrace("engine_fit", where = vsbt)))
  predict(fit, h = 5)
  expect_equal(calls, 0)
  update(fit)
  expect_equal(calls, 1)
})

test_that("a long fit stores the values, two more numbers for each row, and a path if it wanders", {
  bytes <- function(x, ...) as.double(object.size(unclass(vsbt(x, ...)))) / length(x)
  # The rest, with the posterior, does not grow with the rows.
  x <- noise_of(2e5)
  time <- as.double(object.size(seq_along(x))) / 2e5
  expect_lt(bytes(x + 1:2e5 %/% 4e4), 25 + time)
  expect_lt(bytes(cumsum(x), order = 1), 25 + time)
  expect_lt(bytes(counts_of(rep(3, 2e5))), 25 + time)
  expect_lt(bytes(x + cumsum(noise_of(2e5, 2)) / 10), 33 + time)
})

test_that("the drift ahead has the variances of a walk, a curve and an AR(1) state", {
  elapsed <- c(1, 0.5, 2, 1, 3)
  time <- cumsum(elapsed)
  shocks <- matrix(noise_of(5 * 2e4), 5)
  ahead <- function(motion, kept) engine_drift(list(motion = motion, kept = kept), elapsed, shocks)
  laws <- list(
    list(ahead(0L, 1), 0 * time, time, time), list(ahead(1L, 1), time, time^3 / 3, time^3 / 3),
    list(ahead(2L, 0.8), 0.8^(1:5) - 1, (1 - 0.64^(1:5)) / 0.36, rep(1 / 0.36, 5))
  )
  for (law in laws) {
    expect_equal(law[[1]]$lever, law[[2]])
    expect_equal(law[[1]]$variance, law[[3]])
    expect_equal(apply(law[[1]]$paths, 1, var), law[[4]], tolerance = 0.05)
  }
})
