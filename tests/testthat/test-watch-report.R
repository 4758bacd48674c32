test_that("the print gives the last change, the present level and the alarms", {
  start <- vsbt_watch(vsbt(window(Nile, end = 1890)))
  expect_output(print(start), "No alarm of a change.*0 watched after 20 of history, up to 1890")
  watch <- update(start, window(Nile, start = 1891))
  alarm <- vsbt_alarms(watch)
  text <- paste(capture.output(watch), collapse = " ")
  expect_match(text, sprintf("at %d, .*level fell by %.0f after +1898", alarm$time, -alarm$size))
  expect_match(text, sprintf("regime 2, level %.0f with noise", watch$stance$level))
  expect_output(print(update(watch, 5000)), "far from what was expected")
  busy <- watch_of(steps_of(rep(40, 30), c(0, 9)), 100)
  expect_one_screen(capture.output(busy))
  expect_output(print(busy), "back to\\s+regime 2.*earlier: see vsbt_alarms")
})

test_that("the plot shows the last rows with their band and their alarms", {
  skip_on_cran()
  for (call in watched_calls()) {
    expect_draws(ggplot2::autoplot(watch_of(call$x, 100, args = call[-1])))
  }
  x <- replace(steps_of(c(1400, 100), c(0, 3)), 1450, 20)
  watch <- watch_of(x, arl = 1e5)
  alarms <- vsbt_alarms(watch)
  layers <- ggplot2::ggplot_build(ggplot2::autoplot(watch, last = 150))$data
  band <- Find(function(layer) "ymin" %in% names(layer), layers)
  expect_equal(band$x, 1351:1500)
  expect_equal(mean(band$ymin < x[1351:1500] & x[1351:1500] < band$ymax), 0.93, tolerance = 0.05)
  marks <- layers[[length(layers)]]
  expect_equal(marks$x, alarms$index)
  expect_equal(marks$y, x[alarms$index])
  expect_draws(ggplot2::autoplot(vsbt_watch(vsbt(Nile))))
  expect_draws(ggplot2::autoplot(update(watch, rep(NA, 300))))
})
