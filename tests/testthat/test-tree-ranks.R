test_that("the large shift is the root, wherever it lies", {
  skip_on_cran()
  for (large in 1:7) {
    steps <- replace(rep(c(2, 2, -2), length.out = 7), large, 12)
    fit <- vsbt(steps_of(rep(80, 8), cumsum(c(0, steps)), seed = large))
    changes <- vsbt_changes(fit)
    expect_equal(vsbt_tree(fit)$split[1], 80 * large)
    expect_equal(changes$index[changes$rank == 1], 80 * large)
    expect_equal(sort(changes$rank), seq_len(nrow(changes)))
  }
})

test_that("a child ranks below its parent, and worth falls with the rank", {
  tree <- vsbt_tree(vsbt(steps_of(rep(40, 30), 6 * noise_of(30, 2))))
  splits <- tree[!is.na(tree$split), ]
  expect_true(all(splits$rank[-1] > tree$rank[splits$parent[-1]]))
  expect_true(all(diff(splits$worth[order(splits$rank)]) <= 0))
  expect_true(all(is.na(tree[is.na(tree$split), c("rank", "worth")])))
})

test_that("one change is worth its log likelihood ratio, less the cost of a regime", {
  x <- steps_of(c(500, 500), c(0, 6))
  ratio <- as.numeric(logLik(lm(x ~ gl(2, 500))) - logLik(lm(x ~ 1)))
  expect_lt(abs(vsbt_tree(vsbt(x))$worth[1] - ratio), 2 * log(1000))
})

test_that("the two ends of a pulse share its worth", {
  # The pulse explains more than the shift, but less for each of its cuts.
  x <- steps_of(c(300, 60, 300, 600), c(0, 2.5, 0, 1.1))
  expect_equal(sort(vsbt_changes(vsbt(x))$rank[1:2]), 2:3)
})

test_that("the tree obeys `max_depth`, and a long chain stays shallow", {
  fit <- vsbt(steps_of(rep(50, 8), c(0, 4, 8, 12, 16, 20, 24, 100)), max_depth = 3, trend = FALSE)
  expect_equal(max(vsbt_tree(fit)$depth), 3)
  expect_equal(vsbt_changes(fit)$rank[7], 1)
  square <- vsbt(steps_of(rep(20, 400), c(0, 8)), season = FALSE)
  expect_equal(nrow(vsbt_changes(square)), 399)
  expect_lte(max(vsbt_tree(square)$depth), 27)
  expect_equal(max.col(vsbt_membership(square))[seq(10, 8000, 20)], rep(1:2, 200))
})

test_that("known changes rank first, and the paper's have no rank", {
  x <- steps_of(rep(60, 3), c(0, 1, 12))
  expect_equal(vsbt_changes(vsbt(x, known = 60))$rank, 1:2)
  expect_true(all(is.na(vsbt_tree(vsbt_paper(x, max_depth = 2))[c("rank", "worth")])))
})

test_that("the panel draws the best ranked of many changes, and every segment", {
  skip_on_cran()
  fit <- vsbt(steps_of(rep(30, 80), 9 * noise_of(80, 3)))
  changes <- vsbt_changes(fit)
  panel <- autoplot(fit, "tree", changes = "all")
  points <- drawn(panel, "GeomPoint")[[1]]
  expect_equal(sort(points$x), changes$index[changes$rank <= most_drawn_splits] + 0.5)
  expect_equal(max(points$y), log10(vsbt_tree(fit)$worth[1]))
  expect_equal(nrow(drawn(panel, "GeomRect")[[1]]), nrow(changes) + 1)
})

test_that("an imposed change is marked, and is as high as its own evidence", {
  skip_on_cran()
  fit <- vsbt(Nile, known = 1940)
  splits <- subset(vsbt_tree(fit), !is.na(split))
  expect_equal(splits$split_time, c(1940, 1898))
  expect_equal(splits$imposed, c(TRUE, FALSE))
  expect_lt(abs(splits$worth[1] - qlogis(vsbt_changes(fit)$probability[2])), 1)
  expect_gt(splits$worth[2], 15)
  panel <- autoplot(fit, "tree")
  points <- drawn(panel, "GeomPoint")[[1]]
  expect_equal(points$y, c(0, log10(splits$worth[2])))
  expect_true(points$shape[1] != points$shape[2])
  expect_setequal(trimws(drawn(panel, "GeomText")[[2]]$label), c("1940 (imposed)", "1898"))
})

test_that("an imposed change gets the evidence of its own jump, and none of a neighbour's", {
  expect_lt(vsbt_tree(vsbt(Nile, known = 1890))$worth[1], 1)
  x <- cumsum(0.3 * noise_of(200, 2)) + steps_of(c(100, 100), c(0, 8))
  tree <- vsbt_tree(vsbt(x, wander = TRUE, known = c(50, 100)))
  expect_lt(tree$worth[match(50, tree$split)], 2)
  expect_gt(tree$worth[match(100, tree$split)], 10)
})

test_that("the tree has room for its labels, however many panels there are", {
  skip_on_cran()
  withr::local_pdf(NULL, width = 7, height = 5)
  for (columns in c(1, 3, 8)) {
    x <- vapply(seq_len(columns), steps_of, numeric(80), lengths = c(40, 40), levels = c(0, 6))
    plot <- autoplot(vsbt(x))
    inches <- grid::convertHeight(plot$patches$layout$heights[1], "in", valueOnly = TRUE)
    built <- ggplot2::ggplot_build(plot[[1]])
    range <- built$layout$panel_params[[1]]$y.range
    label <- drawn(plot[[1]], "GeomText")[[2]]
    # Text is sized in millimetres. Its capitals are 0.72 of that, and it is raised by half of them.
    expect_gt(inches * (range[2] - label$y) / diff(range), 1.5 * 0.72 * label$size / 25.4)
  }
})
