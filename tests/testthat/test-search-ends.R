test_that("two rows at either end are a segment, so no steady row is blamed", {
  for (seed in 1:5) {
    x <- steps_of(c(120, 2), c(0, 10), seed)
    expect_changes(vsbt(x), 120)
    expect_changes(vsbt(rev(x)), 2)
  }
})

test_that("a `min_length` that is given holds at the ends too", {
  x <- steps_of(c(120, 2), c(0, 10))
  for (values in list(x, rev(x))) {
    segments <- vsbt_segments(vsbt(values, min_length = 3))
    expect_gte(min(segments$end - segments$start + 1), 3)
  }
})

test_that("one last odd row is not yet a change", {
  expect_changes(vsbt(steps_of(c(120, 1), c(0, 10))), integer())
})
