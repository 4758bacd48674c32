# A fit of every kind. Each series has 400 rows and a jump after 200, and `is` says whether the
# model is of that kind.

late <- 1:400 > 200

# For a Markov chain, that jump is one of many switches.
in_turn <- rep(
  rep(c(FALSE, TRUE), 14),
  c(
    25, 8, 14, 5, 31, 11, 9, 6, 22, 13, 17, 7, 32,
    12, 19, 5, 27, 9, 11, 14, 23, 6, 16, 8, 21, 5, 8, 16
  )
)

has_two_states <- function(model) identical(model$switching, 2L)

kind_of_fit <- function(is, fit) list(is = is, fit = fit)

every_kind <- list(
  level = kind_of_fit(function(model) model$order == 0, function(e) vsbt(e + 3 * late)),
  lags = kind_of_fit(function(model) model$order > 0, function(e) {
    vsbt(c(filter(e, 0.7, "recursive")) + 12 * late, wander = FALSE)
  }),
  trend = kind_of_fit(function(model) model$trend, function(e) vsbt(e + 1:400 / 40 + 5 * late)),
  student = kind_of_fit(function(model) model$noise == "student", function(e) {
    vsbt(qt(pnorm(e), 3) + 5 * late)
  }),
  mixture = kind_of_fit(function(model) model$noise == "mixture", function(e) {
    vsbt(e + 10 * rbinom(400, 1, 0.3) + 4 * late, noise = "mixture")
  }),
  log = kind_of_fit(function(model) model$family == "log", function(e) {
    vsbt(exp(e / 4 + late), family = "log")
  }),
  season = kind_of_fit(function(model) 12 %in% model$season, function(e) {
    vsbt(ts(e + 3 * sinpi(1:400 / 6) + 4 * late, frequency = 12))
  }),
  regressors = kind_of_fit(function(model) !model$wander, function(e) {
    z <- cbind(a = rnorm(400) + 2 * late, b = rnorm(400))
    vsbt(e + drop(z %*% 2:1) + 5 * late - 9 * (1:400 > 320), xreg = z)
  }),
  error_lags = kind_of_fit(function(model) isTRUE(model$error_lags), function(e) {
    z <- rnorm(400)
    vsbt(c(filter(e, 0.6, "recursive")) + 4 * z + 12 * late, xreg = cbind(z), wander = FALSE)
  }),
  gaps = kind_of_fit(function(model) !model$wander, function(e) {
    kept <- -sample(setdiff(2:399, 195:205), 40)
    vsbt(replace(e + 4 * late, 30:40, NA)[kept], time = as.Date("2020-01-01") + (1:400)[kept])
  }),
  walk = kind_of_fit(function(model) model$wander, function(e) {
    vsbt(e + cumsum(rnorm(400, sd = 0.5)) + 20 * late, wander = TRUE)
  }),
  walk_and_lags = kind_of_fit(function(model) model$wander && model$order == 1, function(e) {
    x <- filter(e + cumsum(rnorm(400, sd = 0.4)), 0.6, "recursive")
    vsbt(c(x) + 40 * late, wander = TRUE, order = 1)
  }),
  curve = kind_of_fit(function(model) isTRUE(model$curves), function(e) {
    vsbt(e + cumsum(cumsum(rnorm(400, sd = 0.1))) + 20 * late)
  }),
  bends = kind_of_fit(has_bends, function(e) vsbt(e + abs(1:400 - 100) / 8 + 8 * late)),
  blend = kind_of_fit(function(model) isTRUE(model$gradual), function(e) {
    vsbt(e + 8 * plogis((1:400 - 200) / 8))
  }),
  rollout = kind_of_fit(function(model) isTRUE(model$gradual), function(e) {
    vsbt(e + 10 * rbinom(400, 1, plogis((1:400 - 200) / 25)))
  }),
  count = kind_of_fit(function(model) model$family == "count", function(e) {
    vsbt(qpois(pnorm(e), 30 + 30 * late), family = "count")
  }),
  seasonal_count = kind_of_fit(function(model) 12 %in% model$season, function(e) {
    mean <- exp(4 + sinpi(1:400 / 6) + late)
    vsbt(ts(qnbinom(pnorm(e), 30, mu = mean), frequency = 12), family = "count")
  }),
  wandering_rate = kind_of_fit(function(model) model$wander, function(e) {
    link <- 3 + c(filter(rnorm(400, sd = 0.06), 0.9, "recursive")) + 2 * late
    vsbt(qpois(pnorm(e), exp(link)), family = "count", wander = TRUE)
  }),
  binomial = kind_of_fit(function(model) model$family == "binomial", function(e) {
    vsbt(qbinom(pnorm(e), 200, 0.3 + 0.2 * late), trials = rep(200, 400))
  }),
  joint = kind_of_fit(function(model) TRUE, function(e) {
    vsbt(cbind(a = e + 4 * late, b = cumsum(rnorm(400, sd = 0.4)) + rnorm(400) - 15 * late))
  }),
  pruned = kind_of_fit(function(model) TRUE, function(e) {
    vsbt_prune(vsbt(e + 10 * late + 1.5 * (1:400 > 300)), 1)
  }),
  chain = kind_of_fit(has_two_states, function(e) vsbt(e + 4 * in_turn)),
  count_chain = kind_of_fit(has_two_states, function(e) {
    vsbt(qpois(pnorm(e), 20 + 25 * in_turn), family = "count")
  }),
  joint_chain = kind_of_fit(has_two_states, function(e) {
    vsbt(cbind(a = e + 4 * in_turn, b = rnorm(400, sd = 1 + in_turn)))
  }),
  paper = kind_of_fit(function(model) TRUE, function(e) vsbt_paper(e + 3 * late, max_depth = 2))
)

chain_kinds <- grep("chain", names(every_kind), value = TRUE)

fit_of_kind <- function(kind, seed) withr::with_seed(seed, every_kind[[kind]]$fit(rnorm(400)))
