# Odd but legal series give a valid fit or a classed error, and nothing else.

odd_values <- function(n) {
  x <- switch(sample(8, 1),
    rnorm(n),
    rep(sample(0:1, 1), n),
    rbinom(n, 1, 0.1),
    round(cumsum(rnorm(n))),
    rep_len(c(-1, 1), n),
    seq_len(n),
    rcauchy(n) * 10^sample(-8:8, n, replace = TRUE),
    ifelse(seq_len(n) > n / 2, 0, rnorm(n, 20))
  )
  x <- x * sample(c(1, 1, -1, 1e-300, 1e-20, 1e20, 1e290), 1) + sample(c(0, 0, 0, 1e15), 1)
  gaps <- switch(sample(6, 1),
    runif(n) < 0.5,
    seq_len(n) %% 2 == 0,
    seq_len(n) > 0.6 * n,
    seq_len(n) < 0.4 * n,
    FALSE,
    FALSE
  )
  replace(as.double(x), gaps, NA)
}

odd_times <- function(n) {
  switch(sample(5, 1),
    NULL,
    NULL,
    dates_from("2020-01-01", n, "month"),
    .POSIXct(3600 * seq_len(n), "Europe/London"),
    cumsum(10^runif(n, -3, 3))
  )
}

# The names of the promises that a fit breaks.
broken_promises <- function(fit, n) {
  probability <- vsbt_probability(fit)
  changes <- vsbt_changes(fit)
  segments <- vsbt_segments(fit)
  forecast <- predict(fit, h = 3)
  in_unit_interval <- function(p) all(is.finite(p) & p >= 0 & p <= 1)
  kept <- c(
    probability = length(probability) == n && in_unit_interval(probability),
    changes = in_unit_interval(changes$probability) && all(changes$index %in% seq_len(n - 1)),
    bounds = all(changes$lower <= changes$index & changes$index <= changes$upper),
    segments = sum(segments$end - segments$start + 1) == n && !any(is.nan(segments$sd)),
    coefficients = all(is.finite(coef(fit))),
    fitted = !any(is.nan(fitted(fit))),
    forecast = all(is.finite(as.matrix(forecast[-1]))) && !anyNA(forecast$time)
  )
  names(kept)[!kept %in% TRUE]
}

test_that("odd series of every short length give a valid fit or a classed error", {
  lengths <- c(rep(1:16, each = 10), rep(c(25, 60, 200), each = 20))
  fitted_cases <- 0
  for (case in seq_along(lengths)) {
    n <- lengths[case]
    input <- withr::with_seed(case, list(x = odd_values(n), time = odd_times(n)))
    fit <- tryCatch(
      suppressWarnings(vsbt(input$x, input$time), classes = "vsbt_warning"),
      vsbt_error = function(error) NULL
    )
    if (is.null(fit)) next
    fitted_cases <- fitted_cases + 1
    expect_equal(broken_promises(fit, n), character(), info = paste("seed", case))
  }
  # Refusing everything would keep the promise too.
  expect_gt(fitted_cases, 0.7 * length(lengths))
})
