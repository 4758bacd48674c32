# What the tests of vsbt_paper() against the oracle in helper-paper.R have in common.

# Experiment 1: AR(1) regimes that change after 25 and 50, the first coming back.
experiment_one_series <- function(seed, lengths = c(25, 25, 25)) {
  regimes <- lapply(c(2, -2, 2), function(intercept) list(ar = 0.8, intercept = intercept))
  as.numeric(vsbt_simulate(lengths, regimes, seed = seed))
}

# `case` is a list of the arguments of dense_model(). Runs exactly `iterations` iterations.
fit_paper_case <- function(case, iterations) {
  case$prior <- do.call(vsbt_prior, as.list(case$prior))
  case$control <- vsbt_control(max_iterations = iterations, tolerance = 0)
  suppressWarnings(do.call(vsbt_paper, case), classes = "vsbt_warning_convergence")
}

# The variational parameters of a fit, laid out as the oracle's `q`.
fit_as_dense <- function(model, fit) {
  state <- fit$variational
  assignment <- matrix(0, model$node_count, model$regime_count)
  assignment[cbind(state$assignment$node, state$assignment$regime)] <- state$assignment$probability
  gate <- function(s) {
    precision <- matrix(state$gate_precision[s, c(1, 2, 2, 3)], 2)
    dense_with_xi(model, list(mean = unname(state$gate_mean[s, ]), precision = precision))
  }
  intercept_last <- function(regime) {
    columns <- c(seq_along(regime$mean)[-1], 1)
    precision <- solve(crossprod(regime$whitening))[columns, columns, drop = FALSE]
    c(list(mean = regime$mean[columns], precision = precision), regime[c("shape", "rate")])
  }
  turns <- function(s) {
    c(numeric(state$before_band[s]), state$routing[[s]], rep(1, model$n))[seq_len(model$n)]
  }
  list(
    routing = vapply(model$inner, turns, numeric(model$n)),
    split_probability = state$split_probability,
    assignment = assignment,
    gates = if (model$gated) lapply(model$inner, gate),
    regimes = lapply(fit$result$regimes[order(state$regime_order)], intercept_last),
    concentration = state$concentration,
    bound = vsbt_elbo(fit)
  )
}

# Every element agrees to 1e-8, relatively where it is above 1. expect_equal() would average.
expect_each_close <- function(actual, expected, label) {
  actual <- unlist(actual, use.names = FALSE)
  expected <- unlist(expected, use.names = FALSE)
  error <- abs(actual - expected) / pmax(1, abs(expected))
  worst <- if (length(actual) == length(expected) && length(error) > 0) max(error) else Inf
  testthat::expect_lt(worst, 1e-8, label = paste("The largest error in", label))
}

# Legal hyperparameters, different at every node and none at its default.
random_paper_prior <- function(n, order, max_depth, max_regimes = 2^max_depth) {
  inner <- 2^max_depth - 1
  positive_definite <- function(size) {
    crossprod(matrix(stats::rnorm(size^2, sd = 0.5), size)) + diag(0.3, size)
  }
  slope <- stats::runif(inner, 0.3, 2)
  list(
    split_probability = stats::runif(inner, 0.1, 0.9),
    gate_mean = cbind(slope, -slope * stats::runif(inner, 1, n), deparse.level = 0),
    gate_precision = replicate(inner, positive_definite(2)),
    concentration = stats::runif(max_regimes, 0.2, 3),
    coefficient_mean = stats::rnorm(order + 1, sd = 0.3),
    coefficient_precision = positive_definite(order + 1),
    noise_shape = stats::runif(1, 0.5, 3),
    noise_rate = stats::runif(1, 0.5, 3)
  )
}
