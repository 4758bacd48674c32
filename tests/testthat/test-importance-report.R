bursts <- vsbt(steps_among_bursts())
minor <- sum(!vsbt_changes(bursts)$main)
thousand <- vsbt(withr::with_seed(1, c(duty_cycle(9000, 4, 12), duty_cycle(9000, 12, 4))))
words_of <- function(x) gsub("\\s+", " ", paste(capture.output(x), collapse = " "))

test_that("print and summary lead with the main changes, and count the rest", {
  for (show in list(identity, summary)) {
    words <- words_of(show(bursts))
    expect_match(words, "2 main changes: .* After 1000: level rose .* After 2000: level fell")
    expect_match(words, sprintf("6 episodes: the largest, 1310 to 1313.* %d minor changes", minor))
    expect_no_match(words, "After 149")
  }
  expect_no_match(words_of(vsbt(Nile)), "main|minor|episode")
  many <- vsbt_many(list(a = steps_among_bursts(), b = noise_of(100)))
  for (show in list(identity, summary)) {
    expect_match(words_of(show(many)), sprintf("2 main changes in 1 of them, and %d minor", minor))
  }
})

test_that("where nothing is main, print says what there is", {
  steady <- vsbt(withr::with_seed(1, duty_cycle(4000, 20, 20)), switching = FALSE)
  expect_match(words_of(steady), "[0-9]+ changes, none of which stands out.* steady state")
  small <- vsbt(noise_of(4000) + 0.4 * (1:4000 > 2000) + 20 * (1:4000 %in% 501:504))
  expect_match(words_of(small), "stands out.* chiefly after [0-9]+: level rose by 0.[34]")
})

test_that("a thousand changes give one screen and one picture", {
  skip_on_cran()
  expect_gt(nrow(vsbt_changes(thousand)), 1000)
  expect_one_screen(capture.output(thousand))
  expect_one_screen(capture.output(summary(thousand)), 28)
  lines <- drawn(autoplot(thousand, "series"), "GeomVline")[[1]]
  expect_equal(lines$xintercept, main_of(thousand) + 0.5)
  leaves <- drawn(autoplot(thousand, "tree"), "GeomRect")[[1]]
  expect_equal(nrow(leaves), length(main_of(thousand)) + 1)
})

test_that("the plot rings the episodes and passes through them, unless all changes are asked for", {
  skip_on_cran()
  main <- autoplot(bursts, "series")
  rings <- utils::tail(drawn(main, "GeomPoint"), 1)[[1]]
  expect_equal(sort(findInterval(rings$x, burst_starts)), 1:6)
  expect_lt(max(drawn(main, "GeomSegment")[[1]]$y), 187)
  all <- autoplot(bursts, "series", changes = "all")
  expect_equal(nrow(drawn(all, "GeomVline")[[1]]), minor + 2)
  expect_gt(max(drawn(all, "GeomSegment")[[1]]$y), 197)
  expect_refusal(plot(bursts, changes = "some"), "`changes`")
})

test_that("every panel draws the main changes of every kind of fit", {
  skip_on_cran()
  x <- steps_among_bursts()[1:1500]
  for (fit in list(vsbt(x), vsbt(cbind(a = x, b = -x + noise_of(1500))), vsbt_prune(vsbt(x), 3))) {
    expect_draws(autoplot(fit, c("tree", "series", "components", "probability", "acf")))
  }
  expect_draws(autoplot(bursts, xlim = c(100, 200)))
  expect_draws(autoplot(vsbt_many(list(a = x, b = rev(x))), "overview"))
})

test_that("pruning keeps the main changes, and leaves the episodes out of the noise", {
  pruned <- vsbt_prune(bursts)
  expect_changes(pruned, c(1000, 2000))
  expect_equal(vsbt_changes(pruned)$kind, c("level", "level"))
  expect_true(all(coef(pruned)[, "sd"] < 0.18))
  expect_identical(pruned$series, bursts$series)
  expect_equal(vsbt_episodes(pruned)$start, burst_starts)
  expect_true(all(coef(vsbt_prune(pruned, 1))[1, "sd"] < 0.18))
  expect_equal(vsbt_changes(vsbt_prune(vsbt(fall_through_a_blip())))$size, -2.5, tolerance = 0.02)
  many <- vsbt_many(list(a = steps_among_bursts()))
  expect_equal(vsbt_changes(vsbt_prune(many))$index, c(1000, 2000))
})

test_that("a dropped step is no change of noise, and a true one is still told", {
  for (seed in 1:5) {
    x <- 0.05 * noise_of(90, seed) + rep(c(10, 10.4, 10.8), each = 30)
    pruned <- vsbt_prune(vsbt(x), min_size = 0.5)
    effects <- vsbt_effects(pruned)
    expect_equal(vsbt_changes(pruned)$kind, "level")
    expect_gt(effects$lower[effects$aspect == "level"], 0.5)
    expect_lt(max(unlist(summary(pruned)$changes[c("noise_before", "noise_after")])), 0.08)
  }
  x <- noise_of(300) * rep(c(1, 4, 4), each = 100) + rep(c(0, 50, 60), each = 100)
  expect_equal(vsbt_changes(vsbt_prune(vsbt(x), 1))$kind, "level, noise")
})

test_that("a pruned fit has a regime for each level that is seen", {
  skip_on_cran()
  seen <- rep(c(1, 3, 5, 2, 4), 5)
  levels <- 20 * seen + withr::with_seed(1, runif(25, -1, 1))
  x <- steps_of(rep(400, 25), levels) + 30 * (1:10000 %in% 201:204)
  for (wander in c(FALSE, TRUE)) {
    fit <- vsbt(x, wander = wander, season = FALSE)
    expect_gt(nrow(coef(fit)), 10)
    pruned <- vsbt_prune(fit)
    expect_equal(vsbt_segments(pruned)$regime, rep(1:5, 5))
    expect_equal(vsbt_changes(pruned)$size, diff(levels), tolerance = 0.01)
  }
})
