test_that("two levels are 0 and 1, in every form", {
  skip_on_cran()
  ones <- c(1, 0, NA, 1, 1)
  text <- c("on", "off", NA, "on", "on")
  forms <- list(
    text, c(" on", "off", "", "on", "on"), factor(text), ordered(text), addNA(factor(text)),
    factor(text, c("broken", "off", "idle", "on")), c("Yes", "no", NA, "Yes", "Yes"),
    factor(c("stage 2", "stage 1", NA, "stage 2", "stage 2"))
  )
  for (state in forms) {
    table <- data.frame(day = as.Date("2024-01-01") + 0:4, state)
    for (series in list(
      as_series(state), as_series(table), as_series(table, value = "state"),
      as_series(state ~ 1), as_series(state ~ 1, data = table)
    )) {
      expect_equal(series$value, ones)
      expect_length(series$levels[[1]], 2)
    }
  }
  expect_equal(as_series(factor(text, c("on", "off")))$value, 1 - ones)
  expect_equal(as_series(factor(rep("on", 3), c("off", "on")))$value, rep(1, 3))
  expect_equal(as_series(factor(c(5, 20, 5)))$value, c(5, 20, 5))
})

test_that("several columns each have their levels", {
  a <- factor(c("on", "off", "on"), c("on", "off"))
  b <- c("no", "no", "yes")
  for (series in list(
    as_series(data.frame(a, b), value = c("a", "b"), several = TRUE),
    as_series(cbind(a, b) ~ 1, several = TRUE),
    as_series(cbind(a, b) ~ 1, data = data.frame(a, b), several = TRUE)
  )) {
    expect_equal(series$value, cbind(a = c(0, 1, 0), b = c(0, 0, 1)))
    expect_equal(series$levels, list(a = c("on", "off"), b = c("no", "yes")))
  }
})

test_that("the print, a watch and many series keep to the level that is 1", {
  withr::local_seed(1)
  state <- factor(sample(c("on", "off"), 60, TRUE), c("on", "off"))
  for (fit in list(vsbt(state), vsbt(state ~ 1, data.frame(state)))) {
    expect_output(print(fit), "\"off\" is 1 and \"on\" is 0")
    watch <- vsbt_watch(fit)
    for (new in list("off", factor("off"), data.frame(state = factor("off", c("off", "on"))), 1)) {
      expect_equal(utils::tail(update(watch, new)$series$value, 1), 1)
    }
    expect_refusal(update(watch, c("on", "idle")), "\"idle\" in row 2", "new level")
  }
  other <- rev(state)
  watch <- update(vsbt_watch(vsbt(cbind(state, other) ~ 1)), list(state = "off", other = "on"))
  expect_equal(watch$series$value[61, ], c(state = 1, other = 0))
  pumps <- data.frame(pump = rep(1:2, each = 30), state = c(rep("on", 30), paste(state[1:30])))
  fits <- vsbt_many(pumps, by = "pump", value = "state")
  expect_equal(fits[[1]]$series$value, rep(1, 30))
  expect_equal(fits[[2]]$series$value, as.double(state[1:30] == "on"))
})

test_that("more levels are refused with code that works", {
  skip_on_cran()
  withr::local_seed(2)
  draw <- function(shares) sample(c("low", "mid", "top"), 200, TRUE, shares)
  x <- ordered(c(draw(c(6, 3, 1)), draw(c(1, 3, 6))))
  message <- conditionMessage(expect_error(vsbt(x), class = "vsbt_error_values"))
  expect_match(message, "\"low\", \"mid\", \"top\"")
  expect_no_match(message, "NA")
  cures <- regmatches(message, gregexpr("(?<=fit `)[^`]+", message, perl = TRUE))[[1]]
  expect_length(cures, 3)
  for (cure in cures) {
    expect_equal(vsbt_changes(vsbt(eval(str2lang(cure))))$index, 200, tolerance = 0.05)
  }
  expect_refusal(vsbt(c("on", "n/a", "off")), "If \"n/a\" is a missing value")
  expect_refusal(vsbt(rep("on", 5)), "only one level")
  expect_refusal(vsbt(c("12", "n/a", "12")), "row 2")
})
