# A plain, dense transcription of Nakahara et al. (2026): the oracle for vsbt_paper().
# It shares no code with the package. Nodes are in heap order (root 1, children 2s and 2s + 1).
# `model` holds the data and the prior; `q` holds the variational parameters, the paper's primes.

# `prior` is a list with the names of vsbt_prior(); what is left out is as in Experiment 1.
dense_model <- function(x, order = 1, max_depth = 5, splits = "variable", max_regimes = NULL,
                        prior = list()) {
  n <- length(x)
  inner <- seq_len(2^max_depth - 1)
  depth <- floor(log2(inner))
  midpoint <- (2 * (inner - 2^depth + 1) - 1) * n / 2^(depth + 1)
  if (is.null(max_regimes)) max_regimes <- min(2^max_depth, if (splits == "fixed") 8)
  prior <- utils::modifyList(list(
    split_probability = 0.5, gate_mean = cbind(1, -midpoint), gate_precision = diag(2),
    concentration = 0.5, coefficient_mean = numeric(order + 1),
    coefficient_precision = diag(order + 1), noise_shape = 1, noise_rate = 1
  ), prior)
  list(
    x = x, n = n,
    design = cbind(stats::embed(c(numeric(order), x), order + 1)[, -1, drop = FALSE], 1),
    scored = as.numeric(seq_len(n) > order), # the first rows are lags only
    clock = cbind(seq_len(n), 1),
    inner = inner, node_count = 2^(max_depth + 1) - 1, regime_count = max_regimes,
    gated = splits == "variable", midpoint = midpoint,
    split_probability = c(rep_len(prior$split_probability, length(inner)), numeric(2^max_depth)),
    gates = lapply(inner, function(s) {
      list(
        mean = if (is.matrix(prior$gate_mean)) prior$gate_mean[s, ] else prior$gate_mean,
        precision = array(prior$gate_precision, c(2, 2, length(inner)))[, , s]
      )
    }),
    concentration = rep_len(prior$concentration, max_regimes),
    regime = list(
      mean = prior$coefficient_mean, precision = prior$coefficient_precision,
      shape = prior$noise_shape, rate = prior$noise_rate
    )
  )
}

dense_log_sum <- function(values) max(values) + log(sum(exp(values - max(values))))
dense_log_det <- function(matrix) as.numeric(determinant(matrix)$modulus)
dense_quadratic <- function(rows, matrix) rowSums((rows %*% matrix) * rows)
dense_lambda <- function(xi) (stats::plogis(xi) - 0.5) / (2 * xi)

# Expectations -----------------------------------------------------------------------------------

# q_{s,t}, n by nodes: the probability that t passes through s.
dense_reach <- function(model, q) {
  reach <- matrix(1, model$n, model$node_count)
  for (s in model$inner) {
    reach[, 2 * s] <- reach[, s] * (1 - q$routing[, s])
    reach[, 2 * s + 1] <- reach[, s] * q$routing[, s]
  }
  reach
}

# The probability that s is in T: the product of g' over its ancestors.
dense_presence <- function(model, q) {
  presence <- rep(1, model$node_count)
  for (s in model$inner) presence[2 * s + 0:1] <- presence[s] * q$split_probability[s]
  presence
}

# Nodes by K: the probability that s is a leaf of T and has regime k.
dense_leaf_regime <- function(model, q) {
  dense_presence(model, q) * (1 - q$split_probability) * q$assignment
}

# E ln N(x_t | theta_k, tau_k), n by K.
dense_log_density <- function(model, q) {
  model$scored * vapply(q$regimes, function(regime) {
    error <- drop(model$x - model$design %*% regime$mean)
    spread <- dense_quadratic(model$design, solve(regime$precision))
    log_tau <- digamma(regime$shape) - log(regime$rate)
    (log_tau - log(2 * pi) - regime$shape / regime$rate * error^2 - spread) / 2
  }, numeric(model$n))
}

dense_log_share <- function(q) digamma(q$concentration) - digamma(sum(q$concentration))

# E (beta_s' t~)^2 for every t.
dense_gate_square <- function(model, gate) {
  drop(model$clock %*% gate$mean)^2 + dense_quadratic(model$clock, solve(gate$precision))
}

dense_with_xi <- function(model, gate) c(gate, list(xi = sqrt(dense_gate_square(model, gate))))

# E ln h(u | beta_s, xi_{s,t}) for every t.
dense_log_gate <- function(model, gate, u) {
  linear <- drop(model$clock %*% gate$mean)
  stats::plogis(gate$xi, log.p = TRUE) + linear * u - (linear + gate$xi) / 2 -
    dense_lambda(gate$xi) * (dense_gate_square(model, gate) - gate$xi^2)
}

# ln rho_{s,k}, nodes by K.
dense_log_rho <- function(model, q) {
  sweep(crossprod(dense_reach(model, q), dense_log_density(model, q)), 2, dense_log_share(q), "+")
}

# Updates ----------------------------------------------------------------------------------------

# The Gauss-gamma posterior when observation t counts `weight[t]` times.
dense_regime <- function(model, weight) {
  prior <- model$regime
  weight <- weight * model$scored
  precision <- prior$precision + crossprod(model$design, weight * model$design)
  pull <- prior$precision %*% prior$mean
  mean <- drop(solve(precision, pull + crossprod(model$design, weight * model$x)))
  squares <- sum(prior$mean * pull) + sum(weight * model$x^2) - sum(mean * precision %*% mean)
  list(
    mean = mean, precision = precision,
    shape = prior$shape + sum(weight) / 2, rate = prior$rate + squares / 2
  )
}

dense_update_regimes <- function(model, q) {
  leaf_regime <- dense_leaf_regime(model, q)
  weights <- dense_reach(model, q) %*% leaf_regime
  q$regimes <- lapply(seq_len(model$regime_count), function(k) dense_regime(model, weights[, k]))
  q$concentration <- model$concentration + colSums(leaf_regime)
  q
}

dense_gate <- function(model, q, s, reach) {
  prior <- model$gates[[s]]
  curvature <- 2 * reach * dense_lambda(q$gates[[s]]$xi)
  precision <- prior$precision + crossprod(model$clock, curvature * model$clock)
  pull <- prior$precision %*% prior$mean + crossprod(model$clock, reach * (q$routing[, s] - 0.5))
  dense_with_xi(model, list(mean = drop(solve(precision, pull)), precision = precision))
}

dense_update_gates <- function(model, q) {
  reach <- dense_reach(model, q)
  q$gates <- lapply(model$inner, function(s) dense_gate(model, q, s, reach[, s]))
  q
}

dense_update_routing <- function(model, q) {
  # Starts as the paper's diamond term; an inner node then gains ln sum varrho of its children.
  below <- tcrossprod(dense_log_density(model, q), dense_leaf_regime(model, q))
  for (s in rev(model$inner)) {
    left <- dense_log_gate(model, q$gates[[s]], 0) + below[, 2 * s]
    right <- dense_log_gate(model, q$gates[[s]], 1) + below[, 2 * s + 1]
    q$routing[, s] <- stats::plogis(right - left)
    below[, s] <- below[, s] + pmax(left, right) + log1p(exp(-abs(right - left)))
  }
  q
}

dense_update_tree <- function(model, q) {
  log_rho <- dense_log_rho(model, q)
  log_phi <- apply(log_rho, 1, dense_log_sum)
  q$assignment <- exp(log_rho - log_phi)
  for (s in rev(model$inner)) {
    divided <- log(model$split_probability[s]) + sum(log_phi[2 * s + 0:1])
    log_phi[s] <- dense_log_sum(c(log1p(-model$split_probability[s]) + log_phi[s], divided))
    q$split_probability[s] <- exp(divided - log_phi[s])
  }
  q
}

# The lower bound --------------------------------------------------------------------------------

# p ln(r / p), which is 0 where p is.
dense_log_ratio <- function(p, r) ifelse(p > 0, p * (log(r) - log(p)), 0)

# KL(q || prior) of Gaussians whose precisions are both multiplied by a tau of mean `tau`.
dense_gaussian_divergence <- function(q, prior, tau = 1) {
  shift <- q$mean - prior$mean
  trace <- sum(diag(solve(q$precision, prior$precision)))
  volume <- dense_log_det(q$precision) - dense_log_det(prior$precision)
  (trace - length(shift) + tau * sum(shift * prior$precision %*% shift) + volume) / 2
}

dense_regime_divergence <- function(q, prior) {
  tau <- q$shape / q$rate
  log_tau <- digamma(q$shape) - log(q$rate)
  log_gamma <- function(p) {
    p$shape * log(p$rate) - lgamma(p$shape) + (p$shape - 1) * log_tau - p$rate * tau
  }
  dense_gaussian_divergence(q, prior, tau) + log_gamma(q) - log_gamma(prior)
}

dense_bound <- function(model, q) {
  reach <- dense_reach(model, q)
  presence <- dense_presence(model, q)
  leaf_regime <- dense_leaf_regime(model, q)
  log_share <- dense_log_share(q)
  log_dirichlet <- function(alpha) {
    lgamma(sum(alpha)) - sum(lgamma(alpha)) + sum((alpha - 1) * log_share)
  }
  split <- q$split_probability
  gate_terms <- function(s) {
    right <- q$routing[, s]
    entropy <- dense_log_ratio(right, 1) + dense_log_ratio(1 - right, 1)
    sum(reach[, s] * (dense_log_gate(model, q$gates[[s]], right) + entropy)) -
      dense_gaussian_divergence(q$gates[[s]], model$gates[[s]])
  }
  sum(
    data = (reach %*% leaf_regime) * dense_log_density(model, q),
    assignments = leaf_regime %*% log_share,
    assignment_entropy = presence * (1 - split) * dense_log_ratio(q$assignment, 1),
    inner_nodes = presence * dense_log_ratio(split, model$split_probability),
    leaves = presence * dense_log_ratio(1 - split, 1 - model$split_probability),
    shares = log_dirichlet(model$concentration) - log_dirichlet(q$concentration),
    regimes = -vapply(q$regimes, dense_regime_divergence, 0, prior = model$regime),
    gates = if (model$gated) vapply(model$inner, gate_terms, 0)
  )
}

# The start, the loop and the summaries ------------------------------------------------------------

dense_log_evidence <- function(model, rows) {
  prior <- model$regime
  posterior <- dense_regime(model, seq_len(model$n) %in% rows)
  normaliser <- function(p) lgamma(p$shape) - p$shape * log(p$rate) - dense_log_det(p$precision) / 2
  normaliser(posterior) - normaliser(prior) - sum(model$scored[rows]) * log(2 * pi) / 2
}

dense_greedy_cut <- function(model, rows) {
  candidates <- rows[model$scored[rows] == 1 & rows < max(rows, 0)]
  evidence <- vapply(candidates, function(cut) {
    dense_log_evidence(model, rows[rows <= cut]) + dense_log_evidence(model, rows[rows > cut])
  }, 0)
  candidates[which.max(evidence)][1]
}

# For each inner node, the last row that goes left. A node that cannot be cut sends all rows left.
dense_greedy_cuts <- function(model) {
  first <- 1
  last <- model$n
  cuts <- numeric(0)
  for (s in model$inner) {
    rows <- seq_len(last[s])[seq_len(last[s]) >= first[s]]
    cuts[s] <- min(dense_greedy_cut(model, rows), last[s], na.rm = TRUE)
    first[2 * s + 0:1] <- c(first[s], cuts[s] + 1)
    last[2 * s + 0:1] <- c(cuts[s], last[s])
  }
  cuts
}

# The start of the fixed splits' regimes: the greedy cuts whose subtrees raise the evidence.
dense_pruned_cuts <- function(model, rows, depth) {
  whole <- list(evidence = dense_log_evidence(model, rows), cuts = numeric())
  cut <- dense_greedy_cut(model, rows)
  if (depth == 0 || is.na(cut)) {
    return(whole)
  }
  left <- dense_pruned_cuts(model, rows[rows <= cut], depth - 1)
  right <- dense_pruned_cuts(model, rows[rows > cut], depth - 1)
  divided <- list(evidence = left$evidence + right$evidence, cuts = c(left$cuts, cut, right$cuts))
  if (divided$evidence > whole$evidence) divided else whole
}

dense_start <- function(model) {
  cuts <- if (model$gated) dense_greedy_cuts(model) else model$midpoint
  leaf_count <- length(model$inner) + 1
  leaf_regime <- floor((seq_len(leaf_count) - 1) * model$regime_count / leaf_count) + 1
  if (!model$gated) {
    pruned <- dense_pruned_cuts(model, seq_len(model$n), floor(log2(model$regime_count)))$cuts
    edges <- floor(model$n * 0:leaf_count / leaf_count)
    leaf_regime <- findInterval((edges[-1] + utils::head(edges, -1)) %/% 2, pruned) + 1
  }
  q <- list(
    routing = 1 * outer(seq_len(model$n), cuts, ">"),
    split_probability = rep(c(1, 0), c(leaf_count - 1, leaf_count)),
    assignment = rbind(
      matrix(1 / model$regime_count, leaf_count - 1, model$regime_count),
      diag(model$regime_count)[leaf_regime, , drop = FALSE]
    )
  )
  reach <- dense_reach(model, q)
  for (s in model$inner[model$gated]) {
    gate <- list(mean = c(1, -cuts[s] - 0.5), precision = model$gates[[s]]$precision)
    q$gates[[s]] <- dense_with_xi(model, gate)
    for (round in 1:1000) {
      before <- q$gates[[s]]$mean
      q$gates[[s]] <- dense_gate(model, q, s, reach[, s])
      if (max(abs(q$gates[[s]]$mean - before)) <= 1e-4) break
    }
  }
  q
}

dense_iterate <- function(model, q, iterations) {
  for (iteration in seq_len(iterations)) {
    q <- dense_update_regimes(model, q)
    if (model$gated) q <- dense_update_routing(model, dense_update_gates(model, q))
    q <- dense_update_tree(model, q)
    q$bound <- c(q$bound, dense_bound(model, q))
  }
  q
}

# r_t by the paper's recursion, n by K.
dense_membership <- function(model, q, s = 1) {
  own <- matrix(q$assignment[s, ], model$n, model$regime_count, byrow = TRUE)
  if (!s %in% model$inner) {
    return(own)
  }
  children <- (1 - q$routing[, s]) * dense_membership(model, q, 2 * s) +
    q$routing[, s] * dense_membership(model, q, 2 * s + 1)
  (1 - q$split_probability[s]) * own + q$split_probability[s] * children
}

dense_change_probability <- function(membership) {
  c(1 - rowSums(utils::head(membership, -1) * utils::tail(membership, -1)), 0)
}
