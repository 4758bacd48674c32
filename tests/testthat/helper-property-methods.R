# Each `odd_*_case()` draws a call and names the promises that it breaks. `NULL` if it is refused.

broken <- function(kept) as.character(names(kept)[!kept %in% TRUE])

odd_level <- function() one_of(0.95, 0.5, 99.9999, 1e-6)

has_nan <- function(table) any(is.nan(unlist(Filter(is.numeric, table))))

says_nan <- function(...) any(grepl("\\bNaN\\b", capture.output(...)))

draw_promises <- function(fit) {
  count <- one_of(1, 2, 15)
  draws <- vsbt_draws(fit, count, seed = 1)
  baseline <- vsbt_draws(fit, count, "baseline", seed = 1)
  rows <- given_count(fit)
  is_first <- draws$start == 1
  parts <- vsbt_components(fit, level = odd_level())
  number <- vsbt_number(fit)
  # Several changes may share a stretch of absent rows.
  unlisted <- sum(number$changes * number$probability) - sum(vsbt_probability(fit))
  stable <- glance(fit)$stable_probability
  c(
    draws_tile = sum(is_first) == count * NCOL(fit$series$value) && all(draws$start <= draws$end) &&
      identical(draws$end, replace(c(draws$start[-1] - 1L, 0L), c(is_first[-1], TRUE), rows)),
    draws_values = !anyNA(draws) && all(draws$noise >= 0),
    draws_seed = identical(draws, vsbt_draws(fit, count, seed = 1)),
    draws_baseline = !anyNA(baseline) && all(dim(baseline) == c(1, NCOL(fit$series$value)) *
      c(count, rows)),
    band = all(parts$baseline_lower <= parts$baseline, parts$baseline <= parts$baseline_upper),
    number = abs(sum(number$probability) - 1) < 1e-9 && nrow(number) > nrow(vsbt_changes(fit)),
    number_mean = unlisted > -0.01 && (unlisted < 0.01 || !is.null(rows_among_holes(fit$series))),
    stable = in_unit_interval(stable) && stable <= fit$no_change_probability + 1e-9
  )
}

transition_promises <- function(fit) {
  table <- unless_refused(vsbt_transitions(fit, odd_level()))
  regimes <- tidy(fit, "regimes")
  c(
    transitions = if (is.null(table)) {
      !is_chain(fit)
    } else {
      all(abs(rowsum(table$probability, table$from) - 1) < 1e-9) &&
        in_unit_interval(c(table$lower, table$upper)) &&
        all(table$lower <= table$probability, table$probability <= table$upper)
    },
    regimes = in_unit_interval(regimes$share) && all(regimes$duration > 0)
  )
}

regression_promises <- function(fit) {
  table <- tidy(fit, "coefficients")
  covariances <- if (is_joint(fit)) vcov(fit) else list(vcov(fit))
  variance <- unlist(lapply(covariances, diag), use.names = FALSE)
  # Squares of the others leave the range of a double.
  is_held <- table$std.error > 1e-140 & table$std.error < 1e140
  likelihood <- logLik(fit)
  bounds <- confint(fit, level = odd_level())
  index <- vsbt_changes(fit)$index
  c(
    vcov = length(variance) == nrow(table) && !anyNA(unlist(covariances)) &&
      all(abs(sqrt(variance) / table$std.error - 1)[is_held] < 1e-4),
    vcov_symmetric = all(vapply(covariances, isSymmetric, NA, tol = 1e-6)),
    sigma = all(sigma(fit) >= 0) && NROW(sigma(fit)) == max(fit$segments$regime),
    logLik = !is.na(likelihood) && attr(likelihood, "df") > 0 &&
      attr(likelihood, "nobs") <= sum(!is.na(given_series(fit$series)$value)),
    coef = !has_nan(as.data.frame(coef(fit, type = "link"))),
    confint = all(bounds[, "lower"] <= index, index <= bounds[, "upper"])
  )
}

effect_promises <- function(fit) {
  wide <- unless_refused(vsbt_effects(fit))
  narrow <- unless_refused(vsbt_effects(fit, level = 0.5))
  changes <- vsbt_changes(fit)
  # A difference that has a ratio has only approximate bounds, which need not nest in a few rows.
  nests <- function(low, high) wide[[low]] <= narrow[[low]] & narrow[[high]] <= wide[[high]]
  off <- abs(wide$after - wide$before - wide$difference) / (abs(wide$after) + abs(wide$before))
  c(
    effect_difference = !has_nan(wide) && all(off < 1e-6, na.rm = TRUE),
    effect_levels = all(nests("lower", "upper")[is.na(wide$ratio)], na.rm = TRUE),
    effect_ratios = all(nests("ratio_lower", "ratio_upper"), na.rm = TRUE),
    effect_probability =
      all(wide$probability <= changes$probability[match(wide$index, changes$index)] + 1e-9)
  )
}

method_promises <- function(fit) {
  c(draw_promises(fit), transition_promises(fit), regression_promises(fit), effect_promises(fit))
}

odd_length <- function() one_of(4, 7, 12, 30, 60, 60, 150)

odd_methods_case <- function() {
  call <- odd_call(odd_length())
  call$switching <- one_of("auto", "auto", FALSE, TRUE, 2, 5)
  if (!is_auto(call$switching)) call[c("wander", "max_depth")] <- NULL
  fit <- unless_refused(do.call(vsbt, call))
  if (!is.null(fit)) {
    broken(c(method_promises(fit), switching = !isFALSE(call$switching) || !is_chain(fit)))
  }
}

odd_number_case <- function() {
  call <- odd_call(odd_length())
  call$n_changes <- one_of(0, 1, 1, 2, 3, 9)
  fit <- unless_refused(do.call(vsbt, call))
  if (!is.null(fit)) {
    kept <- c(n_changes = nrow(vsbt_changes(fit)) == call$n_changes, method_promises(fit))
    c(broken(kept), broken_promises(fit, call))
  }
}

odd_formula_case <- function() {
  n <- odd_length()
  call <- odd_call(n)
  data <- data.frame(
    y = column_of(call$x, 1), z = rnorm(n), `{a} b` = one_of(rnorm(n), odd_values(n)),
    kind = sample(c("p", "q", "r"), n, TRUE), check.names = FALSE
  )
  call$x <- one_of(y ~ 1, y ~ z, y ~ ., y ~ z * kind, y ~ `{a} b` + I(z^2))
  call <- c(call[names(call) != "xreg"], list(data = data))
  fit <- unless_refused(do.call(vsbt, call))
  if (is.null(fit)) {
    return(NULL)
  }
  again <- unless_refused(do.call(vsbt, replace(call, "x", list(formula(fit)))))
  bare <- unless_refused(update(fit, formula. = . ~ 1))
  broken(c(
    regression_promises(fit),
    formula = identical(coef(again), coef(fit)), update = is.null(bare$series$xreg)
  ))
}

odd_panel_case <- function() {
  call <- odd_panel_call(one_of(7, 12, 30, 60))
  call <- c(call, one_of(NULL, NULL, list(n_changes = 1), list(switching = 2)))
  fit <- unless_refused(do.call(vsbt, call))
  if (is.null(fit)) {
    return(NULL)
  }
  units <- colnames(fit$series$value)
  data <- call$data[call$data$unit %in% units, ]
  ahead <- data.frame(unit = rep(unique(data$unit), each = 2), z = 1, size = 3)
  predicted <- unless_refused(predict(fit, newdata = ahead))
  forecasts <- unless_refused(forecast(fit, newdata = ahead))
  augmented <- augment(fit, data = data)
  simulated <- unless_refused(simulate(fit, 2, seed = 1))
  is_absent <- is.na(fit$series$panel$row)
  broken(c(
    method_promises(fit),
    predict = is.null(predicted) ||
      (is_sound_forecast(predicted) && nrow(predicted) == nrow(ahead)),
    forecast = is.null(predicted) || setequal(names(forecasts), units),
    augment = identical(augmented$y, data$y) && !has_nan(augmented),
    fitted = all(is.na(fitted(fit)[is_absent]), is.na(residuals(fit)[is_absent])),
    nobs = nobs(fit) <= sum(!is.na(data$y)) && glance(fit)$nobs == nobs(fit),
    simulate = is.null(simulated) || nrow(simulated) == nrow(data)
  ))
}

odd_impact_case <- function() {
  n <- one_of(12, 30, 60, 150)
  call <- odd_call(n)
  count <- one_of(4, 15, 40)
  like <- as.vector(scale(rank(column_of(call$x, 1))))
  call$xreg <- replicate(count, one_of(rnorm(n), rnorm(n), like + rnorm(n), 1:n, 1:n > n / 2))
  fit <- unless_refused(do.call(vsbt, call))
  span <- (call$time %||% seq_len(n))[sort(sample(n, 2))]
  impact <- if (!is.null(fit)) unless_refused(vsbt_impact(fit, span[1], span[2], odd_level()))
  if (is.null(impact)) {
    return(NULL)
  }
  controls <- attr(impact, "controls")
  broken(c(
    bounds = !has_nan(impact) && all(impact$lower <= impact$upper, na.rm = TRUE),
    total = all(impact$cumulative_lower <= impact$cumulative_upper),
    controls = in_unit_interval(c(controls$probability, controls$weight)) &&
      !anyNA(controls$estimate) && sum(controls$weight) < NCOL(call$x) + 1e-9,
    words = !says_nan(impact)
  ))
}

watch_promises <- function(watch, direction) {
  alarms <- vsbt_alarms(watch)
  past <- augment(watch)
  ahead <- data.frame(z = 1:2, weights = 1, exposure = 2, trials = 5)
  coming <- unless_refused(predict(watch, newdata = ahead))
  bounds <- coming[c("lower_95", "lower_80", "upper_80", "upper_95")]
  c(
    direction = all(alarms$size * c(both = 0, up = 1, down = -1)[[direction]] >= 0),
    augment = !has_nan(past) && all(past$.lower <= past$.upper, na.rm = TRUE) &&
      any(!is.na(past$.alarm)) == (nrow(alarms) > 0),
    predict = !anyNA(coming) && all(unlist(bounds[-1]) >= unlist(bounds[-4])),
    thresholds = all(coming$lower_alarm <= coming$upper_alarm) &&
      (direction != "up" || all(coming$lower_alarm == -Inf)) &&
      (direction != "down" || all(coming$upper_alarm == Inf)),
    words = !says_nan(watch)
  )
}

odd_watch_case <- function() {
  n <- one_of(12, 40, 150)
  call <- odd_call(n)
  call$known <- NULL
  call <- c(call, one_of(NULL, NULL, list(switching = 2), list(n_changes = 1)))
  history <- sample(4:(n - 2), 1)
  direction <- one_of("both", "up", "down")
  start <- unless_refused(
    start_on(call, history, arl = 50, direction = direction, rebase = runif(1) < 0.7)
  )
  watch <- if (!is.null(start)) unless_refused(feed(start, call, (history + 1):n))
  if (!is.null(watch)) broken(c(watch_promises(start, direction), watch_promises(watch, direction)))
}

odd_watches_case <- function() {
  n <- one_of(12, 40, 80)
  call <- odd_panel_call(n)
  call$known <- NULL
  data <- call$data
  is_new <- data$time > sort(data$time)[ceiling(nrow(data) * runif(1, 0.3, 0.9))]
  call$data <- data[!is_new, ]
  direction <- one_of("both", "up", "down")
  fits <- unless_refused(do.call(vsbt_many, call))
  start <- if (length(fits) > 0) unless_refused(vsbt_watch(fits, 50, direction = direction))
  watches <- if (!is.null(start)) unless_refused(update(start, data[is_new, ]))
  if (is.null(watches)) {
    return(NULL)
  }
  is_as_alone <- function(name) {
    own <- data[is_new & data$unit == name, ]
    alone <- unless_refused(update(start[[name]], own)) %||% start[[name]]
    identical(vsbt_alarms(watches[[name]]), vsbt_alarms(alone))
  }
  alarms <- lapply(watches, vsbt_alarms)
  if (runif(1) < 0.2) expect_draws(autoplot(watches))
  broken(c(
    watch_promises(watches, direction),
    alone = all(vapply(names(watches), is_as_alone, NA)),
    stacked = nrow(vsbt_alarms(watches)) == sum(vapply(alarms, nrow, 0L)),
    chosen = nrow(vsbt_alarms(watches[1])) == nrow(alarms[[1]]) && !says_nan(watches[0]),
    fits = !has_nan(vsbt_draws(fits, 2, seed = 1)) && !has_nan(vsbt_transitions(fits)) &&
      in_unit_interval(vsbt_number(fits)$probability) && !says_nan(summary(fits))
  ))
}
