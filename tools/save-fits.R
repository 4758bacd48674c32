# Saves fits and watches under their present formats, for tests/testthat/test-fit-saved.R and
# test-watch-saved.R. Run it once a format.
#
#   Rscript tools/save-fits.R

source(file.path("tools", "setup.R"))
use_checkout(".")
library(vsbt)

record <- function(fit, newdata = NULL) {
  saved <- list(
    fit = fit, changes = vsbt_changes(fit), segments = vsbt_segments(fit), tree = vsbt_tree(fit),
    paper_probability = vsbt_probability(fit, "paper"), coefficients = coef(fit),
    newdata = newdata, forecast = predict(fit, h = 3, newdata = newdata),
    effects = vsbt_effects(fit), components = vsbt_components(fit),
    statistics = as.data.frame(glance(fit)), episodes = vsbt_episodes(fit)
  )
  if (fit$method == "search") saved$models <- vsbt_models(fit)
  saved
}

set.seed(1)
x <- vsbt_simulate(c(40, 40, 40), list(list(ar = 0.5), list(ar = 0.5, intercept = 3)))
table <- data.frame(day = as.Date("2024-01-01") + 0:119, price = runif(120, 1, 2))
table$sales <- replace(x + 3 * log(table$price) + 2 * (0:119 %% 7 > 4), c(9, 60), c(NA, 40))
late <- 1:120 > 70
row <- 1:120
drift <- cumsum(rnorm(120, sd = 0.7)) + rnorm(120) + 15 * late
timings <- rnorm(120, 10 + 10 * rbinom(120, 1, 0.3) + 4 * late)
rollout <- rnorm(120, 8 * rbinom(120, 1, plogis((row - 60) / 7)))
growth <- ts(exp(row / 40 + 0.3 * sin(row * pi / 6) + late + x / 20), start = 2001, frequency = 12)
table$visits <- sample(50:150, 120, replace = TRUE)
table$orders <- rbinom(120, table$visits, 0.1 + 0.1 * late)
ahead <- data.frame(visits = c(60, 90, 120))
bursts <- vsbt(rnorm(300, 20 * (1:300 %in% c(60:63, 151:154)) - 6 * (1:300 > 150)))
spell <- function(on, off) rep(rep(1:0, 200), 3 + rgeom(400, 1 / c(on, off)))[1:800]
turns <- rnorm(1600, 20 * c(spell(3, 15), spell(15, 3)))
saved <- list(
  record(vsbt(ts(x + 30 * (1:120 > 100), start = 1901))),
  record(vsbt(sales ~ log(price), table, trend = TRUE), data.frame(price = 1:3)),
  record(vsbt_paper(x, max_depth = 2)),
  wander = record(vsbt(drift, wander = TRUE)),
  log = record(vsbt(growth, family = "log")),
  mixture = record(vsbt(timings, noise = "mixture")),
  gradual = record(vsbt(rollout)),
  count = record(vsbt(orders ~ 1, table, exposure = "visits"), ahead),
  binomial = record(vsbt(orders ~ 1, table, trials = "visits"), ahead),
  joint = record(vsbt(cbind(sales, orders) ~ 1, table)),
  holes = record(vsbt(sales ~ 1, table[-c(20:24, 99), ], weights = "visits"), ahead),
  pruned = record(vsbt_prune(vsbt(x, vary = "level", known = 100), 2)),
  bursts = record(bursts), main = record(vsbt_prune(bursts)), turns = record(vsbt(turns))
)
stopifnot(saved$mixture$fit$model$modes > 1, any(saved$gradual$changes$width > 0))
stopifnot(!all(saved$bursts$changes$main), any(startsWith(saved$turns$changes$kind, "pattern")))

pause <- function(fitter, data) {
  watch <- update(vsbt_watch(fitter(data[1:60, ])), data[61:71, ])
  newdata <- data[-(1:71), ]
  list(watch = watch, newdata = newdata, alarms = vsbt_alarms(update(watch, newdata)))
}
table$drift <- drift
watches <- list(
  pause(function(rows) vsbt(drift ~ price, rows, wander = TRUE), table[1:110, ]),
  pause(function(rows) vsbt(orders ~ 1, rows, trials = "visits"), table[1:110, ]),
  pause(function(rows) vsbt(cbind(drift, sales) ~ 1, rows), table[1:110, ])
)
stopifnot(vapply(watches, function(saved) "change" %in% saved$alarms$type, NA))

save_once <- function(objects, name) {
  file <- file.path("tests", "testthat", "fits", name)
  if (file.exists(file)) {
    return(message(file, " exists, and must stay as it was released."))
  }
  saveRDS(objects, file, compress = "xz")
}
save_once(saved, sprintf("format-%d.rds", saved[[1]]$fit$format_version))
save_once(watches, sprintf("watch-%d.rds", watches[[1]]$watch$format_version))
