# What all panels share: colours, theme and legend.

# Six colours of Okabe and Ito, then fourteen picked one by one as the farthest (CIEDE2000)
# from all the others, under normal vision and the three kinds of dichromacy.
regime_palette <- c(
  "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#772C16", "#0E3F5C",
  "#8D5C73", "#A1C995", "#3D05B4", "#54734A", "#8A79E9", "#974C14", "#B0C86B", "#15624E",
  "#D8A7AF", "#758548", "#C02394", "#86A85F"
)

#' A regime's colour depends on its number alone, so it is the same in every plot
#' @param regime Integer.
#' @noRd
regime_colour <- function(regime) regime_palette[(regime - 1) %% length(regime_palette) + 1]

#' Black or white, whichever reads better on each colour
#' @param colour Character.
#' @noRd
contrasting_ink <- function(colour) {
  brightness <- colSums(grDevices::col2rgb(colour) * c(0.299, 0.587, 0.114))
  c("white", "black")[1 + (brightness > 140)]
}

#' The colour scale, with a legend when regimes are several and have a colour each
#' @param regimes Integer: the regimes that the panel shows.
#' @param legend Flag: FALSE leaves the legend out in any case.
#' @param aesthetics String: "colour" or "fill".
#' @noRd
scale_regime <- function(regimes, legend = TRUE, aesthetics = "colour") {
  regimes <- sort(unique(regimes))
  guide <- if (legend && length(regimes) > 1 && max(regimes) <= length(regime_palette)) {
    ggplot2::guide_legend(
      order = 1, nrow = ceiling(length(regimes) / 5), byrow = TRUE,
      override.aes = list(linewidth = 2)
    )
  } else {
    "none"
  }
  ggplot2::scale_colour_manual(
    values = stats::setNames(regime_colour(regimes), regimes),
    breaks = as.character(regimes), guide = guide, aesthetics = aesthetics
  )
}

theme_vsbt <- function() {
  ggplot2::theme_bw() + ggplot2::theme(
    panel.grid.minor = ggplot2::element_blank(),
    panel.grid.major.x = ggplot2::element_blank(),
    panel.grid.major.y = ggplot2::element_line(colour = "grey93", linewidth = 0.3),
    panel.border = ggplot2::element_rect(colour = "grey60", fill = NA),
    axis.ticks = ggplot2::element_line(colour = "grey60", linewidth = 0.3),
    axis.title = ggplot2::element_text(size = ggplot2::rel(0.85)),
    legend.position = "bottom",
    legend.title = ggplot2::element_text(size = ggplot2::rel(0.75)),
    legend.text = ggplot2::element_text(size = ggplot2::rel(0.75)),
    legend.key.size = ggplot2::unit(11, "pt"),
    legend.margin = ggplot2::margin(0, 3, 0, 3),
    legend.spacing.x = ggplot2::unit(3, "pt"),
    legend.box.spacing = ggplot2::unit(4, "pt"),
    plot.margin = ggplot2::margin(3, 14, 3, 5)
  )
}

#' Round numbers for an axis that counts something
#' @param limits Numeric of length 2.
#' @noRd
whole_breaks <- function(limits) {
  breaks <- pretty(limits)
  round(breaks[abs(breaks - round(breaks)) < 1e-6])
}

#' @param level Numeric: fractions.
#' @noRd
format_percent <- function(level) paste0(signif(100 * level, 6), "%")
