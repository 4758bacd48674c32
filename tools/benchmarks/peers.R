# Other change point packages, at their defaults. Each returns the last index before each change.
# They are given the standardised series, except Rbeast, which is given the raw one and its period,
# and DeCAFS, which estimates the scales of the raw one.

standardised <- function(x) scale(as.numeric(x))[, 1]

pelt_mean <- function(x) {
  changepoint::cpts(changepoint::cpt.mean(standardised(x), method = "PELT"))
}

pelt_mean_variance <- function(x) {
  changepoint::cpts(changepoint::cpt.meanvar(standardised(x), method = "PELT"))
}

narrowest_over_threshold <- function(x) {
  found <- not::features(not::not(standardised(x)))$cpt
  found[!is.na(found)]
}

# The changes of the trend that have a probability above 0.5. Rbeast dates each by the first
# observation after it.
beast_changes <- function(x) {
  period <- stats::frequency(x)
  season <- if (period > 1) list(period = period) else list(season = "none")
  quiet <- list(quiet = TRUE, print.param = FALSE, print.progress = FALSE, print.warning = FALSE)
  trend <- do.call(Rbeast::beast, c(list(as.numeric(x), mcmc.seed = 1), season, quiet))$trend
  sort(trend$cp[which(trend$cpPr > 0.5)]) - 1
}

# The best of EnvCpt's twelve models by BIC. Those with AR terms count from after their lags.
envcpt_changes <- function(x) {
  fits <- EnvCpt::envcpt(standardised(x), verbose = FALSE)
  best <- names(which.min(stats::BIC(fits)))
  if (!endsWith(best, "cpt")) {
    return(integer(0))
  }
  found <- changepoint::cpts(fits[[best]]) + grepl("ar1", best) + 2 * grepl("ar2", best)
  found[found < length(x)]
}

decafs_changes <- function(x) DeCAFS::DeCAFS(as.numeric(x), warningMessage = FALSE)$changepoints

# For peers that refuse missing values: they see the others, and their changes are put back.
without_gaps <- function(find) {
  function(x) which(!is.na(x))[find(as.numeric(x[!is.na(x)]))]
}

nonparametric_pelt <- function(x) changepoint::cpts(changepoint.np::cpt.np(x))

# For the latency traces: whole milliseconds above the least are counts.
poisson_pelt <- function(x) {
  counts <- round(x - min(x))
  changepoint::cpts(changepoint::cpt.meanvar(counts, method = "PELT", test.stat = "Poisson"))
}

labelled_peers <- list(
  "changepoint.np" = list(package = "changepoint.np", find = without_gaps(nonparametric_pelt)),
  "changepoint, Poisson" = list(package = "changepoint", find = without_gaps(poisson_pelt)),
  "DeCAFS" = list(package = "DeCAFS", find = without_gaps(decafs_changes))
)

peer_methods <- list(
  "PELT mean" = list(package = "changepoint", find = pelt_mean),
  "PELT mean and variance" = list(package = "changepoint", find = pelt_mean_variance),
  "not" = list(package = "not", find = narrowest_over_threshold, slow = TRUE),
  "Rbeast" = list(package = "Rbeast", find = beast_changes, slow = TRUE),
  "EnvCpt" = list(package = "EnvCpt", find = envcpt_changes, slow = TRUE),
  "DeCAFS" = list(package = "DeCAFS", find = decafs_changes)
)
