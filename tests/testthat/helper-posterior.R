# The exact posterior of constant levels, by listing every segmentation and every labelling of it.

# The cuts, at most so many, of all segmentations whose segments have 3 rows, or 2 at the ends.
all_segmentations <- function(n, most, from = 0) {
  lowest <- if (from == 0) 2 else from + 3
  longer <- lapply(seq_len((n - 2) * (most > 0))[-seq_len(lowest - 1)], function(cut) {
    lapply(all_segmentations(n, most - 1, cut), function(rest) c(cut, rest))
  })
  c(list(integer()), unlist(longer, recursive = FALSE))
}

# Regimes are numbered as they appear, and neighbours differ.
all_labellings <- function(count, labels = 1L) {
  if (length(labels) == count) {
    return(list(labels))
  }
  following <- setdiff(seq_len(max(labels) + 1L), labels[length(labels)])
  unlist(lapply(following, function(label) all_labellings(count, c(labels, label))), FALSE)
}

# Cuts at a Beta(1, n - 1) rate, and the Chinese restaurant process given that neighbours differ.
log_structure_prior <- function(labels, n) {
  segments <- length(labels)
  uses <- tabulate(labels)
  crp <- sum(lgamma(uses)) - lfactorial(segments) -
    (segments - 1) * log(1 - sum(uses^2) / (segments * (segments + 1)))
  if (length(uses) >= 4 && length(uses) == segments) crp <- max(crp, -log(4))
  lbeta(segments, 2 * (n - 1) - segments + 1) + crp
}

# Under a normal level with mean 0 and precision 0.2 times the noise's, which is Gamma(1, 1).
log_level_evidence <- function(count, total, squares) {
  rate <- 1 + (squares - total^2 / (count + 0.2)) / 2
  log(0.2 / (count + 0.2)) / 2 + lgamma(1 + count / 2) - (1 + count / 2) * log(rate) -
    count * log(2 * pi) / 2
}

enumerable_fit <- function(x, ...) {
  prior <- vsbt_prior(
    coefficient_mean = 0, coefficient_precision = matrix(0.2), noise_shape = 1, noise_rate = 1
  )
  vsbt(x,
    order = 0, trend = FALSE, season = FALSE, noise = "gaussian", gradual = FALSE, prior = prior,
    ...
  )
}

# A list of the `cuts` of each segmentation, its `probability`, the `bars` and the `number`.
exact_posterior <- function(x, most = Inf) {
  n <- length(x)
  cuts <- all_segmentations(n, most)
  sums <- rbind(0, apply(cbind(1, x, x^2), 2, cumsum))
  by_count <- lapply(seq_len(max(lengths(cuts)) + 1), function(count) {
    labellings <- all_labellings(count)
    regimes <- lapply(labellings, function(labels) outer(seq_len(max(labels)), labels, "=="))
    list(
      members = do.call(rbind, regimes), of = rep(seq_along(regimes), vapply(regimes, nrow, 0)),
      log_prior = vapply(labellings, log_structure_prior, 0, n)
    )
  })
  weight <- vapply(cuts, function(own) {
    ways <- by_count[[length(own) + 1]]
    pooled <- ways$members %*% diff(sums[c(0, own, n) + 1, ])
    evidence <- log_level_evidence(pooled[, 1], pooled[, 2], pooled[, 3])
    sum(exp(ways$log_prior + rowsum(evidence, ways$of)))
  }, 0)
  probability <- proportions(weight)
  at <- factor(unlist(cuts), seq_len(n))
  list(
    cuts = cuts, probability = probability, number = c(rowsum(probability, lengths(cuts))),
    bars = as.vector(tapply(rep(probability, lengths(cuts)), at, sum, default = 0))
  )
}
