days <- dates_from("2021-01-01", 60)
long <- data.frame(
  site = rep(c("up", "flat", "down"), each = 60), day = days, rain = sin(1:180),
  flow = c(clear_steps(c(0, 12)), clear_steps(0, 60), clear_steps(c(9, -9))) + 3 * sin(1:180)
)
fits <- vsbt_many(long, by = "site", xreg = "rain")
rows_of <- function(table, name = "down") {
  expect_equal(names(table)[1], "series")
  as.list(table[table$series == name, -1])
}

test_that("each accessor stacks what it gives for one fit", {
  skip_on_cran()
  one <- fits$down
  expect_equal(rows_of(vsbt_segments(fits)), as.list(vsbt_segments(one)))
  expect_equal(rows_of(vsbt_tree(fits)), as.list(vsbt_tree(one)))
  expect_equal(rows_of(vsbt_elbo(fits))$elbo, vsbt_elbo(one))
  expect_equal(
    rows_of(vsbt_probability(fits, "paper")),
    list(time = days, probability = vsbt_probability(one, "paper"))
  )
  membership <- rows_of(vsbt_membership(fits))
  expect_equal(membership$probability[membership$regime == 2], vsbt_membership(one)[, 2])
  expect_equal(rows_of(fitted(fits)), list(time = days, fitted = fitted(one)))
  expect_equal(rows_of(residuals(fits))$residual, residuals(one))
  expect_equal(rows_of(coef(fits))$rain, unname(coef(one)[, "rain"]))
  expect_equal(rows_of(confint(fits, 1))$upper, unname(confint(one)[, "upper"]))
  expect_equal(nrow(confint(fits, 2)), 0)
  expect_equal(nobs(fits), c(up = 60, flat = 60, down = 60))
  expect_equal(rows_of(summary(fits)$changes), as.list(summary(one)$changes))
  expect_output(print(summary(fits)), "down +2021-01-30")
})

test_that("one seed gives every series draws of its own", {
  twins <- vsbt_many(list(a = Nile, b = Nile))
  paths <- simulate(twins, nsim = 2, seed = 1)
  expect_identical(simulate(twins, nsim = 2, seed = 1), paths)
  expect_equal(rows_of(paths, "a")$sim_2, simulate(twins$a, nsim = 2, seed = 1)$sim_2)
  expect_false(identical(rows_of(paths, "a"), rows_of(paths, "b")))
})

test_that("any function of one fit extends to many, and its errors name the series", {
  table <- stack_tables(fits, function(fit, n) data.frame(series = factor(nobs(fit) + n)), n = 1)
  expect_equal(table, data.frame(series = names(fits), column = "61"))
  expect_equal(glance(map_fits(fits, update, order = 2))$order, c(2, 2, 2))
  expect_refusal(predict(fits), "Series `up`: ", "newdata")
})

test_that("with no fit at all, every table is empty", {
  readers <- c(vsbt_segments, vsbt_probability, coef, confint, fitted, predict, simulate)
  for (read in readers) expect_equal(nrow(read(fits[0])), 0)
  expect_output(print(summary(fits[0])), "0 series")
  expect_refusal(plot(fits[0]), "no fit")
})

test_that("new data is split by key or by name, or shared", {
  skip_on_cran()
  ahead <- data.frame(site = c("down", "up", "flat", "down"), rain = 1:4)
  expected <- predict(fits$down, data.frame(rain = c(1, 4)))
  expect_equal(rows_of(predict(fits, ahead)), as.list(expected))
  expect_equal(predict(fits, split(ahead[2], ahead$site)), predict(fits, ahead))
  expect_equal(rows_of(predict(fits, newdata = data.frame(rain = c(1, 4)))), as.list(expected))
  expect_equal(as.double(forecast(fits[2:3], xreg = ahead)$down$mean), expected$mean)
  expect_output(print(forecast(fits, ahead)), "down:\n +Point Forecast")
  expect_draws(autoplot(forecast(fits, ahead)))
  expect_refusal(predict(fits, ahead[-2, ]), "nothing for the series `up`")
})

test_that("update() refits every series, with new settings or new data", {
  again <- update(fits, order = 1)
  expect_equal(coef(again), coef(vsbt_many(long, by = "site", xreg = "rain", order = 1)))
  fewer <- update(again, long[1:120, ])
  expect_equal(coef(fewer), coef(again[1:2]))
  x <- Nile
  expect_refusal(update(fits$up, xreg = seq_along(x)), "did not keep its call")
  expect_equal(coef(update(vsbt_many(list(lynx), order = 1)[[1]], x)), coef(vsbt(x, order = 1)))
  expect_refusal(update(fits, ordr = 1), "Did you mean `order`?")
})

test_that("a few series get a panel each, and many an overview", {
  skip_on_cran()
  expect_draws(autoplot(fits))
  expect_equal(autoplot(fits)[[3]]$labels$title, "flat")
  overview <- autoplot(fits[rep(1:3, 100)])
  expect_draws(overview)
  expect_equal(max(drawn(overview[[1]], "GeomRect")[[1]]$ymax), 200)
  expect_equal(drawn(overview[[2]], "GeomLinerange")[[1]]$x, rep(as.double(days[30]) + 0.5, 200))
  expect_draws(autoplot(fits["flat"], "overview"))
  mixed <- autoplot(vsbt_many(list(Nile, long[1:60, c("day", "flow")])), "overview")
  expect_equal(range(drawn(mixed[[2]], "GeomRect")[[1]][c("xmin", "xmax")]), c(0, 1))
})

test_that("trials may be a column's name, bare or quoted, or a vector", {
  table <- data.frame(shop = rep(c("a", "b"), each = 40), visits = 50 + 1:80)
  table$sales <- withr::with_seed(1, rbinom(80, table$visits, rep(c(0.1, 0.4), each = 20)))
  alone <- coef(vsbt(table$sales[41:80], trials = table$visits[41:80]))
  own <- table$visits
  fits <- list(
    vsbt_many(table, by = "shop", value = "sales", trials = visits),
    vsbt_many(table, by = "shop", value = "sales", trials = "visits"),
    vsbt_many(table, by = "shop", value = "sales", trials = own)
  )
  for (many in fits) expect_equal(coef(many[["b"]]), alone)
})

test_that("glance() keeps its first columns in place, and a joint fit may be one of many", {
  many <- vsbt_many(list(quiet = cbind(noise_of(60), noise_of(60, 2)), river = Nile))
  expect_equal(names(glance(many))[15:18], c("nobs", "error", "family", "wander"))
  expect_output(print(many), "river .* 1898 .*\n +quiet .* -")
})
