test_that("a memo computes a thing once, and not for an altered copy", {
  fit <- with_memo(vsbt(Nile))
  expect_identical(recall(fit, "thing", 1), 1)
  expect_identical(recall(with_memo(fit), "thing", stop("computed again")), 1)
  fit$series$value[1] <- 0
  expect_identical(recall(fit, "thing", 2), 2)
  expect_identical(recall(with_memo(fit), "thing", 3), 3)
})

test_that("no memo reaches the user", {
  fit <- vsbt(Nile)
  capture.output(printed <- print(fit))
  expect_identical(printed, fit)
  expect_false("memo" %in% names(fit))
})

test_that("lines are wrapped as by strwrap()", {
  texts <- list(
    NULL, "", " a", "a ", "a  b", "a.  b", "a\n", "a\n\nb", "a\tb", "caf\u00e9 au lait",
    "{a} 100%", "123456789", "1234 67890", c("short", "and rather longer")
  )
  for (text in texts) expect_identical(wrap_lines(text, 10, 2), strwrap(text, 10, exdent = 2))
})

test_that("counts have their thousands marked", {
  expect_identical(
    format_count(c(0, 999, 1000, -100, -1234, 1e12)),
    c("0", "999", "1,000", "-100", "-1,234", "1,000,000,000,000")
  )
})
