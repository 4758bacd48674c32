test_that("the table lists the reported model first, with probabilities from the evidence", {
  fit <- vsbt(UKDriverDeaths)
  models <- vsbt_models(fit)
  expect_named(models, c(
    "family", "order", "trend", "season", "noise", "wander", "gradual", "n_changes",
    "log_evidence", "probability", "form", "switching"
  ))
  expect_gt(nrow(models), 1)
  expect_equal(models$n_changes[1], nrow(vsbt_changes(fit)))
  terms <- c("family", "order", "trend", "noise", "wander")
  expect_equal(as.list(models[1, terms]), fit$model[terms])
  expect_equal(sum(models$probability), 1)
  expect_equal(diff(log(models$probability)), diff(models$log_evidence))
})

test_that("simpler forms of a model are named", {
  expect_true(all(c("free", "level only") %in% vsbt_models(vsbt(Nile))$form))
  walks <- vsbt_models(vsbt(cumsum(noise_of(100))))
  expect_match(walks$form, "random walk", all = FALSE)
  expect_true(all(walks$order[startsWith(walks$form, "random walk")] >= 1))
})

test_that("what the user sets holds for every model", {
  models <- vsbt_models(vsbt(LakeHuron, order = 1, noise = "student"))
  expect_true(all(models$order == 1 & models$noise == "student" & !models$wander))
  expect_refusal(vsbt_models(vsbt_paper(Nile)), "vsbt()")
  expect_refusal(vsbt_models(Nile), "a fit from vsbt()")
})

test_that("probabilities are the average of those of the models fitted alone", {
  fit_with <- function(x, trend) {
    vsbt(
      x,
      order = 0, trend = trend, season = FALSE, noise = "gaussian", gradual = FALSE,
      vary = c("level", "noise")
    )
  }
  gaps <- numeric()
  for (seed in 1:12) {
    x <- steps_of(c(30, 30), c(0, 1.3), seed)
    fit <- fit_with(x, "auto")
    models <- vsbt_models(fit)
    shares <- tapply(models$probability, models$trend, sum)
    if (length(shares) < 2 || min(shares) < 0.05) next
    alone <- vapply(c(FALSE, TRUE), function(trend) vsbt_probability(fit_with(x, trend)), x)
    gaps <- c(gaps, max(abs(vsbt_probability(fit) - alone %*% shares)))
  }
  expect_gte(length(gaps), 3)
  # A model with less of the weight is summed more roughly.
  expect_lt(median(gaps), 0.005)
  expect_lt(max(gaps), 0.05)
})

test_that("print says when close models disagree, and only then", {
  fit <- vsbt(clear_steps(c(0, 10)))
  expect_no_match(capture.output(fit), "Other models")
  own <- replace(fit$models[[1]], "probability", 0.5)
  fit$models <- list(own, replace(own, "cuts", list(integer())))
  expect_says(fit, "Other models (probability 0.50) favour no change")
})

test_that("a near miss is placed", {
  missed <- 0
  for (seed in 1:20) {
    fit <- plain_fit(steps_of(c(50, 50), c(0, 0.7), seed))
    if (nrow(vsbt_changes(fit)) > 0 || fit$no_change_probability > 0.6) next
    missed <- missed + 1
    expect_output(print(fit), paste("most likely comes after", which.max(vsbt_probability(fit))))
  }
  expect_gt(missed, 0)
})
