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

# A legend that is at most so many `inches` wide. Returns the size of its text, which is at most
# `size`.
fitted_legend <- function(inches, labels, ..., size = 0.85) {
  draw <- function(cex, plot) {
    graphics::legend(legend = paste0(labels, "  "), bty = "n", xpd = NA, cex = cex, plot = plot,
                     ...)
  }
  room <- inches / graphics::par("pin")[[1]] * diff(graphics::par("usr")[1:2])
  size <- size * min(1, room / draw(size, FALSE)$rect$w)
  draw(size, TRUE)
  invisible(size)
}

# A legend at the foot of the current figure, in its margin, and no wider than it. It may be raised
# by some `lines`.
legend_below <- function(labels, ..., lines = 0) {
  foot <- graphics::grconvertY(0, "nfc", "inches") + lines * graphics::par("csi")
  fitted_legend(graphics::par("fin")[[1]], labels, x = graphics::grconvertX(0.5, "nfc"),
                y = graphics::grconvertY(foot, "inches"), xjust = 0.5, yjust = 0, ...)
}
