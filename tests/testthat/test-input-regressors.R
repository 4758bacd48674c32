shop_table <- function(n = 40) {
  withr::with_seed(7, data.frame(
    date = dates_from("2021-01-01", n), y = rnorm(n), `unit price` = runif(n, 1, 2),
    shelf = factor(rep_len(c("low", "mid", "top"), n), ordered = TRUE), promo = runif(n) < 0.5,
    check.names = FALSE
  ))
}

test_that("xreg may be names, a table, a matrix or a vector", {
  shop <- shop_table()
  expected <- cbind(
    `unit price` = shop$`unit price`, shelfmid = shop$shelf == "mid",
    shelftop = shop$shelf == "top", promo = shop$promo
  )
  expect_identical(as_series(shop, xreg = names(shop)[3:5])$xreg, expected)
  expect_identical(as_series(shop$y, xreg = shop[3:5])$xreg, expected)
  expect_identical(as_series(shop$y, xreg = expected)$xreg, expected)
  expect_equal(colnames(as_series(shop$y, xreg = unname(expected))$xreg), paste0("xreg", 1:4))
  expect_identical(as_series(1:3, xreg = c("4", NA, "6"))$xreg, cbind(xreg = c(4, NA, 6)))
})

test_that("a formula gives the columns that lm() would, less the intercept", {
  shop <- shop_table()
  shop$promo <- as.numeric(shop$promo)
  formula <- log(y + 9) ~ poly(`unit price`, 2) + shelf * promo
  expected <- model.matrix(formula, shop, contrasts.arg = list(shelf = "contr.treatment"))[, -1]
  withr::local_options(contrasts = c("contr.sum", "contr.poly"))
  series <- as_series(formula, data = shop)
  expect_equal(series$xreg, expected, ignore_attr = TRUE)
  expect_equal(colnames(series$xreg), gsub("`", "", colnames(expected)))
  expect_equal(series$value, log(shop$y + 9))
  expect_equal(series$time, shop$date)
  expect_equal(colnames(as_series(y ~ shelf - 1, data = shop)$xreg), c("shelfmid", "shelftop"))
  expect_null(as_series(y ~ 1, data = shop)$xreg)
})

test_that("a dot leaves out the time and the row numbers", {
  shop <- cbind(X = 1:40, shop_table())
  series <- as_series(y ~ . - shelf, data = shop)
  expect_equal(colnames(series$xreg), c("unit price", "promo"))
  expect_equal(future_regressors(series, shop[c("unit price", "promo")], 40), series$xreg)
  expect_null(as_series(y ~ ., data = shop[1:3])$xreg)
})

test_that("regressors are sorted with their rows, and keep their gaps", {
  shop <- shop_table()
  shop$shelf[3] <- NA
  shuffled <- shop[withr::with_seed(1, sample(40)), ]
  readers <- list(
    function(table) as_series(y ~ ., data = table),
    function(table) as_series(table$y, table$date, xreg = table[3:5])
  )
  for (read in readers) {
    expect_message(series <- read(shuffled), class = "vsbt_message_sorted")
    expect_equal(series$xreg, read(shop)$xreg)
    expect_equal(which(!complete.cases(series$xreg)), 3)
  }
})

test_that("future rows use the fitted basis, levels, constants and functions", {
  shop <- shop_table()
  series <- local({
    degree <- 2
    soften <- function(x) sqrt(x + 1)
    as_series(
      y ~ poly(`unit price`, degree) + scale(soften(`unit price`)) + shelf + factor(promo),
      data = shop
    )
  })
  has_environment <- FALSE
  saved <- serialize(series, NULL, refhook = function(reference) {
    has_environment <<- TRUE
    NULL
  })
  expect_false(has_environment)
  future <- transform(shop[c(5, 8), ], shelf = as.character(shelf))
  names(future) <- names(shop)
  expect_equal(future_regressors(unserialize(saved), future, 2), series$xreg[c(5, 8), ])
  expect_equal(future_regressors(series, future, 1), series$xreg[5, , drop = FALSE])
})

test_that("newdata without names is taken in order, and a lone level is a constant", {
  xreg <- cbind(1:5, c(2, 7, 1, 8, 2))
  series <- as_series(sin(1:5), xreg = xreg)
  expect_equal(future_regressors(series, xreg, 2), series$xreg[1:2, ])
  expect_equal(future_regressors(as_series(sin(1:5), xreg = 1:5), 6:7, 2), cbind(xreg = c(6, 7)))
  expect_null(future_regressors(as_series(1:5), NULL, 2))
  series <- as_series(y ~ site, data = data.frame(y = 1:5, site = "a"))
  expect_equal(future_regressors(series, list(site = "a"), 1), cbind(site = 0))
})

test_that("bad regressors are refused", {
  shop <- shop_table()
  expect_refusal(as_series(1:5, xreg = 1:4), "5 rows")
  expect_refusal(as_series(1:3, xreg = cbind(a = c(1, Inf, 2))), "`a` is infinite", "row 2")
  expect_refusal(as_series(1:3, xreg = c("1", "2", "n/a")), "n/a", "row 3")
  expect_refusal(as_series(1:3, xreg = matrix(0, 3, 2001)), "limit is 2000")
  expect_refusal(as_series(1:200, xreg = data.frame(id = factor(1:200))), "`id`", "limit is 100")
  wide <- matrix(0, nrow(shop), 1001)
  expect_refusal(as_series(y ~ wide:shelf, data = shop), "limit is 2000")
  expect_refusal(as_series(y ~ log(promo), data = shop), "`log(promo)` is infinite")
  expect_refusal(as_series(y ~ absent, data = shop), "absent")
  expect_refusal(as_series(diff(y) ~ promo, data = shop), "left side has 39")
  expect_refusal(as_series(y ~ offset(promo), data = shop), "offset()")
  expect_refusal(as_series(y ~ y, data = shop), "both sides")
  expect_refusal(as_series(~promo, data = shop), "no left side")
  expect_refusal(as_series(y ~ 1, data = shop, xreg = "promo"), "with a formula")
})

test_that("bad newdata is refused", {
  shop <- shop_table()
  both <- list(as_series(y ~ ., data = shop), as_series(shop, xreg = names(shop)[3:5]))
  for (series in both) {
    ahead <- function(newdata, h = 2) future_regressors(series, newdata, h)
    with_column <- function(name, values) replace(shop[1:2, ], name, list(values))
    expect_refusal(ahead(NULL), "`newdata`", "`unit price`, `shelf`, `promo`")
    expect_refusal(ahead(shop[-4]), "no column `shelf`")
    expect_refusal(ahead(shop[1:2, ], 3), "too few rows")
    expect_refusal(ahead(with_column("promo", c(TRUE, NA))), "`promo` is missing", "row 2")
    expect_refusal(ahead(with_column("shelf", c("low", "floor"))), "new level \"floor\"")
    expect_refusal(ahead(with_column("unit price", c("1", "dear"))), "\"dear\" in row 2")
  }
})
