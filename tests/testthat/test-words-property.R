skip_on_cran()

test_that("what is printed agrees with the plot, the effects and the summary", {
  claims <- lapply(1:48, function(seed) printed_claims(suppressWarnings(random_fit(seed))))
  claims <- do.call(c, claims)
  expect_identical(false_claims(claims), character())
  # Every kind of claim was put to the test.
  kinds <- c("level rose", "rate rose", "level of", "noise", "spread", "slope", "effect", "above")
  for (kind in c(kinds, "up to")) expect_true(any(grepl(kind, names(claims))), label = kind)
})

test_that("and so it does for built-in series", {
  real <- list(
    Nile, UKgas, UKDriverDeaths, sunspot.year, uspop, LakeHuron, Seatbelts[, "PetrolPrice"],
    EuStockMarkets[, "DAX"], Seatbelts[, c("drivers", "front", "rear")], cbind(mdeaths, fdeaths)
  )
  fits <- c(lapply(real, vsbt), list(vsbt(discoveries, family = "count")))
  claims <- do.call(c, lapply(c(fits, lapply(fits, vsbt_prune, 1)), printed_claims))
  expect_gt(length(claims), 60)
  expect_identical(false_claims(claims), character())
})

test_that("a false word is caught", {
  fit <- plain_fit(Nile)
  lines <- unwrapped(fit)
  expect_match(false_claims(change_claims(fit, sub("fell", "rose", lines))), "effects, plot")
  expect_match(false_claims(change_claims(fit, sub("by 248", "by 249", lines))), "effects")
})

test_that("the printed level and spread are those that the plot draws", {
  fit <- vsbt(c(ar_noise(300, 0.2), 8 + ar_noise(300, 0.7, 2) * 2), order = 1, known = 300)
  sides <- summary(fit)$sides
  plot <- autoplot(fit, "series")
  band <- drawn(plot, "GeomRibbon")[[1]]
  spreads <- as.vector(tapply(band$ymax - band$ymin, band$group, mean)) / 3.92
  expect_equal(c(sides$spread_before, sides$spread_after), spreads, tolerance = 1e-3)
  levels <- drawn(plot, "GeomSegment")[[1]]$y
  expect_equal(c(sides$level_before, sides$level_after), levels, tolerance = 0.02)
})
