recurring <- plain_fit(clear_steps(c(0, 12, 0, -12)), time = dates_from("2021-01-01", 120))
change_places <- as.double(as.Date("2021-01-01")) + c(29.5, 59.5, 89.5)

test_that("splits sit above their changes and leaves above their segments", {
  skip_on_cran()
  tree <- autoplot(recurring, "tree")
  expect_equal(sort(as.double(drawn(tree, "GeomPoint")[[1]]$x)), change_places)
  leaves <- drawn(tree, "GeomRect")[[1]]
  expect_equal(as.double(leaves$xmin[-1]), change_places)
  expect_equal(as.double(leaves$xmax[-4]), change_places)
  lines <- drawn(autoplot(recurring, "series"), "GeomVline")[[1]]
  expect_equal(as.double(lines$xintercept), change_places)
})

test_that("a regime has one colour in the tree, the series and the forecast", {
  skip_on_cran()
  colours <- regime_colour(c(1, 2, 1, 3))
  expect_equal(drawn(autoplot(recurring, "tree"), "GeomRect")[[1]]$fill, colours)
  line <- drawn(autoplot(recurring, "series"), "GeomLine")[[2]]
  expect_equal(line$colour[order(line$x)], rep(colours, each = 30))
  recent <- drawn(autoplot(forecast(recurring), include = 20), "GeomLine")[[2]]
  expect_equal(recent$colour, rep(colours[4], 20))
  expect_length(unique(regime_colour(1:20)), 20)
})

test_that("the panels share one axis, and probability runs from 0 to 1", {
  skip_on_cran()
  axes <- lapply(c("tree", "series", "probability"), function(panel) {
    ggplot2::ggplot_build(autoplot(recurring, panel))$layout$panel_params[[1]]
  })
  expect_length(unique(lapply(axes, `[[`, "x.range")), 1)
  expect_equal(axes[[3]]$y$limits, c(0, 1))
})

test_that("the series panel shows the levels and the credible bands at `level`", {
  skip_on_cran()
  fit <- plain_fit(Nile)
  plot <- autoplot(fit, "series", level = 0.999)
  expect_equal(drawn(plot, "GeomSegment")[[1]]$y, c(mean(Nile[1:28]), mean(Nile[29:100])))
  change <- vsbt_changes(fit, level = 0.999)
  band <- drawn(plot, "GeomRect")[[1]]
  expect_equal(c(band$xmin, band$xmax), c(change$lower_time, change$upper_time + 1))
})

test_that("the probability panel shows either probability", {
  skip_on_cran()
  fit <- plain_fit(Nile)
  for (type in c("posterior", "paper")) {
    bars <- drawn(autoplot(fit, "probability", probability = type), "GeomRect")[[1]]
    probability <- vsbt_probability(fit, type)
    expect_equal(bars$ymax, probability[bars$xmin - 1870])
    expect_lt(max(probability[-(bars$xmin - 1870)]), 0.002)
  }
})

test_that("one panel is an ordinary ggplot, and plot() draws and returns invisibly", {
  skip_on_cran()
  panel <- autoplot(recurring, "series")
  expect_s3_class(panel, "ggplot")
  expect_false(inherits(panel, "patchwork"))
  expect_draws(panel + ggplot2::theme_minimal() + ggplot2::labs(x = "Day", title = "Flow"))
  pair <- autoplot(recurring, c("probability", "series"))
  expect_equal(c(pair[[1]]$labels$y, pair[[2]]$labels$x), c("Probability\nof a change", "Time"))
  withr::local_pdf(NULL)
  expect_s3_class(expect_invisible(plot(recurring, main = "Flow")), "patchwork")
})

test_that("the axis is labelled in the series' own times", {
  skip_on_cran()
  x <- clear_steps(c(0, 12), each = 12)
  labels <- function(...) time_labels(autoplot(plain_fit(...), "probability"))
  expect_true("Jul 2020" %in% labels(ts(x, start = 2020, frequency = 12)))
  expect_true("2022" %in% labels(ts(x, start = 2020, frequency = 4)))
  expect_true("2021-03-08" %in% labels(x, time = dates_from("2021-03-01", 24)))
  hours <- as.POSIXct("2021-03-01 00:00", tz = "Asia/Tokyo") + 3600 * 0:23
  expect_equal(labels(x, time = hours)[1:2], c("00:00\n2021-03-01", "06:00"))
  expect_true("1,000,000" %in% labels(x, time = 1:24 * 1e5))
  skip_if_not_installed("zoo")
  expect_true("Jan 2021" %in% labels(zoo::zoo(x, zoo::as.yearmon(2020 + 0:23 / 12))))
})

test_that("gaps break the line, and a lone observation is a dot", {
  skip_on_cran()
  x <- clear_steps(c(0, 12), each = 100)
  x[c(1:3, 40:49, 51:60, 200)] <- NA
  plot <- autoplot(plain_fit(x), "series")
  line <- drawn(plot, "GeomLine")[[2]]
  runs <- vapply(split(line$x, line$group), range, numeric(2))
  expect_equal(sort(runs), c(4, 39, 61, 100, 101, 199))
  expect_equal(drawn(plot, "GeomPoint")[[1]]$x, 50)
  expect_draws(plot)
})

test_that("a long series is thinned, keeping its extremes, gaps and peaks", {
  skip_on_cran()
  x <- clear_steps(c(0, 12), each = 25000)
  x[c(777, 31234)] <- c(-4.9, 16.9)
  x[10001:11000] <- NA
  fit <- plain_fit(x)
  line <- drawn(autoplot(fit, "series"), "GeomLine")[[2]]
  expect_lt(nrow(line), 3100)
  expect_true(all(c(777, 31234) %in% line$x))
  expect_equal(line$y, x[line$x])
  expect_length(unique(line$group), 3)
  bars <- drawn(autoplot(fit, "probability"), "GeomRect")[[1]]
  expect_equal(max(bars$ymax), max(vsbt_probability(fit)))
  zoomed <- drawn(autoplot(fit, "series", xlim = c(24001, 26000)), "GeomLine")[[2]]
  expect_equal(sort(zoomed$x), 24001:26000)
})

test_that("`xlim` cuts the tree and the changes to the view", {
  skip_on_cran()
  limits <- as.Date("2021-01-01") + c(40, 80)
  tree <- autoplot(recurring, "tree", xlim = limits)
  leaves <- drawn(tree, "GeomRect")[[1]]
  expect_equal(as.double(leaves$xmin), c(as.double(limits[1]), change_places[2]))
  expect_equal(as.double(leaves$xmax), c(change_places[2], as.double(limits[2])))
  expect_equal(as.double(drawn(tree, "GeomPoint")[[1]]$x), change_places[2])
  diamonds <- drawn(autoplot(recurring, "probability", xlim = limits), "GeomPoint")[[1]]
  expect_equal(as.double(diamonds$x), change_places[2])
  expect_draws(autoplot(recurring, xlim = as.Date("2021-01-01") + c(35, 50)))
})

test_that("with no change, the probability panel says how sure that is", {
  skip_on_cran()
  fit <- plain_fit(clear_steps(0, each = 200))
  label <- drawn(autoplot(fit, "probability"), "GeomText")[[1]]$label
  expect_equal(label, paste("P(no change):", format_probability(fit$no_change_probability)))
})

test_that("uneven times are thinned by time, so a sparse stretch keeps every point", {
  series <- as_series(clear_steps(0, each = 10000), time = c(sqrt(1:9900), 100 * (2:101)))
  expect_true(all(9901:10000 %in% thin_rows(series, series$value, plot_view(series))))
})

test_that("odd fits draw without a word", {
  skip_on_cran()
  expect_draws(autoplot(vsbt(rep(5, 20)), c("tree", "series", "probability", "diagnostics")))
  expect_draws(autoplot(vsbt(c(1, 3, 2), time = dates_from("2021-01-01", 3))))
  expect_draws(autoplot(plain_fit(clear_steps(rep(c(0, 12), 51), each = 20))))
  expect_draws(autoplot(plain_fit(clear_steps(1:25 * 20, each = 20)), "series"))
  fixed <- vsbt_paper(clear_steps(c(0, 8, 0), each = 25), max_depth = 10, splits = "fixed")
  expect_draws(autoplot(fixed, probability = "paper"))
})

test_that("the diagnostics show the bound and the autocorrelation that is left", {
  skip_on_cran()
  fit <- plain_fit(LakeHuron, max_regimes = 1)
  expect_equal(ggplot2::layer_data(autoplot(fit, "elbo"))$y, vsbt_elbo(fit))
  bars <- drawn(autoplot(fit, "acf"), "GeomSegment")[[1]]
  expect_equal(bars$yend[1:5], acf(LakeHuron, plot = FALSE)$acf[2:6])
})

test_that("column names reach the plot unchanged", {
  skip_on_cran()
  data <- data.frame(dates_from("2021-01-01", 60), clear_steps(c(0, 12)))
  names(data) <- c("the {day}", "d\u00e9bit %s")
  labels <- autoplot(plain_fit(data), "series")$labels
  expect_equal(c(labels$x, labels$y), names(data))
  expect_equal(autoplot(recurring, "series", ylab = "Flow")$labels$y, "Flow")
})

test_that("bad plot arguments are refused by name", {
  expect_refusal(autoplot(recurring, "trees"), "`panels`", "\"tree\"")
  expect_refusal(autoplot(recurring, character()), "`panels`")
  expect_refusal(plot(recurring, probabilty = "paper"), "Did you mean `probability`?")
  expect_refusal(autoplot(recurring, level = 100), "`level`")
  expect_refusal(autoplot(recurring, main = 1:2), "`main`")
  expect_refusal(autoplot(recurring, xlim = c(1, 20)), "two times of class Date")
  expect_refusal(autoplot(recurring, xlim = dates_from("1999-01-01", 2)), "2021-01-01 to")
})

test_that("the baseline follows a drift, inside a band for the noise", {
  skip_on_cran()
  fit <- vsbt(co2, order = 2, trend = FALSE)
  plot <- autoplot(fit, "series")
  expect_equal(diff(range(drawn(plot, "GeomSegment")[[1]]$y)), 49, tolerance = 0.04)
  band <- drawn(plot, "GeomRibbon")[[1]]
  expect_equal(mean(band$ymin < co2 & co2 < band$ymax), 0.95, tolerance = 0.03)
})

test_that("a handover is shaded", {
  skip_on_cran()
  fit <- plain_fit(Nile)
  fit$changes$width <- 10
  shade <- drawn(autoplot(fit, "series"), "GeomRect")[[2]]
  expect_equal(c(shade$xmin, shade$xmax), c(1894, 1903))
})

test_that("the components are drawn, without those that the model lacks", {
  skip_on_cran()
  fit <- vsbt(nottem)
  plot <- autoplot(fit, "components")
  lines <- drawn(plot, "GeomLine")[[2]]
  parts <- vsbt_components(fit)[c("baseline", "season", "remainder")]
  expect_equal(split(lines$y, lines$PANEL), as.list(parts), ignore_attr = TRUE)
  expect_draws(autoplot(recurring, c("components", "probability")))
  expect_draws(autoplot(vsbt(replace(Nile, c(1, 40, 42), NA)), "components"))
})
