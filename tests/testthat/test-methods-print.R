test_that("print() gives the change in the user's time, with its probability and interval", {
  fit <- vsbt(Nile)
  change <- vsbt_changes(fit)
  expect_says(
    fit, "Change points of Nile", "100 observations, yearly, 1871 to 1970", "1 change, 2 regimes",
    paste("1898", format_probability(change$probability), change$lower_time, "to")
  )
  capture.output(expect_identical(expect_invisible(print(fit)), fit))
  monthly <- ts(clear_steps(c(0, 12)), start = 2020, frequency = 12)
  expect_says(plain_fit(monthly), "monthly", "Jun 2022 >0.99 Jun 2022 to Jun 2022 1 -> 2")
})

test_that("print() tells what was chosen from what was given", {
  lines <- printed(vsbt(Nile, order = 2, noise = "student"))
  expect_match(lines, "^Given: +AR order 2, Student noise \\(.* df\\)$", all = FALSE)
  expect_match(lines, "^Chosen: .*trend", all = FALSE)
  expect_says(vsbt(nottem), "season of period 12")
  expect_says(vsbt_paper(clear_steps(c(0, 8)), splits = "fixed"), "fixed splits and AR order 1")
  expect_says(plain_fit(Nile, xreg = cbind(`rain {mm} %d` = sin(1:100))), "rain {mm} %d")
})

test_that("print() counts missing values, and says when times are uneven", {
  x <- replace(clear_steps(c(0, 12)), c(9, 20:22), NA)
  expect_says(plain_fit(x), "60 observations (4 missing)")
  expect_says(plain_fit(x, time = (1:60)^1.5), "uneven times")
})

test_that("print() and summary() say when there is no change, and how sure that is", {
  fit <- plain_fit(clear_steps(0, each = 200))
  sure <- paste("there is none is", format_probability(fit$no_change_probability))
  expect_says(fit, "No change found", sure)
  expect_says(summary(fit), "No change found", sure)
  fit$no_change_probability <- 0.2
  expect_says(fit, "but the probability that there is none is only 0.20")
  expect_says(fit, "it most likely comes after")
})

test_that("print() and summary() do not claim a search where nothing was left to vary", {
  for (fit in list(plain_fit(noise_of(60)), plain_fit(columns_of(60, numeric(2))))) {
    fit$model$idle_vary <- c("season", "regressors")
    for (shown in list(fit, summary(fit))) {
      expect_says(shown, "Nothing was left to vary", "only \"season\" and \"regressors\"")
      expect_no_match(printed(shown), "No change found|If there is a change")
    }
  }
})

test_that("a long line breaks between its clauses, not inside a time", {
  times <- as.POSIXct("2021-03-01", tz = "UTC") + 600 * 0:599
  lines <- printed(plain_fit(replace(clear_steps(0, each = 600), 9, NA), time = times))
  expect_match(lines, "^ +2021-03-01 00:00 to 2021-03-05 03:50$", all = FALSE)
})

test_that("print() and summary() say when the fit did not converge", {
  control <- vsbt_control(max_iterations = 2, tolerance = 0)
  expect_warning(fit <- vsbt(Nile, control = control), class = "vsbt_warning_convergence")
  expect_says(fit, "Not converged after 2 iterations")
  expect_says(summary(fit), "Not converged after 2 iterations")
})

test_that("print() and summary() fit one screen, however much there is", {
  x <- clear_steps(rep(1:20 * 1e3, 5), each = 20)
  times <- as.POSIXct("2021-03-01", tz = "UTC") + 61 * seq_along(x)
  fit <- plain_fit(x, time = times)
  expect_one_screen(printed(fit))
  expect_says(fit, "99 changes, 20 regimes", "... 89 more: see vsbt_changes()", "+0 to +0 obs")
  expect_length(grep("->", printed(fit, n = Inf)), 99)
  expect_one_screen(printed(summary(fit)), height = 28)
  xreg <- withr::with_seed(1, matrix(rnorm(30 * 300), 300))
  expect_one_screen(printed(summary(plain_fit(clear_steps(0, each = 300), xreg = xreg))))
  expect_refusal(print(fit, n = 0), "`n`")
})

test_that("summary() has the level and the noise on both sides of each change", {
  fit <- plain_fit(Nile)
  result <- summary(fit, level = 0.5)
  expect_equal(result$changes[names(vsbt_changes(fit))], vsbt_changes(fit, level = 0.5))
  expect_equal(result$changes$level_before, mean(Nile[1:28]))
  expect_equal(result$changes$level_after, mean(Nile[29:100]))
  expect_equal(
    c(result$changes$noise_before, result$changes$noise_after), unname(coef(fit)[, "sd"])
  )
  expect_says(result, "50% interval", "1098 -> 850")
  expect_refusal(summary(fit, levle = 0.5), "Did you mean `level`?")
})

test_that("with a trend, the levels are those next to the change, in real time", {
  time <- (1:80)^1.2
  x <- replace(clear_steps(c(0, 60), each = 40) + time / 2, 7, NA)
  fit <- vsbt(x, time = time, order = 0, trend = TRUE, noise = "gaussian")
  line <- function(rows, at) unname(predict(lm(x ~ time, subset = rows), list(time = time[at])))
  changes <- summary(fit)$changes
  expect_equal(
    c(changes$level_before, changes$level_after), c(line(1:40, 40), line(41:80, 41)),
    tolerance = 1e-6
  )
})

test_that("under Student noise a spike does not move the level", {
  x <- replace(clear_steps(c(0, 12), each = 60), 20, 600)
  fit <- vsbt(x, order = 0, trend = FALSE, noise = "student")
  expect_lt(abs(summary(fit)$changes$level_before), 0.5)
})

test_that("numbers show a shift at any scale, and probabilities never claim certainty", {
  expect_equal(format_measure(1e9 + c(0, 2.5), 1), c("1000000000.00", "1000000002.50"))
  expect_equal(format_measure(c(1.234e-9, 5e-9), 1e-9), c("1.23e-09", "5e-09"))
  expect_equal(format_measure(c(-1e-4, 20, NA), 1), c("0.00", "20.00", "NA"))
  expect_equal(format_measure(c(0, 0), 0), c("0", "0"))
  expect_equal(format_probability(c(0, 0.004, 0.5, 1)), c("<0.01", "<0.01", "0.50", ">0.99"))
})

test_that("print() and summary() say what changed", {
  fit <- plain_fit(Nile)
  effect <- vsbt_effects(fit)[1, ]
  words <- sprintf("After 1898: level fell by 248 (%.0f to %.0f).", -effect$upper, -effect$lower)
  expect_says(fit, words)
  expect_says(summary(fit), words)
  halved <- exp(5 + rep(noise_of(50), 2) / 20) / rep(1:2, each = 50)
  expect_says(plain_fit(halved, family = "log"), "level fell by 50% (")
  expect_says(plain_fit(rep(noise_of(100), 2) * rep(c(1, 5), each = 100)), "noise rose from")
})

test_that("imposed and gradual changes are marked", {
  quiet <- plain_fit(rep(noise_of(100), 2), known = 100)
  expect_says(quiet, "After 100 (imposed): little evidence of a change; level moved by")
  fit <- plain_fit(Nile)
  fit$changes$width <- 11.6
  expect_says(fit, "(gradual, over about 12 rows)")
})

test_that("of many changes, those that matter most are listed, in time order", {
  changes <- data.frame(index = 1:6 * 10, rank = c(6, 2, 5, 4, 1, 3))
  expect_equal(listed_changes(changes, integer(), 3), c(2, 5, 6))
  expect_equal(listed_changes(changes, 10, 3), c(1, 2, 5))
})

test_that("print() says when the lags carry the drift or the season", {
  expect_says(vsbt(co2, order = 2, trend = FALSE), "drift (from the AR terms)")
  gas <- vsbt(UKgas, order = 4, season = FALSE, family = "continuous")
  expect_says(gas, "season (from the AR terms)")
  expect_says(vsbt(ts(ar_noise(240, 0.5), frequency = 12), order = 1), "no trend", "no season")
})

test_that("print() counts absent rows", {
  days <- dates_from("2021-01-01", 62)[-(10:11)]
  expect_says(plain_fit(clear_steps(c(0, 12)), time = days), "60 observations (2 absent days)")
})

test_that("counts are reported as rates, which a fall in the trials does not reverse", {
  skip_on_cran()
  trials <- rep(c(2000, 500), each = 40)
  successes <- withr::with_seed(1, rbinom(80, trials, rep(c(0.1, 0.2), each = 40)))
  fit <- vsbt(successes, trials = trials)
  expect_says(fit, "rate rose by")
  changes <- summary(fit)$changes
  expect_equal(c(changes$level_before, changes$level_after), c(0.1, 0.2), tolerance = 0.05)
  points <- drawn(autoplot(fit, "series"), "GeomLine")[[2]]
  expect_equal(points$y[order(points$x)], successes / trials)
})

test_that("print() and summary() fit nothing", {
  skip_on_cran()
  x <- withr::with_seed(7, 3 * sin(1:200 / 15) + rnorm(200))
  fits <- list(
    vsbt(x), vsbt(Nile), vsbt(cbind(a = x, b = rev(x))), vsbt(discoveries, wander = TRUE),
    vsbt_prune(vsbt(steps_among_bursts())), vsbt_many(list(a = x, b = Nile)), vsbt_paper(Nile)
  )
  home <- asNamespace("vsbt")
  refuse <- function() stop("The engine was called.")
  suppressMessages(trace("engine_fit", as.call(list(refuse)), where = home, print = FALSE))
  withr::defer(suppressMessages(untrace("engine_fit", where = home)))
  expect_error(vsbt(Nile), "The engine was called")
  for (fit in fits) {
    expect_output(print(fit))
    expect_output(print(summary(fit)))
  }
})

test_that("each closing remark has one line of its own", {
  skip_on_cran()
  hours <- as.POSIXct("2021-03-01", tz = "UTC") + 3600 * 1:300
  x <- 1e4 + 50 * sinpi(1:300 / 150) + cumsum(noise_of(300)) + 40 * (1:300 %in% 101:103)
  both <- cbind(temperature = x, pressure = rev(x))
  fits <- list(
    vsbt(x), vsbt(x, time = hours), vsbt(both, time = hours), vsbt(AirPassengers), vsbt(nhtemp),
    vsbt_prune(vsbt(x, time = hours), 0), vsbt(UKDriverDeaths), vsbt(100 * diff(log(co2)))
  )
  for (fit in fits) {
    asides <- describe_asides(fit, vsbt_changes(fit))
    remarks <- c(describe_baseline(fit), asides, describe_doubt(fit))
    expect_true(all(nchar(remarks) <= 80))
    expect_true(all(remarks %in% printed(fit) & remarks %in% printed(summary(fit))))
  }
  expect_match(printed(fits[[2]]), "^The baseline drifts from .*[.]$", all = FALSE)
  expect_match(printed(fits[[2]]), "^1 episode, .*[.]$", all = FALSE)
  expect_match(utils::tail(printed(vsbt(Nile)), 1), "^After 1898")
})

test_that("a drift is told from its start, through its turn, to its end", {
  x <- 10 + 30 * sinpi(1:200 / 250) + noise_of(200) / 2
  line <- grep("drifts", printed(vsbt(x, wander = TRUE, max_depth = 0)), value = TRUE)
  said <- as.double(captures(line, "from # up to # \\(at #\\), down to #")[[1]])
  expect_lt(max(abs(said[-3] - c(10.4, 40, 27.6))), 1.5)
  expect_lt(abs(said[3] - 125), 15)
})
