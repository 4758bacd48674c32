# A series at `levels`, whose changes are too large to be in doubt.
clear_steps <- function(levels, each = 30) {
  withr::with_seed(7, rep(levels, each = each) + rnorm(length(levels) * each))
}

# The plainest model, so that tests of what is shown do not depend on what is chosen.
plain_fit <- function(x, ...) {
  vsbt(x, ..., order = 0, trend = FALSE, season = FALSE, noise = "gaussian")
}

# What each layer with this geom, such as "GeomRect", draws.
drawn <- function(plot, geom) {
  has_geom <- vapply(plot$layers, function(layer) inherits(layer$geom, geom), NA)
  unname(ggplot2::ggplot_build(plot)$data[has_geom])
}

time_labels <- function(plot) {
  axis <- ggplot2::ggplot_build(plot)$layout$panel_params[[1]]$x
  unname(axis$get_labels()[!is.na(axis$get_breaks())])
}

expect_draws <- function(plot) {
  withr::local_pdf(NULL)
  withr::local_options(lifecycle_verbosity = "warning")
  expect_silent(print(plot))
}

expect_one_screen <- function(lines, height = 24) {
  expect_lte(length(lines), height)
  expect_lte(max(nchar(lines, "width")), 80)
}

# Workers are new R processes, which cannot load a package that is only loaded from source.
skip_unless_installed <- function() {
  skip_if_not(dir.exists(file.path(getNamespaceInfo("vsbt", "path"), "Meta")), "not installed")
}

printed <- function(x, ...) capture.output(print(x, ...))

expect_says <- function(x, ...) {
  text <- gsub("\\s+", " ", paste(printed(x), collapse = " "))
  for (words in c(...)) expect_match(text, words, fixed = TRUE)
}
