# What all plots share.

# Okabe and Ito's palette, which colour-blind readers can tell apart.
colours <- c(
  blue = "#0072B2", orange = "#D55E00", green = "#009E73", purple = "#CC79A7",
  yellow = "#E69F00", sky = "#56B4E9", black = "#000000", grey = "#777777"
)

# Sets up axes. The user's `overrides` replace the defaults in `...`.
empty_plot <- function(overrides, ...) {
  defaults <- list(x = NA, y = NA, type = "n", las = 1, bty = "l", ...)
  do.call(graphics::plot.default, utils::modifyList(defaults, overrides), quote = TRUE)
}
