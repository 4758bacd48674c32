history_of <- function(x, time, history, ...) {
  past <- time <= history
  suppressMessages(vsbt_watch(vsbt(take_rows(x, past), time = time[past]), ...))
}
watch_of <- function(x, time, history, ...) {
  later <- time > history
  update(history_of(x, time, history, ...), take_rows(x, later), time = time[later])
}

test_that("neither noise between times nor sorted replicates raise an alarm, and a step does", {
  skip_on_cran()
  for (sizes in list(rep(4, 300), rep(40, 300), rep(1:6, 50))) {
    time <- rep(1:300, sizes)
    rows <- noise_of(length(time), 2)
    batch <- noise_of(300)[time]
    is_after <- time > 280
    cases <- list(
      batch + rows / 5 + 4 * is_after, rows + 2 * is_after,
      withr::with_seed(1, rpois(length(time), exp(2 + batch / 3 + 1.5 * is_after)))
    )
    for (x in cases) {
      alarms <- vsbt_alarms(watch_of(x[order(time, x)], time, 150, arl = 1e4))
      changes <- alarms[alarms$type == "change", ]
      expect_equal(nrow(changes), 1)
      expect_lte(abs(changes$after_time - 280), 1)
      expect_equal(changes$after, sum(time <= changes$after_time))
      expect_equal(alarms$time, time[alarms$index])
      expect_true(all(alarms$time %in% 281:288))
    }
  }
})

test_that("pooled rows give the same watch one at a time as together", {
  skip_on_cran()
  time <- rep(1:70, rep(c(2, 3, 3, 5, 3), 14))
  x <- noise_of(70)[time] + noise_of(length(time), 2) / 5 + 9 * (time > 60)
  for (values in list(x, cbind(a = x, b = rev(x)))) {
    together <- watch_of(values, time, 50)
    watch <- history_of(values, time, 50)
    for (row in which(time > 50)) watch <- update(watch, take_rows(values, row), time = time[row])
    expect_identical(watch, together)
    expect_true("change" %in% vsbt_alarms(watch)$type)
    expect_no_warning(ggplot2::ggplot_build(autoplot(watch)))
  }
})

test_that("a stray replicate is named by its own row, and a time that waits is told", {
  time <- rep(1:60, each = 5)
  watch <- watch_of(replace(noise_of(300), 272, 12), time, 50)
  expect_equal(vsbt_alarms(watch)$index, 272)
  expect_output(print(update(watch, c(0.1, 0.2), time = c(61, 61))), "2 rows so far", width = 200)
})

test_that("a rounded gauge raises no alarm until it steps", {
  x <- round(20 + ar_noise(1600, 0.9) / 5 + 4 * (1:1600 > 1550))
  alarms <- vsbt_alarms(update(vsbt_watch(vsbt(x[1:800]), arl = 1e4), x[-(1:800)]))
  expect_gt(nrow(alarms), 0)
  expect_true(all(alarms$index > 1550))
})
