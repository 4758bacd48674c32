# A picture differs between versions of ggplot2 and patchwork, so each pair of versions has its
# own, and other pairs skip. To record a new pair, or after a wanted change to the plots:
#
#   VSBT_RECORD_PLOTS=true Rscript -e 'testthat::test_local(filter = "plot-visual")'
#   Rscript -e 'testthat::snapshot_accept()'

versions <- paste0("ggplot2-", packageVersion("ggplot2"), "-", packageVersion("patchwork"))

test_that("the main plots look as they did", {
  fit <- plain_fit(clear_steps(c(0, 12, 0, -12), each = 35), time = dates_from("2021-01-01", 140))
  quiet <- plain_fit(ts(replace(rep(5, 48), 20:25, NA), start = 2020, frequency = 12))
  # Fixed numbers keep the picture apart from the engine's last digits.
  ahead <- forecast(fit, h = 14)
  ahead$mean[] <- -12
  ahead$lower[] <- -12 - outer(sqrt(1:14), c(1, 1.5))
  ahead$upper[] <- -12 + outer(sqrt(1:14), c(1, 1.5))
  plots <- list(
    recurring.svg = autoplot(fit), quiet.svg = autoplot(quiet, c("tree", "series")),
    forecast.svg = autoplot(ahead)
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
