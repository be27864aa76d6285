# What all plots share.

# Okabe and Ito's palette, which colour-blind readers can tell apart.
colours <- c(
  blue = "#0072B2", orange = "#D55E00", green = "#009E73", purple = "#CC79A7",
  yellow = "#E69F00", sky = "#56B4E9", black = "#000000", grey = "#777777"
)

# Sets up axes. The user's `overrides` replace the defaults in `...`.
empty_plot <- function(overrides, ...) {
  defaults <- utils::modifyList(list(x = NA, y = NA, type = "n", las = 1, bty = "l"), list(...))
  do.call(graphics::plot.default, utils::modifyList(defaults, overrides), quote = TRUE)
}

# Each kind of line has one meaning in every plot.
line_marks <- data.frame(
  row.names = c("positive", "negative", "unsigned", "shared", "own", "limit", "bound"),
  col = unname(colours[c("blue", "orange", "grey", "black", "green", "grey", "blue")]),
  lty = c("solid", "dashed", "solid", "solid", "dotdash", "dotted", "longdash"),
  lwd = c(1.8, 1.8, 1.8, 2, 1.4, 1.8, 1.2)
)

# A legend at the foot of the current figure, in its margin, and no wider than it. It may be raised
# by some `lines`. Returns the size of its text, which is at most `size`.
legend_below <- function(labels, ..., lines = 0, size = 0.85) {
  foot <- graphics::grconvertY(0, "nfc", "inches") + lines * graphics::par("csi")
  draw <- function(cex, plot) {
    graphics::legend(
      graphics::grconvertX(0.5, "nfc"), graphics::grconvertY(foot, "inches"), paste0(labels, "  "),
      xjust = 0.5, yjust = 0, bty = "n", xpd = NA, cex = cex, plot = plot, ...
    )
  }
  edges <- graphics::grconvertX(0:1, "nfc")
  # On a logarithmic axis, legend() measures in powers of ten.
  room <- diff(if (graphics::par("xlog")) log10(edges) else edges)
  size <- size * min(1, room / draw(size, FALSE)$rect$w)
  draw(size, TRUE)
  invisible(size)
}
