test_that("the work of models that lose changes nothing for those after them", {
  # Regimes that share all but their level win here, and come late in the plan. These lengths are
  # just short enough for them, so they would be the first to go if earlier work counted.
  levels <- c(0, 2, 5, 1, 3, 7, 4, 6) + rep(0:2 / 3, each = 8)
  for (rows in c(25000, 27000)) {
    x <- as.numeric(stats::filter(steps_of(rep(rows / 20, 20), levels), 0.5, "recursive"))
    everything <- vsbt(x)
    spared <- vsbt(x, season = FALSE, noise = "gaussian", trend = FALSE)
    expect_changes(everything, rows / 20 * 1:19, within = 10)
    expect_equal(everything$log_evidence, spared$log_evidence)
    expect_equal(vsbt_probability(everything), vsbt_probability(spared))
  }
})
