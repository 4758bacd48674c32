# Odd but legal calls, drawn from the random stream, and the promises that every fit keeps.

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

one_of <- function(...) list(...)[[sample(...length(), 1)]]

# Series with something to find, so that each kind of model is reached.
eventful_values <- function(n) {
  late <- seq_len(n) > n * runif(1)
  one_of(
    rnorm(n, 5 * late), cumsum(rnorm(n)) + rnorm(n) + 15 * late,
    exp(rnorm(n, 2 * late + seq_len(n) / 30, 0.2)), rnorm(n, 8 * rbinom(n, 1, 0.2 + 0.5 * late)),
    rnorm(n, 4 * sin(seq_len(n) * pi / 6), 1 + 3 * late), rpois(n, 1 + 6 * late),
    rnorm(n, 8 * plogis(15 * (seq_len(n) / n - 0.5))), rt(n, 2) + 9 * late,
    rnorm(n, 9 * late + 30 * (cumsum(late) %in% 1:3 | seq_len(n) %in% (n %/% 4 + 0:3))),
    rnorm(n, 20 * rep(seq_len(n) %% 2, sample(3:6, n, TRUE))[seq_len(n)])
  )
}

values_for <- function(family, n) {
  x <- if (runif(1) < 0.6) eventful_values(n) else odd_values(n)
  switch(family,
    log = abs(x) + (x == 0),
    count = pmin(round(abs(x)), 1e12),
    binomial = as.double(x > median(x, na.rm = TRUE)),
    x
  )
}

times_with_holes <- function(n) {
  kept <- sort(sample(n + n %/% 4 + 1, n))
  kept <- kept + one_of(0, 0, 300) * (seq_len(n) > n / 2)
  dates_from("2001-01-01", max(kept), one_of("day", "month"))[kept]
}

odd_sizes <- function(n) one_of(sample(20, n, TRUE), sample(0:3, n, TRUE), 10^sample(0:8, n, TRUE))

# The arguments of a call to vsbt().
odd_call <- function(n) {
  family <- one_of("auto", "auto", "auto", "continuous", "log", "count", "binomial")
  is_count <- family %in% c("count", "binomial")
  columns <- if (is_count) 1 else one_of(1, 1, 1, 1, 2, 5)
  x <- drop(matrix(replicate(columns, values_for(family, n)), n))
  time <- if (runif(1) < 0.3) times_with_holes(n) else odd_times(n)
  options <- list(
    wander = runif(1) < 0.7, noise = one_of("mixture", "mixture", "student", "gaussian"),
    season = one_of(TRUE, FALSE, 4, 6.5), gradual = FALSE, order = sample(0:3, 1),
    trend = runif(1) < 0.7, vary = sample(aspects, sample(3, 1)), min_length = sample(8, 1),
    max_depth = sample(0:2, 1), max_regimes = sample(3, 1),
    known = (time %||% seq_len(n))[sample(n, min(n, sample(2, 1)))],
    xreg = data.frame(z = one_of(rnorm(n), rep(1, n), seq_len(n), replace(rnorm(n), n %/% 2, NA)))
  )
  sizes <- list(odd_sizes(n))
  names(sizes) <- switch(family,
    count = "exposure",
    binomial = "trials",
    "weights"
  )
  if (!is_count || family == "count") sizes[[1]] <- sizes[[1]] / one_of(1, 7)
  if (is_count) x[sizes[[1]] == 0] <- 0
  c(
    list(x = x, time = time, family = family), options[runif(length(options)) < 0.17],
    sizes[runif(1) < 0.3]
  )
}

# The same for a panel, whose rows are shuffled, and of which some may be absent.
odd_panel_call <- function(n) {
  call <- odd_call(n)
  time <- call$time %||% seq_len(n)
  sizes <- intersect(size_kinds, names(call))
  units <- lapply(seq_len(one_of(2, 3, 6)), function(unit) {
    rows <- data.frame(
      unit, time,
      y = values_for(call$family, n), size = odd_sizes(n),
      z = one_of(rnorm(n), rnorm(n), rep(1, n), replace(rnorm(n), n %/% 2, NA))
    )
    rows$y[rows$size == 0 & call$family %in% c("count", "binomial")] <- 0
    rows[one_of(TRUE, TRUE, runif(n) < 0.8, seq_len(n) > n / 2, seq_len(n) < n / 2), ]
  })
  data <- do.call(rbind, units)
  call[sizes] <- "size"
  call[c("x", "time", "by")] <- list(one_of(y ~ 1, y ~ z), "time", "unit")
  c(call[names(call) != "xreg"], list(data = data[sample(nrow(data)), ]))
}

# `NULL` for a classed error.
unless_refused <- function(code) {
  tryCatch(
    suppressMessages(suppressWarnings(code, classes = "vsbt_warning"), classes = "vsbt_message"),
    vsbt_error = function(error) NULL
  )
}

in_unit_interval <- function(p) all(is.finite(p) & p >= 0 & p <= 1 + 1e-9)

is_finite_table <- function(table) all(is.finite(unlist(Filter(is.numeric, table))))

is_sound_forecast <- function(forecast) {
  bounds <- forecast[c("lower_95", "lower_80", "median", "upper_80", "upper_95")]
  is_finite_table(forecast) && !anyNA(forecast$time) && all(forecast$sd >= 0) &&
    all(unlist(bounds[-1]) >= unlist(bounds[-5]))
}

shape_promises <- function(fit, call) {
  n <- NROW(call$x)
  changes <- vsbt_changes(fit)
  # Absent rows count towards a segment's length, as missing ones do.
  places <- rows_among_holes(given_series(fit$series)) %||% seq_len(n)
  lengths <- c(places[changes$index + 1] - 1, places[n]) - c(0, places[changes$index])
  bound <- vsbt_elbo(fit)
  number <- vsbt_number(fit)
  c(
    number = in_unit_interval(number$probability) &&
      abs(number$probability[1] - fit$no_change_probability) < 1e-4,
    probability = length(vsbt_probability(fit)) == n && in_unit_interval(vsbt_probability(fit)),
    changes = in_unit_interval(c(changes$probability, fit$no_change_probability)),
    bounds = all(changes$lower <= changes$index & changes$index <= changes$upper),
    ranks = setequal(changes$rank, seq_along(changes$rank)) && all(changes$width >= 0),
    min_length = all(lengths >= min(call$min_length %||% if (is_chain(fit)) 1 else 2, n)),
    max_depth = length(lengths) <= 2^(call$max_depth %||% Inf),
    max_regimes = all(changes$to <= (call$max_regimes %||% Inf)),
    known = all(match(call$known, call$time %||% seq_len(n)) %in% changes$index),
    gradual = is.null(call$gradual) || all(changes$width == 0),
    bound = all(is.finite(bound)) && all(diff(bound) >= -1e-6 * (1 + abs(bound[-1]))),
    membership = isTRUE(all.equal(rowSums(vsbt_membership(fit)), rep(1, n), tolerance = 1e-6))
  )
}

is_sound_table <- function(table) {
  in_unit_interval(table$probability) && all(table$conf.low <= table$estimate, table$std.error >= 0)
}

reading_promises <- function(fit, call) {
  ahead <- data.frame(z = 1:3, weights = 1, exposure = 2, trials = 5)
  ahead[setdiff(names(call$xreg), "z")] <- 1
  forecast <- unless_refused(predict(fit, newdata = ahead))
  steady <- unless_refused(predict(fit, newdata = ahead, changes = FALSE))
  impact <- unless_refused(vsbt_impact(fit))
  parts <- vsbt_components(fit)
  seen <- !is.na(parts$remainder)
  is_in_band <- parts$baseline_lower <= parts$baseline & parts$baseline <= parts$baseline_upper
  effects <- vsbt_effects(fit)
  c(
    segments = !any(is.nan(vsbt_segments(fit)$sd)),
    coefficients = is_finite_table(as.data.frame(coef(fit))),
    table = is_sound_table(tidy(fit, "coefficients")) && !is.nan(logLik(fit)),
    fitted = !any(is.nan(fitted(fit))) && NROW(residuals(fit)) == NROW(call$x),
    forecast = is_sound_forecast(forecast),
    steady_forecast = is_sound_forecast(steady) && all(steady$time == forecast$time),
    impact = all(impact$cumulative_lower <= impact$cumulative_upper, is.finite(impact$cumulative)),
    components = nrow(parts) == length(call$x) && sum(seen) >= nobs(fit) &&
      is_finite_table(parts[seen, ]),
    band = all(is_in_band[!is.na(parts$baseline)]),
    draws = !anyNA(vsbt_draws(fit, 20, seed = 1)[c("level", "slope", "noise")]),
    effects = in_unit_interval(effects$probability) && all(effects$lower <= effects$upper),
    models = abs(sum(vsbt_models(fit)$probability) - 1) < 1e-9,
    simulate = !any(is.nan(unlist(Filter(is.numeric, unless_refused(simulate(fit, seed = 1)))))),
    words = !any(grepl("\\bNaN\\b", capture.output(fit, summary(fit), impact))),
    tidy = is.data.frame(tidy(fit)) && nrow(glance(fit)) == 1 &&
      nrow(augment(fit)) == length(call$x) && nrow(vsbt_tree(fit)) > 0
  )
}

given_count <- function(fit) NROW(given_series(fit$series)$value)

known_rows_of <- function(fit) given_cuts(fit$series, fit$known)

importance_promises <- function(fit) {
  changes <- vsbt_changes(fit)
  episodes <- vsbt_episodes(fit)
  own <- split(episodes, episodes[["series"]] %||% rep(1, nrow(episodes)))
  is_apart <- function(one) all(one$start <= one$end, one$start[-1] > head(one$end, -1))
  c(
    main = identical(changes$main, changes$rank <= sum(changes$main)) &&
      all(changes$main[changes$index %in% known_rows_of(fit)]),
    episodes = all(vapply(own, is_apart, NA)) && all(episodes$end <= given_count(fit)),
    episode_sizes = in_unit_interval(episodes$probability) && !anyNA(episodes$size)
  )
}

trend_promises <- function(fit) {
  wide <- vsbt_trends(fit)
  narrow <- vsbt_trends(fit, level = 0.5)
  own <- split(wide, wide[["series"]] %||% 1)
  tiles <- function(one) identical(c(one$start, given_count(fit) + 1L), c(1L, one$end + 1L))
  bounds <- cbind(wide$lower, narrow$lower, wide$slope, narrow$upper, wide$upper)
  c(
    trend_stretches = all(vapply(own, tiles, NA)) && all(wide$basis %in% c("change", "drift")),
    trend_bounds = !any(is.nan(bounds)) && all(bounds[, -1] >= bounds[, -5], na.rm = TRUE)
  )
}

# Times become text, and nothing else is touched.
format_promises <- function(fit) {
  readers <- list(
    vsbt_changes, vsbt_segments, vsbt_effects, vsbt_episodes, vsbt_trends, vsbt_components
  )
  is_kept <- function(read) {
    table <- read(fit)
    text <- vsbt_format(table, fit)
    is_time <- grepl("time$", names(table))
    identical(names(text), names(table)) && all(vapply(text[is_time], is.character, NA)) &&
      identical(as.list(text)[!is_time], as.list(table)[!is_time])
  }
  c(
    format = all(vapply(readers, is_kept, NA)),
    format_rows = nrow(vsbt_format(vsbt_probability(fit), fit)) == given_count(fit)
  )
}

refitting_promises <- function(fit) {
  changes <- vsbt_changes(fit)
  kept <- changes$index[changes$rank == 1 | changes$index %in% known_rows_of(fit)]
  pruned <- unless_refused(vsbt_prune(fit, 1))
  main <- unless_refused(vsbt_prune(fit))
  # Without a step of twenty orders of magnitude, the arithmetic may break down.
  if (is.null(pruned %||% main) && max(abs(fit$series$value), na.rm = TRUE) > 1e20) {
    return(NULL)
  }
  c(
    prune_main = identical(vsbt_changes(main)$index, changes$index[changes$main]) &&
      !any(grepl("\\bNaN\\b", capture.output(summary(main)))),
    prune = identical(vsbt_changes(pruned)$index, kept) && length(capture.output(pruned)) > 0,
    update = identical(vsbt_changes(unless_refused(update(fit))), changes)
  )
}

# The names of the promises that a fit breaks.
broken_promises <- function(fit, call, refit = TRUE) {
  kept <- c(
    shape_promises(fit, call), reading_promises(fit, call), importance_promises(fit),
    trend_promises(fit), format_promises(fit), if (refit) refitting_promises(fit)
  )
  names(kept)[!kept %in% TRUE]
}
