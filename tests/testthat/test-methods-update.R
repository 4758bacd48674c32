table <- data.frame(a = sin(1:60), g = cos(1:60 / 2))
table$y <- clear_steps(c(0, 12)) + 2 * table$a - 3 * table$g
both <- coef(vsbt(y ~ a + g, table))

test_that("a formula is updated even if the call holds only its name", {
  f <- y ~ a
  fit <- vsbt(f, table)
  expect_equal(coef(update(fit, . ~ . + g)), both)
  f <- a ~ 1
  expect_equal(coef(update(fit, ~ . + g)), both)
  rm(f)
  expect_equal(coef(update(update(fit, . ~ 1), . ~ . + a + g)), both)
})

test_that("a formula's variables are found where it was made", {
  f <- with(table, y ~ a)
  wider <- update(vsbt(f), . ~ . + g)
  expect_equal(coef(wider), both)
  expect_identical(wider$call, quote(vsbt(x = y ~ a + g)))
})

test_that("a dot in the first formula stands for the columns that it took", {
  expect_equal(coef(update(vsbt(y ~ ., table), . ~ . - g)), coef(vsbt(y ~ a, table)))
  expect_refusal(update(vsbt(Nile), . ~ . + g), "not made from a formula")
})
