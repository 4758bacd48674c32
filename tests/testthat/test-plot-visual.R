# A picture may differ between versions of the packages that draw it, which is no fault of a user's
# installation. So other versions than these skip, except in .ci/run, which compares whatever CRAN
# has now. When that fails, or after a wanted change, look at the new pictures and accept them:
#
#   VSBT_STRICT=true Rscript -e 'testthat::test_local(filter = "plot-visual")'
#   Rscript -e 'testthat::snapshot_accept()'

skip_on_cran()

drawn_with <- c(ggplot2 = "4.0.3", patchwork = "1.3.2", vdiffr = "1.0.9")

# The changes are beyond doubt and every other estimate is overwritten, so that the pictures
# guard the drawing and not the engine's last digits.
with_fixed_numbers <- function(fit) {
  index <- vsbt_changes(fit)$index
  mass <- c(0.1, 0.2, 0.5, 0.2)
  fit$changes$first <- index - 2L
  fit$changes$mass <- rep(list(mass), length(index))
  fit$changes$probability <- rep(0.9, length(index))
  fit$posterior <- lone_changes(replace(fit$changes, "probability", list(index^0)), index)
  fit$probability[] <- 0
  fit$probability[outer(-2:1, index, `+`)] <- 0.9 * mass
  fit$no_change_probability <- if (length(index) == 0) 0.97 else 0
  fit$result$regimes <- lapply(fit$result$regimes, function(regime) {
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
  # A switch every six rows, and regimes that are less sure in the second half.
  chain <- plain_fit(clear_steps(rep(c(0, 12), 160), each = 6), switching = 2)
  second <- abs(rep(0:1, 160, each = 6) - (1:1920 > 960) * (1 + sinpi(1:1920 / 30)) / 8)
  chain$result$rows$membership <- cbind(1 - second, second)
  chain$result$lines$level[] <- standardise(c(0, 12), chain$scaling$value)
  plots <- list(
    crowded.svg = autoplot(chain, ylab = "Flow"),
    regimes.svg = autoplot(chain, "regimes", xlim = c(900, 1020)),
    recurring.svg = autoplot(fit, ylab = "Flow"), quiet.svg = autoplot(quiet, ylab = "Flow"),
    forecast.svg = autoplot(ahead, ylab = "Flow"), diagnostics.svg = autoplot(quiet, "diagnostics")
  )
  for (name in names(plots)) announce_snapshot_file(name = name)
  skip_if_not_installed("vdiffr")
  versions <- vapply(names(drawn_with), function(name) format(packageVersion(name)), "")
  skip_if_not(
    identical(versions, drawn_with) || Sys.getenv("VSBT_STRICT") == "true",
    paste("the pictures were drawn with", toString(paste(names(drawn_with), drawn_with)))
  )
  for (name in names(plots)) {
    # testthat would record a missing picture, and pass.
    expect_true(file.exists(test_path("_snaps", "plot-visual", name)), info = name)
    file <- withr::local_tempfile(fileext = ".svg")
    vdiffr::write_svg(plots[[name]], file)
    expect_snapshot_file(file, name, compare = compare_file_text)
  }
})
