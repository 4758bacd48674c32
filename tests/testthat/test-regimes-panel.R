# Units with a level, a noise and a regressor of their own, which change after the year 2020.
panel_table <- function(units = 6, level = 0, slope = 0, shock = 0, seed = 1) {
  withr::local_seed(seed)
  table <- expand.grid(year = 2001:2040, unit = sprintf("u%02d", seq_len(units)))
  table$unit <- as.character(table$unit)
  each <- function(values) rep(values, each = 40)
  table$z <- rnorm(nrow(table), each(3 * seq_len(units)), each(runif(units, 0.7, 1.5)))
  centred <- table$z - ave(table$z, table$unit)
  table$y <- each(rnorm(units, 0, 5)) + centred + (table$year > 2020) * (level + slope * centred) +
    shock * rnorm(40) + rnorm(nrow(table))
  table
}

fit_panel <- function(table, formula = y ~ z, ...) {
  vsbt(formula, table, time = "year", by = "unit", ...)
}

plain_panel <- function(table, ...) {
  fit_panel(table, ..., known = 2020, n_changes = 1, order = 0, trend = FALSE, season = FALSE)
}

common_row <- function(fit, aspect) {
  effects <- vsbt_effects(fit)
  effects[is.na(effects$series) & effects$aspect == aspect, ]
}

test_that("each unit agrees with lm() on its own rows, regressors and weights", {
  skip_on_cran()
  table <- panel_table(slope = 2)
  table$w <- withr::with_seed(2, runif(nrow(table), 1, 4))
  table <- table[table$year != 2010 & seq_len(nrow(table)) %% 13 != 0, ]
  table$z[5] <- NA
  fit <- plain_panel(table, weights = "w", noise = "gaussian")
  expect_equal(vsbt_changes(fit)$index, 19)
  expect_equal(nobs(fit), nrow(table) - 1)
  rows <- augment(fit, table)
  for (own in split(rows, list(rows$unit, rows$year > 2020))) {
    model <- lm(y ~ z, own, weights = w, na.action = na.exclude)
    slope <- subset(coef(fit), series == own$unit[1] & regime == own$.regime[1])$z
    expect_equal(slope, coef(model)[["z"]], tolerance = 0.05)
    expect_lt(max(abs(own$.fitted - fitted(model)), na.rm = TRUE), 0.3)
  }
})

test_that("the order of the rows and the names of the units change nothing", {
  skip_on_cran()
  table <- panel_table(slope = 2)
  fit <- fit_panel(table)
  expect_equal(vsbt_changes(fit)[c("time", "kind")], data.frame(time = 2020L, kind = "z"))
  shuffled <- table[withr::with_seed(1, sample(nrow(table))), ]
  expect_identical(vsbt_effects(fit_panel(shuffled)), vsbt_effects(fit))
  expect_equal(augment(fit, shuffled)$.resid, augment(fit)$.resid[as.integer(rownames(shuffled))])
  table$unit <- rev(table$unit)
  expect_equal(common_row(fit_panel(table), "z"), common_row(fit, "z"), tolerance = 1e-6)
})

test_that("the forms of a panel agree", {
  skip_on_cran()
  table <- panel_table(4, slope = 2)
  read <- function(fit) vsbt_effects(fit)[c("index", "difference", "lower", "probability")]
  fit <- fit_panel(table)
  expected <- read(fit)
  expect_equal(read(vsbt(table, value = "y", xreg = "z", by = "unit")), expected)
  expect_equal(read(vsbt(y ~ ., table, by = "unit")), expected)
  expect_equal(read(vsbt(y ~ z, plm::pdata.frame(table, c("unit", "year"), TRUE))), expected)
  keyed <- tsibble::as_tsibble(table, key = "unit", index = "year")
  expect_equal(read(vsbt(y ~ z, keyed, by = "unit")), expected)
  bare <- vsbt(y ~ 1, table, by = "unit")
  expect_equal(read(update(bare, . ~ . + z)), expected)
  table <- transform(table, side = unit > "u02", day = paste0("31 Dec ", year))
  expect_equal(read(vsbt(y ~ z, table, time = "day", by = c("side", "unit"))), expected)
  expect_equal(read(update(unserialize(serialize(fit, NULL)), gradual = FALSE)), expected)
})

test_that("with the same regressor in all units, a panel is the joint fit of its matrix", {
  skip_on_cran()
  table <- panel_table(4, level = 3)
  table$z <- table$z[1:40]
  joint <- vsbt(matrix(table$y, 40), xreg = table$z[1:40], time = 2001:2040, known = 2020)
  expect_equal(coef(fit_panel(table, known = 2020))$level, coef(joint)$level, tolerance = 0.02)
})

test_that("the common change is near that of a regression with a dummy for each unit", {
  skip_on_cran()
  table <- panel_table(12, level = 1, slope = 0.5)
  table$z <- table$z - ave(table$z, table$unit)
  fit <- plain_panel(table)
  model <- lm(y ~ unit + z * I(year > 2020), table)
  expect_equal(vsbt_effects(fit)$aspect[1:3], c("level", "noise", "z"))
  for (aspect in c("level", "z")) {
    term <- paste0(if (aspect == "z") "z:", "I(year > 2020)TRUE")
    own <- common_row(fit, aspect)
    expect_lt(abs(own$difference - coef(model)[[term]]), 0.08)
    expect_equal(own$upper - own$lower, diff(confint(model)[term, ])[[1]], tolerance = 0.5)
    expect_gt(own$probability, 0.9)
  }
  expect_lt(common_row(fit, "noise")$probability, 0.5)
  expect_equal(vsbt_changes(fit)$size, common_row(fit, "level")$difference)
  expect_output(print(fit), "12 by unit, 480 rows.*Common to the units.*No unit stands apart")
  expect_output(print(summary(fit, level = 0.9)), "change +90% interval")
})

test_that("the interval allows for shocks that the units share", {
  skip_on_cran()
  bounds <- vapply(1:20, function(seed) {
    fit <- plain_panel(panel_table(10, level = 1, shock = 1.5, seed = seed), y ~ 1)
    unlist(common_row(fit, "level")[c("lower", "upper")])
  }, numeric(2))
  expect_gte(sum(bounds[1, ] < 1 & bounds[2, ] > 1), 17)
  # The shocks alone give a standard error of 1.5 * sqrt(2 / 20).
  expect_equal(median(bounds[2, ] - bounds[1, ]), 2 * 2.1 * 0.5, tolerance = 0.2)
})

test_that("a unit that stands apart is named, and left out of the common change", {
  skip_on_cran()
  table <- panel_table(10, level = 1)
  table$y <- table$y + 8 * (table$unit == "u03" & table$year > 2020)
  table$unit <- as.integer(factor(table$unit))
  fit <- plain_panel(table)
  expect_equal(common_row(fit, "level")$difference, 1, tolerance = 0.25)
  expect_output(print(fit), "Apart after 2020: unit 3 \\(level \\+[89]")
})

test_that("counts have their own exposure, and a common ratio", {
  skip_on_cran()
  table <- panel_table(8)
  withr::local_seed(1)
  table$hours <- runif(nrow(table), 50, 100) * as.integer(factor(table$unit))
  table$k <- rpois(nrow(table), table$hours * ifelse(table$year > 2020, 0.3, 0.2))
  fit <- fit_panel(table, k ~ z + offset(log(hours)))
  expect_equal(vsbt_changes(fit)$time, 2020)
  expect_equal(common_row(fit, "level")$ratio, 1.5, tolerance = 0.05)
  # No unit's own model lets it change.
  expect_equal(common_row(fit, "z")$ratio, 1, tolerance = 0.05)
  ahead <- predict(fit, data.frame(unit = "u02", z = 6, hours = c(100, 1000)))
  expect_equal(ahead$mean, c(30, 300), tolerance = 0.1)
})

test_that("columns that share a faint change are told together, in their own deviations", {
  x <- withr::with_seed(1, matrix(rnorm(1200), 200)) + rep(c(0, 0.35), each = 100)
  fit <- vsbt(x %*% diag(10^(0:5)), known = 100)
  fit$model$pooled <- TRUE
  step <- mean(x[101:200, ] - x[1:100, ])
  expect_equal(common_row(fit, "level")$difference, step, tolerance = 0.1)
  expect_output(print(fit), "level rose by 0\\.\\d+ deviations .* the\\s+6\\s+columns\\s+together")
})

test_that("nothing is said of a unit where it was absent", {
  skip_on_cran()
  table <- panel_table(slope = 2)
  table <- table[table$unit != "u01" | table$year > 2025, ]
  table <- table[table$unit != "u02" | table$year < 2003, ]
  table$z[table$unit == "u03"] <- 1
  expect_message(fit <- plain_panel(table), "u02", class = "vsbt_message_units")
  effects <- vsbt_effects(fit)
  expect_setequal(effects$series[effects$aspect == "z"], c(NA, "u04", "u05", "u06"))
  expect_equal(which(is.na(coef(fit)$z)), c(1, 3, 4))
  for (long in list(augment(fit), vsbt_components(fit), simulate(fit, seed = 1))) {
    expect_equal(paste(long$series, long$time), paste(table$unit, table$year)[table$unit != "u02"])
  }
  expect_true(all(is.na(fitted(fit)[1:25, "u01"])))
  expect_equal(glance(fit)$n_missing, 0)
  expect_message(impact <- vsbt_impact(fit), "u01")
  expect_equal(unique(impact$series), sprintf("u%02d", 3:6))
  expect_error(vsbt_watch(fit), "panel", class = "vsbt_error")
})

test_that("each unit is forecast from its own rows of newdata", {
  table <- panel_table(slope = 2)
  fit <- plain_panel(table)
  ahead <- data.frame(unit = c("u05", "u02", "u05", "u02"), year = rep(2042:2041, each = 2))
  ahead$z <- c(14, 5, 16, 7)
  expected <- predict(lm(y ~ unit * z, table[table$year > 2020, ]), ahead[c(4, 2, 3, 1), ])
  forecast <- predict(fit, ahead, changes = FALSE)
  expect_equal(forecast$series, rep(c("u02", "u05"), each = 2))
  expect_lt(max(abs(forecast$mean - expected)), 0.4)
  expect_named(forecast(fit, newdata = ahead), c("u02", "u05"))
  expect_equal(augment(fit, newdata = ahead)$.fitted, predict(fit, ahead)$mean)
  expect_error(predict(fit, data.frame(unit = "x", z = 1)), "`x`", class = "vsbt_error_newdata")
})

test_that("the plot shows an effect that changed", {
  skip_on_cran()
  plot <- autoplot(plain_panel(panel_table(10, slope = 2)), "series")
  expect_draws(plot)
  is_line <- vapply(plot[[2]]$layers, function(layer) inherits(layer$geom, "GeomLine"), NA)
  expect_equal(range(ggplot2::layer_data(plot[[2]], which(is_line))$y), c(1, 3), tolerance = 0.05)
})

test_that("what is no panel is refused with its cause", {
  table <- panel_table(3)
  refused <- function(code, cause) expect_error(code, cause, class = "vsbt_error")
  refused(fit_panel(table[c(1:120, 45), ]), "u02 has the time 2005 twice.*rows 45 and 121")
  refused(fit_panel(transform(table, year = replace(year, 50, NA))), "missing in row 50")
  refused(fit_panel(table[1:40, ]), "two units or more")
  refused(fit_panel(table[1:42, ]), "4 complete rows")
  refused(fit_panel(table, cbind(y, z) ~ 1), "one value")
  refused(fit_panel(table, y ~ lag(z)), "one unit into the next")
  refused(fit_panel(table, y ~ z + unit), "is in `by`")
  refused(vsbt(y ~ z, table[-1], by = "unit"), "needs times")
  refused(vsbt(y ~ z, table, time = "year"), "add `by = \"unit\"`")
  refused(augment(fit_panel(table), transform(table, y = -y)), "not those that were fitted")
})

test_that("vsbt_many() fits a formula to each unit alone", {
  skip_on_cran()
  table <- panel_table(3, slope = 3)
  table$w <- rep_len(1:3, 120)
  fits <- vsbt_many(y ~ z, table, by = "unit", weights = w)
  alone <- vsbt(y ~ z, table[41:80, ], weights = w)
  expect_equal(coef(fits$u02), coef(alone))
  ahead <- data.frame(unit = c("u03", "u02", "u01"), z = 1:3)
  expect_equal(predict(fits, newdata = ahead)$mean[2], predict(alone, ahead[2, ])$mean)
  expect_equal(coef(update(fits, . ~ . - z)$u02), coef(update(alone, . ~ . - z)))
  expect_equal(coef(update(fits, order = 1)$u02), coef(update(alone, order = 1)))
  expect_error(vsbt_many(y ~ z, table), "`by`", class = "vsbt_error")
})
