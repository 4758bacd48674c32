test_that("a change raises one alarm in every kind of model, with its start and size", {
  skip_on_cran()
  calls <- watched_calls()
  sizes <- c(8, exp(3.05) * (exp(1) - 1), 12, 4, 5, 4, 1, 0.4, 0.3, 6)
  for (kind in seq_along(calls)) {
    call <- calls[[kind]]
    alarms <- changes_raised(call$x, 100, args = call[-1], arl = 1e4)
    expect_equal(nrow(alarms), 1, label = names(calls)[kind])
    expect_lte(abs(alarms$after - 150), 2)
    expect_true(alarms$index %in% 152:158)
    expect_equal(alarms$size, sizes[kind], tolerance = 0.3, label = names(calls)[kind])
  }
  expect_identical(alarms$series, "b")
})

test_that("the same rows give the same watch, one at a time or all at once", {
  skip_on_cran()
  for (call in watched_calls()) {
    watch <- start <- start_on(call, 100)
    alarms <- vsbt_alarms(watch)
    for (rows in c(list(101:140), 141:160, list(161:197), 198:204, list(205:240))) {
      watch <- feed(watch, call, rows)
      expect_identical(vsbt_alarms(watch)[seq_len(nrow(alarms)), ], alarms)
      alarms <- vsbt_alarms(watch)
    }
    expect_identical(watch, feed(start, call, 101:240))
  }
})

test_that("with nothing but a level to learn, it expects the mean of the rows so far", {
  plain <- list(order = 0, trend = FALSE, season = FALSE)
  x <- 10 + 2 * noise_of(900)
  band <- watch_of(x, 600, args = plain, arl = 1e6)$bands[[1]]
  expect_equal(band[[900, "expected"]], mean(x[1:899]), tolerance = 0.002)
  expect_equal(band[[900, "upper"]], mean(x[1:899]) + 1.96 * sd(x[1:899]), tolerance = 0.01)
  exposure <- rep(1:3, 300)
  counts <- withr::with_seed(1, rpois(900, 2 * exposure))
  args <- list(exposure = exposure, wander = FALSE, trend = FALSE, season = FALSE)
  band <- watch_of(counts, 600, args = args, arl = 1e6)$bands[[1]]
  mean <- 3 * sum(counts[1:899]) / sum(exposure[1:899])
  expect_equal(band[[900, "expected"]], mean, tolerance = 0.01)
  expect_lte(max(abs(band[900, c("lower", "upper")] - qpois(c(0.025, 0.975), mean))), 1)
})

test_that("it learns to predict a walk in noise as the true Kalman filter does", {
  x <- cumsum(noise_of(3000, 2) / 2) + noise_of(3000)
  model <- list(T = 1, Z = 1, h = 1, V = 0.25, a = 0, P = 0, Pn = 1e6)
  best <- stats::KalmanRun(x, model)$states[2000:2999]
  watch <- watch_of(x, 20)
  expect_lt(sd(watch$bands[[1]][, "expected"] - best), 0.2)
  inside <- x[2001:3000] > watch$bands[[1]][, "lower"] & x[2001:3000] < watch$bands[[1]][, "upper"]
  expect_equal(mean(inside), 0.95, tolerance = 0.02)
})

test_that("false alarms are no more frequent than `arl` allows, nor far rarer", {
  skip_on_cran()
  withr::local_seed(1)
  quiet <- list(
    noise_of(2e4), ar_noise(2e4, 0.6), rt(2e4, 3), rpois(2e4, 4), rexp(2e4),
    matrix(rnorm(6e4), ncol = 3) / 3 + noise_of(2e4)
  )
  for (x in quiet) {
    for (arl in c(100, 1000)) {
      share <- nrow(changes_raised(x, arl = arl)) * arl / 2e4
      expect_lte(share, 1.3)
      expect_gte(share, 0.15)
    }
  }
})

test_that("a change of noise or of slope raises one alarm, whatever its size", {
  skip_on_cran()
  since <- pmax(1:900 - 650, 0)
  for (factor in c(0.01, 0.2, 4, 100)) {
    alarms <- changes_raised(noise_of(900) * ifelse(since > 0, factor, 1), 600, arl = 1e4)
    expect_identical(alarms$aspect, "noise")
    expect_equal(alarms$size, factor - 1, tolerance = 0.6)
    expect_lte(abs(alarms$after - 650), 3)
  }
  for (slope in c(-0.1, 1, 20)) {
    watch <- watch_of(noise_of(900) + slope * since, 600, arl = 1e4)
    alarms <- subset(vsbt_alarms(watch), type == "change")
    expect_identical(sign(alarms$size), sign(slope))
    expect_equal(watch$stance$slope, slope, tolerance = 0.05)
  }
  expect_identical(alarms$aspect, "slope")
})

test_that("a stray value is an outlier at once, and no change", {
  skip_on_cran()
  for (size in c(-7, 50, 1e12)) {
    for (x in list(noise_of(300), ar_noise(300, 0.8))) {
      x[250] <- x[250] + size
      alarms <- vsbt_alarms(watch_of(x))
      expect_identical(alarms[c("index", "type")], data.frame(index = 250L, type = "outlier"))
      expect_lt(abs(alarms$size - size), 3)
      expect_identical(vsbt_alarms(watch_of(x[1:250])), alarms)
    }
  }
  counts <- replace(withr::with_seed(1, rpois(300, 4)), 250, 30)
  expect_identical(vsbt_alarms(watch_of(counts))$type, "outlier")
})

test_that("a regime that comes back is named, whether the fit or the watch met it", {
  x <- steps_of(rep(100, 7), c(0, 10, 0, 20, 10, 20, -10))
  expect_identical(changes_raised(x, 150, arl = 1e4)$regime, c(1L, NA, 2L, 3L, NA))
  counts <- withr::with_seed(1, rpois(400, rep(c(5, 40, 5, 200), each = 100)))
  expect_identical(changes_raised(counts, 150, arl = 1e4)$regime, c(1L, NA))
})

test_that("the history raises no alarm, but a change in its last rows is not lost", {
  expect_equal(nrow(changes_raised(steps_of(c(190, 110), c(0, 5)))), 0)
  x <- steps_of(c(199, 101), c(0, 3))
  expect_lte(abs(changes_raised(x)$after - 199), 1)
})

test_that("a short history does no lasting harm, and a change survives the new choice of model", {
  skip_on_cran()
  x <- 6 * (1:1200 %% 7 > 4) + steps_of(c(1100, 100), c(0, 2))
  alarms <- changes_raised(x, 8)
  expect_true(alarms$index[alarms$index > 600][1] %in% 1102:1108)
  for (at in 394:401) {
    expect_equal(changes_raised(steps_of(c(at, 80), c(0, 4)), arl = 1e4)$after, at)
  }
})

test_that("choosing the model again raises no alarm", {
  for (seed in 5:8) {
    x <- withr::with_seed(seed, c(rpois(200, 8), rep(0, 100), rpois(300, 8)))
    alarms <- changes_raised(x)
    expect_equal(alarms$after[alarms$index <= 440], c(200, 300), tolerance = 0.005)
  }
})

test_that("a small change that is under way when the model is due is still told", {
  for (at in c(380, 390, 396)) {
    alarms <- changes_raised(steps_of(c(at, 100), c(0, 1.5)), arl = 1e4)
    expect_lte(abs(alarms$after - at), 5)
  }
})

test_that("`min_size` leaves out small changes until they add up", {
  x <- steps_of(c(650, 100, 100), c(0, 3, 6))
  expect_equal(nrow(changes_raised(x, 600, min_size = 1, arl = 1e4)), 2)
  summed <- changes_raised(x, 600, min_size = 4.5, arl = 1e4)
  expect_lte(abs(summed$after - 750), 2)
  expect_equal(summed$size, 6, tolerance = 0.15)
  expect_equal(nrow(vsbt_alarms(watch_of(replace(x, 620, 6), 600, min_size = 9))), 0)
  both <- cbind(a = x, b = 100 * noise_of(850, 2))
  expect_equal(nrow(changes_raised(both, 600, min_size = c(b = 1, a = 50))), 0)
})

test_that("without `rebase` the alarm is repeated until the series is back", {
  alarms <- changes_raised(steps_of(c(300, 600, 200), c(0, 2, 0)), rebase = FALSE, arl = 1e4)
  expect_gt(nrow(alarms), 50)
  expect_true(min(alarms$index) > 300 && max(alarms$index) %in% 885:905)
  expect_equal(mean(utils::tail(alarms$size, 20)), 2, tolerance = 0.2)
})

test_that("only what may vary raises an alarm", {
  x <- noise_of(600) * rep(c(1, 0.1), each = 300) + 9 * (1:600 > 450)
  expect_identical(changes_raised(x, arl = 1e4)$aspect, c("noise", "level"))
  expect_identical(changes_raised(x, arl = 1e4, args = list(vary = "level"))$aspect, "level")
})

test_that("a series that falls to nothing, or stays there, is told as it is", {
  growth <- exp(1:200 / 40 + noise_of(200) / 20)
  expect_lt(changes_raised(c(growth, numeric(30)))$size[1], -100)
  expect_equal(nrow(vsbt_alarms(watch_of(numeric(5000), args = list(family = "count")))), 0)
  expect_equal(changes_raised(rep(c(5.5, 6.5), c(300, 50)))$size, 1, tolerance = 1e-3)
})

test_that("a watch does not grow, but for its alarms", {
  skip_on_cran()
  size <- function(watch) length(serialize(watch[names(watch) != "alarms"], NULL))
  expect_lt(size(watch_of(noise_of(1e5))), 1.2 * size(watch_of(noise_of(1200))))
})

test_that("any fit can be watched, or is refused", {
  skip_on_cran()
  watched <- 0
  for (seed in 1:60) {
    withr::local_seed(seed)
    n <- one_of(12, 40, 150)
    call <- odd_call(n)
    call$known <- NULL
    history <- sample(4:(n - 2), 1)
    start <- unless_refused(start_on(call, history, arl = 50, rebase = seed %% 4 > 0))
    watch <- if (!is.null(start)) unless_refused(feed(start, call, (history + 1):n))
    if (is.null(watch)) next
    watched <- watched + 1
    alarms <- vsbt_alarms(watch)
    # Neither saving it nor the way the rows are split changes anything.
    saved <- unserialize(serialize(unless_refused(feed(start, call, history + 1)), NULL))
    in_parts <- unless_refused(feed(saved, call, (history + 2):n))
    expect_equal(vsbt_alarms(in_parts), alarms, label = seed)
    expect_equal(nrow(vsbt_format(alarms, watch)), nrow(alarms), label = seed)
    expect_false(anyNA(c(watch$stance$level, watch$alert, alarms$size)), label = seed)
    expect_true(all(alarms$index > history & alarms$index <= n & alarms$after < alarms$index))
    expect_false(any(grepl("NaN|\\bNA\\b", capture.output(watch))), label = seed)
  }
  expect_gt(watched, 25)
})
