# A hidden Markov model from HiddenMarkov: normal states, or Poisson ones for whole numbers.

is_whole <- function(x) all(x >= 0 & x == round(x))

# EM from the groups that `score` sorts the rows into. NULL if it fails or a state collapses.
markov_from <- function(x, states, score, steps) {
  group <- ceiling(states * rank(score, ties.method = "first") / length(x))
  by_group <- function(measure) as.vector(tapply(x, group, measure))
  laws <- if (is_whole(x)) {
    list(lambda = by_group(mean) + 0.01)
  } else {
    list(mean = by_group(mean), sd = by_group(stats::sd))
  }
  transitions <- 0.8 * diag(states) + 0.2 / states
  law <- if (is_whole(x)) "pois" else "norm"
  markov_em(HiddenMarkov::dthmm(x, transitions, rep(1 / states, states), law, laws), steps)
}

markov_em <- function(model, steps) {
  control <- HiddenMarkov::bwcontrol(steps, tol = 1e-3, prt = FALSE, posdiff = FALSE)
  fit <- tryCatch(HiddenMarkov::BaumWelch(model, control), error = function(error) NULL)
  if (isTRUE(is.finite(fit$LL) && all(fit$pm$sd > 0.01 * stats::sd(model$x)))) fit
}

# Five starts take ten steps each, and the best goes on: by the values, by their running mean and
# spread, and twice by the values with random noise.
fit_markov <- function(x, states) {
  running <- function(values) stats::filter(values, rep(1 / 5, 5), circular = TRUE)
  jittered <- replicate(2, x + stats::rnorm(length(x), sd = stats::sd(x)), simplify = FALSE)
  scores <- c(list(x, running(x), running(abs(x - stats::median(x)))), jittered)
  fits <- Filter(length, lapply(scores, markov_from, x = x, states = states, steps = 10))
  for (fit in fits[order(-vapply(fits, `[[`, 0, "LL"))]) {
    fit <- markov_em(fit, 200)
    if (!is.null(fit)) {
      return(fit)
    }
  }
}

# The likeliest path of the best of one to four states by BIC.
markov_path <- function(x) {
  fits <- Filter(length, lapply(2:4, fit_markov, x = x))
  states <- c(1, vapply(fits, function(fit) nrow(fit$Pi), 0))
  alone <- if (is_whole(x)) stats::dpois(x, mean(x)) else stats::dnorm(x, mean(x), stats::sd(x))
  likelihood <- c(sum(log(alone)), vapply(fits, `[[`, 0, "LL"))
  parameters <- states * (states - 1) + states * (2 - is_whole(x))
  best <- which.max(likelihood - parameters * log(length(x)) / 2)
  path <- if (best > 1) HiddenMarkov::Viterbi(fits[[best - 1]])
  list(changes = which(diff(path) != 0), regimes = states[best])
}

markov_log_score <- function(past, value, states) {
  fit <- fit_markov(past, states)
  share <- drop(fit$u[length(past), ] %*% fit$Pi)
  log(sum(share * do.call(paste0("d", fit$distn), c(list(value), fit$pm))))
}
