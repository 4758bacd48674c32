# At depth 3 there are 26 trees and 8 paths, so the recursions can be checked by listing them all.

# Each tree below node s, as the vector of its leaves.
all_trees <- function(s = 1) {
  if (s >= 8) {
    return(list(s))
  }
  joined <- lapply(all_trees(2 * s), function(left) lapply(all_trees(2 * s + 1), c, left))
  c(list(s), unlist(joined, recursive = FALSE))
}

ancestors_of <- function(nodes) setdiff(outer(nodes, 2^(1:3), "%/%"), 0)

tree_probability <- function(leaves, split_probability) {
  prod(split_probability[ancestors_of(leaves)], 1 - split_probability[leaves])
}

normalised <- function(log_weights) exp(log_weights - dense_log_sum(log_weights))

# Weak shifts, so that the posterior is spread over several trees and paths.
enumeration_case <- function(seed) {
  withr::local_seed(seed)
  order <- seed %% 3
  x <- rnorm(32, rep(c(0, 1, -1, 0.5) * seed / 2, each = 8))
  list(x = x, order = order, max_depth = 3, prior = random_paper_prior(32, order, max_depth = 3))
}

test_that("q(T) and the MAP tree agree with a list of all trees", {
  skip_on_cran()
  trees <- all_trees()
  expect_length(trees, 26)
  map_sizes <- integer(0)
  for (seed in 1:8) {
    case <- enumeration_case(seed)
    model <- do.call(dense_model, case)
    fit <- fit_paper_case(case, 1 + seed %% 4)
    q <- fit_as_dense(model, fit)
    leaf_evidence <- apply(dense_log_rho(model, q), 1, dense_log_sum)
    expected <- normalised(vapply(trees, function(leaves) {
      log(tree_probability(leaves, model$split_probability)) + sum(leaf_evidence[leaves])
    }, 0))
    expect_each_close(lapply(trees, tree_probability, q$split_probability), expected, "q(T)")
    expect_setequal(which(fit$variational$map_leaf), trees[[which.max(expected)]])
    map_sizes[seed] <- sum(fit$variational$map_leaf)
  }
  expect_gte(length(unique(map_sizes)), 3)
})

test_that("q(u_t) agrees with a list of all paths", {
  trees <- all_trees()
  for (seed in 1:4) {
    case <- enumeration_case(seed)
    model <- do.call(dense_model, case)
    # The routing of an iteration sees its regimes and gates, and the tree of the one before.
    before <- fit_as_dense(model, fit_paper_case(case, seed))
    q <- fit_as_dense(model, fit_paper_case(case, seed + 1))
    node_density <- tcrossprod(dense_log_density(model, q), before$assignment)
    log_weights <- vapply(8:15, function(end) {
      path <- end %/% 2^(3:0)
      gates <- lapply(1:3, function(d) dense_log_gate(model, q$gates[[path[d]]], path[d + 1] %% 2))
      data <- lapply(trees, function(leaves) {
        tree_probability(leaves, before$split_probability) * node_density[, intersect(path, leaves)]
      })
      Reduce(`+`, c(gates, data))
    }, numeric(model$n))
    expect_each_close(dense_reach(model, q)[, 8:15], t(apply(log_weights, 1, normalised)), "q(u)")
  }
})
