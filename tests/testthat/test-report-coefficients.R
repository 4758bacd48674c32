regression_rows <- function(rows = 120, seed = 1) {
  withr::local_seed(seed)
  data.frame(z = rnorm(rows, 5), w = runif(rows), e = rnorm(rows), late = seq_len(rows) > rows / 2)
}

test_that("without a change, the table and the likelihood are those of lm() and glm()", {
  skip_on_cran()
  rows <- transform(regression_rows(), y = 1 + 2 * z - 3 * w + e, size = 20)
  rows$k <- withr::with_seed(2, rpois(120, exp(0.4 * rows$z)))
  rows$hits <- withr::with_seed(3, rbinom(120, 20, plogis(0.5 * rows$z - 3)))
  pairs <- list(
    list(vsbt(y ~ z + w, rows), lm(y ~ z + w, rows)),
    list(vsbt(k ~ z + w, rows, family = "count"), glm(k ~ z + w, poisson, rows)),
    list(vsbt(hits ~ z + w, rows, trials = size), glm(hits / 20 ~ z + w, binomial, rows, size))
  )
  for (pair in pairs) {
    table <- tidy(pair[[1]], "coefficients")
    expect_named(table, c(
      "regime", "term", "estimate", "std.error", "conf.low", "conf.high", "probability"
    ))
    expect_equal(table$estimate, unname(coef(pair[[2]])), tolerance = 0.02)
    expect_equal(unname(vcov(pair[[1]])), unname(vcov(pair[[2]])), tolerance = 0.15)
    expect_equal(sqrt(diag(vcov(pair[[1]]))), setNames(table$std.error, paste0("1:", table$term)))
    expect_equal(c(logLik(pair[[1]])), c(logLik(pair[[2]])), tolerance = 0.005)
  }
  fit <- pairs[[1]][[1]]
  expect_equal(unname(sigma(fit)), sigma(pairs[[1]][[2]]), tolerance = 0.02)
  expect_equal(AIC(fit), AIC(pairs[[1]][[2]]), tolerance = 0.001)
  bounds <- tidy(fit, "coefficients", conf.level = 0.8)[c("conf.low", "conf.high")]
  theirs <- confint(pairs[[1]][[2]], level = 0.8)
  expect_equal(unname(as.matrix(bounds)), unname(theirs), tolerance = 0.02)
  expect_equal(tidy(pairs[[2]][[1]], "coefficients")$probability > 0.5, c(FALSE, TRUE, FALSE))
})

test_that("each side of a known change has its own errors, and a found one adds to them", {
  rows <- transform(regression_rows(), y = (1 + late) * (z - 5) + e)
  found <- vsbt(y ~ z, rows, order = 0, trend = FALSE)
  cut <- vsbt_changes(found)$index
  known <- tidy(update(found, known = cut), "coefficients")
  errors <- lapply(split(rows, seq_len(120) > cut), function(own) sqrt(diag(vcov(lm(y ~ z, own)))))
  expect_equal(known$std.error, unname(unlist(errors)), tolerance = 0.07)
  expect_true(all(tidy(found, "coefficients")$std.error > 1.01 * known$std.error))
})

test_that("a coefficient that regimes share is known from all their rows", {
  rows <- transform(regression_rows(), y = 2 * z + 4 * late + e)
  fit <- vsbt(y ~ z, rows, vary = "level", known = 60, order = 0, trend = FALSE)
  same <- c(1, 3, 2, 3)
  theirs <- vcov(lm(y ~ 0 + late + z, rows))
  expect_equal(unname(vcov(fit)), unname(theirs[same, same]), tolerance = 0.05)
})

test_that("beneath a random walk, the errors are those of a regression of the steps", {
  rows <- transform(regression_rows(300), y = 2 * z + cumsum(e))
  fit <- vsbt(y ~ z, rows, wander = TRUE, trend = TRUE, order = 0)
  errors <- unname(sqrt(diag(vcov(lm(diff(y) ~ diff(z), rows)))))
  expect_equal(tidy(fit, "coefficients")$std.error[2:3], errors, tolerance = 0.15)
})

test_that("the likelihood of logarithms is that of the values", {
  x <- withr::with_seed(1, exp(rnorm(100)))
  fit <- vsbt(x, family = "log")
  own <- coef(fit)
  expect_equal(c(logLik(fit)), sum(dlnorm(x, own[, "intercept"], own[, "sd"], log = TRUE)))
  ratios <- tidy(fit, "coefficients", exponentiate = TRUE)
  expect_equal(ratios$conf.low, exp(tidy(fit, "coefficients")$conf.low))
})

test_that("several columns and many fits give long tables", {
  rows <- transform(regression_rows(), a = z + e, b = 3 * w - rev(e))
  joint <- vsbt(cbind(a, b) ~ z + w, rows)
  table <- tidy(joint, "coefficients", conf.int = FALSE)
  expect_named(table, c("series", "regime", "term", "estimate", "std.error", "probability"))
  many <- tidy(vsbt_many(rows[c("a", "b")], xreg = rows[c("z", "w")]), "coefficients")
  expect_equal(table$std.error, many$std.error, tolerance = 0.02)
  expect_named(vcov(joint), c("a", "b"))
  expect_equal(dim(sigma(joint)), c(1, 2))
})

test_that("the formula is read and changed as that of lm() is", {
  rows <- transform(regression_rows(), y = z + e)[c("y", "z", "w")]
  fit <- vsbt(y ~ ., rows)
  expect_equal(formula(fit), y ~ z + w, ignore_attr = TRUE)
  fewer <- update(fit, formula. = . ~ . - w)
  expect_equal(formula(fewer), y ~ z, ignore_attr = TRUE)
  expect_equal(coef(fewer), coef(vsbt(y ~ z, rows)))
  expect_error(update(fit, formula. = 3), "`formula.`", class = "vsbt_error")
  expect_error(update(fit, y ~ z, formula. = y ~ w), "two names", class = "vsbt_error")
  expect_error(formula(vsbt(Nile)), "not made from a formula", class = "vsbt_error")
})
