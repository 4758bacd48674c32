# A picture differs between versions of ggplot2 and patchwork, so each pair of versions has its
# own, and other pairs skip. To record a new pair, or after a wanted change to the plots:
#
#   VSBT_RECORD_PLOTS=true Rscript -e 'testthat::test_local(filter = "plot-visual")'
#   Rscript -e 'testthat::snapshot_accept()'

versions <- paste0("ggplot2-", packageVersion("ggplot2"), "-", packageVersion("patchwork"))

# The changes are beyond doubt and every other estimate is overwritten, so that the pictures
# guard the drawing and not the engine's last digits.
with_fixed_numbers <- function(fit) {
  index <- vsbt_changes(fit)$index
  mass <- c(0.1, 0.2, 0.5, 0.2)
  fit$changes$first <- index - 2L
  fit$changes$mass <- rep(list(mass), length(index))
  fit$changes$probability <- rep(0.9, length(index))
  fit$probability[] <- 0
  fit$probability[outer(-2:1, index, `+`)] <- 0.9 * mass
  fit$no_change_probability <- if (length(index) == 0) 0.97 else 0
  fit$variational$regimes <- lapply(fit$variational$regimes, function(regime) {
    replace(regime, "rate", regime$shape / fit$scaling$value$unit^2)
  })
  fit$tree$worth <- 300 / fit$tree$rank
  fit$bounds <- -200 - 50 / 2^(1:8)
  fit
}

test_that("the main plots look as they did", {
  x <- clear_steps(c(0, 12, 0, -12), each = 35)
  fit <- with_fixed_numbers(plain_fit(x, time = dates_from("2021-01-01", 140)))
  gapped <- ts(replace(clear_steps(5, each = 48), 20:25, NA), start = 2020, frequency = 12)
  quiet <- with_fixed_numbers(plain_fit(gapped, max_regimes = 1))
  quiet$fitted[] <- 5
  ahead <- forecast(fit, h = 14)
  ahead$mean[] <- -12
  ahead$lower[] <- -12 - outer(sqrt(1:14), c(1, 1.5))
  ahead$upper[] <- -12 + outer(sqrt(1:14), c(1, 1.5))
  plots <- list(
    recurring.svg = autoplot(fit, ylab = "Flow"), quiet.svg = autoplot(quiet, ylab = "Flow"),
    forecast.svg = autoplot(ahead, ylab = "Flow"), diagnostics.svg = autoplot(quiet, "diagnostics")
  )
  for (name in names(plots)) announce_snapshot_file(name = name)
  skip_if_not_installed("vdiffr")
  recorded <- dir.exists(test_path("_snaps", versions))
  skip_if_not(recorded || nzchar(Sys.getenv("VSBT_RECORD_PLOTS")), paste("no pictures:", versions))
  for (name in names(plots)) {
    file <- withr::local_tempfile(fileext = ".svg")
    vdiffr::write_svg(plots[[name]], file)
    expect_snapshot_file(file, name, compare = compare_file_text, variant = versions)
  }
})
