# Five sensors that drift apart beneath noise which they share, and which hides that from each.
sensors_of <- function(seed) {
  withr::with_seed(seed, {
    drift <- apply(matrix(rnorm(1500, sd = 0.05), 300), 2, cumsum)
    x <- drift + rnorm(300) + rnorm(1500, sd = 0.3)
  })
  structure(x, dimnames = list(NULL, paste0("s", 1:5)))
}

count_alarms <- function(seeds, draw) {
  sum(vapply(seeds, function(seed) nrow(vsbt_changes(vsbt(draw(seed)))) > 0, NA))
}

test_that("the seat belt law of February 1983 is found beneath drift and a season", {
  skip_on_cran()
  belts <- Seatbelts[, c("drivers", "front", "rear")]
  for (family in c("auto", "log")) {
    fit <- vsbt(belts, family = family)
    expect_identical(glance(fit)$family, "log")
    expect_true(all(vsbt_changes(fit)$probability > 0.5))
    effects <- vsbt_effects(fit)
    law <- effects[effects$index == 169 & effects$aspect == "level", ]
    # It covered the front seats only.
    expect_identical(law$series[law$probability > 0.5], c("drivers", "front"))
  }
})

test_that("a jump speaks for a known change", {
  fit <- vsbt(cbind(front, rear) ~ kms, as.data.frame(Seatbelts), known = c(120, 169))
  changes <- vsbt_changes(fit)
  expect_gt(changes$probability[changes$index == 169], 0.99)
  levels <- subset(vsbt_effects(fit), index == 120 & aspect == "level")
  expect_lt(max(levels$probability), 0.5)
})

test_that("drift beneath shared noise is no change, and a jump beneath both is one", {
  skip_on_cran()
  expect_lte(count_alarms(1:5, sensors_of), 1)
  fits <- lapply(6:10, function(seed) vsbt(sensors_of(seed) + outer(1:300 > 180, c(0, 2, 0, 0, 0))))
  effects <- do.call(rbind, lapply(fits, vsbt_effects))
  moved <- effects[effects$aspect == "level" & effects$probability > 0.9, ]
  jumps <- moved[abs(moved$index - 180) <= 1, ]
  expect_identical(jumps$series, rep("s2", 5))
  expect_gte(sum(jumps$lower < 2 & jumps$upper > 2), 4)
  expect_lte(nrow(moved), 6)
  found <- unlist(lapply(6:10, function(seed) main_of(vsbt(sensors_of(seed) + 5 * (1:300 > 180)))))
  expect_equal(sum(found == 180), 5)
  expect_lte(length(found), 6)
})

test_that("heavy steps of correlated walks are not jumps", {
  skip_on_cran()
  walks <- function(seed) {
    withr::with_seed(seed, apply(matrix(0.7 * rt(1200, 4), 300) + rt(300, 4), 2, cumsum))
  }
  expect_lte(count_alarms(1:10, walks), 1)
})

test_that("columns of noise get no season, and one with a season keeps it", {
  x <- matrix(noise_of(6000), 30)
  x[, 9] <- x[, 9] + 4 * sinpi(1:30 / 2)
  seasonal <- which(vapply(vsbt(x)$columns, function(one) length(one$model$season) > 0, NA))
  expect_true(9 %in% seasonal)
  expect_lte(length(seasonal), 3)
})

test_that("logarithms are taken only where the noise is proportional", {
  skip_on_cran()
  x <- columns_of(300, c(3, 3, 0))
  expect_identical(glance(vsbt(exp(x)))$family, "log")
  expect_identical(glance(vsbt(x + 6))$family, "continuous")
  expect_identical(glance(vsbt(cbind(exp(x), signed = noise_of(300, 2))))$family, "continuous")
})
