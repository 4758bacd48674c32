turns <- series_in_turns()
chain <- vsbt(turns$x)
days <- as.Date("2020-01-01") + 0:599

printed <- function(x, ...) capture.output(print(x, ...))

# The numbers that follow `words` in the print, regime by regime.
told_numbers <- function(fit, words) {
  as.double(unlist(captures(paste(unwrapped(fit), collapse = " "), paste0(words, " \\(?#"))))
}

traits_of <- function(fit) gsub(" \\(?-?[0-9.]+%?\\)?", "", describe_traits(fit))

test_that("the print leads with the regimes, and lists no arbitrary switch", {
  skip_on_cran()
  for (x in list(turns$x, series_in_turns(function(regime, e) 1.5 * regime + e / 1.5)$x)) {
    fit <- vsbt(x)
    for (lines in list(printed(fit), printed(summary(fit)))) {
      expect_match(lines[3], "^Chosen: Markov chain of 2 regimes")
      expect_identical(lines[which(lines == "")[1] + 1], "2 regimes take turns:")
      expect_match(lines, sprintf("^%d switches, ", glance(fit)$n_changes), all = FALSE)
      expect_false(any(grepl("After|interval|episode|minor|matter most", lines)))
      expect_lte(max(nchar(lines)), 80)
    }
    regimes <- tidy(fit, "regimes")
    rows <- do.call(rbind, captures(paste(printed(fit), collapse = "\n"), "#% +# rows"))
    expect_true(rounds_to(rows[, 1], 100 * regimes$share))
    expect_true(rounds_to(rows[, 2], regimes$duration))
  }
  expect_lte(max(nchar(withr::with_options(list(width = 40), printed(chain))[-1])), 40)
})

test_that("the print names just what tells the regimes apart, with its true size", {
  skip_on_cran()
  of <- function(values, ...) vsbt(series_in_turns(values, 1500)$x, ...)
  z <- noise_of(1500, 2)
  expect_identical(traits_of(chain), c("low level", "high level"))
  expect_equal(told_numbers(chain, "level"), c(3, 6), tolerance = 0.05)
  noisy <- of(function(regime, e) c(1, 4)[regime] * e)
  expect_identical(traits_of(noisy), c("low noise", "high noise"))
  expect_equal(told_numbers(noisy, "noise"), c(1, 4), tolerance = 0.1)
  both <- of(function(regime, e) 10 * regime + (3 - regime) * e)
  expect_identical(traits_of(both), c("low level, high noise", "high level, low noise"))
  rates <- of(function(regime, e) qpois(pnorm(e), 2 * c(2, 8)[regime]), exposure = rep(2, 1500))
  expect_equal(told_numbers(rates, "rate"), c(2, 8), tolerance = 0.05)
  slopes <- of(function(regime, e) c(20, -10)[regime] * z + 5 * e, xreg = cbind(price = 10 * z))
  expect_identical(traits_of(slopes), rep("effect of price", 2))
  expect_equal(told_numbers(slopes, "effect of price"), c(2, -1), tolerance = 0.05)
  lagged <- of(switching = 2, function(regime, e) {
    Reduce(function(x, t) c(0.8, -0.6)[regime[t]] * x + e[t], 2:1500, 0, accumulate = TRUE)
  })
  expect_identical(traits_of(lagged), rep("autocorrelation", 2))
  expect_equal(told_numbers(lagged, "autocorrelation"), c(0.8, -0.6), tolerance = 0.15)
  lines <- of(switching = 2, function(regime, e) {
    c(-4, 4)[regime] + c(0.002, 0.01)[regime] * 1:1500 + e
  })
  expect_equal(1000 * told_numbers(lines, "slope"), c(2, 10), tolerance = 0.1)
  swings <- function(regime, e) ts(c(1, 6)[regime] * sinpi(1:1500 / 6) + e, frequency = 12)
  long_stays <- rbind(c(0.98, 0.02), c(0.03, 0.97))
  waves <- vsbt(series_in_turns(swings, 1500, moves = long_stays)$x, switching = 2)
  expect_equal(told_numbers(waves, "seasonal amplitude"), c(1, 6), tolerance = 0.1)
  expect_identical(traits_of(vsbt(rep(1, 50), switching = 2)), rep("not clearly different", 2))
  columns <- of(function(regime, e) {
    cbind(flow = 3 * regime + e, idle = replace(z, 1:1200, NA))
  })
  expect_identical(traits_of(columns), c("low level of flow", "high level of flow"))
  linked <- of(switching = 2, function(regime, e) {
    cbind(a = e, b = c(0.9, -0.9)[regime] * e + sqrt(0.19) * z)
  })
  expect_equal(told_numbers(linked, "correlation of a and b"), c(0.9, -0.9), tolerance = 0.05)
})

test_that("a duration is told in the series' own time", {
  told <- function(steps, time, x = noise_of(length(time))) {
    format_duration(steps, as_series(x, time))
  }
  moments <- function(step) as.POSIXct("2020-01-01", "UTC") + step * 1:600
  expect_identical(told(12.3, NULL, noise_of(50)), "12 rows")
  expect_identical(told(4.24, NULL, ts(noise_of(50), start = 1990, frequency = 4)), "4.2 quarters")
  expect_identical(told(240, NULL, ts(noise_of(600), start = 1950, frequency = 12)), "20 years")
  expect_identical(told(30, NULL, ts(noise_of(50), frequency = 12)), "30 rows")
  expect_identical(told(1.02, days), "1 day")
  expect_identical(told(15, days[!format(days, "%u") %in% 6:7]), "15 business days")
  expect_identical(told(10, days[-(5:104)]), "10 days")
  expect_identical(told(5, moments(300)), "25 minutes")
  expect_identical(told(240, moments(3600)), "10 days")
  expect_identical(told(8, 1:50 / 2), "4 units of time")
})

test_that("the present regime is that of the last value, since its stay began", {
  skip_on_cran()
  regime <- c(turns$regime[1:585], rep(1, 8), rep(2, 7))
  x <- 5 * regime + noise_of(600)
  said <- "Now in regime 2 (probability >0.99), since 2021-08-16."
  expect_true(said %in% printed(vsbt(x, time = days)))
  expect_true(said %in% printed(vsbt(c(x, rep(NA, 20)), time = days[1] + 0:619)))
})

test_that("switches are listed if all fit, and a known one always is", {
  is_listed <- function(lines) grepl("^ +[0-9]+ +>?[01][.][0-9]{2} ", lines)
  fit <- vsbt(6 * turns$regime + noise_of(600), switching = 2, known = 7)
  expect_equal(sum(is_listed(printed(fit))), 1)
  expect_equal(sum(startsWith(printed(fit), "After 7 (imposed): level rose")), 1)
  few <- vsbt(clear_steps(rep(c(0, 12), 4), each = 60), switching = 2, season = FALSE)
  expect_equal(sum(is_listed(printed(few))), 7)
  expect_equal(sum(is_listed(printed(few, n = 3))), 0)
})

test_that("the model's line and its tables say what was chosen and what was set", {
  skip_on_cran()
  lines <- function(...) grep("^(Chosen|Given)", unwrapped(update(chain, ...)), value = TRUE)
  expect_match(lines(switching = 3)[2], "Markov chain of 3 regimes")
  expect_match(paste(lines(switching = TRUE), collapse = " "), "Chosen: 2 regimes.*Given: +Markov")
  expect_match(lines(switching = FALSE)[2], "no Markov chain")
  expect_identical(glance(chain)$switching, 2L)
  expect_identical(vsbt_models(chain)$switching[1], 2L)
  expect_identical(unique(vsbt_models(vsbt(Nile, switching = FALSE))$switching), NA_integer_)
  joint <- glance(vsbt(cbind(turns$x, noise_of(600))))
  expect_identical(as.list(joint[ncol(joint)]), list(switching = 2L))
  often <- vsbt(clear_steps(rep(c(0, 12), 8), each = 30), switching = FALSE, season = FALSE)
  expect_true("Regimes return 14 times; see vsbt_transitions()." %in% printed(often))
})

test_that("a stay is no episode, but a value far from every regime is", {
  expect_equal(nrow(vsbt_episodes(chain)), 0)
  spiked <- vsbt(replace(turns$x, 50, 40))
  expect_true(is_chain(spiked))
  expect_equal(vsbt_episodes(spiked)[c("start", "end")], data.frame(start = 50L, end = 50L))
  burst <- vsbt(turns$x + 30 * 1:600 %in% 51:58, switching = 3)
  expect_equal(vsbt_episodes(burst)[c("start", "end")], data.frame(start = 51L, end = 58L))
})

test_that("many fits name their chains, and their summary gives the regimes", {
  fits <- vsbt_many(list(nile = c(Nile), pump = turns$x))
  expect_match(printed(fits), "take turns in 1 series: pump (2 regimes)", fixed = TRUE, all = FALSE)
  lines <- printed(summary(fits))
  expect_equal(grep("pump", lines), grep("low level", lines))
  expect_length(grep("nile +28 ", lines), 1)
  expect_false(any(grepl("turns", printed(summary(fits["nile"])))))
  expect_identical(glance(fits)$switching, c(NA, 2L))
})

test_that("a pruned chain is whole, or an ordinary fit", {
  skip_on_cran()
  faint <- vsbt(series_in_turns(function(regime, e) 1.5 * regime + e / 1.5)$x)
  joint <- vsbt(cbind(turns$x, noise_of(600)))
  for (fit in list(chain, faint, update(chain, switching = 2), joint)) {
    main <- vsbt_changes(fit)$main
    expect_length(unique(main), 1)
    if (all(main)) expect_identical(vsbt_prune(fit), fit)
    expect_equal(glance(vsbt_prune(fit))$n_changes, sum(main))
    for (n in c(0, 3, length(main) - 1)) {
      pruned <- vsbt_prune(fit, n)
      expect_equal(as.list(glance(pruned))[c("n_changes", "switching")], list(
        n_changes = n, switching = NA_integer_
      ))
      expect_false(any(grepl("Markov|take turns", printed(pruned))))
      expect_true(all(is.finite(predict(pruned, h = 2)$mean)))
    }
  }
})

test_that("the plot of a chain stacks the probability of each regime under its colours", {
  skip_on_cran()
  count_panels <- function(plot) length(plot$patches$plots) + 1
  expect_equal(count_panels(autoplot(chain)), 2)
  bands <- drawn(autoplot(chain, "regimes"), "GeomRibbon")[[1]]
  heights <- matrix(bands$ymax - bands$ymin, ncol = 2)[c(TRUE, FALSE), ]
  expect_equal(heights, vsbt_membership(chain))
  expect_identical(unique(bands$fill), regime_colour(1:2))
  faint <- vsbt(series_in_turns(function(regime, e) 1.5 * regime + e / 1.5)$x)
  series <- autoplot(faint, "series")
  expect_setequal(drawn(series, "GeomLine")[[2]]$colour, regime_colour(1:2))
  expect_length(drawn(series, "GeomVline"), 0)
  for (columns in c(2, 10)) {
    joint <- vsbt(turns$x + matrix(noise_of(600 * columns, 2), 600), switching = 2)
    expect_equal(count_panels(autoplot(joint, columns = columns:1)), if (columns == 2) 3 else 2)
  }
  expect_equal(nrow(drawn(autoplot(vsbt(Nile), "regimes"), "GeomRibbon")[[1]]), 400)
})

test_that("thousands of switches are drawn as shares and ranges, which keep every extreme", {
  skip_on_cran()
  long <- series_in_turns(rows = 3e4)
  fit <- vsbt(long$x)
  expect_gt(glance(fit)$n_changes, 2000)
  bands <- drawn(autoplot(fit, "regimes"), "GeomRibbon")[[1]]
  expect_equal(nrow(bands), 4 * crowded_slices)
  expect_equal(mean(bands$ymax[bands$group == 1]), mean(long$regime == 1), tolerance = 0.01)
  boxes <- drawn(autoplot(fit, "series"), "GeomRect")[[1]]
  expect_lte(nrow(boxes), 2 * crowded_slices)
  expect_equal(range(boxes$ymin, boxes$ymax), range(long$x))
  expect_length(drawn(autoplot(fit, "series", xlim = c(1, 500)), "GeomLine"), 2)
})
