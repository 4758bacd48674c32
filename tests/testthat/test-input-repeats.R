day <- rep(1:40, each = 3)
quietly <- function(...) suppressMessages(vsbt(...))

test_that("each observation of a time keeps its row", {
  x <- withr::with_seed(1, 3 * (day > 20) + rnorm(120))
  expect_message(fit <- vsbt(x, time = day), class = "vsbt_message_repeated")
  expect_equal(as.list(vsbt_changes(fit)[c("index", "time")]), list(index = 60, time = 20))
  expect_equal(vsbt_components(fit)$time, day)
  expect_equal(predict(fit, h = 2)$time, 41:42)
  expect_output(print(fit), "120 observations \\(at 40 times\\)")
  expect_refusal(suppressMessages(vsbt_paper(x, time = day)), "repeated", "aggregate()")
})

test_that("no change falls between the rows of one time, in any family", {
  for (seed in 1:5) {
    withr::local_seed(seed)
    # The step comes in the middle of a time.
    step <- seq_along(day) > 61
    fits <- list(
      quietly(6 * step + rnorm(120), time = day),
      quietly(12 * step + cumsum(rnorm(40))[day] + rnorm(120, sd = 0.5), time = day, wander = TRUE),
      quietly(rpois(120, 2 + 12 * step), time = day, family = "count"),
      quietly(cbind(a = 6 * step + rnorm(120), b = rnorm(120) - 6 * step), time = day)
    )
    for (fit in fits) {
      changes <- vsbt_changes(fit)
      expect_lte(min(abs(changes$index - 61)), 4)
      expect_true(all(unlist(changes[c("index", "lower", "upper")]) %% 3 == 0))
      expect_equal(sum(vsbt_probability(fit)[seq_along(day) %% 3 > 0]), 0)
    }
  }
})

test_that("replicates of a dose bend at a dose", {
  dose <- rep(1:12, each = 5)
  table <- data.frame(dose, replicate = 1:5, response = 2 * pmin(dose, 7))
  table$response <- table$response + withr::with_seed(2, rnorm(60, sd = 0.5))
  fit <- quietly(table, time = "dose", value = "response")
  expect_equal(vsbt_changes(fit)$time, 7)
  expect_lt(max(abs(vsbt_trends(fit)$slope - c(2, 0))), 0.15)
  pieces <- baseline_pieces(plot_scene(fit, "series", "posterior", 0.95, NULL, "all"))
  expect_equal(range(pieces$from, pieces$to), c(1, 12))
})

test_that("series that are stacked are still refused", {
  table <- data.frame(day, site = c("north", "south", "east"), flow = sin(1:120))
  expect_refusal(vsbt(table, time = "day", value = "flow"), "site", "vsbt_many()")
  expect_refusal(vsbt(1:6, time = rep(1, 6)), "1 distinct time")
})
