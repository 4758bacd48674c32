controls_of <- function(rows, count) {
  matrix(rnorm(rows * count), rows, dimnames = list(NULL, paste0("c", seq_len(count))))
}

test_that("the evidence of a choice is that of the normal model, by its covariance", {
  withr::local_seed(1)
  regressors <- controls_of(30, 40)
  value <- 3 * regressors[, 4] - 2 * regressors[, 9] + rnorm(30)
  problem <- list(
    value = value, weight = rep(1, 30), segment = rep(1, 30), regressors = regressors,
    other = matrix(0, 30, 0)
  )
  model <- ridge_model(regressor_spectrum(whiten_problem(0.4, problem)), 0.5, 30)
  contrasts <- contr.poly(30)
  evidence <- function(chosen) {
    variances <- model$ridge + 30 * (1:40 %in% chosen)
    covariance <- toeplitz(0.4^(0:29)) / (1 - 0.4^2) + regressors %*% (variances * t(regressors))
    covariance <- crossprod(contrasts, covariance %*% contrasts)
    seen <- crossprod(contrasts, value)
    count <- length(chosen)
    -(c(determinant(covariance)$modulus) + 29 * log(sum(seen * solve(covariance, seen)))) / 2 -
      log((count + 1) * (count + 2) / 2) - lchoose(40, count)
  }
  choice <- choose_regressors(model)
  expect_setequal(choice$chosen, c(4, 9))
  expect_equal(choice$score, evidence(c(4, 9)) - log(30) / 2, ignore_attr = TRUE)
})

test_that("a few useful regressors are chosen among more than there are rows, in every family", {
  skip_on_cran()
  withr::local_seed(2)
  xreg <- controls_of(70, 120)
  link <- drop(xreg[, 1:3] %*% c(0.5, -0.4, 0.3))
  fits <- list(
    vsbt(link + rnorm(70, sd = 0.2), xreg = xreg),
    vsbt(exp(link + rnorm(70, sd = 0.2)), xreg = xreg, family = "log"),
    vsbt(rpois(70, exp(4 + link)), xreg = xreg, family = "count"),
    vsbt(rbinom(70, 100, plogis(link)), xreg = xreg, trials = rep(100, 70))
  )
  for (fit in fits) {
    table <- subset(tidy(fit, "coefficients"), startsWith(term, "c"))
    expect_equal(table$term[table$probability > 0.9], c("c1", "c2", "c3"))
    expect_equal(table$estimate, c(0.5, -0.4, 0.3, numeric(117)), tolerance = 0.3)
    expect_equal(nrow(vsbt_changes(fit)), 0)
    expect_output(print(fit), "120, shrunk; chosen: c")
  }
})

test_that("many that each help a little give honest forecasts, which coef() gives too", {
  withr::local_seed(3)
  xreg <- controls_of(450, 60)
  x <- 0.25 * rowSums(xreg) + rnorm(450)
  fit <- vsbt(x[1:150], xreg = xreg[1:150, ])
  ahead <- predict(fit, newdata = xreg[151:450, ], changes = FALSE)
  expect_lt(sd(x[151:450] - ahead$mean), 0.7 * sd(x))
  expect_gt(mean(x[151:450] > ahead$lower_95 & x[151:450] < ahead$upper_95), 0.9)
  own <- coef(fit)[1, ]
  expect_equal(ahead$mean, drop(own[["intercept"]] + xreg[151:450, ] %*% own[colnames(xreg)]),
    tolerance = 0.1
  )
})

test_that("a change is found beside many regressors, and copies share their probability", {
  skip_on_cran()
  withr::local_seed(4)
  xreg <- controls_of(80, 100)
  xreg[, 2] <- 3 * xreg[, 1]
  xreg[, 3] <- 7
  fit <- vsbt(2 * xreg[, 1] + 3 * (1:80 > 50) + rnorm(80), xreg = xreg)
  expect_equal(vsbt_changes(fit)$index, 50)
  level <- subset(vsbt_effects(fit), aspect == "level")
  expect_true(level$lower < 3 && level$upper > 3 && level$lower > 2)
  expect_equal(unname(coef(fit)[1, "c1"] + 3 * coef(fit)[1, "c2"]), 2, tolerance = 0.15)
  copies <- subset(tidy(fit, "coefficients"), regime == 1)$probability[2:3]
  expect_equal(copies, c(0.5, 0.5), tolerance = 0.25)
})

test_that("regressors that are few, or all well determined, stay as they are", {
  withr::local_seed(5)
  xreg <- controls_of(300, 15)
  for (count in c(5, 15)) {
    x <- drop(xreg[, 1:count] %*% rnorm(count, 1)) + rnorm(300)
    fit <- vsbt(x, xreg = xreg[, 1:count])
    plain <- unname(coef(lm(x ~ xreg[, 1:count])))
    expect_equal(unname(coef(fit)[1, 1:(count + 1)]), plain, tolerance = 0.005)
    expect_false(any(grepl("shrunk", capture.output(print(fit)))))
  }
})

test_that("a shrunk fit works with gaps, several columns, pruning, draws and a watch", {
  skip_on_cran()
  withr::local_seed(6)
  xreg <- controls_of(110, 30)
  x <- xreg[, 5] + 0.1 * rowSums(xreg) + 4 * (1:110 > 40) + rnorm(110)
  xreg[10, 20] <- NA
  fit <- vsbt(x[1:100], xreg = xreg[1:100, ])
  expect_equal(nobs(fit), 99)
  expect_equal(coef(vsbt_prune(fit, 1)), coef(fit), tolerance = 0.05)
  expect_equal(mean(vsbt_draws(fit, 200, "baseline", seed = 1)[, 70]), 4, tolerance = 0.15)
  watch <- update(vsbt_watch(fit), x[101:110] + 8, xreg = xreg[101:110, ])
  expect_equal(vsbt_alarms(watch)$index[1], 101)
  joint <- vsbt(cbind(a = x, b = 2 * xreg[, 7] + rnorm(110)), xreg = xreg)
  expect_equal(vsbt_changes(joint)$index, 40)
  expect_equal(coef(joint)$c7[3], 2, tolerance = 0.2)
  expect_refusal(vsbt(x, xreg = replace(xreg, cbind(1:110, 1:110 %% 30 + 1), NA)), "most gaps")
  prior <- vsbt_prior(noise_shape = 2)
  expect_refusal(vsbt(x, xreg = controls_of(110, 101), prior = prior), "unshrunk")
})

test_that("an impact names its controls, its gaps and its course", {
  skip_on_cran()
  withr::local_seed(7)
  xreg <- controls_of(100, 30)
  base <- replace(20 + drop(xreg[, 1:2] %*% c(3, 1)) + rnorm(100), c(80, 90), NA)
  since <- pmax(1:100 - 70, 0)
  told <- function(effect) {
    impact <- vsbt_impact(vsbt(base + effect * (since > 0), xreg = xreg, known = 70))
    structure(paste(capture.output(print(impact)), collapse = " "), impact = impact)
  }
  lasting <- told(5)
  expect_match(lasting, "2 of the 30 rows had no value.*lasted.*Of 30 controls.* c1 .80%., c2 ")
  controls <- attr(attr(lasting, "impact"), "controls")
  expect_equal(controls$estimate[1:2], c(3, 1), tolerance = 0.15)
  expect_draws(autoplot(attr(lasting, "impact")))
  expect_match(told(10 * exp(-since / 13)), "effect faded")
  expect_match(told(6 * (since <= 10)), "effect ended")
  expect_match(told(6 - 0.4 * since), "the other way")
  expect_match(told(2000), "110 times as +much")
  expect_no_match(told(0), "The effect")
})

test_that("the quantiles of a long forecast are those of each step alone", {
  withr::local_seed(8)
  steps <- 5000
  share <- exp(-seq_len(steps) / 800)
  parts <- list(
    share = cbind(share, 1 - share), mean = outer(5 * sin(seq_len(steps)), c(0, 3), "+"),
    scale = outer(runif(steps, 0.99, 1.01), c(1, 2)),
    df = array(rep(c(4, 30), each = steps), c(steps, 2))
  )
  bound <- mixture_quantile(parts, 0.975)
  below <- rowSums(parts$share * pt((bound - parts$mean) / parts$scale, parts$df))
  expect_lt(max(abs(below - 0.975)), 0.002)
  few <- lapply(parts, head, 300)
  bound <- mixture_quantile(few, 0.1)
  expect_equal(rowSums(few$share * pt((bound - few$mean) / few$scale, few$df)), rep(0.1, 300))
})
