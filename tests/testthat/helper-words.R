# Reads what print() says as a user would, and holds each claim against the fit's tables and the
# baseline and band that the plot draws.

number_pattern <- "-?[0-9]+[.]?[0-9]*(?:e[-+][0-9]+)?"

# The groups of `pattern`, in which # stands for a number, for each place where it matches.
captures <- function(text, pattern) {
  pattern <- gsub("#", paste0("(", number_pattern, ")"), pattern, fixed = TRUE)
  found <- regmatches(text, gregexpr(pattern, text, perl = TRUE))[[1]]
  lapply(regmatches(found, regexec(pattern, found, perl = TRUE)), `[`, -1)
}

unwrapped <- function(x) withr::with_options(list(width = 5000), capture.output(print(x, n = Inf)))

# Whether each text is its value, rounded.
rounds_to <- function(text, values) {
  digits <- nchar(sub("^[^.]*[.]?", "", sub("e.*", "", text)))
  power <- ifelse(grepl("e", text), sub(".*e", "", text), "0")
  slack <- 0.501 * 10^(as.double(power) - digits)
  length(text) == length(values) && isTRUE(all(abs(as.double(text) - values) <= slack))
}

goes <- function(verb, sides) isTRUE(diff(sides) * (if (grepl("fell", verb)) -1 else 1) > 0)

# One column as it is drawn, on the scale of its model.
picture_of <- function(fit, column = NA) {
  view <- if (is.na(column)) fit else column_fit(fit, match(column, colnames(fit$series$value)))
  parts <- fit_components(view)
  link <- switch(fit$model$family, continuous = identity, binomial = qlogis, log)
  linked <- function(values) suppressWarnings(link(values / count_sizes(view)))
  centre <- linked(parts$baseline + parts$season + parts$regressors)
  list(
    level = parts$baseline / count_sizes(view), baseline = linked(parts$baseline),
    usual = usual_components(view)$baseline / count_sizes(view),
    value = as.double(view$series$value) / count_sizes(view),
    adjusted = backdrop_of(view, parts)$remove(view$series$value),
    remainder = linked(view$series$value) - centre,
    season = linked(parts$baseline + parts$season) - linked(parts$baseline),
    band = linked(parts$noise_upper) - linked(parts$noise_lower),
    position = row_positions(view$series, seq_along(centre)), drifts = segment_drifts(view),
    times = format_times(view$series, view$series$time)
  )
}

# The rows on the two sides of a change: its segments, or the stretches between main changes.
side_rows <- function(fit, change) {
  sides <- measured_sides(fit)
  spans <- fit$segments
  at <- c(sides$before[change], sides$after[change])
  if (sides$is_averaged[change]) {
    spans <- main_stretches(fit)
    at <- stretch_numbers(fit)[change] + 0:1
  }
  lapply(at, function(span) spans$start[span]:spans$end[span])
}

on_sides <- function(claim, measure) vapply(claim$rows, measure, 0)

level_holds <- function(claim, picture) {
  effect <- claim$effects[claim$effects$aspect == "level", ]
  said <- captures(claim$text, "(?:by )?#(%|-fold)? \\(#%? to #%?\\)")[[1]]
  values <- unlist(effect[c("difference", "lower", "upper")])
  ratios <- unlist(effect[c("ratio", "ratio_lower", "ratio_upper")])
  if (nzchar(said[2])) values <- if (said[2] == "%") 100 * (ratios - 1) else ratios
  if (claim$verb == "fell") values <- -values[c(1, 3, 2)]
  # What lags predict is a row late, and a gradual change takes its width.
  reach <- 1 + ceiling(claim$change$width)
  near <- c(
    rev(claim$rows[[1]])[min(reach - any(picture$drifts) * (reach > 1), length(claim$rows[[1]]))],
    claim$rows[[2]][min(reach + any(picture$drifts), length(claim$rows[[2]]))]
  )
  seen <- if (startsWith(claim$text, "average")) {
    on_sides(claim, function(rows) mean(picture$value[setdiff(rows, claim$passing)], na.rm = TRUE))
  } else if (endsWith(claim$text, "not for long")) {
    (picture$baseline + picture$remainder)[c(max(claim$rows[[1]]), min(claim$rows[[2]]))]
  } else {
    # A jump is what the slope does not account for.
    slopes <- on_sides(claim, function(rows) stats::median(diff(picture$baseline[rows])))
    picture$baseline[near] - c(0, diff(near) * sum(slopes, na.rm = TRUE) / 2)
  }
  sides <- c(claim$change$level_before, claim$change$level_after)
  c(
    effects = rounds_to(said[-2], values), plot = claim$verb == "moved" || goes(claim$verb, seen),
    summary = is.null(sides) || isTRUE(all.equal(sides, c(effect$before, effect$after)))
  )
}

move_holds <- function(claim, picture) {
  said <- captures(claim$text, "from # to # over ([0-9,]+) rows? \\((.+) to (.+)\\)")[[1]]
  ends <- match(said[4:5], picture$times)
  sides <- as.double(said[1:2])
  errors <- abs(sides - picture$level[ends])
  errors <- pmin(errors, abs(sides - picture$adjusted[ends]), na.rm = TRUE)
  c(
    plot = goes(claim$verb, picture$level[ends]) || goes(claim$verb, picture$adjusted[ends]),
    ends = all(errors < abs(diff(sides)) / 3),
    rows = diff(ends) == as.double(gsub(",", "", said[3]))
  )
}

spread_holds <- function(claim, picture) {
  said <- captures(claim$text, "from #(%?) to #")[[1]]
  scale <- if (nzchar(said[2])) 100 else 1
  effect <- claim$effects[claim$effects$aspect == "noise", ]
  # It is that of all that lasts between main changes.
  widths <- ave(picture$band, claim$segment_of, FUN = function(band) mean(band, na.rm = TRUE))
  band <- on_sides(claim, function(rows) {
    is_own <- claim$stretch_of == claim$stretch_of[rows[1]] & claim$lasts
    sqrt(mean(widths[is_own]^2, na.rm = TRUE)) / 2 / qnorm(0.975)
  })
  is_drawn <- startsWith(claim$text, "spread") && !claim$is_averaged
  source <- if (is_drawn) band else c(effect$before, effect$after)
  sides <- c(claim$change$spread_before, claim$change$spread_after)
  c(
    source = rounds_to(said[-2], scale * source),
    plot = claim$is_averaged || goes(claim$verb, band),
    summary = is.null(sides) || rounds_to(said[-2], scale * sides)
  )
}

slope_holds <- function(claim, picture) {
  c(plot = goes(claim$verb, on_sides(claim, function(rows) {
    diff(picture$baseline[range(rows)]) / diff(picture$position[range(rows)])
  })))
}

rhythm_holds <- function(claim, picture) {
  alike <- on_sides(claim, function(rows) {
    if (picture$drifts[claim$segment_of[rows[1]]]) {
      return(1)
    }
    left <- picture$remainder[rows]
    cor(left[-1], left[-length(left)], use = "complete.obs", method = "spearman")
  })
  verb <- sub("became rougher", "fell", claim$verb)
  c(plot = goes(verb, alike), rows = min(lengths(claim$rows)) > 20)
}

season_holds <- function(claim, picture) {
  c(plot = goes(claim$verb, on_sides(claim, function(rows) sd(picture$season[rows]))))
}

# For what is not drawn, the numbers are those of vsbt_effects().
effect_holds <- function(claim, picture) {
  said <- captures(claim$text, "from # to #")[[1]]
  effects <- claim$effects
  matches <- mapply(function(...) rounds_to(said, c(...)), effects$before, effects$after)
  c(effects = any(matches), direction = goes(claim$verb, as.double(said)))
}

# The two columns that are named have the sizes that are given, and so many columns go that way.
alike_holds <- function(claim, picture) {
  said <- captures(claim$text, "in (?:all )?#.*between #(%?) \\((.+)\\) and #%? \\((.+)\\)")[[1]]
  aspect <- sub("average ", "", sub(" (rose|fell) in .*", "", claim$text))
  aspect <- switch(aspect, rate = "level", spread = "noise", growth = "slope", aspect)
  effects <- claim$every_column[claim$every_column$aspect == aspect, ]
  effects <- effects[if (claim$verb == "rose") effects$lower > 0 else effects$upper < 0, ]
  ends <- effects[match(said[c(4, 6)], effects$series), ]
  sizes <- abs(if (nzchar(said[3])) 100 * (ends$ratio - 1) else ends$difference)
  c(
    effects = aspect == "slope" || rounds_to(said[c(2, 5)], sizes), order = diff(sizes) >= 0,
    columns = nrow(effects) >= as.double(said[1])
  )
}

check_for <- function(text) {
  checks <- list(
    "columns.*, by between" = alike_holds,
    "^(level|rate).* from \\S+ to \\S+ over" = move_holds,
    "^(average )?(level|rate).*\\(\\S+ to " = level_holds,
    "^(noise|spread)" = spread_holds, "^(slope|growth)" = slope_holds,
    "^(autocorrelation|the rhythm)" = rhythm_holds, "^the season" = season_holds, "." = effect_holds
  )
  checks[[which.max(vapply(names(checks), grepl, NA, text))]]
}

# The outcomes of the checks of each claim about a change.
change_claims <- function(fit, lines) {
  changes <- plain_table(c(vsbt_changes(fit), summary(fit)[["sides"]]))
  effects <- vsbt_effects(fit)
  columns <- colnames(fit$series$value)
  claims <- list()
  sentences <- unlist(lapply(lines, captures, "^After (.+?)(?: \\(.*?\\))?: (.*)[.]$"), FALSE)
  for (sentence in sentences) {
    change <- match(sentence[1], format_times(fit$series, changes$time))
    for (text in strsplit(sentence[2], "; ")[[1]]) {
      verb <- unlist(captures(text, " (rose|fell|moved|became \\w+)"))[1]
      if (is.null(verb)) next
      column <- Find(function(name) grepl(paste0(" o[fn] ", name, " "), text), columns) %||% NA
      is_own <- effects$index == changes$index[change] & (effects$series %||% NA) %in% column
      claim <- list(
        text = text, verb = verb, change = changes[change, ], effects = effects[is_own, ],
        rows = side_rows(fit, change), is_averaged = measured_sides(fit)$is_averaged[change],
        segment_of = row_segments(fit), passing = passing_rows(fit),
        stretch_of = stretch_numbers(fit)[row_segments(fit)],
        lasts = segment_roles(fit)[row_segments(fit)] != "passing",
        every_column = effects[effects$index == changes$index[change], ]
      )
      picture <- if (is.null(columns) || !is.na(column)) picture_of(fit, column)
      claims[[paste0(sentence[1], ": ", text)]] <- check_for(text)(claim, picture)
    }
  }
  claims
}

drift_claims <- function(fit, lines) {
  text <- toString(grep("^(The baseline|The odds|[0-9]+ baselines)", lines, value = TRUE))
  column <- unlist(captures(text, "(?:that|baseline) of (\\S+)"))[1] %||% NA
  points <- captures(text, "(from|up to|down to) #(?: \\((?:at )?(.+?)\\))?")
  trend <- captures(text, "^The \\w+ (rose|fell) by")
  picture <- if (length(c(points, trend)) > 0) picture_of(fit, column)
  rows <- vapply(points, function(said) {
    end <- if (said[1] == "from") 1L else length(picture$times)
    if (nzchar(said[3])) match(said[3], picture$times) else end
  }, 0L)
  claims <- c(
    lapply(seq_along(points), function(point) {
      said <- points[[point]]
      verb <- if (said[1] == "up to") "rose" else "fell"
      c(
        plot = rounds_to(said[2], picture$usual[rows[point]]),
        direction = point == 1 || goes(verb, picture$usual[rows[point - 1:0]])
      )
    }),
    lapply(trend, function(verb) c(plot = goes(verb, picture$level[c(1, length(picture$level))])))
  )
  setNames(claims, vapply(c(points, trend), paste, "", collapse = " "))
}

episode_claims <- function(fit, lines) {
  pattern <- paste0(
    ", (?:of (\\S+), )?(?:at )?([^,]+), (?:is|reached|fell to|swung between) #",
    "(?:, # (above|below))?"
  )
  episodes <- captures(toString(grep("^([0-9,]+ episode|The last)", lines, value = TRUE)), pattern)
  claims <- lapply(episodes, function(said) {
    picture <- picture_of(fit, if (nzchar(said[1])) said[1] else NA)
    row <- match(strsplit(said[2], " to ")[[1]][1], picture$times)
    table <- vsbt_episodes(fit)
    own <- table[table$start <= row & table$end >= row & (table$series %||% "") == said[1], ]
    c(
      values = rounds_to(said[3], picture$value[match(own$peak_time, fit$series$time)]),
      table = !nzchar(said[4]) || rounds_to(said[4], own$peak * if (said[5] == "above") 1 else -1)
    )
  })
  setNames(claims, vapply(episodes, paste, "", collapse = " "))
}

# A list with the named outcomes of the checks of each claim.
printed_claims <- function(fit) {
  lines <- unwrapped(fit)
  sentences <- function(lines) grep("^After ", lines, value = TRUE)
  c(
    change_claims(fit, lines), drift_claims(fit, lines), episode_claims(fit, lines),
    list(sentences = c(
      summary = identical(sentences(unwrapped(summary(fit))), sentences(lines)),
      finite = !any(grepl("\\b(NA|NaN|Inf)\\b", lines))
    ))
  )
}

false_claims <- function(claims) {
  failed <- vapply(claims, function(holds) toString(names(holds)[!holds %in% TRUE]), "")
  sprintf("%s [%s]", names(claims), failed)[nzchar(failed)]
}

# A fit of a series in which one to three things change at once, of any family or in columns.
random_fit <- function(seed) {
  withr::local_seed(seed)
  count <- sample(c(60, 120, 240, 400), 1)
  cuts <- sort(sample(5:(count - 5), sample(3, 1)))
  segment <- findInterval(seq_len(count) - 1, cuts) + 1
  varying <- function(usual, values, chance = 0.35) {
    if (runif(1) < chance) sample(values, 4, TRUE)[segment] else rep(usual, count)
  }
  ramp <- function(values, rows) stats::filter(values, 1 - 1 / rows, "recursive") / rows
  column <- function() {
    ar <- varying(sample(c(0, 0, 0.6, 0.9, 1), 1), c(-0.6, 0, 0.5, 0.9, 1))
    shocks <- rt(count, sample(c(3, 100, 100), 1)) * varying(1, c(0.3, 1, 3))
    noise <- Reduce(function(last, row) ar[row] * last + shocks[row], 1:count, 0, accumulate = TRUE)
    level <- as.double(ramp(varying(0, c(-30, -5, 0, 4, 12), 0.6), sample(c(1, 1, 3, 8), 1)))
    wave <- sinpi(seq_len(count) / 6) * varying(sample(c(0, 0, 3), 1), c(1, 3, 8), 0.15)
    noise[-1] + level + wave + cumsum(varying(0, c(-0.3, 0, 0.2), 0.25))
  }
  monthly <- function(values) ts(values, start = 1990, frequency = 12)
  x <- column()
  if (runif(1) < 0.2) x[sample(count, count / 20)] <- NA
  link <- 1.5 * x / max(abs(x), 10, na.rm = TRUE)
  z <- rnorm(count)
  draw <- function(law, ...) suppressWarnings(monthly(law(count, ...)))
  fit <- switch(seed %% 8 + 1,
    vsbt(monthly(x)),
    vsbt(x, known = if (runif(1) < 0.3) count / 2),
    vsbt(monthly(100 * exp(link))),
    vsbt(draw(rpois, 40 * exp(link)), family = "count"),
    vsbt(draw(rbinom, 300, plogis(link - 1)), trials = 300),
    vsbt(monthly(cbind(a = x, b = 100 * column(), c = z))),
    vsbt(x + z * varying(2, c(-2, 0, 3), 0.6), xreg = cbind(z)),
    vsbt(monthly(x), wander = TRUE)
  )
  if (seed %% 3 == 0) suppressMessages(vsbt_prune(fit, 1)) else fit
}
